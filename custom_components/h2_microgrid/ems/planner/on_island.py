"""Corrects an island's plan against real readings.

A kWh that the battery lacks at night costs more than three times what it gave as hydrogen. So
the plan says how many stacks are worth their start, and the battery's charge says when they run.
"""

from functools import cached_property

import numpy as np

from ...units import Floats
from ..advice import Advice
from . import outlook
from .plan import Plan
from .state import State

_AHEAD_STEPS = 64
_SAME_DAY_STEPS = 32
_SOON_STEPS = 6
_IDLE_W = 1.0
_RIDE_H = 1 / 6
"""While more surplus is to come, the battery lends a stack its minimum for so long."""
# Over so many steps a difference in the battery's charge is made good.
_TO_START = 3
_TO_MODULATE = 2
_TO_STOP = 1
_HEADROOM = 0.03
"""Of the usable energy. A full battery throttles PV, which hides how much there is."""
_MARGIN = 0.03
"""Of the usable energy: what a fuel cell leaves beyond the expected need."""
_TAKEN_OVER = 0.1
_SHED_BELOW = 0.1
"""Of the usable energy: about where an island stops charging cars."""


class Course:
    """The charges in kWh that the plan and the present sky call for, at each coming step's end."""

    def __init__(self, plan: Plan, step: int, state: State) -> None:
        problem, ahead = plan.task.problem, slice(step, step + _AHEAD_STEPS)
        self.plan = plan
        self._hardware, self._step_h = problem.hardware, problem.step_h
        self._running = state.stacks
        self._pv_kw = plan.task.sky.expected_kw(state, ahead)
        self._load_kw = problem.load_kw[ahead].copy()
        self._load_kw[0] = state.load_kw
        self._car_steps = 0
        """Until the last car that may use storage is full."""
        for name, car_kw in plan.schedule.cars_kw.items():
            self._load_kw += car_kw[ahead]
            if problem.cars[name].may_use_storage:
                self._car_steps = max(self._car_steps, len(np.trim_zeros(car_kw[ahead], "b")))
        self._net_kw = self._pv_kw - self._load_kw
        self._planned = int(plan.stacks[step : step + _SAME_DAY_STEPS].max())
        while self._net_kw[0] > 0 and self._one_more_pays(state):
            self._planned += 1

    def advise(self, state: State, surplus_kw: float) -> Advice:
        count, power_kw = self._stacks(state, surplus_kw)
        return Advice(
            stacks_w=power_kw * 1000,
            only_planned=not state.throttled,
            most_stacks=max(count, self._planned),
            fuel_cell_w=self._fuel_cell_w(state),
        )

    def _stacks(self, state: State, surplus_kw: float) -> tuple[int, float]:
        battery, stacks = self._hardware.battery, self._hardware.stacks
        if not (state.stacks or (self._planned and surplus_kw > 0)):
            return 0, 0.0

        def spare_kw(charge_kwh: Floats, steps: int) -> float:
            over_kw = (state.battery_kwh - float(charge_kwh[:steps][-1])) / (steps * self._step_h)
            over_kw = min(max(over_kw, -battery.charge_kw), battery.discharge_kw)
            return max(surplus_kw + over_kw - stacks.auxiliary_kw, 0.0)

        least_kwh = self._least - (_RIDE_H * stacks.min_kw if self._planned else 0.0)
        count = min(state.stacks, int(spare_kw(least_kwh, _TO_STOP) / stacks.min_kw))
        if count == state.stacks:
            carried = int(spare_kw(self._aim, _TO_START) / stacks.min_kw)
            count = max(count, min(self._planned, carried))
        power_kw = max(spare_kw(self._aim, _TO_MODULATE), count * stacks.min_kw)
        return count, min(power_kw, count * stacks.rated_kw)

    def _one_more_pays(self, state: State) -> bool:
        """The sky may have cleared since the plan was made."""
        hardware, stacks = self._hardware, self._hardware.stacks
        if self._planned >= stacks.count:
            return False

        def curtailed_kwh(count: int) -> float:
            gain_kwh = (
                float(np.cumsum(self._beyond_kw(count)[:_SAME_DAY_STEPS]).max()) * self._step_h
            )
            return max(state.battery_kwh + gain_kwh - hardware.battery.usable_kwh, 0.0)

        without_kwh, room_kg = curtailed_kwh(0), hardware.tank_kg - state.hydrogen_kg
        made_kg, more_kg = (
            min((without_kwh - curtailed_kwh(count)) * stacks.kg_per_kwh, room_kg)
            for count in (self._planned, self._planned + 1)
        )
        return (more_kg - made_kg) * self.plan.task.problem.hydrogen_value > stacks.start_cost

    def _beyond_kw(self, count: int) -> Floats:
        """The surplus that so many stacks leave. Below their rating they make room for it."""
        stacks = self._hardware.stacks
        beyond_kw: Floats = np.maximum(
            self._net_kw - count * stacks.rated_kw - stacks.auxiliary_kw * (count > 0),
            (self._net_kw > 0) * count * (stacks.min_kw - stacks.rated_kw),
        )
        return beyond_kw

    def _fuel_cell_w(self, state: State) -> float | None:
        """As a rule it waits for the battery to run out, and not for the forecast."""
        cells, usable_kwh = self._hardware.fuel_cells, self._hardware.battery.usable_kwh
        band_kwh = _MARGIN * usable_kwh
        if cells.count and self._for_peaks > band_kwh:
            lack_kwh = self._for_peaks - state.battery_kwh
            if lack_kwh > -band_kwh * (2 if state.fuel_cells else 1):
                return cells.total_kw * 1000
        # A car's need is no forecast, and its least current may be more than the cells give.
        if cells.count and self._car_steps:
            wanted_kwh = self._needed_kwh(self._car_steps) + _SHED_BELOW * usable_kwh
            if state.battery_kwh < wanted_kwh + band_kwh * bool(state.fuel_cells):
                return cells.total_kw * 1000
        if not state.fuel_cells:
            return None
        if cells.min_kw >= cells.rated_kw:
            # One that cannot modulate would go on to charge what the sun gives for nothing.
            return 0.0 if state.battery_kwh >= self._needed_kwh(_AHEAD_STEPS) else None
        # Idling costs less than a stop and a start.
        soon_again = state.battery_kwh < self._needed_kwh(_SOON_STEPS)
        return max(cells.min_kw * 1000, _IDLE_W) if soon_again else None

    @cached_property
    def _aim(self) -> Floats:
        """Stacks run before the battery is full only if they could not take it all later."""
        battery = self._hardware.battery
        beyond_kw = self._beyond_kw(max(self._planned, self._running))
        with_room = outlook.charge_that_fills(battery, beyond_kw, self._step_h)
        highest = (1 - _HEADROOM) * battery.usable_kwh
        aim: Floats = np.maximum(self._filling(outlook.SURE), np.minimum(with_room, highest))
        return aim

    @cached_property
    def _least(self) -> Floats:
        """With plenty of hydrogen, a stop and a start cost more than a battery that ends short."""
        scarcity = self.plan.task.scarcity
        weights = [scarcity, 1 - scarcity]
        return self._filling(np.average([outlook.LIKELY, outlook.EXPECTED], 0, weights))

    def _filling(self, shares: Floats | tuple[float, ...]) -> Floats:
        surplus_kw = outlook.counted_on(self._pv_kw, shares, self._step_h) - self._load_kw
        return outlook.charge_that_fills(self._hardware.battery, surplus_kw, self._step_h)

    @cached_property
    def _for_peaks(self) -> float:
        """What the battery must add to the fuel cells in the coming peaks."""
        helped_kw = self._net_kw + self._hardware.fuel_cells.total_kw
        if helped_kw.min() >= 0:
            return 0.0
        from_now_kw = np.append(0.0, helped_kw)
        needed = outlook.charge_that_lasts(self._hardware.battery, from_now_kw, self._step_h)
        return float(needed[:2].max())

    def _needed_kwh(self, steps: int) -> float:
        """What carries the load for so long, or until PV has clearly taken over."""
        battery = self._hardware.battery
        drawn_kwh = np.cumsum(-self._net_kw[:steps]) * self._step_h / battery.discharge_efficiency
        end = int(np.argmax(drawn_kwh < -_TAKEN_OVER * battery.usable_kwh)) or None
        return max(float(drawn_kwh[:end].max()), 0.0) + _MARGIN * battery.usable_kwh
