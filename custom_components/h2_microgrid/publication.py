"""When a reading becomes a new state. Each new state is a recorder row, so noise waits."""

from dataclasses import dataclass
from typing import Final

REPORT_EVERY_S: Final = 10.0
"""An unchanged sensor is reported again, which makes no row, so that it never looks stale."""
DRIFT_AFTER_S: Final = 300.0
"""A change inside the deadband is published this long after the last one."""

# By unit: an absolute deadband, and one as a share of the value. The larger applies.
_DEADBANDS: Final = {
    "W": (25.0, 0.02),
    "VA": (25.0, 0.02),
    "var": (50.0, 0.05),
    "kW": (0.025, 0.02),
    "Wh": (50.0, 0.0),
    "kWh": (0.05, 0.0),
    "V": (0.0, 0.015),
    "A": (0.2, 0.02),
    "Hz": (0.1, 0.0),
    "°C": (0.5, 0.0),
    "bar": (0.05, 0.0),
    "%": (0.5, 0.0),
    "rpm": (100.0, 0.05),
    "kg": (0.005, 0.0),
    "h": (0.1, 0.0),
    "min": (1.0, 0.0),
    "s": (60.0, 0.0),
    "ms": (20.0, 0.5),
}
# Power never rests. Within these wider bands, a change waits for the next report.
_BETWEEN_REPORTS: Final = {"W": (100.0, 0.03), "VA": (100.0, 0.03), "kW": (0.1, 0.03)}

type Deadband = tuple[float, float]


def deadbands_of(unit: str | None, given: float | None) -> tuple[Deadband, Deadband]:
    """For when a report is due, and for the time between."""
    if given is not None:
        return (given, 0.0), (given, 0.0)
    usual = _DEADBANDS.get(unit or "", (0.0, 0.0))
    return usual, _BETWEEN_REPORTS.get(unit or "", usual)


def matters(published: object, value: object, deadband: Deadband) -> bool:
    """Whether a changed value must be published."""
    if not (isinstance(published, int | float) and isinstance(value, int | float)):
        return True
    if published == 0 or value == 0:
        return True
    return abs(value - published) >= max(deadband[0], deadband[1] * abs(published))


@dataclass
class CounterGuard:
    """Keeps a counter from falling on a glitch, which statistics would count as a whole lap."""

    value: float | None = None
    _lower_since: float | None = None

    # Devices report zero for a while as they start; any other lower value is likelier true.
    _RESET_AFTER_S = 60.0
    _ZERO_AFTER_S = 600.0

    def accept(self, reading: float | None, now: float) -> float | None:
        if reading is None:
            self._lower_since = None
            return None
        if self.value is not None and reading < self.value:
            if self._lower_since is None:
                self._lower_since = now
            if now - self._lower_since < (self._RESET_AFTER_S if reading else self._ZERO_AFTER_S):
                return self.value
        self.value, self._lower_since = reading, None
        return reading
