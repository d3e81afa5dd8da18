"""The live plant with each of its links behind a proxy."""

import asyncio
from collections import Counter
from collections.abc import Mapping
from random import Random
from typing import Any

from custom_components.h2_microgrid.simulator.live.hydrogen_devices import ElectrolyserCoupling
from custom_components.h2_microgrid.simulator.live.plant import LivePlant
from custom_components.h2_microgrid.simulator.live.power_devices import WallboxesCoupling
from custom_components.h2_microgrid.simulator.live.world import World
from tools.rig.plant import parts

from .proxy import Proxy


class ProxiedPlant(LivePlant):
    def __init__(self, chance: Random, tally: Counter[str]) -> None:
        super().__init__(World())
        self.proxies: dict[str, Proxy] = {}
        """By the key of the first device on each link."""
        self._chance, self._tally = chance, tally
        self._urls: dict[str, str] = {}

    async def start(self) -> None:
        await super().start()
        for member in (await super().ask({"layout": True}))["members"]:
            kind, url = member["data"]["kind"], member["data"]["url"]
            if url not in self._urls:
                proxy = self.proxies[member["key"]] = Proxy(kind, url, self._chance, self._tally)
                self._urls[url] = await proxy.start()

    async def close(self) -> None:
        for proxy in self.proxies.values():
            await proxy.close()
        await super().close()

    async def ask(self, request: Mapping[str, Any]) -> dict[str, Any]:
        answer = await super().ask(request)
        for member in answer.get("members", ()):
            member["data"]["url"] = self._urls[member["data"]["url"]]
        return answer

    def mistreat(self, share: float) -> None:
        for proxy in self.proxies.values():
            proxy.share = share

    async def reboot(self, key: str, seconds: float) -> None:
        """The link refuses connections meanwhile, and its devices forget their commands."""
        await self.proxies[key].close()
        if key == "station":
            self.station.server.restart()
        elif key.startswith("stack"):
            parts(self, ElectrolyserCoupling)[int(key[-1]) - 1].unit.started = False
        elif key.startswith("wallbox"):
            for box, _ in parts(self, WallboxesCoupling)[0].boxes:
                box.enable = box.setpoint_a = 0
        await asyncio.sleep(seconds)
        await self.proxies[key].start()
