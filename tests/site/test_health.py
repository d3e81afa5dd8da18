"""The computer's and the links' health."""

import asyncio
import shutil
import time
from collections import namedtuple
from types import SimpleNamespace
from unittest.mock import Mock

import psutil
import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from custom_components.h2_microgrid.devices.health import LinkHealth
from custom_components.h2_microgrid.drivers.base import NoAnswerError, RefusedError
from custom_components.h2_microgrid.site.parts import health
from tests.home import poll, state, until
from tests.site.rig import add_site

CpuTimes = namedtuple("CpuTimes", "user guest idle iowait")


async def test_the_figures_are_this_machines_and_a_blocked_loop_shows(hass, monkeypatch):
    monkeypatch.setattr(health, "SAMPLE_S", 0.1)
    entry = await add_site(hass)
    figures = entry.runtime_data.part(health.Health).diagnostics
    await until(lambda: figures()["cpu"])
    time.sleep(0.5)  # noqa: ASYNC251
    await until(lambda: figures()["loop_lag"] >= 250)
    await poll(entry)
    shown = {key: float(state(hass, entry, key)) for key in figures()}
    assert shown["loop_lag"] >= 125
    assert shown["cycle_time"] >= 1
    assert shown["memory"] == pytest.approx(psutil.virtual_memory().percent, abs=25)
    free_gb = shutil.disk_usage(hass.config.config_dir).free / 1e9
    assert shown["disk_free"] == pytest.approx(free_gb, abs=2)


async def test_a_reload_does_not_load_psutil_again(hass, monkeypatch):
    entry = await add_site(hass)

    def memory():
        return entry.runtime_data.part(health.Health).diagnostics()["memory"]

    await until(memory)
    loads = Mock(wraps=health.PsutilWrapper)
    monkeypatch.setattr(health, "PsutilWrapper", loads)
    await hass.config_entries.async_reload(entry.entry_id)
    await until(memory)
    loads.assert_not_called()


async def test_a_safety_rule_watches_them_and_old_figures_are_unknown(freezer, hass, monkeypatch):
    machine = SimpleNamespace(free=5e9, readable=True)

    def cpu_times():
        if not machine.readable:
            raise PermissionError
        seconds = time.time()
        return CpuTimes(
            user=0.3 * seconds, guest=0.2 * seconds, idle=0.6 * seconds, iowait=0.1 * seconds
        )

    async def wait(seconds):
        for _ in range(seconds // 5):
            freezer.tick(5)
            async_fire_time_changed(hass)
            await hass.async_block_till_done()
            await asyncio.wait([part._sampling])

    fake = SimpleNamespace(cpu_times=cpu_times, virtual_memory=psutil.virtual_memory)
    monkeypatch.setattr(health, "_psutil", lambda: fake)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: machine)
    rule = {"entity_id": "sensor.microgrid_disk_free", "check": "below", "limit": 1, "unit": "GB"}
    subentry = {"subentry_type": "safety_rule", "title": "Disk", "unique_id": None}
    entry = await add_site(hass, subentry | {"data": rule | {"severity": "warn"}})
    part = entry.runtime_data.part(health.Health)
    await wait(20)
    assert (state(hass, entry, "cpu"), state(hass, entry, "safety_state")) == ("30", "ok")
    machine.free = 0.9e9
    await wait(25)
    assert state(hass, entry, "safety_cause") == "user_rule"
    machine.readable = False
    await wait(70)
    assert {state(hass, entry, key) for key in ("cpu", "memory", "disk_free")} == {"unknown"}


def test_the_worst_time_is_that_of_the_last_minute():
    worst = health._Worst()
    for now, seconds in ((0, 0.5), (10, 0.02), (20, 0.1), (30, 0.0)):
        worst.add(now, seconds)
    assert [worst.ms(now) for now in (60, 61, 81, 91)] == [500, 100, 1, None]


def test_a_link_is_judged_by_its_last_hundred_polls():
    link = LinkHealth()
    link.record(9.0)
    for _ in range(10):
        link.record(3.0, NoAnswerError("silent"))
    for _ in range(10):
        link.record(0.5, RefusedError("exception 4"))
    for seconds in (0.01, 0.03) * 40:
        link.record(seconds)
    assert (link.connected_pct(), link.error_pct()) == (90, 20)
    assert (link.mean_latency_ms(), link.max_latency_ms()) == (20, 30)
