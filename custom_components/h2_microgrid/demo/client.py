"""Home Assistant's REST and WebSocket interfaces, as far as the demo needs them."""

from dataclasses import dataclass
from typing import Any

import aiohttp

from . import DemoError

_TIMEOUT = aiohttp.ClientTimeout(total=180)


class RefusedError(DemoError):
    """Home Assistant answered, with an error."""


@dataclass
class Client:
    """Each call has its own connection, so a client is tied to no event loop."""

    url: str
    token: str = ""

    async def request(self, method: str, path: str, **options: Any) -> Any:
        """The JSON answer. `options` are aiohttp's, such as `json`."""
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        async with (
            aiohttp.ClientSession(timeout=_TIMEOUT, headers=headers) as session,
            session.request(method, self.url + path, **options) as response,
        ):
            if not response.ok:
                raise RefusedError(f"{method} {path}: {await response.text()}")
            return await response.json()

    async def command(self, kind: str, /, **fields: Any) -> Any:
        """The result of one WebSocket command."""
        async with (
            aiohttp.ClientSession(timeout=_TIMEOUT) as session,
            session.ws_connect(f"{self.url}/api/websocket", max_msg_size=0) as socket,
        ):
            await self.log_in(socket)
            await socket.send_json({"id": 1, "type": kind, **fields})
            answer = await _receive(socket)
        if not answer["success"]:
            raise RefusedError(f"{kind}: {answer['error']['message']}")
        return answer["result"]

    async def log_in(self, socket: aiohttp.ClientWebSocketResponse) -> None:
        await _receive(socket)
        await socket.send_json({"type": "auth", "access_token": self.token})
        if (await _receive(socket))["type"] != "auth_ok":
            raise RefusedError("the access token is not valid")

    async def states(self) -> dict[str, dict[str, Any]]:
        """By entity id."""
        return {state["entity_id"]: state for state in await self.request("GET", "/api/states")}

    async def state(self, entity_id: str) -> str:
        return str((await self.request("GET", f"/api/states/{entity_id}"))["state"])

    async def call(self, action: str, /, **data: Any) -> None:
        """Perform an action, such as "switch.turn_on", and wait for its end."""
        domain, service = action.split(".")
        await self.command("call_service", domain=domain, service=service, service_data=data)

    async def entries(self, domain: str) -> list[dict[str, Any]]:
        return list(await self.command("config_entries/get", domain=domain))

    async def add_entry(self, domain: str, *answers: dict[str, Any]) -> str:
        """Go through a config flow with one answer a step. Gives the new entry's id."""
        path = "/api/config/config_entries/flow"
        step = await self.request("POST", path, json={"handler": domain})
        for answer in answers:
            step = await self.request("POST", f"{path}/{step['flow_id']}", json=answer)
        if step["type"] != "create_entry":
            cause = step.get("errors") or step.get("reason") or f"it asks for {step['step_id']}"
            raise RefusedError(f"the set-up of {domain} did not finish: {cause}")
        return str(step["result"]["entry_id"])

    async def set_options(self, entry_id: str, answers: dict[str, Any]) -> None:
        path = "/api/config/config_entries/options/flow"
        step = await self.request("POST", path, json={"handler": entry_id})
        await self.request("POST", f"{path}/{step['flow_id']}", json=answers)


async def _receive(socket: aiohttp.ClientWebSocketResponse) -> Any:
    try:
        return await socket.receive_json()
    except aiohttp.WSMessageTypeError as error:
        raise aiohttp.ServerDisconnectedError from error
