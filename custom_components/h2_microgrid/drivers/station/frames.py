"""The serial protocol's frames: COBS between zero bytes, with a CRC-16."""

import struct
from binascii import crc_hqx
from enum import IntEnum
from typing import NamedTuple

from .status import CHANNELS, GAS_CHANNELS, HEALTHS, Cause, Output, Status, from_bits, readings

VERSION = 1
_HEADER = struct.Struct(">BBH")
_STATUS = struct.Struct(">IHHBBBBH")
_CHANNEL = struct.Struct(">Bh")
_LONGEST_STUFFED = 253


class Type(IntEnum):
    STATUS = 0x01
    BAD_PIN = 0x02
    HEARTBEAT = 0x10
    SET = 0x11
    ACKNOWLEDGE = 0x12


class Frame(NamedTuple):
    version: int
    type: int
    sequence: int
    payload: bytes


def encode(frame: Frame) -> bytes:
    content = _HEADER.pack(frame.version, frame.type, frame.sequence) + frame.payload
    blocks = (content + crc_hqx(content, 0xFFFF).to_bytes(2)).split(b"\0")
    return b"\0" + b"".join(bytes([len(block) + 1]) + block for block in blocks) + b"\0"


def _decode(stuffed: bytes) -> Frame | None:
    if not _HEADER.size + 3 <= len(stuffed) <= _LONGEST_STUFFED:
        return None
    content, at = bytearray(stuffed), 0
    while at < len(content):
        content[at] = 0
        at += stuffed[at]
    if at != len(content) or crc_hqx(content[1:], 0xFFFF):
        return None
    version, frame_type, sequence = _HEADER.unpack_from(content, 1)
    return Frame(version, frame_type, sequence, bytes(content[1 + _HEADER.size : -2]))


class FrameParser:
    def __init__(self) -> None:
        self._pending = b""

    def feed(self, data: bytes) -> list[Frame]:
        *complete, pending = (self._pending + data).split(b"\0")
        self._pending = pending[: _LONGEST_STUFFED + 1]
        return [frame for stuffed in complete if (frame := _decode(stuffed))]


def decode_status(payload: bytes, lost_frames: int = 0) -> Status | None:
    if len(payload) != _STATUS.size + _CHANNEL.size * len(CHANNELS):
        return None
    raw = list(_CHANNEL.iter_unpack(payload[_STATUS.size :]))
    if any(health >= len(HEALTHS) for health, _ in raw):
        return None
    uptime_s, command, damaged, causes, trip, outputs, flags, gas = _STATUS.unpack_from(payload)
    return Status(
        causes=from_bits(Cause, causes),
        outputs=from_bits(Output, outputs),
        chain_closed=bool(flags & 1),
        has_fire_input=bool(flags & 2),
        gas_alarms=from_bits((channel.key for channel in GAS_CHANNELS), gas),
        channels=readings([(HEALTHS[health], steps) for health, steps in raw]),
        has_relays=bool(flags & 4),
        last_trip=from_bits(Cause, trip),
        watchdog_reset=bool(flags & 8),
        uptime_s=uptime_s,
        last_command=command,
        damaged_commands=damaged,
        lost_frames=lost_frames,
    )
