"""Run `h2-microgrid probe` against a simulated device in the test's own event loop."""

import asyncio
import json

from custom_components.h2_microgrid.cli import main


async def probed(capsys, *words):
    assert await asyncio.to_thread(main, ["probe", *words, "--json"]) == 0, capsys.readouterr().err
    return json.loads(capsys.readouterr().out)


async def probe_failure(capsys, *words):
    """The one line that names the cause."""
    assert await asyncio.to_thread(main, ["probe", *words, "--json"]) == 1
    output = capsys.readouterr()
    assert output.out == ""
    [line] = output.err.splitlines()
    return line
