"""A device's or the site's values as JSON, under the keys of their entities."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.helpers.json import json_dumps
from homeassistant.util import dt as dt_util

from ....coordinator import Coordinator, EntityGroup
from ....descriptions import BinarySensor, Description

_ENVELOPE = ("software_timestamp", "connected", "error_observed", "error", "sequence")
_FAULTS = (
    BinarySensorDeviceClass.PROBLEM,
    BinarySensorDeviceClass.SAFETY,
    BinarySensorDeviceClass.GAS,
    BinarySensorDeviceClass.SMOKE,
)

type Described = Mapping[str, Description]


def described(groups: Iterable[EntityGroup], owner_id: str) -> dict[str, Description]:
    """By key. A part's keys begin with its own, as in `dryer_state`."""

    def keyed() -> Iterator[tuple[str, Description]]:
        for group in groups:
            for description in group.descriptions:
                key = group.unique_id(description.key).removeprefix(f"{owner_id}_")
                yield f"value_{key}" if key in _ENVELOPE else key, description

    return {key: description for key, description in keyed() if hasattr(description, "value_fn")}


def units_of(descriptions: Described) -> str:
    units = {k: getattr(d, "native_unit_of_measurement", None) for k, d in descriptions.items()}
    return json_dumps({key: unit for key, unit in units.items() if unit})


def _value(description: Any, coordinator: Coordinator[Any]) -> object:
    """As it was read, without the deadband that its entity has."""
    if not (coordinator.last_update_success or description.always_available):
        return None
    if description.available_fn and not description.available_fn(coordinator.data):
        return None
    value = description.value_fn(coordinator.data)
    if isinstance(value, float):
        return round(value, 6) if math.isfinite(value) else None
    return value


def values_of(descriptions: Described, coordinator: Coordinator[Any]) -> dict[str, object]:
    return {key: _value(description, coordinator) for key, description in descriptions.items()}


def faults_of(descriptions: Described, values: Mapping[str, object]) -> str | None:
    """The keys of the alarms and problems that are on."""
    faults = (
        key
        for key, description in descriptions.items()
        if isinstance(description, BinarySensor) and description.device_class in _FAULTS
        if values[key]
    )
    return ", ".join(faults) or None


@dataclass
class Envelope:
    """Wraps one topic's messages."""

    sequence: int = 0

    def wrap(self, connected: bool, error: str | None, values: Mapping[str, object]) -> str:
        self.sequence += 1
        now = dt_util.utcnow().isoformat(timespec="milliseconds")
        head = (now, connected, error is not None, error, self.sequence)
        return json_dumps(dict(zip(_ENVELOPE, head, strict=True)) | dict(values))
