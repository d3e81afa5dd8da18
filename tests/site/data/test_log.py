"""The data log on a site, and its files on a real disk."""

import asyncio
import resource
import shutil
import subprocess
import sys
import threading
from datetime import UTC, datetime, timedelta

import pytest
from homeassistant.helpers import issue_registry as ir
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.log_files import LogFiles, Row
from custom_components.h2_microgrid.site.parts.data import part
from tests.home import call, choose, poll, state
from tests.site.rig import Equipment, add_site, asset

PV = asset("pv", "Roof", {"power_w": "sensor.pv"})
NOON = datetime(2026, 6, 1, 12, tzinfo=UTC)


class Bench(Equipment):
    def __init__(self, hass, freezer, folder):
        super().__init__(hass)
        self.freezer, self.folder = freezer, folder / "log"
        self.set("sensor.pv", 7.3, "W")

    async def start(self, **options):
        self.entry = await add_site(self.hass, PV, options={"data_log": options})
        await call(self.hass, self.entry, "data_log", "turn_on")

    async def rows_pass(self, count=1):
        for _ in range(count):
            self.freezer.tick(5)
            async_fire_time_changed(self.hass)
            await self.hass.async_block_till_done()
        await poll(self.entry)

    def files(self):
        return [path.read_bytes().decode() for path in sorted(self.folder.iterdir())]

    def values(self):
        return [[line.split(",", 2)[2] for line in text.splitlines()] for text in self.files()]

    @property
    def standing(self):
        issue = ir.async_get(self.hass).async_get_issue(DOMAIN, "data_log_paused")
        return state(self.hass, self.entry, "data_log_state"), issue is not None


@pytest.fixture
async def bench(freezer, hass, folder):
    freezer.move_to(NOON)
    await hass.config.async_set_time_zone("Europe/Berlin")
    return Bench(hass, freezer, folder)


async def test_the_switch_logs_the_sites_inputs_and_outlives_a_restart(bench, hass):
    await bench.start()
    await bench.rows_pass()
    bench.set("sensor.pv", "unavailable")
    await bench.rows_pass()
    assert bench.files() == [
        "time,unix_time,sensor.pv [W]\n"
        "2026-06-01T14:00:05.000+02:00,1780315205.000,7.3\n"
        "2026-06-01T14:00:10.000+02:00,1780315210.000,\n"
    ]
    assert bench.entry.runtime_data.part(part.DataLog).diagnostics()["state"] == "logging"

    [first] = bench.folder.iterdir()
    await hass.config_entries.async_unload(bench.entry.entry_id)
    whole = first.read_bytes()
    first.write_bytes(whole + b"2026-06-01T14:00:15.000+02:00,1780315215.000,12" + bytes(70_000))
    bench.set("sensor.pv", 0)
    await hass.config_entries.async_setup(bench.entry.entry_id)
    await bench.rows_pass()
    assert first.read_bytes() == whole
    assert bench.values()[1] == ["sensor.pv [W]", "0"]

    await call(hass, bench.entry, "data_log", "turn_off")
    await hass.config_entries.async_reload(bench.entry.entry_id)
    await bench.rows_pass(2)
    assert [len(rows) for rows in bench.values()] == [3, 2]
    assert (state(hass, bench.entry, "data_log"), bench.standing) == ("off", ("off", False))


async def test_the_form_chooses_entities_and_a_spreadsheets_format(bench, hass):
    await bench.start()
    bench.set("sensor.note", "=1+1\nnext")
    flows = hass.config_entries.options
    form = await choose(flows, await flows.async_init(bench.entry.entry_id), "data_log")
    for answers, errors in (
        ({"file_mb": 300}, {"total_mb": "data_log_cap_too_small"}),
        ({"entities": [f"sensor.s{n}" for n in range(501)]}, {"entities": "data_log_too_many"}),
        ({"entities": ["sensor.note", "sensor.pv"], "dialect": "spreadsheet"}, None),
    ):
        assert (await flows.async_configure(form["flow_id"], answers)).get("errors") == errors
    await hass.async_block_till_done()
    await bench.rows_pass(2)
    assert bench.files() == [
        "\ufefftime;unix_time;sensor.note;sensor.pv [W]\r\n"
        "2026-06-01 14:00:05;1780315205,000;'=1+1 next;7,3\r\n"
        "2026-06-01 14:00:10;1780315210,000;'=1+1 next;7,3\r\n"
    ]


async def test_a_value_never_stands_under_another_unit(bench):
    await bench.start(entities=["sensor.late"])
    await bench.rows_pass()
    bench.set("sensor.late", 3.2, "kW")
    await bench.rows_pass()
    bench.set("sensor.late", 3200, "W")
    await bench.rows_pass(12)
    assert bench.values() == [
        ["sensor.late", ""],
        ["sensor.late [kW]", "3.2", *["3200 [W]"] * 11],
        ["sensor.late [W]", "3200"],
    ]


async def test_it_pauses_while_it_cannot_write_and_goes_on_unaided(bench, monkeypatch):
    await bench.start()
    await bench.rows_pass()
    with monkeypatch.context() as patch:
        usage = shutil.disk_usage(bench.folder)
        patch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=150e6))
        await bench.rows_pass(2)
        assert bench.standing == ("disk_full", True)
    await bench.rows_pass()
    assert bench.standing == ("logging", False)
    assert bench.values() == [["sensor.pv [W]", "7.3", "7.3"]]

    shutil.rmtree(bench.folder)
    bench.folder.write_text("a file in the folder's place")
    await bench.rows_pass()
    assert bench.standing == ("write_failed", True)
    bench.folder.unlink()
    await bench.rows_pass()
    assert (bench.standing, bench.values()) == (("logging", False), [["sensor.pv [W]", "7.3"]])


async def test_a_stalled_disk_holds_nothing_up_and_keeps_the_newest_rows(bench, monkeypatch):
    monkeypatch.setattr(part, "_MOST_WAITING_ROWS", 2)
    await bench.start()
    responds, usage = threading.Event(), shutil.disk_usage
    monkeypatch.setattr(shutil, "disk_usage", lambda path: responds.wait(60) and usage(path))
    for value in range(5):
        bench.set("sensor.pv", value)
        bench.freezer.tick(5)
        async_fire_time_changed(bench.hass)
        await asyncio.sleep(0)
    await bench.entry.runtime_data.async_refresh()
    assert bench.standing == ("write_failed", True)
    responds.set()
    await bench.hass.async_block_till_done()
    assert bench.values() == [["sensor.pv [W]", "0", "3", "4"]]


def row(second, text="123456789\n"):
    return Row(NOON + timedelta(seconds=second), "header\n", text)


def test_files_rotate_and_only_the_oldest_logs_give_way(tmp_path):
    kept = tmp_path / "log_20200101_000000 good run.csv"
    kept.write_text("x" * 1000)
    files = LogFiles(tmp_path, "utf-8", file_bytes=100, total_bytes=300)
    for second in range(100):
        files.append([row(second, f"{second:09}\n")])
        sizes = [path.stat().st_size for path in tmp_path.iterdir() if path != kept]
        assert max(sizes) <= 100
        assert sum(sizes) <= 300
    files.append([row(86400, "next day\n")])
    files.close()
    kept_text, *texts = [path.read_text() for path in sorted(tmp_path.iterdir())]
    assert len(kept_text) == 1000
    assert [text.split() for text in texts] == [
        ["header", *(f"{second:09}" for second in range(90, 99))],
        ["header", "000000099"],
        ["header", "next", "day"],
    ]


def test_a_write_that_fails_halfway_leaves_whole_rows(tmp_path):
    files = LogFiles(tmp_path, "utf-8", 1000, 2000)
    files.append([row(0)])
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    for allowed_bytes in (20, 3):
        resource.setrlimit(resource.RLIMIT_FSIZE, (allowed_bytes, limits[1]))
        try:
            with pytest.raises(OSError, match="too large"):
                files.append([row(1)])
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["header\n123456789\n"]


def test_a_killed_process_has_lost_no_row(tmp_path):
    script = f"""
import datetime, os, pathlib, signal
from custom_components.h2_microgrid.log_files import LogFiles, Row
files = LogFiles(pathlib.Path({str(tmp_path)!r}), "utf-8", 10**6, 10**7)
for number in range(50):
    files.append([Row(datetime.datetime(2026, 1, 1), "n\\n", f"{{number}}\\n")])
os.kill(os.getpid(), signal.SIGKILL)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == -9
    [path] = tmp_path.iterdir()
    assert path.read_text().split() == ["n", *map(str, range(50))]

    path.write_bytes(bytes(100))
    LogFiles(tmp_path, "utf-8", 1000, 2000).mend()
    assert not path.exists()
