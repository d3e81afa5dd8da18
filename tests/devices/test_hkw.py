"""The forecast receiver in Home Assistant."""

from datetime import datetime, timedelta
from unittest.mock import patch

import pytest
import voluptuous as vol
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError, Unauthorized
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.drivers.hkw import QUANTITIES
from custom_components.h2_microgrid.simulator.servers.hkw import SimulatedHkw
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from tests.home import add_device, call, poll, state, submit_device

WEATHER = "weather.weather_receiver"


class Calendar:
    """The date alone: the event loop's clock runs on, as real sockets need."""

    def set(self, text):
        self.now = dt_util.as_utc(datetime.fromisoformat(text))

    def timestamp(self):
        return self.now.timestamp()


@pytest.fixture
async def calendar(hass):
    await hass.config.async_update(time_zone="Europe/Berlin", latitude=53.55, longitude=10.0)
    calendar = Calendar()
    calendar.set("2026-06-10 09:30")
    with (
        patch.object(dt_util, "utcnow", lambda: calendar.now),
        patch.object(dt_util, "now", lambda zone=None: dt_util.as_local(calendar.now)),
    ):
        yield calendar


@pytest.fixture
def unit(calendar):
    return SimulatedHkw(calendar.timestamp)


@pytest.fixture
async def url(hass, unit):
    async with ModbusServer({3: unit}) as server:
        yield await server.start("rtu+tcp")
        for entry in hass.config_entries.async_loaded_entries(DOMAIN):
            await hass.config_entries.async_unload(entry.entry_id)


async def forecasts(hass, kind):
    data = {"entity_id": WEATHER, "type": kind}
    answer = await hass.services.async_call(
        "weather", "get_forecasts", data, blocking=True, return_response=True
    )
    return answer[WEATHER]["forecast"]


async def series(hass, quantity, **data):
    data = {"quantity": quantity, **data}
    answer = await hass.services.async_call(
        DOMAIN, "get_weather_series", data, blocking=True, return_response=True
    )
    return answer["series"]


async def values(hass, quantity, **data):
    return [step["value"] for step in await series(hass, quantity, **data)]


async def set_city(hass, context=None, **data):
    await hass.services.async_call(DOMAIN, "set_weather_city", data, blocking=True, context=context)


async def test_the_flow_adds_a_receiver_that_shows_the_present_slot(hass, unit, url):
    unit.forecast |= {"gusts": [0, 2], "ground_frost": [0, 1], "heavy_precipitation": [0, 3]}
    entry = (await submit_device(hass, "hkw", url))["result"]
    expected = {
        "local_temperature": "15.0",
        "temperature": "15.0",
        "irradiance": "325.0",
        "sunshine": "4.0",
        "weather_type": "clear",
        "gusts": "from_72_km_h",
        "heavy_precipitation": "none",
        "ground_frost": "on",
        "ground_fog": "off",
        "problem": "off",
        "reception": "8",
        "city": "309",
        "transmitter": "dcf49",
        "received": "2026-06-10T07:30:00+00:00",
        "temperature_bias": "unknown",
        "weather": "sunny",
    }
    assert {key: state(hass, entry, key) for key in expected} == expected
    shown = hass.states.get(WEATHER).attributes
    assert (shown["temperature"], shown["pressure"], shown["wind_bearing"]) == (15, 1017, 270)
    assert 12 <= shown["wind_speed"] <= 19  # km/h, force 3
    assert not unit.writes


async def test_the_hourly_forecast_runs_from_now_to_the_fourth_days_end(hass, unit, url):
    unit.forecast["precipitation"][2] = 3.0
    await add_device(hass, "hkw", url)
    hours = await forecasts(hass, "hourly")
    assert (len(hours), hours[0]["datetime"]) == (87, "2026-06-10T07:00:00+00:00")
    assert [hours[at]["condition"] for at in (0, 3, 16)] == ["sunny", "partlycloudy", "clear-night"]
    assert sum(hour["precipitation"] for hour in hours[3:9]) == pytest.approx(3, abs=0.03)
    assert ["pressure" in hours[at] for at in (38, 39)] == [True, False]


async def test_the_daily_forecast_sums_up_each_day(hass, unit, url):
    unit.forecast["weather_type"][4:12] = [6, 1, 10, 1, 8, None, None, None]
    unit.forecast["precipitation"][4:8] = [5.5, 0, 1.2, 0]
    unit.forecast["precipitation_probability"][4] = 90
    unit.forecast["temperature_min"][4] = -2
    await add_device(hass, "hkw", url)
    days = await forecasts(hass, "daily")
    assert [day["condition"] for day in days] == ["partlycloudy", "rainy", "fog", "partlycloudy"]
    expected = {
        "datetime": "2026-06-10T22:00:00+00:00",
        "temperature": 18,
        "templow": -2,
        "precipitation": 6.7,
        "precipitation_probability": 90,
    }
    assert days[1].items() >= expected.items()


async def test_every_type_of_weather_has_a_condition(hass, unit, url):
    unit.forecast["weather_type"] = [None, *range(1, 16)]
    await add_device(hass, "hkw", url)
    conditions = [hour["condition"] for hour in await forecasts(hass, "hourly")]
    assert " ".join(conditions[::6]) == (
        "sunny partlycloudy cloudy cloudy lightning-rainy pouring snowy fog snowy-rainy "
        "rainy rainy snowy lightning-rainy cloudy snowy-rainy"
    )


async def test_without_reception_the_forecast_runs_out(hass, calendar, unit, url):
    entry = await add_device(hass, "hkw", url)
    unit.signal_good = False
    calendar.set("2026-06-12 09:30")
    await poll(entry)
    assert (state(hass, entry, "irradiance"), state(hass, entry, "problem")) == ("unknown", "on")
    assert len(await forecasts(hass, "daily")) == 2
    calendar.set("2026-06-14 00:00")
    await poll(entry)
    assert (hass.states.get(WEATHER).state, await forecasts(hass, "hourly")) == ("unknown", [])


async def test_the_action_gives_any_quantity_at_any_step(hass, url):
    await add_device(hass, "hkw", url)
    for minutes in (5, 15, 30, 60, 360):
        for key, quantity in QUANTITIES.items():
            found = await values(hass, key, step_minutes=minutes)
            assert len(found) == (48 if quantity.count == 8 else 96) * 60 // minutes
            assert None not in found
        irradiance = await values(hass, "irradiance", step_minutes=minutes)
        assert sum(irradiance) * minutes == pytest.approx(2 * 625 * 360)
    assert (await series(hass, "weather_type"))[12] == {
        "start": "2026-06-10T12:00:00+02:00",
        "end": "2026-06-10T13:00:00+02:00",
        "value": "lightly_clouded",
    }
    with pytest.raises(vol.Invalid):
        await series(hass, "irradiance", step_minutes=7)


@pytest.mark.parametrize(("day", "hours"), [("2026-03-29", 95), ("2026-10-25", 97)])
async def test_slots_follow_the_clock_into_and_out_of_summer_time(
    hass, calendar, unit, url, day, hours
):
    calendar.set(f"{day} 09:30")
    unit.forecast["precipitation"][0] = 4.0
    await add_device(hass, "hkw", url)
    assert len(await series(hass, "temperature")) == hours
    assert (await series(hass, "temperature", step_minutes=360))[1]["start"][11:16] == "06:00"
    assert sum(await values(hass, "precipitation", step_minutes=15)) == pytest.approx(4, abs=0.01)
    assert (await forecasts(hass, "daily"))[0]["precipitation"] == 4


async def test_days_may_begin_at_midnight_utc(hass, url):
    await add_device(hass, "hkw", url, options={"days_in_utc": True})
    assert (await series(hass, "irradiance"))[0]["start"] == "2026-06-10T02:00:00+02:00"


@pytest.mark.parametrize(("corrected", "shift"), [(True, 2), (False, 0)])
async def test_the_local_sensor_corrects_and_scores_the_temperature(
    hass, calendar, unit, url, corrected, shift
):
    unit.forecast["temperature"], unit.temperature_c = [10] * 96, 12.0
    entry = await add_device(hass, "hkw", url, options={"correct_temperature": corrected})
    for hour in range(9):
        calendar.now += timedelta(hours=1)
        unit.sensor_good, unit.temperature_c = (False, 80.0) if hour == 3 else (True, 12.0)
        await poll(entry)
    await hass.config_entries.async_reload(entry.entry_id)
    assert state(hass, entry, "temperature_bias") == "2.0"
    assert state(hass, entry, "temperature_error_today") == "2.0"
    assert hass.states.get(WEATHER).attributes["temperature"] == 10 + shift
    assert set(await values(hass, "temperature", step_minutes=5)) == {10 + shift}


async def test_earlier_forecasts_stay_in_the_archive(hass, calendar, unit, url):
    entry = await add_device(hass, "hkw", url)
    calendar.set("2026-06-10 15:30")
    unit.forecast["wind_force"] = [9] * 16
    await poll(entry)
    assert set(await values(hass, "wind_force")) == {9}
    assert max(await values(hass, "wind_force", step_minutes=360, as_of="2026-06-10 15:00")) == 4
    with pytest.raises(ServiceValidationError, match="no forecast for that time"):
        await series(hass, "wind_force", as_of="2026-06-09 15:00")


async def test_a_damaged_archive_is_reported_and_begun_anew(hass, hass_storage, url):
    entry = await add_device(hass, "hkw", url)
    await hass.config_entries.async_unload(entry.entry_id)
    stored = hass_storage[f"{DOMAIN}.{entry.entry_id}.weather_archive"]["data"]
    stored["issues"][0]["values"]["gusts"] = [1]
    await hass.config_entries.async_setup(entry.entry_id)
    assert (entry.state, state(hass, entry, "gusts")) == (ConfigEntryState.LOADED, "none")
    assert ir.async_get(hass).async_get_issue(DOMAIN, "unreadable_storage_weather_archive")


async def test_a_change_of_city_needs_confirmation_by_an_administrator(
    hass, hass_read_only_user, unit, url
):
    entry = await add_device(hass, "hkw", url)
    with pytest.raises(ServiceValidationError, match="up to three days"):
        await set_city(hass, city=353)
    with pytest.raises(Unauthorized):
        await set_city(hass, Context(user_id=hass_read_only_user.id), city=353, confirm=True)
    assert not unit.writes
    await set_city(hass, city=353, confirm=True)
    assert (state(hass, entry, "city"), state(hass, entry, "weather")) == ("353", "unknown")
    assert (await forecasts(hass, "daily"), await forecasts(hass, "hourly")) == ([], [])
    unit.write = lambda *_: None
    with pytest.raises(HomeAssistantError, match="kept 353"):
        await set_city(hass, city=254, confirm=True)


async def test_the_transmitter_can_be_chosen(hass, unit, url):
    entry = await add_device(hass, "hkw", url)
    await call(hass, entry, "transmitter", "select_option", option="dcf39")
    assert (unit.transmitter, state(hass, entry, "transmitter")) == (2, "dcf39")
