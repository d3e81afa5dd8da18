"""Turns the state, a forecast and a tariff into the problem to solve."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...units import Floats
from ..advice import Forecast
from ..plant import Plant
from . import outlook
from .hardware import Hardware
from .outlook import Sky
from .prices import Tariff, series
from .problem import Car, Problem
from .state import State

_LOST_LOAD_OVER_PRICE = 10.0
_RESERVE_REWARD_PER_H = 0.25
"""Of the mean import price: enough to fill the reserve soon, at a cheap hour if one is near."""
_SCARCE_SHARE = 0.9
"""Of the mean import price: scarce hydrogen is kept for the dearer hours."""
_SCARCE_DAYS = 3.0
_BORROWED_H = 0.5
"""While the sun shines, an island's battery may carry a stack's minimum for so long."""
_DAILY_SWING = 0.5
"""Of a day's load: how much the draw on the tank varies with the weather."""
_PLENTY_SHARE = 0.05
"""The chance that an island with plenty of hydrogen comes to need one more kg."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    """All that a plan is made from. Nothing in it changes, so any thread may solve it."""

    state: State
    start: float
    problem: Problem
    tariff: Tariff
    sky: Sky
    scarcity: float
    """The chance that an island comes to need one more kg of hydrogen."""


def pose(
    plant: Plant,
    hardware: Hardware,
    state: State,
    forecast: Forecast,
    tariff: Tariff,
    need_kg: float,
) -> Task:
    step_h = forecast.step_s / 3600
    sky, load_kw = Sky.of(plant, forecast), np.array(forecast.load_w) / 1000
    load_kw[0] = state.load_kw
    problem = Problem(
        hardware=hardware,
        step_h=step_h,
        pv_kw=sky.expected_kw(state, slice(None)),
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
    scarcity = _scarcity(hardware, sky.forecast_kw, load_kw, state.hydrogen_kg - need_kg)
    if state.islanded:
        problem = _on_island(problem, tariff, scarcity)
    else:
        problem = _with_reserve(_on_grid(problem, tariff, forecast, spare), state.reserve_h)
    return Task(
        state=state,
        start=forecast.start,
        problem=problem,
        tariff=tariff,
        sky=sky,
        scarcity=scarcity,
    )


def _cars(plant: Plant, state: State, forecast: Forecast) -> dict[str, Car]:
    steps, volts = len(forecast.pv_w), plant.voltage_v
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


def _scarcity(hardware: Hardware, pv_kw: Floats, load_kw: Floats, spare_kg: float) -> float:
    """The chance that the weather's ups and downs use up what the season does not need.

    That is the ruin of a random walk, which drifts by what a day adds to the tank.
    """
    gain_kg = 24 * float((pv_kw - load_kw).mean()) * hardware.stacks.kg_per_kwh
    swing_kg = _DAILY_SWING * 24 * float(load_kw.mean()) * hardware.fuel_cells.kg_per_kwh
    exponent = 2 * max(gain_kg, 0.0) * max(spare_kg, 0.0) / max(swing_kg**2, 1e-9)
    return max(math.exp(-exponent), _PLENTY_SHARE)


def _on_island(problem: Problem, tariff: Tariff, scarcity: float) -> Problem:
    hardware, level, unaided = problem.hardware, problem.battery_kwh, []
    for surplus_kw in (problem.pv_kw - problem.load_kw).tolist():
        level = hardware.battery.after(level, surplus_kw, problem.step_h)
        unaided.append(level)
    sure_kw = outlook.counted_on(problem.pv_kw, outlook.SURE, problem.step_h) - problem.load_kw
    sure_kwh = outlook.charge_that_fills(hardware.battery, sure_kw, problem.step_h)
    for_cars = sum(car.needs[0][2] for car in problem.cars.values() if car.may_use_storage)
    least = np.minimum(unaided, sure_kwh) - for_cars / hardware.battery.discharge_efficiency
    least -= (problem.pv_kw > problem.load_kw) * hardware.stacks.min_kw * _BORROWED_H
    per_kwh = tariff.lost_load * scarcity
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
