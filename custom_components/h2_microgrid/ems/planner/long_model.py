"""The programme for a whole year.

With a tank level in every step, each change of the solver's runs through months of levels.
So the level is a variable only once a day, and a step gets a row once it breaks a limit.
The optimum is the same.
"""

from dataclasses import replace

import numpy as np

from .model import Model, Terms
from .problem import Schedule

_BLOCK_STEPS = 96
_TOLERANCE_KG = 1e-6


class LongModel(Model):
    """It knows no hydrogen floor."""

    def solve(self) -> Schedule:
        problem, hardware = self._problem, self._problem.hardware
        while True:
            schedule = super().solve()
            made = schedule.stacks_kw * hardware.stacks.kg_per_kwh
            used = schedule.fuel_cells_kw * hardware.fuel_cells.kg_per_kwh
            level = problem.hydrogen_kg + np.cumsum(made - used) * problem.step_h
            broken = np.maximum(-level, level - hardware.tank_kg) * self._unchecked
            if broken.max() <= _TOLERANCE_KG:
                return replace(schedule, hydrogen_kg=level)
            peaks = (broken >= np.roll(broken, 1)) & (broken > np.roll(broken, -1))
            peaks[broken.argmax()] = True
            for step in np.flatnonzero(peaks & (broken > _TOLERANCE_KG)).tolist():
                self._hold_level(step)

    def _add_tank(self) -> Terms:
        problem = self._problem
        blocks = -(-self._steps // _BLOCK_STEPS)
        cost = np.zeros(blocks)
        cost[-1] = -problem.hydrogen_value
        self._unchecked = np.full(self._steps, True)
        self._levels = np.append(
            self._programme.variables(1, problem.hydrogen_kg, lower=problem.hydrogen_kg),
            self._programme.variables(blocks, problem.hardware.tank_kg, cost=cost),
        )
        for block in range(blocks):
            self._hold_level(min((block + 1) * _BLOCK_STEPS, self._steps) - 1, ends_block=True)
        return []

    def _hold_level(self, step: int, *, ends_block: bool = False) -> None:
        """The level after `step` is within the tank, or is what the next block starts with."""
        block = step // _BLOCK_STEPS
        span = slice(block * _BLOCK_STEPS, step + 1)
        columns, factors = [self._levels[block : block + 1]], [np.ones(1)]
        for flow, factor in self._hydrogen_flows():
            columns.append(flow[span])
            factors.append(np.full(len(columns[-1]), factor * self._problem.step_h))
        upper = self._problem.hardware.tank_kg
        if ends_block:
            columns.append(self._levels[block + 1 : block + 2])
            factors.append(-np.ones(1))
            upper = 0.0
        self._programme.constrain_sum(np.concatenate(columns), np.concatenate(factors), 0.0, upper)
        self._unchecked[step] = False
