"""300 registers as 300 sensors at 1 Hz, a third of them changing each second.

Three Home Assistants without a recorder run together: one idle, one with its YAML `modbus`, and
one with a register table. The devices are in this process.
"""

import asyncio
import tempfile
import time
from collections.abc import Sequence
from contextlib import AsyncExitStack
from pathlib import Path

import yaml

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from custom_components.h2_microgrid.drivers.link import Link, parse_link
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, SimulatedUnit
from tools.rig.usage import ask_witness, median_cpu_ms_per_s, witnessed

REGISTERS = 300
SETTLE_S = 20.0
SPANS, SPAN_S = 3, 20.0


class Meter(SimulatedUnit):
    def __init__(self) -> None:
        super().__init__()
        self.requests = 0

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        self.requests += 1
        second = int(time.monotonic())
        return [at if at % 3 else (at + second) % 60000 for at in range(address, address + count)]


def _yaml(link: Link) -> str:
    sensors = [
        {"name": f"Value {at}", "unique_id": f"value_{at}", "address": at, "scan_interval": 1}
        for at in range(REGISTERS)
    ]
    hub = {"name": "meter", "type": "tcp", "host": link.host, "port": link.port}
    return yaml.safe_dump({"modbus": [hub | {"sensors": sensors}]})


async def _add_table(ha: HomeAssistantProcess, link: Link) -> None:
    """Without a unit there is no deadband, so that every change is written."""
    table = "name,address,type\n" + "".join(f"Value {at},{at},uint16\n" for at in range(REGISTERS))
    menus = ({"next_step_id": step} for step in ("device", "modbus", "modbus_tcp"))
    form = {"name": "Meter", "host": link.host, "port": link.port, "table": table}
    entry = await ha.client.add_entry(DOMAIN, *menus, form)
    await ha.client.set_options(entry, {"poll_interval_s": 1})


async def _measure(folder: Path) -> dict[str, float]:
    ours, theirs = meters = Meter(), Meter()
    async with AsyncExitStack() as running:
        servers = [await running.enter_async_context(ModbusServer({1: one})) for one in meters]
        links = [parse_link(await server.start()) for server in servers]
        homes = [
            await running.enter_async_context(witnessed(folder / name, configuration))
            for name, configuration in {"ours": "", "idle": "", "yaml": _yaml(links[1])}.items()
        ]
        await _add_table(homes[0], links[0])
        await asyncio.sleep(SETTLE_S)
        ours.requests = theirs.requests = 0
        cpus = await asyncio.gather(*(median_cpu_ms_per_s(ha, SPANS, SPAN_S) for ha in homes))
        requests = [round(meter.requests / (SPANS * SPAN_S), 1) for meter in meters]
        changes = await asyncio.gather(*(ask_witness(ha, "changes", seconds=10) for ha in homes))
    ours_ms, yaml_ms = cpus[0] - cpus[1], cpus[2] - cpus[1]
    return {
        "ours_ms_per_s": round(ours_ms, 2),
        "yaml_ms_per_s": round(yaml_ms, 2),
        "ratio": round(yaml_ms / ours_ms, 1),
        "ours_requests_per_s": requests[0],
        "yaml_requests_per_s": requests[1],
        "ours_changes_per_s": changes[0]["per_s"],
        "yaml_changes_per_s": changes[2]["per_s"],
    }


def measure() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        return asyncio.run(_measure(Path(folder)))
