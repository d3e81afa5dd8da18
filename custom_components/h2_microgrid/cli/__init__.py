"""The h2-microgrid command.

Each subcommand is a module here with `add_arguments(parser)` and `run(arguments) -> int`.
Only the chosen one is imported, so that `probe` does not wait for the solver to load.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

COMMANDS = {
    "demo": "run a real Home Assistant on loopback with the simulated plant",
    "probe": "read a device once, writing nothing",
    "simulate": "run a plant through a series of PV and load",
    "capture": "sample several Modbus devices on one clock",
}
_INTERRUPTED = 130


class CommandError(Exception):
    """Ends the command with one line that names the cause."""


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="h2-microgrid", description="Hydrogen microgrid tools.")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            command = import_module(f"{__name__}.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    arguments = parser.parse_args(words)
    try:
        return int(arguments.run(arguments))
    except CommandError as error:
        print(f"h2-microgrid: {' '.join(str(error).split())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
