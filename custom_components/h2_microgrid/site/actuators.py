"""Applies decisions: writes only on a difference, checks by read-back, and retries."""

import asyncio
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ..const import LOGGER
from .channel import Channel, CurrentAsSwitch
from .wiring import WiredAsset

_WRITE_TIMEOUT_S = 60.0
_FIRST_RETRY_S = 10.0
_LONGEST_RETRY_S = 300.0
_TRIES_BEFORE_COMPLAINT = 3

type Commands = Mapping[str, bool | float]


@dataclass
class _Attempt:
    """A write that has not been read back yet."""

    value: bool | float
    tries: int = 0
    retry_at: float = 0.0
    error: str | None = None


class Actuator:
    """One asset's writes, in order. Assets never wait for each other."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, asset: WiredAsset) -> None:
        self._hass, self._entry, self._asset = hass, entry, asset
        self._attempts: dict[str, _Attempt] = {}
        self._task: asyncio.Task[bool] | None = None
        self._in_flight: Commands = {}
        self.steering = False
        """A battery follows our setpoint, and has not been handed back."""

    @property
    def ignored(self) -> dict[str, str]:
        """By role: why a command that was tried again and again has not taken effect."""
        return {
            role: attempt.error or "it does not read back the value"
            for role, attempt in self._attempts.items()
            if attempt.tries > _TRIES_BEFORE_COMPLAINT
        }

    @callback
    def async_apply(self, commands: Commands) -> Commands:
        """Start the writes that are due, and return them."""
        due = self._due(self._usable(commands))
        if due and self._task and not self._task.done():
            # Only a new stop may cut in.
            if not any(v is False and self._in_flight.get(r) is not False for r, v in due.items()):
                return {}
            self._task.cancel()
        if due:
            self._in_flight = due
            self._task = self._entry.async_create_background_task(
                self._hass, self._async_write(due), f"{self._asset.name} commands"
            )
        return due

    @callback
    def async_cancel(self) -> None:
        """Drop what is under way, so that no start goes out behind safety's stop."""
        if self._task:
            self._task.cancel()
        self._attempts.clear()

    async def async_hand_back(self, commands: Commands) -> None:
        """Nothing must go on following a command that nobody looks after."""
        self.async_cancel()
        if self.steering:
            self.steering = not await self._async_write(self._usable({"remote": False}))
        elif "remote" not in commands:
            await self._async_write(self._due(self._usable(commands)))

    def _usable(self, commands: Commands) -> Commands:
        channels = self._asset.channels
        if "remote" in commands:
            was_steering, self.steering = self.steering, commands["remote"] is True
            if "remote" not in channels and was_steering and not self.steering:
                self.steering = not channels["setpoint_w"].holds(0.0)
                return {"setpoint_w": 0.0}
        if isinstance(channels.get("on"), CurrentAsSwitch) and "on" in commands:
            keep = "current_a" if commands["on"] else "on"
            return {role: value for role, value in commands.items() if role == keep}
        return {role: value for role, value in commands.items() if role in channels}

    def _due(self, commands: Commands) -> Commands:
        now = self._hass.loop.time()
        due: dict[str, bool | float] = {}
        held_back = False
        for role in self._attempts.keys() - commands.keys():
            del self._attempts[role]
        for role, value in commands.items():
            channel = self._asset.channels[role]
            if channel.holds(value):
                self._attempts.pop(role, None)
            elif held_back and value is not False:
                continue
            elif not channel.reachable():
                held_back = True
            elif (attempt := self._attempts.get(role)) and self._must_wait(attempt, value, now):
                held_back = held_back or attempt.error is not None
            else:
                due[role] = value
        return due

    @staticmethod
    def _must_wait(attempt: _Attempt, value: bool | float, now: float) -> bool:
        """A setpoint that keeps moving must not get round the pause after a failure."""
        repeats = attempt.value == value or (attempt.error and not isinstance(value, bool))
        return bool(repeats) and now < attempt.retry_at

    async def _async_write(self, commands: Commands) -> bool:
        failed = False
        for role, value in commands.items():
            if not failed or value is False:
                failed |= not await self._async_try(role, self._asset.channels[role], value)
        return not failed

    async def _async_try(self, role: str, channel: Channel, value: bool | float) -> bool:
        attempt = self._attempts.setdefault(role, _Attempt(value))
        if attempt.value != value and (isinstance(value, bool) or attempt.error is None):
            attempt.tries = 0
        attempt.value = value
        attempt.tries += 1
        try:
            async with asyncio.timeout(_WRITE_TIMEOUT_S):
                await channel.async_write(value)
        except Exception as error:  # another integration's entity may raise anything
            cause = str(error) or type(error).__name__
            if attempt.error is None:
                LOGGER.warning("Could not set %s to %s: %s", channel.entity_ids[0], value, cause)
            attempt.error = cause
        else:
            attempt.error = None
        pause_s = _FIRST_RETRY_S * (1 if value is False else 2 ** min(attempt.tries - 1, 10))
        attempt.retry_at = self._hass.loop.time() + min(pause_s, _LONGEST_RETRY_S)
        return attempt.error is None


class Actuators:
    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, assets: Collection[WiredAsset]
    ) -> None:
        self.by_asset = {asset.id: Actuator(hass, entry, asset) for asset in assets}

    @property
    def steered(self) -> list[str]:
        """Stored, since a plain setpoint outlasts a crash and nothing else says whose it is."""
        return [key for key, one in self.by_asset.items() if one.steering]

    def adopt(self, steered: Collection[str]) -> None:
        for key, one in self.by_asset.items():
            one.steering = key in steered

    async def async_hand_back(self, commands: Mapping[str, Commands]) -> None:
        await asyncio.gather(
            *(one.async_hand_back(commands.get(key, {})) for key, one in self.by_asset.items())
        )
