"""h2-microgrid probe: read a device once, writing nothing.

A driver's module gives `async probe(link, arguments) -> dict`, and may give
`add_probe_arguments(parser)`.
"""

import argparse
import asyncio
import json
import logging
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from ..drivers.base import DEVICE_ERRORS, explain
from ..drivers.link import parse_link
from . import CommandError

_DRIVERS = __name__.replace("cli.probe", "drivers")
_MODULES = {
    "enapter": "enapter",
    "fcm804": "fcm804",
    "solax": "solax",
    "station": "station",
    "cion": "cion",
    "sunspec": "sunspec",
    "janitza": "janitza",
    "sonnen": "sonnen",
    "hkw": "hkw",
    "hmc8012": "hmc8012",
    "hmc8015": "hmc8015",
    "modbus": "register_table",
}


def _driver(kind: str) -> ModuleType:
    return import_module(f"{_DRIVERS}.{_MODULES[kind]}")


def _unit(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 255):
        raise argparse.ArgumentTypeError(f"must be 0 to 255, not {text!r}")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = [kind for kind, module in _MODULES.items() if find_spec(f"{_DRIVERS}.{module}")]
    parser.add_argument("kind", choices=kinds, metavar="KIND", help=", ".join(kinds))
    parser.add_argument(
        "url",
        metavar="URL",
        help="tcp://host:port, rtu+tcp://host:port, serial:///dev/ttyUSB0?baud=19200, "
        "socketcan://can0, slcan:///dev/ttyACM0 or http://host:port",
    )
    parser.add_argument("--unit", type=_unit, help="Modbus unit; by default the device's own")
    parser.add_argument("--json", action="store_true", help="print one flat JSON object")
    for kind in kinds:
        if add_own := getattr(_driver(kind), "add_probe_arguments", None):
            add_own(parser)


def run(arguments: argparse.Namespace) -> int:
    # A failure is one line, so the libraries' own accounts of it stay out.
    for library in ("pymodbus", "can"):
        logging.getLogger(library).setLevel(logging.CRITICAL + 1)
    try:
        link = parse_link(arguments.url)
        readings = asyncio.run(_driver(arguments.kind).probe(link, arguments))
    except DEVICE_ERRORS as error:
        raise CommandError(f"{arguments.kind} at {arguments.url}: {explain(error)}") from error
    if arguments.json:
        print(json.dumps(readings, allow_nan=False))
    else:
        for name, value in readings.items():
            print(f"{name}: {json.dumps(value, ensure_ascii=False)}")
    return 0
