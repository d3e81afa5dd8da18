"""The fastest capture of two instant devices, and the published experiment's timing.

The devices are served by this process. The capture runs in another: a real Home Assistant, or
the command line.
"""

import asyncio
import os
import selectors
import sys
import time
from collections.abc import Awaitable, Callable, Sequence
from contextlib import AsyncExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from custom_components.h2_microgrid.awake import staying_awake
from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from custom_components.h2_microgrid.simulator.servers.timed import (
    CLOCK_TABLE,
    ClockUnit,
    Cooler,
    Turbine,
)
from tools.rig.cores import cores_awake

from ._capture_runs import SLOW_SHARE, judge, published_run
from ._simulated_time import simulate

RATES_HZ = (100, 250, 500, 750, 1000)
RUN_S, REPEATS = 2, 5
TERMINAL_S, TERMINAL_BREAK_S = 30, 5
NAMES = ("first", "second")
_HOPELESS_PCT = 10


async def _ladder(capture: Callable[[int], Awaitable[Path]]) -> tuple[int, int, dict[int, float]]:
    """The highest rate with a median of under 1 % missed, all index errors, and each median."""
    missed_pct, errors = {}, 0
    for rate in RATES_HZ:
        shares = []
        for _ in range(REPEATS):
            # An instant device does not first have to be woken.
            with staying_awake():
                path = await capture(rate)
            verdicts = [judge(path, name, rate) for name in NAMES]
            errors += sum(verdict.index_errors for verdict in verdicts)
            shares.append(max(100 * verdict.missed / verdict.rows for verdict in verdicts))
        missed_pct[rate] = round(median(shares), 2)
        if missed_pct[rate] > _HOPELESS_PCT:
            break
    return max((rate for rate, pct in missed_pct.items() if pct < 1), default=0), errors, missed_pct


async def _command(folder: Path, devices: Sequence[Sequence[str]], *words: str) -> Path:
    table, path = folder / "clock.csv", folder / f"{time.monotonic_ns()}.csv"
    table.write_text(CLOCK_TABLE)
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", f"custom_components.{DOMAIN}.cli", "capture", f"--output={path}"),
        *(word for device in devices for word in ("--device", *device, f"table={table}")),
        *words,
        stdout=asyncio.subprocess.DEVNULL,
        stderr=asyncio.subprocess.PIPE,
    )
    _, errors = await process.communicate()
    if process.returncode:
        raise RuntimeError(errors.decode())
    return path


async def _in_home_assistant(
    folder: Path, urls: Sequence[str]
) -> tuple[int, int, dict[int, float]]:
    async with HomeAssistantProcess(folder) as ha:
        for name, url in zip(NAMES, urls, strict=True):
            link = parse_link(url)
            steps = [{"next_step_id": step} for step in ("device", "modbus", "modbus_tcp")]
            form = {"name": name, "host": link.host, "port": link.port, "table": CLOCK_TABLE}
            await ha.client.add_entry(DOMAIN, *steps, form)

        async def capture(rate: int) -> Path:
            await ha.client.call(
                f"{DOMAIN}.start_capture", rate_hz=rate, duration_s=RUN_S, force=True
            )
            await asyncio.sleep(RUN_S + 0.2)
            await ha.client.call(f"{DOMAIN}.stop_capture")
            return max((folder / DOMAIN / "captures").iterdir())

        return await _ladder(capture)


async def _over_terminals(folder: Path) -> dict[str, Any]:
    turbine = Turbine(time.time, slow_share=SLOW_SHARE)
    loop = asyncio.get_running_loop()
    loop.call_later(TERMINAL_S / 2, setattr, turbine, "silent", True)
    loop.call_later(TERMINAL_S / 2 + TERMINAL_BREAK_S, setattr, turbine, "silent", False)
    async with ModbusServer({1: turbine}) as one, ModbusServer({1: Cooler(time.time)}) as other:
        devices = [
            ("turbine", await one.start("serial"), "preset=enertwin"),
            ("cooler", await other.start("serial"), "preset=guentner_gmm"),
        ]
        path = await _command(folder, devices, f"--duration={TERMINAL_S}")
    return {name: judge(path, name, 10)._asdict() for name in ("turbine", "cooler")}


async def _real_time(folder: Path) -> dict[str, Any]:
    async with AsyncExitStack() as stack:
        servers = [ModbusServer({1: ClockUnit(time.time)}) for _ in NAMES]
        urls = [await (await stack.enter_async_context(server)).start() for server in servers]
        devices = list(zip(NAMES, urls, strict=True))
        ha_hz, ha_errors, ha_missed = await _in_home_assistant(folder / "ha", urls)
        cli_hz, cli_errors, cli_missed = await _ladder(
            lambda rate: _command(
                folder, devices, f"--rate={rate}", f"--duration={RUN_S}", "--force"
            )
        )
    return {
        "max_hz": ha_hz,
        "command_max_hz": cli_hz,
        "index_errors": ha_errors + cli_errors,
        "missed_pct": ha_missed,
        "command_missed_pct": cli_missed,
        # Other work on the machine delays both processes by milliseconds, and so costs ticks.
        "load_average": round(os.getloadavg()[0], 1),
        "terminals": await _over_terminals(folder),
    }


def measure() -> dict[str, Any]:
    with TemporaryDirectory() as name, cores_awake():
        folder = Path(name)
        # With epoll, each simulated delay would be up to a millisecond too long.
        figures = asyncio.run(
            _real_time(folder),
            loop_factory=lambda: asyncio.SelectorEventLoop(selectors.SelectSelector()),
        )
        simulate(published_run(path := folder / "published.csv"))
        simulated = {name: judge(path, name, 10, 0.0)._asdict() for name in ("turbine", "cooler")}
    return figures | {"simulated": simulated}
