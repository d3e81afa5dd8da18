"""One bus of a capture: at each tick it asks its devices, one after another."""

import asyncio
from collections import deque
from collections.abc import Mapping

from ..drivers.base import DEVICE_ERRORS, DriverError, explain
from .clock import Clock
from .sheet import Sheet
from .sources import Source

_SHORTEST_REST_S = 0.05
# A silent device that has neighbours may waste a tenth of the bus's time.
_REST_PER_TIMEOUT = 9


class Bus:
    def __init__(
        self,
        sources: Mapping[int, Source],
        clock: Clock,
        sheet: Sheet,
        errors: dict[int, DriverError],
    ) -> None:
        """`errors` gets each source's error for as long as it fails."""
        self._sources, self._clock, self._sheet, self._errors = sources, clock, sheet, errors
        self._now = asyncio.get_running_loop().time
        # The shorter of the last two rounds is what to expect: one slow answer changes nothing.
        self._rounds_s: deque[float] = deque([0.0], maxlen=2)
        self._rest_until = dict.fromkeys(sources, 0.0)

    async def run(self) -> None:
        clock, now, tick = self._clock, self._now, 0
        while True:
            await asyncio.sleep(clock.time_of(tick) - now())
            began = now()
            tick = max(tick, clock.index_at(began))
            answered = [await self._ask(at, tick) for at in self._sources]
            ended = now()
            if all(answered):
                self._rounds_s.append(ended - began)
            tick = max(tick + 1, clock.index_at(ended))
            # A tick that has begun is still taken, if its answer can come in time.
            if ended > clock.time_of(tick) and ended + min(self._rounds_s) > clock.deadline_of(
                tick
            ):
                tick += 1

    async def _ask(self, at: int, tick: int) -> bool:
        began = self._now()
        if began < self._rest_until[at]:
            return False
        try:
            values = await self._sources[at].sampler.read()
        except DEVICE_ERRORS as error:
            self._errors[at] = explain(error)
            wasted_s = self._now() - began if len(self._sources) > 1 else 0.0
            self._rest_until[at] = self._now() + max(_SHORTEST_REST_S, _REST_PER_TIMEOUT * wasted_s)
            return False
        now = self._now()
        if self._errors.pop(at, None):
            # RTU replies carry no tag, so this may be the one to a request that was given up.
            # It is dropped, and the true one gets time to pass.
            self._rest_until[at] = now + 2 * max(now - began, min(self._rounds_s))
            return False
        in_time = now <= self._clock.deadline_of(tick)
        self._sheet.put(at, tick, tick if in_time else self._clock.index_at(now), values)
        return True
