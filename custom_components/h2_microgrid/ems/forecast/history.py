"""Time-weighted minute means of one power over the last days."""

import base64
import math
import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...units import Floats

DAY = 1440
"""Minutes."""
DAYS_KEPT = 12
"""Today, yesterday, and the ten days that yesterday is compared with."""
TODAY = (DAYS_KEPT - 1) * DAY
"""Where today begins in `History.minutes`."""
HOLD_S = 900.0
LONGEST_STEP_S = 3600.0
BRIDGED_MINUTES = 30
_UNKNOWN = -1
_HIGHEST_W = 2**31 - 1


class History:
    """A sample counts until the next one. Minutes that nothing covers are NaN."""

    def __init__(self, midnight: int) -> None:
        """Days begin `midnight` minutes after midnight UTC."""
        self._midnight = midnight
        self.minutes: Floats = np.full(DAYS_KEPT * DAY, np.nan)
        self.first = midnight
        """The POSIX minute of `minutes[0]`."""
        self.revision = 0
        """Changes whenever days before today do."""
        self._since = -math.inf
        self._value: float | None = None
        self._step_s = 0.0
        self._open = 0
        self._energy = 0.0
        self._covered_s = 0.0
        self._last_known = 0

    def add(self, now: float, value: float | None) -> None:
        """Take a sample; None ends the last one without starting another."""
        step_s = now - self._since
        if step_s < 0:
            self._forget_from(int(now // 60))
        # A long silence is a gap, unless it is the rhythm of a coarse series.
        elif self._value is not None and (
            step_s <= HOLD_S or step_s == self._step_s <= LONGEST_STEP_S
        ):
            self._hold(self._since, now, self._value)
        self._since, self._value, self._step_s = now, value, step_s

    def index(self, now: float) -> int:
        """Where the minute of `now` is in `minutes`, after making its day today."""
        minute = int(now // 60)
        if not TODAY <= minute - self.first < TODAY + DAY:
            self._move_to(minute)
        return minute - self.first

    def fill(self, now: float, means: Iterable[tuple[float, float, float]]) -> None:
        """Fill unknown minutes before `now` from (start, end, mean) of another record."""
        present = self.index(now)
        for start, end, mean in means:
            low, high = (min(max(int(t // 60) - self.first, 0), present) for t in (start, end))
            span = self.minutes[low:high]
            if math.isfinite(mean):
                span[np.isnan(span)] = max(mean, 0.0)
        self.revision += 1

    def dump(self) -> dict[str, Any]:
        """Whole watts, packed: as a JSON list they would be ten times the size."""
        watts = np.nan_to_num(self.minutes, nan=_UNKNOWN).clip(max=_HIGHEST_W).round()
        packed = base64.b64encode(zlib.compress(watts.astype("<i4").tobytes()))
        return {"first_minute": self.first, "watts": packed.decode()}

    def restore(self, stored: Mapping[str, Any]) -> None:
        watts = np.frombuffer(zlib.decompress(base64.b64decode(stored["watts"])), "<i4")
        self.minutes[:] = np.where(watts < 0, np.nan, watts).reshape(self.minutes.shape)
        self.first = int(stored["first_minute"])
        known = np.flatnonzero(watts >= 0)
        if known.size:
            self._last_known = self.first + int(known[-1])
        # The site may have been moved, and its midnight with it.
        self._move_to(max(self._last_known, self.first + TODAY))
        self._since = self._last_known * 60.0

    def _hold(self, start: float, end: float, value: float) -> None:
        minute, last = int(start // 60), int(end // 60)
        at = minute - self.first
        is_whole = minute == self._open and end - start == 60 and not self._covered_s
        if is_whole and minute == self._last_known + 1 and 0 <= at < TODAY + DAY and not end % 60:
            self.minutes[at], self._last_known, self._open = value, minute, last
            return
        if minute != self._open:
            self._close()
            self._open = minute
        if last > minute:
            rest_s = (minute + 1) * 60 - start
            self._energy += value * rest_s
            self._covered_s += rest_s
            self._close()
            if last > minute + 1:
                stop = self.index(last * 60 - 60) + 1
                self.minutes[stop - (last - minute - 1) : stop] = value
                self._last_known = last - 1
            self._open, start = last, last * 60
        self._energy += value * (end - start)
        self._covered_s += end - start

    def _close(self) -> None:
        if not self._covered_s:
            return
        mean = self._energy / self._covered_s
        self._energy = self._covered_s = 0.0
        at = self._open - self.first
        if not 0 <= at < TODAY + DAY:
            at = self.index(self._open * 60)
        self.minutes[at] = mean
        apart = self._open - self._last_known
        if 1 < apart <= min(BRIDGED_MINUTES + 1, at):
            self.minutes[at - apart : at + 1] = np.linspace(
                self.minutes[at - apart], mean, apart + 1
            )
        self._last_known = self._open

    def _forget_from(self, minute: int) -> None:
        """The clock was set back."""
        self.minutes[max(minute - self.first, 0) :] = np.nan
        self._energy = self._covered_s = 0.0
        self._last_known = 0
        self.revision += 1

    def _move_to(self, minute: int) -> None:
        first = minute - (minute - self._midnight) % DAY - TODAY
        shift, size = first - self.first, self.minutes.size
        moved = np.full(size, np.nan)
        if 0 <= shift < size:
            moved[: size - shift] = self.minutes[shift:]
        elif -size < shift < 0:
            moved[-shift:] = self.minutes[:shift]
        self.minutes, self.first = moved, first
        self.revision += 1
