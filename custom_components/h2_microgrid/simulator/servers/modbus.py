"""A Modbus server for simulated units, over TCP, RTU over TCP, or RTU on a pseudo-terminal.

pymodbus frames and decodes, while Home Assistant's client is tmodbus: two independent stacks.
"""

import asyncio
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU, bit_message, register_message

from .wire import Server, Wire

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE, DEVICE_FAILURE = 1, 2, 3, 4
_BITS_PER_BYTE = 11
_LONGEST_FRAME = 260
_RESPONSES: dict[int, type[ModbusPDU]] = {
    1: bit_message.ReadCoilsResponse,
    2: bit_message.ReadDiscreteInputsResponse,
    3: register_message.ReadHoldingRegistersResponse,
    4: register_message.ReadInputRegistersResponse,
    5: bit_message.WriteSingleCoilResponse,
    6: register_message.WriteSingleRegisterResponse,
    15: bit_message.WriteMultipleCoilsResponse,
    16: register_message.WriteMultipleRegistersResponse,
}


class RefusalError(Exception):
    """Answer with this Modbus exception code."""

    def __init__(self, code: int) -> None:
        self.code = code


class Request(NamedTuple):
    at: float
    """By `time.monotonic`, which all processes of a machine share."""
    function: int
    address: int
    values: tuple[int, ...]
    """What was written, or the answer to a read."""


class SimulatedUnit:
    """Plain register spaces. A device overrides `read` and `write` to behave."""

    def __init__(self) -> None:
        self.coils: dict[int, int] = {}
        self.discrete_inputs: dict[int, int] = {}
        self.holding: dict[int, int] = {}
        self.inputs: dict[int, int] = {}
        self.silent = False
        self.delay_s = 0.0
        self.reads: deque[Request] = deque(maxlen=200)
        self.writes: deque[Request] = deque(maxlen=200)

    def space(self, function: int) -> dict[int, int]:
        spaces = {1: self.coils, 5: self.coils, 15: self.coils, 2: self.discrete_inputs}
        return self.inputs if function == 4 else spaces.get(function, self.holding)

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        space = self.space(function)
        try:
            return [space[at] for at in range(address, address + count)]
        except KeyError:
            raise RefusalError(ILLEGAL_ADDRESS) from None

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        space = self.space(function)
        if not all(address + offset in space for offset in range(len(values))):
            raise RefusalError(ILLEGAL_ADDRESS)
        space.update(enumerate(values, address))


def _answer(unit: SimulatedUnit, request: ModbusPDU) -> ModbusPDU:
    function, address = request.function_code, request.address
    if function not in _RESPONSES:
        raise RefusalError(ILLEGAL_FUNCTION)
    if function <= 4:
        values = tuple(unit.read(function, address, request.count))
        unit.reads.append(Request(time.monotonic(), function, address, values))
    else:
        values = tuple(map(int, request.bits if function in (5, 15) else request.registers))
        unit.writes.append(Request(time.monotonic(), function, address, values))
        unit.write(function, address, values)
    if function in (1, 2, 5, 15):
        return _RESPONSES[function](address=address, count=len(values), bits=[*map(bool, values)])
    return _RESPONSES[function](address=address, count=len(values), registers=list(values))


class ModbusServer(Server):
    """Units on one link. With `baud`, each frame takes the time that it would on the wire."""

    def __init__(self, units: Mapping[int, SimulatedUnit], baud: int | None = None) -> None:
        self.units = units
        self.url = ""
        self.wire = Wire(self._talk)
        self.byte_s = _BITS_PER_BYTE / baud if baud else 0.0
        self._baud = baud
        self._scheme = "tcp"

    async def start(self, scheme: str = "tcp", port: int = 0) -> str:
        """Serve as `tcp`, `rtu+tcp` or `serial`, and return the URL."""
        self._scheme = scheme
        if scheme == "serial":
            query = f"?baud={self._baud}" if self._baud else ""
            self.url = f"serial://{await self.wire.open_terminal()}{query}"
        else:
            self.url = f"{scheme}://127.0.0.1:{await self.wire.listen(port)}"
        return self.url

    async def close(self) -> None:
        await self.wire.close()

    async def _talk(self, reader: asyncio.StreamReader, send: Callable[[bytes], None]) -> None:
        framer = (FramerSocket if self._scheme == "tcp" else FramerRTU)(DecodePDU(True))
        received = b""
        while data := await reader.read(4096):
            received += data
            while received:
                try:
                    used, request = framer.handleFrame(received, 0, 0)
                except ModbusException:
                    used, request = len(received), None
                received = received[used:]
                if request is None:
                    received = received[-_LONGEST_FRAME:]
                    break
                if response := await self._respond(request, used):
                    frame = framer.buildFrame(response)
                    await self._pass(len(frame) * self.byte_s)
                    send(frame)

    async def _respond(self, request: ModbusPDU, length: int) -> ModbusPDU | None:
        await self._pass(length * self.byte_s)
        unit = self.units.get(request.dev_id)
        if unit is None or unit.silent:
            return None
        try:
            response = _answer(unit, request)
        except RefusalError as refusal:
            response = ExceptionResponse(request.function_code, refusal.code)
        response.dev_id, response.transaction_id = request.dev_id, request.transaction_id
        await self._pass(unit.delay_s)
        return response

    @staticmethod
    async def _pass(seconds: float) -> None:
        if seconds:
            await asyncio.sleep(seconds)
