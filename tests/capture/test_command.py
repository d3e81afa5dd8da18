"""`h2-microgrid capture` in real time. A busy machine may miss ticks, but never misplace one."""

import asyncio
import csv
import json
import os
import signal
import socket
import sys
import time

import pytest
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from custom_components.h2_microgrid.cli import main
from custom_components.h2_microgrid.simulator.servers.hmc import Multimeter, PowerAnalyser
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from custom_components.h2_microgrid.simulator.servers.timed import (
    CLOCK_TABLE,
    ClockUnit,
    Cooler,
    Turbine,
)
from tests.home import until
from tests.needs import ROOT
from tools.bench._capture_runs import judge

pytest_plugins = ["tests.broker"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "clock.csv").write_text(CLOCK_TABLE)
    return tmp_path


@pytest.fixture
async def server():
    async with ModbusServer({1: ClockUnit(time.time), 2: ClockUnit(time.time)}) as server:
        await server.start()
        yield server


def device(name, url, *settings):
    return ("--device", name, url, "table=clock.csv", *settings)


def start(*words):
    return asyncio.create_task(asyncio.to_thread(main, ["capture", *words]))


def rows(path, **options):
    if not path.exists():
        return []
    text = path.read_text(encoding="utf-8-sig").rpartition("\n")[0]
    return list(csv.DictReader(text.splitlines(), **options))


async def test_over_terminals_a_break_moves_no_index(folder, capsys):
    turbine, path, gate = Turbine(time.time), folder / "run.csv", folder / "gate"
    os.mkfifo(gate)

    def marks():
        return "".join(row["turbine:status"][0] for row in rows(path)).replace("l", "o")

    async with ModbusServer({1: turbine}) as one, ModbusServer({1: Cooler(time.time)}) as other:
        run = start(
            *device("turbine", await one.start("serial"), "preset=enertwin", "timeout_ms=1000"),
            *device("cooler", await other.start("serial"), "preset=guentner_gmm"),
            *("--force", "--gate", "gate", "-o", "run.csv", "--json"),
        )
        await until(path.exists)
        try:
            gate.write_text("1\n")
            await until(lambda: len(turbine.reads) > 5)
            turbine.silent = True
            await until(lambda: "m" * 8 in marks().lstrip("m"))
            turbine.silent = False
            await until(lambda: "m" * 8 + "o" in marks().lstrip("m"))
        finally:
            gate.write_text("0\n")
            assert await run == 0
    result = json.loads(capsys.readouterr().out)
    verdict = judge(path, "turbine", 10)
    assert (verdict.rows, verdict.index_errors) == (result["samples"], 0)
    assert verdict.uncorrected_drift_s >= 0.8
    assert judge(path, "cooler", 10).index_errors == 0
    assert result["devices"]["turbine"]["missed"] == marks().count("m")
    assert not turbine.writes


async def test_units_share_a_link_and_instruments_join_in(server, folder, capsys):
    async with Multimeter() as meter, PowerAnalyser() as analyser:
        meter.inputs["VOLT:DC"] = 0.073
        words = (
            *device("A", server.url),
            *device("B", server.url, "unit=2"),
            *("--device", "clamp", meter.url, "kind=hmc8012", "clamp_factor=100"),
            *("--device", "mains", analyser.url, "kind=hmc8015"),
            *("--values", "clock", "clamp.*", "mains.voltage"),
        )
        assert (
            await start(*words, "--rate", "0.1", "--samples", "1", "--dialect", "spreadsheet") == 0
        )
        assert not meter.settings + analyser.settings
    [path] = folder.glob("capture_*.csv")
    [row] = rows(path, delimiter=";")
    assert (row["clamp.current (A)"], row["mains.voltage (V)"]) == ("7,3", "230,0")
    assert (row["a:status"], row["b:status"], server.wire.connections) == ("ok", "ok", 1)
    output = capsys.readouterr()
    assert output.out.startswith(f"1 samples in {path}\na: 1 ok, 0 late, 0 missed")
    assert "which fits" in output.err


async def test_the_check_tells_and_refuses_beforehand(server, folder, capsys):
    server.units[1].delay_s = 0.02
    words = (*device("a", server.url), "--rate", "100")
    assert await start(*words, "--check", "--json") == 1
    report = json.loads(capsys.readouterr().out)
    assert not report["fits"]
    assert report["devices"]["a"]["median_ms"] >= 20
    assert await start(*words) == 1
    assert "does not fit" in capsys.readouterr().err
    assert not list(folder.glob("capture_*"))
    assert await start(*words, "--force", "--max-mb", "0.001") == 1
    assert "ended early: the file has reached" in capsys.readouterr().err


@pytest.mark.parametrize("signal_name", ["trigger", "clock"])
async def test_datagrams_start_it_and_samples_reach_a_broker(
    server, broker, folder, capsys, signal_name
):
    messages, subscribed = [], []
    client = Client(CallbackAPIVersion.VERSION2)
    client.on_message = lambda *call: messages.append(json.loads(call[2].payload))
    client.on_subscribe = lambda *_: subscribed.append(True)
    client.connect(broker.host, broker.port)
    client.subscribe("lab/newest")
    client.loop_start()
    await until(lambda: subscribed)
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        address = probe.getsockname()
    run = start(
        *device("a", server.url),
        *(f"--{signal_name}", f"udp://127.0.0.1:{address[1]}", "--samples", "15", "--force"),
        *("--mqtt", f"mqtt://me@{broker.host}:{broker.port}/lab/newest", "-o", "run.csv"),
    )
    await until((folder / "run.csv").exists)
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.sendto(bytes(8), address)
        await asyncio.sleep(0.05)
        reads_before = len(server.units[1].reads)
        sender.sendto(b"1", address)
    assert (await run, reads_before) == (0, 0)
    message = await until(lambda: next((m for m in messages if m["a.clock"]), None))
    client.disconnect()
    client.loop_stop()
    assert list(message)[:4] == ["software_timestamp", "connected", "error_observed", "error"]
    row = rows(folder / "run.csv")[message["index"]]
    assert (row["time"], int(row["a.clock (ms)"])) == (
        message["software_timestamp"],
        message["a.clock"],
    )


async def test_standard_input_starts_it_and_a_signal_ends_it_cleanly(server, folder):
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "custom_components.h2_microgrid.cli", "capture"),
        *(*device("a", server.url), "--trigger", "-", "--force", "-o", "run.csv", "--json"),
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
    )
    process.stdin.write(b"12.5 falling GPIO17\n12.6 rising GPIO17\n")
    process.stdin.close()
    try:
        await until(lambda: rows(folder / "run.csv"), 120)
    finally:
        process.send_signal(signal.SIGTERM)
        result = json.loads((await process.communicate())[0])
    assert (process.returncode, result["ended_by"]) == (0, "command")
    assert len(rows(folder / "run.csv")) == result["samples"]


async def test_bad_input_gets_one_line(server, folder, capsys, monkeypatch):
    good = (*device("a", server.url), "--force")
    reading, writing = os.pipe()
    os.close(writing)
    for words, cause in (
        (("--device", server.url, "table=clock.csv"), "takes a name, a URL"),
        ((*good, *good), "two devices are named a"),
        (device("a", server.url, "unit=256"), "a: unit must be 0 to 255"),
        (device("a", server.url, "tabel=x"), "'tabel' is no setting"),
        (device("a", server.url, "kind=solax"), "kind must be modbus or"),
        (device("a", server.url, "preset=x"), "preset must be"),
        (("--device", "a", server.url, "kind=hmc8012", "clamp_factor=0"), "other than 0"),
        (device("a", f"serial://{folder}/none"), "a: could not open serial port"),
        (
            (*device("a", f"serial://{folder}/x"), *device("b", f"serial://{folder}/x?baud=300")),
            "b: another device uses this port",
        ),
        ((*good, "-o", "clock.csv"), "clock.csv: File exists"),
        ((*good, "--gate", "clock.csv"), "not a named pipe"),
        ((*good, "--gate", "udp://127.0.0.1"), "and a port"),
        ((*good, "--gate", "-", "--clock", "-"), "a source of their own"),
        ((*good, "--gate", "-"), "standard input ended before the start"),
        ((*good, "--mqtt", "mqtt://127.0.0.1/a/#"), "without + or #"),
    ):
        with open(reading, closefd=False) as closed_input:  # noqa: ASYNC230
            monkeypatch.setattr(sys, "stdin", closed_input)
            assert await start(*words) == 1
        assert cause in capsys.readouterr().err.splitlines()[-1]
    os.close(reading)
    assert [path.name for path in folder.iterdir()] == ["clock.csv"]
    with pytest.raises(SystemExit):
        main(["capture", *good, "--rate", "nan"])
