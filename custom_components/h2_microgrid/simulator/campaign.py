"""Seeded fault sequences through the energy manager and the safety rules.

Run it with `python -m custom_components.h2_microgrid.simulator.campaign`.
"""

import argparse
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from ..ems.controller import Ems
from ..ems.settings import Mode
from ..safety.defaults import Protection, default_rules
from ..safety.derived import inputs_of, stop_roles
from ..safety.rules import Cause
from ..safety.supervisor import Safety
from ..safety.trips import Trip
from .campaign_faults import END_S, scenario
from .campaign_invariants import Judge
from .campaign_site import FaultySite
from .physics import PlantModel
from .result import Case
from .year import run_physics


@dataclass
class Outcome:
    broken: dict[int, str] = field(default_factory=dict)
    """By seed: the first invariant that broke, and when."""
    trips: Counter[Cause] = field(default_factory=Counter)
    stack_starts: int = 0
    fuel_cell_starts: int = 0


def run_campaign(
    seeds: Iterable[int], without: Collection[Cause] = (), *, until_broken: bool = False
) -> Outcome:
    """`without` takes rules out, to show that the invariants notice."""
    outcome = Outcome()
    for seed in seeds:
        site = FaultySite(scenario(seed), without)
        judge = Judge(site)
        broken: list[str] = []
        while not broken and site.elapsed_s < END_S:
            site.step()
            broken = judge.after_step()
            outcome.trips.update(trip.cause for trip in site.safety.take_new_trips())
        outcome.stack_starts += sum(stack.starts for stack in site.model.stacks)
        outcome.fuel_cell_starts += sum(cell.starts for cell in site.model.fuel_cells)
        if broken := broken or list(judge.at_end()):
            outcome.broken[seed] = f"{broken[0]} at {site.elapsed_s:.0f} s"
            if until_broken:
                break
    return outcome


def trips_without_faults(case: Case) -> list[Trip]:
    """Run a whole series with the default rules in force, and nothing failing."""
    plant, step_s = case.design.plant, case.series.step_s
    ems = Ems(plant, cycle_s=step_s)
    settings = replace(case.design.settings, mode=Mode.AUTOMATIC)
    mapped = inputs_of(PlantModel(plant).snapshot(0, 0, 0), plant)
    safety = Safety(plant, default_rules(plant, Protection(), mapped), now=0, cycle_s=step_s)
    roles = stop_roles(plant)
    trips: list[Trip] = []

    def control(model: PlantModel, now: float, pv_w: float, load_w: float) -> None:
        snapshot = model.snapshot(now, pv_w, load_w)
        verdict = safety.evaluate(now, inputs_of(snapshot, plant))
        trips.extend(safety.take_new_trips())
        model.apply(ems.step(snapshot, settings, verdict.restrictions))
        for asset in verdict.stopped:
            model.command(asset, dict.fromkeys(roles[asset], False))

    run_physics(case, control)
    return trips


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description="Run seeded fault sequences.")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument(
        "--without",
        type=Cause,
        action="append",
        default=[],
        help="a cause to take the rules of out",
    )
    arguments = parser.parse_args(argv)
    seeds = range(arguments.first, arguments.first + arguments.count)
    outcome = run_campaign(seeds, arguments.without)
    lines = [
        f"seed {seed}: {what}: {scenario(seed).faults}" for seed, what in outcome.broken.items()
    ]
    lines += [f"{count} trips by {cause}" for cause, count in outcome.trips.most_common()]
    lines.append(f"{len(outcome.broken)} of {len(seeds)} sequences broke an invariant")
    print("\n".join(lines))  # noqa: T201
    return bool(outcome.broken)


if __name__ == "__main__":
    raise SystemExit(main())
