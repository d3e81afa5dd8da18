"""The HKW WS-K long-wave forecast receiver."""

from collections.abc import Callable
from typing import Any

import voluptuous as vol
from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import EntityCategory, Platform, UnitOfTemperature, UnitOfTime
from homeassistant.helpers import selector

from ..descriptions import BinarySensor, Description, Select, Sensor
from ..drivers.hkw import QUANTITIES, RULES, TRANSMITTERS
from .hkw_actions import register
from .hkw_receiver import (
    CONF_CORRECT_TEMPERATURE,
    CONF_DAYS_IN_UTC,
    KEY,
    Receiver,
    Report,
    async_connect,
)
from .kind import DeviceKind
from .readouts import measurement, one_of

_CLASSES = {
    "°C": SensorDeviceClass.TEMPERATURE,
    "mm": SensorDeviceClass.PRECIPITATION,
    "h": SensorDeviceClass.DURATION,
    "W/m²": SensorDeviceClass.IRRADIANCE,
    "Beaufort": SensorDeviceClass.WIND_SPEED,
    "°": SensorDeviceClass.WIND_DIRECTION,
    "hPa": SensorDeviceClass.ATMOSPHERIC_PRESSURE,
}
_RARELY_NEEDED = ("temperature_max", "temperature_min", "wind_direction", "pressure")


def _forecast(key: str) -> Description[Report]:
    """A quantity's value for the present slot. Forecasts stay out of the statistics."""
    quantity = QUANTITIES[key]
    if quantity.names:
        return one_of(key, lambda report: quantity.name(report.slot[key]), quantity.names)
    if quantity.unit is None:
        return BinarySensor[Report](
            key=key,
            value_fn=lambda report: None if report.slot[key] is None else report.slot[key] == 1,
        )
    return Sensor[Report](
        key=key,
        device_class=_CLASSES.get(quantity.unit),
        native_unit_of_measurement=quantity.unit,
        entity_registry_enabled_default=key not in _RARELY_NEEDED,
        value_fn=lambda report: report.slot[key],
    )


def _diagnostic(key: str, value_fn: Callable[[Report], Any], **more: Any) -> Sensor[Report]:
    return Sensor(key=key, entity_category=EntityCategory.DIAGNOSTIC, value_fn=value_fn, **more)


def _kelvin(key: str, value_fn: Callable[[Report], float | None]) -> Sensor[Report]:
    return _diagnostic(
        key,
        lambda report: None if (kelvin := value_fn(report)) is None else round(kelvin, 2),
        device_class=SensorDeviceClass.TEMPERATURE_DELTA,
        native_unit_of_measurement=UnitOfTemperature.KELVIN,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=1,
    )


def _problem(report: Report) -> bool | None:
    ok = report.readings.signal_and_sensor_ok
    return None if ok is None else not ok


_ENTITIES: tuple[Description[Report], ...] = (
    *map(_forecast, QUANTITIES),
    measurement("local_temperature", "readings.temperature_c", "°C"),
    _diagnostic(
        "reception",
        lambda report: report.readings.reception,
        state_class=SensorStateClass.MEASUREMENT,
    ),
    _diagnostic("city", lambda report: report.readings.city),
    _diagnostic(
        "received", lambda report: report.received, device_class=SensorDeviceClass.TIMESTAMP
    ),
    _diagnostic(
        "clock",
        lambda report: report.readings.clock,
        device_class=SensorDeviceClass.TIMESTAMP,
        entity_registry_enabled_default=False,
    ),
    _diagnostic(
        "clock_offset",
        lambda report: report.clock_offset_s,
        device_class=SensorDeviceClass.DURATION,
        native_unit_of_measurement=UnitOfTime.SECONDS,
        entity_registry_enabled_default=False,
    ),
    _kelvin("temperature_bias", lambda report: report.bias_k),
    _kelvin("temperature_error_today", lambda report: report.rmse_today_k),
    _kelvin("temperature_error_ahead", lambda report: report.rmse_ahead_k),
    BinarySensor[Report](
        key="problem",
        device_class=BinarySensorDeviceClass.PROBLEM,
        entity_category=EntityCategory.DIAGNOSTIC,
        value_fn=_problem,
    ),
    Select[Report, Receiver](
        key="transmitter",
        options=list(TRANSMITTERS),
        entity_category=EntityCategory.CONFIG,
        value_fn=lambda report: report.readings.transmitter,
        set_fn=lambda receiver, name: receiver.hkw.set_transmitter(name),
    ),
)

KIND = DeviceKind[Receiver, Report](
    key=KEY,
    title="Weather receiver",
    connect=async_connect,
    entities=lambda _: _ENTITIES,
    schemes=("serial", "rtu+tcp", "tcp"),
    modbus=RULES,
    options={
        vol.Required(CONF_CORRECT_TEMPERATURE, default=True): selector.BooleanSelector(),
        vol.Required(CONF_DAYS_IN_UTC, default=False): selector.BooleanSelector(),
    },
    poll_s=60.0,
    fastest_poll_s=5.0,
    platforms=(Platform.WEATHER,),
    register=register,
)
