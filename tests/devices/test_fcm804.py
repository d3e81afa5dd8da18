"""An FCM-804 in Home Assistant, with two relays wired to the simulated module."""

import asyncio
import json
import threading

import can
import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from custom_components.h2_microgrid.devices import fcm804_contacts, fcm804_module
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.drivers import fcm804, fcm804_bus
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.simulator.servers.fcm804 import CanServer, SimulatedFuelCell
from custom_components.h2_microgrid.supervision import supervision
from tests.devices.completeness import assert_complete
from tests.home import add_device, call, choose, entity_id, poll, state, submit_device, until

RELAYS = {"enable_relay": "input_boolean.enable", "run_relay": "input_boolean.run"}


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(fcm804_bus, "_ADAPTER_START_S", 0)
    monkeypatch.setattr(fcm804_bus, "_READ_S", 0.02)
    monkeypatch.setattr(fcm804_bus, "_REOPEN_S", 0.05)
    monkeypatch.setattr(fcm804, "_SILENT_AFTER_S", 1)
    monkeypatch.setattr(fcm804_contacts, "_GAP_S", 0.05)


class Relays:
    """Two relays of some other integration."""

    def __init__(self, hass, cell):
        self.hass, self.cell, self.log, self.broken = hass, cell, [], set()
        for action in ("turn_on", "turn_off"):
            hass.services.async_register("input_boolean", action, self._switch)
        self.show()

    def show(self, shown=None, names=("enable", "run")):
        for name in names:
            real = "on" if getattr(self.cell, name) else "off"
            self.hass.states.async_set(f"input_boolean.{name}", shown or real)

    async def _switch(self, action):
        name, on = action.data["entity_id"].partition(".")[2], action.service == "turn_on"
        if name in self.broken:
            raise OSError("stuck")
        self.log.append(f"{name} {'on' if on else 'off'}")
        setattr(self.cell, name, on)
        self.show(names=[name])


@pytest.fixture
def cell():
    return SimulatedFuelCell(power_w=1412)


@pytest.fixture
async def server(cell):
    async with CanServer({1: cell}) as server:
        yield server


@pytest.fixture
async def relays(server, hass, cell):
    return Relays(hass, cell)


@pytest.fixture
async def entry(server, relays, hass):
    return await add_device(hass, "fcm804", await server.start(), module=1, **RELAYS)


async def shows(hass, entry, **expected):
    async with asyncio.timeout(30):
        while True:
            await poll(entry)
            if {key: state(hass, entry, key) for key in expected} == expected:
                return
            await asyncio.sleep(0.05)


async def start(hass, entry):
    await call(hass, entry, "run", "turn_on")
    await shows(hass, entry, state="running", power="1412.0", run="on")


async def test_a_silent_module_is_off_and_starts_and_stops_in_order(entry, hass, cell, relays):
    await shows(hass, entry, state="off", link="on", power="0.0", fault="off", run="off")
    await asyncio.gather(start(hass, entry), start(hass, entry))
    await start(hass, entry)
    assert relays.log == ["enable on", "run on"]
    assert_complete(hass, entry)
    [device] = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    assert (device.serial_number, device.sw_version) == (cell.serial, "2.132.0")
    report = await async_get_config_entry_diagnostics(hass, entry)
    assert report["readings"]["power_w"] == 1412
    assert cell.serial not in json.dumps(report)

    # It goes on delivering for a while after Run has opened.
    running = cell.frames()
    cell.frames = lambda: running
    await call(hass, entry, "run", "turn_off")
    await asyncio.sleep(0.2)
    assert (state(hass, entry, "run"), relays.log[2:]) == ("off", ["run off"])
    del cell.frames
    await shows(hass, entry, state="off", link="on", power="0.0", voltage="unknown")
    assert relays.log[2:] == ["run off", "enable off"]


async def test_dips_standby_and_flags_are_normal_and_are_pushed(entry, hass, cell):
    await start(hass, entry)
    cell.power_w = 0
    await shows(hass, entry, power="-12.0", state="running", fault="off", run="on")
    cell.standby, cell.flags_d = True, 0x000C0000
    await until(lambda: state(hass, entry, "state") == "standby")
    await until(lambda: state(hass, entry, "message").startswith("D18: emergency purge warning B"))
    assert [state(hass, entry, key) for key in ("warning", "fault", "run")] == ["on", "off", "on"]


@pytest.mark.parametrize("command", [("reset_fault", "press"), ("run", "turn_off")])
async def test_a_fault_is_reset_by_a_rest_with_enable_open(entry, hass, cell, command):
    await start(hass, entry)
    await call(hass, entry, "reset_fault", "press")
    assert cell.running, "without a fault there is nothing to reset"
    cell.fuel_pressure_bar = 0.477
    await shows(hass, entry, fault="on", message="A30: the fuel supply has too little pressure")
    await call(hass, entry, *command)
    assert (cell.run, cell.enable) == (False, False)
    cell.fuel_pressure_bar = 0.7
    await shows(hass, entry, fault="off", state="off")
    with pytest.raises(HomeAssistantError, match="must stay off"):
        await call(hass, entry, "run", "turn_on")
    entry.runtime_data.driver.contacts._rest_until = 0
    await start(hass, entry)


async def test_a_lost_link_comes_back_and_does_not_hinder_a_stop(entry, hass, cell, monkeypatch):
    monkeypatch.setattr(fcm804_module, "_START_S", 0.2)
    await start(hass, entry)
    for cell.silent, link, power in ((True, "off", "unavailable"), (False, "on", "1412.0")):
        await shows(hass, entry, link=link, power=power, run="on")
    cell.silent = True
    await shows(hass, entry, link="off")
    await call(hass, entry, "run", "turn_off")
    assert not cell.run
    await until(lambda: not cell.enable)
    await shows(hass, entry, link="on", state="off")


async def test_it_loads_and_stops_without_its_adapter(relays, hass, cell, tmp_path):
    cell.enable = cell.run = True
    relays.show()
    url = f"slcan://{tmp_path}/unplugged"
    entry = await add_device(hass, "fcm804", url, **RELAYS)
    await shows(hass, entry, link="off", run="on", power="unavailable")
    await call(hass, entry, "run", "turn_off")
    await until(lambda: relays.log == ["run off", "enable off"])
    with pytest.raises(HomeAssistantError, match="CAN bus is not open"):
        await call(hass, entry, "run", "turn_on")
    assert (await submit_device(hass, "fcm804", url, module=2))["errors"] == {
        "base": "cannot_connect"
    }


async def test_relays_that_appear_late_are_adopted_or_get_the_stop(entry, hass, cell, relays):
    relays.show("unavailable")
    await shows(hass, entry, run="unknown", state="silent", power="unknown")
    with pytest.raises(HomeAssistantError, match=r"input_boolean\.enable is missing"):
        await call(hass, entry, "run", "turn_on")
    cell.enable = cell.run = True
    relays.show()
    await until(lambda: state(hass, entry, "run") == "on")
    assert not relays.log

    relays.show("unavailable")
    with pytest.raises(HomeAssistantError, match=r"input_boolean\.run is missing"):
        await call(hass, entry, "run", "turn_off")
    relays.show()
    await until(lambda: not (cell.run or cell.enable))


async def test_a_stuck_run_relay_leaves_enable_open(entry, hass, cell, relays):
    await start(hass, entry)
    relays.broken = {"run"}
    with pytest.raises(HomeAssistantError):
        await call(hass, entry, "run", "turn_off")
    await until(lambda: not cell.enable)
    relays.broken = set()
    await hass.async_block_till_done()
    await call(hass, entry, "run", "turn_on")
    assert relays.log[-3:] == ["run off", "enable on", "run on"]


@pytest.mark.parametrize("event", ["stop", "latch", "unload"])
async def test_an_interrupted_start_never_closes_run(entry, hass, cell, relays, monkeypatch, event):
    monkeypatch.setattr(fcm804_contacts, "_GAP_S", 0.5)
    starting = asyncio.create_task(entry.runtime_data.driver.set_running(True))
    while not cell.enable:  # noqa: ASYNC110
        await asyncio.sleep(0)
    if event == "stop":
        await call(hass, entry, "run", "turn_off")
    elif event == "unload":
        await hass.config_entries.async_unload(entry.entry_id)
    supervision(hass).latched = event == "latch"
    [outcome] = await asyncio.gather(starting, return_exceptions=True)
    await until(lambda: not cell.enable)
    assert "run on" not in relays.log
    assert isinstance(outcome, HomeAssistantError) == (event == "latch")


async def test_an_emergency_stop_opens_both_at_once(entry, hass, relays):
    await start(hass, entry)
    supervision(hass).latched = True
    await call(hass, entry, "run", "turn_off")
    assert relays.log[2:] == ["run off", "enable off"]


async def test_the_flow_two_modules_on_one_bus_and_its_return(server, relays, hass, cell):
    server.modules = {1: cell, 2: SimulatedFuelCell(enable=True, run=True, power_w=900)}
    url = await server.start("socketcand")
    refused = await submit_device(hass, "fcm804", url, run_relay="input_boolean.run")
    assert refused["errors"] == {"base": "fcm804_two_relays"}
    first = (await submit_device(hass, "fcm804", url, **RELAYS))["result"]
    connections = server.wire.connections
    looped = RELAYS | {"run_relay": entity_id(hass, first, "run")}
    refused = await submit_device(hass, "fcm804", url, module=2, **looped)
    assert refused["errors"] == {"base": "fcm804_not_a_relay"}
    second = (await submit_device(hass, "fcm804", url, module=2, name="Other"))["result"]
    assert (await submit_device(hass, "fcm804", url, module=2))["reason"] == "already_configured"
    await shows(hass, second, power="900.0")
    await shows(hass, first, state="off")
    assert server.wire.connections == connections

    await hass.config_entries.async_unload(first.entry_id)
    await server.close()
    await shows(hass, second, link="off")
    await server.start("socketcand", parse_link(url).port)
    await shows(hass, second, link="on", power="900.0")


async def test_field_case_7_energy_never_falls(entry, hass, cell):
    await start(hass, entry)
    for hours, (kwh, shown) in enumerate(((29.47, 29.47), (29.4, 29.47), (0, 29.47), (29.6, 29.6))):
        cell.energy_kwh, cell.run_time_s = kwh, 3600 * (hours + 1)
        await shows(hass, entry, run_time=f"{hours + 1}.0")
        assert state(hass, entry, "energy") == str(shown)


async def test_field_case_9_a_stalled_adapter_holds_nothing_up(
    server, relays, hass, cell, monkeypatch
):
    opened, opening, reading = can.Bus, threading.Event(), threading.Event()
    threads = set()

    def stall(until_set):
        threads.add(threading.current_thread())
        until_set.wait(20)

    def stalling_bus(*arguments, **settings):
        stall(opening)
        bus = opened(*arguments, **settings)
        receive = bus.recv
        bus.recv = lambda timeout: stall(reading) or receive(timeout)
        return bus

    monkeypatch.setattr(can, "Bus", stalling_bus)
    cell.enable = cell.run = True
    relays.show()
    adding = asyncio.create_task(add_device(hass, "fcm804", await server.start(), **RELAYS))
    await until(lambda: threads)
    assert not adding.done()
    opening.set()
    entry = await adding
    await call(hass, entry, "run", "turn_off")
    assert (entry.state, cell.run) == (ConfigEntryState.LOADED, False)
    reading.set()
    assert threading.current_thread() not in threads


async def test_reconfiguring_leaves_a_running_module_running(entry, hass, server, relays):
    await start(hass, entry)
    flows = hass.config_entries.flow
    result = await choose(flows, await entry.start_reconfigure_flow(hass), "fcm804_slcan")
    answers = {"device": parse_link(server.url).path, **RELAYS}
    result = await flows.async_configure(result["flow_id"], answers)
    await hass.async_block_till_done()
    assert result["reason"] == "reconfigure_successful"
    await shows(hass, entry, state="running", run="on")
    assert relays.log == ["enable on", "run on"]


async def test_a_relay_is_followed_when_its_entity_id_changes(server, hass):
    registry = er.async_get(hass)
    relay = registry.async_get_or_create("switch", "board", "2").entity_id
    entry = await add_device(hass, "fcm804", await server.start(), **RELAYS | {"run_relay": relay})
    registry.async_update_entity(relay, new_entity_id="switch.renamed")
    await hass.async_block_till_done()
    assert entry.runtime_data.driver.contacts.run == "switch.renamed"
