"""The Rohde & Schwarz HMC8012 multimeter."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Collection, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .base import DriverError, Identity, flatten
from .link import Link
from .sampling import Sampler, Value
from .scpi import MayWrite, Plausible, Scpi, measured, never, scaled


class Function(NamedTuple):
    command: str
    reply: str
    quantity: str
    ranges: tuple[float, ...] = ()


_AMPERES = (0.02, 0.2, 2, 10)
FUNCTIONS = {
    "dc_voltage": Function("VOLT:DC", "VOLT", "voltage", (0.4, 4, 40, 400, 1000)),
    "ac_voltage": Function("VOLT:AC", "VOLT:AC", "voltage", (0.4, 4, 40, 400, 750)),
    "dc_current": Function("CURR:DC", "CURR", "current", _AMPERES),
    "ac_current": Function("CURR:AC", "CURR:AC", "current", _AMPERES),
    "resistance": Function("RES", "RES", "resistance"),
    "four_wire_resistance": Function("FRES", "FRES", "resistance"),
    "frequency": Function("FREQ", "FREQ", "frequency"),
    "capacitance": Function("CAP", "CAP", "capacitance"),
    "temperature": Function("TEMP", "SENS", "temperature"),
}
# Each quantity's unit, and that unit as the end of a field's name.
UNITS = {
    "voltage": ("V", "v"),
    "current": ("A", "a"),
    "resistance": ("Ω", "ohm"),
    "frequency": ("Hz", "hz"),
    "capacitance": ("F", "f"),
    "temperature": ("°C", "c"),
}
ADC_RATES = {"slow": "SLOW", "medium": "MED", "fast": "FAST"}
OTHER_FUNCTION = "other"
_BY_REPLY = {
    reply: key
    for key, function in FUNCTIONS.items()
    for reply in (function.command, function.reply)
}


@dataclass(frozen=True, kw_only=True)
class Setup:
    function: str | None = None
    """None takes whatever the instrument is set to."""
    range: float | None = None
    adc_rate: str = "slow"
    clamp_factor: float | None = None
    """Amperes in the conductor for each volt, or ampere, at the input."""
    plausible: Plausible = field(default_factory=Plausible)

    def quantity(self, function: str) -> str:
        has_clamp = self.clamp_factor and FUNCTIONS[function].ranges
        return "current" if has_clamp else FUNCTIONS[function].quantity


@dataclass(frozen=True, kw_only=True)
class Readings:
    function: str
    value: float | None = None
    overload: bool = False
    objections: tuple[str, ...] = ()
    """Why there is no value."""
    errors: tuple[str, ...] = ()
    """What the error queue held."""


class Hmc8012:
    def __init__(self, scpi: Scpi, setup: Setup, may_write: MayWrite = never) -> None:
        self.setup = setup
        self._scpi, self._may_write = scpi, may_write
        self._function = setup.function

    async def identify(self) -> Identity:
        """An outage may have been a power cut, so the settings are made again."""
        identity = await self._scpi.identify("HMC8012")
        if self._may_write(identity):
            await self.apply_settings()
        if self._function is None:
            self._function = await self._present_function()
        return identity

    async def apply_settings(self) -> None:
        setup = self.setup
        function = FUNCTIONS[setup.function or ""]
        commands = [f"CONF:{function.command}"]
        if function.ranges:
            commands.append(f"{function.command}:RANG:AUTO {'OFF' if setup.range else 'ON'}")
        if function.ranges and setup.range:
            commands.append(f"{function.command}:RANG {setup.range:g}")
        await self._scpi.apply(*commands, f"SENS:ADCR {ADC_RATES[setup.adc_rate]}")

    async def read(self) -> Readings:
        return await self._measure(await self._scpi.errors())

    async def _present_function(self) -> str:
        reply = await self._scpi.query("FUNC?")
        return _BY_REPLY.get(reply.strip('"').upper(), OTHER_FUNCTION)

    async def _measure(self, errors: tuple[str, ...] = ()) -> Readings:
        reply = await self._scpi.query("READ?")
        # Asked each time: after a press on the front panel, ohms must not pass for volts.
        function = await self._present_function()
        number = measured(reply)
        if number is None and not (reply.upper() == "NAN" or reply[-4:].upper() == "E+37"):
            raise DriverError(f"{reply[:60]!r} is not a reading")
        objection: str | None
        if function != self._function or function == OTHER_FUNCTION:
            objection = f"the instrument is set to another function ({function})"
        elif number is None or math.isinf(number):
            objection = "the input is overloaded" if number else "the instrument has no reading"
        else:
            if self.setup.clamp_factor and FUNCTIONS[function].ranges:
                number = scaled(number, self.setup.clamp_factor)
            objection = self.setup.plausible.objection(self.setup.quantity(function), number)
        return Readings(
            function=function,
            value=None if objection else number,
            overload=number == math.inf,
            objections=(objection,) if objection else (),
            errors=errors,
        )

    def quantities(self) -> Mapping[str, str | None]:
        if self._function not in FUNCTIONS:
            return {}
        quantity = self.setup.quantity(self._function)
        return {quantity: UNITS[quantity][0]}

    def sampler(self, keys: Collection[str]) -> Sampler:
        async def read() -> list[Value]:
            return [(await self._measure()).value]

        return Sampler(read, lambda: 2)


def clamp_factor(text: str) -> float:
    number = measured(text)
    if not number or math.isinf(number):
        raise ArgumentTypeError(f"must be a number other than 0, not {text!r}")
    return number


def add_probe_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--clamp-factor",
        type=clamp_factor,
        metavar="X",
        help="hmc8012, hmc8015: amperes in the conductor for each unit that the instrument shows",
    )


async def probe(link: Link, arguments: Namespace) -> dict[str, Any]:
    with closing(Scpi(link)) as scpi:
        meter = Hmc8012(scpi, Setup(clamp_factor=arguments.clamp_factor))
        identity, readings = await meter.identify(), await meter.read()
    values = {
        f"{quantity}_{suffix}": readings.value if quantity in meter.quantities() else None
        for quantity, (_, suffix) in UNITS.items()
    }
    # Nanofarads would not survive the rounding of `flatten`.
    return flatten(identity, readings) | {"value": readings.value} | values
