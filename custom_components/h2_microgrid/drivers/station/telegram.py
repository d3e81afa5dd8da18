"""Finds and decodes 164-byte telegrams in a stream of bytes."""

from functools import reduce
from operator import xor

from .status import (
    CHANNELS,
    GAS_CHANNELS,
    GROUPS,
    HEALTHS,
    Cause,
    Health,
    Output,
    Status,
    from_bits,
    readings,
)

SIZE = 164
_MARKER = b"$"
_VERSION = 1
_NOT_FITTED, _MISSING = -0x8000, -0x7FFF
# The sensors that have error bytes, and how many there are of each.
_ERROR_GROUPS = (("chipcap", 10), ("adt", 20), ("probe", 5), ("loudness", 2), ("tank", 1))


def _errors(telegram: bytes) -> tuple[dict[tuple[str, int], Health], int] | None:
    """Health by sensor and number, and where the error bytes end."""
    errors, at = {}, 2
    for sensor, most in _ERROR_GROUPS:
        count = telegram[at]
        if count > most:
            return None
        for code in telegram[at + 1 : at + 1 + count]:
            index, health = divmod(code, 8)
            if index >= most or not 1 < health < len(HEALTHS):
                return None
            errors[sensor, index + 1] = HEALTHS[health]
        at += 1 + count
    return errors, at


def _words(values: bytes) -> list[int]:
    words, at = [], 0
    for group in GROUPS:
        high, low = values[at : at + len(group)], values[at + len(group) : at + 2 * len(group)]
        words += [int.from_bytes(pair, signed=True) for pair in zip(high, low, strict=True)]
        at += 2 * len(group)
    return words


def _health(word: int, error: Health | None) -> Health:
    if word == _NOT_FITTED:
        return Health.NOT_FITTED
    if word == _MISSING:
        return Health.ABSENT if error in (None, Health.JUMP) else error
    return error or Health.OK


def decode(telegram: bytes) -> Status | None:
    if not telegram.endswith(_MARKER) or reduce(xor, telegram[1:-1]):
        return None
    if (found := _errors(telegram)) is None:
        return None
    errors, at = found
    air, lpg, methane, hydrogen = telegram[at : at + 4]
    end = at + 4 + 2 * len(CHANNELS)
    if hydrogen >> 4 != _VERSION or any(telegram[end:-1]):
        return None
    gas = hydrogen & 7 | (methane & 3) << 3 | (lpg & 3) << 5 | (air & 3) << 7
    return Status(
        causes=from_bits(Cause, air >> 4 | lpg & 0xF0),
        outputs=from_bits((Output.CHAIN, Output.FIRST_FILL), methane >> 4 & 1 | methane >> 6 & 2),
        chain_closed=bool(methane & 0x20),
        has_fire_input=bool(methane & 0x40),
        gas_alarms=from_bits((channel.key for channel in GAS_CHANNELS), gas),
        channels=readings(
            [
                (_health(word, errors.get((channel.sensor, channel.number))), word)
                for channel, word in zip(CHANNELS, _words(telegram[at + 4 : end]), strict=True)
            ]
        ),
    )


class TelegramParser:
    def __init__(self) -> None:
        self._pending = b""

    @property
    def missing(self) -> int:
        """How many bytes would complete the telegram that may have begun."""
        return SIZE - len(self._pending)

    def feed(self, data: bytes) -> list[Status]:
        data, found = self._pending + data, []
        start = data.find(_MARKER)
        while 0 <= start <= len(data) - SIZE:
            if status := decode(data[start : start + SIZE]):
                found.append(status)
            # The marker also occurs as a value, so after a miss try the very next one.
            start = data.find(_MARKER, start + (SIZE if status else 1))
        self._pending = data[start:] if start >= 0 else b""
        return found
