"""Rounds free powers to whole machines: which runs are worth their start."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...units import Floats
from .hardware import Machines
from .model import Counts
from .problem import Problem, Schedule

_TRACE_KW = 0.01
_BRIDGED_H = 0.5


def commit(problem: Problem, free: Schedule) -> tuple[Counts, Counts]:
    """How many stacks and fuel cells run in each step. Never both."""
    stacks, cells = problem.hardware.stacks, problem.hardware.fuel_cells
    nothing = np.zeros(len(problem.load_kw))
    forgone = nothing if problem.sell is None else problem.sell
    saved = nothing + problem.lost_load_cost if problem.buy is None else problem.buy
    making = _counts(
        stacks,
        free.stacks_kw,
        problem.hydrogen_value * stacks.kg_per_kwh - forgone * stacks.draw_factor,
        problem.pv_kw - problem.load_kw,
        problem.stacks_running,
        problem.step_h,
    )
    using = _counts(
        cells,
        free.fuel_cells_kw,
        saved - problem.hydrogen_value * cells.kg_per_kwh,
        free.fuel_cells_kw,
        problem.fuel_cells_running,
        problem.step_h,
    )
    cells_first = free.fuel_cells_kw >= free.stacks_kw
    return making * ~(cells_first & (using > 0)), using * (cells_first | (making == 0))


def starts(counts: Counts, running: int) -> int:
    return int(np.maximum(np.diff(counts, prepend=running), 0).sum())


def _counts(
    machines: Machines, power_kw: Floats, gain: Floats, merit: Floats, running: int, step_h: float
) -> Counts:
    """`gain` is per kWh. A run that has to be shorter keeps its steps of most `merit`."""
    counts = np.zeros(len(power_kw), dtype=np.int64)
    shortest = max(math.ceil(machines.min_run_h / step_h - 1e-9), 1)
    for below in range(machines.count):
        layer_kw = np.clip(power_kw - below * machines.rated_kw, 0.0, machines.rated_kw)
        # The machines below give way down to their own minimum.
        least_kw = max((below + 1) * machines.min_kw - below * machines.rated_kw, _TRACE_KW)
        for first, end in _runs(layer_kw > _TRACE_KW, round(_BRIDGED_H / step_h)):
            goes_on = first == 0 and running > below
            earned = float(layer_kw[first:end] @ gain[first:end]) * step_h
            if not goes_on and earned < machines.start_cost:
                continue
            length = round(float(layer_kw[first:end].sum()) / least_kw)
            length = max(min(length, end - first), 1 if goes_on else shortest)
            begin = first
            if not goes_on and length < end - first:
                begin += int(np.convolve(merit[first:end], np.ones(length), "valid").argmax())
            counts[begin : begin + length] = below + 1
    return counts


def _runs(active: NDArray[np.bool_], bridged: int) -> Iterator[tuple[int, int]]:
    """From the first step of each run up to its end, across gaps of so many steps."""
    steps = np.flatnonzero(active)
    if steps.size:
        for run in np.split(steps, np.flatnonzero(np.diff(steps) > bridged + 1) + 1):
            yield int(run[0]), int(run[-1]) + 1
