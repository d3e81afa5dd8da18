"""Reading entities as channels, and setting them through actuators."""

import asyncio
import time
from unittest.mock import AsyncMock

import pytest
from homeassistant.exceptions import HomeAssistantError

from custom_components.h2_microgrid.ems.settings import Restrictions
from custom_components.h2_microgrid.ems.values import Missing
from custom_components.h2_microgrid.site import lifecycle
from custom_components.h2_microgrid.site import quantities as q
from custom_components.h2_microgrid.site.channel import Channel
from tests.home import call, poll, until
from tests.site.rig import Equipment, add_site, asset


@pytest.fixture
def plant(hass, monkeypatch):
    monkeypatch.setattr(lifecycle, "PARTS", [])
    return Equipment(hass)


@pytest.mark.parametrize(
    ("quantity", "value", "unit", "reading"),
    [
        (q.POWER, "3.2", "kW", 3200),
        (q.POWER, "unavailable", "W", Missing.UNAVAILABLE),
        (q.POWER, "unknown", "W", Missing.UNAVAILABLE),
        (q.POWER, "nan", "W", Missing.NOT_A_NUMBER),
        (q.POWER, "3,2", "kW", Missing.NOT_A_NUMBER),
        (q.POWER, "3.2", "kWh", Missing.WRONG_UNIT),
        (q.POWER, "3.2", None, Missing.WRONG_UNIT),
        (q.PERCENT, "655.35", "%", Missing.IMPLAUSIBLE),
        (q.PRESSURE, "3", "MPa", 30),
        (q.TEMPERATURE, "212", "°F", 100),
        (q.HOURS, "7200", "s", 2),
        (q.PLUGGED, "SuspendedEV", None, True),
        (q.CHARGING, "B", None, False),
        (q.FAULTY, "Faulted", None, True),
        (q.ON_OFF, "opening", None, Missing.IMPLAUSIBLE),
    ],
)
async def test_a_state_is_a_value_or_a_named_reason(hass, plant, quantity, value, unit, reading):
    assert Channel(hass, [plant.set("sensor.x", value, unit)], quantity).read(0) == reading


async def test_field_case_4_age_counts_from_the_last_report(freezer, hass, plant):
    mapped = {"power_w": plant.set("sensor.grid", 0, "W"), "off_grid": plant.set("sensor.m", "off")}
    entry = await add_site(
        hass, asset("grid", "Grid", {**mapped, "external_heartbeat": "sensor.m"})
    )
    freezer.tick(7200)
    plant.set("sensor.grid", 0)
    grid = entry.runtime_data.wiring.snapshot(time.time()).grid
    assert (grid.power_w, grid.off_grid, grid.external_heartbeat_age_s) == (0, False, 7200)


async def test_a_limit_in_percent_is_shared_and_never_rounded_up(hass, plant):
    limits = [plant.set(f"input_number.l{n}", 100, "%", min=2, max=100, step=1) for n in (1, 2)]
    cell = asset("fuel_cell", "Cell", {"on": "input_boolean.on", "limit_w": limits}, rated_w=4000)
    channel = (await add_site(hass, cell)).runtime_data.wiring.assets["cell"].channels["limit_w"]
    assert channel.read(0) == 4000
    await channel.async_write(1039.0)
    assert plant.writes == [(limit, 25) for limit in limits]
    assert channel.holds(1039.0)
    assert not channel.holds(1040.0)
    plant.set(limits[0], 25, "A")
    with pytest.raises(HomeAssistantError, match="unusable unit A"):
        await channel.async_write(0.0)
    plant.set(limits[0], "unavailable")
    with pytest.raises(HomeAssistantError, match="unavailable"):
        await channel.async_write(0.0)


@pytest.fixture
async def stack(hass, plant):
    """A site, and the actuator of its one stack."""
    mapped = {
        "on": plant.set("input_boolean.on", "off"),
        "rate_pct": plant.set("input_number.rate", 60, "%"),
    }
    site = (await add_site(hass, asset("stack", "Stack", mapped))).runtime_data
    return site, site.actuators.by_asset["stack"]


async def test_a_failed_write_holds_back_the_start_behind_it_but_no_stop(plant, stack):
    _, actuator = stack
    plant.failing.add("input_number.rate")
    for rate in (80.0, 81.0):
        actuator.async_apply({"rate_pct": rate, "on": True})
        await asyncio.sleep(0)
    assert plant.writes == [("input_number.rate", 80)]
    plant.set("input_boolean.on", "on")
    plant.set("input_number.rate", "unavailable")
    actuator.async_apply({"rate_pct": 80.0, "on": False})
    assert plant.writes[1:] == [("input_boolean.on", "off")]


@pytest.mark.parametrize("by_safety", [False, True])
async def test_no_start_goes_out_behind_a_stop(hass, plant, stack, by_safety):
    site, actuator = stack
    answer = asyncio.Event()

    async def slow(_):
        await answer.wait()

    hass.services.async_register("input_number", "set_value", slow)
    actuator.async_apply({"rate_pct": 80.0, "on": True})
    assert actuator.async_apply({"rate_pct": 90.0, "on": True}) == {}
    if by_safety:
        site.async_restrict(Restrictions(emergency=True))
    else:
        plant.set("input_boolean.on", "on")
        actuator.async_apply({"on": False})
    answer.set()
    await hass.async_block_till_done()
    assert hass.states.get("input_boolean.on").state == "off"
    assert ("input_boolean.on", "on") not in plant.writes


@pytest.mark.parametrize("has_remote", [True, False])
async def test_a_steered_battery_is_handed_back_when_automatic_ends(hass, plant, has_remote):
    mapped = {
        "soc": plant.set("sensor.soc", 50, "%"),
        "setpoint_w": plant.set("input_number.setpoint", 0, "kW"),
        **({"remote": plant.set("input_boolean.remote", "off")} if has_remote else {}),
    }
    battery = asset("battery", "Battery", mapped, inverted=["setpoint_w"])
    entry = await add_site(hass, battery, mode="automatic")
    entry.runtime_data.actuators.by_asset["battery"].async_apply(
        {"setpoint_w": 1500.0, "remote": True}
    )
    assert plant.writes[0] == ("input_number.setpoint", -1.5)
    await call(hass, entry, "mode", "select_option", option="observe")
    released = ("input_boolean.remote", "off") if has_remote else ("input_number.setpoint", 0)
    assert plant.writes[-1] == released


@pytest.mark.parametrize("ending", ["crash", "failed hand-back"])
async def test_a_setpoint_that_was_left_behind_is_taken_back(hass, plant, ending, monkeypatch):
    setpoint = plant.set("input_number.setpoint", 0, "W")
    mapped = {"soc": plant.set("sensor.soc", 50, "%"), "setpoint_w": setpoint}
    entry = await add_site(hass, asset("battery", "Battery", mapped), mode="automatic")
    site = entry.runtime_data
    site.actuators.by_asset["battery"].async_apply({"setpoint_w": -5000.0, "remote": True})
    if ending == "crash":
        monkeypatch.setattr(site, "_async_hand_back", AsyncMock())
    else:
        plant.failing.add(setpoint)
    await hass.config_entries.async_unload(entry.entry_id)
    plant.failing.clear()
    assert float(hass.states.get(setpoint).state) == -5000
    await hass.config_entries.async_setup(entry.entry_id)
    assert float(hass.states.get(setpoint).state) == 0


@pytest.mark.parametrize("ending", ["observe", "off", "unload"])
async def test_no_heat_pump_stays_forced_and_no_array_throttled(hass, plant, ending):
    contacts = {
        "block_contact": plant.set("input_boolean.block", "off"),
        "boost_contact": plant.set("input_boolean.boost", "off"),
    }
    pv = {
        "power_w": plant.set("sensor.pv", 3000, "W"),
        "limit_w": plant.set("input_number.limit", 5000, "W", min=0, max=5000, step=1),
    }
    grid = {"power_w": plant.set("sensor.grid", -2900, "W")}
    entry = await add_site(
        hass,
        asset("heat_pump", "Pump", contacts),
        asset("pv", "Roof", pv, rated_w=5000),
        asset("grid", "Grid", grid, feed_in_limit_w=1000),
        mode="automatic",
    )
    await poll(entry)
    for contact in contacts.values():
        plant.set(contact, "on")
    plant.set("input_number.limit", 200)
    plant.writes.clear()
    if ending == "unload":
        await hass.config_entries.async_unload(entry.entry_id)
    else:
        await call(hass, entry, "mode", "select_option", option=ending)
    opened = [target for target, value in plant.writes if value == "off"]
    assert opened == ["input_boolean.block", "input_boolean.boost"]
    assert float(hass.states.get("input_number.limit").state) == 1000
    if ending != "unload":
        plant.set("input_number.limit", 300)
        await call(hass, entry, "mode", "select_option", option="off")
        await poll(entry)
        assert hass.states.get("input_number.limit").state == "300"


async def test_a_wallbox_that_raises_its_minimum_is_planned_with_it(hass, plant):
    current = plant.set("input_number.current", 6, "A", min=6, max=16)
    entry = await add_site(hass, asset("wallbox", "Box", {"current_a": current, "on": "switch.x"}))
    plant.set(current, 13, "A", min=13, max=16)
    await poll(entry)
    await until(lambda: entry.runtime_data.plant.wallboxes[0].min_current_a == 13)
