"""The Rohde & Schwarz HMC8015 power analyser."""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from .base import DriverError, Identity, NoAnswerError, flatten
from .link import Link
from .sampling import Sampler, Value
from .scpi import MayWrite, Plausible, Scpi, measured, never, scaled

HIGHEST_RANGE_V, HIGHEST_RANGE_A = 600, 20


class Quantity(NamedTuple):
    function: str
    unit: str | None
    inputs: str
    """What it is worked out from: u, i or both."""
    follows_clamp: bool = False
    factor: float = 1.0


QUANTITIES = {
    "voltage": Quantity("URMS", "V", "u"),
    "current": Quantity("IRMS", "A", "i", True),
    "power": Quantity("P", "W", "ui", True),
    "apparent_power": Quantity("S", "VA", "ui", True),
    "reactive_power": Quantity("Q", "var", "ui", True),
    "power_factor": Quantity("LAMB", None, "ui"),
    "frequency": Quantity("FU", "Hz", "u"),
    "voltage_distortion": Quantity("UTHD", "%", "u"),
    "current_distortion": Quantity("ITHD", "%", "i"),
    "phase_angle": Quantity("PHI", "°", "ui"),
    "mean_voltage": Quantity("UAVG", "V", "u"),
    "mean_current": Quantity("IAVG", "A", "i", True),
    "energy": Quantity("WH", "kWh", "", True, 0.001),
}
USUAL = tuple(QUANTITIES)[:8]
"""The list of the maker's own example. How long a list may be is not known."""
ACTIONS = {
    "start_energy": "INT:STAR",
    "stop_energy": "INT:STOP",
    "reset_energy": "INT:RES",
    "reset_protection": "CHAN1:CURR:PROT:RES",
}
_SUFFIXES = {"%": "_pct", "°": "_deg", None: ""}


@dataclass(frozen=True, kw_only=True)
class Setup:
    quantities: Sequence[str] = USUAL
    voltage_range_v: float | None = None
    current_range_a: float | None = None
    clamp_factor: float | None = None
    voltage: Plausible = field(default_factory=Plausible)
    current: Plausible = field(default_factory=Plausible)


@dataclass(frozen=True, kw_only=True)
class Readings:
    values: Mapping[str, float | None]
    overload: bool
    objections: tuple[str, ...]
    """Why values are missing."""
    errors: tuple[str, ...] = ()
    protection: bool | None = None
    """The current input's protection has tripped."""


async def listed_functions(scpi: Scpi) -> list[str]:
    """In their short forms: LAMBDA gives LAMB."""
    names = await scpi.query("CHAN1:MEAS:FUNC?")
    return [name.strip(" \"'").upper()[:4] for name in names.split(",")]


class Hmc8015:
    def __init__(self, scpi: Scpi, setup: Setup, may_write: MayWrite = never) -> None:
        self.setup = setup
        self._scpi, self._may_write = scpi, may_write
        self._tells_protection = True
        self._protection: bool | None = None

    async def identify(self) -> Identity:
        """An outage may have been a power cut, so the settings are made again."""
        identity = await self._scpi.identify("HMC8015")
        self._tells_protection = True
        if self._may_write(identity):
            await self.apply_settings()
        return identity

    async def select_values(self) -> None:
        functions = ",".join(QUANTITIES[key].function for key in self.setup.quantities)
        await self._scpi.apply("CHAN1:MEAS:FORM ASC", f"CHAN1:MEAS:FUNC {functions}")

    async def apply_settings(self) -> None:
        ranges = {"VOLT": self.setup.voltage_range_v, "CURR": self.setup.current_range_a}
        commands = []
        for name, fixed in ranges.items():
            commands.append(f"CHAN1:{name}:RANG:AUTO {'OFF' if fixed else 'ON'}")
            commands += [f"CHAN1:{name}:RANG {fixed:g}"] if fixed else []
        await self._scpi.apply(*commands)
        await self.select_values()

    async def act(self, action: str) -> None:
        await self._scpi.apply(ACTIONS[action])

    async def read(self) -> Readings:
        errors = await self._scpi.errors()
        self._protection = await self._read_protection()
        return replace(await self._measure(), errors=errors)

    async def _read_protection(self) -> bool | None:
        """One source knows this query. An instrument that does not is still read."""
        if not self._tells_protection:
            return None
        try:
            reply = await self._scpi.query("CHAN1:CURR:PROT?")
        except NoAnswerError:
            self._tells_protection = False
            return None
        return {"1": True, "ON": True, "0": False, "OFF": False}.get(reply.upper())

    async def _listed(self) -> dict[str, float | None]:
        # The numbers come without names, and the list may follow the display: ask for both.
        functions = await listed_functions(self._scpi)
        if not any(functions):
            return {}
        data = await self._scpi.query("CHAN1:MEAS:DATA?")
        if data.startswith("#"):
            raise DriverError("the instrument sends binary data; set CHAN1:MEAS:FORM ASC")
        fields = data.split(",")
        if len(fields) != len(functions):
            raise DriverError(f"{len(fields)} values came for {len(functions)} functions")
        return {name: measured(text) for name, text in zip(functions, fields, strict=True)}

    async def _measure(self) -> Readings:
        setup, listed = self.setup, await self._listed()
        values = {key: self._scaled(key, listed) for key in setup.quantities}
        unlisted = [key for key in setup.quantities if QUANTITIES[key].function not in listed]
        objections = [f"the instrument's list lacks {', '.join(unlisted)}"] if unlisted else []
        overloaded = [key for key, value in values.items() if value == math.inf]
        objections += [f"the {key} is overloaded" for key in overloaded]
        spoilt = {QUANTITIES[key].inputs for key in overloaded if key in ("voltage", "current")}
        if self._protection:
            objections.append("the current input's protection has tripped")
            spoilt.add("i")
        for key, limits in (("voltage", setup.voltage), ("current", setup.current)):
            value, source = values.get(key), QUANTITIES[key].inputs
            if value is not None and source not in spoilt and (why := limits.objection(key, value)):
                objections.append(why)
                spoilt.add(source)
        lost = [key for key in values if key in overloaded or spoilt & {*QUANTITIES[key].inputs}]
        return Readings(
            values=values | dict.fromkeys(lost),
            overload=bool(overloaded),
            objections=tuple(objections),
            protection=self._protection,
        )

    def _scaled(self, key: str, listed: Mapping[str, float | None]) -> float | None:
        quantity = QUANTITIES[key]
        number = listed.get(quantity.function)
        if number is None or math.isinf(number):
            return number
        clamp = self.setup.clamp_factor or 1.0
        # A clamp that is fitted backwards changes signs, but no magnitude.
        if clamp < 0 and key == "power_factor":
            return -number
        if clamp < 0 and key == "phase_angle":
            return scaled(number - math.copysign(180, number), 1)
        if key in ("current", "apparent_power"):
            clamp = abs(clamp)
        return scaled(number, quantity.factor * (clamp if quantity.follows_clamp else 1.0))

    def quantities(self) -> Mapping[str, str | None]:
        return {key: QUANTITIES[key].unit for key in self.setup.quantities}

    def sampler(self, keys: Collection[str]) -> Sampler:
        async def read() -> list[Value]:
            values = (await self._measure()).values
            return [values[key] for key in keys]

        return Sampler(read, lambda: 2)


def add_probe_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--select-values",
        action="store_true",
        help="hmc8015: first write the usual list of values to the instrument",
    )


async def probe(link: Link, arguments: Namespace) -> dict[str, Any]:
    with closing(Scpi(link)) as scpi:
        setup = Setup(quantities=tuple(QUANTITIES), clamp_factor=arguments.clamp_factor)
        analyser = Hmc8015(scpi, setup)
        identity = await analyser.identify()
        if arguments.select_values:
            await Hmc8015(scpi, Setup()).select_values()
        readings = await analyser.read()
    values = {
        key + _SUFFIXES.get(unit, f"_{unit}".lower()): readings.values[key]
        for key, unit in analyser.quantities().items()
    }
    return flatten(identity, values, replace(readings, values={}))
