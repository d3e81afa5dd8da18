"""The coming hours as they look now, and the battery charge that they call for."""

from dataclasses import dataclass

import numpy as np

from ...units import Floats
from ..advice import Forecast
from ..forecast.sun import clear_sky_on_array
from ..plant import Plant
from .hardware import Storage
from .state import State

_GRID_FADES_H = 2.0
_ISLAND_FADES_H = 6.0
"""Longer, as an island acts on only a share of what it expects."""
_LOW_SUN = 0.02
"""Of the rated power. Below it, the PV reading says little about the sky."""
_BRIGHTEST = 1.2
# The share of the expected PV that an island counts on, by the hours ahead.
_HOURS_AHEAD = (0.0, 6.0, 12.0)
SURE = (0.6, 0.3, 0.0)
LIKELY = (0.7, 0.4, 0.0)
EXPECTED = (1.0, 0.8, 0.2)
_LEAST_CHARGE = 0.05
"""Of the usable energy: an island makes no hydrogen below it."""


@dataclass(frozen=True, eq=False)
class Sky:
    """PV as forecast, and under a clear sky."""

    forecast_kw: Floats
    clear_kw: Floats
    rated_kw: float
    step_h: float

    @classmethod
    def of(cls, plant: Plant, forecast: Forecast) -> Sky:
        pv_kw, rated_kw = np.array(forecast.pv_w) / 1000, sum(pv.rated_w for pv in plant.pvs) / 1000
        clear_kw = pv_kw
        if plant.latitude or plant.longitude:
            times = forecast.start + (np.arange(len(pv_kw)) + 0.5) * forecast.step_s
            clear_kw = clear_sky_on_array(times, plant.latitude, plant.longitude) * rated_kw / 1000
        return cls(pv_kw, clear_kw, rated_kw, forecast.step_s / 3600)

    def expected_kw(self, state: State, steps: slice) -> Floats:
        """From now on, the present sky follows the sun's path and fades into the forecast."""
        pv_kw, clear_kw = self.forecast_kw[steps].copy(), self.clear_kw[steps]
        if state.throttled and state.pv_kw <= pv_kw[0]:
            return pv_kw
        if clear_kw[0] > _LOW_SUN * self.rated_kw:
            clearness = min(state.pv_kw / clear_kw[0], _BRIGHTEST)
            fades_h = _ISLAND_FADES_H if state.islanded else _GRID_FADES_H
            weight = np.exp(-np.arange(len(pv_kw)) * self.step_h / fades_h)
            pv_kw += weight * (np.minimum(clearness * clear_kw, self.rated_kw) - pv_kw)
        pv_kw[0] = state.pv_kw
        return pv_kw


def counted_on(pv_kw: Floats, shares: Floats | tuple[float, ...], step_h: float) -> Floats:
    return pv_kw * np.interp(np.arange(len(pv_kw)) * step_h, _HOURS_AHEAD, shares)


def charge_that_fills(battery: Storage, surplus_kw: Floats, step_h: float) -> Floats:
    """At each step's end, the least charge from which this surplus still fills the battery."""
    top = battery.usable_kwh
    return _backwards(battery, surplus_kw, step_h, top, _LEAST_CHARGE * top)


def charge_that_lasts(battery: Storage, surplus_kw: Floats, step_h: float) -> Floats:
    """At each step's end, the least charge with which the battery never runs out."""
    return _backwards(battery, surplus_kw, step_h, 0.0, 0.0)


def _backwards(
    battery: Storage, surplus_kw: Floats, step_h: float, level: float, least: float
) -> Floats:
    gains = np.where(
        surplus_kw > 0,
        np.minimum(surplus_kw, battery.charge_kw) * battery.charge_efficiency,
        surplus_kw / battery.discharge_efficiency,
    )
    levels, top = [], battery.usable_kwh
    for gain in (gains[::-1] * step_h).tolist():
        levels.append(level)
        level = min(max(level - gain, least), top)
    return np.array(levels[::-1])
