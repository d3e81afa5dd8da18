"""SunSpec devices in Home Assistant, also beside its own integrations."""

from datetime import timedelta

import pytest
from aiohttp import web
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed

from custom_components.h2_microgrid.devices.sunspec import KIND
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from custom_components.h2_microgrid.simulator.servers.sunspec import (
    FroniusInverter,
    Meter,
    SolarEdgeInverter,
)
from tests.drivers.test_sunspec import FLOAT_METER, image
from tests.home import add_device, call, entity_id, poll, state, submit_device, until

LIMIT = {"power_limit": True}


@pytest.fixture
def inverter():
    inverter = SolarEdgeInverter()
    inverter.available_w, inverter.energy_kwh = 20000, 29.47
    inverter.meters = [Meter("A", 6900, 12, 34), Meter("B", -100, 1, 1)]
    return inverter


@pytest.fixture
async def server(inverter):
    async with ModbusServer({1: inverter}) as server:
        await server.start()
        yield server


def port_of(server):
    return int(server.url.rpartition(":")[2])


async def upkeep(hass):
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=6))
    await hass.async_block_till_done()


async def test_the_flow_adds_an_inverter_and_its_meters(server, hass):
    entry = (await submit_device(hass, "sunspec", server.url))["result"]
    assert entry.unique_id == "sunspec:7E000001"
    shown = [state(hass, entry, key) for key in ("power", "energy", "state", "fault")]
    assert shown == ["20000.0", "29.47", "producing", "off"]
    grid = [state(hass, entry, f"meter_A_{key}") for key in KIND.roles["grid"].values()]
    assert grid == ["6900.0", "10.0", "10.0", "10.0"]
    assert hass.states.get("sensor.inverter_meter_2_active_power").state == "-100.0"
    assert not hass.states.async_entity_ids("number")
    report = await async_get_config_entry_diagnostics(hass, entry)
    assert report["readings"]["meter_1_energy_export_kwh"] == 34
    assert "7E000001" not in str(report)


async def test_field_case_22_invert_flips_power_and_swaps_counters(server, hass):
    entry = await add_device(hass, "sunspec", server.url, invert=True)
    keys = ("power", "meter_A_active_power", "meter_A_energy_import", "meter_A_energy_export")
    assert [float(state(hass, entry, key)) for key in keys] == [20000, -6900, 34, 12]


async def test_field_case_7_a_counter_that_reads_zero_or_steps_back(server, hass, inverter):
    entry = await add_device(hass, "sunspec", server.url)
    shown = []
    for inverter.energy_kwh in (0, 29.40, 29.58):
        await poll(entry)
        shown.append(state(hass, entry, "energy"))
    assert shown == ["unknown", "29.47", "29.58"]


async def test_after_an_outage_each_meter_keeps_its_own_entities(server, hass, inverter):
    entry = await add_device(hass, "sunspec", server.url)
    await server.close()
    await poll(entry)
    assert state(hass, entry, "power") == "unavailable"
    inverter.meters = [inverter.meters[1], Meter("C", 300)]
    inverter.events = 0b10000001
    await server.start(port=port_of(server))
    await poll(entry)
    shown = [state(hass, entry, f"meter_{serial}_active_power") for serial in "ABC"]
    assert shown == ["unavailable", "-100.0", "300.0"]
    fault = hass.states.get(entity_id(hass, entry, "fault"))
    assert (fault.state, fault.attributes["events"]) == ("on", ["ground_fault", "overtemperature"])


async def test_a_meter_alone_has_its_entities_on_the_device(server, hass):
    server.units = {240: image(FLOAT_METER)}
    await add_device(hass, "sunspec", server.url, name="Grid", unit=240)
    assert hass.states.get("sensor.grid_active_power").state == "-1500.0"


async def test_the_limit_is_kept_in_force(server, hass, inverter, caplog, monkeypatch):
    entry = await add_device(hass, "sunspec", server.url, options=LIMIT)
    await call(hass, entry, "limit", "set_value", value=40)
    shown = [state(hass, entry, key) for key in (*KIND.roles["pv"].values(), "state")]
    assert shown == ["10000.0", "40", "throttled"]
    inverter.active_limit_pct = 100
    await poll(entry)
    await upkeep(hass)
    await until(lambda: inverter.active_limit_pct == 40)

    inverter.active_limit_pct = 100
    await poll(entry)
    await server.close()
    await upkeep(hass)
    await until(lambda: "Inverter did not take a command" in caplog.text)


@pytest.mark.parametrize("maker", [FroniusInverter, SolarEdgeInverter])
async def test_a_limit_outlasts_a_reload_but_not_its_option(server, hass, maker):
    server.units = {1: (inverter := maker())}
    entry = await add_device(hass, "sunspec", server.url, options=LIMIT)
    await call(hass, entry, "limit", "set_value", value=40)
    await hass.config_entries.async_reload(entry.entry_id)
    assert inverter.limit_pct == 40
    await call(hass, entry, "limit", "set_value", value=30)
    form = await hass.config_entries.options.async_init(entry.entry_id)
    await hass.config_entries.options.async_configure(form["flow_id"], {"power_limit": False})
    await hass.async_block_till_done()
    assert inverter.limit_pct == 100


async def test_fronius_site_totals_pass_65_kw(server, hass):
    server.units = {1: (fronius := FroniusInverter())}
    fronius.available_w, fronius.other_inverters_w = 15536, 80000
    entry = await add_device(hass, "sunspec", server.url, options={"site_totals": True})
    assert [state(hass, entry, key) for key in ("power", "site_power")] == ["15536.0", "95536"]


async def load(hass, domain, **settings):
    entry = MockConfigEntry(domain=domain, **settings)
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()
    assert entry.state is ConfigEntryState.LOADED
    return entry


def theirs(hass, entry, ending):
    entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    found = next(entity for entity in entities if entity.unique_id.endswith(ending))
    return float(hass.states.get(found.entity_id).state)


async def test_solaredge_modbus_shares_the_one_connection(server, hass, inverter):
    data = {"type": "tcp", "host": "127.0.0.1", "port": port_of(server), "unit_id": 1}
    core = await load(hass, "solaredge_modbus", data=data, unique_id=inverter.serial)
    await core.runtime_data.readings.async_refresh()
    connections = server.wire.connections
    ours = await add_device(hass, "sunspec", server.url, options=LIMIT)
    await call(hass, ours, "limit", "set_value", value=40)
    await hass.config_entries.async_unload(ours.entry_id)
    await core.runtime_data.readings.async_refresh()
    assert theirs(hass, core, f"{inverter.serial}_ac_power") == 10000
    assert server.wire.connections == connections


@pytest.fixture
async def solar_api(aiohttp_server):
    """The least of Fronius's web interface that its integration needs."""

    async def answer(request):
        head = {"Status": {"Code": 0, "Reason": ""}, "Timestamp": "2026-01-01T00:00:00+00:00"}
        inverter = {"DT": 1, "PVPower": 20000, "StatusCode": 7, "UniqueID": "1"}
        bodies = {"GetInverterInfo.cgi": {"1": inverter}, "GetInverterRealtimeData.cgi": {}}
        name = request.path.rpartition("/")[2]
        if name == "GetAPIVersion.cgi":
            return web.json_response({"APIVersion": 1, "BaseURL": "/solar_api/v1/"})
        if name not in bodies:
            raise web.HTTPNotFound
        return web.json_response({"Head": head, "Body": {"Data": bodies[name]}})

    app = web.Application()
    app.router.add_get("/{path:.*}", answer)
    return f"http://127.0.0.1:{(await aiohttp_server(app)).port}"


async def test_fronius_shares_the_one_connection(server, solar_api, hass):
    server.units = {1: FroniusInverter()}
    ours = await add_device(hass, "sunspec", server.url, options=LIMIT)
    data = {"host": solar_api, "is_logger": False, "modbus_port": port_of(server)}
    core = await load(hass, "fronius", data=data, unique_id="1", minor_version=2)
    await call(hass, ours, "limit", "set_value", value=40)
    [settings] = core.runtime_data.modbus_settings_coordinators
    await settings.async_refresh()
    assert theirs(hass, core, "ac_power_limit") == 40
    await hass.config_entries.async_unload(core.entry_id)
    await call(hass, ours, "limit", "set_value", value=100)
    assert server.wire.connections == 1
