"""From a gas alarm's state change until the last stop command has reached its device.

The demo plant runs in this process, with all its polling. Before each trip every stack and
wallbox is running. Links take no time, except in the figures named `wire`: there the five
wallboxes share 57,600 baud.
"""

import asyncio
import gc
import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from custom_components.h2_microgrid.demo.client import RefusedError
from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from custom_components.h2_microgrid.demo.plant import add_plant
from custom_components.h2_microgrid.simulator.live.hydrogen_devices import ElectrolyserCoupling
from custom_components.h2_microgrid.simulator.live.plant import LivePlant
from custom_components.h2_microgrid.simulator.live.power_devices import WallboxesCoupling
from custom_components.h2_microgrid.simulator.live.world import World
from custom_components.h2_microgrid.simulator.servers.modbus import SimulatedUnit
from tools.rig.cores import apart_from, cores_awake
from tools.rig.observer import Observer, observing, until
from tools.rig.plant import parts, serving
from tools.rig.usage import percentile

TRIPS, WIRE_TRIPS = 100, 30
GAS = "binary_sensor.simulated_station_gas_alarm"
CHAIN = "binary_sensor.simulated_station_chain_closed"
_STACK_RUN, _BOX_SETPOINT = 1000, 101


def _stopped_at(units: Iterable[SimulatedUnit], address: int) -> float | None:
    """When the last of them first had 0 written there."""
    times = [
        next((w.at for w in unit.writes if (w.address, *w.values) == (address, 0)), None)
        for unit in units
    ]
    return None if None in times else max(filter(None, times))


class _Trips:
    def __init__(self, ha: HomeAssistantProcess, observer: Observer, plant: LivePlant) -> None:
        self._ha, self._observer, self._plant = ha, observer, plant
        self._stacks = [part.unit for part in parts(plant, ElectrolyserCoupling)]
        self._boxes = [box for part in parts(plant, WallboxesCoupling) for box, _ in part.boxes]
        self._chance = random.Random(1)

    async def time_one(self) -> tuple[float, float]:
        """Seconds until the hydrogen side has its stops, and until the wallboxes have too."""
        await self._observer.becomes(CHAIN, "on")
        for stack in self._stacks:
            stack.started = True
        for box in self._boxes:
            box.enable, box.setpoint_a = 1, 16
        await asyncio.sleep(self._chance.uniform(0.2, 0.7))
        for unit in (*self._stacks, *self._boxes):
            unit.writes.clear()
        await self._plant.ask({"gas_leak": True})
        alarm_at = await self._observer.becomes(GAS, "on")
        stacks_at = await _time(lambda: _stopped_at(self._stacks, _STACK_RUN))
        boxes_at = await _time(lambda: _stopped_at(self._boxes, _BOX_SETPOINT))
        await self._plant.ask({"gas_leak": False})
        await self._observer.becomes(GAS, "off")
        await self._ha.until(self._reset, "accept the reset")
        return stacks_at - alarm_at, max(stacks_at, boxes_at) - alarm_at

    async def _reset(self) -> bool:
        try:
            await self._ha.client.call("h2_microgrid.reset_safety")
        except RefusedError:
            return False
        return True


async def _time(event: Callable[[], float | None]) -> float:
    await until(event)
    return event() or time.monotonic()


async def _figures(trips: _Trips, count: int, suffix: str) -> dict[str, float]:
    stacks, every = zip(*[await trips.time_one() for _ in range(count)], strict=True)
    return {
        f"p50_ms{suffix}": round(1000 * statistics.median(every), 1),
        f"p99_ms{suffix}": round(1000 * percentile(every, 99), 1),
        f"stacks_p99_ms{suffix}": round(1000 * percentile(stacks, 99), 1),
    }


async def _measure(folder: Path, scale: int) -> dict[str, float]:
    plant = LivePlant(World(scale))
    lines = [part.server for part in parts(plant, WallboxesCoupling)]
    byte_s = lines[0].byte_s
    for line in lines:
        line.byte_s = 0.0
    async with serving(plant) as remote, HomeAssistantProcess(folder / str(scale)) as ha:
        await add_plant(ha, remote)
        # The energy manager then decides as ever, but does not undo what is switched on here.
        await ha.client.call(
            "select.select_option", entity_id="select.microgrid_mode", option="observe"
        )
        async with observing(ha) as observer:
            await asyncio.sleep(10)
            # A real device does not pause for this process's garbage collection.
            gc.freeze()
            trips = _Trips(ha, observer, plant)
            # Nor does it take Home Assistant's core.
            with apart_from(ha.child.pid):
                if scale > 1:
                    return await _figures(trips, TRIPS, f"_{scale}x")
                figures = await _figures(trips, TRIPS, "")
                lines[0].byte_s = byte_s
                return figures | await _figures(trips, WIRE_TRIPS, "_wire")


def measure() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder, cores_awake():
        return asyncio.run(_measure(Path(folder), 1)) | asyncio.run(_measure(Path(folder), 10))
