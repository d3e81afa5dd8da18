"""Setting a site up, as the dialogs lead through it."""

from dataclasses import fields

import pytest
from homeassistant.components.energy.data import async_get_manager
from homeassistant.helpers import device_registry as dr
from pytest_homeassistant_custom_component.common import MockConfigEntry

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
        assert "device_id" not in (await add_asset(hass, entry, "tank"))["data_schema"].schema
        result = await add_asset(hass, entry, "wallbox")
        offered = result["data_schema"].schema["device_id"].config["options"]
        assert offered == [{"value": device.id, "label": "Left"}]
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
        "capacity": 7.7,
    }
    await (await async_get_manager(hass)).async_update({"energy_sources": [source]})
    entry = await add_site(hass)
    result = await add_asset(hass, entry, "battery", {"name": "First"})
    assert suggested(result) == {"soc": "sensor.soc", "power_w": "sensor.battery"}
    result = await answer(hass, result, suggested(result))
    assert suggested(result) == {"capacity_kwh": 7.7}
    await answer(hass, result, {})
    assert suggested(await add_asset(hass, entry, "battery", {"name": "Second"})) == {}


async def test_the_energy_dashboard_offers_its_prices_and_forecasts_until_others_are_saved(hass):
    roof = MockConfigEntry(domain="forecast_solar")
    roof.add_to_hass(hass)
    grid = {"entity_energy_price": "sensor.spot", "number_energy_price_export": 0.07}
    solar = {"config_entry_solar_forecast": [roof.entry_id, "removed"]}
    sources = [{"type": "grid", **grid}, {"type": "solar", **solar}]
    await (await async_get_manager(hass)).async_update({"energy_sources": sources})
    entry, flows = await add_site(hass), hass.config_entries.options

    async def form(section):
        return await choose(flows, await flows.async_init(entry.entry_id), section)

    assert suggested(await form("forecast")) == {"solar_forecasts": [roof.entry_id]}
    prices = await form("planner")
    assert suggested(prices) == {"import_entity": "sensor.spot", "export_price": 0.07}
    await flows.async_configure(prices["flow_id"], {"export_price": 0.05})
    await hass.async_block_till_done()
    assert "import_entity" not in suggested(await form("planner"))


async def test_a_new_asset_has_a_free_name_and_pickers_list_what_fits(hass, plant):
    roof = plant.set("sensor.roof", 3, "kW")
    plant.set("sensor.yield", 3, "kWh")
    asleep = plant.set("sensor.asleep", "unavailable")
    entry = await add_site(hass, asset("pv", "PV inverter", {"power_w": roof}))
    result = await add_asset(hass, entry, "pv")
    assert suggested(result) == {"name": "PV inverter 2"}
    result = await answer(hass, result, suggested(result))
    picker = result["data_schema"].schema["power_w"].serialize()["selector"]["entity"]
    assert picker["include_entities"] == [asleep, roof]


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
