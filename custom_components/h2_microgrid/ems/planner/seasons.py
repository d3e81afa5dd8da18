"""How much hydrogen the year ahead asks for, from the latitude and the site's own weeks."""

import math
from typing import Any

import numpy as np

from ...units import DAY_S, Floats
from ..forecast.sun import clear_sky, clear_sky_on_array
from ..plant import Plant
from ..stored import Stored
from .hardware import Hardware

WEEKS = 52
_WEEK_S = 365.2425 * DAY_S / WEEKS
_DAYS = _WEEK_S / DAY_S
_STORED_VERSION = 1
_MEMORY_DAYS = 10
"""A week's figure is the mean of at most so many days, so last year's fades."""
_SPELLS = np.array([[0.7], [1.0], [1.3]])
"""Dull, usual and bright spells, each too long for the battery to even out."""
_SURPLUS_SHARE = 0.6
"""Stacks miss the peaks and the trickles."""


class Seasons:
    def __init__(self, plant: Plant, stored: Stored | None = None) -> None:
        """Raises ValueError if `stored` is not what `dump` gave."""
        times = (np.arange(WEEKS)[:, None] + 0.5) * _WEEK_S + np.arange(48) * DAY_S / 48
        place = (plant.latitude, plant.longitude)
        # A tilted array evens the seasons out, and winter's clouds undo much of that.
        sun = (3 * clear_sky(times, *place) + clear_sky_on_array(times, *place)).mean(axis=1)
        self._sun: Floats = np.maximum(sun, sun.max() / 100)
        self._hardware = Hardware.of(plant)
        self._days, self._pv_kwh, self._load_kwh = np.zeros((3, WEEKS))
        self._day: int | None = None
        self._needs_kg: Floats | None = None
        if stored is not None:
            self._restore(stored)

    def knows(self, now: float) -> bool:
        return now // DAY_S == self._day

    def learn(self, now: float, pv_kwh: float, load_kwh: float) -> None:
        """Take what a day brings and takes at present. Once a day."""
        self._day, self._needs_kg = int(now // DAY_S), None
        week = int(now // _WEEK_S) % WEEKS
        self._days[week] = days = min(self._days[week] + 1, _MEMORY_DAYS)
        self._pv_kwh[week] += (pv_kwh - self._pv_kwh[week]) / days
        self._load_kwh[week] += (load_kwh - self._load_kwh[week]) / days

    def need_kg(self, now: float) -> float:
        """The level above the reserve from which the site gets through the year ahead."""
        if self._needs_kg is None:
            self._needs_kg = self._needs()
        return float(np.interp(now / _WEEK_S, np.arange(WEEKS), self._needs_kg, period=WEEKS))

    def _needs(self) -> Floats:
        hardware, known, needs = self._hardware, self._days > 0, np.zeros(WEEKS)
        if not known.any() or not hardware.fuel_cells.count:
            return needs
        yield_kwh = self._pv_kwh[known].sum() / self._sun[known].sum()
        pv_kwh = np.where(known, self._pv_kwh, yield_kwh * self._sun)
        load_kwh = np.where(known, self._load_kwh, self._load_kwh[known].mean())
        net_kwh = _SPELLS * pv_kwh - load_kwh
        stacks = hardware.stacks
        taken_kwh = np.clip(net_kwh * _SURPLUS_SHARE, 0.0, stacks.total_kw * 12)
        used_kg = np.maximum(-net_kwh, 0.0) * hardware.fuel_cells.kg_per_kwh
        drawn_kg = (used_kg - taken_kwh * stacks.kg_per_kwh).mean(axis=0) * _DAYS
        need = 0.0
        for week in reversed(range(2 * WEEKS)):
            need = min(max(need + drawn_kg[week % WEEKS], 0.0), hardware.tank_kg)
            needs[week % WEEKS] = need
        return needs

    def dump(self) -> dict[str, Any]:
        weeks = np.column_stack([self._days, self._pv_kwh, self._load_kwh]).round(3).tolist()
        return {"version": _STORED_VERSION, "day": self._day, "weeks": weeks}

    def _restore(self, stored: Stored) -> None:
        try:
            if stored["version"] != _STORED_VERSION:
                raise ValueError(f"version {stored['version']!r} is not known")
            weeks = np.array(stored["weeks"], dtype=float).reshape(WEEKS, 3)
            if not math.isfinite(weeks.sum()) or weeks.min() < 0:
                raise ValueError("a figure is negative or no number")
            self._day = None if stored["day"] is None else int(stored["day"])
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"the stored seasons are unreadable: {error}") from error
        self._days, self._pv_kwh, self._load_kwh = weeks.T
