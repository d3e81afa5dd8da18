"""What all devices share, shown on a minimal meter over real sockets."""

import asyncio
from dataclasses import dataclass

import pytest
from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import ServiceCall
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import device_registry as dr

from custom_components.h2_microgrid import async_remove_config_entry_device
from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.descriptions import Button, Number, Select, Sensor, Switch
from custom_components.h2_microgrid.devices import flow, lifecycle
from custom_components.h2_microgrid.devices.form import step_id
from custom_components.h2_microgrid.devices.kind import DeviceKind
from custom_components.h2_microgrid.devices.registry import KINDS
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.drivers.base import Identity
from custom_components.h2_microgrid.drivers.modbus import ModbusRules
from custom_components.h2_microgrid.publication import CounterGuard
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, SimulatedUnit
from custom_components.h2_microgrid.supervision import supervision
from tests.home import add_device, call, choose, entity_id, poll, state, submit_device, until

POWER, ENERGY, RELAY, LIMIT, SERIAL = range(5)
RULES = ModbusRules(
    timeout_s=0.3, writable={(6, RELAY), (6, LIMIT)}, flash={LIMIT}, flash_writes_per_day=2
)


@dataclass
class Readings:
    power: int
    energy: int
    relay: int
    limit: int


class Meter:
    def __init__(self, unit):
        self.unit = unit

    async def identify(self):
        [serial] = await self.unit.read_holding_registers(SERIAL, 1)
        return Identity(model="Meter", serial=str(serial) if serial else None)

    async def read(self):
        return Readings(*await self.unit.read_holding_registers(0, 4))


async def connect(context):
    return Meter(await context.modbus(RULES))


METER = DeviceKind(
    key="meter",
    title="Meter",
    schemes=("tcp", "rtu+tcp", "serial"),
    modbus=RULES,
    connect=connect,
    fastest_poll_s=0.01,
    entities=lambda _: (
        Sensor(key="power", name="P", native_unit_of_measurement="W", value_fn=lambda r: r.power),
        Sensor(
            key="energy",
            name="E",
            native_unit_of_measurement="kWh",
            device_class=SensorDeviceClass.ENERGY,
            state_class=SensorStateClass.TOTAL_INCREASING,
            value_fn=lambda r: r.energy / 100,
            deadband=0,
        ),
        Switch(
            key="relay",
            name="Relay",
            value_fn=lambda r: bool(r.relay),
            set_fn=lambda meter, on: meter.unit.write_register(RELAY, int(on)),
            interlocked=True,
        ),
        Number(
            key="limit",
            name="Limit",
            value_fn=lambda r: r.limit,
            set_fn=lambda meter, value: meter.unit.write_register(LIMIT, int(value)),
        ),
        Select(
            key="position",
            name="Position",
            options=["0", "1"],
            value_fn=lambda r: str(r.relay),
            set_fn=lambda meter, option: meter.unit.write_register(RELAY, int(option)),
        ),
        Button(
            key="forbidden",
            name="Forbidden",
            press_fn=lambda meter: meter.unit.write_register(POWER, 1),
            interlocked=True,
        ),
    ),
)


@pytest.fixture(autouse=True)
def meter_kind(monkeypatch):
    monkeypatch.setitem(KINDS, "meter", METER)
    for scheme in METER.schemes:
        monkeypatch.setitem(flow._FORMS, step_id(METER, scheme), (METER, scheme))


@pytest.fixture
def unit():
    unit = SimulatedUnit()
    unit.holding.update({POWER: 1000, ENERGY: 2947, RELAY: 0, LIMIT: 0, SERIAL: 77})
    return unit


@pytest.fixture
async def server(unit):
    async with ModbusServer({1: unit}) as server:
        yield server


@pytest.fixture
async def entry(server, hass):
    return await add_device(hass, "meter", await server.start(), serial="77")


@pytest.mark.parametrize("scheme", METER.schemes)
async def test_the_flow_adds_a_device_once_on_each_link(server, hass, scheme):
    url = await server.start(scheme)
    result = await submit_device(hass, "meter", url, name="Roof")
    assert result["result"].unique_id == "meter:77"
    assert hass.states.get("sensor.roof_power").state == "1000"
    assert (await submit_device(hass, "meter", url))["reason"] == "already_configured"


async def test_a_device_without_a_serial_number_is_known_by_its_address(server, hass, unit):
    unit.holding[SERIAL] = 0
    url = await server.start()
    assert (await submit_device(hass, "meter", url))["result"].unique_id is None
    assert (await submit_device(hass, "meter", url))["reason"] == "already_configured"


async def test_the_flow_names_each_failure_and_recovers(server, hass, unit, monkeypatch):
    monkeypatch.setattr("custom_components.h2_microgrid.drivers.modbus._CONNECT_TIMEOUT_S", 0.5)
    url = await server.start()
    port = int(url.rpartition(":")[2])

    async def retry(result, **answers):
        answers = {"host": "127.0.0.1", "port": port, **answers}
        return await hass.config_entries.flow.async_configure(result["flow_id"], answers)

    await server.close()
    result = await submit_device(hass, "meter", url)
    assert result["errors"] == {"base": "cannot_connect"}
    await server.start(port=port)
    assert (await retry(result, host="two words"))["errors"] == {"base": "bad_link"}
    result = await retry(result, unit=9)
    assert result["errors"] == {"base": "no_answer"}
    assert "unit 9" in result["description_placeholders"]["cause"]
    del unit.holding[LIMIT]
    assert (await retry(result))["errors"] == {"base": "refused"}
    unit.holding[LIMIT] = 0
    with monkeypatch.context() as broken:
        broken.setattr(Meter, "read", None)
        assert (await retry(result))["errors"] == {"base": "unknown"}
    assert (await retry(result, host=" http://127.0.0.1/ "))["data"]["url"] == url


async def test_reconfigure_moves_a_device_but_does_not_swap_it(hass, entry, unit):
    flows = hass.config_entries.flow

    async def move_to(url):
        result = await choose(flows, await entry.start_reconfigure_flow(hass), "meter_rtu_tcp")
        answers = {"host": "127.0.0.1", "port": int(url.rpartition(":")[2])}
        result = await flows.async_configure(result["flow_id"], answers)
        await hass.async_block_till_done()
        return result["reason"]

    async with ModbusServer({1: unit}) as other:
        url = await other.start("rtu+tcp")
        unit.holding[SERIAL] = 78
        assert await move_to(url) == "another_device"
        unit.holding[SERIAL] = 77
        assert await move_to(url) == "reconfigure_successful"
        assert entry.data["url"] == url
        assert state(hass, entry, "power") == "1000"


async def test_reconfigure_changes_the_speed_of_a_port_in_use(server, hass):
    url = await server.start("serial")
    entry = (await submit_device(hass, "meter", url))["result"]
    flows = hass.config_entries.flow
    context = {"source": "reconfigure", "entry_id": entry.entry_id}
    result = await choose(flows, await flows.async_init(DOMAIN, context=context), "meter_serial")
    answers = {"device": url.removeprefix("serial://"), "baud": 19200}
    result = await flows.async_configure(result["flow_id"], answers)
    await hass.async_block_till_done()
    assert result["reason"] == "reconfigure_successful"
    assert "baud=19200" in entry.data["url"]
    assert entry.state is ConfigEntryState.LOADED


async def test_the_poll_interval_is_an_option(hass, entry, unit):
    result = await hass.config_entries.options.async_init(entry.entry_id)
    await hass.config_entries.options.async_configure(result["flow_id"], {"poll_interval_s": 0.02})
    await hass.async_block_till_done()
    unit.holding[POWER] = 2000
    await until(lambda: state(hass, entry, "power") == "2000")


async def test_a_device_that_is_away_is_logged_once_and_comes_back(hass, entry, unit, caplog):
    unit.silent = True
    await poll(entry)
    await poll(entry)
    assert state(hass, entry, "power") == "unavailable"
    assert state(hass, entry, "link") == "off"
    assert state(hass, entry, "link_connected") == "25.0"
    assert caplog.text.count("Error fetching Meter data") == 1
    unit.silent = False
    await poll(entry)
    assert state(hass, entry, "power") == "1000"


async def test_another_unit_at_the_address_is_not_read(hass, entry, unit):
    unit.silent = True
    await poll(entry)
    unit.silent, unit.holding[SERIAL] = False, 78
    await poll(entry)
    assert state(hass, entry, "power") == "unavailable"


async def test_a_device_that_was_away_at_start_is_found_soon(server, hass, unit, monkeypatch):
    monkeypatch.setattr(lifecycle, "_LOOK_AGAIN_S", 0.01)
    del unit.holding[LIMIT]
    entry = await add_device(hass, "meter", await server.start())
    assert entry.state is ConfigEntryState.SETUP_RETRY
    unit.holding[LIMIT] = 0
    await until(lambda: entry.state is ConfigEntryState.LOADED, timeout=4.5)


async def test_noise_waits_but_the_sensor_is_still_reported(freezer, hass, entry, unit):
    power = entity_id(hass, entry, "power")
    first = hass.states.get(power).last_reported
    unit.holding[POWER] = 1010
    freezer.tick(11)
    await poll(entry)
    assert hass.states.get(power).state == "1000"
    assert hass.states.get(power).last_reported > first
    freezer.tick(300)
    await poll(entry)
    assert hass.states.get(power).state == "1010"
    unit.holding[POWER] = 1050
    await poll(entry)
    assert hass.states.get(power).state == "1010"
    freezer.tick(11)
    await poll(entry)
    assert hass.states.get(power).state == "1050"
    unit.holding[POWER] = 1150
    await poll(entry)
    assert hass.states.get(power).state == "1150"


@pytest.mark.parametrize("restart", [False, True])
async def test_field_case_7_a_counter_does_not_glitch(hass, entry, unit, restart):
    unit.silent = True
    await poll(entry)
    unit.silent, unit.holding[ENERGY] = False, 0
    if restart:
        await hass.config_entries.async_reload(entry.entry_id)
    await poll(entry)
    assert state(hass, entry, "energy") == "29.47"
    unit.holding[ENERGY] = 2948
    await poll(entry)
    assert state(hass, entry, "energy") == "29.48"


def test_a_counter_reset_counts_once_it_persists():
    guard = CounterGuard(29.47)
    readings = [(0.01, 0), (None, 30), (0.01, 70), (0.02, 129), (0.02, 130)]
    assert [guard.accept(*reading) for reading in readings] == [29.47, None, 29.47, 29.47, 0.02]


async def test_commands_are_read_back_and_the_latch_refuses_starts(hass, entry, unit):
    await call(hass, entry, "position", "select_option", option="1")
    assert state(hass, entry, "relay") == "on"
    supervision(hass).latched = True
    await call(hass, entry, "relay", "turn_off")
    with pytest.raises(ServiceValidationError, match="emergency stop"):
        await call(hass, entry, "relay", "turn_on")
    assert unit.holding[RELAY] == 0


async def test_only_allowed_addresses_are_written(hass, entry, unit):
    with pytest.raises(HomeAssistantError, match="address 0 by function 6 is not allowed"):
        await call(hass, entry, "forbidden", "press")
    with pytest.raises(ServiceValidationError):
        await call(hass, entry, "limit", "set_value", value="nan")
    assert not unit.writes


async def test_the_flash_budget_outlives_a_reload(hass, entry, unit):
    await call(hass, entry, "limit", "set_value", value=1)
    await call(hass, entry, "limit", "set_value", value=2)
    await hass.config_entries.async_reload(entry.entry_id)
    with pytest.raises(HomeAssistantError, match="2 writes a day"):
        await call(hass, entry, "limit", "set_value", value=3)
    assert unit.holding[LIMIT] == 2


async def test_a_sub_device_may_come_late_and_be_deleted_once_gone(hass, entry):
    part = [Sensor(key="power", name="P", value_fn=lambda r: r.power)]
    for _ in range(2):
        entry.runtime_data.async_add_sub_device("part", Identity(), part, translation_key="part")
    await hass.async_block_till_done()
    assert state(hass, entry, "part_power") == "1000"
    parent, device = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    assert device.via_device_id == parent.id
    assert not await async_remove_config_entry_device(hass, entry, device)
    await hass.config_entries.async_reload(entry.entry_id)
    assert await async_remove_config_entry_device(hass, entry, device)


async def test_an_action_finds_its_device(hass, entry, server):
    def called(**data):
        return lifecycle.called_device(ServiceCall(hass, DOMAIN, "any", data), "meter")

    [device] = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    assert called() is entry.runtime_data
    await add_device(hass, "meter", server.url)
    assert called(device_id=device.id) is entry.runtime_data
    with pytest.raises(ServiceValidationError, match="several"):
        called()
    with pytest.raises(ServiceValidationError, match="No such"):
        called(device_id="gone")


async def test_diagnostics_hide_the_address_and_serial_number(hass, entry):
    report = await async_get_config_entry_diagnostics(hass, entry)
    assert report["readings"]["power"] == 1000
    assert "127.0.0.1" not in str(report)
    assert report["identity"]["serial"] == report["data"]["serial"] == "**REDACTED**"


async def test_an_entry_of_an_unknown_kind_says_so(hass):
    entry = await add_device(hass, "from_the_future", name="New")
    assert entry.state is ConfigEntryState.SETUP_ERROR
    assert "no driver" in entry.reason
    await hass.config_entries.async_remove(entry.entry_id)


async def test_a_poll_under_way_is_shown_after_an_emergency_stop(entry, hass, unit, monkeypatch):
    meter = entry.runtime_data.driver
    read, windows = meter.read, []

    async def read_as_a_stop_begins():
        readings = await read()
        windows.append(hass.loop.time() + 0.2)
        supervision(hass).stops_first_until = windows[-1]
        return readings

    monkeypatch.setattr(meter, "read", read_as_a_stop_begins)
    unit.holding[POWER] = 2000
    await poll(entry)
    assert state(hass, entry, "power") == "2000"
    assert entry.runtime_data.updated_at >= windows[0]


async def test_a_poll_under_way_asks_nothing_during_an_emergency_stop(entry, hass, monkeypatch):
    meter = entry.runtime_data.driver
    read, early_s = meter.read, []

    async def read_as_a_stop_begins():
        window = supervision(hass).stops_first_until = hass.loop.time() + 0.2
        readings = await read()
        early_s.append(window - hass.loop.time())
        return readings

    monkeypatch.setattr(meter, "read", read_as_a_stop_begins)
    await poll(entry)
    assert early_s[0] <= 0


async def test_a_stop_has_the_last_word_over_a_start_under_way(entry, hass, unit, monkeypatch):
    guarded = entry.runtime_data.driver.unit
    write, begun, overtaken = guarded.write_register, asyncio.Event(), asyncio.Event()

    async def slow_to_start(address, value):
        if value:
            begun.set()
            await overtaken.wait()
        await write(address, value)

    monkeypatch.setattr(guarded, "write_register", slow_to_start)
    start = asyncio.ensure_future(call(hass, entry, "relay", "turn_on"))
    await begun.wait()
    await call(hass, entry, "relay", "turn_off")
    overtaken.set()
    await start
    assert unit.holding[RELAY] == 0
