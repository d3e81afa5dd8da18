"""Switches what safety demands. Each output has a task of its own, is read back, and retried."""

import asyncio
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ....const import LOGGER
from ...channel import Channel

_WRITE_TIMEOUT_S = 15.0
_RETRY_AFTER_S = (1.0, 2.0, 4.0, 10.0)
# Bounds a fight with something that keeps switching an output back.
_SHORTEST_PAUSE_S = 0.5


@dataclass(slots=True)
class _Demand:
    value: bool
    unmet_since: float | None = None
    task: asyncio.Task[None] | None = None
    tries: int = 0
    sent_at: float = -math.inf
    error: str | None = None


class Outputs:
    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, channels: Mapping[str, Channel]
    ) -> None:
        self._hass, self._entry, self._channels = hass, entry, channels
        self._demands: dict[str, _Demand] = {}

    @callback
    def async_stop_at_once(self, names: Iterable[str]) -> list[asyncio.Task[None]]:
        """Also to what reads as off, since a start may be on its way. What runs goes first."""
        tasks = []
        for name in sorted(names, key=lambda name: self._channels[name].holds(False)):
            self._drop(name)
            demand = self._demands[name] = _Demand(False)
            if self._channels[name].reachable():
                tasks.append(self._send(name, demand))
        return tasks

    @callback
    def async_demand(self, wanted: Mapping[str, bool]) -> None:
        """An output that is left out is left alone."""
        for name, demand in list(self._demands.items()):
            # A stop that is under way may finish, even if its cause has passed.
            if wanted.get(name) is not demand.value:
                self._drop(name, cancel=demand.value or name in wanted)
        for name, value in wanted.items():
            self._demands.setdefault(name, _Demand(value))
            self.async_check(name)

    @callback
    def async_check(self, name: str) -> None:
        """Write the output if it does not read back what is demanded, and a try is due."""
        if (demand := self._demands.get(name)) is None:
            return
        channel, now = self._channels[name], self._hass.loop.time()
        if channel.holds(demand.value):
            demand.unmet_since, demand.tries, demand.error = None, 0, None
            return
        if demand.unmet_since is None:
            demand.unmet_since = now
        pause_s = (_SHORTEST_PAUSE_S, *_RETRY_AFTER_S)[min(demand.tries, len(_RETRY_AFTER_S))]
        busy = demand.task is not None and not demand.task.done()
        if not busy and now - demand.sent_at >= pause_s and channel.reachable():
            self._send(name, demand)

    def unconfirmed_stops(self, for_s: float = 0.0) -> list[str]:
        """What has been told to be off for this long, and does not read so."""
        now = self._hass.loop.time()
        return [
            name
            for name, demand in self._demands.items()
            if not demand.value
            and demand.unmet_since is not None
            and now - demand.unmet_since >= for_s
        ]

    def _drop(self, name: str, *, cancel: bool = True) -> None:
        demand = self._demands.pop(name, None)
        if cancel and demand and demand.task:
            demand.task.cancel()

    def _send(self, name: str, demand: _Demand) -> asyncio.Task[None]:
        demand.tries += 1
        demand.sent_at = self._hass.loop.time()
        demand.task = self._entry.async_create_background_task(
            self._hass, self._async_write(self._channels[name], demand), f"safety output {name}"
        )
        return demand.task

    @staticmethod
    async def _async_write(channel: Channel, demand: _Demand) -> None:
        try:
            async with asyncio.timeout(_WRITE_TIMEOUT_S):
                await (channel.async_write(True) if demand.value else channel.async_stop())
        except Exception as error:  # another integration's entity may raise anything
            cause = str(error) or type(error).__name__
            if demand.error is None:
                # A station rightly refuses to close its chain while it warms up.
                log = LOGGER.info if demand.value else LOGGER.warning
                log("Could not set %s to %s: %s", channel.entity_ids[0], demand.value, cause)
            demand.error = cause
