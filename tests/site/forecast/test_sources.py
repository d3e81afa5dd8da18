"""Other integrations' solar forecasts and the weather receiver as sources."""

import time
from types import SimpleNamespace

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    MockModule,
    mock_integration,
    mock_platform,
)

from custom_components.h2_microgrid.energy import async_get_solar_forecast
from custom_components.h2_microgrid.simulator.servers.hkw import SimulatedHkw
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from tests.ems.forecast.scenes import HOUR, MIDNIGHT
from tests.home import add_device, call, choose, entity_id, state

LOAD = {"load_w": ["sensor.load"]}


@pytest.fixture
def provider(hass):
    """Adds an entry of an integration with an energy platform. Set its `answer`."""
    entries = {}

    async def get_solar_forecast(hass, entry_id):
        if isinstance(answer := entries[entry_id].runtime_data.answer, Exception):
            raise answer
        return answer

    def add(answer, domain="sunny"):
        mock_integration(hass, MockModule(domain), top_level_files={"energy.py"})
        platform = SimpleNamespace(async_get_solar_forecast=get_solar_forecast)
        mock_platform(hass, f"{domain}.energy", platform)
        entry = MockConfigEntry(domain=domain, title="Roof", state=ConfigEntryState.LOADED)
        entry.runtime_data = SimpleNamespace(answer=answer)
        entry.add_to_hass(hass)
        entries[entry.entry_id] = entry
        return entry

    yield add
    for entry in entries.values():
        entry.mock_state(hass, ConfigEntryState.NOT_LOADED)


def wh_hours(hours, wh):
    stamps = (dt_util.utc_from_timestamp(MIDNIGHT + hour * HOUR).isoformat() for hour in hours)
    return {"wh_hours": dict.fromkeys(stamps, wh)}


def pv_by_hour(house, hours):
    return house.part.combined.pv_w(time.time(), 4 * hours)[::4].tolist()


@pytest.mark.parametrize(
    "silence",
    [None, {"wh_hours": {}}, {"wh_hours": []}, {"wh_hours": {"2026-06-11 x": 1}}, OSError(), "off"],
)
async def test_field_case_16_a_forecast_is_used_while_it_lasts(
    house, hass, provider, caplog, silence
):
    house.pv = lambda now: "unavailable" if now < MIDNIGHT + 18 * HOUR else 0
    web = provider(wh_hours(range(20, 34), 1000))
    house.freezer.tick(5 * HOUR)  # too late for the history to know a day of PV
    entry = await house.start(general=LOAD, solar_forecasts=[web.entry_id])
    await call(hass, entry, "strategy", "select_option", option="pvprog")
    await house.run_until(22)
    web.runtime_data.answer = silence
    if silence == "off":
        web.mock_state(hass, ConfigEntryState.NOT_LOADED)

    await house.run_until(33)
    assert state(hass, entry, "forecast_basis") == "sources"
    assert state(hass, entry, "active_strategy") == "pvprog"
    await house.run_until(34)
    assert state(hass, entry, "forecast_basis") == "none"
    assert state(hass, entry, "active_strategy") == "surplus"
    assert caplog.text.count("No solar forecast from sunny") == 1

    web.runtime_data.answer = wh_hours(range(34, 40), 1000)
    web.mock_state(hass, ConfigEntryState.LOADED)
    await house.run_until(34.5)
    assert state(hass, entry, "active_strategy") == "pvprog"


async def test_a_source_is_chosen_in_the_options_and_shows_its_error(house, hass, provider):
    house.pv = lambda now: 1000
    web = provider(wh_hours(range(48), 1200))
    MockConfigEntry(domain="never_loaded").add_to_hass(hass)
    entry = await house.start()
    flows = hass.config_entries.options
    form = await choose(flows, await flows.async_init(entry.entry_id), "forecast")
    offered = form["data_schema"].schema["solar_forecasts"].config["options"]
    assert offered == [{"value": web.entry_id, "label": "Roof (sunny)"}]
    await flows.async_configure(form["flow_id"], {"solar_forecasts": [web.entry_id]})
    await hass.async_block_till_done()
    await house.run_until(8)
    error = hass.states.get(entity_id(hass, entry, "forecast_error_sunny"))
    assert error.name == "Microgrid PV forecast error, sunny"
    assert float(error.state) == pytest.approx(200, abs=3)

    web.mock_state(hass, ConfigEntryState.NOT_LOADED)
    await hass.config_entries.async_remove(web.entry_id)
    await house.run_until(8.5)
    assert state(hass, entry, "forecast_error_sunny") == "unknown"


async def test_arrays_are_added_up_and_integrations_are_blended(house, provider):
    east, west = provider(wh_hours(range(24), 300)), provider(wh_hours(range(24), 700))
    other = provider(wh_hours([*range(-20000, 0), *range(12)], 2000), "cloudy")
    await house.start(solar_forecasts=[entry.entry_id for entry in (east, west, other)])
    assert pv_by_hour(house, 14)[10:] == pytest.approx([1500, 1500, 1000, 1000])


async def test_forecast_solar_stamps_each_period_at_its_end(house, provider):
    answer = wh_hours([6], 0)
    answer["wh_hours"] |= wh_hours([7, 8], 400)["wh_hours"] | wh_hours([9], 900)["wh_hours"]
    await house.start(solar_forecasts=[provider(answer, "forecast_solar").entry_id])
    assert pv_by_hour(house, 9)[5:] == pytest.approx([0, 400, 400, 900])


@pytest.mark.parametrize(
    ("irradiance", "use", "tomorrow_kwh"),
    [
        ([0, 600, 600, 0, 0, 100, 100, 0], True, 5.1),
        ([0] * 8, True, None),
        ([500] * 8, False, None),
    ],
)
async def test_with_a_receiver_an_island_sees_tomorrow(house, hass, irradiance, use, tomorrow_kwh):
    unit = SimulatedHkw()
    unit.forecast["irradiance"] = irradiance
    house.freezer.tick(5 * HOUR)
    entry = await house.start(use_receiver=use)
    async with ModbusServer({3: unit}) as server:
        receiver = await add_device(hass, "hkw", await server.start())
        assert await async_get_solar_forecast(hass, receiver.entry_id) is None
        await house.run_until(5.25)
        await hass.config_entries.async_unload(receiver.entry_id)
    await house.run_until(5.5)
    shown = state(hass, entry, "pv_forecast_tomorrow")
    # 1.2 kWh/m² on 5 kWp, less 15 %
    assert shown == ("unknown" if tomorrow_kwh is None else str(tomorrow_kwh))
    assert bool(hass.states.get("sensor.microgrid_forecast_error_receiver")) is use
