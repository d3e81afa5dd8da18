"""A capture from its arming to its end: what starts it, what paces it, what stops it."""

import asyncio
import math
import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

from ..awake import staying_awake
from ..drivers.base import DriverError
from .bus import Bus
from .clock import Clock
from .sheet import Row, Sheet, Status
from .sources import Source, by_bus

DEFAULT_HZ = 10.0
LOWEST_HZ, HIGHEST_HZ = 0.01, 2000.0
_SLEEPLESS_ABOVE_HZ = 250.0
_BOUNCE_S = 0.25
_CLOCK_LOST_S = 2.5


@dataclass(frozen=True, kw_only=True)
class Settings:
    rate_hz: float = DEFAULT_HZ
    samples: int | None = None
    duration_s: float | None = None
    gated: bool = False
    """It runs while a signal is high."""
    triggered: bool = False
    """One pulse starts it, and the next stops it."""
    clocked: bool = False
    """A train of pulses starts it, keeps its ticks in phase, and stops it by ceasing."""

    @property
    def rows(self) -> int | None:
        timed = self.duration_s and max(1, math.ceil(round(self.duration_s * self.rate_hz, 6)))
        return min((int(limit) for limit in (self.samples, timed) if limit), default=None)


class Capture:
    def __init__(self, sources: Sequence[Source], settings: Settings) -> None:
        self.sources, self.settings = sources, settings
        self.listeners: list[Callable[[Row], None]] = []
        self.sheet = Sheet([len(source.units) for source in sources], self._emit, settings.rows)
        self.errors: dict[int, DriverError] = {}
        """By source, while it fails."""
        self.started_at: float | None = None
        """Unix time of tick 0."""
        self.ended_by: str | None = None
        self.failure: str | None = None
        self.on_start: Callable[[], None] = lambda: None
        self._now = asyncio.get_running_loop().time
        self._clock: Clock | None = None
        self._moved = asyncio.Event()
        self._gate_open = not settings.gated
        self._triggered_at: float | None = None
        self._pulse_at = math.inf

    def gate(self, high: bool) -> None:
        self._gate_open = high
        if self._clock and not high:
            self.stop("gate")
        self._start_if_due()

    def trigger(self) -> None:
        if self._triggered_at is None:
            self._triggered_at = self._now()
            self._start_if_due()
        elif self._now() - self._triggered_at > _BOUNCE_S:
            self.stop("trigger")

    def pulse(self) -> None:
        self._pulse_at = self._now()
        if self._clock:
            self._clock.follow(self._pulse_at)
        self._start_if_due(on_pulse=True)

    def stop(self, by: str, failure: str | None = None) -> None:
        self.ended_by, self.failure = self.ended_by or by, self.failure or failure
        self._moved.set()

    def _start_if_due(self, *, on_pulse: bool = False) -> None:
        settings = self.settings
        awaits_trigger = settings.triggered and self._triggered_at is None
        awaits_signal = awaits_trigger or not self._gate_open or settings.clocked != on_pulse
        if not (self._clock or self.ended_by or awaits_signal):
            self._clock = Clock(1 / settings.rate_hz, self._now())
            self.started_at = time.time()
            self._moved.set()
            self.on_start()

    async def run(self) -> None:
        """Returns once it has ended."""
        self._start_if_due()
        await self._moved.wait()
        if not (clock := self._clock):
            return
        self._moved.clear()
        buses = [
            Bus({at: self.sources[at] for at in members}, clock, self.sheet, self.errors)
            for members in by_bus(self.sources)
        ]
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(bus.run()) for bus in buses]
            tasks.append(group.create_task(self._close_rows(clock)))
            if self.settings.clocked:
                tasks.append(group.create_task(self._watch_pulses(clock)))
            if not self.ended_by:
                is_fast = self.settings.rate_hz > _SLEEPLESS_ABOVE_HZ
                with staying_awake() if is_fast else nullcontext():
                    await self._moved.wait()
            for task in tasks:
                task.cancel()
        self.sheet.close_through(clock.last_closed_at(self._now()))

    async def _close_rows(self, clock: Clock) -> None:
        """Rows go out on time even while a bus is stuck."""
        while True:
            tick = self.sheet.rows
            await asyncio.sleep(clock.deadline_of(tick) - self._now())
            self.sheet.close_through(max(tick, clock.last_closed_at(self._now())))

    async def _watch_pulses(self, clock: Clock) -> None:
        patience_s = max(_CLOCK_LOST_S, 2.5 * clock.period_s)
        while (left_s := self._pulse_at + patience_s - self._now()) > 0.001:  # noqa: ASYNC110
            await asyncio.sleep(left_s)
        self.stop("clock")

    def _emit(self, row: Row) -> None:
        for listener in self.listeners:
            listener(row)
        if self.sheet.is_full:
            self.stop("count")

    def elapsed_s(self, row: Row) -> float:
        return round(row.tick / self.settings.rate_hz, 9)

    def missed_pct(self) -> float | None:
        """Of the rows so far, those in which some device is late or missed."""
        rows = self.sheet.rows
        return round(100 * self.sheet.incomplete / rows, 2) if rows else None

    def summary(self) -> dict[str, Any]:
        return {
            "rate_hz": self.settings.rate_hz,
            "samples": self.sheet.rows,
            "missed_pct": self.missed_pct(),
            "ended_by": self.ended_by,
            "error": self.failure,
            "clock_offset_ms": self._clock.mean_offset_ms() if self._clock else None,
            "devices": {
                source.name: {str(status): counts[status] for status in Status}
                for source, counts in zip(self.sources, self.sheet.counts, strict=True)
            },
        }
