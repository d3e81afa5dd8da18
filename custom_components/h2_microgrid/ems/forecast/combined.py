"""A site's forecast: its own history, blended with what other sources expect."""

import math
from collections.abc import Collection, Mapping
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...units import HOUR_S, Floats
from ..advice import Forecast, Situation
from ..plant import Plant
from .forecaster import LONGEST_H, STEP_S, Forecaster
from .sources import SCORED_H, Curve, Score, blend
from .sun import sun_height

HISTORY = "history"
"""The source that every site has."""
_STORED_VERSION = 1
_NIGHT_S = 12 * HOUR_S


class Basis(StrEnum):
    """What the PV forecast rests on."""

    NONE = "none"
    HISTORY = "history"
    SOURCES = "sources"
    BOTH = "both"


class Combined:
    def __init__(self, plant: Plant, stored: Mapping[str, Any] | None = None) -> None:
        """Raises ValueError if `stored` is not what `dump` gave."""
        self._place = (plant.latitude, plant.longitude)
        self._rated_w = sum(pv.rated_w for pv in plant.pvs)
        self.own = Forecaster(plant)
        self.scores = {HISTORY: Score()}
        self._curves: dict[str, Curve] = {}
        self._scored_hour = 0
        if stored is not None:
            self._restore(plant, stored)

    def observe(self, situation: Situation) -> None:
        self.own.observe(situation)

    def dark(self, times: Floats) -> NDArray[np.bool_]:
        return sun_height(times, *self._place) <= 0

    def offer(self, source: str, curve: Curve | None) -> None:
        """A source that has nothing to say leaves its last forecast in use while that lasts."""
        self.scores.setdefault(source, Score())
        if curve is not None and not np.isnan(curve.watts).all():
            self._curves[source] = curve

    def keep(self, sources: Collection[str]) -> None:
        """Forget all other sources."""
        for source in self.scores.keys() - {HISTORY, *sources}:
            del self.scores[source]
            self._curves.pop(source, None)

    def score(self, now: float) -> None:
        """Once an hour: score the hours that are over, and note what each source now expects."""
        hour = int(now // HOUR_S)
        if hour == self._scored_hour:
            return
        self._scored_hour = hour
        for score in self.scores.values():
            score.settle(now, self.own.pv)
        # From the next full hour, of which no source has seen anything yet.
        skipped = 4 - int(now % HOUR_S // STEP_S)
        for source, watts in self._series(now, skipped + 4 * SCORED_H).items():
            hourly = watts[skipped:].reshape(-1, 4).mean(axis=1)
            self.scores[source].issue(hour + 1, hourly, self._gain(source))

    def pv_w(self, now: float, steps: int) -> Floats:
        """Quarter hours from the one that holds `now`. NaN where no source reaches."""
        return blend(
            (
                (np.minimum(watts * self._gain(source), self._rated_w), self.scores[source])
                for source, watts in self._series(now, steps).items()
            ),
            steps,
        )

    def forecast(self, now: float, hours: float) -> Forecast | None:
        """Shorter than asked for if the sources end sooner."""
        pv_w = self.pv_w(now, math.ceil(min(hours, LONGEST_H) * 4))
        steps = int(np.isnan(np.append(pv_w, np.nan)).argmax())
        if not steps or (load_w := self.own.load_w(now, steps)) is None:
            return None
        return Forecast(
            start=now - now % STEP_S,
            step_s=STEP_S,
            pv_w=tuple(pv_w[:steps].tolist()),
            load_w=tuple(load_w.tolist()),
        )

    def in_use(self, now: float) -> list[str]:
        """The sources that have a value for this quarter hour."""
        return [source for source, watts in self._series(now, 1).items() if not np.isnan(watts[0])]

    def basis(self, now: float) -> Basis:
        sources = self.in_use(now)
        if not sources or self.own.load_w(now, 1) is None:
            return Basis.NONE
        if HISTORY not in sources:
            return Basis.SOURCES
        return Basis.BOTH if len(sources) > 1 else Basis.HISTORY

    def dump(self) -> dict[str, Any]:
        return {
            "version": _STORED_VERSION,
            "history": self.own.dump(),
            "scored_hour": self._scored_hour,
            "scores": {source: score.dump() for source, score in self.scores.items()},
            "curves": {source: curve.dump() for source, curve in self._curves.items()},
        }

    def _restore(self, plant: Plant, stored: Mapping[str, Any]) -> None:
        try:
            if stored["version"] != _STORED_VERSION:
                raise ValueError(f"version {stored['version']!r} is not known")
            self.own = Forecaster(plant, stored["history"])
            self._scored_hour = int(stored["scored_hour"])
            self.scores |= {key: Score.restore(score) for key, score in stored["scores"].items()}
            for source, curve in stored["curves"].items():
                self.offer(source, Curve.restore(curve))
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as error:
            raise ValueError(f"the stored forecast is unreadable: {error}") from error

    def _gain(self, source: str) -> float:
        """Other sources know neither the array's shading nor its losses. The history does."""
        return 1.0 if source == HISTORY else self.scores[source].gain(self._rated_w)

    def _series(self, now: float, steps: int) -> dict[str, Floats]:
        own = self.own.pv_w(now, steps)
        series = {} if own is None else {HISTORY: own}
        start = now - now % STEP_S
        times = start + STEP_S * (np.arange(steps) + 0.5)
        dark = self.dark(times)
        for source, curve in self._curves.items():
            watts = curve.means(start, STEP_S, steps)
            # Most sources leave out the nights, also those before and after their forecast.
            told = np.flatnonzero(~np.isnan(curve.watts))
            first, last = curve.edges[told[0]], curve.edges[told[-1] + 1]
            watts[
                np.isnan(watts) & dark & (times > first - _NIGHT_S) & (times < last + _NIGHT_S)
            ] = 0
            series[source] = watts
        return series
