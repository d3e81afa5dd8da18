"""Install the last commit into empty environments, and run it outside the checkout."""

import argparse
import asyncio
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.demo.client import Client
from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from custom_components.h2_microgrid.demo.plant import add_plant

ROOT = Path(__file__).parent.parent
_START_S = 900


class CheckFailedError(Exception):
    """The message names the cause."""


def _run(*command: str | Path, cwd: Path) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def _environment(folder: Path, requirement: str) -> Path:
    """Gives its `bin` folder."""
    _run("uv", "venv", "--quiet", "--no-project", "--python", sys.executable, "venv", cwd=folder)
    _run("uv", "pip", "install", "--quiet", "--python", "venv", requirement, cwd=folder)
    return folder / "venv" / "bin"


def _clone(folder: Path) -> Path:
    _run("git", "clone", "--quiet", ROOT, "source", cwd=folder)
    return folder / "source"


async def _check_running(client: Client, problems: Callable[[str], list[str]]) -> str:
    """A stack must start and the solver must plan. Gives Home Assistant's version."""
    wanted = {
        "switch.simulated_electrolyser_1_production": ("on",),
        "sensor.microgrid_plan_status": ("active", "not_in_use", "no_prices"),
    }
    deadline = time.monotonic() + _START_S
    for entity_id, states in wanted.items():
        while (state := await client.state(entity_id)) not in states:
            if time.monotonic() > deadline:
                raise CheckFailedError(f"{entity_id} stays {state}")
            await asyncio.sleep(1)
    if found := problems(DOMAIN):
        raise CheckFailedError(found[0])
    return str((await client.request("GET", "/api/config"))["version"])


def _check_command(folder: Path, requirement: str) -> str:
    command = _environment(folder, requirement) / "h2-microgrid"
    shutil.rmtree(folder / "source", ignore_errors=True)
    arguments = ("simulate", "--plant", "hamburg", "--strategy", "predictive", "--json")
    if not json.loads(_run(command, *arguments, cwd=folder)):
        raise CheckFailedError("simulate gave no figures")
    demo = [str(command), "demo", "--port", "0", "--dir", "demo"]
    with subprocess.Popen(demo, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            for line in process.stdout or ():
                if ready := re.match(r"ready: (\S+)", line):
                    client = Client(ready[1], (folder / "demo" / "token").read_text())
                    problems = HomeAssistantProcess(folder / "demo").problems
                    return asyncio.run(_check_running(client, problems))
        finally:
            process.terminate()
    raise CheckFailedError("the demo ended before it was ready")


def _wheel(folder: Path) -> str:
    _run("uv", "build", "--quiet", "--python", sys.executable, "-o", folder, cwd=_clone(folder))
    return _check_command(folder, str(next(folder.glob("*.whl"))))


def _git(folder: Path) -> str:
    return _check_command(folder, f"git+{_clone(folder).as_uri()}")


def _hacs(requirement: str, folder: Path) -> str:
    """Only the integration's folder. Home Assistant itself installs what the manifest names."""
    python = _environment(folder, requirement) / "python"
    inside = Path("custom_components", DOMAIN)
    shutil.copytree(_clone(folder) / inside, folder / "config" / inside)

    async def run() -> str:
        async with HomeAssistantProcess(folder / "config", python=python) as ha:
            await add_plant(ha)
            return await _check_running(ha.client, ha.problems)

    return asyncio.run(run())


def main() -> None:
    oldest = json.loads((ROOT / "hacs.json").read_text())["homeassistant"]
    ways: dict[str, Callable[[Path], str]] = {
        "wheel": _wheel,
        "git": _git,
        "hacs-oldest": partial(_hacs, f"homeassistant=={oldest}"),
        "hacs-newest": partial(_hacs, "homeassistant"),
    }
    parser = argparse.ArgumentParser(prog="scripts/check-install", description=__doc__)
    parser.add_argument("ways", nargs="*", choices=ways, metavar="WAY", help=", ".join(ways))
    for name in ("PYTHONPATH", "VIRTUAL_ENV"):
        os.environ.pop(name, None)
    for way in parser.parse_args().ways or ways:
        # It stays if the check fails, for its logs.
        folder = Path(tempfile.mkdtemp(prefix=f"h2-microgrid-{way}-"))
        print(f"{way}: runs on Home Assistant {ways[way](folder)}", flush=True)
        shutil.rmtree(folder)


if __name__ == "__main__":
    main()
