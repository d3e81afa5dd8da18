"""The safety service and the station's driver together, over a pseudo-terminal, in real time."""

import pytest
from homeassistant.const import EVENT_CALL_SERVICE, EVENT_STATE_CHANGED
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.devices import station as station_device
from custom_components.h2_microgrid.simulator.servers.station import SimulatedStation
from custom_components.h2_microgrid.site.parts.safety import right_of_way, service
from tests.home import add_device, call, choose, entity_id, state, until
from tests.site.rig import add_site, asset


@pytest.fixture
async def plant(hass, monkeypatch):
    monkeypatch.setattr(station_device, "HEARTBEAT_GAP_S", 0)
    monkeypatch.setattr(service, "CYCLE_S", 0.1)
    async with SimulatedStation() as station:
        station.fitted = (0, 10, 20, 45, 46, 56)
        station.report_every_s = 0.1
        device = await add_device(hass, "station", await station.start())
        roles = {"pressure_bar": "tank_pressure", "inlet_valve": "inlet_valve"}
        tank = {role: entity_id(hass, device, key) for role, key in roles.items()}
        site = await add_site(hass, asset("tank", "Tank", tank))
        (registered,) = dr.async_entries_for_config_entry(dr.async_get(hass), device.entry_id)
        flows = hass.config_entries.options
        form = await choose(flows, await flows.async_init(site.entry_id), "safety")
        await flows.async_configure(form["flow_id"], {"station": registered.id})
        await hass.async_block_till_done()
        await until(lambda: state(hass, device, "chain_closed") == "on")
        yield station, device, site
        for entry in (site, device):
            await hass.config_entries.async_unload(entry.entry_id)


async def reset(hass):
    await hass.services.async_call(DOMAIN, "reset_safety", blocking=True)


async def test_a_leak_from_the_sensor_to_the_reset(hass, plant):
    station, device, site = plant
    assert site.options["safety"]["gas_alarms"] == [entity_id(hass, device, "gas_alarm")]
    assert site.options["safety"]["pressure_alarms"] == [entity_id(hass, device, "pressure_alarm")]
    await call(hass, device, "inlet_valve", "turn_on")
    station.gas = True
    await until(lambda: state(hass, device, "lamp") == "on")
    assert state(hass, site, "safety_cause") == "gas_alarm"
    with pytest.raises(ServiceValidationError, match="emergency stop"):
        await call(hass, device, "inlet_valve", "turn_on")
    with pytest.raises(ServiceValidationError, match="Gas alarm"):
        await reset(hass)

    station.gas = False
    await until(lambda: state(hass, device, "gas_alarm") == "off")
    assert not station.chain_closed
    await reset(hass)
    await until(lambda: station.chain_closed and state(hass, device, "lamp") == "off")
    assert state(hass, device, "inlet_valve") == "off"


async def test_the_stops_go_first_and_no_reading_is_lost_meanwhile(hass, plant, monkeypatch):
    station, device, site = plant
    monkeypatch.setattr(right_of_way, "_BASE_S", 3.0)
    await hass.config_entries.async_reload(site.entry_id)
    await call(hass, device, "inlet_valve", "turn_on")
    actions = async_capture_events(hass, EVENT_CALL_SERVICE)
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    thermometer, heard = entity_id(hass, device, "max_temperature"), device.runtime_data.driver

    hass.states.async_set(entity_id(hass, device, "gas_alarm"), "on")
    await until(lambda: not station.outputs & {"chain", "inlet_valve"})
    assert not actions
    for celsius in (40, 30):
        station.temperature_c = celsius
        await until(lambda: heard._status.max_temperature_c == station.temperature_c)
    assert state(hass, device, "max_temperature") == "21.0"

    await until(lambda: state(hass, device, "max_temperature") == "30.0")
    shown = [one.data["new_state"] for one in changes if one.data["entity_id"] == thermometer]
    assert [one.state for one in shown] == ["40.0", "30.0"]


async def test_gas_that_came_and_went_while_the_site_was_down_latches(hass, plant):
    station, device, site = plant
    await hass.config_entries.async_unload(site.entry_id)
    station.gas = True
    await until(lambda: state(hass, device, "gas_alarm") == "on")
    station.gas = False
    await hass.config_entries.async_setup(site.entry_id)
    await until(lambda: state(hass, device, "gas_alarm") == "off")
    assert state(hass, site, "emergency_stop") == "on"
    assert not station.chain_closed


async def test_the_first_fill(hass, plant):
    station, device, site = plant
    station.pressure_bar = 0.0
    await until(lambda: state(hass, site, "emergency_stop") == "on")
    with pytest.raises(ServiceValidationError, match="pressure too low"):
        await reset(hass)

    await hass.services.async_call(DOMAIN, "start_commissioning", blocking=True)
    await until(lambda: state(hass, device, "pressure_alarm") == "off")
    await reset(hass)
    await until(lambda: station.chain_closed)
    station.pressure_bar = 1.2
    await until(lambda: state(hass, device, "first_fill") == "off")
    assert state(hass, site, "commissioning") == "on"
    station.pressure_bar = 1.7
    await until(lambda: state(hass, site, "commissioning") == "off")
    assert (state(hass, site, "safety_state"), station.chain_closed) == ("ok", True)


async def test_no_deadband_hides_the_crossing_of_a_limit(hass, plant):
    station, device, _ = plant
    station.temperature_c = 59.8
    await until(lambda: state(hass, device, "max_temperature") == "59.8")
    for unseen, seen in ((59.9, 60.1), (60.2, 59.9)):
        station.temperature_c = unseen
        await until(lambda: device.runtime_data.data.max_temperature_c == station.temperature_c)
        assert state(hass, device, "max_temperature") != str(unseen)
        station.temperature_c = seen
        await until(lambda: state(hass, device, "max_temperature") == str(station.temperature_c))
