"""The predictive strategy: says when a new plan is due, and advises from the one it has."""

import math
from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum

from ...units import DAY_S, WS_PER_KWH
from ..advice import Advice, Forecast, Situation
from ..plant import Plant
from ..settings import Settings
from ..values import Missing
from . import on_grid
from .hardware import Hardware
from .on_island import Course
from .plan import Plan
from .posing import Task, pose
from .prices import Tariff
from .seasons import Seasons
from .state import State

HORIZON_H = 48.0
LATE_AFTER_S = 60.0
_RETRY_S = 300.0
_SHORTEST_FORECAST_S = 3600.0
_DRIFT_SHARE = 0.08
"""Of the usable battery: a forecast that has missed so much energy calls for a new plan."""
_LEAST_DRIFT_KWH = 0.5
_SMOOTHING_S = 120.0
_COURSE_S = 180.0
_LONGEST_STEP_S = 3600.0


class Status(StrEnum):
    """These are entity states, so they never change. All but the first mean `surplus`."""

    ACTIVE = "active"
    STARTING = "starting"
    INPUT_MISSING = "input_missing"
    NO_FORECAST = "no_forecast"
    NO_PRICES = "no_prices"
    SOLVER_MISSING = "solver_missing"
    SOLVER_LATE = "solver_late"
    SOLVER_FAILED = "solver_failed"


class Predictive:
    """Each cycle: `observe`, hand a `due` task to `plan.solve`, and `advise`.

    The plan comes back through `accept` or `fail`, in this cycle or a later one.
    """

    def __init__(
        self,
        plant: Plant,
        forecast: Callable[[float, float], Forecast | None],
        seasons: Seasons,
        renew_s: float,
    ) -> None:
        """`forecast` takes the time and the hours ahead. No plan is older than `renew_s`."""
        self.tariff: Tariff | None = Tariff()
        """None while prices that are needed are not known."""
        self.plan: Plan | None = None
        self.need_kg = 0.0
        self._plant = plant
        self._hardware = Hardware.of(plant)
        self._ask_forecast = forecast
        self._forecast: Forecast | None = None
        self._seasons = seasons
        self._renew_s = renew_s
        self._state: State | None = None
        self._smooth: State | None = None
        self._trouble = Status.STARTING
        self._asked_at: float | None = None
        self._failed_at = -math.inf
        self._drift_kwh = 0.0
        self._hour = -1.0
        self._course: Course | None = None
        self._course_at = -1.0

    @property
    def status(self) -> Status:
        state, plan = self._state, self.plan
        if state is None:
            return Status.INPUT_MISSING
        if not state.islanded and not (self.tariff and self.tariff.covers(state.now)):
            return Status.NO_PRICES
        if self._asked_at is not None and state.now - self._asked_at > LATE_AFTER_S:
            return Status.SOLVER_LATE
        if plan is None:
            return self._trouble
        then = plan.task.state
        fits = then.islanded == state.islanded and plan.step_at(state.now) is not None
        return (
            Status.ACTIVE if fits and state.now - then.now < 2 * self._renew_s else Status.STARTING
        )

    @property
    def state(self) -> State | None:
        """As last observed. None if an input was missing."""
        return self._state

    def observe(self, situation: Situation, settings: Settings) -> None:
        hour, self._hour = self._hour, situation.now // 3600
        if hour != self._hour and not self._seasons.knows(situation.now):
            self._learn(situation.now, self._ask_forecast(situation.now, HORIZON_H))
        self._state = state = self._read(situation, settings)
        before, self._smooth = self._smooth, state
        if state is None or before is None or not 0 <= state.now - before.now <= _LONGEST_STEP_S:
            return
        # A plan should not rest on one cloud or one kettle.
        dt = state.now - before.now
        if (kept := 1 - dt / _SMOOTHING_S) > 0:
            self._smooth = replace(
                state,
                pv_kw=state.pv_kw + kept * (before.pv_kw - state.pv_kw),
                load_kw=state.load_kw + kept * (before.load_kw - state.load_kw),
            )
        if self.plan and (step := self.plan.step_at(state.now)) is not None:
            problem = self.plan.task.problem
            error_kw = state.pv_kw - state.load_kw - problem.pv_kw[step] + problem.load_kw[step]
            if error_kw > 0 or not state.throttled:
                self._drift_kwh += float(error_kw) * dt / 3600

    def due(self) -> Task | None:
        """The task to solve, if the plan should be renewed and none is being solved."""
        state = self._smooth
        if state is None or self._asked_at is not None or self.status is Status.NO_PRICES:
            return None
        if 0 <= state.now - self._failed_at < _RETRY_S or not self._outdated(state):
            return None
        return self._task(state)

    def accept(self, plan: Plan) -> None:
        self.plan, self._asked_at = plan, None

    def fail(self, trouble: Status) -> None:
        assert self._asked_at is not None
        self.plan, self._trouble = None, trouble
        self._failed_at, self._asked_at = self._asked_at, None

    def advise(self, situation: Situation, settings: Settings) -> Advice | None:
        state, smooth, plan = self._state, self._smooth, self.plan
        if not (state and smooth and plan) or self.status is not Status.ACTIVE:
            return None
        step = plan.step_at(state.now) or 0
        cars_kw = {name: float(kw[step]) for name, kw in plan.schedule.cars_kw.items()}
        net_kw = smooth.pv_kw - smooth.load_kw
        surplus_kw = net_kw - sum(cars_kw.values())
        if state.islanded:
            advice = self._course_for(plan, step, smooth).advise(smooth, surplus_kw)
        else:
            ripple_kw = state.pv_kw - state.load_kw - net_kw
            advice = on_grid.advise(plan, step, smooth, surplus_kw, ripple_kw)
        advice.cars_w = {name: kw * 1000 for name, kw in cars_kw.items()}
        return advice

    def _course_for(self, plan: Plan, step: int, state: State) -> Course:
        before, self._course_at = self._course_at, state.now // _COURSE_S
        if self._course is None or self._course.plan is not plan or before != self._course_at:
            self._course = Course(plan, step, state)
        return self._course

    def _read(self, situation: Situation, settings: Settings) -> State | None:
        plant, hardware = self._plant, self._hardware
        pv_w, load_w = situation.pv_w if plant.pvs else 0.0, situation.base_load_w
        soc = situation.soc if plant.batteries else 0.0
        hydrogen_kg = situation.hydrogen_kg if plant.tank else 0.0
        if (
            isinstance(pv_w, Missing)
            or isinstance(load_w, Missing)
            or isinstance(soc, Missing)
            or isinstance(hydrogen_kg, Missing)
        ):
            return None
        return State(
            now=situation.now,
            islanded=situation.islanded,
            pv_kw=max(pv_w, 0.0) / 1000,
            throttled=situation.pv_throttled,
            load_kw=max(load_w, 0.0) / 1000,
            battery_kwh=hardware.battery.energy_kwh(soc),
            hydrogen_kg=hardware.hydrogen_kg(hydrogen_kg),
            stacks=situation.stacks_running,
            fuel_cells=situation.fuel_cells_running,
            cars=situation.cars,
            reserve_h=settings.outage_reserve_h,
        )

    def _outdated(self, state: State) -> bool:
        if self.plan is None or self.plan.step_at(state.now) is None:
            return True
        task = self.plan.task
        then = task.state
        drift_kwh = max(_DRIFT_SHARE * self._hardware.battery.usable_kwh, _LEAST_DRIFT_KWH)
        return (
            not 0 <= state.now - then.now < self._renew_s
            or abs(self._drift_kwh) > drift_kwh
            or (state.islanded, state.reserve_h) != (then.islanded, then.reserve_h)
            or (not state.islanded and self.tariff != task.tariff)
            or _cars_changed(then, state)
        )

    def _task(self, state: State) -> Task | None:
        now = state.now
        if fresh := self._ask_forecast(now, HORIZON_H):
            self._forecast = fresh
        forecast = self._forecast and _rest(self._forecast, now)
        if forecast is None:
            self.plan, self._trouble = None, Status.NO_FORECAST
            return None
        self._learn(now, forecast)
        if self._trouble is Status.NO_FORECAST:
            self._trouble = Status.STARTING
        self._asked_at, self._drift_kwh = now, 0.0
        self.need_kg = self._seasons.need_kg(now)
        tariff = self.tariff or Tariff()
        return pose(self._plant, self._hardware, state, forecast, tariff, self.need_kg)

    def _learn(self, now: float, forecast: Forecast | None) -> None:
        if forecast is None or self._seasons.knows(now):
            return
        # The last day is the one that today's weather colours least.
        day, kwh_per_w = round(DAY_S / forecast.step_s), forecast.step_s / WS_PER_KWH
        if len(forecast.pv_w) >= day:
            pv_w, load_w = sum(forecast.pv_w[-day:]), sum(forecast.load_w[-day:])
            self._seasons.learn(now, pv_w * kwh_per_w, load_w * kwh_per_w)


def _rest(forecast: Forecast, now: float) -> Forecast | None:
    """What is left of a forecast, if that is enough to plan with."""
    past = int((now - forecast.start) // forecast.step_s)
    if past < 0 or (len(forecast.pv_w) - past) * forecast.step_s < _SHORTEST_FORECAST_S:
        return None
    return replace(
        forecast,
        start=forecast.start + past * forecast.step_s,
        pv_w=forecast.pv_w[past:],
        load_w=forecast.load_w[past:],
    )


def _cars_changed(then: State, state: State) -> bool:
    return then.cars.keys() != state.cars.keys() or any(
        need.deadline != then.cars[name].deadline or need.energy_kwh > then.cars[name].energy_kwh
        for name, need in state.cars.items()
    )
