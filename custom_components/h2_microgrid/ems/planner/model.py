"""The linear programme of a plant. Doing nothing is always allowed, so it is always feasible."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...units import Floats
from .hardware import Machines
from .problem import Car, Problem, Schedule
from .programme import INFINITE, Columns, Figure, Programme

type Counts = NDArray[np.int64]
type Terms = list[tuple[Columns, Figure]]

# Shares of the cost of lost load: the order in which a plan gives things up.
_CAR_SHORTFALL = 0.8
_MINIMUM_LOAD = 0.6
# Among plans of one cost, take the one that moves the least energy.
_NUDGE = 1e-5
_HASTE = 1e-4
_CELL_WEAR = 1.1
_NOISE = 1e-6


@dataclass(frozen=True)
class _Group:
    """Power is `base + rest`. The base is the minimum load of the machines that are to run."""

    machines: Machines
    base: Columns
    rest: Columns
    allowed: NDArray[np.bool_]


class Model:
    """At first machines run at any load. `commit` then says how many run in each step."""

    def __init__(self, problem: Problem, time_limit_s: float = INFINITE) -> None:
        self._problem = problem
        self._steps = len(problem.load_kw)
        self._programme = Programme(time_limit_s)
        self._guides: Terms = []
        """Costs that steer the solver but are nobody's money."""
        self._bus: Terms = []
        self._surplus: Floats = np.maximum(problem.pv_kw - problem.load_kw, 0.0)
        self._deficit: Floats = np.maximum(problem.load_kw - problem.pv_kw, 0.0)
        # Losses earn money while importing does. Nothing is burnt for that.
        self._may_give = np.full(self._steps, True) if problem.buy is None else problem.buy > 0

        self._unserved = self._flow(1, problem.load_kw, problem.lost_load_cost)
        self._grid = self._add_grid()
        self._battery_rows: slice | None = None
        self._battery, self._charge = self._add_battery()
        hardware = problem.hardware
        self._stacks = self._add_group(hardware.stacks, problem.stacks_running, gives=False)
        self._cells = self._add_group(hardware.fuel_cells, problem.fuel_cells_running, gives=True)
        self._hydrogen = self._add_tank()
        self._cars = {name: self._add_car(car) for name, car in problem.cars.items()}
        # The slack of this balance is curtailment.
        self._programme.constrain(self._bus, problem.load_kw - problem.pv_kw, self._most_given())

    def commit(self, stacks: Counts, fuel_cells: Counts) -> None:
        """A minimum load that the stores cannot carry is missed, rather than infeasible."""
        for group, counts in ((self._stacks, stacks), (self._cells, fuel_cells)):
            if group:
                machines, running = group.machines, (counts * group.allowed).astype(np.float64)
                self._programme.limit(group.base, running * machines.min_kw)
                self._programme.limit(group.rest, running * (machines.rated_kw - machines.min_kw))

    def solve(self) -> Schedule:
        values = self._programme.solve()

        def total(terms: Terms) -> Floats:
            series = np.zeros(self._steps)
            for columns, factor in terms:
                series += values[columns] * factor
            series[np.abs(series) < _NOISE] = 0.0
            return series

        problem, rows = self._problem, self._battery_rows
        grid = total(self._grid)
        curtailed = np.maximum(total(self._bus) + problem.pv_kw - problem.load_kw, 0.0)
        return Schedule(
            battery_kw=total(self._battery),
            stacks_kw=total(_power(self._stacks, 1)),
            fuel_cells_kw=total(_power(self._cells, 1)),
            cars_kw={name: total([(columns, 1)]) for name, columns in self._cars.items()},
            grid_kw=grid,
            curtailed_kw=curtailed,
            unserved_kw=total([(self._unserved, 1)]),
            battery_kwh=total(self._charge),
            hydrogen_kg=total(self._hydrogen),
            battery_worth=-self._programme.prices(rows) if rows else np.zeros(self._steps),
            cost=self._programme.cost - float(total(self._guides).sum()),
        )

    def _flow(self, sign: float, upper: Figure, price: Figure = 0.0) -> Columns:
        """A power onto the bus (sign 1) or off it, at a price per kWh."""
        cost = (price + _NUDGE * self._problem.lost_load_cost) * self._problem.step_h
        columns = self._programme.variables(self._steps, upper, cost=cost)
        self._bus.append((columns, sign))
        return columns

    def _most_given(self) -> Floats:
        """PV that cannot be throttled still yields to the feed-in limit, but to nothing else."""
        problem = self._problem
        if problem.buy is None or problem.hardware.can_curtail:
            return problem.load_kw
        excess: Floats = np.maximum(self._surplus - problem.hardware.export_kw, 0.0)
        return problem.load_kw - problem.pv_kw + excess

    def _add_grid(self) -> Terms:
        problem, hardware = self._problem, self._problem.hardware
        if problem.buy is None or problem.sell is None:
            return []
        # One meter cannot buy and sell at once, so that must never pay.
        sell = np.minimum(problem.sell, problem.buy)
        return [
            (self._flow(1, hardware.import_kw, problem.buy), 1),
            (self._flow(-1, hardware.export_kw, -sell), -1),
        ]

    def _add_battery(self) -> tuple[Terms, Terms]:
        problem, battery = self._problem, self._problem.hardware.battery
        if battery.usable_kwh <= 0:
            return [], []
        most_in: Figure = battery.charge_kw
        most_out: Floats = np.where(self._may_give, battery.discharge_kw, 0.0)
        if problem.buy is not None and not battery.steerable:
            # Without a setpoint it serves the site and never trades.
            most_in = np.minimum(most_in, self._surplus)
            most_out = np.minimum(most_out, self._deficit)
        if problem.sell is not None:
            # Nor is a surplus that costs money to sell burnt in the battery's losses.
            most_out = most_out * ((problem.sell >= 0) | (self._surplus == 0))
        charge = self._flow(-1, most_in)
        discharge = self._flow(1, most_out, battery.wear_cost)
        level, self._battery_rows = self._add_store(
            [(charge, battery.charge_efficiency), (discharge, -1 / battery.discharge_efficiency)],
            size=battery.usable_kwh,
            start=problem.battery_kwh,
            value=problem.battery_value,
            floor=problem.battery_floor_kwh,
            floor_value=problem.battery_floor_value,
            least=problem.battery_least_kwh,
        )
        return [(discharge, 1), (charge, -1)], level

    def _hydrogen_flows(self) -> Terms:
        """Into the tank, in kg an hour."""
        hardware = self._problem.hardware
        made = _power(self._stacks, hardware.stacks.kg_per_kwh)
        return made + _power(self._cells, -hardware.fuel_cells.kg_per_kwh)

    def _add_tank(self) -> Terms:
        problem, hardware = self._problem, self._problem.hardware
        flows = self._hydrogen_flows()
        if hardware.tank_kg <= 0 and not flows:
            return []
        level, _ = self._add_store(
            flows,
            size=hardware.tank_kg,
            start=problem.hydrogen_kg,
            value=problem.hydrogen_value,
            floor=problem.hydrogen_floor_kg,
            floor_value=problem.hydrogen_floor_value,
        )
        return level

    def _add_store(
        self,
        flows: Terms,
        *,
        size: float,
        start: float,
        value: float,
        floor: float,
        floor_value: Figure,
        least: Figure = 0.0,
    ) -> tuple[Terms, slice]:
        """The level is what lies above the floor plus what lies below, which never falls."""
        floor, start = min(floor, size), min(max(start, 0.0), size)
        parts: list[tuple[Figure, Figure]] = [(size - floor, 0.0)]
        if floor:
            parts.append((floor, floor_value))
        level: Terms = []
        change = [(columns, -factor * self._problem.step_h) for columns, factor in flows]
        for room, reward in parts:
            cost = np.zeros(self._steps) - reward
            cost[-1] -= value
            columns = self._programme.variables(self._steps, room, lower=least, cost=cost)
            level.append((columns, 1))
            change += [(columns, 1), self._before(columns, -1)]
        first = np.zeros(self._steps)
        first[0] = start
        if floor:
            below, _ = level[-1]
            rise = [(below, 1), self._before(below, -1)]
            self._programme.constrain(rise, np.minimum(first, floor), INFINITE)
        return level, self._programme.constrain(change, first, first)

    def _before(self, columns: Columns, factor: float) -> tuple[Columns, Figure]:
        """The same variable one step earlier. The first step has none."""
        factors = np.full(self._steps, float(factor))
        factors[0] = 0.0
        return columns - 1, factors

    def _add_group(self, machines: Machines, running: int, *, gives: bool) -> _Group | None:
        if not machines.count:
            return None
        problem = self._problem
        allowed = self._may_give if gives else np.full(self._steps, True)
        sign = 1 if gives else -machines.draw_factor
        reward = -_MINIMUM_LOAD * problem.lost_load_cost
        # Hydrogen is made early and used late, as the forecast may be wrong.
        price = np.linspace(0.0, _HASTE * problem.lost_load_cost, self._steps)
        if gives:
            # A fuel cell wears no less than a battery, so it never runs to spare one.
            price = price[::-1] + problem.hardware.battery.wear_cost * _CELL_WEAR
        base = self._flow(sign, 0.0, reward + price)
        rest = self._flow(sign, np.where(allowed, machines.total_kw, 0.0), price)
        self._guides.append((base, reward * problem.step_h))
        if machines.start_cost and not (gives and problem.buy is None):
            # The linear stand-in for a start: each rise of one machine's rating costs one.
            cost = machines.start_cost / machines.rated_kw
            rise = self._programme.variables(self._steps, cost=cost)
            self._guides.append((rise, cost))
            free = np.zeros(self._steps)
            free[0] = running * machines.rated_kw
            terms = [(base, 1), (rest, 1), self._before(base, -1), self._before(rest, -1)]
            self._programme.constrain([*terms, (rise, -1)], -INFINITE, free)
        return _Group(machines, base, rest, allowed)

    def _add_car(self, car: Car) -> Columns:
        problem = self._problem
        upper = car.max_kw
        if not car.may_use_storage and problem.buy is None:
            upper = np.minimum(upper, self._surplus)
        columns = self._flow(-1, upper)
        if not car.may_use_storage and self._grid:
            bought, _ = self._grid[0]
            self._programme.constrain([(columns, 1), (bought, -1)], -INFINITE, self._surplus)
        for first, end, energy_kwh in car.needs:
            short = self._programme.variables(1, cost=_CAR_SHORTFALL * problem.lost_load_cost)
            factors = np.append(np.full(end - first, problem.step_h), 1.0)
            stay = np.append(columns[first:end], short)
            self._programme.constrain_sum(stay, factors, energy_kwh, energy_kwh)
        return columns


def _power(group: _Group | None, factor: float) -> Terms:
    return [(group.base, factor), (group.rest, factor)] if group else []
