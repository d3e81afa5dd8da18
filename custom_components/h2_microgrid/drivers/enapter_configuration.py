"""Enapter's procedure for stored settings: begin, write, check, commit, read back."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress

from modbus_connection import ModbusUnit
from modbus_connection.decode import decode_int32

from .base import DEVICE_ERRORS, RefusedError
from .enapter_codes import CONFIGURATION_RESULTS

BEGIN, COMMIT = 4000, 4001
_IS_OPEN, _OPENED_BY_MODBUS, _RESULT = 4000, 4001, 4002
# The maker's scripts sleep 2 s after each write. Asking again for that long is as safe.
_SETTLE_S = 2.0
_LOOKS = 8


async def _settled(read: Callable[[], Awaitable[list[int]]], wanted: list[int]) -> list[int]:
    for _ in range(_LOOKS):
        if await read() == wanted:
            return wanted
        await asyncio.sleep(_SETTLE_S / _LOOKS)
    return await read()


class Configuration:
    def __init__(self, unit: ModbusUnit) -> None:
        self._unit = unit
        self._lock = asyncio.Lock()
        self._left_open = False

    async def change(self, address: int, words: list[int]) -> None:
        unit = self._unit
        async with self._lock:
            if await unit.read_holding_registers(address, len(words)) == words:
                return
            await self._require_closed()
            self._left_open = True
            try:
                await self._write(address, words)
            except BaseException:
                with suppress(*DEVICE_ERRORS):
                    await self._roll_back()
                raise
            self._left_open = False
            stored = await _settled(lambda: unit.read_holding_registers(address, len(words)), words)
            if stored != words:
                raise RefusedError("the setting was committed, but the unit reports another value")

    async def _require_closed(self) -> None:
        is_open, by_modbus = await self._unit.read_input_registers(_IS_OPEN, 2)
        if is_open and by_modbus and self._left_open:
            # The link broke in the middle of our last change.
            await self._roll_back()
        elif is_open:
            raise RefusedError("someone else is changing the unit's configuration")

    async def _write(self, address: int, words: list[int]) -> None:
        unit = self._unit

        async def is_ours() -> list[int]:
            return [*map(bool, await unit.read_input_registers(_OPENED_BY_MODBUS, 1))]

        try:
            await unit.write_register(BEGIN, 1)
            if await _settled(is_ours, [True]) != [True]:
                raise RefusedError("the unit did not open its configuration")
        except RefusedError:
            self._left_open = False
            raise
        await unit.write_registers(address, words)
        # Both words: the first alone always looks like success.
        result = decode_int32(await _settled(lambda: unit.read_input_registers(_RESULT, 2), [0, 0]))
        if result:
            meaning = CONFIGURATION_RESULTS.get(result, "unknown result")
            raise RefusedError(f"the setting was not taken: {meaning} (result {result})")
        await unit.write_register(COMMIT, 1)

    async def _roll_back(self) -> None:
        if self._left_open:
            await self._unit.write_register(COMMIT, 0)
            self._left_open = False
