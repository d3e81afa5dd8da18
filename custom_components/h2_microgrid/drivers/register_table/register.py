"""One row of a register table, and the way between its words and its value."""

import math
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from ..base import RefusedError
from ..sampling import Value

_FLOAT_FORMATS = {1: ">e", 2: ">f", 4: ">d"}
# The digits that each width of float really holds.
_FLOAT_DIGITS = {1: 4, 2: 7, 4: 15}


class Space(StrEnum):
    COIL = "coil"
    DISCRETE = "discrete"
    INPUT = "input"
    HOLDING = "holding"

    @property
    def holds_bits(self) -> bool:
        return self in (Space.COIL, Space.DISCRETE)


class Coding(StrEnum):
    UNSIGNED = "uint"
    SIGNED = "int"
    FLOAT = "float"
    BCD = "bcd"
    BOOL = "bool"
    TEXT = "string"


@dataclass(frozen=True, kw_only=True)
class Register:
    key: str
    name: str
    line: int = field(default=0, compare=False)
    space: Space
    address: int
    """As it is sent, from 0."""
    coding: Coding
    words: int = 1
    swap_words: bool = False
    swap_bytes: bool = False
    bits: range | None = None
    scale: float = 1.0
    offset: float = 0.0
    unit: str | None = None
    labels: Mapping[int, str] = field(default_factory=dict)
    invalid: int | float | None = None
    """The unscaled number, or the bit pattern, that stands for no value."""

    readable: bool = True
    write_function: int | None = None
    minimum: float | None = None
    maximum: float | None = None
    step: float | None = None
    flash: bool = False
    interlock: bool = True

    device_class: str | None = None
    state_class: str | None = None
    deadband: float = 0.0

    @property
    def end(self) -> int:
        return self.address + self.words

    @property
    def place(self) -> str:
        """For messages: both where the user wrote it and what is sent."""
        return f"line {self.line} ({self.name}: {self.space} {self.address})"

    @property
    def width(self) -> int:
        return len(self.bits) if self.bits else 16 * self.words

    @cached_property
    def decimals(self) -> int:
        """Those of a whole number once it is scaled."""
        numbers = (Decimal(repr(number)).normalize() for number in (self.scale, self.offset))
        return min(12, max(0, *(-int(number.as_tuple().exponent) for number in numbers)))

    @property
    def whole_range(self) -> tuple[int, int]:
        """The unscaled numbers that fit, unless it is a float."""
        if self.coding is Coding.SIGNED:
            return -(1 << self.width - 1), (1 << self.width - 1) - 1
        return 0, 10 ** (self.width // 4) - 1 if self.coding is Coding.BCD else 2**self.width - 1

    def decode(self, words: Sequence[int]) -> Value:
        """The scaled value, or None for no value. An enum gives its number."""
        if self.coding is Coding.TEXT:
            text = self._bytes(words).partition(b"\0")[0].decode(errors="replace")
            return "".join(filter(str.isprintable, text)).strip()
        pattern = int.from_bytes(self._bytes(words))
        if self.bits:
            pattern = pattern >> self.bits.start & (1 << self.width) - 1
        number = self._number(pattern)
        is_marker = isinstance(self.invalid, int) and pattern == self.invalid
        if number is None or is_marker or number == self.invalid:
            return None
        if self.coding is Coding.BOOL:
            return bool(number)
        if self.scale == 1 and not self.offset:
            return number
        scaled = number * self.scale + self.offset
        if self.coding is Coding.FLOAT:
            return float(f"{scaled:.15g}") if math.isfinite(scaled) else None
        return round(scaled, self.decimals or None)

    def _number(self, pattern: int) -> float | None:
        if self.coding is Coding.SIGNED:
            return pattern - (pattern >> self.width - 1 << self.width)
        if self.coding is Coding.BCD:
            digits = f"{pattern:x}"
            return int(digits) if digits.isdecimal() else None
        if self.coding is Coding.FLOAT:
            [number] = struct.unpack(_FLOAT_FORMATS[self.words], pattern.to_bytes(2 * self.words))
            if not math.isfinite(number):
                return None
            # A counter of eight digits is exact in a float32, and must not lose its last.
            exact = number.is_integer()
            return float(number if exact else f"{number:.{_FLOAT_DIGITS[self.words]}g}")
        return pattern

    def encode(self, value: float, present: Sequence[int] = ()) -> list[int]:
        """The words to write. A bit field needs the `present` words, whose other bits stay."""
        pattern = self.pattern(value)
        if self.bits:
            mask = (1 << self.width) - 1 << self.bits.start
            pattern = int.from_bytes(self._bytes(present)) & ~mask | pattern << self.bits.start
        straight = struct.unpack(f">{self.words}H", pattern.to_bytes(2 * self.words))
        return list(struct.unpack(f">{self.words}H", self._bytes(straight)))

    def pattern(self, value: float) -> int:
        """The value's bits. Raises RefusedError if the type cannot hold it."""
        misfit = RefusedError(f"{value:g} does not fit the type of {self.name}")
        number = (value - self.offset) / self.scale
        try:
            if self.coding is Coding.FLOAT:
                return int.from_bytes(struct.pack(_FLOAT_FORMATS[self.words], number))
            whole = round(number if self.scale != 1 or self.offset else value)
        except OverflowError:
            raise misfit from None
        lowest, highest = self.whole_range
        if not lowest <= whole <= highest:
            raise misfit
        return int(str(whole), 16) if self.coding is Coding.BCD else whole & (1 << self.width) - 1

    def _bytes(self, words: Sequence[int]) -> bytes:
        ordered = words[::-1] if self.swap_words else words
        return struct.pack(f"{'<' if self.swap_bytes else '>'}{len(words)}H", *ordered)
