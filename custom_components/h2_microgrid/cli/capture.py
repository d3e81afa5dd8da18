"""h2-microgrid capture: sample several devices on one clock, writing nothing to them."""

import argparse
import asyncio
import json
import logging
import selectors
import signal
import sys
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from datetime import datetime
from pathlib import Path
from typing import Any, TextIO

from ..capture import CaptureError
from ..capture.newest import follow, payload
from ..capture.recording import DEFAULT_MAX_MB, Recording
from ..capture.run import DEFAULT_HZ, HIGHEST_HZ, LOWEST_HZ, Capture, Settings
from ..capture.sources import choose
from ..capture.timing import Timing, measure
from ..csv_text import DIALECTS
from ..data_folder import create_file, require_free_space
from . import CommandError
from .capture_devices import Devices
from .capture_signals import Level, listen, publisher


def _between[N: float](kind: type[N], low: float, high: float) -> Callable[[str], N]:
    def parse(text: str) -> N:
        with suppress(ValueError):
            if low <= (number := kind(text)) <= high:
                return number
        raise argparse.ArgumentTypeError(f"must be {low:g} to {high:g}, not {text!r}")

    return parse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--device",
        action="append",
        nargs="+",
        required=True,
        metavar=("NAME URL", "SETTING"),
        help="once for each device. Settings: table=FILE, unit=N, preset=enertwin|guentner_gmm, "
        "numbering=, max_registers=, max_gap=, timeout_ms=; or kind=hmc8012|hmc8015, clamp_factor=",
    )
    add("--values", nargs="+", default=[], metavar="DEVICE.KEY", help="by default, all")
    rate = _between(float, LOWEST_HZ, HIGHEST_HZ)
    add("--rate", type=rate, default=DEFAULT_HZ, metavar="HZ", help="default %(default)g")
    add("--samples", type=_between(int, 1, 1e12), metavar="N", help="stop after so many")
    add("--duration", type=_between(float, 0.001, 1e9), metavar="S", help="stop after so long")
    add("--check", action="store_true", help="only measure whether the values fit the period")
    add("--force", action="store_true", help="start without that check")
    add("--output", "-o", type=Path, metavar="FILE", help="a new file; default capture_<time>.csv")
    add("--dialect", choices=list(DIALECTS), default="plain", help="spreadsheet: decimal commas")
    size = _between(float, 0.001, 1e6)
    add("--max-mb", type=size, default=DEFAULT_MAX_MB, metavar="MB", help="default %(default)g")
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--mqtt", metavar="URL", help="publish the newest sample to mqtt://host:port/topic")
    signals = parser.add_argument_group(
        "outside signals", "FROM is udp://address:port, a named pipe, or - for standard input"
    )
    signals.add_argument("--gate", metavar="FROM", help="run from a 1 until a 0")
    signals.add_argument("--trigger", metavar="FROM", help="one pulse starts, the next stops")
    signals.add_argument("--clock", metavar="FROM", help="run in phase with a train of pulses")


def _precise_loop() -> asyncio.AbstractEventLoop:
    """epoll rounds each wait up to a millisecond, which is a quarter of a period at 250 Hz."""
    return asyncio.SelectorEventLoop(selectors.SelectSelector())


def run(arguments: argparse.Namespace) -> int:
    logging.getLogger("tmodbus").setLevel(logging.CRITICAL + 1)
    try:
        result = asyncio.run(_run(arguments), loop_factory=_precise_loop)
    except CaptureError as error:
        raise CommandError(str(error)) from error
    if arguments.json:
        print(json.dumps(result))
    elif not arguments.check:
        print(f"{result['samples']} samples in {result['file'] or 'no file'}")
        for name, counts in result["devices"].items():
            print(f"{name}: {', '.join(f'{count} {status}' for status, count in counts.items())}")
    if result.get("error"):
        raise CommandError(f"the capture ended early: {result['error']}")
    return 0 if result.get("fits", True) else 1


async def _run(arguments: argparse.Namespace) -> dict[str, Any]:
    async with AsyncExitStack() as stack:
        devices = Devices(stack)
        sources = choose(
            [await devices.open(words) for words in arguments.device], arguments.values
        )
        if arguments.check or not arguments.force:
            timing = await measure(sources, arguments.rate)
            if arguments.check:
                _tell(timing, sys.stderr if arguments.json else sys.stdout)
                return timing.report()
            if not timing.is_usable:
                advice = "lower --rate, choose fewer --values, or give --force"
                raise CaptureError(f"{timing.verdict()}; {advice}")
            _tell(timing, sys.stderr)
        publish = await publisher(stack, arguments.mqtt) if arguments.mqtt else None
        capture = Capture(sources, _settings(arguments))
        await _wire(stack, capture, arguments)
        dialect = DIALECTS[arguments.dialect]
        file = _create(arguments.output, dialect.encoding)
        recording = Recording(capture, file, dialect, arguments.max_mb)
        if publish:
            sending = follow(capture, lambda row: publish(payload(capture, row)))
            stack.callback(asyncio.create_task(sending).cancel)
        print(f"ready: {recording.path}; Ctrl-C ends it", file=sys.stderr, flush=True)
        await recording.run()
        return {"file": str(recording.path) if capture.sheet.rows else None, **capture.summary()}


def _settings(arguments: argparse.Namespace) -> Settings:
    return Settings(
        rate_hz=arguments.rate,
        samples=arguments.samples,
        duration_s=arguments.duration,
        gated=bool(arguments.gate),
        triggered=bool(arguments.trigger),
        clocked=bool(arguments.clock),
    )


def _tell(timing: Timing, file: TextIO) -> None:
    for name, device in timing.report()["devices"].items():
        line = "{values} values in {requests} requests, {median_ms} ms (at most {max_ms} ms)"
        print(f"{name}: {line.format(**device)}", file=file)
    print(timing.verdict(), file=file)


async def _wire(stack: AsyncExitStack, capture: Capture, arguments: argparse.Namespace) -> None:
    inputs: list[tuple[str | None, Level]] = [
        (arguments.gate, capture.gate),
        (arguments.trigger, lambda high: capture.trigger() if high else None),
        (arguments.clock, lambda high: capture.pulse() if high else None),
    ]
    given = [(source, level) for source, level in inputs if source]
    if len(dict(given)) < len(given):
        raise CaptureError("--gate, --trigger and --clock each need a source of their own")

    def input_ended() -> None:
        if capture.started_at is None:
            capture.stop("input", "standard input ended before the start")

    for source, level in given:
        await listen(stack, source, level, input_ended)
    loop = asyncio.get_running_loop()
    # Signals reach the main thread only.
    with suppress(RuntimeError):
        for number in (signal.SIGINT, signal.SIGTERM):
            loop.add_signal_handler(number, capture.stop, "command")
            stack.callback(loop.remove_signal_handler, number)


def _create(path: Path | None, encoding: str) -> TextIO:
    try:
        require_free_space(path.parent if path else Path())
        if path:
            return path.open("x", encoding=encoding, newline="")
        stem = f"capture_{datetime.now().astimezone():%Y-%m-%d_%H-%M-%S}"
        return create_file(Path(), stem, ".csv", encoding)
    except OSError as error:
        raise CaptureError(f"{path or 'this folder'}: {error.strerror}") from error
