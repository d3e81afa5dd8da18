"""What must hold for every kind of device."""

import asyncio
import os
import threading
from contextlib import AsyncExitStack

import pytest
from homeassistant.exceptions import ServiceValidationError

from custom_components.h2_microgrid.descriptions import Button, Switch
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.drivers.station import client
from custom_components.h2_microgrid.drivers.station.status import Output
from custom_components.h2_microgrid.simulator.servers.cion import CionBox
from custom_components.h2_microgrid.simulator.servers.enapter import SimulatedElectrolyser
from custom_components.h2_microgrid.simulator.servers.hkw import SimulatedHkw
from custom_components.h2_microgrid.simulator.servers.janitza import JanitzaMeter
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from custom_components.h2_microgrid.simulator.servers.solax import SimulatedInverter
from custom_components.h2_microgrid.simulator.servers.sonnen import SonnenBattery
from custom_components.h2_microgrid.simulator.servers.station import SimulatedStation
from custom_components.h2_microgrid.supervision import supervision
from tests.home import add_device, call, poll, state, submit_device, until

# None of these starts anything, and each may be needed to get out of a stop.
FREE_DURING_A_STOP = {
    "enapter": {"reboot", "dryer_reboot"},
    "fcm804": {"reset_fault"},
    "station": {"lamp", "first_fill", "acknowledge"},
}


@pytest.fixture
async def serve():
    async with AsyncExitStack() as stack:

        async def serve(server, *how):
            await stack.enter_async_context(server)
            return await server.start(*how)

        yield serve


async def test_nothing_starts_while_the_emergency_stop_holds(serve, hass, tmp_path):
    units = {1: SimulatedElectrolyser(dryer=True), 2: SimulatedInverter(), 3: CionBox()}
    url = await serve(ModbusServer(units))
    relays = {"enable_relay": "switch.enable", "run_relay": "switch.run"}
    entries = [
        await add_device(hass, "enapter", url, unit=1),
        await add_device(hass, "solax", url, unit=2, options={"request_spacing_s": 0}),
        await add_device(hass, "cion", url, unit=3),
        await add_device(hass, "sonnen", await serve(SonnenBattery())),
        await add_device(hass, "station", await serve(SimulatedStation(), "tcp")),
        await add_device(hass, "fcm804", f"slcan://{tmp_path}/unplugged", **relays),
    ]
    supervision(hass).latched = True
    for entry in entries:
        actions = {
            group.unique_id(each.key).removeprefix(f"{entry.entry_id}_"): action
            for group in entry.runtime_data.groups
            for each in group.descriptions
            if (action := {Switch: "turn_on", Button: "press"}.get(type(each)))
        }
        starters = actions.keys() - FREE_DURING_A_STOP.get(entry.data["kind"], set())
        assert starters
        for key in starters:
            with pytest.raises(ServiceValidationError, match="emergency stop"):
                await call(hass, entry, key, actions[key])
        await hass.config_entries.async_unload(entry.entry_id)
    assert not any(unit.writes for unit in units.values())


@pytest.mark.parametrize("kind", ["janitza", "station"])
async def test_field_case_9_a_stalled_serial_port_holds_nothing_up(serve, hass, monkeypatch, kind):
    meter = JanitzaMeter()
    neighbour = await add_device(hass, "janitza", await serve(ModbusServer({1: meter})))
    device = SimulatedStation() if kind == "station" else JanitzaMeter()
    url = await serve(device if kind == "station" else ModbusServer({1: device}), "serial")
    port, really_open = parse_link(url).path, os.open
    openers, released = set(), threading.Event()

    def stalling_open(path, *arguments, **settings):
        if str(path) == port:
            openers.add(threading.current_thread())
            released.wait(20)
        return really_open(path, *arguments, **settings)

    async def neighbour_is_read(watts):
        meter.power_w = watts
        await neighbour.runtime_data.async_refresh()
        return state(hass, neighbour, "power") == f"{watts}.0"

    monkeypatch.setattr(os, "open", stalling_open)
    for patience in ("SILENCE_S", "READ_BACK_S"):
        monkeypatch.setattr(client, patience, 20)
    adding = asyncio.create_task(add_device(hass, kind, url, name="Stalled"))
    await until(lambda: openers)
    assert await neighbour_is_read(300)
    released.set()
    entry = await adding
    assert threading.current_thread() not in openers

    device.silent = True
    driver = entry.runtime_data.driver
    # The station pushes, so only a command waits for it.
    waiting = asyncio.create_task(
        driver.set(Output.LAMP, True) if kind == "station" else driver.read()
    )
    assert await neighbour_is_read(600)
    assert not waiting.done()
    waiting.cancel()
    await hass.config_entries.async_unload(entry.entry_id)


async def test_a_virtual_serial_port_opens_whatever_the_parity(serve, hass, tmp_path):
    terminal = parse_link(await serve(ModbusServer({3: SimulatedHkw()}), "serial")).path
    (port := tmp_path / "ttyV0").symlink_to(terminal)
    entry = (await submit_device(hass, "hkw", f"serial://{port}?parity=E"))["result"]
    await poll(entry)
    assert state(hass, entry, "local_temperature") == "15.0"
