"""Steer a sonnenBatterie by setpoint, and always give it back in the mode that it had.

The battery has no watchdog and forgets its earlier mode. So that mode is stored before the first
write, and dropped only when the battery has been seen out of manual control again.
"""

import asyncio
import math
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from enum import StrEnum

from .base import DriverError, RefusedError
from .sonnen_api import Api, Readings, Step

type Remember = Callable[[int | None], Awaitable[None]]
"""Stores the owner's mode so that it outlives a crash; None once nothing is owed."""

_RENEW_S = 30.0
_FULL_PCT, _RESUME_BELOW_PCT = 100.0, 95.0


class Control(StrEnum):
    OFF = "off"
    TAKING_OVER = "taking_over"
    FOLLOWING = "following"
    FULL = "full"
    HANDING_BACK = "handing_back"


class Remote:
    def __init__(
        self, api: Api, own_mode: int | None, remember: Remember, clock: Callable[[], float]
    ) -> None:
        self.wanted = False
        self.setpoint_w = 0
        self._api, self._remember, self._clock = api, remember, clock
        self._own_mode = own_mode
        self._lock = asyncio.Lock()
        self._steps: deque[Step] = deque()
        self._steering = self._full = False
        self._ready_at = self._sent_at = self._returned_at = -math.inf
        self._sent_w: int | None = None

    @property
    def control(self) -> Control:
        if not self.wanted:
            return Control.OFF if self._own_mode is None else Control.HANDING_BACK
        if self._full:
            return Control.FULL
        return Control.TAKING_OVER if self._sent_w is None else Control.FOLLOWING

    async def switch(self, on: bool) -> None:
        self.wanted = on
        if not on:
            self.setpoint_w, self._returned_at = 0, -math.inf
            async with self._lock:
                await self._hand_back()
            return
        try:
            await self.steer(await self._api.read())
        except DriverError:
            # What may have been written is undone by the next `steer`.
            self.wanted = False
            raise

    async def set_power(self, watts: float, readings: Readings) -> None:
        """Positive on discharge. It waits until control has been taken."""
        self.setpoint_w = round(watts)
        if self.wanted:
            await self.steer(readings)

    async def steer(self, readings: Readings, *, may_renew: bool = True) -> None:
        """Make the writes that are due. Call every few seconds."""
        async with self._lock:
            if self.wanted and not may_renew:
                self.wanted, self.setpoint_w = False, 0
            if (soc := readings.soc_pct) is not None:
                top = _FULL_PCT if self._steering else self._api.take_below_pct
                self._full = soc >= (_RESUME_BELOW_PCT if self._full else top)
            if self.wanted and not self._full:
                await self._follow(readings)
            else:
                await self._hand_back()

    async def _follow(self, readings: Readings) -> None:
        has_slipped = readings.mode != "manual" and self._clock() >= self._ready_at + _RENEW_S
        if not self._steering or (has_slipped and not self._steps):
            await self._begin()
        while self._steps and self._clock() >= self._ready_at:
            step = self._steps[0]
            try:
                if step.mode is None:
                    await self._api.set_power(step.setpoint_w)
                else:
                    await self._api.set_mode(step.mode)
            except RefusedError:
                self._steering = False
                raise
            self._ready_at = self._clock() + self._steps.popleft().wait_s
        now, watts = self._clock(), self.setpoint_w
        if now >= self._ready_at and (watts != self._sent_w or now >= self._sent_at + _RENEW_S):
            self._sent_w = None
            await self._api.set_power(watts)
            self._sent_w, self._sent_at = watts, now

    async def _begin(self) -> None:
        readings = await self._api.read()
        if readings.mode_code is None:
            raise RefusedError("it does not tell its mode, which could then not be restored")
        if self._own_mode is None:
            own_mode = self._api.own_mode(readings)
            await self._remember(own_mode)
            self._own_mode = own_mode
        self._steps = deque(self._api.takeover(readings))
        self._steering, self._sent_w = True, None
        self._ready_at = self._returned_at = -math.inf

    async def _hand_back(self) -> None:
        api, own_mode = self._api, self._own_mode
        if own_mode is None or self._clock() < self._returned_at + _RENEW_S:
            return
        owner_steers = own_mode == api.manual
        # A full battery goes to automatic even if its owner had it in manual mode.
        target = api.automatic if self.wanted and owner_steers else own_mode
        if self._steering or target == api.manual or not await self._is_free():
            with suppress(DriverError):
                # Or the old setpoint would act again with the next manual mode.
                await api.set_power(0)
            await api.set_mode(target)
            self._steering, self._sent_w, self._returned_at = False, None, self._clock()
            if not (owner_steers or await self._is_free()):
                return
        if target == own_mode:
            await self._remember(None)
            self._own_mode = None
        self._returned_at = self._clock()

    async def _is_free(self) -> bool:
        with suppress(DriverError):
            readings = await self._api.read()
            return readings.mode_code is not None and readings.mode != "manual"
        return False
