"""The demo plant once and ten times over, above an idle Home Assistant. All three run together."""

import asyncio
import tempfile
from contextlib import AsyncExitStack
from pathlib import Path

from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from custom_components.h2_microgrid.demo.plant import PlantProcess, add_plant
from tools.rig.usage import ask_witness, median_cpu_ms_per_s, percentile, rss_mb, witnessed

SETTLE_S = 70.0
"""Until the first stacks run, and the recorder has written the start."""
SPANS, SPAN_S = 3, 15.0
LAG_S = 30.0


async def _start(running: AsyncExitStack, folder: Path, scale: int) -> HomeAssistantProcess:
    ha = await running.enter_async_context(witnessed(folder))
    if scale:
        plant = await running.enter_async_context(PlantProcess(folder, scale))
        await plant.remote.ask({"weather": "cloudy", "cars": scale})
        await add_plant(ha, plant.remote)
    return ha


async def _measure(folder: Path) -> dict[str, float]:
    async with AsyncExitStack() as running:
        homes = [await _start(running, folder / str(scale), scale) for scale in (10, 1, 0)]
        await asyncio.sleep(SETTLE_S)
        cpus = await asyncio.gather(*(median_cpu_ms_per_s(ha, SPANS, SPAN_S) for ha in homes))
        cpu_10x, cpu, idle_cpu = cpus
        rss_10x, rss, idle_rss = map(rss_mb, homes)
        lags = (await ask_witness(homes[0], "lags", seconds=LAG_S))["lags"]
        entities = [len(await ha.client.states()) for ha in homes]
    return {
        "cpu_ratio": round((cpu_10x - idle_cpu) / (cpu - idle_cpu), 2),
        "rss_ratio": round((rss_10x - idle_rss) / (rss - idle_rss), 2),
        "loop_lag_p99_ms": round(1000 * percentile(lags, 99), 1),
        "cpu_ms_per_s": round(cpu - idle_cpu, 1),
        "cpu_ms_per_s_10x": round(cpu_10x - idle_cpu, 1),
        "rss_mb": round(rss - idle_rss),
        "rss_mb_10x": round(rss_10x - idle_rss),
        "idle_rss_mb": round(idle_rss),
        "entities": entities[1] - entities[2],
        "entities_10x": entities[0] - entities[2],
    }


def measure() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        return asyncio.run(_measure(Path(folder)))
