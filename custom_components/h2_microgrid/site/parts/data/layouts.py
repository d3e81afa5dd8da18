"""Recorded changes as lines of CSV.

Each layout yields at least once for each change that it takes, if only an empty text, so that
its reader can pause after a bounded amount of work.
"""

import math
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from ....csv_text import Cell, Dialect
from .cells import TIME_COLUMNS, heading, table_cell, time_cells
from .recorded import History, HourlyStatistics


def change_lines(history: History, dialect: Dialect) -> Iterator[str]:
    yield dialect.row([*TIME_COLUMNS, "entity_id", "value", "unit"])
    for at, column, value in history.changes():
        yield dialect.row([*time_cells(at, dialect), history.entity_ids[column], *value])


def table_lines(history: History, dialect: Dialect, interval_s: float) -> Iterator[str]:
    """The value that each entity had at the start, and at each interval after it."""
    yield _header(history, dialect)
    cells = [""] * len(history.entity_ids)
    done = 0

    def lines_before(moment: float) -> Iterator[str]:
        nonlocal done
        due = math.ceil(round((moment - history.start) / interval_s, 9))
        for index in range(done, due):
            times = map(dialect.cell, time_cells(history.start + index * interval_s, dialect))
            yield dialect.separator.join([*times, *cells]) + dialect.line_end
        done = due

    for at, column, value in history.changes():
        yield from lines_before(at)
        cells[column] = dialect.cell(table_cell(value, history.units[column]))
        yield ""
    yield from lines_before(history.end)


def hour_lines(statistics: HourlyStatistics, dialect: Dialect) -> Iterator[str]:
    yield _header(statistics, dialect)
    for at, changes in groupby(statistics.changes(), attrgetter("at")):
        cells: list[Cell] = [None] * len(statistics.entity_ids)
        for change in changes:
            cells[change.column] = change.value.text
            yield ""
        yield dialect.row([*time_cells(at, dialect), *cells])


def _header(source: History | HourlyStatistics, dialect: Dialect) -> str:
    return dialect.row([*TIME_COLUMNS, *map(heading, source.entity_ids, source.units, strict=True)])
