"""What every driver offers, and how it fails."""

import dataclasses
import math
from collections.abc import Mapping
from datetime import datetime
from enum import Enum
from typing import Any, ClassVar, Protocol

from modbus_connection import ModbusConnectionError, ModbusError, ModbusExceptionError


class DriverError(Exception):
    """A device could not be read or commanded. The message is one line that names the cause."""

    key: ClassVar[str] = "bad_reply"
    """Selects the translated advice in flows and error messages."""

    def __init__(self, cause: str, *, retry_after_s: float = 0.0) -> None:
        super().__init__(cause)
        self.retry_after_s = retry_after_s
        """Asks that the device be left alone for this long."""


class BadLinkError(DriverError):
    key = "bad_link"


class UnreachableError(DriverError):
    key = "cannot_connect"


class NoAnswerError(DriverError):
    key = "no_answer"


class WrongDeviceError(DriverError):
    key = "wrong_device"


class RefusedError(DriverError):
    key = "refused"


class AuthenticationError(DriverError):
    key = "invalid_auth"


DEVICE_ERRORS = (DriverError, ModbusError, OSError)
"""All that talking to a device may raise. `explain` makes each a DriverError."""


def explain(error: Exception) -> DriverError:
    match error:
        case DriverError():
            return error
        case TimeoutError():
            return NoAnswerError(f"no answer: {str(error) or 'timed out'}")
        case ModbusConnectionError() | OSError():
            cause = f" ({error.__cause__})" if str(error.__cause__ or "") else ""
            return UnreachableError(f"{error}{cause}")
        case ModbusExceptionError():
            return RefusedError(f"the device refused the request: {error}")
    return DriverError(f"unusable reply: {error}")


@dataclasses.dataclass(frozen=True, kw_only=True)
class Identity:
    manufacturer: str | None = None
    model: str | None = None
    serial: str | None = None
    """Only what is unique to the unit; None where the device tells nothing of the kind."""
    firmware: str | None = None


class Driver[ReadingsT](Protocol):
    async def identify(self) -> Identity:
        """Make sure that this kind of device answers. Called first, and after each outage."""

    async def read(self) -> ReadingsT:
        """One poll. It never writes."""


def flatten(*parts: object) -> dict[str, Any]:
    """Dataclasses and mappings as one flat JSON object; nested names are joined by `_`."""
    flat: dict[str, Any] = {}
    for part in parts:
        _flatten_into(flat, "", part)
    return flat


def _flatten_into(flat: dict[str, Any], name: str, value: object) -> None:
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        for key, inner in value.items():
            _flatten_into(flat, f"{name}_{key}" if name else str(key), inner)
    else:
        flat[name] = _plain(value)


def _plain(value: object) -> object:
    match value:
        case Enum():
            return value.value if isinstance(value.value, str) else str(value.name).lower()
        case float():
            return round(value, 6) if math.isfinite(value) else None
        case datetime():
            return value.isoformat()
        case set() | frozenset():
            return sorted((_plain(item) for item in value), key=str)
        case tuple() | list():
            return [_plain(item) for item in value]
    return value


def finite_number(value: Any) -> float | None:
    """What a device sent as a number or as its text. Anything else is None."""
    try:
        number = float(value)
    except TypeError, ValueError, OverflowError:
        return None
    return number if math.isfinite(number) and not isinstance(value, bool) else None
