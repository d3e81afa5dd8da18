"""The columns that the log and the export share."""

from typing import Final, NamedTuple

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN

from ....csv_text import SPREADSHEET, Cell, Dialect
from ....local_time import local

TIME_COLUMNS: Final = ("time", "unix_time")
_NO_VALUE = frozenset({STATE_UNAVAILABLE, STATE_UNKNOWN, "", "nan", "inf", "-inf", None})


class Value(NamedTuple):
    text: str | None = None
    """None for a missing value."""
    unit: str | None = None


NOTHING: Final = Value()


def value_of(state: str | None, unit: object) -> Value:
    # One row is one line, so that a file cut off by a power loss can be mended.
    text = None if state in _NO_VALUE else " ".join(str(state).splitlines())
    return Value(text, " ".join(str(unit).split()) if unit else None)


def time_cells(timestamp: float, dialect: Dialect) -> tuple[Cell, Cell]:
    """A spreadsheet knows no time zones; there, only `unix_time` tells a repeated hour apart."""
    timestamp = round(timestamp, 3)
    at = local(timestamp)
    text = f"{at:%F %T}" if dialect is SPREADSHEET else at.isoformat("T", "milliseconds")
    return text, f"{timestamp:.3f}"


def heading(entity_id: str, unit: str | None) -> str:
    return f"{entity_id} [{unit}]" if unit else entity_id


def table_cell(value: Value, column_unit: str | None) -> Cell:
    """A value in another unit than its column's names it, so that it is never misread."""
    if value.text is None or value.unit == column_unit:
        return value.text
    return f"{value.text} [{value.unit or ''}]"
