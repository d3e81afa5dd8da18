"""Compares strategies and sizes of PV, battery and tank on one series."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from itertools import product

from . import strategies
from .plants import with_tank_capacity
from .result import Case, Progress, Result
from .strategies import UnsuitableError

SERVED_SHARE = 0.999
"""An island counts as supplied when it serves this much of its load."""


@dataclass(frozen=True, order=True)
class Sizes:
    pv_kwp: float
    battery_kwh: float
    tank_kg: float

    @classmethod
    def of(cls, case: Case) -> Sizes:
        plant = case.design.plant
        return cls(
            round(sum(pv.rated_w for pv in plant.pvs) / 1000, 6),
            round(case.battery_capacity_kwh, 6),
            round(plant.tank.capacity_kg, 6) if plant.tank else 0.0,
        )


@dataclass(frozen=True)
class Sweep:
    """Every combination is run. Without sizes, the plant keeps its own."""

    strategies: Sequence[str]
    pv_kwp: Sequence[float] = ()
    battery_kwh: Sequence[float] = ()
    tank_kg: Sequence[float] = ()
    most_runs: int = 500

    def sizes(self, case: Case) -> list[Sizes]:
        own = Sizes.of(case)
        wanted = (self.pv_kwp, self.battery_kwh, self.tank_kg)
        axes = [
            sorted(set(values)) or [size] for values, size in zip(wanted, astuple(own), strict=True)
        ]
        for part, values, size in zip(("PV", "battery", "tank"), wanted, astuple(own), strict=True):
            if any(values) and not size:
                raise UnsuitableError(f"the plant {case.design.name} has no {part} to resize")
        runs = len(self.strategies) * len(axes[0]) * len(axes[1]) * len(axes[2])
        if runs > self.most_runs:
            raise UnsuitableError(f"the sweep has {runs} runs; the limit is {self.most_runs}")
        return [Sizes(*combination) for combination in product(*axes)]


@dataclass(frozen=True)
class Run:
    """A result without its traces, which a sweep could not keep in memory."""

    strategy: str
    sizes: Sizes
    totals: dict[str, float]


def resized(case: Case, sizes: Sizes) -> Case:
    """PV power and energy grow together. A battery keeps its inverter, a tank its pressure.

    A size of 0 removes the part, and with the tank go the stacks and fuel cells.
    """
    own, plant, series = Sizes.of(case), case.design.plant, case.series
    if sizes.pv_kwp != own.pv_kwp:
        factor = sizes.pv_kwp / own.pv_kwp
        pvs = tuple(replace(pv, rated_w=pv.rated_w * factor) for pv in plant.pvs if factor)
        plant, series = replace(plant, pvs=pvs), replace(series, pv_w=series.pv_w * factor)
    if sizes.battery_kwh != own.battery_kwh:
        factor = sizes.battery_kwh / own.battery_kwh
        batteries = (replace(b, capacity_kwh=b.capacity_kwh * factor) for b in plant.batteries)
        plant = replace(plant, batteries=tuple(batteries) if factor else ())
    if plant.tank and not sizes.tank_kg:
        plant = replace(plant, tank=None, stacks=(), fuel_cells=())
    elif plant.tank and sizes.tank_kg != own.tank_kg:
        plant = replace(plant, tank=with_tank_capacity(plant.tank, sizes.tank_kg))
    return Case(replace(case.design, plant=plant), series)


def run_sweep(
    case: Case, sweep: Sweep, progress: Progress | None = None
) -> Iterator[tuple[Run, Result]]:
    for sizes in sweep.sizes(case):
        sized = resized(case, sizes)
        for strategy in sweep.strategies:
            result = strategies.run(strategy, sized, progress)
            yield Run(strategy, sizes, result.totals), result


def is_self_supplied(run: Run, tank_start_kg: float) -> bool:
    """It serves the load, and not by living off the hydrogen it was given at the start."""
    totals = run.totals
    missing_kwh = totals["unserved_kwh"] + totals["import_kwh"]
    return missing_kwh <= (1 - SERVED_SHARE) * totals["load_kwh"] and (
        totals["tank_end_kg"] >= tank_start_kg - 1e-6
    )


def smallest_self_supplied(runs: Sequence[Run], start_tank_pct: float) -> list[Run]:
    """The self-supplied runs for which no other with that strategy is smaller in every part."""
    enough = [r for r in runs if is_self_supplied(r, r.sizes.tank_kg * start_tank_pct / 100)]

    def beats(other: Run, run: Run) -> bool:
        pairs = zip(astuple(other.sizes), astuple(run.sizes), strict=True)
        smaller = other.sizes != run.sizes and all(theirs <= ours for theirs, ours in pairs)
        return smaller and other.strategy == run.strategy

    return [run for run in enough if not any(beats(other, run) for other in enough)]
