"""Turns the state, a forecast and a tariff into the problem to solve."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..advice import CarNeed, Forecast
from ..plant import Plant
from .hardware import Hardware, Storage
from .prices import Tariff, series
from .problem import Car, Problem
from .programme import Floats

_PRESENT_FADES_H = 1.0
_LOST_LOAD_OVER_PRICE = 10.0
_RESERVE_REWARD_PER_H = 0.25
"""Of the mean import price: enough to fill the reserve soon, at a cheap hour if one is near."""
_SCARCE_SHARE = 0.9
"""Of the mean import price: scarce hydrogen is kept for the dearer hours."""
_SCARCE_DAYS = 3.0
_PLENTY_SHARE = 0.1
"""The chance that an island with plenty of hydrogen comes to need one more kg."""
_LEAST_CHARGE = 0.2
"""Of the usable energy: an island makes no hydrogen below it."""
# The share of the forecast PV that an island counts on, by the hours ahead.
_HOURS_AHEAD = (0.0, 6.0, 12.0)
_SURE = (0.7, 0.5, 0.1)
_LIKELY = (1.0, 0.8, 0.2)


@dataclass(frozen=True, slots=True, kw_only=True)
class State:
    """A situation with nothing missing."""

    now: float
    islanded: bool
    pv_kw: float
    throttled: bool
    load_kw: float
    battery_kwh: float
    hydrogen_kg: float
    stacks: int
    fuel_cells: int
    cars: Mapping[str, CarNeed]
    reserve_h: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    """All that a plan is made from. Nothing in it changes, so any thread may solve it."""

    state: State
    start: float
    problem: Problem
    tariff: Tariff
    sure_kwh: Floats
    """Islands: the charge at each step's end from which even poor sun fills the battery."""
    likely_kwh: Floats
    """The same if the sun is nearly as forecast."""


def pose(
    plant: Plant,
    hardware: Hardware,
    state: State,
    forecast: Forecast,
    tariff: Tariff,
    need_kg: float,
) -> Task:
    step_h = forecast.step_s / 3600
    pv_kw, load_kw = np.array(forecast.pv_w) / 1000, np.array(forecast.load_w) / 1000
    hours = np.arange(len(pv_kw)) * step_h
    if not state.throttled or state.pv_kw > pv_kw[0]:
        pv_kw = _from_present(pv_kw, state.pv_kw, hours)
    load_kw[0] = state.load_kw
    problem = Problem(
        hardware=hardware,
        step_h=step_h,
        pv_kw=pv_kw,
        load_kw=load_kw,
        lost_load_cost=_LOST_LOAD_OVER_PRICE * tariff.lost_load,
        battery_kwh=state.battery_kwh,
        hydrogen_kg=state.hydrogen_kg,
        stacks_running=state.stacks,
        fuel_cells_running=state.fuel_cells,
        cars=_cars(plant, state, forecast),
    )
    day_kg = 24 * float(load_kw.mean()) * hardware.fuel_cells.kg_per_kwh
    spare = (state.hydrogen_kg - need_kg) / max(_SCARCE_DAYS * day_kg, 1e-6)
    sure_kwh = likely_kwh = np.zeros(len(pv_kw))
    if state.islanded:
        sure_kwh, likely_kwh = (
            _charge_to_keep(hardware.battery, pv_kw * share - load_kw, step_h)
            for share in (np.interp(hours, _HOURS_AHEAD, one) for one in (_SURE, _LIKELY))
        )
        problem = _on_island(problem, tariff, spare, sure_kwh)
    else:
        problem = _with_reserve(_on_grid(problem, tariff, forecast, spare), state.reserve_h)
    return Task(
        state=state,
        start=forecast.start,
        problem=problem,
        tariff=tariff,
        sure_kwh=sure_kwh,
        likely_kwh=likely_kwh,
    )


def _from_present(pv_kw: Floats, present_kw: float, hours: Floats) -> Floats:
    """The sky as it is now fades into the forecast."""
    weight = np.exp(-hours / _PRESENT_FADES_H)
    shape = np.minimum(pv_kw / pv_kw[0], 1.0) if pv_kw[0] > 0 else hours == 0
    blended: Floats = np.maximum(pv_kw + (present_kw - pv_kw[0]) * weight * shape, 0.0)
    return blended


def _cars(plant: Plant, state: State, forecast: Forecast) -> dict[str, Car]:
    steps, volts = len(forecast.pv_w), plant.grid.voltage_v if plant.grid else 230.0
    cars = {}
    for box in plant.wallboxes:
        if need := state.cars.get(box.id):
            stay = max(math.floor((need.deadline - forecast.start) / forecast.step_s), 1)
            end = min(stay, steps)
            cars[box.id] = Car(
                max_kw=(np.arange(steps) < end) * box.max_current_a * box.phases * volts / 1000,
                needs=((0, end, max(need.energy_kwh, 0.0) * end / stay),),
                may_use_storage=box.may_use_storage,
            )
    return cars


def _charge_to_keep(battery: Storage, surplus_kw: Floats, step_h: float) -> Floats:
    gains = np.where(
        surplus_kw > 0,
        np.minimum(surplus_kw, battery.charge_kw) * battery.charge_efficiency,
        surplus_kw / battery.discharge_efficiency,
    )
    keep, top = [], battery.usable_kwh
    level, least = top, _LEAST_CHARGE * top
    for gain in (gains[::-1] * step_h).tolist():
        keep.append(level)
        level = min(max(level - gain, least), top)
    return np.array(keep[::-1])


def _on_island(problem: Problem, tariff: Tariff, spare: float, sure_kwh: Floats) -> Problem:
    hardware, level, unaided = problem.hardware, problem.battery_kwh, []
    for surplus_kw in (problem.pv_kw - problem.load_kw).tolist():
        level = hardware.battery.after(level, surplus_kw, problem.step_h)
        unaided.append(level)
    for_cars = sum(car.needs[0][2] for car in problem.cars.values() if car.may_use_storage)
    least = np.minimum(unaided, sure_kwh) - for_cars / hardware.battery.discharge_efficiency
    per_kwh = tariff.lost_load * max(math.exp(-max(spare, 0.0)), _PLENTY_SHARE)
    cells = hardware.fuel_cells
    return replace(
        problem,
        battery_least_kwh=np.maximum(least, 0.0),
        # More than stacks make of a kWh, and less than the fuel cell needs to give one.
        battery_value=per_kwh / 2,
        hydrogen_value=per_kwh / cells.kg_per_kwh if cells.count else tariff.spare_hydrogen,
    )


def _on_grid(problem: Problem, tariff: Tariff, forecast: Forecast, spare: float) -> Problem:
    span = (forecast.start, len(forecast.pv_w), forecast.step_s)
    buy, sell = series(tariff.buy, *span), series(tariff.sell, *span)
    cells, value = problem.hardware.fuel_cells, tariff.spare_hydrogen
    if cells.count:
        scarce = max(_SCARCE_SHARE * float(buy.mean()) / cells.kg_per_kwh, value)
        value = float(np.interp(spare, (-1.0, 1.0), (scarce, value)))
    dearest = max(float(np.abs(buy).max()), float(np.abs(sell).max()), tariff.lost_load)
    return replace(
        problem,
        buy=buy,
        sell=sell,
        lost_load_cost=_LOST_LOAD_OVER_PRICE * dearest,
        battery_value=max(float(buy.mean() + 2 * sell.mean()) / 3, 0.0),
        hydrogen_value=value,
    )


def _with_reserve(problem: Problem, hours: float) -> Problem:
    """The tank holds as much of the outage reserve as it can, and the battery the rest."""
    if not hours or problem.buy is None:
        return problem
    battery, cells = problem.hardware.battery, problem.hardware.fuel_cells
    reserve_kwh = hours * float(problem.load_kw.mean())
    in_tank_kwh = min(reserve_kwh, problem.hydrogen_kg / cells.kg_per_kwh) if cells.count else 0.0
    price = max(float(np.abs(problem.buy).mean()), problem.lost_load_cost / 100)
    reward = np.full(len(problem.buy), _RESERVE_REWARD_PER_H * price * problem.step_h)
    reward[-1] += 2 * price
    return replace(
        problem,
        battery_floor_kwh=(reserve_kwh - in_tank_kwh) / battery.discharge_efficiency,
        battery_floor_value=reward,
        hydrogen_floor_kg=in_tank_kwh * cells.kg_per_kwh,
        hydrogen_floor_value=reward / cells.kg_per_kwh,
    )
