"""What a throttled array would give. Learnt as measured, curtailment would forecast itself."""

import numpy as np

from ...units import Floats
from ..plant import Plant
from .history import DAY, TODAY, History
from .sun import clear_sky_on_array

_LOOK_BACK = 60
"""Minutes."""
_RATING_W_M2 = 1000.0


class Potential:
    """Carries the sky of the hour before throttling began along the sun's path."""

    def __init__(self, plant: Plant, history: History) -> None:
        self._place = (plant.latitude, plant.longitude)
        self._rated_w = sum(pv.rated_w for pv in plant.pvs)
        self._history = history
        self._sky_from: int | None = None
        self._sky: Floats = np.zeros(0)
        self._minute = -1
        self._estimate_w = 0.0

    def estimate_w(self, now: float) -> float:
        if self._place == (0.0, 0.0):  # not given
            return 0.0
        if (minute := int(now // 60)) != self._minute:
            self._minute, self._estimate_w = minute, self._estimate(now)
        return self._estimate_w

    def _estimate(self, now: float) -> float:
        at = self._history.index(now)
        sky_from = self._history.first + TODAY - _LOOK_BACK
        if sky_from != self._sky_from:
            times = (sky_from + np.arange(_LOOK_BACK + DAY) + 0.5) * 60.0
            self._sky_from, self._sky = sky_from, clear_sky_on_array(times, *self._place)
        # Earlier estimates are part of that hour, so the ratio lasts while throttling does.
        seen = self._history.minutes[at - _LOOK_BACK : at]
        known = ~np.isnan(seen)
        possible = float(self._sky[at - TODAY : at - TODAY + _LOOK_BACK][known].sum())
        if not possible:
            return 0.0
        gain = min(float(seen[known].sum()) / possible, self._rated_w / _RATING_W_M2)
        return min(gain * float(self._sky[at - TODAY + _LOOK_BACK]), self._rated_w)
