"""The serial protocol over a USB port, or over TCP to a serial bridge."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import suppress

import serialx

from ..base import DriverError, NoAnswerError, RefusedError, UnreachableError, WrongDeviceError
from ..link import Link
from .frames import VERSION, Frame, FrameParser, Type, decode_status, encode
from .status import Cause, Output, Status, to_bits

BAUD = 115200
_SEQUENCES = 0x10000


class SerialLink:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._writer: asyncio.StreamWriter | None = None
        self._heard_bytes = False
        self._sent: int | None = None
        self._lost_frames = 0

    async def statuses(self) -> AsyncGenerator[Status]:
        self._heard_bytes, self._sent = False, None
        reader, writer = await self._open()
        self._writer = writer
        parser, previous = FrameParser(), None
        try:
            while data := await reader.read(4096):
                self._heard_bytes = True
                for frame in parser.feed(data):
                    if status := self._take(frame, previous):
                        previous = (frame.sequence, status.uptime_s or 0)
                        yield status
            raise UnreachableError("the link to the station was closed")
        finally:
            self._writer = None
            # Closing gently would wait for ever on a port that takes no more bytes.
            writer.transport.abort()
            with suppress(OSError, serialx.SerialException):
                await writer.wait_closed()

    def silence(self) -> DriverError:
        if self._heard_bytes:
            return DriverError("no valid status among the bytes received; check the baud rate")
        return NoAnswerError("the station sends nothing; use the Due's programming port")

    async def heartbeat(self) -> None:
        self._send(Type.HEARTBEAT)

    async def set(self, output: Output, on: bool) -> None:
        self._send(Type.SET, bytes([list(Output).index(output), on]))

    async def acknowledge(self, causes: frozenset[Cause]) -> None:
        self._send(Type.ACKNOWLEDGE, bytes([to_bits(causes)]))

    async def _open(self) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        link = self._link
        if link.scheme == "tcp":
            return await asyncio.open_connection(link.host, link.port)
        try:
            # DTR stays up after closing, since its next rise would reset the Due.
            return await serialx.open_serial_connection(
                url=link.path,
                baudrate=link.baud or BAUD,
                dtr_on_close=serialx.PinState.UNDEFINED,
                rts_on_close=serialx.PinState.UNDEFINED,
            )
        except Exception as error:  # serialx lets termios.error and ValueError through
            raise UnreachableError(f"cannot open {link.path}: {error}") from error

    def _take(self, frame: Frame, previous: tuple[int, int] | None) -> Status | None:
        if frame.version != VERSION:
            raise WrongDeviceError(
                f"the station speaks protocol {frame.version}, not {VERSION}; flash this release"
            )
        if frame.type == Type.BAD_PIN and frame.payload:
            raise RefusedError(
                f"in station_config.h, pin {frame.payload[0]} is used twice or cannot do its job"
            )
        if frame.type != Type.STATUS or (previous and frame.sequence == previous[0]):
            return None
        if previous and int.from_bytes(frame.payload[:4]) >= previous[1]:  # no restart
            self._lost_frames += (frame.sequence - previous[0] - 1) % _SEQUENCES
        status = decode_status(frame.payload, self._lost_frames)
        if status and self._sent is None:
            # Go on from the last host's number, or the first command could look like a repeat.
            self._sent = status.last_command
        return status

    def _send(self, frame_type: Type, payload: bytes = b"") -> None:
        if self._writer is None or self._sent is None:
            raise UnreachableError("the link to the station is down")
        self._sent = (self._sent + 1) % _SEQUENCES
        self._writer.write(encode(Frame(VERSION, frame_type, self._sent, payload)))
