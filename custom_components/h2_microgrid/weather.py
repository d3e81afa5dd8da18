"""A forecast receiver's weather."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import cast

import numpy as np
from homeassistant.components.weather import (
    Forecast,
    SingleCoordinatorWeatherEntity,
    WeatherEntityFeature,
)
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import (
    UnitOfPrecipitationDepth,
    UnitOfPressure,
    UnitOfSpeed,
    UnitOfTemperature,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .devices.device import Device
from .devices.hkw_outlook import known
from .devices.hkw_receiver import Receiver, Report
from .drivers.hkw import QUANTITIES
from .ems.forecast.sun import sun_height
from .units import HOUR_S, Floats

PARALLEL_UPDATES = 0
_DAYS = 4
_FEWEST_HOURS = 6
# From the mildest to the worst.
_CONDITIONS = {
    "clear": "sunny",
    "lightly_clouded": "partlycloudy",
    "mostly_cloudy": "cloudy",
    "overcast": "cloudy",
    "high_fog": "cloudy",
    "fog": "fog",
    "light_rain": "rainy",
    "rain_shower": "rainy",
    "sleet_shower": "snowy-rainy",
    "sleet": "snowy-rainy",
    "snow_shower": "snowy",
    "snow": "snowy",
    "heavy_rain": "pouring",
    "heat_thunderstorm": "lightning-rainy",
    "frontal_thunderstorm": "lightning-rainy",
}
_HOURLY = {
    "native_temperature": "temperature",
    "native_precipitation": "precipitation",
    "precipitation_probability": "precipitation_probability",
    "native_wind_speed": "wind_force",
    "wind_bearing": "wind_direction",
    "native_pressure": "pressure",
}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ConfigEntry[Device[Receiver, Report]],
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    async_add_entities([ReceivedWeather(entry.runtime_data)])


class ReceivedWeather(SingleCoordinatorWeatherEntity[Device[Receiver, Report]]):
    _attr_has_entity_name = True
    _attr_name = None
    _attr_supported_features = (
        WeatherEntityFeature.FORECAST_HOURLY | WeatherEntityFeature.FORECAST_DAILY
    )
    _attr_native_temperature_unit = UnitOfTemperature.CELSIUS
    _attr_native_precipitation_unit = UnitOfPrecipitationDepth.MILLIMETERS
    _attr_native_pressure_unit = UnitOfPressure.HPA
    _attr_native_wind_speed_unit = UnitOfSpeed.BEAUFORT

    def __init__(self, device: Device[Receiver, Report]) -> None:
        super().__init__(device)
        self._outlook = device.driver.outlook
        self._attr_unique_id = f"{device.config_entry.entry_id}_weather"
        self._attr_device_info = device.groups[0].device_info
        self._take_present()

    @callback
    def _handle_coordinator_update(self) -> None:
        self._take_present()
        super()._handle_coordinator_update()

    def _take_present(self) -> None:
        now, slot = dt_util.utcnow().timestamp(), self.coordinator.data.slot
        self._attr_condition = self._condition(slot["weather_type"], now)
        self._attr_native_temperature = slot["temperature"]
        self._attr_native_pressure = slot["pressure"]
        self._attr_native_wind_speed = slot["wind_force"]
        self._attr_wind_bearing = slot["wind_direction"]

    def _condition(self, code: float | None, time: float) -> str | None:
        if (name := QUANTITIES["weather_type"].name(code)) is None:
            return None
        if name == "clear" and sun_height(np.array([time]), *self._outlook.place)[0] < 0:
            return "clear-night"
        return _CONDITIONS[name]

    @callback
    def _async_forecast_hourly(self) -> list[Forecast]:
        now = dt_util.utcnow().timestamp()
        edges = now - now % HOUR_S + HOUR_S * np.arange(24.0 * _DAYS + 1)
        series = {field: self._outlook.between(key, edges) for field, key in _HOURLY.items()}
        codes = self._outlook.between("weather_type", edges)
        return _told(
            edges,
            [
                {field: known(values[hour], 2) for field, values in series.items()}
                | {"condition": self._condition(known(codes[hour], 0), start + HOUR_S / 2)}
                for hour, start in enumerate(edges[:-1])
            ],
        )

    @callback
    def _async_forecast_daily(self) -> list[Forecast]:
        today = dt_util.start_of_local_day()
        edges = np.array([(today + timedelta(days=day)).timestamp() for day in range(_DAYS + 1)])
        return _told(edges, [self._day(edges[day], edges[day + 1]) for day in range(_DAYS)])

    def _day(self, start: float, end: float) -> dict[str, float | str | None]:
        edges = np.arange(start, end + 1, HOUR_S, dtype=np.float64)

        def hours(*keys: str) -> list[float]:
            values = np.concatenate([self._outlook.held(key, edges) for key in keys])
            return cast(list[float], values[~np.isnan(values)].tolist())

        temperatures = hours("temperature", "temperature_max", "temperature_min")
        codes = hours("weather_type")
        if max(len(hours("temperature")), len(codes)) < _FEWEST_HOURS:
            return {}
        rain = self._outlook.between("precipitation", edges)
        return {
            "condition": _condition_of_day(self._outlook.held("weather_type", edges)),
            "native_temperature": max(temperatures, default=None),
            "native_templow": min(temperatures, default=None),
            "native_precipitation": None if np.isnan(rain).all() else known(np.nansum(rain), 1),
            "precipitation_probability": max(hours("precipitation_probability"), default=None),
            "native_wind_speed": max(hours("wind_force"), default=None),
            "wind_bearing": next(iter(dict(Counter(hours("wind_direction")).most_common(1))), None),
        }


def _condition_of_day(codes: Floats) -> str | None:
    """The worst between 06:00 and 18:00, or of what is known of the day."""
    for part in (codes[7:17], codes):
        if names := {QUANTITIES["weather_type"].name(known(code, 0)) for code in part} - {None}:
            return next(worst for name, worst in reversed(_CONDITIONS.items()) if name in names)
    return None


def _told(edges: Floats, rows: Sequence[Mapping[str, float | str | None]]) -> list[Forecast]:
    """Without the values that are unknown, and the periods of which nothing is known."""
    return [
        cast(Forecast, {"datetime": dt_util.utc_from_timestamp(start).isoformat(), **fields})
        for start, row in zip(edges[:-1], rows, strict=True)
        if (fields := {field: value for field, value in row.items() if value is not None})
    ]
