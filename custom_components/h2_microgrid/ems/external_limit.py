"""A grid operator's limit, with the failsafe of EEBus' "limitation of power consumption"."""

from math import inf
from typing import Any

from .plant import Grid
from .snapshot import GridReading
from .stored import Stored, flag, moment
from .values import NOT_MAPPED, Missing
from .view import View

HEARTBEAT_LOST_S = 120.0


class ExternalLimit:
    def __init__(self, grid: Grid, view: View) -> None:
        self.limit_w = inf
        self.failsafe_until: float | None = None
        """Set while the failsafe power holds for want of a heartbeat."""
        self._grid = grid
        self._view = view
        self._controlled = False
        self._fresh = True

    def observe(self, reading: GridReading) -> None:
        grid, now = self._grid, self._view.now
        asked_w = self._asked_w(reading)
        age_s = reading.external_heartbeat_age_s
        if age_s is NOT_MAPPED:
            self.limit_w = grid.failsafe_limit_w if asked_w is None else asked_w
            self.failsafe_until = None
            return
        alive = not isinstance(age_s, Missing) and age_s <= HEARTBEAT_LOST_S
        if alive:
            self._controlled, self.failsafe_until = True, None
        elif self._controlled:
            self._controlled, self.failsafe_until = False, now + grid.failsafe_duration_s
        elif self._fresh:
            self.failsafe_until = max(self.failsafe_until or now, now + HEARTBEAT_LOST_S)
        elif self.failsafe_until is not None and now >= self.failsafe_until:
            self.failsafe_until = None
        self._fresh = False
        if alive and asked_w is not None:
            self.limit_w = asked_w
        else:
            self.limit_w = grid.failsafe_limit_w if alive or self.failsafe_until else inf

    def _asked_w(self, reading: GridReading) -> float | None:
        """None where the entities do not say, as with a plain dimming contact that is closed."""
        limit_w, active = reading.external_limit_w, reading.external_limit_active
        if active is False or (active is NOT_MAPPED and limit_w is NOT_MAPPED):
            return inf
        if isinstance(limit_w, Missing) or limit_w < 0:
            return None
        if active is True or active is NOT_MAPPED:
            return limit_w
        return min(limit_w, self._grid.failsafe_limit_w)

    def dump(self) -> dict[str, Any]:
        return {"controlled": self._controlled, "failsafe_until": self.failsafe_until}

    def restore(self, stored: Stored) -> None:
        self._controlled = flag(stored, "controlled")
        self.failsafe_until = moment(stored, "failsafe_until")
