"""Enapter's registers: big-endian words, with gaps that no request may span."""

import math
from collections.abc import Awaitable, Callable

from modbus_connection import ModbusExceptionError
from modbus_connection.decode import combine_words, decode_float32

type _Read = Callable[[int, int], Awaitable[list[int]]]


class Registers(dict[int, int]):
    """What has been read of one register space. Anything else decodes to None."""

    async def require(self, read: _Read, address: int, count: int) -> None:
        self.update(enumerate(await read(address, count), address))

    async def attempt(self, read: _Read, address: int, count: int) -> bool:
        """Read a block that some models or firmware versions refuse."""
        try:
            await self.require(read, address, count)
        except ModbusExceptionError:
            return False
        return True

    def flag(self, address: int) -> bool | None:
        # A real unit says 0xFFFF for true.
        return bool(self[address]) if address in self else None

    def whole(self, address: int, count: int = 2) -> int | None:
        words = self._words(address, count)
        return combine_words(words) if words else None

    def hours(self, address: int) -> float | None:
        seconds = self.whole(address)
        return None if seconds is None else seconds / 3600

    def real(self, address: int) -> float | None:
        words = self._words(address, 2)
        value = decode_float32(words) if words else math.nan
        # Seven digits are all that the format holds; the rest is noise.
        return float(f"{value:.7g}") if math.isfinite(value) else None

    def _words(self, address: int, count: int) -> list[int]:
        addresses = range(address, address + count)
        return [self[at] for at in addresses] if all(at in self for at in addresses) else []
