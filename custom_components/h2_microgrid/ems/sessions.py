"""A wallbox's charging sessions, from plugging in to unplugging."""

from dataclasses import asdict, replace
from typing import Any

from ..units import HOUR_S
from .decision import ChargingSession
from .stored import Stored, amount, flag, moment, moments, section
from .values import NOT_MAPPED, Flag
from .view import NOISE_W, View

# Where nothing tells whether a car is plugged in, a pause this long ends the session.
_IDLE_END_S = 4 * HOUR_S


class Sessions:
    def __init__(self) -> None:
        self.current: ChargingSession | None = None
        self.last: ChargingSession | None = None
        self.starts: list[float] = []
        """Of this session."""
        self._drew_at = 0.0

    def recent_starts(self, now: float, span_s: float) -> list[float]:
        self.starts = [min(start, now) for start in self.starts if start > now - span_s]
        return self.starts

    def count(
        self, plugged: Flag, power_w: float, *, solar: float, metered: bool, view: View
    ) -> bool:
        """Add this cycle, of whose power the part `solar` is surplus. True if a session ended."""
        draws = power_w > NOISE_W
        if draws:
            self._drew_at = view.now
        if plugged is NOT_MAPPED:
            plugged = draws or (self.current is not None and view.now < self._drew_at + _IDLE_END_S)
        session = self.current
        if session is None:
            if plugged is True:
                self.current = ChargingSession(started=view.now)
            return False
        if plugged is False:
            self.last, self.current, self.starts = session, None, []
            return True
        if draws:
            kwh = power_w * view.dt / HOUR_S / 1000
            # A new object, because earlier decisions still hold the old one.
            self.current = replace(
                session,
                duration_s=session.duration_s + view.dt,
                energy_kwh=session.energy_kwh + kwh,
                solar_kwh=session.solar_kwh + kwh * solar,
                estimated=session.estimated or not metered,
            )
        return False

    def dump(self) -> dict[str, Any]:
        return {
            "current": asdict(self.current) if self.current else {},
            "last": asdict(self.last) if self.last else {},
            "starts": list(self.starts),
            "drew_at": self._drew_at,
        }

    def restore(self, stored: Stored) -> None:
        self.current = _session(section(stored, "current"))
        self.last = _session(section(stored, "last"))
        self.starts = moments(stored, "starts")
        self._drew_at = moment(stored, "drew_at") or 0.0


def _session(stored: Stored) -> ChargingSession | None:
    started = moment(stored, "started")
    if started is None:
        return None
    return ChargingSession(
        started=started,
        duration_s=amount(stored, "duration_s"),
        energy_kwh=amount(stored, "energy_kwh"),
        solar_kwh=amount(stored, "solar_kwh"),
        estimated=flag(stored, "estimated"),
    )
