"""One self-contained HTML page that compares strategies and sizes."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, replace
from html import escape

import numpy as np

from ..units import DAY_S
from .charts import COLOURS, Line, line_chart, run_charts, svg
from .result import Case, Progress
from .sizing import SERVED_SHARE, Run, Sizes, Sweep, run_sweep, smallest_self_supplied

# Key, heading, unit and decimals.
FIGURES = (
    ("pv_kwh", "PV", "kWh", 1),
    ("load_kwh", "Load", "kWh", 1),
    ("unserved_kwh", "Unserved", "kWh", 1),
    ("curtailed_kwh", "Curtailed", "kWh", 1),
    ("import_kwh", "Import", "kWh", 1),
    ("export_kwh", "Export", "kWh", 1),
    ("self_sufficiency_pct", "Self-sufficiency", "%", 1),
    ("stack_starts", "Stack starts", "", 0),
    ("fuel_cell_starts", "Fuel cell starts", "", 0),
    ("tank_end_kg", "Tank at end", "kg", 2),
    ("cost_eur", "Cost", "EUR", 2),
)
SIZE_LABELS = {"pv_kwp": "PV, kWp", "battery_kwh": "Battery, kWh", "tank_kg": "Tank, kg"}
_STYLE = """
body{font:15px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:1040px;
margin:2em auto;padding:0 1em}
h2{margin-top:2em}svg{width:100%;height:auto}.scroll{overflow-x:auto}
table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}
th,td{padding:.3em .7em;text-align:right;border-bottom:1px solid #e4e4e4}
th{vertical-align:bottom}tr>:first-child{text-align:left}
summary{cursor:pointer;font-weight:600;margin:.6em 0}
"""


@dataclass
class Study:
    """A sweep's runs on one case, with the charts of those at the reference sizes."""

    title: str
    case: Case
    reference: Sizes
    """The swept sizes nearest to the plant's own."""
    runs: list[Run] = field(default_factory=list)
    charts: dict[str, list[str]] = field(default_factory=dict)


def study(title: str, case: Case, sweep: Sweep, progress: Progress | None = None) -> Study:
    own = astuple(Sizes.of(case))
    reference = min(
        sweep.sizes(case),
        key=lambda sizes: [abs(a - b) for a, b in zip(astuple(sizes), own, strict=True)],
    )
    found = Study(title, case, reference)
    for run, result in run_sweep(case, sweep, progress):
        found.runs.append(run)
        if run.sizes == reference:
            found.charts[run.strategy] = run_charts(result, f"{title}, {run.strategy}")
    return found


def figures_of(case: Case) -> list[tuple[str, str, str, int]]:
    """Those that say something about this plant."""
    plant = case.design.plant
    hidden = set() if plant.grid else {"import_kwh", "export_kwh", "cost_eur"}
    if not plant.tank:
        hidden |= {"stack_starts", "fuel_cell_starts", "tank_end_kg"}
    return [figure for figure in FIGURES if figure[0] not in hidden]


def html_report(studies: Sequence[Study], note: str = "") -> str:
    title = escape(f"Strategies and sizes for {studies[0].case.design.name}")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{title}</title><style>{_STYLE}</style></head><body><h1>{title}</h1>"
        f"{note and f'<p>{escape(note)}</p>'}"
        f"{''.join(_section(one) for one in studies)}</body></html>\n"
    )


def _describe(sizes: Sizes) -> str:
    return (
        f"{sizes.pv_kwp:g} kWp of PV, a {sizes.battery_kwh:g} kWh battery "
        f"and a {sizes.tank_kg:.4g} kg tank"
    )


def _section(one: Study) -> str:
    design, series = one.case.design, one.case.series
    at_reference = [run for run in one.runs if run.sizes == one.reference]
    parts = [
        f"<h2>{escape(one.title)}</h2>",
        f"<p>{series.duration_s / DAY_S:.4g} days in steps of {series.step_s / 60:g} min, "
        f"{'on the grid' if design.plant.grid else 'as an island'}, with "
        f"{'ideal' if design.ideal else 'realistic'} devices. The battery starts at "
        f"{design.start_soc:g} % and the tank at {design.start_tank_pct:g} %. "
        "Costs are for energy and hydrogen, not for equipment.</p>",
        f"<h3>With {_describe(one.reference)}</h3>",
        _table(one.case, at_reference, with_sizes=False),
    ]
    if len(one.runs) > len(at_reference):
        parts += ["<h3>Smallest plants that supply themselves</h3>", _smallest(one)]
        parts += ["<h3>What each size changes</h3>", *_size_charts(one)]
        every = _table(one.case, one.runs, with_sizes=True)
        parts.append(f"<details><summary>All {len(one.runs)} runs</summary>{every}</details>")
    parts.append("<h3>Flows and storage</h3>")
    parts += [svg(charts, f"Flows and storage with {name}") for name, charts in one.charts.items()]
    return "".join(parts)


def _smallest(one: Study) -> str:
    rule = (
        f"serve {100 * SERVED_SHARE:g} % of the load from their own PV "
        "and end with no less hydrogen than they began with"
    )
    runs = smallest_self_supplied(one.runs, one.case.design.start_tank_pct)
    if not runs:
        return f"<p>None of these plants {rule}.</p>"
    return f"<p>These {rule}.</p>{_table(one.case, runs, with_sizes=True)}"


def _size_charts(one: Study) -> list[str]:
    """One chart for each swept size, with the other two at the reference."""
    on_grid = one.case.design.plant.grid is not None
    key, title = ("cost_eur", "Cost in EUR") if on_grid else ("unserved_kwh", "Unserved in kWh")
    charts = []
    for part, label in SIZE_LABELS.items():
        sizes = sorted({getattr(run.sizes, part) for run in one.runs})
        if len(sizes) < 2:
            continue
        totals = {(run.strategy, run.sizes): run.totals[key] for run in one.runs}
        along = [replace(one.reference, **{part: size}) for size in sizes]
        lines = [
            Line(name, colour, np.array(sizes), np.array([totals[name, at] for at in along]))
            for name, colour in zip(one.charts, COLOURS, strict=False)
        ]
        chart = line_chart(title, lines, [(size, f"{size:g}") for size in sizes], label, dots=True)
        charts.append(svg([chart], f"{title} by {label}"))
    return charts


def rows(case: Case, runs: Sequence[Run], *, with_sizes: bool) -> list[list[str]]:
    """Headings, then one row a run."""
    figures = figures_of(case)
    parts = SIZE_LABELS if with_sizes else {}
    headings = [f"{name}, {unit}" if unit else name for _, name, unit, _ in figures]
    return [["Strategy", *parts.values(), *headings]] + [
        [
            run.strategy,
            *(f"{getattr(run.sizes, part):g}" for part in parts),
            *(f"{run.totals[key]:z,.{decimals}f}" for key, _, _, decimals in figures),
        ]
        for run in runs
    ]


def _table(case: Case, runs: Sequence[Run], *, with_sizes: bool) -> str:
    headings, *body = rows(case, runs, with_sizes=with_sizes)
    head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in headings)
    cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in body)
    lines = "".join(f"<tr>{row}</tr>" for row in cells)
    return f'<div class="scroll"><table><tr>{head}</tr>{lines}</table></div>'
