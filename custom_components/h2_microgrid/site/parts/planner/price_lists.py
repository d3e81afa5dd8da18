"""Finds prices in the many shapes in which integrations list them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from homeassistant.util import dt as dt_util

QUARTER_S = 900
UNITS = {"per_kwh": 1.0, "cents_per_kwh": 0.01, "per_mwh": 0.001}
_LONGEST_LIST = 3000
_HIGHEST_PRICE = 1e9
_MILLISECONDS_FROM = 1e11
_PER_ENERGY = {"wh": 1000.0, "kwh": 1.0, "mwh": 0.001}
_HUNDREDTHS = {"c", "ct", "cts", "cent", "cents", "¢", "p", "pence", "öre", "øre", "ore", "rp"}
_HUNDREDTHS |= {"gr", "snt", "senti", "eurocent", "ceur", "c€", "€c", "€ct", "eurct", "gbx"}
# Keys are compared in lower case, without underscores. The first that is there counts.
_STARTS = (
    "start",
    "starttime",
    "startsat",
    "from",
    "validfrom",
    "datetime",
    "timestamp",
    "starttimestamp",
    "startdate",
    "time",
    "hour",
    "date",
)
_ENDS = ("end", "endtime", "endsat", "till", "to", "validto", "endtimestamp", "enddate")
_PRICES: Mapping[str, float | None] = {
    **dict.fromkeys(("total", "price", "value", "valueincvat", "valueinclvat", "electricityprice")),
    "priceperkwh": 1.0,
    "perkwh": 1.0,
    "pricectperkwh": 0.01,
    "priceeurpermwh": 0.001,
    "marketprice": None,
}
"""With the factor to a price per kWh, where the key names the unit."""
_BY_HOUR = re.compile(r"price_(next_day_)?\d\dh(_d)?")


class Slot(NamedTuple):
    start: float
    end: float | None
    price: float
    factor: float | None = None


def factor_of(unit: object) -> float | None:
    """What turns a price in this unit into one per kWh, in the main currency."""
    money, _, energy = str(unit).casefold().replace(" per ", "/").replace(" ", "").partition("/")
    if energy not in _PER_ENERGY:
        return None
    return _PER_ENERGY[energy] * (0.01 if money.rstrip(".") in _HUNDREDTHS else 1.0)


def number(value: Any) -> float | None:
    if isinstance(value, bool):
        return None
    try:
        figure = float(value.replace(",", ".") if isinstance(value, str) else value)
    except TypeError, ValueError, OverflowError:
        return None
    return figure if abs(figure) < _HIGHEST_PRICE else None


def slots_in(attributes: Mapping[str, Any], today: date) -> list[Slot]:
    """Lists with times come first. Bare lists belong to `today` and the day after."""
    if dated := [slot for value in attributes.values() for slot in dated_slots(value)]:
        return dated
    days: dict[int, Any] = {0: [], 1: []}
    for key in sorted(attributes):
        if found := _BY_HOUR.fullmatch(key):
            days[bool(found[1])].append(attributes[key])
    for offset, name in enumerate(("today", "tomorrow")):
        for key in (name, f"prices_{name}", f"{name}_prices"):
            days[offset] = attributes.get(key) or days[offset]
    return [
        slot
        for offset, prices in days.items()
        for slot in _day_slots(prices, today + timedelta(days=offset))
    ]


def dated_slots(value: Any) -> Iterator[Slot]:
    """From a list of records, or a mapping from times to prices."""
    if isinstance(value, Mapping) and len(value) <= _LONGEST_LIST:
        value = [{"start": start, "price": price} for start, price in value.items()]
    if not isinstance(value, list | tuple):
        return
    for record in value[:_LONGEST_LIST]:
        if not isinstance(record, Mapping):
            continue
        fields = {str(key).lower().replace("_", ""): inner for key, inner in record.items()}
        start = _moment(fields, _STARTS)
        key = next((key for key in _PRICES if key in fields), None)
        if start is not None and key and (price := number(fields[key])) is not None:
            yield Slot(start, _moment(fields, _ENDS), price, _PRICES[key])


def _moment(fields: Mapping[str, Any], keys: Sequence[str]) -> float | None:
    for key in keys:
        value = fields.get(key)
        if isinstance(value, str):
            try:
                value = dt_util.parse_datetime(value.strip())
            except ValueError:
                continue
        if isinstance(value, datetime):
            return dt_util.as_utc(value).timestamp()
        if isinstance(value, int | float) and 1e9 < value < 1e14:
            return value / 1000 if value > _MILLISECONDS_FROM else value
    return None


def _day_slots(prices: Any, day: date) -> Iterator[Slot]:
    """A day has 23 to 25 hours, so the list's length gives the step."""
    if not isinstance(prices, list | tuple) or not prices:
        return
    start, end = (
        datetime.combine(one, time(), dt_util.get_default_time_zone()).timestamp()
        for one in (day, day + timedelta(days=1))
    )
    step_s = (end - start) / len(prices)
    if step_s in (300, 900, 1800, 3600):
        for index, value in enumerate(prices):
            if (price := number(value)) is not None:
                yield Slot(start + index * step_s, start + (index + 1) * step_s, price)


def quarters(slots: Sequence[Slot], factor: float, first: int, end: int) -> dict[int, float]:
    """The price per kWh by quarter hour since 1970. Of overlapping lists the finer counts."""
    starts = sorted({slot.start for slot in slots})
    gaps = [later - earlier for earlier, later in pairwise(starts)] or [3600.0]
    # Without an end, a slot lasts until the next, but does not reach across a hole.
    usual_s = max(sorted(gaps)[len(gaps) // 2], 3600.0)
    lengths = dict(zip(starts, [*gaps, gaps[-1]], strict=False))
    by_start: dict[float, tuple[float, float]] = {}
    for slot in slots:
        length_s = slot.end - slot.start if slot.end else min(lengths[slot.start], usual_s)
        if 0 < length_s < by_start.get(slot.start, (math.inf,))[0]:
            by_start[slot.start] = (length_s, slot.price * (slot.factor or factor))
    sums: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for start, (length_s, price) in by_start.items():
        stop = start + (min(length_s, lengths[start]) if start != starts[-1] else length_s)
        low, high = int(start // QUARTER_S), math.ceil(stop / QUARTER_S)
        for quarter in range(max(low, first), min(high, end)):
            overlap_s = min(stop, (quarter + 1) * QUARTER_S) - max(start, quarter * QUARTER_S)
            sums[quarter][0] += price * overlap_s
            sums[quarter][1] += overlap_s
    return {quarter: round(total / s, 9) for quarter, (total, s) in sums.items() if s > 60}
