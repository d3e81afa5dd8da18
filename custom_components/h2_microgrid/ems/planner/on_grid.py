"""Corrects a plan on the grid against real readings."""

from ..advice import Advice
from .plan import Plan
from .programme import INFINITE
from .state import State

_TRACE_KW = 0.01
_TIE = 1e-3
"""Of the import price."""


def advise(plan: Plan, step: int, state: State, surplus_kw: float, ripple_kw: float) -> Advice:
    """Of stacks, battery and grid, the one for which it is cheapest takes the forecast's error.

    Machines follow the smoothed `surplus_kw`, and the battery also the ripple on it.
    """
    problem, schedule = plan.task.problem, plan.schedule
    assert problem.buy is not None
    assert problem.sell is not None
    stacks, cells = problem.hardware.stacks, problem.hardware.fuel_cells
    buy, sell = float(problem.buy[step]), float(problem.sell[step])
    advice = Advice(stacks_w=0.0, most_stacks=int(plan.stacks[step]), curtail_export=sell < 0)

    stacks_kw = float(schedule.stacks_kw[step])
    if count := int(plan.stacks[step]):
        worth = problem.hydrogen_value * stacks.kg_per_kwh
        battery = problem.hardware.battery
        free_kw = surplus_kw + float(schedule.battery_kw[step]) - stacks.auxiliary_kw
        if worth < buy:
            stacks_kw = free_kw if worth > sell else min(stacks_kw, free_kw)
            stored_kw = min(state.battery_kwh / problem.step_h, battery.discharge_kw)
            carried_kw = max(surplus_kw + stored_kw - stacks.auxiliary_kw, 0.0)
            count = min(count, round(carried_kw / stacks.min_kw))
        stacks_kw = _within(stacks_kw, count * stacks.min_kw, count * stacks.rated_kw)
        advice.stacks_w = stacks_kw * 1000
        surplus_kw -= stacks_kw + stacks.auxiliary_kw * (count > 0)

    cost = problem.hydrogen_value * cells.kg_per_kwh
    if plan.fuel_cells[step]:
        cells_kw = float(schedule.fuel_cells_kw[step])
        if sell < cost:
            cells_kw = -surplus_kw - float(schedule.battery_kw[step] + schedule.grid_kw[step])
        cells_kw = _within(cells_kw, max(cells.min_kw, _TRACE_KW), cells.total_kw)
        advice.fuel_cell_w = cells_kw * 1000
        surplus_kw += cells_kw if state.hydrogen_kg > 0 else 0.0
    elif buy <= cost:
        advice.fuel_cell_w = 0.0

    selling_kw, buying_kw = _battery_range(plan, step, buy, sell)
    deficit_kw = -surplus_kw - ripple_kw
    if not selling_kw <= deficit_kw <= buying_kw:
        advice.battery_w = _within(deficit_kw, selling_kw, buying_kw) * 1000
    return advice


def _battery_range(plan: Plan, step: int, buy: float, sell: float) -> tuple[float, float]:
    """The battery's best power while the site sells, and while it buys. Between, it balances."""
    battery, schedule = plan.task.problem.hardware.battery, plan.schedule
    planned_kw, grid_kw = float(schedule.battery_kw[step]), float(schedule.grid_kw[step])
    worth, tie = float(schedule.battery_worth[step]), _TIE * abs(buy)
    selling_kw, buying_kw = min(planned_kw, 0.0), max(planned_kw, 0.0)
    if grid_kw < -_TRACE_KW or schedule.curtailed_kw[step] > _TRACE_KW:
        selling_kw = planned_kw
    elif worth * battery.charge_efficiency > sell + tie:
        selling_kw = -INFINITE
    if grid_kw > _TRACE_KW:
        buying_kw = planned_kw
    elif worth / battery.discharge_efficiency + battery.wear_cost < buy - tie:
        buying_kw = INFINITE
    return min(selling_kw, buying_kw), buying_kw


def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
