"""PVprog (Bergner, Weniger and Tjaden, 2016), with the load peak shaving of Jakobi's thesis.

Every quarter hour it finds the feed-in above which the forecast surplus just fills the
battery. In between, the battery takes the forecast's error, so the grid sees the plan.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..units import Floats
from .advice import Advice, Forecast, Situation
from .forecast import STEP_S
from .plant import Plant
from .settings import Settings
from .values import Missing

HORIZON_H = 15.0
_SHARES = np.linspace(0.0, 1.0, 101)
_IDLE_PLAN_S = 3600.0
_TANK_HAS_ROOM = 0.98
_PROBE_SHARE = 0.05
"""Of the rated PV power: how much more the battery takes to learn what throttling hides."""


@dataclass(frozen=True, slots=True)
class Level:
    """The plan for one direction: surplus and feed-in, or deficit and import."""

    threshold_w: float
    """The battery handles what lies above."""
    forecast_w: float
    """For this quarter hour."""
    highest_w: float
    """The most that the grid is to carry within the horizon."""

    def battery_w(self, real_w: float) -> float:
        """The error control: what the battery handles of the real surplus or deficit."""
        if 0 <= self.forecast_w <= self.threshold_w and real_w <= self.highest_w:
            return 0.0
        return max(real_w - min(max(self.forecast_w, 0.0), self.threshold_w), 0.0)


def level(forecast_w: Floats, thresholds_w: Floats, energy_ws: float, step_s: float) -> Level:
    """Choose the threshold above which the forecast holds the energy nearest to `energy_ws`."""
    flowing_w = forecast_w[forecast_w > 0]
    above_w = np.maximum(flowing_w - thresholds_w[:, None], 0.0).sum(axis=1)
    threshold_w = float(thresholds_w[np.abs(above_w - energy_ws / step_s).argmin()])
    return Level(threshold_w, float(forecast_w[0]), min(float(forecast_w.max()), threshold_w))


class PvProg:
    """Steers the battery alone. Stacks and other consumers take what it leaves."""

    def __init__(self, plant: Plant, forecast: Callable[[float, float], Forecast | None]) -> None:
        """`forecast` takes the time and the hours to look ahead."""
        self.import_limit_w: float | None = None
        """Shave load peaks to this. Without it, only those forecast above the connection's."""
        self.feed_in: Level | None = None
        self.supply: Level | None = None
        self._plant = plant
        self._forecast = forecast
        self._rated_w = sum(pv.rated_w for pv in plant.pvs)
        self._steerable = any(battery.has_setpoint for battery in plant.batteries)
        self._max_charge_w = sum(battery.max_charge_w for battery in plant.batteries)
        self._max_discharge_w = sum(battery.max_discharge_w for battery in plant.batteries)
        self._planned_for: tuple[float, float | None] | None = None

    def advise(self, situation: Situation, settings: Settings) -> Advice | None:
        pv_w, load_w, soc = situation.pv_w, situation.base_load_w, situation.soc
        if not self._plant.pvs:
            pv_w = 0.0
        if (
            situation.islanded
            or not self._steerable
            or isinstance(pv_w, Missing)
            or isinstance(load_w, Missing)
            or isinstance(soc, Missing)
        ):
            self.feed_in = self.supply = self._planned_for = None
            return None
        # In the dark, and with no peak to shave, a plan steers nothing.
        every_s = STEP_S if pv_w > 0 or self.supply else _IDLE_PLAN_S
        occasion = (situation.now - situation.now % every_s, self.import_limit_w)
        if occasion != self._planned_for or self.feed_in is None:
            self._planned_for = occasion
            self._plan(situation, soc)
        if self.feed_in is None:
            return None
        if pv_w > load_w:
            charge_w = self.feed_in.battery_w(pv_w - load_w)
            if situation.pv_throttled:
                # Curtailment and the error control would otherwise hold each other in place.
                charge_w = min(charge_w + _PROBE_SHARE * self._rated_w, pv_w - load_w)
            return Advice(battery_w=-min(charge_w, self._max_charge_w))
        if self.supply is None:
            return Advice()
        return Advice(battery_w=min(self.supply.battery_w(load_w - pv_w), self._max_discharge_w))

    def _plan(self, situation: Situation, soc: float) -> None:
        self.feed_in = self.supply = None
        grid = self._plant.grid
        if grid is None or (forecast := self._forecast(situation.now, HORIZON_H)) is None:
            return
        surplus_w = np.subtract(forecast.pv_w, forecast.load_w)
        room_ws, charge_ws = self._battery_ws(soc)

        highest_w = self._rated_w
        if grid.feed_in_limit_w is not None:
            highest_w = grid.feed_in_limit_w + self._stacks_w(situation)
        thresholds_w = np.minimum(_SHARES * self._rated_w, highest_w)
        self.feed_in = level(surplus_w, thresholds_w, room_ws, forecast.step_s)

        limit_w = min(self.import_limit_w or grid.max_import_w, grid.max_import_w)
        if self.import_limit_w or -surplus_w.min() > limit_w:
            self.supply = level(-surplus_w, _SHARES * limit_w, charge_ws, forecast.step_s)

    def _battery_ws(self, soc: float) -> tuple[float, float]:
        """The energy that the batteries can take and give, on the AC side."""
        room = charge = 0.0
        for battery in self._plant.batteries:
            ws_per_pct = battery.capacity_kwh * 36000
            room += (battery.max_soc - soc) * ws_per_pct * 100 / battery.charge_efficiency_pct
            charge += (soc - battery.min_soc) * ws_per_pct * battery.discharge_efficiency_pct / 100
        return max(room, 0.0), max(charge, 0.0)

    def _stacks_w(self, situation: Situation) -> float:
        """Stacks carry part of the peak, so the battery can wait for the part above them."""
        tank, stored_kg = self._plant.tank, situation.hydrogen_kg
        if tank is None or isinstance(stored_kg, Missing):
            return 0.0
        if stored_kg >= _TANK_HAS_ROOM * tank.capacity_kg:
            return 0.0
        return sum(stack.rated_w for stack in self._plant.stacks)
