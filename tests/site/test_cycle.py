"""The site's cycle on entities of another integration."""

import asyncio

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.ems.controller import Ems
from custom_components.h2_microgrid.site import lifecycle
from custom_components.h2_microgrid.site.devices import asset_device_id
from custom_components.h2_microgrid.site.part import Part
from custom_components.h2_microgrid.supervision import may_renew, require_start_allowed
from tests.home import call, entity_id, poll, state
from tests.site.rig import Equipment, add_site, asset

STACK, RATE, VALVE = "input_boolean.stack", "input_number.rate", "valve.inlet"
ASSETS = (
    asset("pv", "Roof", {"power_w": "sensor.pv"}),
    asset("grid", "Grid", {"power_w": "sensor.grid"}),
    asset("battery", "Battery", {"soc": "sensor.soc", "power_w": "sensor.battery"}),
    asset("tank", "Tank", {"pressure_bar": "sensor.pressure", "inlet_valve": VALVE}),
    asset("stack", "Stack", {"on": STACK, "rate_pct": RATE}, max_starts_per_day=1, min_run_s=0),
)


@pytest.fixture(autouse=True)
def no_parts(monkeypatch):
    monkeypatch.setattr(lifecycle, "PARTS", [])


@pytest.fixture
def plant(freezer, hass):
    """A sunny noon: the battery is full, and 4 kW are exported."""
    plant = Equipment(hass)
    plant.set("sensor.pv", 4.5, "kW")
    plant.set("sensor.grid", -4000, "W")
    plant.set("sensor.soc", 100, "%")
    plant.set("sensor.battery", 0, "W")
    plant.set("sensor.pressure", 1500, "kPa")
    plant.set(STACK, "off")
    plant.set(VALVE, "closed")
    plant.set(RATE, 60, "%", min=60, max=100, step=1)
    return plant


@pytest.fixture
def run(hass, plant, freezer):
    async def run(entry, seconds, report=True):
        for _ in range(seconds // 10):
            freezer.tick(10)
            if report:
                plant.report()
            await poll(entry)

    return run


def issues(hass):
    return {issue_id for domain, issue_id in ir.async_get(hass).issues if domain == DOMAIN}


async def test_a_new_site_explains_and_writes_nothing(hass, plant, run):
    entry = await add_site(hass, *ASSETS)
    await run(entry, 600)
    assert hass.states.get("select.microgrid_mode").state == "observe"
    assert state(hass, entry, "surplus") == "4000"
    assert state(hass, entry, "tank_level") == "52.2"
    assert state(hass, entry, "stack_reason") != "no_surplus"
    assert plant.writes == []


async def test_field_case_18_the_valve_opens_the_stack_starts_and_then_all_is_quiet(
    hass, plant, run
):
    entry = await add_site(hass, *ASSETS, mode="automatic")
    await run(entry, 400)
    assert plant.writes[0] == (VALVE, "open")
    assert set(plant.writes[1:]) == {(RATE, 100), (STACK, "on")}
    plant.set("sensor.grid", -1600)
    await run(entry, 3000)
    assert len(plant.writes) == 3
    assert state(hass, entry, "stack_wanted") == "on"
    assert float(state(hass, entry, "hydrogen_made")) > 0.02


async def test_field_case_14_mode_and_start_budget_survive_a_restart(hass, plant, run):
    entry = await add_site(hass, *ASSETS, mode="automatic")
    await call(hass, entry, "stacks_on_soc", "set_value", value=90)
    await run(entry, 400)
    await call(hass, entry, "stack_override", "select_option", option="off")
    await run(entry, 10)
    await call(hass, entry, "stack_override", "select_option", option="automatic")
    await hass.config_entries.async_reload(entry.entry_id)
    await run(entry, 900)
    assert state(hass, entry, "mode") == "automatic"
    assert state(hass, entry, "stacks_on_soc") == "90.0"
    assert state(hass, entry, "stack_reason") == "start_budget"
    assert state(hass, entry, "stack_until") != "unknown"
    assert hass.states.get(STACK).state == "off"


async def test_field_case_3_a_silent_meter_goes_stale_and_is_named(hass, plant, run):
    entry = await add_site(hass, *ASSETS, mode="automatic")
    await run(entry, 420, report=False)
    assert (STACK, "on") not in plant.writes or plant.writes.count((STACK, "off")) == 1
    assert "input_stale_sensor.grid" in issues(hass)
    reason = hass.states.get(entity_id(hass, entry, "stack_reason"))
    assert reason.state == "input_missing"
    assert reason.attributes["missing_input"].startswith("sensor.")
    await run(entry, 10)
    assert not issues(hass)


async def test_field_case_5_units_are_converted_and_a_lost_one_is_a_repair_issue(hass, plant, run):
    entry = await add_site(hass, *ASSETS)
    loads = []
    for value, unit in ((4.5, "kW"), (4500, "W")):
        plant.set("sensor.pv", value, unit)
        await run(entry, 10)
        loads.append(state(hass, entry, "base_load"))
    assert loads == ["500", "500"]
    hass.states.async_set("sensor.pv", 4500, {})
    await run(entry, 10)
    assert issues(hass) == {"input_wrong_unit_sensor.pv"}
    hass.states.async_remove("sensor.pv")
    await run(entry, 320)
    assert issues(hass) == {"input_removed_sensor.pv"}
    await hass.config_entries.async_remove(entry.entry_id)
    assert not issues(hass)


async def test_a_valve_that_fails_is_retried_ever_more_seldom_and_no_stack_starts(
    hass, plant, run, caplog
):
    plant.failing.add(VALVE)
    entry = await add_site(hass, *ASSETS, mode="automatic")
    await run(entry, 600)
    assert {target for target, _ in plant.writes} <= {VALVE, RATE}
    assert 4 <= plant.writes.count((VALVE, "open")) <= 10
    assert f"command_ignored_{VALVE}" in issues(hass)
    assert caplog.text.count("Could not set") == 1


async def test_an_override_expires(hass, plant, run):
    plant.set("sensor.pv", 0)
    plant.set("sensor.grid", 500)
    entry = await add_site(hass, *ASSETS)
    stack = {"device_id": asset_device_id(entry.runtime_data, "stack")}

    async def override(**data):
        await hass.services.async_call(DOMAIN, "set_override", {"run": True, **data}, True)

    with pytest.raises(ServiceValidationError, match="automatic"):
        await override(**stack)
    await call(hass, entry, "mode", "select_option", option="automatic")
    with pytest.raises(ServiceValidationError, match="not a stack"):
        await override(device_id=asset_device_id(entry.runtime_data, "tank"))
    await override(**stack, duration={"minutes": 5}, power_w=1800)
    await run(entry, 120)
    assert state(hass, entry, "stack_reason") == "manual"
    assert (hass.states.get(STACK).state, hass.states.get(RATE).state) == ("on", "75.0")
    plant.set("sensor.grid", 2300)
    await run(entry, 3000)
    assert state(hass, entry, "stack_override") == "automatic"
    assert hass.states.get(STACK).state == "off"
    await call(hass, entry, "override_duration", "set_value", value=5)
    await override(**stack)
    await hass.services.async_call(DOMAIN, "clear_override", stack, True)
    assert state(hass, entry, "stack_override") == "automatic"
    await hass.config_entries.async_unload(entry.entry_id)
    with pytest.raises(ServiceValidationError, match="No site"):
        await override(**stack)


async def test_an_override_needs_the_right_to_control_it(
    hass, plant, hass_read_only_user, hass_admin_user
):
    entry = await add_site(hass, *ASSETS, mode="automatic")
    stack = {"device_id": asset_device_id(entry.runtime_data, "stack")}
    guest, admin = (Context(user_id=user.id) for user in (hass_read_only_user, hass_admin_user))
    await hass.services.async_call(DOMAIN, "set_override", stack | {"run": False}, True, admin)
    for action, data in (("set_override", {"run": True}), ("clear_override", {})):
        with pytest.raises(Unauthorized):
            await hass.services.async_call(DOMAIN, action, stack | data, True, guest)
    assert state(hass, entry, "stack_override") == "off"


async def test_thresholds_keep_their_order(hass, plant):
    entry = await add_site(hass, *ASSETS)
    with pytest.raises(ServiceValidationError, match=r"start \(70 %\) below .* \(65 %\)"):
        await call(hass, entry, "fuel_cell_on_soc", "set_value", value=70)
    assert state(hass, entry, "fuel_cell_on_soc") == "20.0"


@pytest.mark.parametrize(
    "damage",
    [
        lambda stored: stored.update(version=2),
        lambda stored: stored["data"].pop("ems"),
        lambda stored: stored["data"]["settings"].update(mode="turbo"),
        lambda stored: stored["data"]["settings"].update(critical_soc="low"),
    ],
)
async def test_unreadable_storage_gives_the_safe_state(hass, plant, hass_storage, damage):
    entry = await add_site(hass, *ASSETS, mode="automatic")
    await hass.config_entries.async_unload(entry.entry_id)
    damage(hass_storage[f"{DOMAIN}.{entry.entry_id}.site"])
    await hass.config_entries.async_setup(entry.entry_id)
    assert state(hass, entry, "mode") == "observe"
    assert issues(hass) == {"unreadable_storage_site"}


async def test_a_failing_cycle_is_logged_once_and_renews_nothing(
    hass, plant, run, monkeypatch, caplog
):
    entry = await add_site(hass, *ASSETS)
    assert may_renew(hass)
    with monkeypatch.context() as broken:
        broken.setattr(Ems, "step", lambda *_: 1 / 0)
        await run(entry, 30)
    assert [record.levelname for record in caplog.records].count("ERROR") == 2
    assert not may_renew(hass)
    assert state(hass, entry, "surplus") == "unavailable"
    assert state(hass, entry, "mode") == "observe"
    await run(entry, 10)
    assert may_renew(hass)
    assert state(hass, entry, "surplus") == "4000"


async def test_a_broken_part_is_left_out_unless_it_is_essential(hass, plant, monkeypatch):
    class Broken(Part):
        key = "broken"

        async def async_setup(self):
            raise RuntimeError

    monkeypatch.setattr(lifecycle, "PARTS", [Broken])
    entry = await add_site(hass, *ASSETS)
    require_start_allowed(hass)
    assert entry.runtime_data.part(Broken) is None
    Broken.essential = True
    await hass.config_entries.async_reload(entry.entry_id)
    with pytest.raises(ServiceValidationError, match="not running"):
        require_start_allowed(hass)


async def test_a_renamed_entity_is_followed(hass, plant, run):
    registry = er.async_get(hass)
    hass.states.async_remove("sensor.grid")
    registry.async_get_or_create("sensor", "other", "1", suggested_object_id="grid")
    entry = await add_site(hass, *ASSETS)
    registry.async_update_entity("sensor.grid", new_entity_id="sensor.meter")
    await hass.async_block_till_done()
    plant.set("sensor.meter", -3000, "W")
    await run(entry, 10)
    assert state(hass, entry, "surplus") == "3000"
    report = await async_get_config_entry_diagnostics(hass, entry)
    assert report["inputs"]["grid.power_w"] == "-3000.0"


async def test_a_charger_with_only_a_current_and_a_status_charges_a_session(hass, plant, run):
    current, status = "input_number.current", "sensor.status"
    plant.set(current, 0, "A", min=0, max=16, step=1)
    plant.set(status, "Connected")
    box = asset("wallbox", "Box", {"current_a": current, "plugged": status, "charging": status})
    entry = await add_site(hass, *ASSETS[:2], box, mode="automatic")
    sessions = async_capture_events(hass, "h2_microgrid_charging_session")
    await call(hass, entry, "box_fixed_power", "set_value", value=6.9)
    await call(hass, entry, "box_deadline", "set_value", datetime="2031-01-01T07:00:00+00:00")
    await call(hass, entry, "box_charge_mode", "select_option", option="fixed")
    await run(entry, 200)
    assert plant.writes == [(current, 10)]
    plant.set(status, "Charging")
    await run(entry, 600)
    await call(hass, entry, "box_charge_mode", "select_option", option="off")
    await asyncio.sleep(0)
    assert plant.writes[-1] == (current, 0)
    plant.set(status, "A")
    await run(entry, 120)
    [session] = sessions
    assert session.data["energy_kwh"] == pytest.approx(6.9 / 6, abs=0.06)
    assert session.data["estimated"]
    assert state(hass, entry, "box_deadline") == "2031-01-01T07:00:00+00:00"
