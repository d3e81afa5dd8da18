"""Starts and stops an FCM-804 through the two relays on its Enable and Run contacts."""

import asyncio
import math
from collections.abc import Callable
from contextlib import suppress

from homeassistant.const import ATTR_ENTITY_ID, STATE_OFF, STATE_ON, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, callback, split_entity_id
from homeassistant.exceptions import HomeAssistantError

from ..const import LOGGER
from ..errors import translated
from ..supervision import require_start_allowed, supervision
from ..switch import own_switch

_GAP_S = 2.0
_WIND_DOWN_S = 120.0
_REST_AFTER_FAULT_S = 20.0
_RELAY_TIMEOUT_S = 10.0


class Contacts:
    """The relays are looked up at each use, since their integration may load after this one."""

    def __init__(
        self, hass: HomeAssistant, enable: str, run: str, is_delivering: Callable[[], bool]
    ) -> None:
        self.enable, self.run = enable, run
        self.started_at = -math.inf
        self._hass, self._is_delivering = hass, is_delivering
        self._starting: asyncio.Task[None] | None = None
        self._winding_down: asyncio.Task[None] | None = None
        self._owed: set[str] = set()
        """Relays that a stop could not reach."""
        self._rest_until = -math.inf

    def _is_closed(self, relay: str) -> bool | None:
        state = self._hass.states.get(relay)
        return {STATE_ON: True, STATE_OFF: False}.get(state.state) if state else None

    @property
    def closed(self) -> bool | None:
        """Whether the module has leave to run."""
        both = {self._is_closed(self.enable), self._is_closed(self.run)}
        return False if False in both else None if None in both else True

    @property
    def is_on(self) -> bool | None:
        return True if self._starting and not self._starting.done() else self.closed

    async def start(self) -> None:
        if self._starting is None or self._starting.done():
            if self.closed:
                return
            if (rest_s := self._rest_until - self._hass.loop.time()) > 0:
                raise translated(HomeAssistantError, "fcm804_resting", seconds=math.ceil(rest_s))
            self._require_reachable(self.enable, self.run)
            self._cancel()
            self._owed.clear()
            self.started_at = self._hass.loop.time()
            self._starting = self._hass.async_create_background_task(self._start(), "FCM-804 start")
        # The sequence goes on if its caller is cancelled. If a stop cancels it, that is no error.
        starting = self._starting
        await asyncio.wait([starting])
        if not starting.cancelled():
            starting.result()

    async def _start(self) -> None:
        try:
            if self._is_closed(self.run):
                await self._switch(self.run, on=False)
            await self._switch(self.enable, on=True)
            await asyncio.sleep(_GAP_S)
            require_start_allowed(self._hass)
            await self._switch(self.run, on=True)
        except HomeAssistantError:
            await self._open_both()
            raise

    async def stop(self, *, at_once: bool = False) -> None:
        """Open Run now. Enable follows unawaited, once the module has stopped delivering."""
        if self._starting:
            self._starting.cancel()
            self._starting = None
        if at_once or supervision(self._hass).latched:
            self._cancel()
            await asyncio.gather(self._open(self.run), self._open(self.enable))
            return
        if self._winding_down is None or self._winding_down.done():
            self._winding_down = self._hass.async_create_background_task(
                self._wind_down(), "FCM-804 stop"
            )
        await self._open(self.run)

    async def _wind_down(self) -> None:
        await asyncio.sleep(_GAP_S)
        with suppress(TimeoutError):
            async with asyncio.timeout(_WIND_DOWN_S):
                # If Run did not open, Enable is the only way left to stop it.
                while self._is_closed(self.run) is False and self._is_delivering():
                    if supervision(self._hass).latched:
                        break
                    await asyncio.sleep(_GAP_S / 10)
        await self._open_or_warn(self.enable)

    async def reset(self) -> None:
        """A module forgets its fault while Enable is open."""
        self._rest_until = self._hass.loop.time() + _REST_AFTER_FAULT_S
        await self.stop(at_once=True)

    @callback
    def async_relay_changed(self) -> None:
        """Finish a stop on a relay that has come back."""
        for relay in [relay for relay in self._owed if self._is_closed(relay) is not None]:
            self._owed.discard(relay)
            if self._is_closed(relay):
                self._hass.async_create_task(self._open_or_warn(relay))

    async def async_close(self) -> None:
        """A running module is left to run. A sequence that is under way ends with both open."""
        if any(task and not task.done() for task in (self._starting, self._winding_down)):
            self._cancel()
            await self._open_both()

    def _cancel(self) -> None:
        for task in (self._starting, self._winding_down):
            if task:
                task.cancel()
        self._starting = self._winding_down = None

    async def _open_both(self) -> None:
        await asyncio.gather(self._open_or_warn(self.run), self._open_or_warn(self.enable))

    async def _open_or_warn(self, relay: str) -> None:
        try:
            await self._open(relay)
        except HomeAssistantError as error:
            LOGGER.warning("The fuel cell's relay %s did not open: %s", relay, error)

    async def _open(self, relay: str) -> None:
        try:
            await self._switch(relay, on=False)
        except HomeAssistantError:
            self._owed.add(relay)
            raise

    def _require_reachable(self, *relays: str) -> None:
        for relay in relays:
            state = self._hass.states.get(relay)
            if state is None or state.state == STATE_UNAVAILABLE:
                raise translated(HomeAssistantError, "fcm804_relay_away", relay=relay)

    async def _switch(self, relay: str, *, on: bool) -> None:
        # Home Assistant would pass over an unavailable entity without an error.
        self._require_reachable(relay)
        domain, action = split_entity_id(relay)[0], "turn_on" if on else "turn_off"
        is_emergency = not on and supervision(self._hass).latched
        try:
            async with asyncio.timeout(_RELAY_TIMEOUT_S):
                if is_emergency and (switch := own_switch(self._hass, relay)):
                    await switch.async_stop_directly()
                else:
                    await self._hass.services.async_call(
                        domain, action, {ATTR_ENTITY_ID: relay}, blocking=True
                    )
        except HomeAssistantError:
            raise
        except Exception as error:  # another integration's relay may raise anything
            raise translated(HomeAssistantError, "fcm804_relay_away", relay=relay) from error
