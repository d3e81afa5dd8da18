"""What a Home Assistant process costs, seen from outside and from inside."""

import asyncio
import shutil
import statistics
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import psutil

from custom_components.h2_microgrid.demo.folder import CONFIGURATION
from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess


def witnessed(folder: Path, configuration: str = CONFIGURATION) -> HomeAssistantProcess:
    """A Home Assistant with the `witness` integration, which does nothing until it is asked."""
    source = Path(__file__).with_name("witness")
    shutil.copytree(source, folder / "custom_components" / source.name, dirs_exist_ok=True)
    return HomeAssistantProcess(folder, configuration=f"{configuration}witness:\n")


async def ask_witness(ha: HomeAssistantProcess, action: str, **data: Any) -> Any:
    path = f"/api/services/witness/{action}?return_response"
    return (await ha.client.request("POST", path, json=data))["service_response"]


async def cpu_ms_per_s(ha: HomeAssistantProcess, seconds: float) -> float:
    """Of all its threads."""
    process = psutil.Process(ha.child.pid)
    before = sum(process.cpu_times()[:2])
    await asyncio.sleep(seconds)
    return 1000 * (sum(process.cpu_times()[:2]) - before) / seconds


async def median_cpu_ms_per_s(ha: HomeAssistantProcess, spans: int, seconds: float) -> float:
    return statistics.median([await cpu_ms_per_s(ha, seconds) for _ in range(spans)])


def rss_mb(ha: HomeAssistantProcess) -> float:
    return psutil.Process(ha.child.pid).memory_info().rss / 1e6


def percentile(values: Sequence[float], percent: int) -> float:
    return statistics.quantiles(values, n=100, method="inclusive")[percent - 1]
