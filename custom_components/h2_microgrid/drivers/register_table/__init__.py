"""Any Modbus device, from a table of its registers."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...tables import TableError, read_text
from ..base import BadLinkError
from ..link import Link
from ..modbus import read_only_unit
from .addresses import Numbering
from .driver import TableDevice
from .presets import PRESETS, Preset
from .reader import LONGEST_READ, read_registers
from .register import Register
from .rows import MOST_BYTES

SETTINGS = ("table", "preset", "numbering", "max_registers", "max_gap", "timeout_ms")
"""What the command line says about such a device."""
_RANGES = {"max_registers": (1, LONGEST_READ), "max_gap": (0, 123), "timeout_ms": (50, 60_000)}


def load_table(settings: Mapping[str, str]) -> tuple[Preset, list[Register]]:
    """The preset with the command line's changes, and the table. Raises BadLinkError."""
    for name, choices in (("preset", list(PRESETS)), ("numbering", list(Numbering))):
        if settings.get(name, choices[0]) not in choices:
            raise BadLinkError(f"{name} must be {' or '.join(choices)}, not {settings[name]!r}")
    numbers = {}
    for name, (low, high) in _RANGES.items():
        if (text := settings.get(name)) is not None:
            if not (text.isdecimal() and len(text) < 9 and low <= int(text) <= high):
                raise BadLinkError(f"{name} must be {low} to {high}, not {text!r}")
            numbers[name] = int(text)
    preset = PRESETS[settings.get("preset", "modbus")]
    if timeout_ms := numbers.pop("timeout_ms", None):
        preset = replace(preset, rules=replace(preset.rules, timeout_s=timeout_ms / 1000))
    preset = replace(preset, limits=replace(preset.limits, **numbers))
    if "table" not in settings:
        raise BadLinkError("a register table is needed: --table FILE, or table=FILE in a capture")
    try:
        text = read_text(Path(settings["table"]).expanduser(), MOST_BYTES)
        numbering = Numbering(settings.get("numbering", Numbering.AUTO))
        return preset, read_registers(text, numbering, preset.limits.max_registers)
    except TableError as error:
        raise BadLinkError(f"{settings['table']}: {error}") from error


def add_probe_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--table", metavar="FILE", help="modbus: its register table, as CSV or YAML")
    add("--preset", choices=list(PRESETS), help="modbus: link settings and limits")
    add("--numbering", choices=[*map(str, Numbering)], help="modbus: how addresses are counted")
    add("--max-registers", metavar="N", help="modbus: the longest read")
    add("--max-gap", metavar="N", help="modbus: unlisted registers that a read may span")
    add("--timeout-ms", metavar="N", help="modbus: how long to wait for an answer")


async def probe(link: Link, arguments: Namespace) -> dict[str, Any]:
    given = {name: value for name in SETTINGS if (value := getattr(arguments, name)) is not None}
    preset, registers = load_table(given)
    async with read_only_unit(link, arguments.unit, preset.rules) as unit:
        device = TableDevice(unit, registers, preset.limits, preset.identity)
        await device.identify()
        readings = await device.read()
    for refusal in readings.refused:
        print(f"h2-microgrid: refused: {refusal}", file=sys.stderr)  # noqa: T201
    values: dict[str, Any] = {one.key: readings.values.get(one.key) for one in registers}
    return {one.key: one.labels.get(values[one.key], values[one.key]) for one in registers}
