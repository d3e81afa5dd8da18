"""The simulated plant in a real Home Assistant, or beside it as a process of its own."""

import asyncio
import re
from pathlib import Path
from typing import Self

from ..const import DOMAIN
from ..simulator.live.remote import RemotePlant
from . import DemoError
from .child import Child
from .home_assistant import HomeAssistantProcess

_PLANT = "simulated_plant"
_READY_TIMEOUT_S = 300.0
_POLL_S = 0.1


class PlantProcess:
    """`async with PlantProcess(folder, scale=10) as plant: await add_plant(ha, plant.remote)`"""

    remote: RemotePlant
    child: Child

    def __init__(self, folder: Path, scale: int = 1) -> None:
        self._output, self._scale = folder / "plant.log", scale

    async def __aenter__(self) -> Self:
        module = RemotePlant.__module__.rpartition(".")[0]
        self.child = Child(module, ["--scale", str(self._scale)], self._output)
        try:
            while not (found := re.search(r"port: (\d+)\n", self._output.read_text())):
                if self.child.exit_code is not None:
                    raise DemoError(f"the plant ended early: {self.child.last_words()}")
                await asyncio.sleep(_POLL_S)
        except BaseException:
            self.child.kill()
            raise
        self.remote = RemotePlant(int(found[1]))
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.child.stop()


async def add_plant(ha: HomeAssistantProcess, external: RemotePlant | None = None) -> None:
    """Set the plant up as a user would, unless there are entries already, and wait for it."""
    if not await ha.client.entries(DOMAIN):
        answers = {"external_port": external.port} if external else {}
        await ha.client.add_entry(DOMAIN, {"next_step_id": _PLANT}, answers)
    await ha.until(lambda: _is_ready(ha), "bring the simulated plant up", _READY_TIMEOUT_S)


async def _is_ready(ha: HomeAssistantProcess) -> bool:
    """A visitor may have removed or disabled the plant; then there is nothing to wait for."""
    entities = await ha.client.command("config/entity_registry/list")
    ready = [
        entity
        for entity in entities
        if entity["platform"] == DOMAIN and entity["translation_key"] == f"{_PLANT}_ready"
    ]
    if not ready or ready[0]["disabled_by"]:
        return True
    states = await ha.client.states()
    return bool(states.get(ready[0]["entity_id"], {}).get("state") == "on")
