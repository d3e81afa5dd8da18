"""The entities of a register table's rows."""

from collections.abc import Iterable, Sequence
from typing import Any

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.number import NumberDeviceClass, NumberMode
from homeassistant.components.sensor import (
    DEVICE_CLASS_STATE_CLASSES,
    DEVICE_CLASS_UNITS,
    SensorDeviceClass,
    SensorStateClass,
)
from homeassistant.const import EntityCategory

from ..descriptions import BinarySensor, Description, Number, Select, Sensor, Switch
from ..drivers.register_table.driver import TableDevice, TableReadings
from ..drivers.register_table.register import Coding, Register
from ..tables import TableError
from .readouts import problem

_MOST_MESSAGES = 20
# In this order, a unit suggests its class. "%" and "m³" suggest none.
_SUGGESTED = (
    SensorDeviceClass.POWER,
    SensorDeviceClass.ENERGY,
    SensorDeviceClass.VOLTAGE,
    SensorDeviceClass.CURRENT,
    SensorDeviceClass.FREQUENCY,
    SensorDeviceClass.APPARENT_POWER,
    SensorDeviceClass.REACTIVE_POWER,
    SensorDeviceClass.REACTIVE_ENERGY,
    SensorDeviceClass.TEMPERATURE,
    SensorDeviceClass.PRESSURE,
    SensorDeviceClass.VOLUME_FLOW_RATE,
    SensorDeviceClass.IRRADIANCE,
    SensorDeviceClass.DURATION,
)


def table_entities(registers: Sequence[Register]) -> list[Description[TableReadings]]:
    """Raises TableError for a class that Home Assistant would not accept."""
    refusals = problem(
        "refused_registers",
        lambda readings: bool(readings.refused),
        lambda readings: readings.refused[:_MOST_MESSAGES],
        translation_key="refused_registers",
        entity_category=EntityCategory.DIAGNOSTIC,
    )
    return [*map(_describe, registers), refusals]


def _describe(register: Register) -> Description[TableReadings]:
    key = register.key
    common: dict[str, Any] = {
        "key": key,
        "name": register.name,
        "value_fn": lambda readings: readings.values.get(key),
        "available_fn": (lambda readings: key in readings.values) if register.readable else None,
    }

    async def write(device: TableDevice, value: float) -> None:
        await device.write(register, value)

    if register.labels:
        return _enum(register, common)
    if register.coding is Coding.TEXT:
        return Sensor(**common)
    if register.coding is Coding.BOOL:
        if register.write_function:
            return Switch(**common, set_fn=write, interlocked=register.interlock)
        kinds = BinarySensorDeviceClass
        return BinarySensor(**common, device_class=_chosen(register, "device_class", kinds))
    device_class = _device_class(register)
    common["native_unit_of_measurement"] = register.unit
    if register.write_function:
        return Number(
            **common,
            set_fn=write,
            device_class=next((one for one in NumberDeviceClass if one == str(device_class)), None),
            native_min_value=register.minimum,
            native_max_value=register.maximum,
            native_step=register.step,
            mode=NumberMode.BOX,
        )
    return Sensor(
        **common,
        device_class=device_class,
        state_class=_state_class(register, device_class),
        suggested_display_precision=None if register.coding is Coding.FLOAT else register.decimals,
        deadband=register.deadband,
    )


def _enum(register: Register, common: dict[str, Any]) -> Description[TableReadings]:
    codes = {label: code for code, label in register.labels.items()}
    code = common["value_fn"]
    common = common | {
        "value_fn": lambda readings: register.labels.get(code(readings)),
        # A code that the table does not list makes the state unknown, and still shows here.
        "attributes_fn": lambda readings: {"code": code(readings)},
        "options": list(codes),
    }
    if register.write_function:
        return Select(**common, set_fn=lambda device, label: device.write(register, codes[label]))
    return Sensor(**common, device_class=SensorDeviceClass.ENUM)


def _chosen[T: str](register: Register, column: str, choices: Iterable[T]) -> T | None:
    word = getattr(register, column)
    by_word = {str(choice): choice for choice in choices}
    if word not in (None, "none", *by_word):
        raise TableError(
            f"line {register.line} ({register.name}), column {column!r}: {word[:40]!r} does not "
            f"suit this row; it can be {', '.join(['none', *sorted(by_word)])}"
        )
    return by_word.get(word)


def _device_class(register: Register) -> SensorDeviceClass | None:
    suitable = [kind for kind, units in DEVICE_CLASS_UNITS.items() if register.unit in units]
    if register.device_class:
        return _chosen(register, "device_class", suitable)
    # Kelvin is mostly a difference, which must not be converted as a temperature is.
    return next((kind for kind in _SUGGESTED if kind in suitable and register.unit != "K"), None)


def _state_class(register: Register, kind: SensorDeviceClass | None) -> SensorStateClass | None:
    suitable = DEVICE_CLASS_STATE_CLASSES.get(kind, set()) if kind else set(SensorStateClass)
    if register.state_class:
        return _chosen(register, "state_class", suitable)
    # A signed counter is a balance, whose fall is no reset.
    counter = SensorStateClass.TOTAL_INCREASING
    if register.coding is Coding.SIGNED:
        counter = SensorStateClass.TOTAL
    usual = (SensorStateClass.MEASUREMENT, counter)
    return next((one for one in usual if one in suitable and register.unit), None)
