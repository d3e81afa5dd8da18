"""An Enapter electrolyser in Home Assistant, against the simulated one on a real socket."""

import asyncio
import json
from dataclasses import replace

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr

from custom_components.h2_microgrid.devices import enapter as kind
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.drivers import enapter, enapter_configuration
from custom_components.h2_microgrid.simulator.servers import enapter as simulated
from custom_components.h2_microgrid.simulator.servers.enapter import (
    SimulatedDryer,
    SimulatedElectrolyser,
)
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, RefusalError
from custom_components.h2_microgrid.supervision import supervision
from tests.devices.completeness import assert_complete
from tests.home import add_device, call, entity_id, poll, state, submit_device, until

GATEWAY_TIMEOUT = 11


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(enapter, "_SLOW_EVERY_S", 0)
    monkeypatch.setattr(enapter_configuration, "_SETTLE_S", 0.01)
    monkeypatch.setattr(kind, "RULES", replace(enapter.RULES, timeout_s=1, flash_writes_per_day=4))


@pytest.fixture
def stack():
    return SimulatedElectrolyser()


@pytest.fixture
async def server(stack):
    async with ModbusServer({1: stack}) as server:
        await server.start()
        yield server


@pytest.fixture
async def entry(server, hass):
    return await add_device(hass, "enapter", server.url)


def written(stack):
    return [(write.function, write.address, *write.values) for write in stack.writes]


async def test_start_rate_preheat_and_stop(entry, hass, stack):
    assert (state(hass, entry, "state"), state(hass, entry, "hydrogen_flow")) == ("idle", "0.0")
    assert not stack.writes
    await call(hass, entry, "production_rate", "set_value", value=60)
    await call(hass, entry, "preheat", "turn_on")
    stack.set_power(1440)
    await call(hass, entry, "production", "turn_on")
    keys = ("production", "production_rate", "preheat", "state", "stack_power", "hydrogen_flow")
    shown = [state(hass, entry, key) for key in keys]
    assert shown == ["on", "60.0", "on", "steady", "1440.0", "unknown"]
    await call(hass, entry, "production", "turn_off")
    assert written(stack) == [(16, 1002, 0x4270, 0), (6, 1014, 1), (6, 1000, 1), (6, 1000, 0)]

    supervision(hass).latched = True
    with pytest.raises(HomeAssistantError, match="emergency stop"):
        await call(hass, entry, "production", "turn_on")
    assert not stack.started


async def test_a_stop_that_overtakes_a_start_has_the_last_word(entry, hass, stack):
    driver = entry.runtime_data.driver
    stack.delay_s = 0.05
    switching = [call(hass, entry, "production", action) for action in ("turn_on", "turn_off")]
    await asyncio.gather(driver.set_rate(70), *switching, return_exceptions=True)
    assert written(stack)[-1] == (6, 1000, 0)


async def test_it_stands_by_between_its_two_pressures(entry, hass, stack):
    stack.started = True
    for bar, expected in ((35, "standby"), (31, "standby"), (29, "steady"), (31, "steady")):
        stack.outlet_pressure_bar = bar
        await poll(entry)
        assert (state(hass, entry, "state"), state(hass, entry, "production")) == (expected, "on")


async def test_errors_warnings_and_a_reboot(entry, hass, stack):
    stack.errors, stack.warnings = [0x1114, 0x1ABC], [0x3194, *range(0x3432, 0x3440)]
    await poll(entry)
    assert [state(hass, entry, key) for key in ("fault", "warning", "water_supply")] == ["on"] * 3
    assert state(hass, entry, "system_state") == "fatal_error"
    assert state(hass, entry, "message").startswith("0x1114 FD_20: internal hydrogen pressure")
    assert len(state(hass, entry, "message")) == 255
    messages = hass.states.get(entity_id(hass, entry, "fault")).attributes["messages"]
    assert messages[1] == "0x1ABC: unknown code"
    stack.reboot_s = 0
    await call(hass, entry, "reboot", "press")
    assert (stack.reboots, state(hass, entry, "fault")) == (1, "off")


async def test_pressures_go_by_the_commit_procedure_within_a_budget(entry, hass, stack):
    await call(hass, entry, "max_pressure", "set_value", value=30)
    await call(hass, entry, "max_pressure", "set_value", value=30)
    assert written(stack) == [(6, 4000, 1), (16, 4308, 0x41F0, 0), (6, 4001, 1)]
    with pytest.raises(HomeAssistantError, match="must be below the maximum"):
        await call(hass, entry, "restart_pressure", "set_value", value=31)
    for bar in (25, 26, 27.3):
        await call(hass, entry, "restart_pressure", "set_value", value=bar)
    assert state(hass, entry, "restart_pressure") == "27.3"
    stack.writes.clear()
    with pytest.raises(HomeAssistantError, match="flash"):
        await call(hass, entry, "restart_pressure", "set_value", value=20)
    assert not stack.writes


async def test_a_refused_setting_is_rolled_back(entry, hass, stack, monkeypatch):
    stack.configured_elsewhere = True
    with pytest.raises(HomeAssistantError, match="someone else"):
        await call(hass, entry, "max_pressure", "set_value", value=34)
    assert not stack.writes
    stack.configured_elsewhere = False
    monkeypatch.setitem(simulated._SETTINGS, 4308, ("max_pressure_bar", "f", 33))
    with pytest.raises(HomeAssistantError, match=r"not allowed \(result 22\)"):
        await call(hass, entry, "max_pressure", "set_value", value=34)
    assert (written(stack)[-1], stack.max_pressure_bar) == ((6, 4001, 0), 35)

    monkeypatch.setattr(stack, "_end_configuration", lambda commit: setattr(stack, "_staged", None))
    with pytest.raises(HomeAssistantError, match="reports another value"):
        await call(hass, entry, "max_pressure", "set_value", value=32)
    monkeypatch.setattr(stack, "write", lambda *_: None)
    with pytest.raises(HomeAssistantError, match="did not open"):
        await call(hass, entry, "max_pressure", "set_value", value=32)


async def test_a_change_that_an_outage_left_open_is_closed_by_the_next(entry, hass, stack):
    def stage_then_vanish(*request):
        del stack._stage
        stack._stage(*request)
        stack.silent = True

    stack._stage = stage_then_vanish
    with pytest.raises(HomeAssistantError, match="does not answer"):
        await call(hass, entry, "max_pressure", "set_value", value=30)
    stack.silent = False
    await call(hass, entry, "restart_pressure", "set_value", value=20)
    assert (stack.max_pressure_bar, stack.restart_pressure_bar) == (35, 20)


async def test_the_heartbeat_is_opt_in_and_fed_only_while_supervised(
    entry, hass, stack, monkeypatch
):
    async def is_fed():
        stack.reads.clear()
        await poll(entry)
        return any((read.function, read.address) == (4, 4600) for read in stack.reads)

    assert not await is_fed()
    await entry.runtime_data.driver.set_heartbeat_timeout(60)
    assert (16, 4600, 0, 60) in written(stack)
    assert await is_fed()
    monkeypatch.setattr(kind, "may_renew", lambda _: False)
    assert not await is_fed()


@pytest.mark.parametrize(("old_firmware", "stop"), [(False, (6, 6018, 0)), (True, (6, 6019, 1))])
async def test_a_dryer_appears_as_a_device_and_may_leave(entry, hass, stack, old_firmware, stop):
    stack.dryer = dryer = SimulatedDryer(old_firmware=old_firmware, warning_bits=1 << 15)
    await poll(entry)
    assert hass.states.get("sensor.electrolyser_dryer_state").state == "idle"
    assert state(hass, entry, "dryer_warning") == "on"
    assert_complete(hass, entry)
    for action in ("turn_on", "turn_off", "turn_off", "turn_on"):
        await call(hass, entry, "dryer_enabled", action)
    assert written(stack) == [stop, (6, 6018, 1)]
    await call(hass, entry, "dryer_reboot", "press")
    for address in (6014, 6016, 6016):
        await entry.runtime_data.driver.dryer.set_pressure(address, 25)
    assert (dryer.reboots, dryer.saves, dryer.standby_pressure_bar) == (1, 2, 25)
    dryer.error_bits = 1 << 8
    await poll(entry)
    assert (state(hass, entry, "dryer_error"), state(hass, entry, "fault")) == ("on", "off")
    stack.dryer = None
    await poll(entry)
    assert (state(hass, entry, "dryer_state"), state(hass, entry, "state")) == (
        "unavailable",
        "idle",
    )


async def test_a_dryer_is_stopped_although_it_has_yet_to_show_its_start(server, hass, stack):
    stack.dryer = SimulatedDryer(stopped=True)
    entry = await add_device(hass, "enapter", server.url)
    stack._dryer_state = lambda _: 259
    for action in ("turn_on", "turn_off"):
        await call(hass, entry, "dryer_enabled", action)
    assert stack.dryer.stopped


async def test_a_lost_frame_does_not_leave_an_old_setting_on_show(entry, hass, stack, monkeypatch):
    monkeypatch.setattr(enapter, "_SLOW_EVERY_S", 3600)
    read, losses = stack.read, [RefusalError(GATEWAY_TIMEOUT)]

    def lossy(function, address, count):
        if address == 1014 and losses:
            raise losses.pop()
        return read(function, address, count)

    stack.read = lossy
    await call(hass, entry, "preheat", "turn_on")
    assert (losses, state(hass, entry, "preheat")) == ([], "on")


async def test_field_case_21_no_dryer_and_chassis_serial_zero(server, hass, stack, monkeypatch):
    # The network is said to be online, so the dryer is asked, and answers with exception 04.
    monkeypatch.setattr(stack, "_dryer_inputs", lambda: {6104: 0xFFFF})
    async with ModbusServer({1: SimulatedElectrolyser(2, model="ES41")}) as second:
        await second.start()
        entries = [
            (await submit_device(hass, "enapter", url))["result"]
            for url in (server.url, second.url)
        ]
        assert [state(hass, entry, "state") for entry in entries] == ["idle", "idle"]
        devices = [
            dr.async_entries_for_config_entry(dr.async_get(hass), e.entry_id) for e in entries
        ]
        assert [device.model for [device] in devices] == ["EL 2.1", "EL 4.1"]
        assert_complete(hass, entries[1])
        assert entries[1].runtime_data.data.tripped_switches == ()
        assert (await submit_device(hass, "enapter", server.url))["reason"] == "already_configured"
        report = await async_get_config_entry_diagnostics(hass, entries[0])
        assert report["readings"]["state"] == "idle"
        assert entries[0].data["serial"] not in json.dumps(report)


async def test_the_flow_names_another_kind_of_device(server, hass, stack):
    stack.model = "DR21"
    result = await submit_device(hass, "enapter", server.url)
    assert result["errors"] == {"base": "wrong_device"}
    assert "DR21" in result["description_placeholders"]["cause"]


async def test_field_case_7_outage_then_a_counter_at_zero(server, hass, stack):
    stack.hydrogen_total_nl = 2947
    entry = await add_device(hass, "enapter", server.url)
    shown = []
    for stack.silent, stack.hydrogen_total_nl in ((True, 0), (False, 0), (False, 3000)):
        await poll(entry)
        shown.append(state(hass, entry, "hydrogen_total"))
    assert shown == ["unavailable", "2947.0", "3000.0"]


async def test_field_case_8_a_silent_neighbour_does_not_hold_up_a_stop(hass, stack):
    neighbour = SimulatedElectrolyser(2)
    async with ModbusServer({2: stack, 3: neighbour}) as gateway:
        url = await gateway.start()
        ours = await add_device(hass, "enapter", url, unit=2)
        theirs = await add_device(hass, "enapter", url, unit=3, name="Other")
        stack.started = neighbour.silent = True
        polling = asyncio.create_task(theirs.runtime_data.async_refresh())
        stopping = asyncio.create_task(call(hass, ours, "production", "turn_off"))
        await until(lambda: not stack.started)
        assert not polling.done()
        await asyncio.gather(polling, stopping)
        assert state(hass, ours, "production") == "off"
        assert state(hass, theirs, "production") == "unavailable"
        assert gateway.wire.connections == 1
