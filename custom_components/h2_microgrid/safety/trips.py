"""The record of each trip: its first cause, what followed, and the readings before it."""

from collections import deque
from dataclasses import dataclass, field
from typing import Any

from ..ems.values import Missing
from .rules import Cause, Inputs, Reading, Severity

_SAMPLE_S = 5.0
_SAMPLES = 12
_KEPT = 10
"""Of each severity, so that a flapping sensor cannot push out an emergency stop's record."""

type Plain = float | bool | str


def plain(reading: Reading) -> Plain:
    """A reading as JSON holds it: a missing one becomes its reason."""
    if isinstance(reading, Missing):
        return reading.value
    return round(reading, 4) if isinstance(reading, float) else reading


@dataclass(kw_only=True)
class Trip:
    at: float
    cause: Cause
    severity: Severity
    rule: str | None = None
    input: str | None = None
    value: Plain | None = None
    assets: list[str] = field(default_factory=list)
    note: str | None = None
    followed_by: list[str] = field(default_factory=list)
    """Rules that became active while this emergency stop was latched, in order."""
    times: list[float] = field(default_factory=list)
    readings: dict[str, list[Plain | None]] = field(default_factory=dict)
    """By input, one value for each of `times`. The last is that of the trip itself."""
    ended_at: float | None = None

    @classmethod
    def restore(cls, stored: dict[str, Any]) -> Trip:
        trip = cls(**stored)
        trip.at = float(trip.at)
        trip.cause, trip.severity = Cause(trip.cause), Severity(trip.severity)
        trip.followed_by = list(trip.followed_by)
        return trip


class TripLog:
    def __init__(self) -> None:
        self.trips: list[Trip] = []
        self._samples: deque[tuple[float, Inputs]] = deque(maxlen=_SAMPLES)
        self._latest: tuple[float, Inputs] | None = None

    def observe(self, now: float, inputs: Inputs) -> None:
        if self._latest and (
            not self._samples or abs(self._latest[0] - self._samples[-1][0]) >= _SAMPLE_S
        ):
            self._samples.append(self._latest)
        self._latest = (now, inputs)

    def add(self, trip: Trip) -> None:
        samples = [*self._samples, *([self._latest] if self._latest else [])]
        trip.times = [at for at, _ in samples]
        trip.readings = {
            name: [plain(inputs[name]) if name in inputs else None for _, inputs in samples]
            for name in (self._latest[1] if self._latest else ())
        }
        self.trips.append(trip)
        alike = [old for old in self.trips if old.severity is trip.severity]
        if len(alike) > _KEPT:
            self.trips = [old for old in self.trips if old is not alike[0]]

    def dump(self) -> list[dict[str, Any]]:
        # Shallow but for what still changes: the readings are large, and final.
        return [{**vars(trip), "followed_by": list(trip.followed_by)} for trip in self.trips]
