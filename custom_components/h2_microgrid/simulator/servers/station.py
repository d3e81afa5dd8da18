"""A sensor station on a pseudo-terminal or TCP, written from docs/station-protocol.md."""

import asyncio
import struct
import time
from binascii import crc_hqx
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

from .wire import Server, Wire

CAUSES = (
    *("gas", "fire", "pressure_high", "pressure_low", "sensor_fault", "relay_fault"),
    *("no_heartbeat", "warming_up"),
)
OUTPUTS = (
    *("chain", "fuel_cell_enable", "fuel_cell_run", "inlet_valve", "outlet_valve", "lamp"),
    "first_fill",
)
HUMIDITIES, TEMPERATURES, GASES, PRESSURE = range(10), range(10, 45), range(45, 54), 56
_HELD = frozenset(CAUSES[:6])
_OUTSIDE_CHAIN = frozenset({"lamp", "first_fill"})
_NOT_FITTED, _OK, _ABSENT = 0, 1, 3


def _bits(names: tuple[str, ...], chosen: Collection[str]) -> int:
    return sum(1 << names.index(name) for name in chosen)


def _stuff(content: bytes) -> bytes:
    frame, code_at = bytearray(b"\0\1"), 1
    for byte in content + crc_hqx(content, 0xFFFF).to_bytes(2):
        if byte:
            frame[code_at] += 1
        else:
            code_at = len(frame)
        frame.append(byte or 1)
    return bytes(frame) + b"\0"


def _unstuff(frame: bytes) -> bytes | None:
    blocks = []
    while frame:
        if frame[0] > len(frame):
            return None
        blocks.append(frame[1 : frame[0]])
        frame = frame[frame[0] :]
    content = b"\0".join(blocks)
    return content[:-2] if len(content) >= 6 and not crc_hqx(content, 0xFFFF) else None


class SimulatedStation(Server):
    """Assign to the attributes below, in the event loop. The station reacts at once."""

    pressure_bar: float | None = 15.0
    """None is a broken current loop."""
    temperature_c = 21.0
    humidity_pct = 45.0
    gas = False
    """At the first hydrogen sensor."""
    fire = False
    failed_channels: Collection[int] = ()
    relay_board_failed = False
    chain_contact: bool | None = None
    """False: something else in the chain is open. True: it is welded shut."""
    warming_up = False
    silent = False
    """The link is cut both ways."""

    fitted: Collection[int] = range(57)
    min_bar = 0.6
    max_bar = 30.0
    heartbeat_timeout_s = 10.0
    report_every_s = 1.0

    def __init__(self) -> None:
        self._senders: set[Callable[[bytes], None]] = set()
        self._outputs: set[str] = set()
        self._held: set[str] = set()
        self._last_trip: frozenset[str] = frozenset()
        self._reported = b""
        self._lapse: asyncio.TimerHandle | None = None
        self._ticker: asyncio.Task[None] | None = None
        self._started_at = time.monotonic()
        self._last_command: int | None = None
        self._sequence = self._damaged = 0
        self.url = ""
        self.wire = Wire(self._talk)
        self.bytes_received = self.heartbeats = 0
        self.chain_opened_at: float | None = None
        """By `time.monotonic`, which all processes of a machine share."""

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if hasattr(type(self), name):
            self._react()

    @property
    def outputs(self) -> frozenset[str]:
        """Those of `OUTPUTS` that are on."""
        return frozenset(self._outputs)

    @property
    def chain_closed(self) -> bool:
        return "chain" in self._outputs if self.chain_contact is None else self.chain_contact

    @property
    def causes(self) -> frozenset[str]:
        return frozenset(self._active() | self._held)

    def restart(self) -> None:
        """As after a loss of power."""
        self._lose_heartbeat()
        self._outputs.clear()
        self._held.clear()
        self._last_trip, self._last_command, self._sequence = frozenset(), None, 0
        self._started_at = time.monotonic()
        self._react(answer=True)

    async def start(self, scheme: str = "serial", port: int = 0) -> str:
        """Serve as `serial` or `tcp`, and return the URL."""
        if scheme == "serial":
            self.url = f"serial://{await self.wire.open_terminal()}?baud=115200"
        else:
            self.url = f"tcp://127.0.0.1:{await self.wire.listen(port)}"
        self._ticker = self._ticker or asyncio.create_task(self._tick())
        return self.url

    async def close(self) -> None:
        await self.wire.close()
        self._lose_heartbeat()
        if ticker := self._ticker:
            self._ticker = None
            ticker.cancel()
            with suppress(asyncio.CancelledError):
                await ticker

    def _channel(self, number: int) -> tuple[int, int]:
        if number not in self.fitted:
            return _NOT_FITTED, 0
        value: float | None = 200
        if number in HUMIDITIES:
            value = self.humidity_pct * 100
        elif number in TEMPERATURES:
            value = self.temperature_c * 100
        elif number in GASES:
            value = 2800 if self.gas and number == GASES[0] else 400
        elif number == PRESSURE:
            value = None if self.pressure_bar is None else self.pressure_bar / 0.025
        if value is None or number in self.failed_channels:
            return _ABSENT, 0
        return _OK, round(min(max(value, -32000), 32767))

    def _measured_bar(self) -> float | None:
        return self.pressure_bar if self._channel(PRESSURE)[0] == _OK else None

    def _active(self) -> set[str]:
        bar, warm = self._measured_bar(), not self.warming_up
        blind = any(self._channel(number)[0] == _ABSENT for number in (*GASES, PRESSURE))
        conditions = (
            self.gas and warm,
            self.fire,
            bar is not None and bar > self.max_bar,
            bar is not None and bar < self.min_bar and "first_fill" not in self._outputs,
            blind and warm,
            self.relay_board_failed,
            self._lapse is None,
            self.warming_up,
        )
        return {cause for cause, holds in zip(CAUSES, conditions, strict=True) if holds}

    def _react(self, answer: bool = False) -> None:
        if (self._measured_bar() or 0) >= self.min_bar + 0.4:
            self._outputs.discard("first_fill")
        self._held |= self._active() & _HELD
        causes = self.causes
        if causes and "chain" in self._outputs:
            self._last_trip = causes
            self._open_chain()
        state = struct.pack(
            ">BBBBH",
            _bits(CAUSES, causes),
            _bits(CAUSES, self._last_trip),
            _bits(OUTPUTS, self._outputs),
            self.chain_closed | 0b110,
            "gas" in causes,
        )
        if answer or state != self._reported:
            self._reported = state
            self._report()

    def _open_chain(self) -> None:
        self._outputs &= _OUTSIDE_CHAIN
        self.chain_opened_at = time.monotonic()

    def _lose_heartbeat(self) -> None:
        if self._lapse:
            self._lapse.cancel()
        self._lapse = None
        self._react()

    def _report(self) -> None:
        uptime_s = int(time.monotonic() - self._started_at)
        counters = (self._sequence, uptime_s, self._last_command or 0, self._damaged)
        self._sequence = (self._sequence + 1) & 0xFFFF
        channels = b"".join(struct.pack(">Bh", *self._channel(number)) for number in range(57))
        frame = _stuff(struct.pack(">BBHIHH", 1, 1, *counters) + self._reported + channels)
        for send in () if self.silent else self._senders:
            send(frame)

    async def _tick(self) -> None:
        while True:
            await asyncio.sleep(self.report_every_s)
            self._react(answer=True)

    async def _talk(self, reader: asyncio.StreamReader, send: Callable[[bytes], None]) -> None:
        self._senders.add(send)
        try:
            self._react(answer=True)
            pending = b""
            while data := await reader.read(4096):
                self.bytes_received += len(data)
                *frames, pending = (pending[-256:] + data).split(b"\0")
                for frame in () if self.silent else filter(None, frames):
                    self._take(_unstuff(frame))
        finally:
            self._senders.discard(send)

    def _take(self, content: bytes | None) -> None:
        if content is None:
            self._damaged = (self._damaged + 1) & 0xFFFF
            return
        sequence = int.from_bytes(content[2:4])
        if sequence == self._last_command:
            return
        match [*content[:2], *content[4:]]:
            case [1, 0x10]:
                self._beat()
            case [1, 0x11, number, 0 | 1 as on] if number < len(OUTPUTS):
                self._switch(OUTPUTS[number], bool(on))
            case [1, 0x12, bits]:
                self._held -= {cause for at, cause in enumerate(CAUSES) if bits >> at & 1}
            case _:
                return
        self._last_command = sequence
        self._react(answer=content[1] != 0x10)

    def _beat(self) -> None:
        self.heartbeats += 1
        if self._lapse:
            self._lapse.cancel()
        loop = asyncio.get_running_loop()
        self._lapse = loop.call_later(self.heartbeat_timeout_s, self._lose_heartbeat)

    def _switch(self, output: str, on: bool) -> None:
        may_start = not self.causes if output == "chain" else "chain" in self._outputs
        if on and (may_start or output in _OUTSIDE_CHAIN):
            self._outputs.add(output)
        elif not on and output in self._outputs:
            self._outputs.remove(output)
            if output == "chain":
                self._open_chain()
