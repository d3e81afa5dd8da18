"""Run one benchmark and print its figures."""

import argparse
import json
import pkgutil
from importlib import import_module
from pathlib import Path

names = [
    module.name
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
    if not module.name.startswith("_")
]
parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
parser.add_argument("name", choices=names)
parser.add_argument("--json", action="store_true", help="print one JSON object")
arguments = parser.parse_args()

figures = import_module(f"{__package__}.{arguments.name}").measure()
if arguments.json:
    print(json.dumps(figures))
else:
    for key, figure in figures.items():
        print(f"{key}: {figure}")
