"""The demo command with a real Home Assistant process."""

import asyncio
import os
import re
import signal
import socket
import stat
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import aiohttp
import psutil
import pytest

from custom_components.h2_microgrid.cli import main
from custom_components.h2_microgrid.demo import DemoError
from custom_components.h2_microgrid.demo.client import Client, RefusedError
from custom_components.h2_microgrid.demo.folder import Folder
from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from custom_components.h2_microgrid.demo.plant import PlantProcess
from tests.needs import ROOT
from tests.real_ha import becomes, running_plant

pytestmark = pytest.mark.timeout(900)
EMERGENCY_STOP = "binary_sensor.microgrid_emergency_stop"
CHAIN = "binary_sensor.simulated_station_chain_closed"


def wait(condition, timeout_s=300):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.25)
    return result


def ask(call):
    """On a loop of its own, which leaves the test plugin's alone."""
    return asyncio.run(call, loop_factory=asyncio.new_event_loop)


def logged_in(folder, output, starts=1):
    urls = wait(lambda: re.findall(r"^ready: (\S+)$", output(), re.MULTILINE)[starts - 1 :])
    return Client(urls[0], (folder / "token").read_text())


def first_visit(folder, process, output):
    client = logged_in(folder, output.read_text)
    assert (folder / "password").read_text() in output.read_text()
    assert stat.S_IMODE((folder / "token").stat().st_mode) == 0o600
    states = ask(client.states())
    assert [name for name, state in states.items() if state["state"] == "unavailable"] == []
    [ha] = psutil.Process(process.pid).children()
    listening = {c.laddr.ip for c in ha.net_connections() if c.status == psutil.CONN_LISTEN}
    assert listening == {"127.0.0.1"}
    assert main(["demo", "--port", "0", "--dir", str(folder)]) == 1

    wait(lambda: float(ask(client.state("sensor.simulated_electrolyser_1_stack_power"))), 120)
    assert HomeAssistantProcess(folder).problems("h2_microgrid") == []
    ask(client.call("h2_microgrid.inject_fault", fault="gas_leak", active=True))
    wait(lambda: ask(client.state(EMERGENCY_STOP)) == "on")
    wait(lambda: ask(client.state("switch.simulated_electrolyser_1_production")) == "off")
    with pytest.raises(RefusedError):
        ask(client.call("h2_microgrid.reset_safety"))

    process.terminate()
    assert process.wait(120) == 0
    assert not ha.is_running()
    return client.token


def second_visit(folder, output, token):
    try:
        client = logged_in(folder, output)
        assert client.token == token
        assert ask(client.state(EMERGENCY_STOP)) == "on"
        ask(client.call("h2_microgrid.reset_safety"))
        assert ask(client.state(EMERGENCY_STOP)) == "off"
        wait(lambda: ask(client.state(CHAIN)) == "on")

        (folder / "token").write_text("revoked")
        with suppress(aiohttp.ServerDisconnectedError):
            ask(client.call("homeassistant.restart"))
        client = logged_in(folder, output, starts=2)
        wait(lambda: ask(client.state(CHAIN)) == "on")
        assert ask(client.state(EMERGENCY_STOP)) == "off"
    finally:
        os.kill(os.getpid(), signal.SIGINT)


def test_the_demo_starts_trips_resumes_restarts_and_ends(tmp_path, capsys):
    folder, output = tmp_path / "my demo", tmp_path / "output"
    arguments = ["demo", "--port", "0", "--dir", str(folder)]
    command = [sys.executable, "-m", "custom_components.h2_microgrid.cli", *arguments]
    with output.open("w") as file, subprocess.Popen(command, stdout=file, cwd=ROOT) as process:
        try:
            token = first_visit(folder, process, output)
        finally:
            process.kill()
    assert "already running" in capsys.readouterr().err

    # The second time in this process, where coverage sees it.
    printed = []

    def so_far():
        printed.append(capsys.readouterr().out)
        return "".join(printed)

    before = psutil.Process().children()
    with ThreadPoolExecutor(1) as visitors:
        visit = visitors.submit(second_visit, folder, so_far, token)
        exit_code = main(arguments)
    visit.result()
    assert exit_code == 0
    assert psutil.Process().children() == before
    assert HomeAssistantProcess(folder).problems("h2_microgrid") == []


async def test_killing_home_assistant_opens_the_chain_within_11_s(tmp_path):
    async with PlantProcess(tmp_path) as plant, running_plant(tmp_path / "ha", plant) as ha:
        await becomes(ha, CHAIN, "on")
        killed_at = time.monotonic()
        ha.kill()
        while (status := await plant.remote.ask({}))["chain_closed"]:
            assert time.monotonic() - killed_at < 60
            await asyncio.sleep(0.25)
        print(f"opened after {status['chain_opened_at'] - killed_at:.2f} s")  # noqa: T201
        assert 0 < status["chain_opened_at"] - killed_at < 11
        with pytest.raises(DemoError, match="ended early"):
            await becomes(ha, CHAIN, "on")


async def test_a_child_ends_with_a_parent_that_is_killed(tmp_path):
    parent = await asyncio.create_subprocess_exec(
        sys.executable,
        "-c",
        "import pathlib, sys, time\n"
        "from custom_components.h2_microgrid.demo.child import Child\n"
        "child = Child('timeit', ['import time; time.sleep(99)'], pathlib.Path(sys.argv[1]))\n"
        "print(child.pid, flush=True)\n"
        "time.sleep(99)",
        tmp_path / "output",
        stdout=subprocess.PIPE,
        cwd=ROOT,
    )
    child = psutil.Process(int(await parent.stdout.readline()))
    parent.kill()
    await parent.wait()
    with suppress(psutil.NoSuchProcess):
        wait(lambda: child.status() == psutil.STATUS_ZOMBIE, 60)


async def test_a_plant_that_cannot_start_says_why(tmp_path):
    with pytest.raises(DemoError, match="invalid choice"):
        await PlantProcess(tmp_path, scale=11).__aenter__()


def test_what_stands_in_the_way_is_named(tmp_path, capsys):
    def refusal(folder, port=0):
        assert main(["demo", "--port", str(port), "--dir", str(folder)]) == 1
        return capsys.readouterr().err

    settings = tmp_path / "configuration.yaml"
    settings.write_text("mine:")
    assert "belongs to another Home Assistant" in refusal(tmp_path)
    assert list(tmp_path.iterdir()) == [settings]
    assert "File exists" in refusal(settings)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "choose another with --port" in refusal(tmp_path / "new", taken.getsockname()[1])
    with pytest.raises(SystemExit):
        main(["demo", "--port", "70000", "--dir", str(tmp_path)])


def test_only_warnings_and_errors_count_as_problems(tmp_path):
    Folder(tmp_path).log_file.write_text(
        "2026-01-01 10:00:00.000 INFO (MainThread) [ours] an ERROR of no weight\n"
        "2026-01-01 10:00:01.000 ERROR (MainThread) [core] Failed\nTraceback: ours.py\n"
        "2026-01-01 10:00:02.000 WARNING (MainThread) [other] Slow\n"
    )
    [problem] = HomeAssistantProcess(tmp_path).problems("ours")
    assert problem.endswith("Failed\nTraceback: ours.py")
