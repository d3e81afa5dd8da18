"""Memory and speed of the export in a real Home Assistant, at ten times the rows."""

import asyncio
import statistics
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

import aiohttp
import psutil
import sqlalchemy

from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from tools.postgres import postgres_programs, running_postgres

ENTITIES = [f"sensor.bench_{index}" for index in range(20)]
ROWS = (100_000, 1_000_000)
_START = time.time() // 1 - 3 * 86400
_STEP_S = 0.125


def _fill(url: str) -> None:
    engine = sqlalchemy.create_engine(url)
    with engine.begin() as connection:
        run = connection.exec_driver_sql
        for index, entity_id in enumerate(ENTITIES, 1000):
            run(f"INSERT INTO states_meta (metadata_id, entity_id) VALUES ({index}, '{entity_id}')")
        run(
            "WITH RECURSIVE counted(n) AS "
            f"(SELECT 0 UNION ALL SELECT n + 1 FROM counted WHERE n < {ROWS[-1] - 1}) "
            "INSERT INTO states (metadata_id, state, last_updated_ts) "
            f"SELECT 1000 + n - n / {len(ENTITIES)} * {len(ENTITIES)}, CAST(n AS TEXT), "
            f"{_START} + n * {_STEP_S} FROM counted"
        )
        run("ANALYZE")
    engine.dispose()


async def _download(ha: HomeAssistantProcess, rows: int) -> dict[str, float]:
    start, end = (datetime.fromtimestamp(_START + n * _STEP_S, UTC).isoformat() for n in (0, rows))
    query = {"entity_id": ",".join(ENTITIES), "start": start, "end": end}
    process, resident, answer_times = psutil.Process(ha.child.pid), [], []

    async def watch() -> None:
        while True:
            resident.append(process.memory_info().rss)
            asked = time.perf_counter()
            await ha.client.request("GET", "/api/")
            answer_times.append(time.perf_counter() - asked)
            await asyncio.sleep(0.05)

    watcher, began, lines = asyncio.create_task(watch()), time.perf_counter(), 0
    async with (
        aiohttp.ClientSession(headers={"Authorization": f"Bearer {ha.client.token}"}) as session,
        session.get(f"{ha.url}/api/h2_microgrid/export.csv", params=query) as response,
    ):
        async for chunk in response.content.iter_any():
            lines += chunk.count(b"\n")
    watcher.cancel()
    if lines != rows + 1:
        raise RuntimeError(f"{rows} rows were recorded, but the export has {lines} lines")
    return {
        "peak_rss_mb": round(max(resident) / 1e6, 1),
        "rows_per_s": round(rows / (time.perf_counter() - began), -3),
        "api_median_ms": round(1000 * statistics.median(answer_times), 1),
    }


async def _measure(name: str, url: str, folder: Path) -> dict[str, float]:
    configuration = f"frontend:\nconfig:\nrecorder:\n  db_url: {url}\n"
    async with HomeAssistantProcess(folder / name, configuration=configuration) as ha:
        await ha.client.add_entry("h2_microgrid", {"next_step_id": "site"}, {"name": "Bench"})
        await asyncio.to_thread(_fill, url)
        figures = {
            f"{name}_idle_rss_mb": round(psutil.Process(ha.child.pid).memory_info().rss / 1e6, 1)
        }
        for rows in ROWS:
            figures |= {f"{name}_{rows}_{k}": v for k, v in (await _download(ha, rows)).items()}
    return figures


def measure() -> dict[str, float]:
    if (programs := postgres_programs()) is None:
        raise SystemExit("postgresql is not installed")
    with tempfile.TemporaryDirectory() as folder, running_postgres(programs) as postgres:
        sqlite = f"sqlite:///{folder}/recorder.db"
        return asyncio.run(_measure("sqlite", sqlite, Path(folder))) | asyncio.run(
            _measure("postgresql", postgres, Path(folder))
        )
