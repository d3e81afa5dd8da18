"""Several PV forecasts: each one's running error, and their blend."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ...units import DAY_S, HOUR_S, Floats
from .forecaster import STEP_S
from .history import History
from .sun import sun_height

SCORED_H = 24
NEAR_H = 3
"""The site's own forecast is good this far and poor beyond, so the two are scored apart."""
_MEMORY_H = 7 * 24
_FEWEST_ERRORS = 12.0
_FEWEST_MINUTES = 45
_GAINS = (0.2, 2.0)
_SMALLEST_ERROR_W = 1.0
_FAINT_SUN = 0.02


@dataclass(frozen=True, eq=False)
class Curve:
    """Mean power from `edges[i]` to `edges[i + 1]`; NaN where the source says nothing."""

    edges: Floats
    watts: Floats

    def means(self, start: float, step_s: float, steps: int) -> Floats:
        """NaN for a step that the curve does not cover whole."""
        cuts = start + step_s * np.arange(steps + 1)

        def per_step(rate: Floats) -> Floats:
            running = np.concatenate([[0.0], np.cumsum(rate * np.diff(self.edges))])
            means: Floats = np.diff(np.interp(cuts, self.edges, running)) / step_s
            return means

        covered = per_step(np.where(np.isnan(self.watts), 0.0, 1.0)) > 0.999
        return np.where(covered, np.maximum(per_step(np.nan_to_num(self.watts)), 0.0), np.nan)

    @classmethod
    def of_energies(cls, wh: Mapping[float, float], *, stamped_at_end: bool) -> Curve | None:
        """From the energy of each period, by the time at which it begins or ends."""
        if len(wh) < 2:
            return None
        times, energies = np.array(sorted(wh.items()), np.float64).T
        energies[~np.isfinite(energies)] = np.nan
        apart = np.diff(times)
        if stamped_at_end:
            return cls(times, energies[1:] * HOUR_S / apart)
        # A period is as long as most are. What lies between two is unknown.
        usual = min(float(np.median(apart)), HOUR_S)
        lengths = np.minimum(np.append(apart, usual), usual)
        edges = np.column_stack([times, times + lengths]).ravel()
        watts = np.column_stack([energies * HOUR_S / lengths, np.full(times.size, np.nan)]).ravel()
        real = np.diff(edges) > 0
        return cls(np.append(edges[:-1][real], edges[-1]), watts[:-1][real])

    @classmethod
    def total(cls, curves: Sequence[Curve], place: tuple[float, float]) -> Curve:
        """Of several arrays. It is known where each is known or lies in the dark."""
        edges = np.unique(np.concatenate([curve.edges for curve in curves]))
        middles = (edges[:-1] + edges[1:]) / 2
        each = np.array(
            [
                np.pad(curve.watts, 1, constant_values=np.nan)[
                    np.searchsorted(curve.edges, middles)
                ]
                for curve in curves
            ]
        )
        dark = (sun_height(middles, *place) < _FAINT_SUN) & (np.diff(edges) < DAY_S)
        each[np.isnan(each) & dark] = 0.0
        return cls(edges, each.sum(axis=0))

    def dump(self) -> dict[str, Any]:
        watts = [None if math.isnan(w) else round(w, 1) for w in self.watts.tolist()]
        return {"edges": self.edges.tolist(), "watts": watts}

    @classmethod
    def restore(cls, stored: Mapping[str, Any]) -> Curve:
        """Raises KeyError, TypeError or ValueError if `stored` is not what `dump` gave."""
        edges = np.array(stored["edges"], np.float64)
        watts = np.array(stored["watts"], np.float64)
        if edges.shape != (watts.size + 1,):
            raise ValueError("a curve's edges do not fit its values")
        return cls(edges, watts)


@dataclass(slots=True)
class Score:
    """One source's hourly means, issued every hour for a day ahead, against what came."""

    squares: list[float] = field(default_factory=lambda: [0.0, 0.0])
    """Near, then far. All sums fade with a memory of a week."""
    counts: list[float] = field(default_factory=lambda: [0.0, 0.0])
    forecast_sum: float = 0.0
    seen_sum: float = 0.0
    issued: list[tuple[int, int, float, float]] = field(default_factory=list)
    """Hour, hours ahead, the source's watts and the gain it had, until that hour is over."""

    @property
    def rmse_w(self) -> float | None:
        count = sum(self.counts)
        return math.sqrt(sum(self.squares) / count) if count >= _FEWEST_ERRORS else None

    def gain(self, rated_w: float) -> float:
        """Seen over forecast energy. It starts at 1, with the weight of about a sunny day."""
        prior = 100 * rated_w + 1
        return min(max((self.seen_sum + prior) / (self.forecast_sum + prior), _GAINS[0]), _GAINS[1])

    def trust(self, far: bool) -> float | None:
        if self.counts[far] < _FEWEST_ERRORS:
            return None
        return 1 / max(self.squares[far] / self.counts[far], _SMALLEST_ERROR_W**2)

    def issue(self, hour: int, watts: Floats, gain: float) -> None:
        self.issued += [
            (hour + ahead, ahead, round(value, 1), round(gain, 3))
            for ahead, value in enumerate(watts.tolist())
            if not math.isnan(value)
        ]

    def settle(self, now: float, history: History) -> None:
        """Score what was forecast for the hours that are over."""
        hour = int(now // HOUR_S)
        history.index(now)
        for over in sorted({entry[0] for entry in self.issued if entry[0] < hour}):
            at = max(over * 60 - history.first, -60)
            minutes = history.minutes[max(at, 0) : at + 60]
            if np.count_nonzero(~np.isnan(minutes)) >= _FEWEST_MINUTES:
                entries = [entry[1:] for entry in self.issued if entry[0] == over]
                self._learn(float(np.nanmean(minutes)), entries)
        self.issued = [entry for entry in self.issued if hour <= entry[0] <= hour + SCORED_H]

    def _learn(self, seen_w: float, entries: Iterable[tuple[int, float, float]]) -> None:
        fade = math.exp(-1 / _MEMORY_H)
        self.squares = [square * fade for square in self.squares]
        self.counts = [count * fade for count in self.counts]
        self.forecast_sum *= fade
        self.seen_sum *= fade
        for ahead, watts, gain in entries:
            self.squares[ahead >= NEAR_H] += (watts * gain - seen_w) ** 2
            self.counts[ahead >= NEAR_H] += 1
            self.forecast_sum += watts
            self.seen_sum += seen_w

    def dump(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def restore(cls, stored: Mapping[str, Any]) -> Score:
        """Raises KeyError, TypeError or ValueError if `stored` is not what `dump` gave."""
        (near, far), (near_count, far_count) = stored["squares"], stored["counts"]
        return cls(
            [float(near), float(far)],
            [float(near_count), float(far_count)],
            float(stored["forecast_sum"]),
            float(stored["seen_sum"]),
            [(int(h), int(a), float(w), float(g)) for h, a, w, g in stored["issued"]],
        )


def blend(sources: Iterable[tuple[Floats, Score]], steps: int) -> Floats:
    """Weigh quarter-hour series by their inverse square errors. NaN where none has a value.

    A source that has not been scored yet counts like the least trusted one.
    """
    series = list(sources)
    far = np.arange(steps) * STEP_S >= NEAR_H * HOUR_S
    weights = np.zeros((len(series), steps))
    for is_far in (False, True):
        trusts = [score.trust(is_far) for _, score in series]
        least = min((trust for trust in trusts if trust), default=1.0)
        weights[:, far == is_far] = np.array([trust or least for trust in trusts])[:, None]
    values = np.array([watts for watts, _ in series]).reshape(weights.shape)
    total = np.where(np.isnan(values), 0.0, weights).sum(axis=0)
    blended: Floats = np.nansum(values * weights, axis=0) / np.where(total > 0, total, np.nan)
    return blended
