"""A Modbus unit that keeps to its device's rules: what may be written, how often and how fast."""

import asyncio
import os
import time
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable, Container
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Literal, cast

from modbus_connection import (
    AcknowledgeError,
    GatewayPathUnavailableError,
    GatewayTargetError,
    ModbusConnectionError,
    ModbusExceptionError,
    ModbusSerialParams,
    ModbusTcpParams,
    ModbusUnit,
    ServerDeviceBusyError,
)

from ..units import DAY_S
from .base import DEVICE_ERRORS, DriverError, NoAnswerError, RefusedError, UnreachableError
from .line import Line, Urgency, give_way, is_stopping
from .link import Link, require_scheme
from .strays import StrayReplies

_LIBRARY_TIMEOUT_S = 10.0
_CONNECT_TIMEOUT_S = 5.0
_SHORTEST_PATIENCE_S = 0.05
_UNANSWERED_BEFORE_RECONNECT = 3
# What Home Assistant gives RTU over TCP; any other value could not share its link.
_SOCKET_BAUD = 115200


@dataclass(frozen=True, kw_only=True)
class ModbusRules:
    """A kind of device's link defaults, timing and write permissions."""

    unit: int = 1
    port: int = 502
    baud: int = 9600
    parity: str = "N"
    stopbits: int = 1
    timeout_s: float = 3.0
    spacing_s: float = 0.0
    """The pause that this unit needs between requests. Its neighbours may use it."""
    writable: Container[tuple[int, int]] = frozenset()
    """Each (function, first address) that may be written."""
    flash: Container[int] = frozenset()
    """Holding registers whose writes wear the device's flash."""
    flash_writes_per_day: int = 24

    def complete(self, link: Link) -> Link:
        return link.with_defaults(
            port=self.port, baud=self.baud, parity=self.parity, stopbits=self.stopbits
        )


@dataclass
class FlashWrites:
    """When flash was written, in Unix time. The owner stores it, so that it outlives restarts."""

    times: list[float] = field(default_factory=list)
    changed: Callable[[], None] = lambda: None

    def spend(self, budget: int) -> None:
        now = time.time()
        self.times = [written for written in self.times if 0 <= now - written < DAY_S]
        if len(self.times) >= budget:
            raise RefusedError(
                f"this setting wears the device's flash, and its {budget} writes a day are spent"
            )
        self.times.append(now)
        self.changed()


def modbus_params(link: Link) -> ModbusTcpParams | ModbusSerialParams:
    require_scheme(link, "tcp", "rtu+tcp", "serial")
    link = link.with_defaults()
    if link.scheme == "tcp":
        return ModbusTcpParams(host=link.host, port=cast(int, link.port))
    if link.scheme == "rtu+tcp":
        return ModbusSerialParams(device=f"socket://{link.address}", baudrate=_SOCKET_BAUD)
    # A virtual port, such as socat's, has no parity bit, and Linux refuses to give it one.
    is_virtual = os.path.realpath(link.path).startswith("/dev/pts/")
    return ModbusSerialParams(
        device=link.path,
        baudrate=cast(int, link.baud),
        parity=cast(Literal["N", "E", "O"], "N" if is_virtual else link.parity),
        stopbits=cast(Literal[1, 2], link.stopbits),
    )


class _GuardedUnit:
    def __init__(
        self, unit: ModbusUnit, unit_id: int, line: Line, rules: ModbusRules, flash: FlashWrites
    ) -> None:
        self._strays = StrayReplies()
        self._unit, self._id, self._line = unit, unit_id, line
        self._rules, self._flash = rules, flash
        self._usual_s = 0.0
        self._silent = False
        self._quiet_until = 0.0
        self._own_line = Line()
        self._stops: Counter[int] = Counter()
        # Shorter timeouts are kept here: on the link they would bind other integrations too.
        if rules.timeout_s > _LIBRARY_TIMEOUT_S:
            unit.require_timeout(rules.timeout_s)

    @property
    def connected(self) -> bool:
        return self._unit.connected

    async def read_holding_registers(self, address: int, count: int) -> list[int]:
        return await self._read(self._unit.read_holding_registers, address, count)

    async def read_input_registers(self, address: int, count: int) -> list[int]:
        return await self._read(self._unit.read_input_registers, address, count)

    async def read_coils(self, address: int, count: int) -> list[bool]:
        return await self._read(self._unit.read_coils, address, count)

    async def read_discrete_inputs(self, address: int, count: int) -> list[bool]:
        return await self._read(self._unit.read_discrete_inputs, address, count)

    async def write_coil(self, address: int, value: bool) -> None:
        await self._write(5, address, lambda: self._unit.write_coil(address, value))

    async def write_register(self, address: int, value: int) -> None:
        await self._write(6, address, lambda: self._unit.write_register(address, value))

    async def write_coils(self, address: int, values: list[bool]) -> None:
        await self._write(15, address, lambda: self._unit.write_coils(address, values))

    async def write_registers(self, address: int, values: list[int]) -> None:
        await self._write(16, address, lambda: self._unit.write_registers(address, values))

    async def _read[T](
        self, function: Callable[[int, int], Awaitable[list[T]]], address: int, count: int
    ) -> list[T]:
        async def send() -> list[T]:
            values = await function(address, count)
            if len(values) != count:
                raise DriverError(
                    f"{len(values)} values came for the {count} from address {address}"
                )
            return values

        def ask() -> Awaitable[list[T]]:
            return self._request(Urgency.READ, send)

        await give_way()
        if self._line.is_rtu:
            return await self._strays.read((function, address, count), ask)
        return await ask()

    async def _write(
        self, function: int, address: int, send: Callable[[], Awaitable[None]]
    ) -> None:
        if (function, address) not in self._rules.writable:
            raise RefusedError(f"writing address {address} by function {function} is not allowed")
        if function in (6, 16) and address in self._rules.flash and not is_stopping():
            self._flash.spend(self._rules.flash_writes_per_day)
        if is_stopping():
            self._stops[address] += 1
            await self._request(Urgency.WRITE, send)
            return
        stops = self._stops[address]

        async def send_unless_overtaken() -> None:
            if self._stops[address] != stops:
                raise RefusedError("a stop has overtaken this command")
            await send()

        await self._request(Urgency.WRITE, send_unless_overtaken)

    async def _request[T](self, urgency: Urgency, send: Callable[[], Awaitable[T]]) -> T:
        if is_stopping():
            urgency = Urgency.STOP_OF_SILENT_UNIT if self._silent else Urgency.STOP
        if not self._rules.spacing_s:
            return await self._exchange(urgency, send)
        # The pause is sat out on a line of the unit's own, so that neighbours can speak.
        loop = asyncio.get_running_loop()
        async with self._own_line.take(self._own_line.queue(self._id, urgency), DAY_S, DAY_S):
            await asyncio.sleep(self._quiet_until - loop.time())
            try:
                return await self._exchange(urgency, send)
            finally:
                self._quiet_until = loop.time() + self._rules.spacing_s

    async def _exchange[T](self, urgency: Urgency, send: Callable[[], Awaitable[T]]) -> T:
        turn = self._line.queue(self._id, urgency)
        timeout_s = self._rules.timeout_s
        if not self._unit.connected:
            timeout_s = max(timeout_s, _CONNECT_TIMEOUT_S)
        patience_s = max(_SHORTEST_PATIENCE_S, 1.5 * self._usual_s)
        try:
            async with self._line.take(turn, timeout_s, patience_s):
                return await self._timed(send)
        except TimeoutError as error:
            if not turn.cut_short:
                await self._note_silence()
                raise NoAnswerError(
                    f"unit {self._id} did not answer within {timeout_s:g} s"
                ) from error
        # It gave way to a neighbour's stop. It asks again, but behind all other stops.
        return await self._exchange(max(urgency, Urgency.STOP_OF_SILENT_UNIT), send)

    async def _timed[T](self, send: Callable[[], Awaitable[T]]) -> T:
        loop = asyncio.get_running_loop()
        started = loop.time()
        try:
            result = await send()
        except ModbusExceptionError as refusal:
            self._line.unanswered = 0
            # Drivers take a refusal for a register that the device lacks. These two pass.
            if isinstance(refusal, GatewayTargetError | GatewayPathUnavailableError):
                self._silent = True
                raise NoAnswerError(f"the gateway does not reach unit {self._id}") from refusal
            if isinstance(refusal, ServerDeviceBusyError | AcknowledgeError):
                raise DriverError(f"unit {self._id} is busy") from refusal
            raise
        except BaseException:
            self._strays.owed = True
            raise
        self._usual_s = max(loop.time() - started, 0.8 * self._usual_s)
        self._silent, self._line.unanswered = False, 0
        return result

    async def _note_silence(self) -> None:
        """A peer that rebooted leaves a socket that looks open; only a new one helps."""
        self._silent = True
        self._line.unanswered += 1
        if self._line.unanswered >= _UNANSWERED_BEFORE_RECONNECT and self._unit.connected:
            self._line.unanswered = 0
            with suppress(ModbusConnectionError):
                await self._unit.disconnect()


def guard(
    unit: ModbusUnit, unit_id: int, line: Line, rules: ModbusRules, flash: FlashWrites | None = None
) -> ModbusUnit:
    """Put a unit under its rules. Functions 1 to 6, 15 and 16 are all that it can then send."""
    return cast(ModbusUnit, _GuardedUnit(unit, unit_id, line, rules, flash or FlashWrites()))


async def _open_port(connect: Callable[[], Awaitable[None]], path: str) -> None:
    try:
        await connect()
    except DEVICE_ERRORS:
        raise
    except Exception as error:  # pyserial lets termios.error and ValueError through
        raise UnreachableError(f"{path} refuses its line settings: {error}") from error


@asynccontextmanager
async def read_only_unit(
    link: Link, unit_id: int | None, rules: ModbusRules
) -> AsyncIterator[ModbusUnit]:
    """A unit on a connection of its own, for use outside Home Assistant."""
    from modbus_connection.pymodbus import ModbusConnection

    unit_id = rules.unit if unit_id is None else unit_id
    connection = ModbusConnection(modbus_params(rules.complete(link)))
    try:
        if link.scheme == "serial":
            await _open_port(connection.connect, link.path)
        unit = connection.for_unit(unit_id)
        line = Line(is_rtu=link.is_rtu)
        yield guard(unit, unit_id, line, replace(rules, writable=frozenset()))
    finally:
        await connection.close()
