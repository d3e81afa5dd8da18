"""The station in Home Assistant, against the simulated one on a pseudo-terminal."""

import asyncio
from unittest.mock import patch

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from custom_components.h2_microgrid.devices import station as device_module
from custom_components.h2_microgrid.drivers.station import client
from custom_components.h2_microgrid.simulator.servers.station import SimulatedStation
from custom_components.h2_microgrid.supervision import async_send_heartbeat, supervision
from tests.home import add_device, call, entity_id, poll, state, submit_device, until

STARTERS = ("fuel_cell_enable", "fuel_cell_run", "inlet_valve", "outlet_valve")


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(device_module, "HEARTBEAT_GAP_S", 0)


@pytest.fixture
async def station():
    async with SimulatedStation() as station:
        station.fitted = (0, 10, 20, 45, 46, 56)
        station.report_every_s = 0.1
        await station.start()
        yield station


@pytest.fixture
async def entry(hass, station):
    entry = await add_device(hass, "station", station.url)
    yield entry
    await hass.config_entries.async_unload(entry.entry_id)


async def beat(hass, station):
    before = station.heartbeats
    async_send_heartbeat(hass)
    await until(lambda: station.heartbeats > before)


async def arm(hass, entry, station):
    await beat(hass, station)
    for key in ("chain", *STARTERS):
        await call(hass, entry, key, "turn_on")


def keys(hass, entry):
    entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    return {entity.unique_id.removeprefix(f"{entry.entry_id}_") for entity in entities}


@pytest.mark.parametrize("scheme", ["serial", "tcp"])
async def test_the_flow_adds_a_station_without_writing_to_it(hass, scheme):
    async with SimulatedStation() as station:
        result = await submit_device(hass, "station", await station.start(scheme))
        assert result["type"] is FlowResultType.CREATE_ENTRY
        assert hass.states.get("sensor.station_tank_pressure").state == "15.0"
        assert hass.states.get("sensor.station_adt_20_temperature").name.endswith("20 temperature")
        assert station.bytes_received == 0
        await hass.config_entries.async_unload(result["result"].entry_id)


async def test_the_flow_names_a_missing_port(hass, tmp_path):
    result = await submit_device(hass, "station", f"serial://{tmp_path}/ttyACM0")
    assert result["errors"] == {"base": "cannot_connect"}
    assert "ttyACM0" in result["description_placeholders"]["cause"]


async def test_the_flow_says_when_gpiod_cannot_be_installed(hass, tmp_path):
    await async_setup_component(hass, "h2_microgrid", {})
    with (
        patch("homeassistant.util.package.is_installed", return_value=False),
        patch("homeassistant.util.package.install_package", return_value=False) as install,
    ):
        result = await submit_device(hass, "station", f"gpio://{tmp_path}/chip")
    assert result["errors"] == {"base": "bad_link"}
    assert "gpiod>=2.2 could not be installed" in result["description_placeholders"]["cause"]
    assert install.call_args.args == ("gpiod>=2.2",)


async def test_only_fitted_sensors_have_entities_and_new_ones_appear(hass, entry, station):
    assert "adt_2_temperature" not in keys(hass, entry)
    station.fitted = (*station.fitted, 21)
    await until(lambda: "adt_2_temperature" in keys(hass, entry))
    await hass.async_block_till_done()
    assert state(hass, entry, "adt_2_temperature") == "21.0"


async def test_without_gas_sensors_no_entity_claims_that_there_is_no_gas(hass, station):
    station.fitted = ()
    entry = await add_device(hass, "station", station.url)
    assert not keys(hass, entry) & {"gas_alarm", "max_temperature", "pressure_alarm"}
    await hass.config_entries.async_unload(entry.entry_id)


@pytest.mark.parametrize(
    ("name", "value", "alarm", "cause"),
    [
        ("gas", True, "gas_alarm", "gas"),
        ("fire", True, "fire_alarm", "fire"),
        ("pressure_bar", 30.5, "pressure_alarm", "pressure_high"),
        ("pressure_bar", 0.5, "pressure_alarm", "pressure_low"),
        ("pressure_bar", None, "sensor_fault", "sensor_fault"),
        ("failed_channels", (46,), "sensor_fault", "sensor_fault"),
        ("relay_board_failed", True, "sensor_fault", "relay_fault"),
    ],
)
async def test_an_alarm_is_pushed_and_drops_everything(
    hass, entry, station, name, value, alarm, cause
):
    await arm(hass, entry, station)
    assert (state(hass, entry, alarm), state(hass, entry, "chain_closed")) == ("off", "on")
    setattr(station, name, value)
    await until(lambda: state(hass, entry, alarm) == "on")
    assert {state(hass, entry, key) for key in ("chain", "chain_closed", *STARTERS)} == {"off"}
    assert state(hass, entry, "last_trip") == state(hass, entry, "chain_blocked_by") == cause


async def test_a_failed_thermometer_only_warns(hass, entry, station):
    await arm(hass, entry, station)
    station.failed_channels = (20,)
    await until(lambda: state(hass, entry, "sensor_warning") == "on")
    warning = hass.states.get(entity_id(hass, entry, "sensor_warning"))
    assert warning.attributes["sensors"] == {"adt_1_temperature": "absent"}
    assert state(hass, entry, "adt_1_temperature") == "unknown"
    assert state(hass, entry, "max_temperature") == "21.0"
    assert station.chain_closed


async def test_cold_gas_sensors_are_unknown_and_keep_the_chain_open(hass, entry, station):
    station.warming_up = station.gas = True
    await beat(hass, station)
    with pytest.raises(HomeAssistantError, match="warming up"):
        await call(hass, entry, "chain", "turn_on")
    assert state(hass, entry, "gas_alarm") == "unknown"


async def test_only_the_safety_service_keeps_the_chain_closed(hass, entry, station):
    await arm(hass, entry, station)
    station.heartbeat_timeout_s = 0.2
    await beat(hass, station)
    await poll(entry)
    await until(lambda: state(hass, entry, "chain_closed") == "off")
    assert (station.heartbeats, station.outputs) == (2, set())
    assert state(hass, entry, "last_trip") == "no_heartbeat"


async def test_a_burst_of_evaluations_is_one_heartbeat(hass, entry, station, monkeypatch):
    monkeypatch.setattr(device_module, "HEARTBEAT_GAP_S", 60)
    for _ in range(50):
        async_send_heartbeat(hass)
    await call(hass, entry, "lamp", "turn_on")
    assert station.heartbeats == 1


async def test_field_case_19_gas_that_came_and_went_unwatched_still_shows(hass, station):
    station.gas = True
    station.gas = False

    async def evaluate_all_along():
        while True:
            if hass.states.get("binary_sensor.station_gas_alarm") is None:
                async_send_heartbeat(hass)
            await asyncio.sleep(0)

    evaluating = asyncio.create_task(evaluate_all_along())
    entry = await add_device(hass, "station", station.url)
    evaluating.cancel()
    assert station.heartbeats == 0

    await beat(hass, station)
    await call(hass, entry, "lamp", "turn_on")
    assert state(hass, entry, "gas_alarm") == "on"
    await beat(hass, station)
    await until(lambda: state(hass, entry, "gas_alarm") == "off")
    assert not station.chain_closed
    await hass.config_entries.async_unload(entry.entry_id)


async def test_without_a_site_a_person_acknowledges(hass, entry, station):
    station.fire = station.gas = True
    station.gas = False
    await until(lambda: state(hass, entry, "gas_alarm") == "on")
    await call(hass, entry, "acknowledge", "press")
    await until(lambda: state(hass, entry, "gas_alarm") == "off")
    assert state(hass, entry, "fire_alarm") == "on"


async def test_nothing_starts_while_the_emergency_stop_holds(hass, entry, station):
    await beat(hass, station)
    await call(hass, entry, "chain", "turn_on")
    supervision(hass).latched = True
    for key in ("chain", *STARTERS):
        with pytest.raises(ServiceValidationError):
            await call(hass, entry, key, "turn_on")
    await call(hass, entry, "chain", "turn_off")
    await call(hass, entry, "lamp", "turn_on")
    assert station.outputs == {"lamp"}


async def test_first_fill_lets_an_empty_tank_be_filled_and_ends_by_itself(hass, entry, station):
    station.pressure_bar = 0.0
    await call(hass, entry, "first_fill", "turn_on")
    await call(hass, entry, "acknowledge", "press")
    await arm(hass, entry, station)
    station.pressure_bar = 1.1
    await until(lambda: state(hass, entry, "first_fill") == "off")
    assert station.chain_closed


async def test_the_feedback_contact_shows_a_chain_that_did_not_open(hass, entry, station):
    station.chain_contact = True
    await until(lambda: state(hass, entry, "chain_closed") == "on")
    assert state(hass, entry, "chain") == "off"


async def test_field_case_19_a_silent_station_is_unavailable_and_returns(
    hass, entry, station, monkeypatch
):
    monkeypatch.setattr(client, "SILENCE_S", 0.5)
    await call(hass, entry, "lamp", "turn_off")
    received = station.bytes_received
    station.silent = True
    await until(lambda: state(hass, entry, "gas_alarm") == "unavailable")
    async_send_heartbeat(hass)
    await asyncio.sleep(0.05)
    assert station.bytes_received == received

    monkeypatch.undo()
    station.silent = False
    await poll(entry)
    assert state(hass, entry, "gas_alarm") == "off"
    assert entry.state is ConfigEntryState.LOADED
