"""Day one: the history is seeded from the recorder's statistics."""

import time

import pytest
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from tests.ems.forecast.scenes import DAY, HOUR, MIDNIGHT, arch
from tests.home import state
from tests.site.rig import asset

from .conftest import BATTERY, ROOF

BACKWARDS_GRID = asset("grid", "Grid", {"power_w": "sensor.grid"}, inverted=["power_w"])
HEATER = asset("flexible_load", "Heater", {"on": "input_boolean.on", "power_w": "sensor.heater"})


@pytest.fixture
def recorded(freezer, recorder_mock, hass):
    async def record(entity_id, mean_of, unit="W", step_s=HOUR):
        about = {
            "statistic_id": entity_id,
            "source": "recorder",
            "name": None,
            "unit_of_measurement": unit,
            "unit_class": "power" if "W" in unit else None,
            "mean_type": StatisticMeanType.ARITHMETIC,
            "has_sum": False,
        }
        starts = range(MIDNIGHT - DAY, MIDNIGHT, step_s)
        rows = [
            {"start": dt_util.utc_from_timestamp(start), "mean": mean}
            for start in starts
            if (mean := mean_of(start + step_s / 2)) is not None
        ]
        table = Statistics if step_s == HOUR else StatisticsShortTerm
        recorder_mock.async_import_statistics(about, rows, table)
        await async_wait_recording_done(hass)

    return record


async def test_the_load_follows_from_the_other_meters(recorded, house, hass, hass_ws_client):
    await recorded("sensor.pv", lambda now: arch(now) / 1000 or None, "kW")
    await recorded("sensor.pv", lambda now: 0 if now % DAY < 300 else None, "kW", step_s=300)
    await recorded("sensor.grid", lambda now: arch(now) - 700)
    await recorded("sensor.battery", lambda now: 100)
    await recorded("sensor.heater", lambda now: 300)
    entry = await house.start(ROOF, BACKWARDS_GRID, BATTERY, HEATER)
    assert state(hass, entry, "forecast_basis") == "history"
    assert state(hass, entry, "load_forecast_24h") == "12.0"
    assert float(state(hass, entry, "pv_forecast_tomorrow")) == pytest.approx(30.6, abs=0.2)

    # The energy dashboard finds it.
    assert await async_setup_component(hass, "energy", {})
    client = await hass_ws_client(hass, await token(hass))
    solar = {"type": "solar", "stat_energy_from": "sensor.yield"}
    solar["config_entry_solar_forecast"] = [entry.entry_id]
    for message in (
        {"type": "energy/save_prefs", "energy_sources": [solar]},
        {"type": "energy/solar_forecast"},
    ):
        await client.send_json_auto_id(message)
        answer = await client.receive_json()
    wh_hours = answer["result"][entry.entry_id]["wh_hours"]
    assert wh_hours["2026-06-10T11:00:00+00:00"] == pytest.approx(3966, abs=1)


async def token(hass):
    user = await hass.auth.async_create_system_user("Test", group_ids=["system-admin"])
    return hass.auth.async_create_access_token(await hass.auth.async_create_refresh_token(user))


async def test_a_load_meter_is_preferred_and_five_minutes_beat_hours(recorded, house):
    await recorded("sensor.pv", arch)
    await recorded("sensor.load", lambda now: -900)
    await recorded("sensor.load", lambda now: -400, step_s=300)
    entry = await house.start(general={"load_w": ["sensor.load"], "load_inverted": True})
    assert set(entry.runtime_data.forecast(time.time(), HOUR, 24).load_w) == {400}


@pytest.mark.parametrize("assets", [(ROOF,), (ROOF, BACKWARDS_GRID), (ROOF, BATTERY)])
async def test_a_missing_or_foreign_record_is_not_zero(recorded, house, hass, assets):
    await recorded("sensor.pv", arch)
    await recorded("sensor.battery", lambda now: 50, "%")
    entry = await house.start(*assets)
    assert state(hass, entry, "pv_forecast_tomorrow") != "unknown"
    assert state(hass, entry, "load_forecast_24h") == "unknown"
