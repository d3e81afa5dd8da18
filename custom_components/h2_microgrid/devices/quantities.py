"""Sensors of the usual electrical quantities, each showing one field of the readings."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass

from ..descriptions import Sensor

# By the last word of a field's name: its class, its unit, and the digits to show.
_QUANTITIES = {
    "w": (SensorDeviceClass.POWER, "W", 0),
    "va": (SensorDeviceClass.APPARENT_POWER, "VA", 0),
    "var": (SensorDeviceClass.REACTIVE_POWER, "var", 0),
    "v": (SensorDeviceClass.VOLTAGE, "V", 0),
    "a": (SensorDeviceClass.CURRENT, "A", 1),
    "hz": (SensorDeviceClass.FREQUENCY, "Hz", 2),
    "c": (SensorDeviceClass.TEMPERATURE, "°C", 0),
    "h": (SensorDeviceClass.DURATION, "h", 2),
    "kwh": (SensorDeviceClass.ENERGY, "kWh", 2),
    "pct": (None, "%", 0),
}


def quantity(
    field: str,
    value_fn: Callable[[Any], float | None] | None = None,
    *,
    enabled: bool = True,
    **changes: Any,
) -> Sensor:
    """`power_l1_w` gives the sensor `power_l1`, in W. Energy is a counter."""
    key, _, suffix = field.rpartition("_")
    device_class, unit, digits = _QUANTITIES[suffix]
    is_counter = suffix == "kwh"
    settings: dict[str, Any] = {
        "key": key,
        "value_fn": value_fn or attrgetter(field),
        "device_class": device_class,
        "native_unit_of_measurement": unit,
        "suggested_display_precision": digits,
        "state_class": (
            SensorStateClass.TOTAL_INCREASING if is_counter else SensorStateClass.MEASUREMENT
        ),
        "entity_registry_enabled_default": enabled,
    }
    return Sensor(**settings | changes)
