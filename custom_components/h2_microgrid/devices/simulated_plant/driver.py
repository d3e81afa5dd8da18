"""Reads and steers the live plant, in this process or in another."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from ...drivers.base import DriverError, Identity
from ...simulator.live.coupling import Member


class Askable(Protocol):
    async def ask(self, request: Mapping[str, Any]) -> dict[str, Any]: ...


@dataclass(frozen=True, kw_only=True)
class Status:
    hour: float
    weather: str
    cars: int
    faults: list[str]
    available_pv_w: float
    load_w: float
    heat_pump_w: float
    block_contact: bool
    boost_contact: bool
    chain_closed: bool
    chain_opened_at: float | None


class PlantDriver:
    def __init__(self, plant: Askable) -> None:
        self.plant = plant
        self.scale = 1
        self.members: list[Member] = []
        self.ready = False
        """All devices and the site have been set up."""

    async def identify(self) -> Identity:
        layout = await self._ask({"layout": True})
        if "members" not in layout:
            raise DriverError("the answer is not that of a simulated plant")
        self.scale, self.members = layout["scale"], [Member(**m) for m in layout["members"]]
        return Identity(manufacturer="H2 Microgrid", model="Simulated plant")

    async def read(self) -> Status:
        return Status(**await self._ask({}))

    async def change(self, name: str, value: object) -> None:
        await self._ask({name: value})

    async def _ask(self, request: Mapping[str, Any]) -> dict[str, Any]:
        try:
            return await self.plant.ask(request)
        except ValueError as error:
            raise DriverError(str(error)) from error
