"""The FCM-804's four fault words, by bit. The FCM-801 numbers its flags differently.

Most meanings are read from the flags' names, since the maker's list is not public.
"""

from .flags import describe_bits

LEAK_WORD, LEAK_BIT = "b", 11


def _each(meaning: str, *bits: int) -> dict[int, str]:
    """The same flag for stack, fan or converter 1, 2 and 3."""
    return {bit: meaning.format(number) for number, bit in enumerate(bits, 1)}


# Bits are counted through all four words here: A is 0 to 31, B from 32, C from 64, D from 96.
_A, _B, _C, _D = 0, 32, 64, 96
_MEANINGS = {
    **_each("stack {} carries too much current", _A + 29, _B + 1, _B + 0),
    **_each("the voltage of stack {} is too low", _A + 21, _B + 5, _B + 4),
    **_each("the voltage of stack {} is too high", _A + 20, _B + 3, _B + 2),
    **_each("a cell of stack {} has too little voltage", _A + 27, _A + 18, _A + 15),
    **_each("the voltage readings of stack {} differ", _B + 15, _C + 31, _C + 30),
    **_each("stack {} has too little mean voltage with fuel on", _C + 21, _C + 20, _C + 19),
    **_each("stack {} has too low a minimum voltage with fuel on", _C + 18, _C + 17, _C + 16),
    **_each("current {} is unexpected in this state", _B + 24, _B + 7, _B + 6),
    **_each("outlet {} is overheated", _A + 28, _C + 29, _C + 28),
    **_each("inlet {} is overheated", _A + 26, _C + 27, _C + 26),
    **_each("the temperature sensor of inlet {} is broken", _A + 4, _C + 25, _C + 24),
    **_each("the temperature sensor of outlet {} is broken", _A + 3, _C + 23, _C + 22),
    **_each("fan {} reports no speed", _A + 12, _A + 13, _A + 11),
    **_each("fan {} runs at the wrong speed", _A + 8, _A + 9, _A + 10),
    **_each("SIB board {} has failed", _A + 7, _A + 6, _A + 5),
    **_each("SIB board {} does not answer", _B + 30, _B + 28, _B + 26),
    **_each("converter {} carries current while disabled", _A + 1, _B + 21, _B + 20),
    **_each("converter {} carries too much current", _A + 0, _B + 19, _B + 14),
    **_each("the output of converter {} has failed", _D + 21, _D + 12, _D + 11),
    **_each("converter {} failed its control check", _D + 3, _D + 2, _D + 1),
    _A + 31: "the fuel pressure is too high",
    _A + 30: "the fuel supply has too little pressure",
    _A + 25: "the safety observer's watchdog has tripped",
    _A + 24: "the control board is overheated",
    _A + 23: "the safety observer has tripped on a fan",
    _A + 22: "a valve failed its self-test",
    _A + 19: "the safety observer and the controller disagree",
    _A + 17: "the safety observer has tripped on pressure",
    _A + 16: "the safety observer has tripped on board temperature",
    _A + 14: "the safety observer has tripped on software",
    _A + 2: "the serial number is invalid",
    _B + 31: "the room is too hot",
    _B + 29: "the board's temperature sensor is broken",
    _B + 27: "the leak test found too little pressure: a leak, or no fuel",
    _B + 25: "the louver has a fault on opening",
    _B + 23: "an engineering or system type fault",
    _B + 22: "the purge modifier is low, or the system type has changed",
    _B + 18: "the configuration cannot be read",
    _B + 17: "the configuration is corrupt",
    _B + 16: "a configured value is out of range",
    _B + 13: "purging is unexpectedly inhibited",
    _B + 12: "there is no voltage although fuel is on",
    _B + 11: "a hydrogen leak was detected",
    _B + 10: "the air check has failed",
    _B + 9: "the air check has failed (second flag)",
    _B + 8: "the bus voltage is too low to start",
    _C + 15: "the software has shut the module down",
    _C + 14: "the software has tripped",
    _C + 13: "the control loop is slow",
    _C + 12: "the purge check has shut the module down",
    _C + 11: "the output voltage is too low",
    _C + 10: "the output voltage is too high",
    _C + 9: "the safety observer has tripped on a supply rail",
    _C + 8: "the safety observer has tripped on differential pressure",
    _C + 7: "a purge was missed, by the pressure on opening",
    _C + 6: "a purge was missed, by the pressure on closing",
    _C + 5: "a purge was missed, by the valve's current on opening",
    _C + 4: "a purge was missed, by the valve's holding current",
    _C + 3: "a purge was missed, by the valve's current on closing",
    _C + 2: "the pressure reading is implausible",
    _C + 1: "the pressure signal is too noisy",
    _C + 0: "the temperature signal is too noisy",
    _D + 31: "the differential pressure signal is too noisy",
    _D + 30: "pressure rises behind the closed valve",
    _D + 29: "the differential pressure sensor is broken",
    _D + 28: "ventilation has failed",
    _D + 27: "the differential pressure is too high",
    _D + 26: "a fan overruns",
    _D + 25: "the air flow is obstructed",
    _D + 24: "the pressure signal is getting noisy",
    _D + 23: "the temperature signal is getting noisy",
    _D + 22: "the differential pressure signal is getting noisy",
    _D + 20: "an emergency purge",
    _D + 19: "emergency purge warning A",
    _D + 18: "emergency purge warning B",
    _D + 17: "an emergency purge fault",
    _D + 16: "the core temperature cannot be estimated",
    _D + 15: "the core is overheated, by its estimate",
    _D + 14: "the louver did not open",
    _D + 13: "the louver did not close",
    _D + 10: "the target voltages of parallel modules caused a shutdown",
    _D + 9: "CAN messages between parallel modules have failed",
    _D + 8: "a notice about CAN messages between parallel modules",
    _D + 7: "the analogue inputs failed their check",
    _D + 6: "the fans' pulse counter has failed",
    _D + 5: "the control loop is too slow",
    _D + 0: "the bus to the analogue outputs has failed",
}
_BY_WORD = {
    word: {at - first: meaning for at, meaning in _MEANINGS.items() if 0 <= at - first < 32}
    for word, first in zip("abcd", (_A, _B, _C, _D), strict=True)
}


def describe(words: dict[str, int | None]) -> tuple[str, ...]:
    return tuple(
        line
        for name, word in words.items()
        for line in describe_bits(word or 0, _BY_WORD[name], name.upper())
    )
