"""What energy costs and earns."""

from dataclasses import dataclass

import numpy as np

from ...units import DAY_S, Floats


@dataclass(frozen=True, slots=True)
class Curve:
    """A price per kWh from each edge to the next."""

    edges: tuple[float, ...]
    prices: tuple[float, ...]

    def covers(self, now: float) -> bool:
        return self.edges[0] <= now < self.edges[-1]

    def means(self, start: float, steps: int, step_s: float) -> Floats:
        """Past its end the last day repeats; a shorter curve is filled with its mean."""
        edges, prices = np.array(self.edges), np.array(self.prices)
        sums = np.append(0.0, np.cumsum(prices * np.diff(edges)))
        if (lacking_s := DAY_S - (edges[-1] - edges[0])) > 0:
            sums = np.append(-lacking_s * sums[-1] / (edges[-1] - edges[0]), sums)
            edges = np.append(edges[0] - lacking_s, edges)
        times = start + step_s * np.arange(steps + 1)
        days = np.ceil(np.maximum(times - edges[-1], 0.0) / DAY_S)
        last_day = sums[-1] - np.interp(edges[-1] - DAY_S, edges, sums)
        running = np.interp(times - days * DAY_S, edges, sums) + days * last_day
        running += np.minimum(times - edges[0], 0.0) * prices[0]
        means: Floats = np.round(np.diff(running) / step_s, 7)
        return means


type Price = float | Curve


@dataclass(frozen=True, slots=True, kw_only=True)
class Tariff:
    """In the site's currency."""

    buy: Price = 0.30
    sell: Price = 0.08
    spare_hydrogen: float = 3.0
    """What a kg is worth that the coming winter does not need."""
    lost_load: float = 2.0
    """What it is worth to an island that a kWh is served."""

    def covers(self, now: float) -> bool:
        return all(p.covers(now) for p in (self.buy, self.sell) if isinstance(p, Curve))


def series(price: Price, start: float, steps: int, step_s: float) -> Floats:
    return price.means(start, steps, step_s) if isinstance(price, Curve) else np.full(steps, price)
