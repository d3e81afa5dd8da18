"""Checked reads of stored state. Each raises ValueError and names what is wrong."""

from collections.abc import Mapping
from math import isfinite
from typing import Any

type Stored = Mapping[str, Any]


def section(stored: Stored, key: str) -> Stored:
    """A part that is not there is empty: its asset was added since."""
    value = stored.get(key, {})
    if not isinstance(value, Mapping):
        raise ValueError(f"stored {key} is not a mapping: {value!r}")
    return value


def _finite(value: object, key: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not isfinite(value):
        raise ValueError(f"stored {key} is not a number: {value!r}")
    return float(value)


def moment(stored: Stored, key: str) -> float | None:
    value = stored.get(key)
    return None if value is None else _finite(value, key)


def moments(stored: Stored, key: str) -> list[float]:
    values = stored.get(key, [])
    if not isinstance(values, list):
        raise ValueError(f"stored {key} is not a list: {values!r}")
    return sorted(_finite(value, key) for value in values)


def amount(stored: Stored, key: str) -> float:
    value = _finite(stored.get(key, 0.0), key)
    if value < 0:
        raise ValueError(f"stored {key} is negative: {value!r}")
    return value


def flag(stored: Stored, key: str) -> bool:
    value = stored.get(key, False)
    if not isinstance(value, bool):
        raise ValueError(f"stored {key} is not true or false: {value!r}")
    return value
