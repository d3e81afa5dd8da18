"""Writes that a device needs between commands, such as renewing a limit. Polls never write."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import datetime, timedelta

from homeassistant.helpers.event import async_track_time_interval

from ..const import LOGGER
from ..drivers.base import DEVICE_ERRORS, explain
from .device import Device

UPKEEP_S = 5.0


def start_upkeep(device: Device, work: Callable[[], Awaitable[None]]) -> None:
    """Run `work` every few seconds while the device answers, until it is unloaded."""
    task: asyncio.Task[None] | None = None
    failing = False

    async def attempt() -> None:
        nonlocal failing
        try:
            await work()
        except DEVICE_ERRORS as error:
            if not failing:
                LOGGER.warning("%s did not take a command: %s", device.name, explain(error))
            failing = True
        else:
            failing = False

    async def tick(_: datetime) -> None:
        nonlocal task
        if device.last_update_success and (task is None or task.done()):
            task = device.config_entry.async_create_background_task(
                device.hass, attempt(), f"{device.name} upkeep"
            )

    untrack = async_track_time_interval(device.hass, tick, timedelta(seconds=UPKEEP_S))

    def stop() -> None:
        untrack()
        if task:
            task.cancel()

    device.context.cleanup.callback(stop)
