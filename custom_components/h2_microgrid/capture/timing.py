"""Measure each device's delay, and say beforehand whether the chosen values fit the period."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

from ..drivers.base import DEVICE_ERRORS, explain
from . import CaptureError
from .sources import Source, by_bus

_MOST_ROUNDS, _FEWEST_ROUNDS, _ENOUGH_S = 15, 3, 1.0
# So little too slow, a bus misses a tick now and then. The EnerTwin at 10 Hz is such a case.
_TOLERATED = 1.05


@dataclass(frozen=True)
class Timing:
    sources: Sequence[Source]
    rate_hz: float
    delays_s: Sequence[Sequence[float]]
    """For each source, of each round."""

    def _bus_s(self, members: Sequence[int]) -> float:
        return sum(median(self.delays_s[at]) for at in members)

    @property
    def _slowest(self) -> list[int]:
        return max(by_bus(self.sources), key=self._bus_s)

    @property
    def max_hz(self) -> float:
        return 1 / max(self._bus_s(self._slowest), 1e-6)

    @property
    def fits(self) -> bool:
        return self.rate_hz <= self.max_hz

    @property
    def is_usable(self) -> bool:
        return self.rate_hz <= _TOLERATED * self.max_hz

    def verdict(self) -> str:
        names = " and ".join(self.sources[at].name for at in self._slowest)
        outcome = "fits" if self.fits else "does not fit"
        if self.is_usable and not self.fits:
            outcome = "does not quite fit, so some ticks will be missed"
        return (
            f"reading {names} takes {1000 / self.max_hz:.1f} ms of a period of "
            f"{1000 / self.rate_hz:.4g} ms, which {outcome}; the limit is {self.max_hz:.4g} Hz"
        )

    def report(self) -> dict[str, Any]:
        return {
            "fits": self.fits,
            "rate_hz": self.rate_hz,
            "max_hz": round(self.max_hz, 3),
            "verdict": self.verdict(),
            "devices": {
                source.name: {
                    "values": len(source.units),
                    "requests": source.sampler.requests(),
                    "median_ms": round(1000 * median(delays_s), 2),
                    "max_ms": round(1000 * max(delays_s), 2),
                }
                for source, delays_s in zip(self.sources, self.delays_s, strict=True)
            },
        }


async def measure(sources: Sequence[Source], rate_hz: float) -> Timing:
    """All buses at once, as in the capture. Raises CaptureError if a device does not answer."""
    now = asyncio.get_running_loop().time
    delays_s: list[list[float]] = [[] for _ in sources]

    async def timed(source: Source) -> float:
        began = now()
        try:
            await source.sampler.read()
        except DEVICE_ERRORS as error:
            raise CaptureError(f"{source.name}: {explain(error)}") from error
        return now() - began

    async def measure_bus(members: Sequence[int]) -> None:
        # The first round also connects, and finds the blocks that the device accepts.
        for at in members:
            await timed(sources[at])
        began = now()
        for rounds in range(_MOST_ROUNDS):
            if rounds >= _FEWEST_ROUNDS and now() - began > _ENOUGH_S:
                break
            for at in members:
                delays_s[at].append(await timed(sources[at]))

    outcomes = await asyncio.gather(*map(measure_bus, by_bus(sources)), return_exceptions=True)
    for outcome in outcomes:
        if outcome is not None:
            raise outcome
    return Timing(sources, rate_hz, delays_s)
