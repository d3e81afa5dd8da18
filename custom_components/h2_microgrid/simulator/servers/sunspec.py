"""SolarEdge and Fronius inverters as SunSpec serves them, with their meters and power limits."""

import math
import struct
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .modbus import ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE, RefusalError, SimulatedUnit

SLEEPING, PRODUCING, THROTTLED, FAULT = 2, 4, 5, 7
_NO_INT16 = 0x8000


def _model(model_id: int, length: int, points: Mapping[int, Sequence[int]]) -> list[int]:
    words = [model_id, length, *[0] * length]
    for offset, values in points.items():
        words[offset : offset + len(values)] = [value & 0xFFFF for value in values]
    return words


def _text(text: str, registers: int) -> tuple[int, ...]:
    return struct.unpack(f">{registers}H", text.encode().ljust(2 * registers, b"\0"))


def _common(maker: str, model: str, serial: str) -> list[int]:
    texts = {2: _text(maker, 16), 18: _text(model, 16), 42: _text("1.0", 8), 50: _text(serial, 16)}
    return _model(1, 65, texts | {66: (1,)})


def _scaled(*values: float) -> list[int]:
    """The values and then their scale factor, which moves with them as on a real device."""
    exponent = -2
    while max(map(abs, values)) / 10.0**exponent > 32767:
        exponent += 1
    return [*(round(value / 10.0**exponent) for value in values), exponent]


def _wide(value: float, registers: int = 2) -> list[int]:
    return [round(value) >> 16 * place & 0xFFFF for place in reversed(range(registers))]


def _floats(*values: float) -> list[int]:
    return list(struct.unpack(f">{2 * len(values)}H", struct.pack(f">{len(values)}f", *values)))


@dataclass
class Meter:
    """Power is positive on import."""

    serial: str = "M1"
    power_w: float = 0.0
    import_kwh: float = 0.0
    export_kwh: float = 0.0

    def integer_model(self, sign: int) -> list[int]:
        watts, amperes = sign * self.power_w, abs(self.power_w) / 690
        points = {
            2: _scaled(3 * amperes, *[amperes] * 3),
            7: _scaled(*[230] * 4, *[400] * 4),
            16: _scaled(50),
            18: _scaled(watts, *[watts / 3] * 3),
            23: _scaled(abs(watts), *[abs(watts) / 3] * 3),
            38: _wide(1000 * self.export_kwh),
            46: _wide(1000 * self.import_kwh),
        }
        return _model(203, 105, points)


class Inverter(SimulatedUnit):
    """Set `available_w`, what the sun allows; `power_w` is what the limit leaves of it."""

    def __init__(self, serial: str, rated_w: float, clock: Callable[[], float]) -> None:
        super().__init__()
        self.serial, self.rated_w = serial, rated_w
        self.available_w = 0.0
        self.energy_kwh = 0.0
        self.frequency_hz = 50.0
        self.events = 0
        """Bits as in Evt1. Any makes the state a fault."""
        self._clock = clock

    @property
    def limit_pct(self) -> float:
        raise NotImplementedError

    @property
    def power_w(self) -> float:
        return 0.0 if self.events else min(self.available_w, self.rated_w * self.limit_pct / 100)

    @property
    def state(self) -> int:
        if self.events or not self.available_w:
            return FAULT if self.events else SLEEPING
        return THROTTLED if self.power_w < min(self.available_w, self.rated_w) else PRODUCING

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        if function != 3:
            raise RefusalError(ILLEGAL_FUNCTION)
        chain = [0x5375, 0x6E53, *self._models(), 0xFFFF, 0]
        self.holding = dict(enumerate(chain, 40000))
        for start, words in self._vendor_blocks().items():
            self.holding.update(enumerate(words, start))
        return super().read(function, address, count)

    def _models(self) -> list[int]:
        raise NotImplementedError

    def _vendor_blocks(self) -> dict[int, list[int]]:
        raise NotImplementedError

    def _integer_model(self) -> list[int]:
        watts, amperes = self.power_w, self.power_w / 690
        points = {
            2: _scaled(3 * amperes, *[amperes] * 3),
            7: _scaled(*[400] * 3, *[230] * 3),
            14: [*_scaled(watts), *_scaled(self.frequency_hz), *_scaled(watts), *_scaled(0)],
            22: [*_scaled(100), *_wide(1000 * self.energy_kwh), 0],
            27: _scaled(watts / 0.98 / 750),
            29: [0xFFFF, 0] if self.state == SLEEPING else _scaled(750),
            31: _scaled(watts / 0.98),
            33: [_NO_INT16, 4000, _NO_INT16, _NO_INT16, -2, self.state, 0, *_wide(self.events)],
        }
        return _model(103, 50, points)


class SolarEdgeInverter(Inverter):
    def __init__(
        self,
        serial: str = "7E000001",
        rated_w: float = 25000.0,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        super().__init__(serial, rated_w, clock)
        self.meters: list[Meter] = []
        self.active_limit_pct = 100
        self.enhanced = False
        """Whether an installer has set the enhanced block up, with the three values below."""
        self.reference_w = rated_w
        self.timeout_s = 60
        self.fallback_pct = 100.0
        self._dynamic_pct, self._commanded_at = 100.0, -math.inf

    @property
    def dynamic_pct(self) -> float:
        is_fresh = self._clock() - self._commanded_at < self.timeout_s
        return self._dynamic_pct if is_fresh else self.fallback_pct

    @property
    def limit_pct(self) -> float:
        dynamic = self.dynamic_pct * self.reference_w / self.rated_w if self.enhanced else 100
        return min(self.active_limit_pct, dynamic)

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        if (address, len(values)) == (0xF001, 1):
            if values[0] > 100:
                raise RefusalError(ILLEGAL_VALUE)
            self.active_limit_pct = values[0]
        elif (function, address, len(values)) == (16, 0xF322, 2):
            [self._dynamic_pct] = struct.unpack(">f", struct.pack(">2H", *reversed(values)))
            self._commanded_at = self._clock()
        else:
            raise RefusalError(ILLEGAL_ADDRESS)

    def _models(self) -> list[int]:
        words = _common("SolarEdge ", "SE25K", self.serial) + self._integer_model()
        for meter in self.meters:
            words += _common("SolarEdge ", "Meter", meter.serial) + meter.integer_model(-1)
        return words

    def _vendor_blocks(self) -> dict[int, list[int]]:
        return {
            0xF000: [0, self.active_limit_pct],
            0xF300: [int(self.enhanced)],
            0xF304: _floats(self.rated_w)[::-1],
            0xF30C: _floats(self.reference_w)[::-1],
            0xF310: _wide(self.timeout_s)[::-1] + _floats(self.fallback_pct)[::-1],
            0xF322: _floats(self.dynamic_pct)[::-1],
        }


class FroniusInverter(Inverter):
    """Behind a Datamanager. A new limit acts only as it is switched on: the stricter firmware."""

    def __init__(
        self,
        serial: str = "28000001",
        rated_w: float = 20000.0,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        super().__init__(serial, rated_w, clock)
        self.float_map = True
        self.control_allowed = True
        self.other_inverters_w = 0.0
        self._controls = {2: 0, 3: 0, 4: 1, 5: 10000, 6: 0, 7: 0, 8: 0, 9: 0}
        self._in_force_pct, self._heard_at = 100.0, clock()

    @property
    def limit_pct(self) -> float:
        if 0 < self._controls[7] <= self._clock() - self._heard_at:
            self._controls[9] = 0
        return self._in_force_pct if self._controls[9] else 100.0

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        self._hear()
        return super().read(function, address, count)

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        self._hear()
        for offset, value in enumerate(values, address - (40237 if self.float_map else 40227)):
            if not self.control_allowed or offset not in self._controls:
                continue
            if value > {5: 10000, 6: 300, 7: 28800, 9: 1}.get(offset, 0xFFFF):
                raise RefusalError(ILLEGAL_VALUE)
            if offset == 9 and value > self._controls[9]:
                self._in_force_pct = self._controls[5] / 100
            self._controls[offset] = value

    def _hear(self) -> None:
        """Any message restarts the fallback timer, unless that has run out."""
        self._in_force_pct = self.limit_pct
        self._heard_at = self._clock()

    def _models(self) -> list[int]:
        rated, exponent = _scaled(self.rated_w)
        controls = {offset: [value] for offset, value in self._controls.items()}
        return [
            *_common("Fronius", "Symo 20.0-3-M", self.serial),
            *(self._float_model() if self.float_map else self._integer_model()),
            *_model(120, 26, {2: [4, rated, exponent]}),
            *_model(121, 30, {2: [rated], 22: [exponent]}),
            *_model(122, 44, {35: _wide(self.limit_pct < 100)}),
            *_model(123, 24, controls | {23: [-2]}),
        ]

    def _float_model(self) -> list[int]:
        watts, amperes = self.power_w, self.power_w / 690
        points = {
            2: _floats(3 * amperes, *[amperes] * 3, *[400] * 3, *[230] * 3),
            22: _floats(watts, self.frequency_hz, watts, 0, 100, 1000 * self.energy_kwh),
            34: _floats(math.nan, math.nan, watts / 0.98, *[math.nan] * 4),
            48: [self.state, 0, *_wide(self.events)],
        }
        return _model(113, 60, points)

    def _vendor_blocks(self) -> dict[int, list[int]]:
        lifetime = _wide(1000 * self.energy_kwh, 4)
        site = _wide(self.power_w + self.other_inverters_w) + 3 * lifetime
        return {215: [1 if self.float_map else 2], 499: site}
