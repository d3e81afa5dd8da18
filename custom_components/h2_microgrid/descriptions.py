"""Entities as tables. Devices and the site describe theirs; the platforms build them.

`value_fn` gets the coordinator's data, `set_fn` the group's target: for a device, its latest
readings and its driver.
"""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from homeassistant.components.binary_sensor import BinarySensorEntityDescription
from homeassistant.components.button import ButtonEntityDescription
from homeassistant.components.datetime import DateTimeEntityDescription
from homeassistant.components.number import NumberEntityDescription
from homeassistant.components.select import SelectEntityDescription
from homeassistant.components.sensor import SensorEntityDescription
from homeassistant.components.switch import SwitchEntityDescription
from homeassistant.helpers.entity import EntityDescription


@dataclass(frozen=True, kw_only=True)
class Description[DataT = Any](EntityDescription):
    available_fn: Callable[[DataT], bool] | None = None
    attributes_fn: Callable[[DataT], Mapping[str, Any]] | None = None
    """Keep these small and steady: each change of an attribute is a recorder row."""
    always_available: bool = False
    """Shown even while the device is away."""


@dataclass(frozen=True, kw_only=True)
class Sensor[DataT = Any](Description[DataT], SensorEntityDescription):
    value_fn: Callable[[DataT], float | str | datetime | None]
    deadband: float | None = None
    """A smaller change waits; see `publication.py`. None: the default of its unit."""


@dataclass(frozen=True, kw_only=True)
class BinarySensor[DataT = Any](Description[DataT], BinarySensorEntityDescription):
    value_fn: Callable[[DataT], bool | None]


@dataclass(frozen=True, kw_only=True)
class Switch[DataT = Any, TargetT = Any](Description[DataT], SwitchEntityDescription):
    """Turning it off is a stop, which overtakes all else on the device's link."""

    value_fn: Callable[[DataT], bool | None]
    set_fn: Callable[[TargetT, bool], Awaitable[object]]
    interlocked: bool = False
    """It starts something, so it refuses to turn on while the emergency stop holds."""


@dataclass(frozen=True, kw_only=True)
class Number[DataT = Any, TargetT = Any](Description[DataT], NumberEntityDescription):
    value_fn: Callable[[DataT], float | None]
    set_fn: Callable[[TargetT, float], Awaitable[object]]


@dataclass(frozen=True, kw_only=True)
class Select[DataT = Any, TargetT = Any](Description[DataT], SelectEntityDescription):
    value_fn: Callable[[DataT], str | None]
    set_fn: Callable[[TargetT, str], Awaitable[object]]


@dataclass(frozen=True, kw_only=True)
class DateTime[DataT = Any, TargetT = Any](Description[DataT], DateTimeEntityDescription):
    value_fn: Callable[[DataT], datetime | None]
    set_fn: Callable[[TargetT, datetime], Awaitable[object]]


@dataclass(frozen=True, kw_only=True)
class Button[DataT = Any, TargetT = Any](Description[DataT], ButtonEntityDescription):
    press_fn: Callable[[TargetT], Awaitable[object]]
    interlocked: bool = False
