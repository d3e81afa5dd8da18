"""The PV and load forecasts of PVprog (Bergner, Weniger and Tjaden, HTW Berlin, 2016)."""

import math
import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...units import Floats
from ..advice import Forecast, Situation
from ..plant import Plant
from ..values import Missing, Value
from .history import DAY, TODAY, History
from .potential import Potential
from .profiles import QUARTER, QUARTERS, Envelope, envelope, quarter_means, usual_day

STEP_S = 60.0 * QUARTER
LONGEST_H = 48
PVPROG_STEPS = 60
CLEARNESS_MINUTES = 180
CLEARNESS_MEMORY_MINUTES = 12 * 60
"""How fast the clearness relaxes to its ten-day mean, once the day it was seen on is over."""
_STORED_VERSION = 1
_AHEAD: NDArray[np.intp] = np.arange(LONGEST_H * 4 + 1)
RECENT_LOAD_WEIGHTS = np.exp(-0.1 * _AHEAD)
_DARK_SHARE = 0.001
"""Of the rated power. Meters show a few watts all night."""

type Means = Iterable[tuple[float, float, float]]


class Forecaster:
    """Learns from every cycle's situation, and never looks past `now`."""

    def __init__(self, plant: Plant, stored: Mapping[str, Any] | None = None) -> None:
        """Raises ValueError if `stored` is not what `dump` gave."""
        # Days begin at the sun's midnight, so that none begins in daylight.
        midnight = -round(plant.longitude * 4 / QUARTER) * QUARTER
        self._rated_w = sum(pv.rated_w for pv in plant.pvs)
        self.pv = History(midnight)
        self.load = History(midnight)
        self._potential = Potential(plant, self.pv)
        self._revisions = (-1, -1)
        self._envelope: Envelope | None = None
        self._usual_load: Floats | None = None
        if stored is not None:
            self._restore(stored)

    def observe(self, situation: Situation) -> None:
        now, pv_w = situation.now, _power(situation.pv_w)
        if situation.pv_throttled and pv_w is not None:
            self.pv.add(now, max(pv_w, self._potential.estimate_w(now)))
        else:
            self.pv.add(now, pv_w)
        self.load.add(now, _power(situation.base_load_w))

    def seed(self, now: float, pv: Means, load: Means) -> None:
        """Fill what was never observed from (start, end, mean W) of another record."""
        self.pv.fill(now, pv)
        self.load.fill(now, load)

    def forecast(self, now: float, hours: float) -> Forecast | None:
        """From the quarter hour that holds `now`. None until most of a day has been seen."""
        steps = min(math.ceil(hours * 4), _AHEAD.size)
        pv_w, load_w = self.pv_w(now, steps), self.load_w(now, steps)
        if pv_w is None or load_w is None:
            return None
        return Forecast(
            start=now - now % STEP_S,
            step_s=STEP_S,
            pv_w=tuple(pv_w.tolist()),
            load_w=tuple(load_w.tolist()),
        )

    def pv_w(self, now: float, steps: int) -> Floats | None:
        """The envelope times the clearness of the last three hours of production."""
        if not self._rated_w:
            return np.zeros(steps)
        at = self._renew(now)
        if (known := self._envelope) is None:
            return None
        quarters = (at - TODAY) // QUARTER + _AHEAD[:steps]
        clearness = np.full(steps, known.mean_clearness)
        seen = self.pv.minutes[TODAY - DAY : at]
        producing = np.flatnonzero(seen > _DARK_SHARE * self._rated_w)[-CLEARNESS_MINUTES:]
        if possible := known.minutes[producing].sum():
            last = producing[-1] - DAY
            weight = np.exp(np.minimum(last - quarters * QUARTER, 0) / CLEARNESS_MEMORY_MINUTES)
            if last >= 0:
                weight[: min(PVPROG_STEPS, QUARTERS - (at - TODAY) // QUARTER)] = 1.0
            clearness += weight * (seen[producing].sum() / possible - clearness)
        pv_w: Floats = np.minimum(clearness * known.quarters[quarters % QUARTERS], self._rated_w)
        return pv_w

    def load_w(self, now: float, steps: int) -> Floats | None:
        """The last 15 minutes, fading into yesterday; past 15 hours, the ten-day mean."""
        at = self._renew(now)
        if self._usual_load is None:
            return None
        profile: Floats = self._usual_load[((at - TODAY) // QUARTER + _AHEAD[:steps]) % QUARTERS]
        near = profile[:PVPROG_STEPS]
        start = at - at % QUARTER - DAY
        yesterday = quarter_means(self.load.minutes[start : start + near.size * QUARTER])
        np.copyto(near, yesterday, where=~np.isnan(yesterday))
        recent = [w for w in self.load.minutes[at - QUARTER : at].tolist() if not math.isnan(w)]
        if recent:
            profile += RECENT_LOAD_WEIGHTS[:steps] * (sum(recent) / len(recent) - profile)
        return profile

    def dump(self) -> dict[str, Any]:
        return {"version": _STORED_VERSION, "pv": self.pv.dump(), "load": self.load.dump()}

    def _restore(self, stored: Mapping[str, Any]) -> None:
        try:
            if stored["version"] != _STORED_VERSION:
                raise ValueError(f"version {stored['version']!r} is not known")
            self.pv.restore(stored["pv"])
            self.load.restore(stored["load"])
        except (KeyError, TypeError, ValueError, OverflowError, zlib.error) as error:
            raise ValueError(f"the stored forecast history is unreadable: {error}") from error

    def _renew(self, now: float) -> int:
        self.load.index(now)
        at = self.pv.index(now)
        if (revisions := (self.pv.revision, self.load.revision)) != self._revisions:
            self._revisions = revisions
            self._envelope = envelope(self.pv.minutes)
            self._usual_load = usual_day(self.load.minutes)
        return at


def _power(value: Value) -> float | None:
    if isinstance(value, Missing) or not math.isfinite(value):
        return None
    return value if value > 0 else 0.0
