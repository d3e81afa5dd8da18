"""`h2-microgrid simulate`: run a plant through a series of PV and load."""

import argparse
import json
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tqdm import tqdm

from ..simulator import strategies
from ..simulator.charts import svg
from ..simulator.plant_file import PlantFileError, read_design
from ..simulator.plants import PLANTS, Design
from ..simulator.report import Study, html_report, rows, study
from ..simulator.result import Case
from ..simulator.series_reader import Spelling, read_series, with_prices
from ..simulator.sizing import Sweep
from ..simulator.strategies import UnsuitableError
from ..simulator.weather import three_day_cases
from ..tables import TableError
from . import CommandError

MAX_STEPS = 2_000_000
_MAX_SIZE = 1e6
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600}
_MAIN_CASE = "middle"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--plant", required=True, metavar="NAME|FILE", help=f"{', '.join(PLANTS)} or a TOML file")
    add("--data", type=Path, metavar="FILE", help="CSV of time, pv_w, load_w; else 3 made-up days")
    add("--prices", type=Path, metavar="FILE", help="CSV of time, eur_per_kwh")
    add(
        "--strategy",
        type=_strategies,
        default=["surplus"],
        metavar="S[,S...]",
        help=f"{', '.join(strategies.names())} (default: surplus)",
    )
    add("--ideal", action="store_true", help="no ramps, standby draw, compressor or dips")
    add("--step", type=_step, metavar="TIME", help="such as 30s, 15min or 1h (default: the data's)")
    add("--json", action="store_true", help="print the figures as JSON")
    add("--plot", type=Path, metavar="FILE", help="write flows and storage levels as SVG")
    add("--report", type=Path, metavar="FILE", help="write tables and charts as one HTML page")

    add = parser.add_argument_group("sizes to sweep; every combination is run").add_argument
    for flag in ("--pv-kwp", "--battery-kwh", "--tank-kg"):
        add(flag, type=_sizes, default=(), metavar="N[,N...]")

    add = parser.add_argument_group("what the files leave open").add_argument
    add("--timezone", type=_zone, metavar="NAME", help="of local times, such as Europe/Berlin")
    add("--decimal", choices=("point", "comma"), help="for numbers such as 1.234")


def _strategies(text: str) -> list[str]:
    names = list(dict.fromkeys(name.strip() for name in text.split(",")))
    for name in names:
        if name not in strategies.names():
            raise argparse.ArgumentTypeError(f"{name!r} is none of {', '.join(strategies.names())}")
    return names


def _step(text: str) -> float:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?(s|m|min|h|)", text)
    if not match or not 1 <= (seconds := float(match[1]) * _SECONDS[match[2]]) <= 86400:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time from 1s to 24h, such as 15min")
    return seconds


def _sizes(text: str) -> list[float]:
    if not re.fullmatch(r"\d+(\.\d+)?(, ?\d+(\.\d+)?)*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of sizes, such as 5,7.5,10")
    sizes = [float(size) for size in text.split(",")]
    if max(sizes) > _MAX_SIZE:
        raise argparse.ArgumentTypeError(f"the largest size is {_MAX_SIZE:,.0f}")
    return sizes


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise argparse.ArgumentTypeError(f"{name!r} is no time zone like Europe/Berlin") from error


def run(arguments: argparse.Namespace) -> int:
    _check_outputs(arguments)
    sweep = Sweep(arguments.strategy, arguments.pv_kwp, arguments.battery_kwh, arguments.tank_kg)
    try:
        cases = _cases(_design(arguments), arguments)
        steps = sum(len(case.series) * len(sweep.sizes(case)) for case in cases.values())
        total = steps * len(sweep.strategies)
        tqdm.monitor_interval = 0  # its watcher thread would outlive the bar
        with tqdm(total=total, unit=" steps", unit_scale=True, leave=False, disable=None) as bar:
            studies = {
                name: study(_title(name, case), case, sweep, bar.update)
                for name, case in cases.items()
            }
    except (TableError, PlantFileError, UnsuitableError) as error:
        raise CommandError(str(error)) from error

    # Neither a closed pipe nor a full disk may cost the other result of a long run.
    try:
        _write_files(arguments, studies)
    finally:
        with suppress(BrokenPipeError):
            text = json.dumps(_as_json(studies), indent=2) if arguments.json else _as_text(studies)
            print(text, flush=True)
    return 0


def _write_files(arguments: argparse.Namespace, studies: dict[str, Study]) -> None:
    if arguments.plot:
        charts = [c for one in studies.values() for group in one.charts.values() for c in group]
        _write(arguments.plot, svg(charts, "Power flows and storage levels"))
    if arguments.report:
        _write(arguments.report, html_report(list(studies.values())))


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Before the run, which may take minutes."""
    taken = [path.resolve() for path in (arguments.data, arguments.prices) if path]
    taken.append(Path(arguments.plant).resolve())
    for path in filter(None, (arguments.plot, arguments.report)):
        if path.is_dir() or not path.parent.is_dir():
            raise CommandError(f"{path}: not a file in a folder that exists")
        if path.resolve() in taken:
            raise CommandError(f"{path}: this would overwrite another file of this run")
        taken.append(path.resolve())
    if arguments.plot and arguments.plot.suffix.lower() not in (".svg", ""):
        raise CommandError(f"{arguments.plot}: the plot is an SVG; end its name in .svg")


def _write(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}") from error


def _design(arguments: argparse.Namespace) -> Design:
    design = PLANTS.get(arguments.plant)
    if design is None:
        if not Path(arguments.plant).exists():
            raise CommandError(f"{arguments.plant!r} is not a file, nor one of {', '.join(PLANTS)}")
        design = read_design(Path(arguments.plant))
    return design.idealised() if arguments.ideal else design


def _cases(design: Design, arguments: argparse.Namespace) -> dict[str, Case]:
    """By name; the one case made from `--data` has none."""
    spelling = Spelling(
        zone=arguments.timezone,
        usual_offset_s=design.usual_utc_offset_s,
        decimal_mark={"point": ".", "comma": ","}.get(arguments.decimal),
        on_note=lambda note: print(f"{note}; --timezone changes that", file=sys.stderr),
    )
    if arguments.data:
        cases = {"": Case.scaled(design, read_series(arguments.data, spelling))}
    else:
        cases = {name: Case(design, series) for name, series in three_day_cases(design).items()}
    for name, case in cases.items():
        series = case.series
        step_s = arguments.step or series.step_s
        if (steps := series.duration_s / step_s) > MAX_STEPS:
            raise CommandError(
                f"steps of {step_s:g} s make {steps:,.0f} steps, and the limit is {MAX_STEPS:,}; "
                "give a longer one, such as --step 15min"
            )
        series = series.resampled(step_s)
        if arguments.prices:
            series = with_prices(series, arguments.prices, spelling)
        cases[name] = replace(case, series=series)
    return cases


def _title(name: str, case: Case) -> str:
    return f"{case.design.name}, {name} PV" if name else case.design.name


def _as_json(studies: dict[str, Study]) -> dict[str, object]:
    """One run is one flat object, and several are listed under `runs`.

    Without data, the middle case stands at the top and all three under `cases`.
    """

    def figures(one: Study) -> dict[str, object]:
        runs: list[dict[str, object]] = [
            {
                "plant": one.case.design.name,
                "strategy": run.strategy,
                "ideal": one.case.design.ideal,
                "step_s": one.case.series.step_s,
                **asdict(run.sizes),
                **{key: round(value, 6) + 0 for key, value in run.totals.items()},
            }
            for run in one.runs
        ]
        return runs[0] if len(runs) == 1 else {"runs": runs}

    if "" in studies:
        return figures(studies[""])
    cases = {name: figures(one) for name, one in studies.items()}
    return {**cases[_MAIN_CASE], "cases": cases}


def _as_text(studies: dict[str, Study]) -> str:
    blocks = []
    for one in studies.values():
        swept = any(run.sizes != one.reference for run in one.runs)
        table = rows(one.case, one.runs, with_sizes=swept)
        lines = table if swept else list(zip(*table, strict=True))
        blocks.append(f"{one.title}\n{_aligned(lines)}")
    return "\n\n".join(blocks)


def _aligned(lines: Sequence[Sequence[str]]) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    return "\n".join(
        "  ".join(["", line[0].ljust(first), *map(str.rjust, line[1:], widths, strict=True)])
        for line in lines
    )
