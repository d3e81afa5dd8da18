"""A plan as the action `get_plan` gives it. The keys never change."""

from typing import Any

import numpy as np

from ....ems.planner.plan import Plan
from ....local_time import local_text
from ....units import Floats


def steps_of(plan: Plan, now: float) -> list[dict[str, Any]]:
    """From the step that holds `now`."""
    problem, schedule = plan.task.problem, plan.schedule
    hardware, battery, count = problem.hardware, problem.hardware.battery, len(plan.stacks)

    def watts(kw: Floats) -> list[Any]:
        return [round(value * 1000) for value in kw.tolist()]

    def figures(values: Floats | None, digits: int) -> list[Any]:
        return [None] * count if values is None else [round(v, digits) for v in values.tolist()]

    soc = tank_kg = tank_pct = None
    if battery.capacity_kwh:
        soc = 100 * (schedule.battery_kwh + battery.unusable_kwh) / battery.capacity_kwh
    if capacity_kg := hardware.tank_kg + hardware.tank_reserve_kg:
        tank_kg = schedule.hydrogen_kg + hardware.tank_reserve_kg
        tank_pct = 100 * tank_kg / capacity_kg
    columns = {
        "start": [local_text(plan.task.start + step * plan.step_s) for step in range(count)],
        "pv_w": watts(problem.pv_kw),
        "load_w": watts(problem.load_kw),
        "import_price": figures(problem.buy, 5),
        "export_price": figures(problem.sell, 5),
        "battery_w": watts(schedule.battery_kw),
        "stacks_w": watts(schedule.stacks_kw),
        "stacks": (plan.stacks * (schedule.stacks_kw > 0)).tolist(),
        "fuel_cell_w": watts(schedule.fuel_cells_kw),
        "fuel_cells": (plan.fuel_cells * (schedule.fuel_cells_kw > 0)).tolist(),
        "cars_w": watts(sum(schedule.cars_kw.values(), np.zeros(count))),
        "grid_w": watts(schedule.grid_kw),
        "curtailed_w": watts(schedule.curtailed_kw),
        "unserved_w": watts(schedule.unserved_kw),
        "soc_pct": figures(soc, 1),
        "tank_kg": figures(tank_kg, 3),
        "tank_pct": figures(tank_pct, 1),
    }
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return rows[plan.step_at(now) or 0 :]
