"""The forecast from the site's own history, and PVprog on top of it."""

import time

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import issue_registry as ir

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.energy import async_get_solar_forecast
from tests.ems.forecast.scenes import arch
from tests.home import call, state

from .conftest import BATTERY, GRID, SETPOINT

DAY_KWH = 30.6  # of the arch: 4 kW x 24 h / π


async def get_forecast(hass, **data):
    return await hass.services.async_call(
        DOMAIN, "get_forecast", data, blocking=True, return_response=True
    )


async def test_after_a_day_the_site_has_a_forecast_that_survives_a_restart(house, hass):
    entry = await house.start()
    assert state(hass, entry, "forecast_basis") == "none"
    assert entry.runtime_data.forecast(time.time(), 900, 4) is None
    assert await async_get_solar_forecast(hass, entry.entry_id) is None
    with pytest.raises(ServiceValidationError, match="no forecast yet"):
        await get_forecast(hass)

    await house.run_until(36)
    await hass.config_entries.async_reload(entry.entry_id)
    await house.cycle()
    assert state(hass, entry, "forecast_basis") == "history"
    assert float(state(hass, entry, "pv_forecast_tomorrow")) == pytest.approx(DAY_KWH, abs=0.2)
    rest_kwh = float(state(hass, entry, "pv_forecast_rest_of_today"))
    assert rest_kwh == pytest.approx(DAY_KWH / 2 + 0.5, abs=0.2)
    assert state(hass, entry, "load_forecast_24h") == "12.0"
    assert state(hass, entry, "forecast_error_history") == "0"
    series = (await get_forecast(hass, hours=2))["series"]
    assert len(series) == 8
    assert series[0] == {"start": "2026-06-11T12:00:00+00:00", "pv_w": 4000, "load_w": 500}
    diagnostics = await async_get_config_entry_diagnostics(hass, entry)
    assert "'basis': <Basis.HISTORY" in str(diagnostics)

    # The dashboard also gets the hours that are over, as they were forecast.
    wh_hours = (await async_get_solar_forecast(hass, entry.entry_id))["wh_hours"]
    today = [wh for stamp, wh in wh_hours.items() if stamp.startswith("2026-06-11")]
    assert sum(today) / 1000 == pytest.approx(DAY_KWH, abs=0.2)
    assert await async_get_solar_forecast(hass, "another entry") is None

    now, forecast = time.time(), entry.runtime_data.forecast
    hourly = forecast(now - 600, 3600, 100)
    assert (len(hourly.pv_w), hourly.start, hourly.load_w[0]) == (48, now - 600, 500)
    assert forecast(now + 20 * 3600, 900, 1).pv_w == pytest.approx([arch(now + 20 * 3600)], abs=2)
    assert forecast(now + 49 * 3600, 900, 4) is None


async def test_pvprog_saves_the_battery_for_the_midday_peak(house, hass):
    entry = await house.start(mode="automatic")
    await call(hass, entry, "strategy", "select_option", option="pvprog")
    await house.run_until(12)
    assert state(hass, entry, "active_strategy") == "surplus"
    await house.run_until(32)
    assert state(hass, entry, "active_strategy") == "pvprog"
    assert float(hass.states.get(SETPOINT).state) == 0  # despite 1.5 kW of surplus
    assert 2000 < float(state(hass, entry, "dynamic_feed_in_limit")) <= 2500
    await house.run_until(36)
    assert float(hass.states.get(SETPOINT).state) < -1000
    await call(hass, entry, "strategy", "select_option", option="surplus")
    await house.cycle()
    assert state(hass, entry, "dynamic_feed_in_limit") == "unknown"


async def test_an_inverter_that_sleeps_at_night_still_gets_a_forecast(house, hass):
    house.pv = lambda now: round(arch(now)) or "unavailable"
    entry = await house.start(general={"load_w": ["sensor.load"]})
    await house.run_until(25)
    assert float(state(hass, entry, "pv_forecast_tomorrow")) == pytest.approx(DAY_KWH, abs=0.2)


async def test_a_site_without_pv_forecasts_its_load(house, hass):
    house.pv = lambda now: 0
    entry = await house.start(GRID, BATTERY, general={"load_w": ["sensor.load"]})
    await house.run_until(25)
    assert entry.runtime_data.forecast(time.time(), 900, 2).pv_w == (0, 0)
    assert state(hass, entry, "load_forecast_24h") == "12.0"
    assert not hass.states.get("sensor.microgrid_pv_forecast_tomorrow")


async def test_unreadable_history_is_reported_and_begun_anew(house, hass, hass_storage):
    entry = await house.start()
    await hass.config_entries.async_unload(entry.entry_id)
    hass_storage[f"{DOMAIN}.{entry.entry_id}.forecast"]["data"]["combined"]["version"] = 99
    await hass.config_entries.async_setup(entry.entry_id)
    assert state(hass, entry, "forecast_basis") == "none"
    assert ir.async_get(hass).async_get_issue(DOMAIN, "unreadable_storage_forecast")
