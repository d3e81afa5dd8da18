"""h2-microgrid probe: read a device once, writing nothing.

A driver's module gives `async probe(link, arguments) -> dict`, and may give
`add_probe_arguments(parser)`.
"""

import argparse
import asyncio
import json
import logging
from importlib import import_module
from types import ModuleType

from ..drivers.base import DEVICE_ERRORS, explain
from ..drivers.link import parse_link
from . import CommandError

_KINDS = (
    *("enapter", "fcm804", "solax", "station", "cion", "sunspec", "janitza", "sonnen", "hkw"),
    *("hmc8012", "hmc8015", "modbus"),
)


def _driver(kind: str) -> ModuleType:
    return import_module(f"..drivers.{'register_table' if kind == 'modbus' else kind}", __package__)


def _unit(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 255):
        raise argparse.ArgumentTypeError(f"must be 0 to 255, not {text!r}")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=_KINDS, metavar="KIND", help=", ".join(_KINDS))
    parser.add_argument(
        "url",
        metavar="URL",
        help="tcp://host:port, rtu+tcp://host:port, serial:///dev/ttyUSB0?baud=19200, "
        "socketcan://can0, slcan:///dev/ttyACM0 or http://host:port",
    )
    parser.add_argument("--unit", type=_unit, help="Modbus unit; by default the device's own")
    parser.add_argument("--json", action="store_true", help="print one flat JSON object")
    for kind in _KINDS:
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
