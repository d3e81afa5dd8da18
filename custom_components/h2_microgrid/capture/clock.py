"""The one clock of a capture. Tick n is at the start plus n periods, whatever was missed."""

import math

GRACE = 0.25
"""The share of a period by which an answer may overrun its own and still count for it."""
_GAIN = 0.1
# Ten times what two quartz clocks drift apart, and too little for stray pulses to do harm.
_FASTEST_SLEW = 0.001


class Clock:
    def __init__(self, period_s: float, start: float) -> None:
        self.period_s = period_s
        self._origin = self._pulse_at = start
        self._pulses, self._offsets_s = 0, 0.0

    def time_of(self, index: int) -> float:
        return self._origin + index * self.period_s

    def deadline_of(self, index: int) -> float:
        return self._origin + (index + 1 + GRACE) * self.period_s

    def index_at(self, time: float) -> int:
        return math.floor((time - self._origin) / self.period_s)

    def last_closed_at(self, time: float) -> int:
        """The last tick for which no answer can come any more."""
        return self.index_at(time - (1 + GRACE) * self.period_s)

    def follow(self, pulse_at: float) -> None:
        """Lean towards an outside pulse. One that is lost or late moves no sample."""
        offset_s = math.remainder(pulse_at - self._origin, self.period_s)
        most_s = _FASTEST_SLEW * (pulse_at - self._pulse_at)
        self._origin += max(-most_s, min(most_s, _GAIN * offset_s))
        self._pulse_at = pulse_at
        self._pulses += 1
        self._offsets_s += abs(offset_s)

    def mean_offset_ms(self) -> float | None:
        """Between outside pulses and ticks. A quarter period means that they do not match."""
        return round(1000 * self._offsets_s / self._pulses, 3) if self._pulses else None
