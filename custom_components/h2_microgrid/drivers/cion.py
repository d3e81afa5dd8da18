"""Schrack i-CHARGE CION wallbox, over Modbus RTU.

Many boxes share a line, so a poll asks only for the two state registers. The rest is read when
the state changes, after a command, and otherwise in turns. Whether a box answers reads across
address gaps is unknown, so none is made.
"""

import asyncio
import math
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, NamedTuple

from modbus_connection import IllegalDataAddressError, ModbusExceptionError, ModbusUnit
from modbus_connection.decode import decode_string

from .base import Identity, NoAnswerError, RefusedError, WrongDeviceError, flatten
from .line import stopping
from .link import Link
from .modbus import ModbusRules, read_only_unit

LOWEST_A, HIGHEST_A, FACTORY_MINIMUM_A = 6, 32, 13
_ENABLE, _SETPOINT, _ENABLE_IGNORED, _STATUS, _PILOT, _MINIMUM = 100, 101, 120, 121, 139, 507
_MAKER, _NAME, _FIRMWARE = 800, 816, 832

RULES = ModbusRules(
    baud=57600,
    timeout_s=1.0,
    writable={(6, _ENABLE), (6, _SETPOINT), (6, _MINIMUM)},
    flash={_MINIMUM},
)
# A dead box holds the line for two of these before it counts as away.
SERIAL_RULES = replace(RULES, timeout_s=0.25)

_CONTACTOR = 1 << 1
_ANY_FAULT = 1 << 6
_STATUS_FAULTS = {7: "breaker", 8: "cable", 9: "cable_rejected", 10: "contactor"}
_FAULT_BITS = (
    "breaker",
    "cable",
    "cable_rejected",
    "residual_current_self_test",
    "residual_current",
    "lock",
    "undervoltage",
    "overvoltage",
    "contactor",
)
_FAULT_FLAGS = {146: "pilot_signal", 147: "configuration", 306: "controller"}
_PILOTS = {65: "a", 66: "b", 67: "c", 68: "d"}
_ATTEMPTS = 3
_MS_PER_H = 3_600_000


class _Block(NamedTuple):
    address: int
    length: int
    every_s: float
    follows_state: bool = True


_COMMANDS = _Block(_ENABLE, 2, 5.0)
_CURRENTS = _Block(126, 3, 5.0)
_IGNORED = _Block(_ENABLE_IGNORED, 1, 60.0)
_OWN_MINIMUM = _Block(_MINIMUM, 1, 60.0, follows_state=False)
_BLOCKS = (
    _COMMANDS,
    _CURRENTS,
    _IGNORED,
    _Block(146, 2, 60.0),
    _Block(150, 1, 30.0),
    _Block(151, 4, 30.0),
    _Block(167, 1, 60.0, follows_state=False),
    _Block(303, 1, 60.0, follows_state=False),
    _Block(306, 1, 60.0),
    _OWN_MINIMUM,
)


class State(StrEnum):
    FREE = "free"
    PLUGGED = "plugged"
    CHARGING = "charging"
    FAULT = "fault"


@dataclass(frozen=True, kw_only=True)
class Readings:
    state: State | None
    pilot: str | None
    plugged: bool | None
    charging: bool | None
    fault: bool
    faults: tuple[str, ...]
    enabled: bool
    """Whether a car would get current: the setpoint is above zero and nothing blocks it."""
    setpoint_a: int
    offered_current_a: int | None
    """A ceiling for the car, not a measurement."""
    min_current_a: int | None
    max_current_a: int | None
    cable_rating_a: int | None
    charging_duration_h: float | None
    plugged_duration_h: float | None
    voltage_v: float | None
    temperature_c: int | None


class Cion:
    def __init__(
        self,
        unit: ModbusUnit,
        *,
        rfid_reader: bool = False,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.current_a: int | None = None
        """The setpoint, or during a pause the one that a start resumes with."""
        self._unit, self._rfid_reader, self._clock = unit, rfid_reader, clock
        self._words: dict[int, int] = {}
        self._due = dict.fromkeys(_BLOCKS, -math.inf)
        self._state: tuple[int, str | None] | None = None
        self._commanding = asyncio.Lock()

    @property
    def minimum_a(self) -> int:
        return self._words.get(_MINIMUM, FACTORY_MINIMUM_A)

    async def identify(self) -> Identity:
        try:
            pilot = await self._read_pilot()
        except IllegalDataAddressError as error:
            raise WrongDeviceError("it has no pilot state at register 139") from error
        firmware = await self._read_text(_FIRMWARE)
        if pilot is None and firmware is None:
            raise WrongDeviceError("it has neither a CION's pilot state nor its firmware text")
        self._due = dict.fromkeys(_BLOCKS, -math.inf)
        return Identity(
            manufacturer=await self._read_text(_MAKER) or "Schrack",
            model=await self._read_text(_NAME) or "i-CHARGE CION",
            firmware=firmware,
        )

    async def read(self) -> Readings:
        [status] = await self._unit.read_holding_registers(_STATUS, 1)
        pilot = await self._read_pilot()
        if (status, pilot) != self._state:
            self._state = status, pilot
            self._expire(*(block for block in _BLOCKS if block.follows_state))
        for block in self._blocks_due():
            await self._read_block(block)
        return self._decode(status, pilot)

    async def set_enabled(self, on: bool) -> None:
        await (self._start() if on else self._stop())

    async def set_current(self, amperes: float) -> None:
        """Rounded down to whole amperes. During a pause it is kept for the next start."""
        if not self.minimum_a <= amperes <= HIGHEST_A:
            raise RefusedError(
                f"the current must be {self.minimum_a} to {HIGHEST_A} A, not {amperes:g} A"
            )
        async with self._commanding:
            [setpoint] = await self._unit.read_holding_registers(_SETPOINT, 1)
            if setpoint not in (0, int(amperes)):
                await self._write(_SETPOINT, int(amperes))
            self.current_a = int(amperes)
            self._expire(_COMMANDS)

    async def set_minimum(self, amperes: float) -> None:
        if int(amperes) != self._words.get(_MINIMUM):
            await self._unit.write_register(_MINIMUM, int(amperes))
            self._expire(_OWN_MINIMUM)

    async def _start(self) -> None:
        async with self._commanding:
            amperes = min(max(self.current_a or 0, self.minimum_a), HIGHEST_A)
            enable, setpoint = await self._unit.read_holding_registers(_ENABLE, 2)
            self._expire(_COMMANDS)
            if setpoint != amperes:
                await self._write(_SETPOINT, amperes)
            if self._rfid_reader:
                return
            if enable and self._enable_is_stuck():
                await self._write(_ENABLE, enable := 0)
            if not enable:
                await self._write(_ENABLE, 1)

    async def _stop(self) -> None:
        with stopping():
            if self._commanding.locked():
                # The command that this overtakes would undo it, so it is sent again below.
                await self._write_stop()
            async with self._commanding:
                await self._write_stop()

    async def _write_stop(self) -> None:
        # The setpoint goes first, since it works with and without an RFID reader.
        try:
            await self._write(_SETPOINT, 0)
        finally:
            if not self._rfid_reader:
                await self._write(_ENABLE, 0)

    async def _write(self, address: int, value: int) -> None:
        try:
            await self._unit.write_register(address, value)
        except NoAnswerError:
            # These boxes often miss a frame.
            await self._unit.write_register(address, value)
        finally:
            self._expire(_COMMANDS, _CURRENTS, _IGNORED)

    def _expire(self, *blocks: _Block) -> None:
        self._due.update(dict.fromkeys(blocks, -math.inf))

    def _blocks_due(self) -> list[_Block]:
        """All that are a whole period late, or else the one that has waited longest."""
        now = self._clock()
        due = [block for block, at in self._due.items() if at <= now]
        late = [block for block in due if self._due[block] + block.every_s <= now]
        return late or sorted(due, key=self._due.__getitem__)[:1]

    async def _read_block(self, block: _Block) -> None:
        # Set first, so that a command during the read still expires it.
        self._due[block] = self._clock() + block.every_s
        try:
            for _ in range(_ATTEMPTS):
                words = await self._unit.read_holding_registers(block.address, block.length)
                if block is not _OWN_MINIMUM or words[0] <= HIGHEST_A:
                    self._keep(block, words)
                    return
        except BaseException as error:
            if block is _COMMANDS or not isinstance(error, ModbusExceptionError):
                self._expire(block)
                raise
            for offset in range(block.length):
                self._words.pop(block.address + offset, None)

    def _keep(self, block: _Block, words: list[int]) -> None:
        if block is _OWN_MINIMUM:
            words = [max(words[0], LOWEST_A)]
        if block is _COMMANDS and words[1]:
            self.current_a = words[1]
        self._words.update(enumerate(words, block.address))

    async def _read_pilot(self) -> str | None:
        """The register holds nonsense now and then."""
        for _ in range(_ATTEMPTS):
            [code] = await self._unit.read_holding_registers(_PILOT, 1)
            if code in _PILOTS:
                return _PILOTS[code]
        return None

    async def _read_text(self, address: int) -> str | None:
        with suppress(ModbusExceptionError):
            text = decode_string(await self._unit.read_holding_registers(address, 16))
            return text.partition("\0")[0].strip() or None
        return None

    def _enable_is_stuck(self) -> bool:
        """An enable that came without a car stays void until it is withdrawn."""
        status, pilot = self._state or (0, None)
        waiting = pilot == "b" and not status & (_CONTACTOR | _ANY_FAULT)
        return waiting and self._words.get(_ENABLE_IGNORED) == 1

    def _decode(self, status: int, pilot: str | None) -> Readings:
        word = self._words.get
        faults = self._faults(status)
        plugged, charging = (pilot != "a", pilot in "cd") if pilot else (None, None)
        if status & _CONTACTOR:
            plugged = charging = True
        states = {State.FAULT: faults, State.CHARGING: charging, State.PLUGGED: plugged}
        otherwise = State.FREE if pilot else None
        allowed = self._rfid_reader or (word(_ENABLE) != 0 and not self._enable_is_stuck())
        centivolts, celsius = word(167), word(303)
        return Readings(
            state=next((state for state, holds in states.items() if holds), otherwise),
            pilot=pilot,
            plugged=plugged,
            charging=charging,
            fault=bool(faults),
            faults=faults,
            enabled=allowed and self._words[_SETPOINT] > 0,
            setpoint_a=self._words[_SETPOINT],
            offered_current_a=word(126),
            min_current_a=word(_MINIMUM),
            max_current_a=word(127),
            cable_rating_a=word(128),
            charging_duration_h=self._hours(151),
            plugged_duration_h=self._hours(153),
            voltage_v=None if centivolts is None else centivolts / 100,
            # Listed as unsigned, but no controller is at 65,531 °C and many are at -5 °C.
            temperature_c=celsius - 0x10000 if celsius and celsius & 0x8000 else celsius,
        )

    def _faults(self, status: int) -> tuple[str, ...]:
        bits = self._words.get(150, 0)
        names = {name for bit, name in _STATUS_FAULTS.items() if status >> bit & 1}
        names.update(name for bit, name in enumerate(_FAULT_BITS) if bits >> bit & 1)
        names.update(name for at, name in _FAULT_FLAGS.items() if self._words.get(at) == 1)
        if not names and (bits or status & _ANY_FAULT):
            names.add("unspecified")
        return tuple(sorted(names))

    def _hours(self, address: int) -> float | None:
        if address not in self._words:
            return None
        return (self._words[address + 1] << 16 | self._words[address]) / _MS_PER_H


async def probe(link: Link, arguments: Namespace) -> dict[str, Any]:
    async with read_only_unit(link, arguments.unit, RULES) as unit:
        box = Cion(unit)
        try:
            identity = await box.identify()
        except NoAnswerError:
            identity = await box.identify()
        for _ in range(_ATTEMPTS):
            # Each attempt goes on where the last one lost a frame.
            with suppress(NoAnswerError):
                return flatten(identity, await box.read())
        return flatten(identity, await box.read())
