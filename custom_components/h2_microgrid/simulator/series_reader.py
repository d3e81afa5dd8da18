"""Reads PV, load and prices from users' CSV files."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import tzinfo
from pathlib import Path

import numpy as np

from ..tables import Table, TableError, decimal_mark, parse_numbers, parse_table, read_text, words
from ..units import Floats
from .series import YEAR_S, Series
from .series_times import Axis, read_axis

MAX_FILE_BYTES = 64_000_000
_MAX_POWER_W = 1e9
_MAX_PRICE_PER_KWH = 1000.0
# An inverter's own draw at night shows as slightly negative PV.
_NEGATIVE_PV_SHARE = 0.02

_TIME = {
    "time",
    "timestamp",
    "datetime",
    "date",
    "start",
    "zeit",
    "zeitstempel",
    "datum",
    "uhrzeit",
}
_TOTALS = {"total", "totals", "sum", "summe", "gesamt"}
_WATTS = {"w": 1.0, "watt": 1.0, "watts": 1.0, "kw": 1e3, "mw": 1e6}
_WATT_HOURS = {"wh": 1.0, "kwh": 1e3, "mwh": 1e6}
_PER_KWH = {"kwh": 1.0, "mwh": 1e-3}
_CENTS = {"ct", "cent", "cents"}
_ACCOUNTING = re.compile(r"^\((\d[^()]*)\)$|^(\d[^-]*)-$")
_UNIT_IN_CELL = re.compile(r"(.*\d)\s*((?:[^\W\d]|€)(?:[^\W\d]|[/ ])*)")


@dataclass(frozen=True)
class _Quantity:
    label: str
    names: set[str]
    units: Mapping[str, float]
    example: str


_PV = _Quantity("PV", {"pv", "solar", "generation", "erzeugung"}, _WATTS | _WATT_HOURS, "pv_w")
_LOAD = _Quantity(
    "load", {"load", "consumption", "demand", "verbrauch", "last"}, _WATTS | _WATT_HOURS, "load_w"
)
_PRICE = _Quantity("price", {"price", "preis", "eur", "€", *_CENTS}, _PER_KWH, "eur_per_kwh")


@dataclass(frozen=True, kw_only=True)
class Spelling:
    """What a file may leave open."""

    zone: tzinfo | None = None
    usual_offset_s: float = 0.0
    """For times without an offset, where no zone is given."""
    decimal_mark: str | None = None
    on_note: Callable[[str], object] | None = None
    """Is told what had to be assumed."""


@dataclass(frozen=True)
class _Column:
    values: Floats
    unit_words: list[str]
    unit: str
    name: str
    lines: list[int]

    def refuse(self, wrong: np.typing.NDArray[np.bool_], why: str) -> None:
        if wrong.any():
            index = int(wrong.argmax())
            where = f"line {self.lines[index]}, column {self.name!r}"
            raise TableError(f"{where}: {self.values[index]:g} {why}")


def read_series(path: Path, spelling: Spelling) -> Series:
    """Columns for time, PV and load: mean power, or energy a step."""
    with _naming(path):
        axis, (pv, load) = _read(path, spelling, (_PV, _LOAD))
        pv.refuse(pv.values < -_NEGATIVE_PV_SHARE * pv.values.max(), "is negative")
        load.refuse(load.values < 0, "is negative; the load is what is consumed")
        return Series(
            start=axis.start,
            step_s=axis.step_s,
            pv_w=np.maximum(_watts(pv, axis), 0.0),
            load_w=_watts(load, axis),
            utc_offset_s=axis.utc_offset_s,
        )


def with_prices(series: Series, path: Path, spelling: Spelling) -> Series:
    """Prices of another year are laid over the series by day of year and time of day."""
    with _naming(path):
        axis, (column,) = _read(path, spelling, (_PRICE,))
        cents = 0.01 if _CENTS.intersection(column.unit_words) else 1.0
        values = column.values * _PER_KWH[column.unit] * cents
        column.refuse(np.abs(values) > _MAX_PRICE_PER_KWH, "is not a plausible price")

        since_first = series.times - axis.start
        duration_s = len(values) * axis.step_s
        if since_first[0] < 0 or since_first[-1] >= duration_s:
            # A file in UTC does not tell the local clock, so then both are compared in UTC.
            local = bool(series.utc_offset_s and axis.utc_offset_s)
            first = _into_year(np.array([axis.start + local * axis.utc_offset_s]))
            since_first = (_into_year(series.times + local * series.utc_offset_s) - first) % YEAR_S
        if (beyond := since_first >= duration_s).any():
            day = np.datetime64(int(series.times[beyond.argmax()] + series.utc_offset_s), "s")
            raise TableError(f"there is no price for {str(day)[5:10]} (month-day) of any year")

        edges = axis.step_s * np.arange(len(values) + 1)
        running = np.concatenate(([0.0], np.cumsum(values))) * axis.step_s
        until = np.minimum(since_first + series.step_s, duration_s)
        sums = np.interp(until, edges, running) - np.interp(since_first, edges, running)
        return replace(series, price=np.round(sums / (until - since_first), 9))


def _into_year(times: Floats) -> Floats:
    stamps = times.astype("datetime64[s]")
    return np.asarray(stamps - stamps.astype("datetime64[Y]"), dtype=np.float64)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except TableError as error:
        raise TableError(f"{path}: {error}") from error


def _watts(column: _Column, axis: Axis) -> Floats:
    factor = _WATTS.get(column.unit) or _WATT_HOURS[column.unit] * 3600 / axis.step_s
    column.refuse(column.values > _MAX_POWER_W / factor, "is more than 1 GW")
    return column.values * factor


def _matching(header: list[str], names: set[str]) -> list[int]:
    return [index for index, name in enumerate(header) if names.intersection(words(name))]


def _read(
    path: Path, spelling: Spelling, quantities: tuple[_Quantity, ...]
) -> tuple[Axis, list[_Column]]:
    def is_header(cells: list[str]) -> bool:
        found = [_matching(cells, names) for names in (_TIME, *(q.names for q in quantities))]
        return all(found) and len(set().union(*found)) >= len(found)

    expected = "the columns time, " + " and ".join(quantity.example for quantity in quantities)
    table = parse_table(read_text(path, MAX_FILE_BYTES), is_header, expected)
    indexes = [_only_column(table.header, quantity) for quantity in quantities]
    time_indexes = [index for index in _matching(table.header, _TIME) if index not in indexes]
    if not time_indexes:
        raise TableError(f"no header row with {expected}")
    table = _without_units_and_totals(table)

    axis = read_axis(
        _time_cells(table, time_indexes), table.lines, spelling.zone, spelling.usual_offset_s
    )
    if axis.note and spelling.on_note:
        spelling.on_note(f"{path}: {axis.note}")
    if axis.descending:
        table = replace(table, rows=table.rows[::-1], lines=table.lines[::-1])

    split = [_split_unit(_with_leading_minus(table.column(index))) for index in indexes]
    mark = spelling.decimal_mark or decimal_mark(
        (cell for cells, _ in split for cell in cells), table.separator
    )
    if mark is None:
        raise TableError(
            "numbers such as 1.234 or 1,234 may be decimals or thousands; "
            "give --decimal point or --decimal comma"
        )
    columns = []
    for quantity, index, (cells, cell_unit) in zip(quantities, indexes, split, strict=True):
        name = table.header[index]
        unit_words = words(f"{name} {cell_unit}")
        units = sorted(set(quantity.units).intersection(unit_words))
        if len(units) != 1:
            problem = f"names both {' and '.join(units)}" if units else "names no unit"
            raise TableError(f"column {name!r} {problem}; call it, say, {quantity.example}")
        values = np.array(parse_numbers(cells, table.lines, name, mark))
        columns.append(_Column(values, unit_words, units[0], name, table.lines))
    return axis, columns


def _only_column(header: list[str], quantity: _Quantity) -> int:
    found = _matching(header, quantity.names)
    with_unit = [i for i in found if set(quantity.units).intersection(words(header[i]))]
    exact = [i for i in with_unit if len(words(header[i])) == 2]
    candidates = exact or with_unit or found
    if len(candidates) > 1:
        names = " and ".join(repr(header[index]) for index in candidates)
        raise TableError(f"both {names} could be the {quantity.label}; keep one")
    return candidates[0]


def _without_units_and_totals(table: Table) -> Table:
    """A row of units joins the header. A row of totals at the end is dropped."""
    header, rows, lines = table.header, table.rows, table.lines
    if not re.search(r"\d", "".join(rows[0])):
        header = [f"{name} {unit}".strip() for name, unit in zip(header, rows[0], strict=True)]
        rows, lines = rows[1:], lines[1:]
    if rows and any(_TOTALS.intersection(words(cell)) for cell in rows[-1]):
        rows, lines = rows[:-1], lines[:-1]
    return Table(header, rows, lines, table.separator)


def _time_cells(table: Table, indexes: list[int]) -> list[str]:
    """The first time column, or a date column joined with one for the time of day."""
    if table.rows:
        first = table.rows[0]
        clocks = [i for i in indexes if re.match(r"\d\d?:\d\d", first[i])]
        dates = [i for i in indexes if ":" not in first[i]]
        if clocks and dates:
            return [f"{row[dates[0]]} {row[clocks[0]]}" for row in table.rows]
    return table.column(indexes[0])


def _with_leading_minus(cells: list[str]) -> list[str]:
    """Accountants write (0.05) or 0.05- for a negative price."""
    return [
        _ACCOUNTING.sub(r"-\1\2", cell) if cell.endswith((")", "-")) else cell for cell in cells
    ]


def _split_unit(cells: list[str]) -> tuple[list[str], str]:
    """Take off a unit typed beside each number. A cell with another unit stays as it is."""
    match = _UNIT_IN_CELL.fullmatch(cells[0])
    if match is None:
        return cells, ""
    unit = match[2]
    parts = (_UNIT_IN_CELL.fullmatch(cell) for cell in cells)
    return [p[1] if p and p[2] == unit else c for p, c in zip(parts, cells, strict=True)], unit
