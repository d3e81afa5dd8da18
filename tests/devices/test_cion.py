"""The CION wallbox in Home Assistant."""

import asyncio
from dataclasses import replace

import pytest
from homeassistant.exceptions import ServiceValidationError

from custom_components.h2_microgrid.devices import cion
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.simulator.servers.cion import CionBox
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, RefusalError
from custom_components.h2_microgrid.supervision import supervision
from tests.home import add_device, call, entity_id, poll, state, submit_device, until


@pytest.fixture
def box():
    box = CionBox()
    box.stop_lag_s = 0
    return box


@pytest.fixture
async def server(box):
    async with ModbusServer({1: box, 2: CionBox(), 3: CionBox()}) as server:
        yield server


@pytest.fixture
async def entry(server, hass):
    return await add_device(hass, "cion", await server.start(), unit=1)


@pytest.mark.parametrize("scheme", cion.KIND.schemes)
async def test_the_flow_adds_each_box_of_a_line_once(server, hass, scheme, monkeypatch):
    monkeypatch.setattr(cion, "SERIAL_RULES", replace(cion.SERIAL_RULES, timeout_s=5))
    url = await server.start(scheme)
    for unit in (1, 2):
        await submit_device(hass, "cion", url, name=f"Box {unit}", unit=unit)
        assert hass.states.get(f"sensor.box_{unit}_state").state == "free"
    assert (await submit_device(hass, "cion", url, unit=2))["reason"] == "already_configured"
    assert not server.units[1].writes


async def test_a_charge_from_plugging_in_to_a_fault(entry, hass, box):
    box.plugged = True
    await poll(entry)
    assert [state(hass, entry, key) for key in ("state", "plugged")] == ["plugged", "on"]
    await call(hass, entry, "current", "set_value", value=16)
    assert (state(hass, entry, "current"), box.charging_a) == ("16", 0)

    await call(hass, entry, "enabled", "turn_on")
    assert box.charging_a == 16
    shown = [state(hass, entry, key) for key in ("state", "enabled", "estimated_power")]
    assert shown == ["charging", "on", "11040"]
    await call(hass, entry, "current", "set_value", value=20)
    assert state(hass, entry, "offered_current") == "20"

    await call(hass, entry, "enabled", "turn_off")
    shown = [state(hass, entry, key) for key in ("charging", "current", "estimated_power")]
    assert shown == ["off", "20", "0"]

    box.fault_bits = 0b10000
    await poll(entry)
    fault = hass.states.get(entity_id(hass, entry, "fault"))
    assert (fault.state, fault.attributes["faults"]) == ("on", ["residual_current"])


async def test_the_currents_range_follows_the_boxes_minimum(entry, hass, box):
    with pytest.raises(ServiceValidationError):
        await call(hass, entry, "current", "set_value", value=6)
    await call(hass, entry, "minimum_current", "set_value", value=6)
    await hass.async_block_till_done()
    assert box.minimum_a == 6
    assert hass.states.get(entity_id(hass, entry, "current")).attributes["min"] == 6


@pytest.mark.parametrize(
    ("value", "unit", "shown"),
    [("3.2", "kW", "3200.0"), ("unavailable", "W", "unknown"), ("5", None, "unknown")],
)
async def test_a_meter_replaces_the_estimate(server, hass, value, unit, shown):
    hass.states.async_set("sensor.meter", value, {"unit_of_measurement": unit})
    entry = await add_device(hass, "cion", await server.start(), options={"meter": "sensor.meter"})
    assert state(hass, entry, "power") == shown
    assert hass.states.get("sensor.wallbox_estimated_power") is None
    assert all(state(hass, entry, key) for key in cion.KIND.roles["wallbox"].values())


async def test_the_estimate_goes_when_a_meter_comes(entry, hass):
    hass.config_entries.async_update_entry(entry, options={**entry.options, "meter": "sensor.car"})
    await hass.config_entries.async_reload(entry.entry_id)
    assert hass.states.get("sensor.wallbox_estimated_power") is None


async def test_a_stale_meter_is_not_passed_on_as_fresh(server, hass, box, monkeypatch):
    monkeypatch.setattr(cion, "_METER_STALE_S", 0)
    hass.states.async_set("sensor.meter", "900", {"unit_of_measurement": "W"})
    entry = await add_device(hass, "cion", await server.start(), options={"meter": "sensor.meter"})
    assert state(hass, entry, "power") == "0"
    box.plugged = True
    await call(hass, entry, "enabled", "turn_on")
    assert state(hass, entry, "power") == "unknown"


async def test_the_options_set_the_phases_and_the_reader(entry, hass, box):
    box.plugged, box.rfid_reader, box.enable = True, True, 1
    form = await hass.config_entries.options.async_init(entry.entry_id)
    answers = {"poll_interval_s": 3600, "phases": 1, "rfid_reader": True}
    await hass.config_entries.options.async_configure(form["flow_id"], answers)
    await hass.async_block_till_done()
    await call(hass, entry, "enabled", "turn_on")
    assert state(hass, entry, "estimated_power") == "2990"
    assert [request.address for request in box.writes] == [101]


async def test_outage_return_and_diagnostics(entry, hass, box):
    box.silent = True
    await poll(entry)
    assert state(hass, entry, "state") == "unavailable"
    box.silent, box.setpoint_a = False, 25
    await poll(entry)
    assert (state(hass, entry, "state"), state(hass, entry, "current")) == ("free", "25")
    report = await async_get_config_entry_diagnostics(hass, entry)
    assert report["readings"]["setpoint_a"] == 25
    assert "127.0.0.1" not in str(report)


async def test_a_frame_that_a_gateway_lost_is_no_missing_register(entry, hass, box):
    def lose_once(method, lost_address):
        def lossy(function, address, values):
            if address != lost_address:
                return getattr(CionBox, method)(box, function, address, values)
            delattr(box, method)
            raise RefusalError(11)

        setattr(box, method, lossy)

    box.plugged, box.enable, box.setpoint_a = True, 1, 16
    lose_once("write", 101)
    await call(hass, entry, "enabled", "turn_off")
    assert box.setpoint_a == 0
    box.fault_bits = 0b10000
    lose_once("read", 150)
    await poll(entry)
    faults = hass.states.get(entity_id(hass, entry, "fault")).attributes["faults"]
    assert faults == ["residual_current"]


async def test_field_case_8_a_silent_neighbour_does_not_hold_up_a_stop(server, hass, monkeypatch):
    monkeypatch.setattr(cion, "RULES", replace(cion.RULES, timeout_s=9))
    url = await server.start("rtu+tcp")
    two, three = [await add_device(hass, "cion", url, name=f"Box {n}", unit=n) for n in (2, 3)]
    server.units[3].silent = True
    waiting = asyncio.create_task(three.runtime_data.async_refresh())
    await asyncio.sleep(0.01)
    stop = asyncio.create_task(call(hass, two, "enabled", "turn_off"))
    await until(lambda: server.units[2].writes)
    assert three.runtime_data.health.error is None, "the neighbour's request has not timed out"
    server.units[3].silent = False
    await call(hass, two, "enabled", "turn_off")
    await asyncio.gather(waiting, stop)
    assert state(hass, two, "state") == "free"
    assert server.wire.connections == 1


async def test_no_charge_starts_while_the_emergency_stop_is_latched(entry, hass, box):
    supervision(hass).latched = True
    with pytest.raises(ServiceValidationError, match="emergency stop"):
        await call(hass, entry, "enabled", "turn_on")
    await call(hass, entry, "current", "set_value", value=16)
    assert (box.enable, box.setpoint_a) == (0, 0)
