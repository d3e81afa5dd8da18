"""Follows a real Home Assistant's states over one open WebSocket."""

import asyncio
import itertools
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from datetime import datetime
from typing import Any, NamedTuple

import aiohttp

from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess


class Seen(NamedTuple):
    state: str
    at: float
    """When Home Assistant set it, by `time.monotonic`."""


class Observer:
    def __init__(self, socket: aiohttp.ClientWebSocketResponse) -> None:
        self.states: dict[str, Seen] = {}
        self.on_change: Callable[[str, Seen], None] = lambda *_: None
        self._socket, self._ids = socket, itertools.count(1)

    def state(self, entity_id: str) -> str | None:
        return seen.state if (seen := self.states.get(entity_id)) else None

    async def becomes(self, entity_id: str, wanted: str) -> float:
        await until(lambda: self.state(entity_id) == wanted)
        return self.states[entity_id].at

    async def call(self, action: str, /, **data: Any) -> None:
        """Does not wait for the action's end."""
        domain, service = action.split(".")
        await self.send("call_service", domain=domain, service=service, service_data=data)

    async def send(self, kind: str, **fields: Any) -> None:
        await self._socket.send_json({"id": next(self._ids), "type": kind, **fields})

    async def listen(self) -> None:
        async for message in self._socket:
            if message.type is not aiohttp.WSMsgType.TEXT:
                return
            content = message.json()
            if isinstance(content.get("result"), list):
                for state in content["result"]:
                    self._take(state)
            elif new := content.get("event", {}).get("data", {}).get("new_state"):
                self.on_change(new["entity_id"], self._take(new))

    def _take(self, state: dict[str, Any]) -> Seen:
        age_s = time.time() - datetime.fromisoformat(state["last_changed"]).timestamp()
        seen = self.states[state["entity_id"]] = Seen(state["state"], time.monotonic() - age_s)
        return seen


@asynccontextmanager
async def observing(ha: HomeAssistantProcess) -> AsyncIterator[Observer]:
    async with (
        aiohttp.ClientSession() as session,
        session.ws_connect(f"{ha.url}/api/websocket", max_msg_size=0) as socket,
    ):
        await ha.client.log_in(socket)
        observer = Observer(socket)
        await observer.send("subscribe_events", event_type="state_changed")
        await observer.send("get_states")
        listening = asyncio.create_task(observer.listen())
        try:
            await until(lambda: observer.states)
            yield observer
        finally:
            listening.cancel()


async def until(condition: Callable[[], object], timeout_s: float = 120) -> None:
    async with asyncio.timeout(timeout_s):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.01)
