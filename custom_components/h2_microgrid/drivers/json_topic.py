"""Another controller's JSON messages as readings that go stale."""

import json
import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import islice

from ..tables import decode
from .base import DriverError, Identity, NoAnswerError

LONGEST_BYTES = 65536
_LONGEST_TEXT = 255
_TRUE, _FALSE = ("true", "on", "yes", "1", "1.0"), ("false", "off", "no", "0", "0.0")
_ABSENT = object()

type Value = float | bool | str | None
type Readings = Mapping[str, Value]
"""By key. A value that has gone stale is left out."""


class Kind(StrEnum):
    MEASUREMENT = "measurement"
    COUNTER = "counter"
    FLAG = "flag"
    TEXT = "text"


@dataclass(frozen=True, kw_only=True)
class Field:
    key: str
    path: str
    """Names and list positions, joined by dots."""
    kind: Kind = Kind.MEASUREMENT
    scale: float = 1.0

    def convert(self, raw: object) -> Value:
        if not isinstance(raw, str | int | float):
            return None
        if self.kind is Kind.TEXT:
            # PostgreSQL refuses a NUL, and the recorder would lose its whole batch.
            printable = (c if c.isprintable() else " " for c in str(raw)[:_LONGEST_TEXT])
            return "".join(printable).strip()
        if self.kind is Kind.FLAG:
            word = str(raw).strip().lower()
            return word in _TRUE if word in (*_TRUE, *_FALSE) else None
        try:
            number = float(raw) * self.scale
        except ValueError, OverflowError:
            return None
        return float(f"{number:.12g}") if math.isfinite(number) else None


def parse(payload: bytes) -> object:
    if len(payload) > LONGEST_BYTES:
        raise DriverError(f"a message has more than {LONGEST_BYTES} bytes")
    is_wide = b"\0" in payload[:4]  # in any other text, a NUL is the end of a C string
    try:
        # Unlike stricter parsers, this one takes the NaN that Python's publishers write.
        message = json.loads(decode(payload if is_wide else payload.rstrip(b"\0")))
    except (ValueError, RecursionError) as error:
        raise DriverError(f"a message is not JSON: {error}") from error
    if not isinstance(message, dict | list):
        raise DriverError("a message is a single value, not a JSON object")
    return message


def look_up(node: object, path: str) -> object:
    """A name may itself hold dots, as `U1.rms` does."""
    if isinstance(node, list):
        node = {str(place): item for place, item in enumerate(node)}
    if not isinstance(node, dict):
        return _ABSENT
    if path in node:
        return node[path]
    for place in (place for place, character in enumerate(path) if character == "."):
        if (found := look_up(node.get(path[:place]), path[place + 1 :])) is not _ABSENT:
            return found
    return _ABSENT


def _paths(node: object, depth: int = 4) -> Iterator[str]:
    items = node.items() if isinstance(node, dict) else enumerate(node)  # type: ignore[arg-type]
    for name, inner in items:
        if depth and isinstance(inner, dict | list):
            yield from (f"{name}.{path}" for path in _paths(inner, depth - 1))
        else:
            yield str(name)


def require_any(message: object, fields: Sequence[Field]) -> None:
    if all(look_up(message, field.path) is _ABSENT for field in fields):
        known = ", ".join(repr(path[:40]) for path in islice(_paths(message), 20))
        raise DriverError(f"a message has none of the fields; it has {known or 'none at all'}")


class JsonTopic:
    def __init__(
        self,
        fields: Sequence[Field],
        stale_after_s: float,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.fields, self._stale_after_s, self._clock = fields, stale_after_s, clock
        self._values: dict[str, tuple[float, Value]] = {}
        self._started_at = clock()
        self._stamp: tuple[object, float] = (None, 0.0)
        self._cause = "no message has come"

    def receive(self, payload: bytes) -> None:
        try:
            message = parse(payload)
            if look_up(message, "connected") is False:
                self._values.clear()
                self._started_at = -math.inf
                raise DriverError("the sender has lost its own device")
            require_any(message, self.fields)
        except DriverError as error:
            self._cause = str(error)
            return
        # A sender whose measuring has hung may go on repeating its last message.
        stamp = look_up(message, "software_timestamp")
        if stamp in (None, _ABSENT) or stamp != self._stamp[0]:
            self._stamp = (stamp, self._clock())
            self._cause = f"no message for {self._stale_after_s:g} s"
        else:
            self._cause = "the sender repeats one software_timestamp"
        for field in self.fields:
            if (raw := look_up(message, field.path)) is not _ABSENT:
                self._values[field.key] = (self._stamp[1], field.convert(raw))

    def current(self) -> Readings:
        oldest = self._clock() - self._stale_after_s
        if self._started_at > oldest:  # a field's first message may still come
            return {field.key: self._values.get(field.key, (0, None))[1] for field in self.fields}
        return {key: value for key, (at, value) in self._values.items() if at > oldest}

    async def identify(self) -> Identity:
        return Identity()

    async def read(self) -> Readings:
        if readings := self.current():
            return readings
        raise NoAnswerError(self._cause)
