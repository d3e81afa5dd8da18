"""FCM-804 modules on a CAN bus, behind an slcan adapter or a socketcand server.

They have no physics. A model sets the two contacts and the measurements, and reads `running`.
"""

import asyncio
import struct
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from .wire import Server, Wire

_INACTIVE, _RUN, _STANDBY, _FAULT = 0x80, 0x40, 0x20, 0x10
_IDLE_DRAW_W = -12
_LOWEST_FUEL_BAR, _HIGHEST_FUEL_BAR = 0.5, 0.8

type _Send = Callable[[bytes], None]


@dataclass(kw_only=True)
class SimulatedFuelCell:
    enable: bool = False
    run: bool = False
    """The two contacts. With Enable open, the module is silent."""
    serial: str = "SIM804-000001"
    power_w: float = 0.0
    """Shown while it is running. 0 makes an optimisation cycle's dip."""
    standby: bool = False
    """The load is too light to run."""
    voltage_v: float = 48.6
    fuel_pressure_bar: float = 0.69
    temperature_c: float = 25.0
    run_time_s: float = 0.0
    energy_kwh: float = 0.0
    fault: bool = False
    flags_a: int = 0
    flags_b: int = 0
    flags_c: int = 0
    flags_d: int = 0
    silent: bool = False
    """Its cable is cut."""
    _fuel_fault: int = 0

    @property
    def running(self) -> bool:
        return self._state() == _RUN

    def _state(self) -> int:
        # A wrong fuel pressure stops it until Enable is cycled.
        if not self.enable:
            self._fuel_fault = 0
        elif self.run and self.fuel_pressure_bar < _LOWEST_FUEL_BAR:
            self._fuel_fault = 1 << 30
        elif self.run and self.fuel_pressure_bar > _HIGHEST_FUEL_BAR:
            self._fuel_fault = 1 << 31
        if self.fault or self._fuel_fault:
            return _FAULT
        if not (self.enable and self.run):
            return _INACTIVE
        return _STANDBY if self.standby else _RUN

    def frames(self) -> list[tuple[int, bytes]]:
        """One round, with the ids of module 1."""
        state = self._state()
        if self.silent or not self.enable:
            return []
        runs = state == _RUN
        watts = self.power_w if runs and self.power_w > 0 else _IDLE_DRAW_W
        serial = self.serial.encode().ljust(16, b"\0")
        output = (watts, 100 * self.voltage_v, 100 * watts / self.voltage_v)
        energy = round(self.energy_kwh * 3.6e6 / 20) % 2**32
        return [
            (0x310, serial[:8]),
            (0x310, bytes([serial[8] | 0x80]) + serial[9:16]),
            (0x318, bytes([2, 132, 0, 0, 0, 0, 0, 0])),
            (0x320, struct.pack(">2I", int(self.run_time_s), energy)),
            (0x328, struct.pack(">2I", self.flags_a | self._fuel_fault, self.flags_b)),
            (0x338, _shorts(*output, 10_000 * self.fuel_pressure_bar)),
            (0x348, _shorts(100 * self.temperature_c, 2100, 5400, 3000)),
            (0x358, _shorts(4000 if runs else -300, 3500 * runs, 0, 0)),
            (0x368, bytes([state, *((0x40, 0xDC) if runs else (0x80, 0x02)), 0, 0, 0, 0, 0])),
            (0x378, struct.pack(">2I", self.flags_c, self.flags_d)),
            (0x400, bytes(8)),
        ]


def _shorts(*values: float) -> bytes:
    return struct.pack(">4h", *(max(-32768, min(round(value), 32767)) for value in values))


class CanServer(Server):
    """Modules by index. A real one sends about 109 frames a second: a period of 0.1 s."""

    def __init__(self, modules: Mapping[int, SimulatedFuelCell], period_s: float = 0.1) -> None:
        self.modules, self.period_s = modules, period_s
        self.url = ""
        self.wire = Wire(self._talk)
        self.listeners: set[_Send] = set()
        """The clients whose channel is open."""
        self._scheme = "slcan"
        self._sender: asyncio.Task[None] | None = None

    async def start(self, scheme: str = "slcan", port: int = 0) -> str:
        """Serve as `slcan` or `socketcand`, and return the URL."""
        self._scheme = scheme
        if scheme == "slcan":
            self.url = f"slcan://{await self.wire.open_terminal()}"
        else:
            self.url = f"socketcand://127.0.0.1:{await self.wire.listen(port)}/can0"
        self._sender = asyncio.create_task(self._send_forever())
        return self.url

    async def close(self) -> None:
        if self._sender:
            self._sender.cancel()
            with suppress(asyncio.CancelledError):
                await self._sender
        await self.wire.close()

    def send(self, can_id: int, data: bytes) -> None:
        payload = data.hex().upper()
        if self._scheme == "slcan":
            text = f"t{can_id:03X}{len(data)}{payload}\r"
        else:
            text = f"< frame {can_id:03X} {time.time():.6f} {payload} >"
        for send in self.listeners:
            send(text.encode())

    async def _send_forever(self) -> None:
        while True:
            for index, module in self.modules.items():
                for can_id, data in module.frames():
                    self.send(can_id + index - 1, data)
            await asyncio.sleep(self.period_s)

    async def _talk(self, reader: asyncio.StreamReader, send: _Send) -> None:
        try:
            await (self._slcan if self._scheme == "slcan" else self._socketcand)(reader, send)
        finally:
            self.listeners.discard(send)

    async def _slcan(self, reader: asyncio.StreamReader, send: _Send) -> None:
        bit_rate = b""
        while True:
            command = (await reader.readuntil(b"\r")).strip()
            send(b"\r")
            if command.startswith(b"S"):
                bit_rate = command
            elif command == b"C":
                self.listeners.discard(send)
            elif command == b"O" and bit_rate == b"S6":  # 500 kbit/s
                self.listeners.add(send)

    async def _socketcand(self, reader: asyncio.StreamReader, send: _Send) -> None:
        send(b"< hi >")
        while True:
            request = await reader.readuntil(b">")
            if request == b"< echo >":
                send(request)
            elif request in (b"< open can0 >", b"< rawmode >"):
                send(b"< ok >")
            else:
                send(b"< error could not open bus >")
            if request == b"< rawmode >":
                self.listeners.add(send)
