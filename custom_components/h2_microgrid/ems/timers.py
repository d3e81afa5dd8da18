"""Delays, dwell times and the start budget. They follow read-backs, never wishes."""

from collections import deque
from dataclasses import dataclass, field
from math import inf
from typing import Any

from ..units import DAY_S
from .decision import Reason
from .stored import Stored, amount, flag, moment, moments
from .values import Flag, Missing
from .view import View

# A device that went silent while it ran counts as running for this long.
_PRESUMED_S = 120.0
_START_TIMEOUT_S = 120.0
_RETRY_S = 900.0


@dataclass(slots=True)
class Delay:
    """Whether a condition has lasted."""

    since: float | None = None

    def passed(self, condition: bool, view: View, delay_s: float) -> bool:
        """True once the delay ends within this cycle, so a long cycle adds no wait."""
        if not condition:
            self.since = None
            return False
        if self.since is None or self.since > view.now:
            self.since = view.now
        return view.now + view.cycle_s > self.since + delay_s

    def end(self, delay_s: float) -> float | None:
        return None if self.since is None else self.since + delay_s


class Peak:
    """The highest value of a recent span."""

    def __init__(self) -> None:
        self._falling: deque[tuple[float, float]] = deque()

    def over(self, span_s: float, value: float, now: float) -> float:
        falling = self._falling
        while falling and (falling[-1][1] <= value or falling[-1][0] > now):
            falling.pop()
        while falling and falling[0][0] <= now - span_s:
            falling.popleft()
        falling.append((now, value))
        return falling[0][1]


@dataclass(slots=True)
class Switch:
    """The history of one device's on/off read-back."""

    min_run_s: float
    min_rest_s: float
    max_starts: float = inf
    on: bool = False
    """The last known state."""
    known: bool = False
    since: float = -inf
    starts: list[float] = field(default_factory=list)
    run_s: float = 0.0
    wanted: bool | None = None
    retry_at: float = -inf
    _seen_at: float | None = None
    _asked_at: float | None = None

    def observe(self, on: Flag, view: View) -> None:
        now = view.now
        if self.since > now:  # the clock was set back
            self.since = now
            self.starts = [min(start, now) for start in self.starts]
        if isinstance(on, Missing):
            self.known = False
            return
        self.known = True
        if on != self.on:
            # What already runs when it is first seen is adopted: no start, no minimum run.
            if self._seen_at is not None:
                self.since = now - view.dt if on == self.wanted and view.automatic else now
                if on and self.max_starts < inf:
                    self.starts = [*self.recent_starts(now), self.since]
            self.on = on
        self._seen_at = now
        if on:
            self.run_s += view.dt
            self._asked_at = None
        elif not (self.wanted and view.automatic):
            self._asked_at = None
        elif self._asked_at is None:
            self._asked_at = now
        elif now - self._asked_at >= _START_TIMEOUT_S:
            self._asked_at, self.retry_at = None, now + _RETRY_S

    @property
    def ever_seen(self) -> bool:
        return self._seen_at is not None

    def may_be_on(self, view: View) -> bool:
        if self.known:
            return self.on
        if self._seen_at is None:
            return view.now < view.starting_until
        return self.on and view.now < max(self._seen_at + _PRESUMED_S, view.starting_until)

    def recent_starts(self, now: float) -> list[float]:
        return [start for start in self.starts if start > now - DAY_S]

    def start_hold(self, now: float) -> tuple[Reason, float | None] | None:
        """Why, and until when, it may not start."""
        if now < self.retry_at <= now + _RETRY_S:
            return Reason.DEVICE_FAULT, self.retry_at
        if len(self.starts) >= self.max_starts:
            if not self.max_starts:
                return Reason.START_BUDGET, None
            free_at = self.starts[-int(self.max_starts)] + DAY_S
            if now < free_at:
                return Reason.START_BUDGET, free_at
        if now < self.since + self.min_rest_s:
            return Reason.MINIMUM_REST, self.since + self.min_rest_s
        return None

    def run_until(self, now: float) -> float | None:
        """The end of the minimum run, while it lasts."""
        end = self.since + self.min_run_s
        return end if self.on and now < end else None

    def dump(self) -> dict[str, Any]:
        return {
            "on": self.on,
            "since": None if self.since == -inf else self.since,
            "seen_at": self._seen_at,
            "starts": list(self.starts),
            "run_s": self.run_s,
        }

    def restore(self, stored: Stored) -> None:
        since = moment(stored, "since")
        self.since = -inf if since is None else since
        self.on = flag(stored, "on")
        self._seen_at = moment(stored, "seen_at")
        self.starts = moments(stored, "starts")
        self.run_s = amount(stored, "run_s")
