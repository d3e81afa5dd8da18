"""The newest sample for a closed loop. A slow receiver skips samples and never gets old ones."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from typing import Any

from ..drivers.base import NoAnswerError, UnreachableError
from .recording import timestamp
from .run import Capture
from .sheet import Row


async def follow(capture: Capture, send: Callable[[Row], Awaitable[None]]) -> None:
    """Runs until it is cancelled."""
    newest: asyncio.Queue[Row] = asyncio.Queue(1)

    def offer(row: Row) -> None:
        if newest.full():
            newest.get_nowait()
        newest.put_nowait(row)

    capture.listeners.append(offer)
    while True:
        await send(await newest.get())


def payload(capture: Capture, row: Row) -> str:
    """A row as JSON, in the envelope that all MQTT messages of this project have."""
    errors = capture.errors
    message: dict[str, Any] = {
        "software_timestamp": timestamp(capture, row),
        "connected": not any(
            isinstance(error, NoAnswerError | UnreachableError) for error in errors.values()
        ),
        "error_observed": bool(errors),
        "error": "; ".join(f"{capture.sources[at].name}: {errors[at]}" for at in errors) or None,
        "index": row.tick,
        "elapsed_s": capture.elapsed_s(row),
    }
    for source, (values, status, age) in zip(capture.sources, row.samples, strict=True):
        for key, value in zip(source.units, values, strict=True):
            message[f"{source.name}.{key}"] = value
        message[f"{source.name}:status"] = status
        message[f"{source.name}:age_s"] = age and round(age / capture.settings.rate_hz, 9)
    return json.dumps(message, separators=(",", ":"))
