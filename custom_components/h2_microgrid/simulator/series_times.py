"""A table's time column, in any usual spelling, as a start and a regular step."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np

from ..tables import TableError
from ..units import DAY_S, HOUR_S, Floats

_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001 - the origin for wall-clock times
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_GERMAN_MONTHS = {"mär": "mar", "mrz": "mar", "mai": "may", "okt": "oct", "dez": "dec"}
_STAMP = re.compile(
    r"(\w+)[./ -]+(\w+)[./, -]+(\d+)"
    r"(?:[T, ]+(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([AP]M)?)?"
    r"\s*(Z|UTC|GMT)?([+-]\d\d(?::?\d\d)?)?",
    re.IGNORECASE,
)
_CLOCK_CHANGE_MONTHS = (3, 4, 9, 10, 11)


@dataclass(frozen=True)
class Axis:
    start: float
    step_s: float
    utc_offset_s: float
    descending: bool
    note: str | None
    """What had to be assumed."""


def read_axis(
    cells: Sequence[str], lines: Sequence[int], zone: tzinfo | None, usual_offset_s: float
) -> Axis:
    """Times without an offset are in `zone`, or else `usual_offset_s` ahead of UTC in winter."""
    if len(cells) < 2:
        raise TableError("one row is not a series: the step needs two")
    axes, errors = set(), []
    for stamps in _readings(cells, lines):
        try:
            axes.add(_axis(stamps, cells, lines, zone, usual_offset_s))
        except TableError as error:
            errors.append(error)
    if not axes:
        raise errors[0]
    if len(axes) > 1:
        raise TableError(
            f"line {lines[0]}: {cells[0]!r} may have the day or the month first; "
            "write dates as year-month-day"
        )
    return axes.pop()


def _readings(cells: Sequence[str], lines: Sequence[int]) -> Iterator[list[datetime]]:
    """Each way in which all cells are valid times: two, if day and month can swap."""
    try:
        yield [datetime.fromisoformat(cell) for cell in cells]
    except ValueError:
        pass
    else:
        return
    failed_at = []
    for day_first in (True, False) if "/" in cells[0] else (True,):
        stamps: list[datetime] = []
        try:
            stamps.extend(_parse(cell, day_first) for cell in cells)
        except ValueError, OverflowError:
            failed_at.append(len(stamps))
        else:
            failed_at.append(len(cells))
            yield stamps
    if (index := max(failed_at)) < len(cells):
        raise TableError(f"line {lines[index]}: {cells[index][:40]!r} is not a date and time")


def _parse(cell: str, day_first: bool) -> datetime:
    match = _STAMP.fullmatch(cell)
    if match is None:
        return _from_number(float(cell.replace(",", ".")))
    first, second, third, hour, minute, seconds, half, utc, offset = match.groups()
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif not second.isdigit() or (day_first and first.isdigit()):
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    name = month[:3].casefold()
    month_number = (
        int(month) if month.isdigit() else _MONTHS.index(_GERMAN_MONTHS.get(name, name)) + 1
    )
    hours = int(hour or 0)
    if half:
        hours = hours % 12 + (12 if half.upper() == "PM" else 0)
    if hours > 24 or int(minute or 0) > 59 or int(seconds or 0) > 59:
        raise ValueError(cell)
    date = f"{int(year) + (2000 if len(year) == 2 else 0):04}-{month_number:02}-{int(day):02}"
    midnight = datetime.fromisoformat(f"{date}T00:00{offset or ('Z' if utc else '')}")
    return midnight + timedelta(hours=hours, minutes=int(minute or 0), seconds=int(seconds or 0))


def _from_number(number: float) -> datetime:
    """A spreadsheet's day number, or POSIX seconds or milliseconds."""
    if 2e4 < number < 8e4:
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(number * DAY_S))
    if 1e8 < number < 1e13:
        return datetime.fromtimestamp(number / 1000 if number > 1e11 else number, UTC)
    raise ValueError(number)


def _axis(
    stamps: list[datetime],
    cells: Sequence[str],
    lines: Sequence[int],
    zone: tzinfo | None,
    usual_offset_s: float,
) -> Axis:
    local = stamps[0].tzinfo is None
    for stamp, line in zip(stamps, lines, strict=True):
        if (stamp.tzinfo is None) != local:
            raise TableError(f"line {line}: some times have a UTC offset and some have none")
    if descending := stamps[-1] < stamps[0]:
        stamps, cells, lines = stamps[::-1], cells[::-1], lines[::-1]

    note = None
    if not local:
        times = np.array([stamp.timestamp() for stamp in stamps])
    elif zone:
        times = _in_zone(stamps, zone)
    else:
        times, changes = _without_clock_changes(stamps)
        times -= usual_offset_s
        note = f"the times have no UTC offset and are read as UTC{usual_offset_s / HOUR_S:+g}"
        note += f" in winter, with {changes} clock change(s)" if changes else ""
    step_s = _regular_step(times, cells, lines)

    offset_s = usual_offset_s
    if zone or not local:
        # Standard time is the smallest offset of the year.
        samples = stamps[:: max(len(stamps) // 12, 1)]
        clocks = [
            zone.utcoffset(s.replace(tzinfo=None)) if zone else s.utcoffset() for s in samples
        ]
        offset_s = min(clock.total_seconds() for clock in clocks if clock is not None)
    return Axis(float(times[0]), step_s, offset_s, descending, note)


def _in_zone(stamps: list[datetime], zone: tzinfo) -> Floats:
    """A time of the repeated hour is the later one once the earlier has passed."""
    times, previous = [], -np.inf
    for stamp in stamps:
        time = stamp.replace(tzinfo=zone).timestamp()
        if time <= previous:
            time = stamp.replace(tzinfo=zone, fold=1).timestamp()
        times.append(previous := time)
    return np.array(times)


def _without_clock_changes(stamps: list[datetime]) -> tuple[Floats, int]:
    """Standard time from wall-clock time. Clocks change by an hour, on a weekend night."""
    times = np.array([(stamp - _EPOCH).total_seconds() for stamp in stamps])
    jumps = np.diff(times) - np.median(np.diff(times))
    changes, last_jump = 0, 0.0
    for index in np.flatnonzero(np.abs(jumps) == HOUR_S):
        after, jump = stamps[index + 1], float(jumps[index])
        usual = after.month in _CLOCK_CHANGE_MONTHS and after.weekday() >= 5
        if not usual or 4 < after.hour < 23 or jump == last_jump:
            continue
        times[index + 1 :] -= jump
        if not changes and jump < 0:
            times -= HOUR_S  # the series began in summer time
        changes, last_jump = changes + 1, jump
    return times, changes


def _regular_step(times: Floats, cells: Sequence[str], lines: Sequence[int]) -> float:
    steps = np.diff(times)
    step_s = float(np.quantile(steps, 0.5, method="lower"))
    # Loggers stamp their rows a moment early or late.
    wrong = np.flatnonzero((np.abs(steps - step_s) > 0.02 * step_s) | (steps <= 0))
    if not wrong.size:
        return round(float(steps.mean()), 0 if step_s >= 10 else 3)
    index, found = int(wrong[0]) + 1, float(steps[wrong[0]])
    if found > 0:
        cause = f"comes {found:g} s after the row before, but the step is {step_s:g} s"
    else:
        cause = "repeats the time before it" if found == 0 else "is out of order"
    raise TableError(f"line {lines[index]}: {cells[index]!r} {cause}")
