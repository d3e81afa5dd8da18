"""Short ways to describe read-only entities. A reading is named by its field, or by a function."""

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import Any

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import MAX_LENGTH_STATE_STATE, EntityCategory

from ..descriptions import BinarySensor, Sensor

type Reading = str | Callable[[Any], Any]
type _Messages = Callable[[Any], Sequence[str]]

DETAIL: dict[str, Any] = {
    "entity_category": EntityCategory.DIAGNOSTIC,
    "entity_registry_enabled_default": False,
}
"""For what few people need: it costs the recorder nothing until it is enabled."""
RARE_SETTING: dict[str, Any] = {**DETAIL, "entity_category": EntityCategory.CONFIG}

# By unit: the device class, and the decimals to show.
_UNITS: dict[str | None, tuple[SensorDeviceClass, int]] = {
    "W": (SensorDeviceClass.POWER, 0),
    "VA": (SensorDeviceClass.APPARENT_POWER, 0),
    "var": (SensorDeviceClass.REACTIVE_POWER, 0),
    "V": (SensorDeviceClass.VOLTAGE, 1),
    "A": (SensorDeviceClass.CURRENT, 1),
    "Hz": (SensorDeviceClass.FREQUENCY, 2),
    "°C": (SensorDeviceClass.TEMPERATURE, 1),
    "bar": (SensorDeviceClass.PRESSURE, 1),
    "kWh": (SensorDeviceClass.ENERGY, 2),
    "h": (SensorDeviceClass.DURATION, 1),
    "L": (SensorDeviceClass.VOLUME, 0),
    "L/h": (SensorDeviceClass.VOLUME_FLOW_RATE, 0),
    "L/min": (SensorDeviceClass.VOLUME_FLOW_RATE, 1),
}
# By the last word of a field's name.
_UNIT_OF_SUFFIX = {"c": "°C", "pct": "%"} | {unit.lower(): unit for unit in _UNITS if unit}


def _getter(reading: Reading) -> Callable[[Any], Any]:
    return attrgetter(reading) if isinstance(reading, str) else reading


def measurement(key: str, reading: Reading, unit: str | None, **more: Any) -> Sensor:
    device_class, decimals = _UNITS.get(unit, (None, 0))
    usual: dict[str, Any] = {
        "device_class": device_class,
        "state_class": SensorStateClass.MEASUREMENT,
        "suggested_display_precision": decimals,
    }
    return Sensor(
        key=key, value_fn=_getter(reading), native_unit_of_measurement=unit, **usual | more
    )


def counter(key: str, reading: Reading, unit: str | None, **more: Any) -> Sensor:
    return measurement(key, reading, unit, state_class=SensorStateClass.TOTAL_INCREASING, **more)


def quantity(
    field: str, reading: Reading | None = None, *, enabled: bool = True, **more: Any
) -> Sensor:
    """Key and unit from a field's name: `power_l1_w` gives `power_l1`, in W. kWh are counted."""
    key, _, suffix = field.rpartition("_")
    usual: dict[str, Any] = {"key": key, "entity_registry_enabled_default": enabled}
    describe = counter if suffix == "kwh" else measurement
    return describe(reading=reading or field, unit=_UNIT_OF_SUFFIX[suffix], **usual | more)


def one_of(key: str, reading: Reading, options: Iterable[str], **more: Any) -> Sensor:
    return Sensor(
        key=key,
        value_fn=_getter(reading),
        device_class=SensorDeviceClass.ENUM,
        options=list(dict.fromkeys(options)),
        **more,
    )


def flag(key: str, reading: Reading, **more: Any) -> BinarySensor:
    return BinarySensor(key=key, value_fn=_getter(reading), **more)


def problem(key: str, reading: Reading, messages: _Messages, **more: Any) -> BinarySensor:
    """Its attribute `messages` lists the causes."""
    return flag(
        key,
        reading,
        device_class=BinarySensorDeviceClass.PROBLEM,
        attributes_fn=lambda readings: {"messages": list(messages(readings))},
        **more,
    )


def message(messages: _Messages, **more: Any) -> Sensor:
    """All that the device complains of as one text, so that the logbook keeps it."""

    def text(readings: Any) -> str:
        joined = " | ".join(messages(readings)) or "none"
        fits = len(joined) <= MAX_LENGTH_STATE_STATE
        return joined if fits else f"{joined[: MAX_LENGTH_STATE_STATE - 1]}…"

    return Sensor(key="message", value_fn=text, entity_category=EntityCategory.DIAGNOSTIC, **more)
