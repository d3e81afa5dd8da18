"""Setting a site up, as the dialogs lead through it."""

from dataclasses import fields

import pytest
from homeassistant.components.energy.data import async_get_manager
from homeassistant.helpers import device_registry as dr

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.simulator.servers.cion import CionBox
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from custom_components.h2_microgrid.site.assets import ASSET_TYPES
from tests.home import add_device, choose, state
from tests.site.rig import Equipment, add_site, asset


@pytest.fixture
def plant(hass):
    return Equipment(hass)


def suggested(result):
    return {
        str(key): key.description["suggested_value"]
        for key in result["data_schema"].schema
        if key.description and key.description["suggested_value"]
    }


async def answer(hass, result, *answers):
    for each in answers:
        result = await hass.config_entries.subentries.async_configure(result["flow_id"], each)
    await hass.async_block_till_done()
    return result


async def add_asset(hass, entry, asset_type, *answers):
    flows = hass.config_entries.subentries
    result = await flows.async_init((entry.entry_id, asset_type), context={"source": "user"})
    return await answer(hass, result, *answers)


async def test_there_is_one_site_and_it_can_be_renamed(hass):
    flows = hass.config_entries.flow

    async def start():
        return await choose(
            flows, await flows.async_init(DOMAIN, context={"source": "user"}), "site"
        )

    entry = (await flows.async_configure((await start())["flow_id"], {}))["result"]
    await hass.async_block_till_done()
    assert state(hass, entry, "mode") == "observe"
    assert (await start())["reason"] == "one_site"
    context = {"source": "reconfigure", "entry_id": entry.entry_id}
    result = await flows.async_init(DOMAIN, context=context)
    await flows.async_configure(result["flow_id"], {"name": "Observatory"})
    await hass.async_block_till_done()
    assert entry.title == "Observatory"


@pytest.mark.parametrize("asset_type", ASSET_TYPES)
async def test_each_asset_can_be_added_with_all_its_roles_and_default_parameters(hass, asset_type):
    entry = await add_site(hass)
    table = ASSET_TYPES[asset_type]
    entities = {key: f"{role.domains[0]}.{key}" for key, role in table.roles.items()}
    entities |= {key: [entities[key]] for key, role in table.roles.items() if role.multiple}
    result = await add_asset(hass, entry, asset_type, {"name": "New"}, entities, {})
    assert result["type"] == "create_entry"
    [added] = entry.runtime_data.plant.assets
    assert hass.states.get("sensor.new_reason").state not in ("unknown", "unavailable")
    asked = {"id", *table.parameters, *(role.enables for role in table.roles.values())}
    assert {field.name for field in fields(added)} <= asked


async def test_picking_one_of_our_devices_fills_the_entities_in(hass):
    async with ModbusServer({1: CionBox()}) as server:
        box = await add_device(hass, "cion", await server.start("rtu+tcp"), name="Left", unit=1)
        [device] = dr.async_entries_for_config_entry(dr.async_get(hass), box.entry_id)
        entry = await add_site(hass)
        picked = {"name": "Carport", "device_id": device.id}
        result = await add_asset(hass, entry, "tank", picked)
        assert result["errors"] == {"device_id": "unsuitable_device"}
        result = await add_asset(hass, entry, "wallbox", picked)
        assert {"on", "current_a", "plugged", "charging"} <= suggested(result).keys()
        await answer(hass, result, suggested(result), {})
        assert entry.runtime_data.plant.wallboxes[0].min_current_a == 13
        await hass.config_entries.async_unload(entry.entry_id)


async def test_the_energy_dashboard_offers_its_sensors(hass, plant):
    source = {
        "type": "battery",
        "stat_energy_from": "sensor.out",
        "stat_energy_to": "sensor.in",
        "stat_rate": plant.set("sensor.battery", 0, "W"),
        "stat_soc": plant.set("sensor.soc", 50, "%"),
    }
    await (await async_get_manager(hass)).async_update({"energy_sources": [source]})
    entry = await add_site(hass)
    result = await add_asset(hass, entry, "battery", {"name": "First"})
    assert suggested(result) == {"soc": "sensor.soc", "power_w": "sensor.battery"}
    await answer(hass, result, suggested(result), {})
    assert suggested(await add_asset(hass, entry, "battery", {"name": "Second"})) == {}


async def test_mistakes_are_named_at_their_field(hass, plant):
    entry = await add_site(hass, asset("flexible_load", "Heater", {"on": "input_boolean.taken"}))
    current = {"current_a": plant.set("input_number.current", 6, "A", min=6, max=16)}
    switch = {**current, "on": "input_boolean.free"}
    result = await add_asset(hass, entry, "wallbox", {"name": " "})
    assert result["errors"] == {"name": "no_name"}
    result = await answer(hass, result, {"name": "Box"})
    for entities, errors, cause in (
        (current, {"on": "cannot_stop"}, ""),
        ({**current, "on": "input_boolean.taken"}, {"on": "already_steered"}, "Heater"),
        ({**switch, "power_w": plant.set("sensor.e", 1, "kWh")}, {"power_w": "wrong_unit"}, "kWh"),
        ({**switch, "plugged": plant.set("sensor.s", "Zzz")}, {"plugged": "unknown_state"}, "Zzz"),
    ):
        result = await answer(hass, result, entities)
        assert result["errors"] == errors
        assert cause in result["description_placeholders"]["cause"]
    result = await answer(hass, result, switch, {"min_current_a": 20})
    assert result["errors"] == {"min_current_a": "above_its_maximum"}


async def test_an_asset_is_changed_in_place_and_a_tank_is_single(hass, plant):
    pressure = {"pressure_bar": plant.set("sensor.pressure", 15, "bar")}
    entry = await add_site(hass, asset("tank", "Tank", pressure, volume_l=600))
    before = float(state(hass, entry, "tank_mass"))
    assert (await add_asset(hass, entry, "tank"))["reason"] == "only_one"
    result = await entry.start_subentry_reconfigure_flow(hass, "tank")
    result = await answer(hass, result, {"name": "Bundle"})
    assert suggested(result) == pressure
    await answer(hass, result, pressure, {"volume_l": 1200})
    assert float(state(hass, entry, "tank_mass")) == pytest.approx(2 * before, abs=0.001)


async def test_a_consumption_meter_is_an_option(hass, plant):
    entry = await add_site(hass, asset("pv", "Roof", {"power_w": plant.set("sensor.pv", 3, "kW")}))
    flows = hass.config_entries.options
    result = await choose(flows, await flows.async_init(entry.entry_id), "general")
    phases = [plant.set(f"sensor.l{phase}", -400, "W") for phase in (1, 2, 3)]
    await flows.async_configure(result["flow_id"], {"load_w": phases, "load_inverted": True})
    await hass.async_block_till_done()
    assert state(hass, entry, "surplus") == "1800"
