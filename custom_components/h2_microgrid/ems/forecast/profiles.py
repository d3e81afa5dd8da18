"""What the days before today say about any day. Renewed at midnight."""

from dataclasses import dataclass

import numpy as np

from ...units import Floats
from .history import DAY, DAYS_KEPT, TODAY

QUARTER = 15
"""Minutes."""
QUARTERS = DAY // QUARTER
ENVELOPE_DAYS = 10
_FEWEST_MINUTES = 18 * 60


@dataclass(frozen=True, slots=True)
class Envelope:
    """The highest PV power at each time of day over the previous ten days."""

    minutes: Floats
    """Yesterday's envelope, then today's."""
    quarters: Floats
    mean_clearness: float


def envelope(minutes: Floats) -> Envelope | None:
    days = minutes.reshape(DAYS_KEPT, DAY)
    recent = days[-1 - ENVELOPE_DAYS : -1]
    today = _closed(np.fmax.reduce(recent))
    if today is None:
        return None
    yesterday = np.fmax.reduce(days[-2 - ENVELOPE_DAYS : -2])
    possible = float((~np.isnan(recent) * today).sum())
    return Envelope(
        np.concatenate([np.where(np.isnan(yesterday), today, yesterday), today]),
        quarter_means(today),
        float(np.nansum(recent)) / possible if possible else 0.0,
    )


def usual_day(minutes: Floats) -> Floats | None:
    """The mean of each quarter hour of the day over the previous ten days."""
    recent = minutes[TODAY - ENVELOPE_DAYS * DAY : TODAY].reshape(ENVELOPE_DAYS, DAY)
    count = (~np.isnan(recent)).sum(axis=0)
    day = _closed(np.nansum(recent, axis=0) / np.where(count, count, np.nan))
    return None if day is None else quarter_means(day)


def quarter_means(minutes: Floats) -> Floats:
    means: Floats = minutes.reshape(-1, QUARTER).sum(axis=1) / QUARTER
    return means


def _closed(day: Floats) -> Floats | None:
    """The day with straight lines across its gaps, if enough of it is known."""
    known = np.flatnonzero(~np.isnan(day))
    if known.size < _FEWEST_MINUTES:
        return None
    if known.size == DAY:
        return day
    closed: Floats = np.interp(np.arange(DAY), known, day[known], period=DAY)
    return closed
