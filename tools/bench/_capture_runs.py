"""The published experiment, and a capture's file judged by the clocks of its devices."""

import asyncio
import csv
from collections.abc import Hashable
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from custom_components.h2_microgrid.capture.recording import Recording
from custom_components.h2_microgrid.capture.run import Capture, Settings
from custom_components.h2_microgrid.capture.sources import Candidate, choose
from custom_components.h2_microgrid.csv_text import PLAIN
from custom_components.h2_microgrid.drivers.register_table.driver import TableDevice
from custom_components.h2_microgrid.drivers.register_table.presets import PRESETS
from custom_components.h2_microgrid.drivers.register_table.reader import read_registers
from custom_components.h2_microgrid.simulator.servers.modbus import SimulatedUnit
from custom_components.h2_microgrid.simulator.servers.timed import CLOCK_TABLE, Cooler, Turbine

from ._simulated_time import direct_unit

BREAK_AT_S, BREAK_S, SLOW_SHARE = 4500, 180, 0.002
_LATEST_ANSWER = 1.25
# The test signal counts whole milliseconds.
_RESOLUTION_MS = 1.0


class Verdict(NamedTuple):
    rows: int
    missed: int
    """Rows that are not `ok`."""
    index_errors: int
    uncorrected_errors: int
    uncorrected_drift_s: float
    """Of the last answer, if answers are just numbered as they come."""


def judge(path: Path, device: str, rate_hz: float, start_s: float | None = None) -> Verdict:
    """An index is in error if it skips, or if the device's own clock is outside its period.

    That clock is Unix time, unless `start_s` says what it read at tick 0.
    """
    period_ms = 1000 / rate_hz

    def is_outside(answered_ms: float, index: int) -> bool:
        after_ms = answered_ms - index * period_ms
        return not -_RESOLUTION_MS <= after_ms <= _LATEST_ANSWER * period_ms + _RESOLUTION_MS

    rows = missed = errors = answers = uncorrected = 0
    drift_ms = 0.0
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if start_s is None:
                start_s = datetime.fromisoformat(row["time"]).timestamp()
            index, status = int(row["index"]), row[f"{device}:status"]
            errors += index != rows
            rows += 1
            missed += status != "ok"
            if status != "missed":
                stamp_ms = int(row[f"{device}.clock (ms)"])
                answered_ms = (stamp_ms - 1000 * start_s + 2**31) % 2**32 - 2**31
                errors += status == "ok" and is_outside(answered_ms, index)
                uncorrected += is_outside(answered_ms, answers)
                drift_ms = answered_ms - (answers + 1) * period_ms
                answers += 1
    return Verdict(rows, missed, errors, uncorrected, round(drift_ms / 1000, 1))


def candidate(
    name: str, unit: SimulatedUnit, preset: str = "modbus", more: str = "", bus: Hashable = None
) -> Candidate:
    """A device in simulated time. `more` are further rows of its table."""
    kind = PRESETS[preset]
    registers = read_registers(CLOCK_TABLE + more)
    driver = TableDevice(direct_unit(unit, kind.rules), registers, kind.limits, kind.identity)
    return Candidate(name, bus or name, driver)


async def published_run(path: Path) -> None:
    """10,000 s at 10 Hz: a turbine with long delays and one break, and a steady cooler."""
    loop = asyncio.get_running_loop()
    turbine = Turbine(loop.time, slow_share=SLOW_SHARE)
    loop.call_at(BREAK_AT_S, setattr, turbine, "silent", True)
    loop.call_at(BREAK_AT_S + BREAK_S, setattr, turbine, "silent", False)
    devices = [
        candidate("turbine", turbine, "enertwin", "Last,48,uint16"),
        candidate("cooler", Cooler(loop.time), "guentner_gmm"),
    ]
    capture = Capture(choose(devices), Settings(duration_s=10_000))
    with path.open("w", encoding="utf-8", newline="") as file:
        await Recording(capture, file, PLAIN, 100).run()
