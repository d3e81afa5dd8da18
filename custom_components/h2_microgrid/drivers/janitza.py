"""Janitza UMG meters: the block of floats from register 19000."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from typing import Any

from modbus_connection import IllegalDataAddressError, ModbusUnit
from modbus_connection.model import Component, float32

from .ac_meter import MeterReadings, meter_readings
from .base import Identity, WrongDeviceError, flatten
from .link import Link
from .modbus import ModbusRules, read_only_unit

RULES = ModbusRules()
_HIGHEST_HZ, _HIGHEST_V = 1000, 1_000_000
# Whole numbers, or floats with swapped words, come out as tiny values.
_TINY = 1e-12


class _Measurements(Component):
    register_ranges = ((19000, 19051),)
    voltage_l1_v = float32(19000)
    voltage_l2_v = float32(19002)
    voltage_l3_v = float32(19004)
    current_l1_a = float32(19012)
    current_l2_a = float32(19014)
    current_l3_a = float32(19016)
    power_l1_w = float32(19020)
    power_l2_w = float32(19022)
    power_l3_w = float32(19024)
    power_w = float32(19026)
    apparent_power_va = float32(19034)
    reactive_power_var = float32(19042)
    frequency_hz = float32(19050)


class _Counters(Component):
    import_wh = float32(19068)
    export_wh = float32(19076)


class Janitza:
    def __init__(self, unit: ModbusUnit, *, invert: bool = False) -> None:
        self._measurements, self._counters = _Measurements(unit), _Counters(unit)
        self._invert = invert

    async def identify(self) -> Identity:
        """The block holds no name, so only its plausibility tells. A dead grid is plausible."""
        block = self._measurements
        try:
            await block.async_update()
        except IllegalDataAddressError as error:
            raise WrongDeviceError("it has no measurements from register 19000") from error
        for value, highest in ((block.voltage_l1_v, _HIGHEST_V), (block.frequency_hz, _HIGHEST_HZ)):
            if value and not _TINY < value < highest:
                raise WrongDeviceError("registers 19000 and 19050 hold no voltage and frequency")
        return Identity(manufacturer="Janitza", model="UMG")

    async def read(self) -> MeterReadings:
        raw = await _values(self._measurements)
        with suppress(IllegalDataAddressError):
            raw |= await _values(self._counters)
        return meter_readings(raw, invert=self._invert)


async def _values(block: Component) -> dict[str, float | None]:
    await block.async_update()
    return {name: getattr(block, name) for name in block.declared_fields}


def add_probe_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--invert", action="store_true", help="janitza, sunspec: the meter is fitted backwards"
    )


async def probe(link: Link, arguments: Namespace) -> dict[str, Any]:
    async with read_only_unit(link, arguments.unit, RULES) as unit:
        meter = Janitza(unit, invert=arguments.invert)
        return flatten(await meter.identify(), await meter.read())
