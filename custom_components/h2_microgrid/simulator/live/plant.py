"""Runs the world in real time, and answers the requests that steer it."""

import asyncio
from collections.abc import Mapping
from contextlib import AsyncExitStack
from dataclasses import asdict
from typing import Any

from .coupling import Coupling, Member
from .hydrogen_devices import ElectrolyserCoupling, FuelCellCoupling, StationCoupling
from .layout import WALLBOXES
from .power_devices import InverterCoupling, ReceiverCoupling, WallboxesCoupling
from .world import Fault, Weather, World

_TICK_S = 0.25
# After a pause, such as a laptop's sleep, the plant goes on from where it was.
_LONGEST_STEP_S = 5.0


class LivePlant:
    def __init__(self, world: World) -> None:
        self.world = world
        model = world.model
        self.station = StationCoupling(world)
        self.couplings: list[Coupling] = [
            self.station,
            *(InverterCoupling(world, index) for index in range(len(model.batteries))),
            *(ElectrolyserCoupling(world, index) for index in range(len(model.stacks))),
            FuelCellCoupling(world, self.station.server),
            *(WallboxesCoupling(world, at) for at in range(0, len(model.wallboxes), WALLBOXES)),
            ReceiverCoupling(),
        ]
        self._members: list[Member] = []
        self._cleanup = AsyncExitStack()

    async def start(self) -> None:
        async with AsyncExitStack() as cleanup:
            for one in self.couplings:
                one.show(0.0)
                cleanup.push_async_callback(one.close)
                self._members += await one.start()
            cleanup.callback(asyncio.create_task(self._run(), name="simulated plant").cancel)
            self._cleanup = cleanup.pop_all()

    async def close(self) -> None:
        await self._cleanup.aclose()

    async def ask(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Make the changes that `request` names, and give the status. Raises ValueError."""
        if request.get("layout"):
            return {"scale": self.world.scale, "members": [asdict(m) for m in self._members]}
        for name, value in request.items():
            self._change(name, value)
        if request:
            self.step(1e-3)
        return self._status()

    def step(self, dt: float) -> None:
        for one in self.couplings:
            one.obey()
        self.world.advance(dt)
        for one in self.couplings:
            one.show(dt)

    async def _run(self) -> None:
        clock = asyncio.get_running_loop().time
        before = clock()
        while True:
            await asyncio.sleep(_TICK_S)
            now = clock()
            self.step(min(now - before, _LONGEST_STEP_S))
            before = now

    def _change(self, name: str, value: Any) -> None:
        world = self.world
        match name, value:
            case "hour", int() | float() if 0 <= value <= 24:
                world.move_to(value)
            case "weather", str():
                world.weather = Weather(value)
            case "cars", int():
                world.park(value)
            case "block_contact" | "boost_contact", bool():
                world.model.command("heat_pump", {name: value})
            case _, bool():
                (world.faults.add if value else world.faults.discard)(Fault(name))
            case _:
                raise ValueError(f"{name} cannot be set to {value!r}")

    def _status(self) -> dict[str, Any]:
        world, pump = self.world, self.world.model.heat_pumps[0]
        flows = world.flows
        return {
            "hour": world.hour,
            "weather": world.weather.value,
            "cars": world.cars,
            "faults": sorted(fault.value for fault in world.faults),
            "available_pv_w": world.available_pv_w,
            "load_w": world.base_load_w + flows.stacks_w + flows.steered_w + flows.auxiliary_w,
            "heat_pump_w": pump.flow_w,
            "block_contact": pump.block_contact,
            "boost_contact": pump.boost_contact,
            "chain_closed": self.station.server.chain_closed,
            "chain_opened_at": self.station.server.chain_opened_at,
        }
