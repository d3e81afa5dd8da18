"""The station's entities. Only what its firmware reports as fitted gets one."""

from collections.abc import Callable, Iterator
from typing import Any

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import EntityCategory

from ..descriptions import BinarySensor, Button, Description, Sensor, Switch
from ..drivers.station.client import Station
from ..drivers.station.status import (
    ALARMS,
    CHANNELS,
    GAS_CHANNELS,
    PRESSURE,
    Cause,
    Channel,
    Output,
    Status,
)
from .readouts import measurement, one_of

_QUANTITIES: dict[str, dict[str, Any]] = {
    "temperature": {"unit": "°C"},
    "humidity": {"unit": "%", "deadband": 1.0, "device_class": SensorDeviceClass.HUMIDITY},
    "level": {"unit": "%", "deadband": 2.0},
}
_NO_CAUSE = "none"
_PROBLEM = BinarySensorDeviceClass.PROBLEM


def _channel(channel: Channel) -> Sensor:
    def value(status: Status) -> float | None:
        reading = status.channels.get(channel.key)
        return reading.value if reading else None

    if channel is PRESSURE:
        return measurement(channel.key, value, "bar", suggested_display_precision=2)
    return measurement(
        channel.key,
        value,
        **_QUANTITIES[channel.quantity],
        suggested_display_precision=1,
        translation_key=f"station_{channel.sensor}_{channel.quantity}",
        translation_placeholders={"number": str(channel.number)},
    )


def _cause(key: str, causes: Callable[[Status], frozenset[Cause] | None]) -> Sensor[Status]:
    def first(status: Status) -> str:
        return next((cause.value for cause in Cause if cause in (causes(status) or ())), _NO_CAUSE)

    return one_of(key, first, [_NO_CAUSE, *(cause.value for cause in Cause)])


def _switch(output: Output) -> Switch[Status, Station]:
    return Switch(
        key=output.value,
        value_fn=lambda status: output in status.outputs,
        set_fn=lambda station, on: station.set(output, on),
        # A warning lamp, and the way out of a low-pressure stop, are needed during a stop.
        interlocked=output not in (Output.LAMP, Output.FIRST_FILL),
        entity_category=EntityCategory.CONFIG if output is Output.FIRST_FILL else None,
    )


_ALWAYS: tuple[Description[Status], ...] = (
    _switch(Output.CHAIN),
    BinarySensor(key="chain_closed", value_fn=lambda status: status.chain_closed),
    BinarySensor(
        key="sensor_fault", value_fn=lambda status: status.sensor_fault, device_class=_PROBLEM
    ),
    BinarySensor(
        key="sensor_warning",
        value_fn=lambda status: bool(status.problems),
        attributes_fn=lambda status: {"sensors": status.problems},
        device_class=_PROBLEM,
        entity_category=EntityCategory.DIAGNOSTIC,
    ),
    _cause("chain_blocked_by", lambda status: status.causes),
    Button(key="acknowledge", press_fn=lambda station: station.acknowledge(ALARMS)),
)
_GAS_ALARM = BinarySensor[Status](
    key="gas_alarm",
    value_fn=lambda status: status.gas_alarm,
    attributes_fn=lambda status: {"sensors": sorted(status.gas_alarms)},
    device_class=BinarySensorDeviceClass.GAS,
)
_FIRE_ALARM = BinarySensor[Status](
    key="fire_alarm",
    value_fn=lambda status: status.fire_alarm,
    device_class=BinarySensorDeviceClass.SMOKE,
)
_WITH_PRESSURE: tuple[Description[Status], ...] = (
    BinarySensor(
        key="pressure_alarm",
        value_fn=lambda status: bool(status.causes & {Cause.PRESSURE_HIGH, Cause.PRESSURE_LOW}),
        device_class=_PROBLEM,
    ),
    _switch(Output.FIRST_FILL),
)
_RELAYS = tuple(_switch(output) for output in list(Output)[1:-1])
_OVER_SERIAL: tuple[Description[Status], ...] = (
    _cause("last_trip", lambda status: status.last_trip),
    BinarySensor(
        key="watchdog_reset",
        value_fn=lambda status: status.watchdog_reset,
        device_class=_PROBLEM,
        entity_category=EntityCategory.DIAGNOSTIC,
    ),
    Sensor(
        key="lost_frames",
        value_fn=lambda status: (status.lost_frames or 0) + (status.damaged_commands or 0),
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
    ),
)


def describe(status: Status) -> Iterator[Description[Status]]:
    fitted = [channel for channel in CHANNELS if channel.key in status.channels]
    yield from _ALWAYS
    yield from map(_channel, fitted)
    if any(channel in GAS_CHANNELS for channel in fitted):
        yield _GAS_ALARM
    if any(channel.quantity == "temperature" for channel in fitted):
        yield measurement("max_temperature", "max_temperature_c", "°C")
    if PRESSURE in fitted:
        yield from _WITH_PRESSURE
    if status.has_fire_input:
        yield _FIRE_ALARM
    if status.has_relays:
        yield from _RELAYS
    if status.last_trip is not None:
        yield from _OVER_SERIAL
