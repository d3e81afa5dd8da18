"""Soak a real Home Assistant: bad links, device reboots, entry reloads, gas leaks and kills."""

import argparse
import asyncio
import itertools
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path

from .run import Round, Soak

TROUBLE_S = 75.0


def rounds(minutes: float) -> Iterator[Round]:
    """The kills come first and last, so that one process lives long enough to show a leak."""
    end = time.monotonic() + 60 * minutes
    yield Round(trouble_s=TROUBLE_S, kill=True)
    for number in itertools.count(1):
        if time.monotonic() > end - 2 * TROUBLE_S:
            break
        yield Round(trouble_s=TROUBLE_S, night=number % 4 in (2, 3), gas=number % 5 == 0)
    yield Round(trouble_s=TROUBLE_S, gas=True, kill=True)


parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
parser.add_argument("--minutes", type=float, default=30)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--dir", type=Path, help="a new folder to keep Home Assistant's log in")
arguments = parser.parse_args()

with tempfile.TemporaryDirectory() as folder:
    soak = Soak(arguments.seed, partial(print, file=sys.stderr))
    findings = asyncio.run(soak.run(arguments.dir or Path(folder), rounds(arguments.minutes)))
print(json.dumps(asdict(findings) | {"tally": dict(findings.tally)}))
raise SystemExit(bool(findings.failures))
