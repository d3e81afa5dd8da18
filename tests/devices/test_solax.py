"""A SolaX inverter in Home Assistant, against the simulated one on real links."""

import asyncio
import json
from dataclasses import replace
from types import SimpleNamespace

import pytest
from homeassistant.exceptions import HomeAssistantError

from custom_components.h2_microgrid.devices import solax as kind
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.drivers import solax_remote
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from custom_components.h2_microgrid.simulator.servers.solax import SimulatedInverter
from tests.devices.completeness import assert_complete
from tests.home import add_device, call, entity_id, poll, state, submit_device, until

RELEASE = (16, 0x7C, *[0] * 13)


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    clock = SimpleNamespace(now=1000.0)
    clock.monotonic = lambda: clock.now
    monkeypatch.setattr(solax_remote, "time", clock)
    rules = replace(kind.RULES, spacing_s=0, timeout_s=1, flash_writes_per_day=3)
    monkeypatch.setattr(kind, "RULES", rules)
    return clock


@pytest.fixture
def inverter(clock):
    return SimulatedInverter(clock=clock.monotonic)


@pytest.fixture
async def server(inverter):
    async with ModbusServer({1: inverter}) as server:
        yield server


@pytest.fixture
async def entry(server, hass):
    return await add_device(hass, "solax", await server.start())


def written(inverter):
    return [(write.function, write.address, *write.values) for write in inverter.writes]


async def steer(hass, entry, watts):
    await call(hass, entry, "battery_setpoint", "set_value", value=watts)
    await call(hass, entry, "remote_control", "turn_on")
    await hass.async_block_till_done()


@pytest.mark.parametrize("scheme", kind.KIND.schemes)
async def test_the_flow_on_each_link(server, hass, inverter, scheme):
    inverter.pv_w, inverter.battery_w, inverter.grid_w = 5001, -3000, -1500
    url = await server.start(scheme)
    refused = await submit_device(hass, "solax", url, password="secret")
    assert refused["errors"] == {"password": "solax_password"}
    entry = (await submit_device(hass, "solax", url, password=" 4711 "))["result"]
    shown = [state(hass, entry, f"{of}_power") for of in ("pv", "battery", "grid", "load")]
    assert shown == ["5001", "-3000", "-1500", "501"]
    assert not inverter.writes
    assert_complete(hass, entry)
    report = await async_get_config_entry_diagnostics(hass, entry)
    assert report["readings"]["battery_soc_pct"] == 50
    assert report["data"]["password"] == "**REDACTED**"
    assert inverter.serial not in json.dumps(report)
    await hass.config_entries.async_unload(entry.entry_id)


async def test_an_island_is_no_fault_and_a_lost_bms_is_not_empty(entry, hass, inverter):
    inverter.off_grid, inverter.battery_w = True, 900
    await poll(entry)
    keys = ("off_grid", "fault", "battery_fault", "load_power", "battery_soc")
    assert [state(hass, entry, key) for key in keys] == ["on", "off", "off", "900", "50"]
    with pytest.raises(HomeAssistantError, match="off-grid"):
        await steer(hass, entry, 0)
    inverter.bms_connected = False
    await poll(entry)
    assert [state(hass, entry, key) for key in keys] == ["on", "off", "on", "900", "unknown"]


async def test_settings_are_unlocked_read_back_and_budgeted(entry, hass, inverter):
    inverter.manual_mode = 2
    for _ in range(2):
        await call(hass, entry, "use_mode", "select_option", option="manual")
        await call(hass, entry, "min_soc", "set_value", value=25)
    assert written(inverter) == [(6, 0, 2014), (6, 0x20, 0), (6, 0x1F, 3), (6, 0x61, 25)]
    assert (state(hass, entry, "use_mode"), state(hass, entry, "min_soc")) == ("manual", "25")
    await call(hass, entry, "min_soc", "set_value", value=26)
    with pytest.raises(HomeAssistantError, match="flash"):
        await call(hass, entry, "min_soc", "set_value", value=27)
    await steer(hass, entry, 100)
    assert inverter.remote_battery_w == 100


async def test_a_wrong_password_and_an_ignored_write_are_named(entry, hass, inverter, monkeypatch):
    inverter.password = 1
    with pytest.raises(HomeAssistantError, match="stays locked"):
        await steer(hass, entry, 100)
    assert state(hass, entry, "remote_control") == "off"
    inverter.unlocked = True
    monkeypatch.setattr(inverter, "write", lambda *_: None)
    with pytest.raises(HomeAssistantError, match="kept its use mode"):
        await call(hass, entry, "use_mode", "select_option", option="backup")
    with pytest.raises(HomeAssistantError, match="did not take"):
        await call(hass, entry, "min_soc", "set_value", value=25)
    await steer(hass, entry, 100)
    for _ in range(4):
        await poll(entry)
    assert (state(hass, entry, "remote_control"), written(inverter)[-1]) == ("off", RELEASE)


async def test_the_battery_holds_its_setpoint_as_pv_moves(entry, hass, inverter, clock):
    await steer(hass, entry, 5000)
    assert written(inverter)[1:] == [(16, 0x7C, 1, 1, 0xEC78, 0xFFFF, 0, 0, 60, *[0] * 6)]
    inverter.pv_w = 3000
    await poll(entry)
    assert (inverter.remote_output_w, inverter.remote_battery_w) == (8000, 5000)
    await call(hass, entry, "battery_setpoint", "set_value", value=-4000)
    assert inverter.remote_output_w == -1000

    inverter.writes.clear()
    for _ in range(24):
        clock.now += 5
        await poll(entry)
        assert inverter.remote_battery_w == -4000
    assert len(inverter.writes) == 6

    inverter.unlocked, inverter._remote_until = False, 0
    await poll(entry)
    assert inverter.remote_battery_w == -4000, "it is taken up again after the inverter's reboot"
    await hass.config_entries.async_unload(entry.entry_id)
    assert inverter.remote_battery_w is None


@pytest.mark.parametrize(
    ("soc", "pv_w", "setpoint_w", "battery_w"),
    [(10, 900, 2000, 0), (10, 0, -2000, -2000), (99, 900, 0, 200), (99, 0, 0, 0)],
)
async def test_an_empty_and_a_full_battery(entry, hass, inverter, soc, pv_w, setpoint_w, battery_w):
    inverter.soc_pct, inverter.pv_w = soc, pv_w
    await steer(hass, entry, setpoint_w)
    assert inverter.remote_battery_w == battery_w


async def test_remote_control_lapses_without_a_healthy_site(
    entry, hass, inverter, clock, monkeypatch
):
    await steer(hass, entry, 1000)
    inverter.writes.clear()
    for is_healthy in (False, False, True):
        monkeypatch.setattr(kind, "may_renew", lambda _, is_healthy=is_healthy: is_healthy)
        clock.now += 31
        await poll(entry)
    assert (inverter.remote_battery_w, state(hass, entry, "remote_control")) == (None, "off")
    assert not inverter.writes


async def test_remote_control_ends_off_grid_and_outlasts_slow_polls(
    server, hass, inverter, monkeypatch
):
    monkeypatch.setattr(kind, "_LONGEST_POLL_UNDER_REMOTE_S", 0.05)
    entry = await add_device(hass, "solax", await server.start())
    await steer(hass, entry, 1000)
    inverter.pv_w = 700
    await until(lambda: inverter.remote_output_w == 1700)
    inverter.off_grid = True
    await until(lambda: written(inverter)[-1] == RELEASE)
    await until(lambda: state(hass, entry, "remote_control") == "off")


async def test_a_stop_that_overtakes_a_renewal_has_the_last_word(entry, hass, inverter):
    await steer(hass, entry, 1000)
    device = entry.runtime_data
    inverter.delay_s = 0.02
    remote = device.driver.remote
    work = (device.driver.read(), remote.set_power(2000, device.data), remote.stop())
    _, renewal, _ = await asyncio.gather(*work, return_exceptions=True)
    assert "overtaken" in str(renewal)
    assert inverter.remote_battery_w is None


async def test_field_case_7_an_outage_a_zero_and_a_spike(server, hass, inverter):
    inverter.imported_kwh = 29.47
    entry = await add_device(hass, "solax", await server.start())
    key, shown = "grid_imported_energy", []
    attributes = hass.states.get(entity_id(hass, entry, key)).attributes
    assert (attributes["device_class"], attributes["state_class"]) == ("energy", "total_increasing")
    for kwh in (None, 0, 29.48, 65_000, 29.6, 400, 400):
        inverter.silent, inverter.imported_kwh = kwh is None, kwh or 0
        await poll(entry)
        shown.append(state(hass, entry, key))
    assert shown == ["unavailable", "29.47", "29.47", "29.47", "29.6", "29.6", "400.0"]


async def test_a_refused_renewal_is_tried_again_by_the_next_poll(entry, hass, inverter):
    await steer(hass, entry, 1000)
    inverter.unlocked, inverter.password, inverter.pv_w = False, 1, 500
    await poll(entry)
    assert (inverter.remote_output_w, state(hass, entry, "pv_power")) == (1000, "500")
    inverter.password = 2014
    await poll(entry)
    assert inverter.remote_output_w == 1500
