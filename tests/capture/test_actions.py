"""Capture in Home Assistant."""

import asyncio
import csv
import json
import time

import pytest
from homeassistant.components import mqtt
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import Context, callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError, Unauthorized
from homeassistant.helpers import device_registry as dr
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_capture_events

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.drivers.register_table import driver
from custom_components.h2_microgrid.simulator.servers.hmc import Multimeter
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from custom_components.h2_microgrid.simulator.servers.timed import CLOCK_TABLE, ClockUnit
from custom_components.h2_microgrid.site.parts.capture import outputs
from custom_components.h2_microgrid.site.parts.capture.service import capture_service
from custom_components.h2_microgrid.supervision import supervision
from tests.drivers.table_rig import CSV, rig
from tests.home import add_device, call, entity_id, poll, state, until
from tests.site.rig import Equipment
from tools.bench._capture_runs import judge

pytest_plugins = ["tests.broker"]
ENDED = f"{DOMAIN}_capture_ended"


@pytest.fixture
def folder(hass, tmp_path):
    hass.config.config_dir = str(tmp_path)
    return tmp_path / DOMAIN


@pytest.fixture
async def server():
    async with ModbusServer({1: ClockUnit(time.time), 2: rig()}) as server:
        await server.start()
        yield server


@pytest.fixture
async def turbine(server, hass, folder):
    yield await add_device(hass, "enertwin", server.url, name="Turbine", table=CLOCK_TABLE)
    await act(hass, "stop")


@pytest.fixture
async def rig_entry(server, hass, folder):
    yield await add_device(hass, "modbus", server.url, name="Rig", unit=2, table=CSV.read_text())
    await act(hass, "stop")


@pytest.fixture
async def site(hass, folder):
    entry = MockConfigEntry(domain=DOMAIN, title="Site", unique_id="site", data={"kind": "site"})
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()
    return entry


async def act(hass, verb, context=None, **data):
    return await hass.services.async_call(
        DOMAIN, f"{verb}_capture", data, True, context, return_response=True
    )


def device_id(hass, entry):
    return dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)[0].id


async def more_rows(hass, count):
    """Wait for so many further rows in which all devices answered."""
    sheet = capture_service(hass).capture.sheet
    goal = sheet.rows - sheet.incomplete + count
    await until(lambda: sheet.rows - sheet.incomplete >= goal)


async def test_samples_go_to_a_file_and_not_through_the_state_machine(turbine, site, hass, folder):
    changes, ended = (async_capture_events(hass, name) for name in (EVENT_STATE_CHANGED, ENDED))
    started = await act(hass, "start", rate_hz=20, name="../run 1", force=True)
    assert started["file"].startswith("captures/run_1_")
    await more_rows(hass, 5)
    shown = hass.states.get(entity_id(hass, site, "capture"))
    assert (shown.state, shown.attributes["file"]) == ("running", started["file"])
    for verb in ("start", "check"):
        with pytest.raises(ServiceValidationError, match="already running"):
            await act(hass, verb)
    await hass.config_entries.async_reload(site.entry_id)
    await more_rows(hass, 2)
    result = await act(hass, "stop")
    await hass.async_block_till_done()

    verdict = judge(folder / result["file"], "turbine", 20)
    assert (verdict.rows, verdict.index_errors) == (result["samples"], 0)
    assert [event.data for event in ended] == [result] == [await act(hass, "stop")]
    assert not [event for event in changes if "turbine" in event.data["entity_id"]]
    shown = hass.states.get(entity_id(hass, site, "capture"))
    assert (shown.state, shown.attributes["ended_by"]) == ("idle", "command")
    assert state(hass, site, "capture_missed") != "unknown"
    assert "'ended_by': 'command'" in str(await async_get_config_entry_diagnostics(hass, site))


async def test_all_devices_by_default_and_a_count(turbine, rig_entry, hass, folder):
    ended = async_capture_events(hass, ENDED)
    async with Multimeter() as meter:
        meter.inputs["VOLT:DC"] = 7.3
        await add_device(hass, "hmc8012", meter.url, name="Rig")
        assert (await act(hass, "start", rate_hz=0.1, samples=1))["fits"]
        [event] = await until(lambda: ended)
    [row] = csv.DictReader((folder / event.data["file"]).read_text().splitlines())
    keys = ("rig.power (W)", "rig.state", "rig.pump", "rig.model", "rig_2.voltage (V)")
    assert [row[key] for key in keys] == ["-70000", "2", "1", "RIG-1", "7.3"]
    assert list((await act(hass, "check", values="rig.power"))["devices"]) == ["rig"]


async def test_polls_leave_the_line_to_a_capture_but_read_a_write_back(
    rig_entry, server, hass, monkeypatch
):
    monkeypatch.setattr(driver, "_SAMPLE_SERVES_S", 60)
    unit = server.units[2]
    unit.holding[0] = 500
    await act(hass, "start", rate_hz=0.01, force=True)
    await more_rows(hass, 1)
    unit.reads.clear()
    await poll(rig_entry)
    assert (state(hass, rig_entry, "grid_current"), len(unit.reads)) == ("5.0", 0)
    await call(hass, rig_entry, "pump", "turn_off")
    assert state(hass, rig_entry, "pump") == "off"


@pytest.mark.parametrize(
    ("field", "entity", "idle", "start", "stop"),
    [
        ("gate_entity", "switch.run", ["off", "unavailable"], ["on", "unknown", "on"], ["off"]),
        ("trigger_entity", "binary_sensor.pin", ["unknown", "on", "off"], ["on", "off"], ["on"]),
        ("trigger_entity", "button.go", ["unavailable", "unknown"], ["09:00"], ["09:01"]),
        ("clock_entity", "sensor.pulses", ["1", "unavailable", "2"], ["3", "4"], []),
    ],
)
async def test_entities_start_and_stop_it(
    turbine, hass, monkeypatch, field, entity, idle, start, stop
):
    monkeypatch.setattr("custom_components.h2_microgrid.capture.run._CLOCK_LOST_S", 600)
    service = capture_service(hass)

    async def goes_through(states):
        for value in states:
            hass.states.async_set(entity, value)
            await hass.async_block_till_done()

    await goes_through(idle[:1])
    await act(hass, "start", force=True, **{field: entity})
    await goes_through(idle)
    assert service.state == "waiting"
    await goes_through(start)
    await more_rows(hass, 4)
    assert service.state == "running"
    await goes_through(stop)
    assert (await act(hass, "stop"))["ended_by"] == (field.partition("_")[0] if stop else "command")


async def test_one_that_never_started_leaves_no_file(turbine, hass, folder):
    hass.states.async_set("switch.run", "off")
    await act(hass, "start", force=True, gate_entity="switch.run")
    assert (await act(hass, "stop"))["file"] is None
    assert not list((folder / "captures").iterdir())


async def test_a_number_follows_within_its_limits_and_never_past_safety(
    rig_entry, server, hass, monkeypatch
):
    monkeypatch.setattr(outputs, "_REST_AFTER_ERROR_S", 0)
    equipment, holding = Equipment(hass), server.units[2].holding
    target = equipment.set("input_number.out", 0, min=1, max=50)
    await act(hass, "start", rate_hz=25, force=True, values="grid_current", number_entity=target)
    await until(lambda: equipment.writes)
    holding[0] = 0xFFFF
    await more_rows(hass, 3)
    holding[0] = 9000
    await until(lambda: len(equipment.writes) > 1)
    supervision(hass).latched, holding[0] = True, 200
    await more_rows(hass, 3)
    hass.states.async_set(target, "unavailable")
    supervision(hass).latched = False
    await more_rows(hass, 3)
    assert [value for _, value in equipment.writes] == [12.34, 50]
    hass.states.async_set(target, 50)
    await until(lambda: equipment.writes[-1] == (target, 2))


async def test_the_newest_goes_to_the_broker_and_tells_of_an_outage(
    mqtt_entry, turbine, server, hass
):
    messages = []
    await mqtt.async_subscribe(
        hass, "lab/x", callback(lambda m: messages.append(json.loads(m.payload)))
    )
    with pytest.raises(ServiceValidationError, match="mqtt_topic"):
        await act(hass, "start", mqtt_topic="lab/#")
    await act(hass, "start", force=True, mqtt_topic="lab/x")
    await until(lambda: any(message["turbine:status"] == "ok" for message in messages))
    await server.close()
    await until(
        lambda: not messages[-1]["connected"] and messages[-1]["turbine:status"] == "missed"
    )
    assert messages[-1]["error"].startswith("turbine: ")
    assert messages[-1]["turbine:age_s"] > 0


async def test_a_reload_of_a_device_or_a_shutdown_closes_the_file(turbine, site, hass, folder):
    ended = async_capture_events(hass, ENDED)
    await act(hass, "start", force=True)
    await hass.config_entries.async_reload(turbine.entry_id)
    await until(lambda: ended)
    shown = hass.states.get(entity_id(hass, site, "capture"))
    assert (shown.state, shown.attributes["error"]) == ("failed", "Turbine was reloaded or removed")
    await act(hass, "start", force=True)
    await more_rows(hass, 2)
    await hass.async_stop()
    result = ended[1].data
    assert result["ended_by"] == "shutdown"
    assert judge(folder / result["file"], "turbine", 10).rows == result["samples"]


async def test_a_stop_during_the_check_prevents_the_start(turbine, server, hass):
    server.units[1].delay_s = 0.02
    starting = asyncio.create_task(act(hass, "start", rate_hz=0.1))
    await until(lambda: capture_service(hass).is_busy)
    assert (await act(hass, "stop"))["samples"] == 0
    await starting
    assert capture_service(hass).state == "idle"


async def test_what_cannot_work_is_refused_with_its_cause(
    site, server, hass, folder, hass_read_only_user
):
    with pytest.raises(ServiceValidationError, match="No device can be captured"):
        await act(hass, "start")
    entry = await add_device(hass, "modbus", server.url, table=f"{CLOCK_TABLE}Other,2,int16")
    server.units[1].delay_s = 0.005
    report = await act(hass, "check", device_id=device_id(hass, entry), rate_hz=500)
    assert (report["fits"], report["devices"]["modbus_device"]["requests"]) == (False, 1)
    hass.states.async_set("number.out", 0)
    for data, cause in (
        ({"rate_hz": 500}, "rate is too high.*does not fit"),
        ({"device_id": device_id(hass, site)}, "Site is not running, or is neither"),
        ({"values": ["speed"]}, "no value 'speed'"),
        ({"gate_entity": "switch.none"}, "no entity switch.none"),
        ({"mqtt_topic": "lab"}, "needs the MQTT integration"),
        ({"number_entity": "number.out"}, "which value to send"),
        ({"number_value": "clock"}, "needs a number_entity"),
    ):
        with pytest.raises(ServiceValidationError, match=cause):
            await act(hass, "start", **data)
        assert state(hass, site, "capture") == "idle"
    with pytest.raises(Unauthorized):
        await act(hass, "start", Context(user_id=hass_read_only_user.id))
    folder.mkdir(exist_ok=True)
    (folder / "captures").touch()
    with pytest.raises(HomeAssistantError, match="could not be created"):
        await act(hass, "start", force=True)
