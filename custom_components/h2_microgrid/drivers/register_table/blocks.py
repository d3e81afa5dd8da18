"""Reads merged into blocks that the device accepts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from modbus_connection import ModbusExceptionError, ModbusUnit

from ..base import RefusedError
from ..sampling import Value
from .presets import Limits
from .register import Register, Space

_BITS_A_REGISTER = 16
# Illegal function, address or value, and a failed part. Any other may pass by itself.
_LASTING_REFUSALS = (1, 2, 3, 4)


@dataclass(frozen=True)
class Block:
    registers: Sequence[Register]
    """Of one space, by address."""
    count: int

    @classmethod
    def of(cls, registers: Sequence[Register]) -> Block:
        return cls(registers, max(register.end for register in registers) - registers[0].address)

    def halves(self) -> list[Block]:
        """Parted at its widest gap, the likeliest cause of a refusal, or else in the middle."""
        cuts = [
            (max(0, after.address - before.end), -abs(at - len(self.registers) / 2), at)
            for at, (before, after) in enumerate(pairwise(self.registers), 1)
            if (before.address, before.end) != (after.address, after.end)
        ]
        if not cuts:
            return []
        *_, at = max(cuts)
        return [Block.of(self.registers[:at]), Block.of(self.registers[at:])]


def plan_blocks(registers: Iterable[Register], limits: Limits) -> list[Block]:
    """The fewest blocks within the limits. No value is parted, so none can tear."""
    groups: list[list[Register]] = []
    end = 0
    for register in sorted(registers, key=lambda one: (one.space, one.address, one.end)):
        longest = limits.max_registers * (_BITS_A_REGISTER if register.space.holds_bits else 1)
        first = groups[-1][0] if groups else None
        if (
            first
            and first.space is register.space
            and register.address - end <= limits.max_gap
            and register.end - first.address <= longest
        ):
            groups[-1].append(register)
            end = max(end, register.end)
        else:
            groups.append([register])
            end = register.end
    return [Block.of(group) for group in groups]


async def read_words(unit: ModbusUnit, space: Space, address: int, count: int) -> Sequence[int]:
    match space:
        case Space.HOLDING:
            return await unit.read_holding_registers(address, count)
        case Space.INPUT:
            return await unit.read_input_registers(address, count)
        case Space.COIL:
            return await unit.read_coils(address, count)
    return await unit.read_discrete_inputs(address, count)


class BlockReader:
    """A block that is refused is halved, until only the registers at fault are left out."""

    def __init__(self, unit: ModbusUnit, registers: Iterable[Register], limits: Limits) -> None:
        self._unit = unit
        self.blocks = plan_blocks(registers, limits)
        self.refused: dict[str, str] = {}
        """By key, for the last read: which register, and why."""

    async def read(self, known: Iterable[str] = ()) -> dict[str, Value]:
        """By key. Blocks that hold nothing but `known` keys are not read."""
        skipped = set(known)
        values: dict[str, Value] = {}
        refused: dict[str, str] = {}
        done: list[Block] = []
        waiting = self.blocks[::-1]
        while waiting:
            block = waiting.pop()
            try:
                if not all(register.key in skipped for register in block.registers):
                    values |= await self._read_block(block)
            except ModbusExceptionError as error:
                if error.exception_code not in _LASTING_REFUSALS:
                    raise
                if halves := block.halves():
                    waiting += halves[::-1]
                    continue
                cause = f"exception {int(error.exception_code or 0)}"
                refused |= {one.key: f"{one.place}: {cause}" for one in block.registers}
            done.append(block)
        if refused and not values and not skipped:
            raise RefusedError(
                "the device refuses every register, first that of "
                f"{next(iter(refused.values()))}; check the numbering and the space"
            )
        self.blocks, self.refused = done, refused
        return values

    async def _read_block(self, block: Block) -> dict[str, Value]:
        first = block.registers[0]
        start = first.address
        words = await read_words(self._unit, first.space, start, block.count)
        return {
            one.key: one.decode(words[one.address - start : one.end - start])
            for one in block.registers
        }
