"""Coarse weather slots as fine curves. Unknown slots are NaN, and stay so."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from ...units import Floats
from .sun import clear_sky, sun_height

FINE_S = 300.0
_FULL_SUN_W_M2 = 1100.0
_BRIGHTEST = 1.5
"""Times the clear sky. More than that is not squeezed into a few minutes of sun."""


class Shape(Enum):
    HELD = auto()
    """Codes, warnings and chances."""
    LEVEL = auto()
    """A curve through the slots' middles that never overshoots them."""
    AMOUNT = auto()
    """Each slot's sum is kept."""
    SUNSHINE = auto()
    """An amount of hours, in daylight."""
    IRRADIANCE = auto()
    """Follows the sun's path; each slot's mean is kept."""


@dataclass(frozen=True, eq=False)
class Slots:
    """`values[i]` holds from `edges[i]` to `edges[i + 1]`. Edges are whole five minutes."""

    edges: Floats
    values: Floats


def resample(slots: Slots, shape: Shape, edges: Floats, place: tuple[float, float]) -> Floats:
    """The values between other `edges`, which lie within those of the slots."""
    if np.array_equal(edges, slots.edges):
        return slots.values
    times = np.arange(slots.edges[0] + FINE_S / 2, slots.edges[-1], FINE_S)
    slot = np.searchsorted(slots.edges, times) - 1
    cuts = np.searchsorted(times, edges)
    if shape is Shape.HELD:
        return slots.values[slot[cuts[:-1]]]
    counts = np.diff(slots.edges) / FINE_S
    match shape:
        case Shape.LEVEL:
            fine = _through_middles(slots, times, slot)
        case Shape.AMOUNT:
            fine = _spread(slots.values / counts, slot, np.ones(times.size), np.inf)
        case Shape.SUNSHINE:
            daylight = (sun_height(times, *place) > 0).astype(np.float64)
            fine = _spread(slots.values / counts, slot, daylight, FINE_S / 3600)
        case Shape.IRRADIANCE:
            sky = clear_sky(times, *place) / _FULL_SUN_W_M2
            fine = _spread(slots.values, slot, sky, _BRIGHTEST * _FULL_SUN_W_M2)
    sums: Floats = np.add.reduceat(fine[: cuts[-1]], cuts[:-1])
    return sums if shape in (Shape.AMOUNT, Shape.SUNSHINE) else sums / np.diff(cuts)


def _through_middles(slots: Slots, times: Floats, slot: NDArray[np.intp]) -> Floats:
    """A monotone cubic (Fritsch and Butland), level at its ends."""
    known = ~np.isnan(slots.values)
    x, y = ((slots.edges[:-1] + slots.edges[1:]) / 2)[known], slots.values[known]
    if y.size < 2:
        return slots.values[slot]
    widths = np.diff(x)
    rises = np.diff(y) / widths
    products = np.maximum(rises[:-1] * rises[1:], 0.0)
    slopes = np.pad(_ratio(2 * products, rises[:-1] + rises[1:]), 1)
    left = np.clip(np.searchsorted(x, times) - 1, 0, y.size - 2)
    t = np.clip((times - x[left]) / widths[left], 0.0, 1.0)
    bend = widths[left] * t * (1 - t) * (slopes[left] * (1 - t) - slopes[left + 1] * t)
    curve = y[left] + (y[left + 1] - y[left]) * t * t * (3 - 2 * t) + bend
    return np.where(known[slot], curve, np.nan)


def _spread(means: Floats, slot: NDArray[np.intp], weights: Floats, ceiling: float) -> Floats:
    """`weights` (0 to 1) times a continuous factor (0 to `ceiling`), with the slots' means.

    In each slot the factor is a parabola. Its ends are shared with the neighbours, and its
    middle is whatever gives the mean.
    """
    counts = np.bincount(slot)

    def mean(fine: Floats) -> Floats:
        return np.asarray(np.bincount(slot, fine) / counts, np.float64)

    known = ~np.isnan(means)
    wanted = np.maximum(np.nan_to_num(means), 0.0)
    room = np.where(known, mean(weights), 0.0)
    flat = np.minimum(_ratio(wanted, room), ceiling)

    # Ends above 1.5 times a neighbour's factor would push its middle below zero.
    lowest = np.pad(np.where(room > 0, 1.5 * flat, np.inf), 1, constant_values=np.inf)
    held, rooms = np.pad(flat * room, 1), np.pad(room, 1)
    ends = _ratio(held[:-1] + held[1:], rooms[:-1] + rooms[1:])
    ends = np.minimum(ends, np.minimum(lowest[:-1], lowest[1:]))

    x = (np.arange(slot.size) - (np.cumsum(counts) - counts)[slot] + 0.5) / counts[slot]
    from_ends, bump = ends[slot] * (1 - x) ** 2 + ends[slot + 1] * x**2, x * (1 - x)
    middle = _ratio(flat * room - mean(weights * from_ends), mean(weights * bump))
    factor = from_ends + np.maximum(middle, 0.0)[slot] * bump
    factor *= _ratio(flat * room, mean(weights * factor))[slot]

    # Flatten a parabola that passes the ceiling until it only touches it.
    peak = np.maximum.reduceat(np.where(weights > 0, factor, 0.0), np.cumsum(counts) - counts)
    factor += _ratio(np.maximum(peak - ceiling, 0.0), peak - flat)[slot] * (flat[slot] - factor)

    # What the sun cannot account for goes where it is weakest, rather than getting lost.
    excess = np.where(flat * room < wanted * (1 - 1e-9), wanted - flat * room, 0.0)
    fine = weights * factor + _ratio(excess, mean(1 - weights))[slot] * (1 - weights)
    return np.where(known[slot], fine, np.nan)


def _ratio(above: Floats, below: Floats) -> Floats:
    ratio: Floats = np.divide(above, below, out=np.zeros(above.size), where=below != 0)
    return ratio
