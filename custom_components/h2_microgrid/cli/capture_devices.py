"""The devices of `h2-microgrid capture`, from their words on the command line."""

from argparse import ArgumentTypeError
from collections.abc import Hashable, Sequence
from contextlib import AsyncExitStack

# Unlike pymodbus, tmodbus lets a request be cancelled, which the end of a capture does.
from modbus_connection.tmodbus import ModbusConnection

from ..capture import CaptureError
from ..capture.sources import Candidate
from ..drivers import hmc8012, hmc8015
from ..drivers.base import DEVICE_ERRORS, BadLinkError, explain
from ..drivers.line import Line
from ..drivers.link import Link, parse_link
from ..drivers.modbus import guard, modbus_params
from ..drivers.register_table import SETTINGS, load_table
from ..drivers.register_table.driver import TableDevice
from ..drivers.register_table.reader import slug
from ..drivers.sampling import Sampled
from ..drivers.scpi import Scpi

_SETTINGS = {
    "modbus": ("kind", "unit", *SETTINGS),
    "hmc8012": ("kind", "clamp_factor"),
    "hmc8015": ("kind", "clamp_factor"),
}


class Devices:
    """Opens each link once, and closes it when the stack unwinds. Nothing is written to any."""

    def __init__(self, stack: AsyncExitStack) -> None:
        self._stack = stack
        self._buses: dict[Hashable, tuple[object, ModbusConnection, Line]] = {}
        self._names: set[str] = set()

    async def open(self, words: Sequence[str]) -> Candidate:
        """`words` are a name, a URL, and settings such as `unit=2`."""
        name = slug(words[0])
        if len(words) < 2 or not name or "://" in words[0]:
            raise CaptureError("--device takes a name, a URL, and settings such as table=FILE")
        if name in self._names:
            raise CaptureError(f"two devices are named {name}")
        self._names.add(name)
        try:
            link, settings = parse_link(words[1]), _settings(words[2:])
            if settings["kind"] == "modbus":
                return Candidate(name, *self._modbus(link, settings))
            return Candidate(name, link, await self._instrument(link, settings))
        except DEVICE_ERRORS as error:
            raise CaptureError(f"{name}: {explain(error)}") from error

    def _modbus(self, link: Link, settings: dict[str, str]) -> tuple[Hashable, Sampled]:
        preset, registers = load_table(settings)
        text, lowest = settings.get("unit", str(preset.rules.unit)), int(link.scheme != "tcp")
        if not (text.isdecimal() and len(text) <= 3 and lowest <= int(text) <= 255):
            raise BadLinkError(f"unit must be {lowest} to 255, not {text!r}")
        params = modbus_params(preset.rules.complete(link))
        if params.endpoint not in self._buses:
            connection = ModbusConnection(params)
            self._stack.push_async_callback(connection.close)
            self._buses[params.endpoint] = params, connection, Line(is_rtu=link.is_rtu)
        shared, connection, line = self._buses[params.endpoint]
        if shared != params:
            raise BadLinkError("another device uses this port with other line settings")
        unit = guard(connection.for_unit(int(text)), int(text), line, preset.rules)
        return params.endpoint, TableDevice(unit, registers, preset.limits, preset.identity)

    async def _instrument(self, link: Link, settings: dict[str, str]) -> Sampled:
        text = settings.get("clamp_factor")
        try:
            factor = None if text is None else hmc8012.clamp_factor(text)
        except ArgumentTypeError as error:
            raise BadLinkError(f"clamp_factor {error}") from error
        scpi = Scpi(link)
        self._stack.callback(scpi.close)
        if settings["kind"] == "hmc8012":
            meter = hmc8012.Hmc8012(scpi, hmc8012.Setup(clamp_factor=factor))
            await meter.identify()
            return meter
        await scpi.identify("HMC8015")
        listed = await hmc8015.listed_functions(scpi)
        keys = [key for key, one in hmc8015.QUANTITIES.items() if one.function in listed]
        return hmc8015.Hmc8015(scpi, hmc8015.Setup(quantities=keys, clamp_factor=factor))


def _settings(words: Sequence[str]) -> dict[str, str]:
    pairs = (word.partition("=") for word in words)
    settings = {"kind": "modbus"} | {name.replace("-", "_"): value for name, _, value in pairs}
    if (known := _SETTINGS.get(settings["kind"])) is None:
        raise BadLinkError(f"kind must be {' or '.join(_SETTINGS)}, not {settings['kind']!r}")
    if unknown := settings.keys() - {*known}:
        raise BadLinkError(f"{min(unknown)!r} is no setting; there are {'=, '.join(known)}=")
    return settings
