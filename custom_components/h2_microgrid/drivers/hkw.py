"""The HKW WS-K RTU485, which receives weather forecasts by long wave."""

import argparse
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from modbus_connection import IllegalDataAddressError, IllegalFunctionError, ModbusUnit

from .base import Identity, RefusedError, WrongDeviceError, flatten
from .link import Link
from .modbus import ModbusRules, read_only_unit

_LOCAL_TEMPERATURE, _CLOCK, _TRANSMITTER, _CITY = 97, 100, 110, 112
_INVALID = 10000
HIGHEST_CITY = 1022
TRANSMITTERS = ("dcf49", "hga22", "dcf39")
RULES = ModbusRules(
    unit=3,
    baud=19200,
    parity="E",
    writable={(6, _TRANSMITTER), (6, _CITY)},
    flash={_TRANSMITTER, _CITY},
)


@dataclass(frozen=True)
class Quantity:
    """Consecutive registers from today's midnight: 96 hours, or else six-hour slots."""

    address: int
    count: int
    lowest: int
    highest: int
    unit: str | None = None
    scale: float = 1
    zero: int = 0
    """The raw value that means 0."""
    names: tuple[str, ...] = ()
    """Of the codes, from the lowest."""

    def decode(self, word: int) -> float | None:
        raw = _within(word, self.lowest, self.highest)
        return None if raw is None else round((raw - self.zero) * self.scale, 1)

    def name(self, code: float | None) -> str | None:
        return None if code is None else self.names[int(code) - self.lowest]


def _coded(address: int, names: str, lowest: int = 0) -> Quantity:
    listed = tuple(names.split())
    return Quantity(address, 16, lowest, lowest + len(listed) - 1, names=listed)


QUANTITIES = {
    "temperature": Quantity(0, 96, -60, 65, "°C"),
    "weather_type": _coded(
        120,
        "clear lightly_clouded mostly_cloudy overcast heat_thunderstorm heavy_rain snow fog sleet "
        "rain_shower light_rain snow_shower frontal_thunderstorm high_fog sleet_shower",
        lowest=1,
    ),
    "precipitation": Quantity(140, 16, 0, 600, "mm", 0.1),
    "precipitation_probability": Quantity(160, 16, 0, 100, "%"),
    "sunshine": Quantity(180, 8, 0, 60, "h", 0.1),
    "irradiance": Quantity(190, 8, 0, 1400, "W/m²"),
    "wind_force": Quantity(200, 16, 0, 12, "Beaufort"),
    "wind_direction": Quantity(220, 16, 1, 8, "°", 45, zero=1),
    "pressure": Quantity(240, 8, 938, 1063, "hPa"),
    "ground_fog": Quantity(250, 16, 0, 1),
    "freezing_rain": Quantity(270, 16, 0, 1),
    "ground_frost": Quantity(290, 16, 0, 1),
    "gusts": _coded(310, "none from_45_km_h from_72_km_h from_99_km_h"),
    "heavy_precipitation": _coded(330, "none from_10_mm from_50_mm none"),
    "heat": _coded(350, "none from_27_c from_32_c from_41_c from_54_c"),
    "cold": _coded(370, "none below_minus_15_c below_minus_20_c below_minus_25_c below_minus_30_c"),
    "temperature_max": Quantity(400, 16, -60, 65, "°C"),
    "temperature_min": Quantity(420, 16, -60, 65, "°C"),
}


@dataclass(frozen=True, kw_only=True)
class Readings:
    temperature_c: float | None
    clock: datetime | None
    transmitter: str | None
    reception: int | None
    """0 to 9, the best."""
    city: int | None
    signal_and_sensor_ok: bool | None
    """One coil each; the sources disagree on which is which."""
    forecast: Mapping[str, tuple[float | None, ...]]


class Hkw:
    def __init__(self, unit: ModbusUnit) -> None:
        self._unit = unit

    async def identify(self) -> Identity:
        """It tells no name, so its clock and settings must be in their ranges."""
        try:
            words = await self._unit.read_holding_registers(_CLOCK, 5)
            words += await self._unit.read_holding_registers(_TRANSMITTER, 3)
        except (IllegalDataAddressError, IllegalFunctionError) as error:
            raise WrongDeviceError("it has no radio clock and receiver settings") from error
        limits = (60, 59, 23, 31, 12, len(TRANSMITTERS) - 1, 9, HIGHEST_CITY + 1)
        if any(limit < word != _INVALID for word, limit in zip(words, limits, strict=True)):
            raise WrongDeviceError("its registers hold no radio clock and receiver settings")
        return Identity(manufacturer="HKW-Elektronik", model="WS-K RTU485")

    async def read(self) -> Readings:
        [local] = await self._optional(_LOCAL_TEMPERATURE, 1)
        clock = await self._unit.read_holding_registers(_CLOCK, 6)
        transmitter, reception, city = await self._unit.read_holding_registers(_TRANSMITTER, 3)
        good = await self._coils()
        tenths = None if good and not any(good) else _within(local, -600, 850)
        return Readings(
            temperature_c=None if tenths is None else tenths / 10,
            clock=_clock(*clock),
            transmitter=dict(enumerate(TRANSMITTERS)).get(transmitter),
            reception=_within(reception, 0, 9),
            city=_within(city, 0, HIGHEST_CITY),
            signal_and_sensor_ok=all(good) if good else None,
            # Block by block: what a read across the gaps does is not known.
            forecast={
                key: tuple(map(block.decode, await self._optional(block.address, block.count)))
                for key, block in QUANTITIES.items()
            },
        )

    async def set_transmitter(self, name: str) -> None:
        await self._set(_TRANSMITTER, TRANSMITTERS.index(name))

    async def set_city(self, city: int) -> None:
        """The new city's forecast may take three days to arrive."""
        if not 0 <= city <= HIGHEST_CITY:
            raise RefusedError(f"a city's number is 0 to {HIGHEST_CITY}, not {city}")
        await self._set(_CITY, city)

    async def _set(self, address: int, value: int) -> None:
        if await self._unit.read_holding_registers(address, 1) == [value]:
            return
        await self._unit.write_register(address, value)
        if (kept := await self._unit.read_holding_registers(address, 1)) != [value]:
            raise RefusedError(f"{value} was written, but the receiver kept {kept[0]}")

    async def _optional(self, address: int, count: int) -> list[int]:
        """The licence decides which quantities a receiver has."""
        try:
            return await self._unit.read_holding_registers(address, count)
        except IllegalDataAddressError:
            return [_INVALID] * count

    async def _coils(self) -> list[bool]:
        try:
            return await self._unit.read_coils(0, 2)
        except IllegalDataAddressError, IllegalFunctionError:
            return []


def _within(word: int, lowest: int, highest: int) -> int | None:
    """The mark for an invalid value lies outside every range."""
    signed = word - 0x10000 if word & 0x8000 else word
    return signed if lowest <= signed <= highest else None


def _clock(second: int, minute: int, hour: int, day: int, month: int, year: int) -> datetime | None:
    try:
        return datetime(year + 2000 * (year < 100), month, day, hour, minute, second, tzinfo=UTC)
    except ValueError:
        return None


async def probe(link: Link, arguments: argparse.Namespace) -> dict[str, Any]:
    async with read_only_unit(link, arguments.unit, RULES) as unit:
        receiver = Hkw(unit)
        return flatten(await receiver.identify(), await receiver.read())
