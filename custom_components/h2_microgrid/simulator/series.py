"""PV, load and prices in equal steps."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from ..units import DAY_S, WS_PER_KWH, Floats

YEAR_S = 365 * DAY_S


@dataclass(frozen=True, kw_only=True, eq=False)
class Series:
    """Each value is the mean over the step that begins at its time."""

    start: float
    """In POSIX seconds."""
    step_s: float
    pv_w: Floats
    """Before curtailment."""
    load_w: Floats
    price: Floats | None = None
    """The wholesale price per kWh."""
    utc_offset_s: float = 0.0
    """Of the site's clock, for daily routines and charts."""

    def __len__(self) -> int:
        return len(self.pv_w)

    @property
    def duration_s(self) -> float:
        return len(self) * self.step_s

    @property
    def times(self) -> Floats:
        return self.start + self.step_s * np.arange(len(self), dtype=np.float64)

    def energy_kwh(self, power_w: Floats) -> float:
        return float(power_w.sum()) * self.step_s / WS_PER_KWH

    def part(self, first: int, end: int) -> Series:
        """The steps from `first` up to `end`."""
        return replace(
            self,
            start=self.start + first * self.step_s,
            pv_w=self.pv_w[first:end],
            load_w=self.load_w[first:end],
            price=None if self.price is None else self.price[first:end],
        )

    def resampled(self, step_s: float) -> Series:
        """The same energy in other steps. A last step that is not whole is filled with zeros."""
        if step_s == self.step_s:
            return self
        count = ceil(self.duration_s / step_s - 1e-9)
        old = self.step_s * np.arange(len(self) + 1, dtype=np.float64)
        new = step_s * np.arange(count + 1, dtype=np.float64)

        def means(values: Floats) -> Floats:
            running = np.concatenate(([0.0], np.cumsum(values))) * self.step_s
            return np.asarray(np.diff(np.interp(new, old, running)) / step_s)

        covered = means(np.ones(len(self)))
        return replace(
            self,
            step_s=step_s,
            pv_w=np.maximum(means(self.pv_w), 0.0),
            load_w=np.maximum(means(self.load_w), 0.0),
            price=None if self.price is None else means(self.price) / covered,
        )
