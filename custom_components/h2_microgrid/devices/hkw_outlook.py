"""The receiver's forecast on the calendar: dated, corrected and at any step."""

import math
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ..ems.forecast.archive import TEMPERATURE, Archive, Issue
from ..ems.forecast.resample import Shape, Slots, resample
from ..units import Floats

SLOT_MINUTES = 360
IRRADIANCE = "irradiance"
_TEMPERATURES = (TEMPERATURE, "temperature_max", "temperature_min")
_SHAPES = {
    **dict.fromkeys((*_TEMPERATURES, "wind_force", "pressure"), Shape.LEVEL),
    "precipitation": Shape.AMOUNT,
    "sunshine": Shape.SUNSHINE,
    IRRADIANCE: Shape.IRRADIANCE,
}


class Outlook:
    def __init__(
        self,
        zone: tzinfo,
        place: tuple[float, float],
        *,
        corrected: bool,
        stored: Mapping[str, Any] | None = None,
    ) -> None:
        """`zone` is that of the receiver's days. Raises ValueError for unreadable `stored`."""
        self.place = place
        self._zone = zone
        self._corrected = corrected
        self.archive = Archive(partial(_hours_of, zone), stored)

    def day_of(self, now: float) -> int:
        return datetime.fromtimestamp(now, self._zone).toordinal()

    @property
    def newest(self) -> Issue | None:
        return self.archive.issues[-1] if self.archive.issues else None

    def slots(self, issue: Issue, key: str) -> Slots:
        slots = self.archive.slots(issue, key)
        if key not in _TEMPERATURES or not self._corrected:
            return slots
        bias_k = self.archive.bias_k if issue is self.newest else issue.bias_k
        return Slots(slots.edges, slots.values + (bias_k or 0.0))

    def series(self, issue: Issue, key: str, minutes: int) -> Slots:
        """All of one quantity. Six-hour steps are the receiver's slots, also across summer time."""
        slots = self.slots(issue, key)
        if minutes == SLOT_MINUTES:
            edges = _hours_of(self._zone, issue.day)[::6]
            edges = edges[edges <= slots.edges[-1]]
        else:
            edges = np.arange(slots.edges[0], slots.edges[-1] + 1, 60.0 * minutes)
        return Slots(edges, resample(slots, _SHAPES.get(key, Shape.HELD), edges, self.place))

    def between(self, key: str, edges: Floats) -> Floats:
        """The newest forecast between any whole five minutes. NaN where it does not reach."""
        values = np.full(edges.size - 1, np.nan)
        if (issue := self.newest) is not None:
            slots = self.slots(issue, key)
            inside = np.flatnonzero((edges >= slots.edges[0]) & (edges <= slots.edges[-1]))
            if inside.size > 1:
                shape = _SHAPES.get(key, Shape.HELD)
                values[inside[:-1]] = resample(slots, shape, edges[inside], self.place)
        return values

    def held(self, key: str, edges: Floats) -> Floats:
        """For each period, the value of the whole slot in which it begins."""
        if (issue := self.newest) is None:
            return np.full(edges.size - 1, np.nan)
        slots = self.slots(issue, key)
        padded = np.pad(slots.values, 1, constant_values=np.nan)
        return padded[np.searchsorted(slots.edges, edges[:-1], side="right")]

    def of_slot(self, key: str, now: float) -> float | None:
        return known(self.held(key, np.array([now, now]))[0], 1)


@lru_cache(maxsize=64)
def _hours_of(zone: tzinfo, day: int) -> Floats:
    midnight = datetime.combine(date.fromordinal(day), time(), zone)
    return np.array([(midnight + timedelta(hours=hour)).timestamp() for hour in range(97)])


def known(value: float, digits: int) -> float | None:
    return None if math.isnan(value) else round(float(value), digits)
