"""Steers a live plant in another process: one JSON line each way, on loopback."""

import asyncio
import json
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from ..servers.wire import Wire

if TYPE_CHECKING:
    from .plant import LivePlant

_TIMEOUT_S = 10.0
_LONGEST_ANSWER = 1_000_000


def control_wire(plant: LivePlant) -> Wire:
    async def talk(reader: asyncio.StreamReader, send: Callable[[bytes], None]) -> None:
        try:
            answer = await plant.ask(dict(json.loads(await reader.readline())))
        except (ValueError, TypeError) as error:
            answer = {"error": str(error)}
        send(json.dumps(answer).encode() + b"\n")

    return Wire(talk)


class RemotePlant:
    def __init__(self, port: int) -> None:
        self.port = port

    async def ask(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """As `LivePlant.ask`. It also raises OSError."""
        async with asyncio.timeout(_TIMEOUT_S):
            reader, writer = await asyncio.open_connection(
                "127.0.0.1", self.port, limit=_LONGEST_ANSWER
            )
            try:
                writer.write(json.dumps(request).encode() + b"\n")
                answer = json.loads(await reader.readline())
            finally:
                writer.close()
        if not isinstance(answer, dict):
            raise ValueError("the answer is not that of a simulated plant")
        if "error" in answer:
            raise ValueError(answer["error"])
        return answer
