"""`h2-microgrid demo`: a real Home Assistant on loopback, with the simulated plant."""

import argparse
import asyncio
import os
import signal
from contextlib import suppress
from pathlib import Path

import aiohttp

from ..const import DOMAIN
from ..demo import DemoError
from ..demo.client import RefusedError
from ..demo.folder import USERNAME
from ..demo.home_assistant import RESTART_EXIT_CODE, HomeAssistantProcess
from ..demo.plant import add_plant
from . import CommandError

_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    data = Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share")
    parser.add_argument(
        "--port", type=_port, default=8123, metavar="N", help="0 takes a free one (default: 8123)"
    )
    parser.add_argument(
        "--dir",
        type=Path,
        default=data / "h2-microgrid" / "demo",
        help="keeps the demo, so that it resumes (default: %(default)s)",
    )


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def run(arguments: argparse.Namespace) -> int:
    try:
        asyncio.run(_until_signal(HomeAssistantProcess(arguments.dir, arguments.port)))
    except (DemoError, aiohttp.ClientError) as error:
        raise CommandError(str(error)) from error
    return 0


async def _until_signal(ha: HomeAssistantProcess) -> None:
    """A first signal stops Home Assistant in order, and a second one at once."""
    work = asyncio.create_task(_serve(ha))
    for number in _ENDING_SIGNALS:
        asyncio.get_running_loop().add_signal_handler(number, work.cancel)
    with suppress(asyncio.CancelledError):
        await work


async def _serve(ha: HomeAssistantProcess) -> None:
    exit_code = RESTART_EXIT_CODE
    while exit_code == RESTART_EXIT_CODE:
        print(f"Starting Home Assistant in {ha.folder.path} ...", flush=True)
        async with ha:
            await add_plant(ha)
            # No page is open yet, so the first one need not be reloaded to show the dashboard.
            with suppress(RefusedError):
                await ha.client.command(f"{DOMAIN}/opened")
            print(
                f"Log in as {USERNAME} with the password {ha.folder.password}\n"
                f"An access token for scripts is in {ha.folder.token_file}\n"
                "Ctrl-C stops the demo.\n"
                f"ready: {ha.url}",
                flush=True,
            )
            exit_code = await ha.child.ended()
    if exit_code:
        raise DemoError(f"Home Assistant ended with code {exit_code}; see {ha.folder.log_file}")
