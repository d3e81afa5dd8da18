"""Intelligent Energy FCM-804 fuel cell modules. They report on CAN, and take no commands there."""

import argparse
import asyncio
import math
import struct
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from . import fcm804_flags as flags
from .base import BadLinkError, Identity, NoAnswerError, flatten
from .fcm804_bus import Listener
from .link import Link

MODULES = range(1, 9)
_SERIAL, _VERSION, _COUNTERS, _FAULTS_AB, _OUTPUT = 0x310, 0x318, 0x320, 0x328, 0x338
_TEMPERATURES, _AIR, _STATUS, _FAULTS_CD = 0x348, 0x358, 0x368, 0x378
# By the id of module 1. The low three bits of an id count the modules.
_LAYOUTS = {
    _SERIAL: ">8s",
    _VERSION: ">3B",
    _COUNTERS: ">2I",
    _FAULTS_AB: ">2I",
    _OUTPUT: ">4h",
    _TEMPERATURES: ">4h",
    _AIR: ">2h",
    _STATUS: ">3B",
    _FAULTS_CD: ">2I",
}
_URGENT = (_FAULTS_AB, _FAULTS_CD, _STATUS)
# Several bits can be set; the first here wins.
_STATES = ((0x10, "fault"), (0x40, "running"), (0x20, "standby"), (0x80, "inactive"))
STATES = tuple(name for _, name in _STATES)
_SWITCHES = {
    "converter_disabled": (1, 0x80),
    "on_load": (1, 0x40),
    "fan_pulse": (1, 0x20),
    "derated": (1, 0x10),
    "valve_sv01": (2, 0x80),
    "valve_sv02": (2, 0x40),
    "valve_sv04": (2, 0x20),
    "louver_open": (2, 0x10),
    "converter_enabled": (2, 0x08),
    "powered_from_stack": (2, 0x04),
    "powered_externally": (2, 0x02),
}
SWITCHES = tuple(_SWITCHES)
_COUNTS_PER_KWH = 180_000
_JUST_BELOW_ZERO = 2**32 - _COUNTS_PER_KWH
_SILENT_AFTER_S = 3.0
_STALE_AFTER_S = 15.0
_PROBE_S = 5.0


@dataclass(frozen=True, kw_only=True)
class Readings:
    state: str | None
    fault: bool | None
    """The module has stopped. Flags alone do not mean that: it runs with some of them set."""
    flags: tuple[str, ...]
    leak: bool | None
    fault_word: dict[str, int | None]
    power_w: float | None
    voltage_v: float | None
    current_a: float | None
    fuel_pressure_bar: float | None
    outlet_temperature_c: float | None
    inlet_temperature_c: float | None
    voltage_setpoint_v: float | None
    current_limit_a: float | None
    louver_pct: float | None
    fan_pct: float | None
    run_time_h: float | None
    energy_kwh: float | None
    """Net: it counts down while the module draws power."""
    status: dict[str, bool | None]


class Module:
    """The latest frames of one module."""

    def __init__(self) -> None:
        self.on_frame: Callable[[bool], None] | None = None
        """Told of each frame, and whether it changed the state or a flag."""
        self._frames: dict[int, tuple[Any, ...]] = {}
        self._received_at: dict[int, float] = {}
        self._heard_at = -math.inf
        self._serial: dict[bool, bytes] = {}

    @property
    def heard(self) -> bool:
        return time.monotonic() - self._heard_at < _SILENT_AFTER_S

    @property
    def complete(self) -> bool:
        return len(self._frames) == len(_LAYOUTS) and len(self._serial) == 2

    def take(self, kind: int, data: bytes) -> None:
        if len(data) < struct.calcsize(_LAYOUTS[kind]):
            return
        if not self.heard:
            # It has been off. What it said before is no longer so.
            self._received_at.clear()
        values = struct.unpack_from(_LAYOUTS[kind], data)
        is_news = kind not in self._received_at or values != self._frames[kind]
        self._frames[kind] = values
        self._received_at[kind] = self._heard_at = time.monotonic()
        if kind == _SERIAL:
            self._serial[bool(data[0] & 0x80)] = bytes([data[0] & 0x7F]) + data[1:]
        if self.on_frame:
            self.on_frame(is_news and kind in _URGENT)

    def identity(self) -> Identity:
        serial = self._serial[False] + self._serial[True] if len(self._serial) == 2 else b""
        return Identity(
            manufacturer="Intelligent Energy",
            model="FCM-804",
            serial=serial.partition(b"\0")[0].decode("ascii", "replace").strip() or None,
            firmware=".".join(map(str, self._frames.get(_VERSION, ()))) or None,
        )

    def _current(self, kind: int, max_age_s: float = _STALE_AFTER_S) -> tuple[int, ...]:
        if self.heard and kind in self._received_at:
            is_fresh = time.monotonic() - self._received_at[kind] < max_age_s
            return self._frames[kind] if is_fresh else ()
        return ()

    def _scaled(self, kind: int, index: int, per_unit: int) -> float | None:
        values = self._current(kind)
        return values[index] / per_unit if values else None

    def readings(self) -> Readings:
        """A silent module has only its counters."""
        # A fault word stands until its own frame renews it.
        a, b = self._current(_FAULTS_AB, math.inf) or (None, None)
        c, d = self._current(_FAULTS_CD, math.inf) or (None, None)
        words = {"a": a, "b": b, "c": c, "d": d}
        leak_word = words[flags.LEAK_WORD]
        status = self._current(_STATUS)
        state = next((name for mask, name in _STATES if status and status[0] & mask), None)
        seconds, energy = self._frames.get(_COUNTERS, (None, None))
        if energy is not None and energy > _JUST_BELOW_ZERO:
            energy -= 2**32
        return Readings(
            state=state,
            fault=state == "fault" if status else None,
            flags=flags.describe(words),
            leak=None if leak_word is None else bool(leak_word >> flags.LEAK_BIT & 1),
            fault_word=words,
            power_w=self._scaled(_OUTPUT, 0, 1),
            voltage_v=self._scaled(_OUTPUT, 1, 100),
            current_a=self._scaled(_OUTPUT, 2, 100),
            fuel_pressure_bar=self._scaled(_OUTPUT, 3, 10_000),
            outlet_temperature_c=self._scaled(_TEMPERATURES, 0, 100),
            inlet_temperature_c=self._scaled(_TEMPERATURES, 1, 100),
            voltage_setpoint_v=self._scaled(_TEMPERATURES, 2, 100),
            current_limit_a=self._scaled(_TEMPERATURES, 3, 100),
            louver_pct=self._scaled(_AIR, 0, 100),
            fan_pct=self._scaled(_AIR, 1, 100),
            run_time_h=None if seconds is None else seconds / 3600,
            energy_kwh=None if energy is None else energy / _COUNTS_PER_KWH,
            status={
                name: bool(status[byte] & mask) if status else None
                for name, (byte, mask) in _SWITCHES.items()
            },
        )


class Bus(Listener):
    def __init__(self, link: Link) -> None:
        self.modules = {index: Module() for index in MODULES}
        super().__init__(link, self._sort)

    def _sort(self, can_id: int, data: bytes) -> None:
        if (kind := can_id & ~7) in _LAYOUTS:
            self.modules[(can_id & 7) + 1].take(kind, data)


async def probe(link: Link, arguments: argparse.Namespace) -> dict[str, Any]:
    """`--unit` is the module's index. Without it: the lowest that is heard."""
    if arguments.unit not in (None, *MODULES):
        raise BadLinkError(f"a module's index is 1 to 8, not {arguments.unit}")
    bus = Bus(link)
    reports: dict[int, dict[str, Any]] = {}
    done = asyncio.Event()

    def reporter(index: int, module: Module) -> Callable[[bool], None]:
        def report(_: bool) -> None:
            reports[index] = flatten(module.identity(), module.readings())
            if index == (arguments.unit or 1) and module.complete:
                done.set()

        return report

    for index, module in bus.modules.items():
        module.on_frame = reporter(index, module)
    try:
        await bus.first_attempt()
        bus.require_open()
        with suppress(TimeoutError):
            await asyncio.wait_for(done.wait(), _PROBE_S)
    finally:
        await bus.close()
    index, heard = arguments.unit or min(reports, default=1), sorted(reports)
    if index not in reports:
        bus.require_open()
        hint = f"only from {heard}" if heard else "it sends none while its Enable contact is open"
        raise NoAnswerError(f"no frame from module {index} within {_PROBE_S:g} s; {hint}")
    return {"module": index, "modules_heard": heard, **reports[index]}
