"""Recorder rows of the demo plant under clouds, beside a twin that writes every changed reading."""

import asyncio
import sqlite3
import tempfile
import time
from collections import Counter
from contextlib import AsyncExitStack, closing
from pathlib import Path

from custom_components.h2_microgrid.demo.plant import PlantProcess, add_plant
from custom_components.h2_microgrid.units import DAY_S
from tools.rig.usage import ask_witness, witnessed

SETTLE_S = 240.0
"""Until the stacks and the car have started."""
SPAN_S = 600.0
_COMMITTED_S = 10.0
_ROWS = """
    SELECT states_meta.entity_id, COUNT(*) FROM states JOIN states_meta USING (metadata_id)
    WHERE last_updated_ts BETWEEN ? AND ? GROUP BY 1
"""
_BYTES_PER_ROW = """
    SELECT 1.0 * SUM(pgsize) / (SELECT COUNT(*) FROM states) FROM dbstat
    WHERE name IN (SELECT name FROM sqlite_master WHERE tbl_name = 'states')
"""


async def _record(folders: list[Path]) -> tuple[float, float]:
    async with AsyncExitStack() as running:
        homes = [await running.enter_async_context(witnessed(folder)) for folder in folders]
        for ha in homes:
            plant = await running.enter_async_context(PlantProcess(ha.folder.path))
            await plant.remote.ask({"weather": "cloudy", "cars": 1})
            await add_plant(ha, plant.remote)
        await ask_witness(homes[1], "publish_every_change")
        await asyncio.sleep(SETTLE_S)
        start = time.time()
        await asyncio.sleep(SPAN_S + _COMMITTED_S)
    return start, start + SPAN_S


def _rows(folder: Path, span: tuple[float, float]) -> tuple[Counter[str], float]:
    with closing(sqlite3.connect(folder / "home-assistant_v2.db")) as database:
        rows = Counter(dict(database.execute(_ROWS, span)))
        return rows, database.execute(_BYTES_PER_ROW).fetchone()[0]


def measure() -> dict[str, object]:
    with tempfile.TemporaryDirectory() as folder:
        folders = [Path(folder, "ours"), Path(folder, "every_change")]
        span = asyncio.run(_record(folders))
        (ours, _), (every, bytes_per_row) = (_rows(each, span) for each in folders)
    per_day = DAY_S / SPAN_S
    return {
        "rows_per_day": round(ours.total() * per_day),
        "every_change_rows_per_day": round(every.total() * per_day),
        "ratio": round(every.total() / ours.total(), 1),
        "mb_per_day": round(ours.total() * per_day * bytes_per_row / 1e6, 1),
        "busiest": dict(ours.most_common(5)),
    }
