"""Made-up days of sun and load, for runs without data and for the live plant."""

from datetime import UTC, datetime
from math import cos, pi, sin

import numpy as np

from ..units import DAY_S
from .plants import Design
from .series import Series

SUNRISE_H = 6.0
SUNSET_H = 18.0
USUAL_DAILY_LOAD_KWH = 23.2
DAILY_KWH_PER_KWP = {"high": 6.0, "middle": 3.0, "low": 0.6}
_CLOUDINESS = {"high": 0.1, "middle": 0.6, "low": 0.5}
_DAYS = 3
_STEP_S = 60.0
_EQUINOX = datetime(2025, 3, 20, tzinfo=UTC).timestamp()


def clear_sky(hour: float) -> float:
    """PV as a share of its noon value."""
    if not SUNRISE_H < hour < SUNSET_H:
        return 0.0
    return float(sin(pi * (hour - SUNRISE_H) / (SUNSET_H - SUNRISE_H)) ** 1.3)


def clouds(seconds: float) -> float:
    """Cover from 0 to 1. Waves of unrelated periods look random, yet are alike on every run."""
    waves = sum(sin(2 * pi * seconds / period + period) for period in (431, 1327, 3719, 9973))
    return min(max(0.5 + waves / 5, 0.0), 1.0)


def load_shape(hour: float) -> float:
    """A fairly even load with a mean of 1, a little higher in the evening."""
    return 1 + 0.15 * cos(2 * pi * (hour - 19) / 24) + 0.1 * sin(2 * pi * hour * 7 / 24)


def three_day_cases(design: Design) -> dict[str, Series]:
    """The same day three times over, with high, middle and low PV."""
    seconds = np.arange(0.0, DAY_S, _STEP_S).tolist()
    daily_kwh = USUAL_DAILY_LOAD_KWH
    if design.yearly_load_kwh is not None:
        daily_kwh = design.yearly_load_kwh / 365
    load_w = np.array([load_shape(s / 3600) for s in seconds]) * daily_kwh * 1000 / 24
    rated_w = sum(pv.rated_w for pv in design.plant.pvs)
    offset_s = design.usual_utc_offset_s
    cases = {}
    for name, kwh_per_kwp in DAILY_KWH_PER_KWP.items():
        shape = np.array(
            [clear_sky(s / 3600) * (1 - _CLOUDINESS[name] * clouds(s)) for s in seconds]
        )
        pv_w = shape / shape.mean() * rated_w * kwh_per_kwp / 24
        cases[name] = Series(
            start=_EQUINOX - offset_s,
            step_s=_STEP_S,
            pv_w=np.tile(pv_w, _DAYS),
            load_w=np.tile(load_w, _DAYS),
            utc_offset_s=offset_s,
        )
    return cases
