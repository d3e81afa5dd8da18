"""A Home Assistant integration that reports from inside the process. It is never shipped."""

import asyncio
import gc
import sys

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers.typing import ConfigType

_SAMPLE_S = 0.01


async def _lags(call: ServiceCall) -> ServiceResponse:
    """How late each of many short sleeps ends, in seconds."""
    clock = call.hass.loop.time
    end = clock() + call.data["seconds"]
    lags: list[float] = []
    while (started := clock()) < end:
        await asyncio.sleep(_SAMPLE_S)
        lags.append(clock() - started - _SAMPLE_S)
    return {"lags": [*lags]}


async def _changes(call: ServiceCall) -> ServiceResponse:
    """State changes a second."""
    events: list[object] = []

    @callback
    def note(event: object) -> None:
        events.append(event)

    stop = call.hass.bus.async_listen(EVENT_STATE_CHANGED, note)
    await asyncio.sleep(call.data["seconds"])
    stop()
    return {"per_s": len(events) / call.data["seconds"]}


async def _count(call: ServiceCall) -> ServiceResponse:
    gc.collect()
    return {
        "tasks": len(asyncio.all_tasks()),
        "listeners": sum(call.hass.bus.async_listeners().values()),
        "heap_blocks": sys.getallocatedblocks(),
    }


async def _publish_every_change(_: ServiceCall) -> ServiceResponse:
    """Take the deadbands away, for a comparison."""
    vars(sys.modules["custom_components.h2_microgrid.sensor"])["matters"] = lambda *_: True
    return {}


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    for action in (_lags, _changes, _count, _publish_every_change):
        name = action.__name__.lstrip("_")
        hass.services.async_register("witness", name, action, None, SupportsResponse.ONLY)
    return True
