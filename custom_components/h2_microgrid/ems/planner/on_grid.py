"""Corrects a plan against real readings, in every cycle."""

from ..advice import Advice
from .plan import Plan
from .posing import State
from .programme import INFINITE, Floats

# Over so many steps a difference in the battery's charge is made good.
_TO_START = 4
_TO_MODULATE = 2
_TO_STOP = 1
_TRACE_KW = 0.01
_TIE = 1e-3
"""Of the import price."""


def follow(plan: Plan, step: int, state: State, momentary_kw: float) -> Advice:
    """Machines follow the smoothed `state`, and the battery the momentary surplus."""
    cars_kw = {name: float(kw[step]) for name, kw in plan.schedule.cars_kw.items()}
    surplus_kw = state.pv_kw - state.load_kw - sum(cars_kw.values())
    if state.islanded:
        advice = _on_island(plan, step, state, surplus_kw)
    else:
        advice = _on_grid(plan, step, state, surplus_kw, momentary_kw - state.pv_kw + state.load_kw)
    advice.cars_w = {name: kw * 1000 for name, kw in cars_kw.items()}
    return advice


def _on_island(plan: Plan, step: int, state: State, surplus_kw: float) -> Advice:
    """The plan says how many stacks pay. They run on what the battery can spare."""
    task = plan.task
    stacks = task.problem.hardware.stacks

    def spare_kw(keep_kwh: Floats, steps: int) -> float:
        keep = float(keep_kwh[min(step + steps, len(keep_kwh)) - 1])
        over_kw = (state.battery_kwh - keep) / (steps * task.problem.step_h)
        return surplus_kw + over_kw - stacks.auxiliary_kw

    planned = int(plan.stacks[step])
    count = min(state.stacks, int(max(spare_kw(task.likely_kwh, _TO_STOP), 0) / stacks.min_kw))
    if count == state.stacks:
        carried = int(max(spare_kw(task.sure_kwh, _TO_START), 0) / stacks.min_kw)
        count = max(count, min(planned, carried))
    power_kw = _within(
        spare_kw(task.sure_kwh, _TO_MODULATE), count * stacks.min_kw, count * stacks.rated_kw
    )
    advice = Advice(stacks_w=power_kw * 1000, most_stacks=max(count, planned))
    # Otherwise the fuel cell waits for the battery to run out, and not for the forecast.
    schedule = plan.schedule
    if plan.fuel_cells[step] and state.battery_kwh <= schedule.battery_kwh[step] > _TRACE_KW:
        advice.fuel_cell_w = float(schedule.fuel_cells_kw[step]) * 1000
    return advice


def _on_grid(plan: Plan, step: int, state: State, surplus_kw: float, ripple_kw: float) -> Advice:
    """Of stacks, battery and grid, the one for which it is cheapest takes the forecast's error."""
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
