"""A long-wave forecast receiver. Its state is plain attributes, set from outside."""

import time
from collections.abc import Callable, Sequence

from .modbus import ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE, RefusalError, SimulatedUnit

UNIT = 3
_INVALID = 10000
# First address, registers, and counts per unit.
_BLOCKS = {
    "temperature": (0, 96, 1),
    "weather_type": (120, 16, 1),
    "precipitation": (140, 16, 10),
    "precipitation_probability": (160, 16, 1),
    "sunshine": (180, 8, 10),
    "irradiance": (190, 8, 1),
    "wind_force": (200, 16, 1),
    "wind_direction": (220, 16, 1),
    "pressure": (240, 8, 1),
    "ground_fog": (250, 16, 1),
    "freezing_rain": (270, 16, 1),
    "ground_frost": (290, 16, 1),
    "gusts": (310, 16, 1),
    "heavy_precipitation": (330, 16, 1),
    "heat": (350, 16, 1),
    "cold": (370, 16, 1),
    "temperature_max": (400, 16, 1),
    "temperature_min": (420, 16, 1),
}
_STEPS = {"irradiance": 25, "precipitation_probability": 10}


def fair_weather() -> dict[str, list[float | None]]:
    """Four equal mild days."""
    day: dict[str, Sequence[float]] = {
        "temperature": [18 - min(abs(hour - 14), hour + 10) * 2 // 3 for hour in range(24)],
        "weather_type": [1, 1, 2, 2],
        "sunshine": [0, 4, 3.5, 0],
        "irradiance": [0, 325, 300, 0],
        "wind_force": [2, 3, 4, 2],
        "wind_direction": [6, 7, 7, 6],
        "pressure": [1016, 1017, 1016, 1015],
        "temperature_max": [12, 16, 18, 16],
        "temperature_min": [10, 13, 16, 12],
    }
    return {key: [*day.get(key, [0] * 4)] * 4 for key in _BLOCKS}


class SimulatedHkw(SimulatedUnit):
    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        super().__init__()
        self.clock = clock
        self.forecast = fair_weather()
        """From today's midnight: hourly `temperature`, else six-hour slots.

        In °C, mm, %, h, W/m², Beaufort, hPa or the maker's codes. What is None or lies past a
        list's end is invalid. A quantity that is left out is not licensed, and is refused.
        """
        self.temperature_c: float | None = 15.0
        self.transmitter = 0
        self.reception = 8
        self.city = 309
        self.signal_good = True
        self.sensor_good = True

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        if function not in (1, 3):
            raise RefusalError(ILLEGAL_FUNCTION)
        self.coils = {0: self.signal_good, 1: self.sensor_good}
        now = time.gmtime(self.clock())
        self.holding = {
            97: _word(self.temperature_c, 10),
            98: 0,
            **dict(enumerate((*now[5:2:-1], now.tm_mday, now.tm_mon, now.tm_year), 100)),
            110: self.transmitter,
            111: self.reception,
            112: self.city,
        }
        for key, values in self.forecast.items():
            first, length, scale = _BLOCKS[key]
            if address < first + length and first < address + count:
                for offset, value in enumerate([*values, *[None] * length][:length]):
                    self.holding[first + offset] = _word(value, scale, _STEPS.get(key, 1))
        return super().read(function, address, count)

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        if function != 6:
            raise RefusalError(ILLEGAL_FUNCTION)
        if address not in (110, 112):
            raise RefusalError(ILLEGAL_ADDRESS)
        if values[0] > (2 if address == 110 else 1022):
            raise RefusalError(ILLEGAL_VALUE)
        if address == 110:
            self.transmitter = values[0]
        else:
            # Any write counts as a change: the forecast is gone until the next broadcast.
            self.city, self.forecast = values[0], {key: [] for key in self.forecast}


def _word(value: float | None, scale: int, step: int = 1) -> int:
    return _INVALID if value is None else round(value * scale / step) * step & 0xFFFF
