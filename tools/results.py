"""Run every strategy on the reference plants for a year, and print the figures as a table."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from time import process_time

from custom_components.h2_microgrid.simulator import strategies
from custom_components.h2_microgrid.simulator.plants import PLANTS
from custom_components.h2_microgrid.simulator.result import Case
from custom_components.h2_microgrid.simulator.series_reader import (
    Spelling,
    read_series,
    with_prices,
)
from custom_components.h2_microgrid.tables import TableError

STRATEGIES = ("none", "hysteresis", "surplus", "pvprog", "predictive", "foresight")
SERIES = {
    "hamburg": "bremen_2021",
    "la-luz": "temixco_2018",
    "seasonal": "bremen_2021",
    "grid": "bremen_2021",
    "pvprog": "lindenberg_2013",
}
STEP_S = 900.0
HEADINGS = ("Plant", "Figure", *(f"`{name}`" for name in STRATEGIES), "Reached, %", "CPU, s")


def _run(name: str, case: Case) -> dict[str, float]:
    began = process_time()
    return strategies.run(name, case).totals | {"cpu_s": process_time() - began}


def _rows(plant: str, folder: Path) -> Iterator[list[str]]:
    design = PLANTS[plant]
    series = read_series(folder / f"{SERIES[plant]}.csv.gz", Spelling()).resampled(STEP_S)
    key, unit, baseline = "unserved_kwh", "kWh", "none"
    if design.plant.grid:
        series = with_prices(series, folder / "prices.csv.gz", Spelling())
        key, unit, baseline = "cost_eur", "EUR", "surplus"
    # Foresight takes all devices as ideal, and only hydrogen devices can be otherwise.
    bound = _run("foresight", Case.scaled(design.idealised(), series))
    for variant in (design.idealised(), design) if design.plant.tank else (design.idealised(),):
        case = Case.scaled(variant, series)
        runs = {name: bound if name == "foresight" else _run(name, case) for name in STRATEGIES}
        cells = [f"{run[key]:z,.1f}" for run in runs.values()]
        if design.plant.tank:
            for index, run in enumerate(runs.values()):
                if index:
                    cells[index] += f" ({run['stack_starts']} + {run['fuel_cell_starts']})"
        start = runs[baseline][key]
        reached = 100 * (start - runs["predictive"][key]) / (start - bound[key])
        yield [
            f"`{plant}`, {'ideal' if variant.ideal else 'realistic'}",
            unit,
            *cells,
            f"{reached:.1f}",
            f"{runs['surplus']['cpu_s']:.1f} / {runs['predictive']['cpu_s']:.0f}",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/results", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the series and prices.csv.gz")
    parser.add_argument("plants", nargs="*", choices=SERIES, help="(default: all)")
    arguments = parser.parse_args()
    print(f"| {' | '.join(HEADINGS)} |\n{'|---' * len(HEADINGS)}|")
    try:
        for plant in arguments.plants or SERIES:
            for row in _rows(plant, arguments.folder):
                print(f"| {' | '.join(row)} |", flush=True)
    except TableError as error:
        raise SystemExit(str(error)) from error


if __name__ == "__main__":
    main()
