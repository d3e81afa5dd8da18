"""Solves a task: freely first, then with whole machines."""

from dataclasses import dataclass

import numpy as np

from .commitment import commit, starts
from .model import Counts, Model
from .posing import Task
from .problem import Problem, Schedule
from .programme import INFINITE

_SETTLED_STEPS = 4
"""What the last plan had for the coming hour is changed only for a gain."""
_REAL_GAIN = 0.25
"""Of a start's cost."""
_TRACE_KW = 0.001


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    task: Task
    schedule: Schedule
    stacks: Counts
    fuel_cells: Counts

    @property
    def step_s(self) -> float:
        return self.task.problem.step_h * 3600

    def step_at(self, now: float) -> int | None:
        step = int((now - self.task.start) // self.step_s)
        return step if 0 <= step < len(self.stacks) else None


def solve(task: Task, previous: Plan | None = None, time_limit_s: float = INFINITE) -> Plan:
    """The same arguments give the same plan. Raises SolverError."""
    problem = task.problem
    least_kw = problem.hardware.stacks.min_kw
    model = Model(problem, time_limit_s)
    free = model.solve()

    def with_counts(stacks: Counts, fuel_cells: Counts) -> Plan:
        """A stack whose minimum load nothing can carry stays off."""
        while True:
            model.commit(stacks, fuel_cells)
            schedule = model.solve()
            carried = (schedule.stacks_kw + _TRACE_KW) // max(least_kw, _TRACE_KW)
            if np.all(carried >= stacks):
                return Plan(task=task, schedule=schedule, stacks=stacks, fuel_cells=fuel_cells)
            stacks = np.minimum(stacks, carried.astype(np.int64))

    stacks, fuel_cells = commit(problem, free)
    if not (free.stacks_kw.any() or free.fuel_cells_kw.any()):
        plan = Plan(task=task, schedule=free, stacks=stacks, fuel_cells=fuel_cells)
    else:
        plan = with_counts(stacks, fuel_cells)
    if previous is None or (at := previous.step_at(task.start)) is None:
        return plan
    kept = (
        _begin_as(previous.stacks[at:], plan.stacks),
        _begin_as(previous.fuel_cells[at:], fuel_cells),
    )
    if np.array_equal(kept, (plan.stacks, fuel_cells)) or np.any(kept[0] * kept[1]):
        return plan
    steady = with_counts(*kept)
    hardware = problem.hardware
    margin = _REAL_GAIN * max(hardware.stacks.start_cost, hardware.fuel_cells.start_cost)
    return plan if _cost(problem, plan) + margin < _cost(problem, steady) else steady


def _begin_as(old: Counts, new: Counts) -> Counts:
    steps = min(_SETTLED_STEPS, len(old), len(new))
    return np.concatenate([old[:steps], new[steps:]])


def _cost(problem: Problem, plan: Plan) -> float:
    hardware = problem.hardware
    return (
        plan.schedule.cost
        + hardware.stacks.start_cost * starts(plan.stacks, problem.stacks_running)
        + hardware.fuel_cells.start_cost * starts(plan.fuel_cells, problem.fuel_cells_running)
    )
