"""Five CION boxes on one pseudo-terminal at 57,600 baud timing, polled by a real Home Assistant.

The boxes run in this process. Times are taken at the boxes and from Home Assistant's states.
"""

import asyncio
import itertools
import random
import statistics
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import psutil

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.simulator.servers.cion import CionBox
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from tools.rig.observer import Observer, observing, until
from tools.rig.usage import cpu_ms_per_s

POLL_S = 0.3
# No source gives the time that a box takes to begin its answer.
ANSWER_S = 0.002
PHASE_S = 30.0
STOPS = 100
_PILOT, _SETPOINT = 139, 101


class WatchedBox(CionBox):
    def __init__(self) -> None:
        super().__init__()
        self.delay_s, self.stop_lag_s = ANSWER_S, 0.0
        self.polled_at: list[float] = []
        self.stopped_at = 0.0

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        if address == _PILOT:
            self.polled_at.append(time.monotonic())
        return super().read(function, address, count)

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        if (address, *values) == (_SETPOINT, 0):
            self.stopped_at = time.monotonic()
        super().write(function, address, values)


async def _time_plug(observer: Observer, unit: int, box: WatchedBox) -> float:
    """From plugging a car in or out until the state has changed."""
    box.plugged, started = not box.plugged, time.monotonic()
    entity = f"binary_sensor.box_{unit}_plugged"
    return await observer.becomes(entity, "on" if box.plugged else "off") - started


async def _time_stop(observer: Observer, unit: int, box: WatchedBox) -> float:
    """From the action's call until the box has the whole frame."""
    box.enable, box.setpoint_a, started = 1, 16, time.monotonic()
    await observer.call("switch.turn_off", entity_id=f"switch.box_{unit}_enabled")
    await until(lambda: box.stopped_at > started)
    return box.stopped_at - started


async def _add_box(ha: HomeAssistantProcess, path: str, unit: int) -> None:
    menus = ({"next_step_id": step} for step in ("device", "cion", "cion_serial"))
    entry = await ha.client.add_entry(
        DOMAIN, *menus, {"name": f"Box {unit}", "device": path, "unit": unit}
    )
    await ha.client.set_options(entry, {"poll_interval_s": POLL_S})


def _gaps(boxes: Sequence[WatchedBox]) -> list[float]:
    """Between two polls of one box, since the last call."""
    gaps = [b - a for box in boxes for a, b in itertools.pairwise(box.polled_at)]
    for box in boxes:
        del box.polled_at[:-1]
    return gaps


def _figures(name: str, seconds: Sequence[float]) -> dict[str, float]:
    return {
        f"{name}_p50_ms": round(1000 * statistics.median(seconds)),
        f"{name}_max_ms": round(1000 * max(seconds)),
    }


async def _with_one_dead(observer: Observer, boxes: dict[int, WatchedBox]) -> dict[str, float]:
    """The fifth box dies again and again, since its first timeouts are the worst moment."""
    chance = random.Random(1)
    plugs, stops = [], []
    for turn in range(STOPS):
        if turn % 10 == 0:
            boxes[5].silent = False
            boxes[5].polled_at.clear()
            await until(lambda: len(boxes[5].polled_at) > 3)
            boxes[5].silent = True
        unit = chance.randint(1, 4)
        await asyncio.sleep(chance.uniform(0.05, 0.35))
        stops.append(await _time_stop(observer, unit, boxes[unit]))
        unit = chance.randint(1, 4)
        await asyncio.sleep(chance.uniform(0.05, 0.35))
        plugs.append(await _time_plug(observer, unit, boxes[unit]))
    return (
        _figures("one_dead_poll_gap", _gaps([boxes[unit] for unit in range(1, 5)]))
        | _figures("one_dead_plug_to_state", plugs)
        | _figures("one_dead_stop", stops)
    )


async def _measure(folder: Path) -> dict[str, float]:
    boxes = {unit: WatchedBox() for unit in range(1, 6)}
    async with (
        ModbusServer(boxes, baud=57600) as server,
        HomeAssistantProcess(folder) as ha,
        observing(ha) as observer,
    ):
        await asyncio.sleep(10)
        idle = await cpu_ms_per_s(ha, 10)
        path = parse_link(await server.start("serial")).path
        for unit in boxes:
            await _add_box(ha, path, unit)
        await asyncio.sleep(10)
        _gaps([*boxes.values()])
        busy = await cpu_ms_per_s(ha, PHASE_S)
        gaps = _gaps([*boxes.values()])
        figures = _figures("poll_gap", gaps)
        figures["cpu_ms_per_poll"] = round((busy - idle) * PHASE_S / len(gaps), 2)
        figures |= await _with_one_dead(observer, boxes)
    return figures | {"load_average": round(psutil.getloadavg()[0], 1)}


def measure() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        return asyncio.run(_measure(Path(folder)))
