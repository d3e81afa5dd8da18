"""Line charts as SVG, with no script and no outside resource."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from html import escape
from math import ceil, floor, log10

import numpy as np

from ..units import DAY_S, Floats
from .result import Result

WIDTH = 960
HEIGHT = 300
# Okabe and Ito's palette, which stays distinct with colour blindness.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#222222", "#888888")
BLUE, ORANGE, GREEN, PURPLE, SKY, RED, BLACK, GREY = COLOURS
_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 24, 58, 44
_MAX_POINTS = 900

type Ticks = Sequence[tuple[float, str]]


@dataclass(frozen=True)
class Line:
    label: str
    colour: str
    x: Floats
    y: Floats


def _round_ticks(low: float, high: float) -> list[float]:
    span = high - low or 1.0
    magnitude = 10.0 ** floor(log10(span / 5))
    step = next(m * magnitude for m in (1, 2, 5, 10) if span / (m * magnitude) <= 6)
    first, last = floor(low / step + 1e-6), ceil(high / step - 1e-6)
    return [index * step for index in range(first, max(last, first + 1) + 1)]


def _text(x: float, y: float, text: str, extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {extra}>{escape(text)}</text>'


def line_chart(
    title: str, lines: Sequence[Line], x_ticks: Ticks, x_label: str = "", *, dots: bool = False
) -> str:
    """An SVG group of `WIDTH` by `HEIGHT`. The y axis always includes zero."""
    xs = np.concatenate([line.x for line in lines])
    ys = np.concatenate([[0.0], *(line.y for line in lines)])
    y_ticks = _round_ticks(float(ys.min()), float(ys.max()))
    x_range = (float(xs.min()), max(float(xs.max()), float(xs.min()) + 1e-3))
    right, bottom = WIDTH - _RIGHT, HEIGHT - _BOTTOM

    def place_x(values: Floats | float) -> Floats:
        return np.atleast_1d(np.interp(values, x_range, (_LEFT, right)))

    def place_y(values: Floats | float) -> Floats:
        return np.atleast_1d(np.interp(values, (y_ticks[0], y_ticks[-1]), (bottom, _TOP)))

    parts = [_text(_LEFT, 20, title, 'font-size="15" font-weight="600"')]
    for tick in y_ticks:
        y, colour = place_y(tick)[0], "#e4e4e4" if tick else "#999"
        parts.append(f'<path d="M{_LEFT} {y:.1f}H{right}" stroke="{colour}"/>')
        parts.append(_text(_LEFT - 8, y + 4, f"{tick:,.10g}", 'text-anchor="end"'))
    for tick, label in x_ticks:
        x = place_x(tick)[0]
        parts.append(f'<path d="M{x:.1f} {_TOP}V{bottom + 4}" stroke="#e4e4e4"/>')
        parts.append(_text(x, bottom + 18, label, 'text-anchor="middle"'))
    parts.append(_text((_LEFT + right) / 2, bottom + 36, x_label, 'text-anchor="middle"'))
    legend_x = float(_LEFT)
    for line in lines:
        points = list(zip(place_x(line.x), place_y(line.y), strict=True))
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        parts.append(
            f'<polyline points="{path}" fill="none" stroke="{line.colour}" '
            'stroke-width="1.5" stroke-linejoin="round"/>'
        )
        if dots:
            parts += [
                f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{line.colour}"/>' for x, y in points
            ]
        parts.append(f'<path d="M{legend_x} 38h16" stroke="{line.colour}" stroke-width="3"/>')
        parts.append(_text(legend_x + 21, 42, line.label))
        legend_x += 40 + 6.5 * len(line.label)
    return "".join(parts)


def svg(charts: Sequence[str], description: str) -> str:
    """The charts one below the other, as a file or for a page."""
    groups = "".join(
        f'<g transform="translate(0 {index * HEIGHT})">{chart}</g>'
        for index, chart in enumerate(charts)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT * len(charts)}" '
        'role="img" font-family="sans-serif" font-size="12" fill="#222">'
        f"<title>{escape(description)}</title>"
        f'<rect width="100%" height="100%" fill="#fff"/>{groups}</svg>\n'
    )


def _time_ticks(first: float, last: float) -> Ticks:
    """For times that are already shifted to the site's clock."""
    span = last - first
    if span > 70 * DAY_S:
        begin, end = (
            np.datetime64(int(time), "s").astype("datetime64[M]") for time in (first, last)
        )
        months = np.arange(begin, end + 1, ceil(span / (400 * DAY_S)))
        times, pattern = months.astype("datetime64[s]").astype(np.float64), "%b %Y"
    else:
        hours = next(h for h in (0.25, 1, 3, 6, 12, 24, 48, 168) if span / (h * 3600) <= 12)
        times = np.arange(ceil(first / hours / 3600), last / hours / 3600 + 1) * hours * 3600
        pattern = "%d %b" if hours >= 24 else "%d %b %H:%M"
    return [
        (time, datetime.fromtimestamp(time, UTC).strftime(pattern))
        for time in times.tolist()
        if first <= time <= last
    ]


def run_charts(result: Result, title: str) -> list[str]:
    """Power flows and storage levels. Long runs show daily means."""
    case, traces, series = result.case, result.traces, result.case.series
    group = ceil(len(series) / _MAX_POINTS)
    if daily := series.duration_s > 31 * DAY_S and series.step_s < DAY_S:
        group = round(DAY_S / series.step_s)
    firsts = np.arange(0, len(series), group)
    x = series.times[firsts] + series.utc_offset_s
    counts = np.diff(np.append(firsts, len(series)))

    def line(label: str, colour: str, values: Floats) -> Line:
        return Line(label, colour, x, np.add.reduceat(values, firsts) / counts)

    flows = (
        ("PV used", ORANGE, series.pv_w - traces.curtailed_w),
        ("Load", BLACK, series.load_w + traces.steered_w),
        ("Battery (discharge +)", GREEN, traces.battery_w),
        ("Stacks", PURPLE, traces.stacks_w),
        ("Fuel cell", BLUE, traces.fuel_cell_w),
        ("Grid (import +)", SKY, traces.grid_w),
        ("Unserved", RED, traces.unserved_w),
    )
    shown = [
        line(label, colour, w / 1000) for label, colour, w in flows if w.any() or colour == BLACK
    ]
    levels = []
    if case.battery_capacity_kwh:
        levels.append(line("Battery", GREEN, 100 * traces.battery_kwh / case.battery_capacity_kwh))
    if tank := case.design.plant.tank:
        levels.append(line("Hydrogen", BLUE, 100 * traces.tank_kg / tank.capacity_kg))
    ticks, means = _time_ticks(float(x[0]), float(x[-1])), ", daily means" if daily else ""
    charts = [line_chart(f"{title}: power in kW{means}", shown, ticks)]
    if levels:
        charts.append(line_chart(f"{title}: storage in %{means}", levels, ticks))
    return charts
