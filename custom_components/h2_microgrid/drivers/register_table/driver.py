"""A device that is known only by its register table."""

import asyncio
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from modbus_connection import ModbusUnit

from ..base import Identity, RefusedError
from ..modbus import ModbusRules
from ..sampling import Sampler, Value
from .blocks import BlockReader, read_words
from .presets import Limits
from .register import Register

# A poll takes over what a capture read this recently, and leaves the line to the capture.
_SAMPLE_SERVES_S = 0.5
# Blocks that were parted for a passing fault are merged again.
_REPLAN_AFTER_S = 3600.0


@dataclass(frozen=True)
class TableReadings:
    values: Mapping[str, Value]
    """By key. A register that the device refuses is missing."""
    refused: Sequence[str]


def with_writes(rules: ModbusRules, registers: Sequence[Register]) -> ModbusRules:
    """The table is the allow-list."""
    return replace(
        rules,
        writable={(one.write_function, one.address) for one in registers if one.write_function},
        flash={one.address for one in registers if one.flash},
    )


class TableDevice:
    def __init__(
        self, unit: ModbusUnit, registers: Sequence[Register], limits: Limits, identity: Identity
    ) -> None:
        self.registers = registers
        self._unit, self._limits, self._identity = unit, limits, identity
        self._readable = {one.key: one for one in registers if one.readable}
        self._reader = self._plan(self._readable)
        self._planned_at = 0.0
        self._sample: tuple[float, Mapping[str, Value]] = (0.0, {})
        self._written_at = 0.0
        self._bit_writes = asyncio.Lock()

    def _plan(self, keys: Collection[str]) -> BlockReader:
        return BlockReader(self._unit, (self._readable[key] for key in keys), self._limits)

    async def identify(self) -> Identity:
        """A table tells nothing of who answers; the first read shows whether it fits."""
        self._reader, self._planned_at = self._plan(self._readable), _now()
        return self._identity

    async def read(self) -> TableReadings:
        if _now() - self._planned_at > _REPLAN_AFTER_S:
            await self.identify()
        asked_at, sampled = self._sample
        if asked_at <= self._written_at or _now() - asked_at > _SAMPLE_SERVES_S:
            sampled = {}
        reader = self._reader
        values = {**sampled, **await reader.read(sampled)}
        return TableReadings(values, list(reader.refused.values()))

    def quantities(self) -> Mapping[str, str | None]:
        return {key: register.unit for key, register in self._readable.items()}

    def sampler(self, keys: Collection[str]) -> Sampler:
        reader = self._plan(keys)

        async def read() -> list[Value]:
            asked_at = _now()
            values = await reader.read()
            self._sample = asked_at, values
            return [values.get(key) for key in keys]

        return Sampler(read, lambda: len(reader.blocks))

    async def write(self, register: Register, value: float) -> None:
        low, high = register.minimum, register.maximum
        if low is not None and high is not None and not low <= value <= high:
            raise RefusedError(f"{register.name} takes {low:g} to {high:g}, not {value:g}")
        try:
            if register.bits:
                # Two bits of one register, written at once, would undo each other.
                async with self._bit_writes:
                    await self._write(register, value)
            else:
                await self._write(register, value)
        finally:
            self._written_at = _now()

    async def _write(self, register: Register, value: float) -> None:
        unit, address = self._unit, register.address
        present: Sequence[int] = ()
        if register.bits or (register.flash and register.readable):
            present = await read_words(unit, register.space, address, register.words)
        words = register.encode(value, present)
        if register.flash and words == list(present):
            return
        match register.write_function:
            case 5:
                await unit.write_coil(address, bool(value))
            case 15:
                await unit.write_coils(address, [bool(value)])
            case 6:
                await unit.write_register(address, words[0])
            case _:
                await unit.write_registers(address, words)


def _now() -> float:
    return asyncio.get_running_loop().time()
