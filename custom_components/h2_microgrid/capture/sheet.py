"""Answers, as they come, made into one row a tick. No row is ever left out."""

from collections import Counter
from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import NamedTuple

from ..drivers.sampling import Value


class Status(StrEnum):
    OK = "ok"
    LATE = "late"
    """New values that came in this period, but were asked for in an earlier one."""
    MISSED = "missed"
    """The last good values again."""


class Sample(NamedTuple):
    values: Sequence[Value]
    status: Status
    age: int | None
    """Periods since the values were asked for; None before the first answer."""


class Row(NamedTuple):
    tick: int
    samples: Sequence[Sample]
    """One for each source."""


class _Answer(NamedTuple):
    asked: int
    values: Sequence[Value]


class Sheet:
    def __init__(
        self, widths: Sequence[int], emit: Callable[[Row], None], rows: int | None
    ) -> None:
        self.rows = 0
        self.counts: list[Counter[Status]] = [Counter() for _ in widths]
        self.incomplete = 0
        """Rows in which some source is not `ok`."""
        self._emit, self._most = emit, rows
        self._last = [_Answer(-1, [None] * width) for width in widths]
        self._open: dict[int, dict[int, _Answer]] = {}

    @property
    def is_full(self) -> bool:
        return self.rows == self._most

    def put(self, source: int, asked: int, tick: int, values: Sequence[Value]) -> None:
        """A row goes out as soon as all have answered in time, so that a closed loop is quick."""
        self._open.setdefault(max(tick, self.rows), {})[source] = _Answer(asked, values)
        while not self.is_full and self._is_complete(self.rows):
            self._close_next()

    def close_through(self, tick: int) -> None:
        while not self.is_full and (self.rows <= tick or self._is_complete(self.rows)):
            self._close_next()

    def _is_complete(self, tick: int) -> bool:
        answers = self._open.get(tick, {})
        return len(answers) == len(self._last) and all(a.asked == tick for a in answers.values())

    def _close_next(self) -> None:
        tick = self.rows
        answers = self._open.pop(tick, {})
        samples = []
        for source, counts in enumerate(self.counts):
            status = Status.MISSED
            if answer := answers.get(source):
                self._last[source] = answer
                status = Status.OK if answer.asked == tick else Status.LATE
            asked, values = self._last[source]
            counts[status] += 1
            samples.append(Sample(values, status, tick - asked if asked >= 0 else None))
        self.incomplete += any(sample.status is not Status.OK for sample in samples)
        self.rows += 1
        self._emit(Row(tick, samples))
