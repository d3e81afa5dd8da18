"""The simulated plant inside Home Assistant: devices on real sockets, entities, EMS, writes."""

import logging
from contextlib import asynccontextmanager

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.ems import fuel_cells, stacks
from custom_components.h2_microgrid.simulator.live.plant import LivePlant
from custom_components.h2_microgrid.simulator.live.remote import control_wire
from custom_components.h2_microgrid.simulator.live.world import World
from custom_components.h2_microgrid.simulator.servers.wire import Wire
from custom_components.h2_microgrid.site.parts.safety.service import running_service
from tests.home import call, choose, poll, until
from tests.site.rig import add_site

EMERGENCY_STOP = "binary_sensor.microgrid_emergency_stop"
NOT_OURS = ("homeassistant.loader", "aiohttp_fast_zlib")
CHAIN = "binary_sensor.simulated_station_chain_closed"


@pytest.fixture(autouse=True)
def quick(monkeypatch, hass):
    """The demo's own test waits out the real delays."""
    monkeypatch.setattr(stacks, "START_DELAY_S", 2.0)
    monkeypatch.setattr(fuel_cells, "_GRID_START_DELAY_S", 2.0)


async def submit(hass, **answers):
    flows = hass.config_entries.flow
    result = await flows.async_init(DOMAIN, context={"source": "user"})
    result = await choose(flows, result, "simulated_plant")
    return await flows.async_configure(result["flow_id"], answers)


async def becomes(hass, entity_id, wanted):
    await until(lambda: hass.states.is_state(entity_id, wanted), 120)


async def ready(hass):
    await becomes(hass, "binary_sensor.simulated_plant_ready", "on")


async def add_plant(hass, **answers):
    entry = (await submit(hass, **answers))["result"]
    await ready(hass)
    return entry


def number(hass, entity_id):
    return float(hass.states.get(entity_id).state)


def entries(hass):
    return hass.config_entries.async_entries(DOMAIN)


def complaints(caplog):
    return [
        record.getMessage()
        for record in caplog.records
        if record.levelno >= logging.WARNING and record.name not in NOT_OURS
    ]


async def test_a_sunny_noon_makes_hydrogen_and_a_dark_night_uses_it(hass, caplog):
    entry = await add_plant(hass)
    world = entry.runtime_data.driver.plant.world
    model, tank = world.model, world.tank
    await call(hass, entry, "time_of_day", "set_value", value=12)
    start_kg = tank.mass_kg

    await until(lambda: all(stack.flow_w > 500 for stack in model.stacks), 120)
    await until(lambda: number(hass, "sensor.simulated_electrolyser_3_stack_power") > 500)
    assert hass.states.get("sensor.stack_1_reason").state == "surplus"
    assert (tank.inlet_valve, tank.outlet_valve, model.fuel_cells[0].on) == (True, False, False)
    assert tank.mass_kg > start_kg
    assert world.flows.grid_w < 0

    await call(hass, entry, "time_of_day", "set_value", value=23)
    await until(lambda: model.fuel_cells[0].on, 120)
    assert not any(stack.on for stack in model.stacks)
    evening_kg = tank.mass_kg
    await until(lambda: number(hass, "sensor.simulated_fuel_cell_power") > 3000, 60)
    assert (tank.inlet_valve, tank.outlet_valve) == (False, True)
    assert tank.mass_kg < evening_kg
    assert world.flows.grid_w == pytest.approx(0, abs=1)
    assert hass.states.get(EMERGENCY_STOP).state == "off"
    assert complaints(caplog) == []


async def test_a_car_charges_on_surplus_and_faults_latch_the_stop(hass):
    entry = await add_plant(hass)
    world = entry.runtime_data.driver.plant.world
    await call(hass, entry, "cars", "set_value", value=1)
    await until(lambda: world.model.wallboxes[0].flow_w > 4000, 120)

    for fault in ("gas_leak", "pressure_sensor", "overheating"):
        await becomes(hass, CHAIN, "on")
        await hass.services.async_call(DOMAIN, "inject_fault", {"fault": fault}, blocking=True)
        await becomes(hass, EMERGENCY_STOP, "on")
        await becomes(hass, CHAIN, "off")
        ended = {"fault": fault, "active": False}
        await hass.services.async_call(DOMAIN, "inject_fault", ended, blocking=True)
        await until(lambda: not running_service(hass).safety.reset_blockers(), 120)
        await hass.services.async_call(DOMAIN, "reset_safety", blocking=True)
        assert hass.states.get(EMERGENCY_STOP).state == "off"


async def test_it_resumes_at_new_addresses_and_removes_what_it_made(hass, caplog):
    entry = await add_plant(hass)
    made = {one.entry_id for one in entries(hass)}
    assert hass.states.get("select.microgrid_mode").state == "automatic"
    assert (await submit(hass))["reason"] == "already_configured"
    await call(hass, entry, "weather", "select_option", option="overcast")
    await call(hass, entry, "boost_contact", "turn_on")
    assert number(hass, "sensor.simulated_plant_heat_pump_power") == 1600

    await hass.config_entries.async_unload(entry.entry_id)
    assert {one.state for one in entries(hass)} == {ConfigEntryState.NOT_LOADED}
    station = next(one for one in entries(hass) if one.data["kind"] == "station")
    await hass.config_entries.async_setup(station.entry_id)
    assert station.error_reason_translation_key == "plant_not_running"

    await hass.config_entries.async_setup(entry.entry_id)
    await ready(hass)
    assert {one.entry_id for one in hass.config_entries.async_loaded_entries(DOMAIN)} == made
    assert hass.states.get("select.simulated_plant_weather").state == "overcast"
    await becomes(hass, CHAIN, "on")

    await hass.config_entries.async_remove(entry.entry_id)
    assert entries(hass) == []
    assert not er.async_get(hass).entities
    assert not dr.async_get(hass).devices
    assert complaints(caplog) == []


@asynccontextmanager
async def outside(scale, port=0):
    plant = LivePlant(World(scale))
    control = control_wire(plant)
    await plant.start()
    try:
        yield await control.listen(port)
    finally:
        await control.close()
        await plant.close()


async def test_it_follows_a_separate_plant_that_comes_back_smaller(hass):
    def count(kind):
        return sum(one.data["kind"] == kind for one in entries(hass))

    async with outside(2) as port:
        entry = await add_plant(hass, external_port=port)
        assert (count("enapter"), count("cion"), count("solax")) == (6, 10, 2)
    await poll(entry)
    async with outside(1, port):
        await until(lambda: count("enapter") == 3)
        await ready(hass)
        assert {one.state for one in entries(hass)} == {ConfigEntryState.LOADED}
        site = hass.config_entries.async_entry_for_domain_unique_id(DOMAIN, "site")
        assert len(site.runtime_data.plant.stacks) == 3
        await hass.config_entries.async_unload(entry.entry_id)


@pytest.mark.parametrize("answer", [b"HTTP/1.1 400\n", b"[]\n", b"{}\n", b'{"error": "no"}\n'])
async def test_another_program_at_the_port_is_no_plant(hass, answer):
    async def talk(reader, send):
        await reader.readline()
        send(answer)

    wire = Wire(talk)
    result = await submit(hass, external_port=await wire.listen())
    await wire.close()
    assert result["errors"] == {"base": "bad_reply"}


async def test_it_does_not_mix_with_a_real_site(hass):
    await add_site(hass)
    assert (await submit(hass))["errors"] == {"base": "real_site_exists"}
