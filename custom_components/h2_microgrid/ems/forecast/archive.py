"""The weather forecasts that a receiver has issued, dated and scored against a thermometer."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...units import DAY_S, HOUR_S, Floats
from .resample import Slots

type Values = Mapping[str, Sequence[float | None]]
"""By quantity, from the midnight of the first day: hourly temperatures, else six-hour slots."""

TEMPERATURE = "temperature"
KEPT_DAYS = 14
_MOST_ISSUES = 8 * KEPT_DAYS
_BIAS_H = 72
_FEWEST_HOURS = 6
_STORED_VERSION = 1
# The receiver's first day moves on at an unknown moment between these hours.
_EVENING_H, _MORNING_H = 21, 4
_CLEARLY_BETTER = 0.7


@dataclass(frozen=True, slots=True)
class Issue:
    received: float
    day: int
    """The first day's number."""
    values: Values
    bias_k: float
    """The temperature correction at the time."""


class Archive:
    def __init__(
        self, hours_of: Callable[[int], Floats], stored: Mapping[str, Any] | None = None
    ) -> None:
        """`hours_of` gives the 97 times at which the hours from a day's midnight begin.

        Raises ValueError if `stored` is not what `dump` gave.
        """
        self._hours_of = hours_of
        self.issues: list[Issue] = []
        self.bias_k: float | None = None
        """Measured minus forecast temperature, over the last three days."""
        self.rmse_today_k: float | None = None
        self.rmse_ahead_k: float | None = None
        self._city: int | None = None
        self._of_other_city: Values | None = None
        self._measured: dict[int, float] = {}
        self._hour = 0
        self._samples: list[float] = []
        if stored is not None:
            self._restore(stored)

    def receive(self, now: float, today: int, city: int | None, values: Values) -> bool:
        """Take what the receiver holds. True if the archive changed."""
        values = {key: list(series) for key, series in values.items()}
        moved = None not in (city, self._city) and city != self._city
        if moved:
            # The old city's forecast may stay in the receiver until the new one's arrives.
            self._of_other_city, self.issues = values, []
            self._score()
        if city is not None:
            self._city = city
        last = self.issues[-1] if self.issues else None
        empty = all(value is None for series in values.values() for value in series)
        if empty or values == self._of_other_city or (last and values == last.values):
            return moved
        issue = Issue(now, self._first_day(now, today, values), values, self.bias_k or 0.0)
        # One broadcast may arrive over several polls.
        kept = [
            old
            for old in self.issues
            if now - KEPT_DAYS * DAY_S <= old.received < now - now % HOUR_S
        ]
        self.issues, self._of_other_city = [*kept, issue][-_MOST_ISSUES:], None
        return True

    def measure(self, now: float, temperature_c: float | None) -> bool:
        """Take a reading of the local sensor. True if that completed an hour."""
        hour = int(now // HOUR_S)
        completed = hour != self._hour and bool(self._samples)
        if completed:
            self._measured[self._hour] = round(sum(self._samples) / len(self._samples), 2)
            oldest = hour - KEPT_DAYS * 24
            self._measured = {h: c for h, c in self._measured.items() if oldest <= h < hour}
            self._samples = []
            self._score()
        self._hour = hour
        if temperature_c is not None:
            self._samples.append(temperature_c)
        return completed

    def issue_at(self, time: float) -> Issue | None:
        """The forecast that was the newest then."""
        return next((issue for issue in reversed(self.issues) if issue.received <= time), None)

    def slots(self, issue: Issue, key: str) -> Slots:
        values = np.array(issue.values[key], dtype=np.float64)
        edges = self._hours_of(issue.day)[:: 1 if key == TEMPERATURE else 6][: values.size + 1]
        real = np.diff(edges) > 0  # not the hour that summer time skips
        return Slots(np.append(edges[:-1][real], edges[-1]), values[real])

    def dump(self) -> dict[str, Any]:
        return {
            "version": _STORED_VERSION,
            "city": self._city,
            "of_other_city": self._of_other_city,
            "issues": [asdict(issue) for issue in self.issues],
            "measured": list(self._measured.items()),
        }

    def _restore(self, stored: Mapping[str, Any]) -> None:
        try:
            if stored["version"] != _STORED_VERSION:
                raise ValueError(f"version {stored['version']!r} is not known")
            self._city, self._of_other_city = stored["city"], stored["of_other_city"]
            self.issues = [Issue(**issue) for issue in stored["issues"]]
            self._measured = {int(hour): float(c) for hour, c in stored["measured"]}
            self._score()
        except (KeyError, TypeError, ValueError, OverflowError) as error:
            raise ValueError(f"the stored weather archive is unreadable: {error}") from error

    def _first_day(self, now: float, today: int, values: Values) -> int:
        """Around midnight, the day by which the temperatures continue the last issue's."""
        hours = self._hours_of(today)
        if not self.issues or hours[_MORNING_H] <= now < hours[_EVENING_H]:
            return today
        last = self.issues[-1]
        other = today - 1 if now < hours[_MORNING_H] else today + 1

        def misfit(day: int) -> float:
            differences = [
                abs(old - new)
                for key, per_day in ((TEMPERATURE, 24), ("temperature_max", 4))
                for old, new in zip(
                    last.values[key][(day - last.day) * per_day :], values[key], strict=False
                )
                if old is not None and new is not None
            ]
            return sum(differences) / len(differences) if differences else math.nan

        if last.day > min(today, other):
            return max(today, other)
        return other if misfit(other) < _CLEARLY_BETTER * misfit(today) else today

    def _score(self) -> None:
        """Only hours that began after a forecast arrived count: it rewrites past ones too."""
        newest: dict[int, float] = {}
        today: list[float] = []
        ahead: list[float] = []
        for issue in self.issues:
            slots = self.slots(issue, TEMPERATURE)
            hours = self._hours_of(issue.day)
            day_ends = hours[48] if issue.received >= hours[24] else hours[24]
            for start, forecast_c in zip(slots.edges.tolist(), slots.values.tolist(), strict=False):
                hour = int(start // HOUR_S)
                if (
                    start >= issue.received
                    and hour in self._measured
                    and not math.isnan(forecast_c)
                ):
                    newest[hour] = self._measured[hour] - forecast_c
                    (today if start < day_ends else ahead).append(newest[hour] - issue.bias_k)
        since = max(self._measured, default=0) - _BIAS_H
        recent = [error for hour, error in newest.items() if hour > since]
        self.bias_k = sum(recent) / len(recent) if len(recent) >= _FEWEST_HOURS else None
        self.rmse_today_k, self.rmse_ahead_k = _rmse(today), _rmse(ahead)


def _rmse(errors: Sequence[float]) -> float | None:
    if len(errors) < _FEWEST_HOURS:
        return None
    return math.sqrt(sum(error**2 for error in errors) / len(errors))
