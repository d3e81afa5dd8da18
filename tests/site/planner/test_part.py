"""The predictive strategy in Home Assistant."""

import sys
import threading
import time

import pytest
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.json import json_bytes
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.site.parts.planner import part
from tests.home import call, choose, entity_id, poll, until
from tests.site.planner.conftest import ASSETS, CELL, GRID, LIMIT, SETPOINT, STACK

PRICE = "sensor.price"


def list_prices(house, hourly, unit="EUR/kWh", entity=PRICE):
    """From the present hour on."""
    first = time.time() // 3600 * 3600
    prices = [{"start": first + 3600 * hour, "price": price} for hour, price in enumerate(hourly)]
    house.equipment.set(entity, hourly[0] if hourly else "unknown", unit, prices=prices)


async def test_the_action_gives_a_plan_that_balances(house):
    list_prices(house, [5] * 6 + [30] * 3 + [10] * 15, "ct/kWh")
    await house.start(
        import_entity=PRICE, export_entity=PRICE, import_surcharge=0.15, import_tax_pct=20
    )
    plan = await house.plan()
    steps = plan.pop("steps")
    assert plan == {
        "status": "active",
        "in_use": True,
        "currency": "EUR",
        "made_at": "2026-06-10T12:00:00+00:00",
        "step_s": 900,
        "hydrogen_value_per_kg": pytest.approx(3.7, abs=0.7),
        "hydrogen_need_kg": 0,
        "gain": 0,
    }
    assert len(steps) == 192
    assert steps[0]["start"] == "2026-06-10T12:00:00+00:00"
    assert (steps[0]["import_price"], steps[0]["export_price"]) == (0.24, 0.05)
    assert steps[24]["export_price"] == steps[24 + 96]["export_price"] == 0.3
    assert min(step["grid_w"] for step in steps[24:36]) < -1000
    for step in steps:
        given = step["pv_w"] + step["battery_w"] + step["fuel_cell_w"] + step["grid_w"]
        assert given == pytest.approx(
            step["load_w"] + step["stacks_w"] + step["curtailed_w"], abs=4
        )
        assert 20 <= step["soc_pct"] <= 100
        assert 10 <= step["tank_pct"] <= 100
    assert house.state("active_strategy") == "predictive"


async def test_under_another_strategy_it_plans_only_when_asked(house):
    await house.start(*ASSETS, strategy="surplus", import_entity="sensor.of_no_use_on_an_island")
    diagnostics = await async_get_config_entry_diagnostics(house.hass, house.entry)
    assert "'status': 'not_in_use', 'steps': []" in str(diagnostics)
    plan = await house.plan()
    assert (plan["status"], plan["in_use"]) == ("active", False)
    assert plan["steps"][0]["import_price"] is None
    assert house.state("plan_status") == "not_in_use"


async def test_a_site_without_stores_has_a_plan_too(house):
    await house.start(ASSETS[0], GRID)
    step = (await house.plan())["steps"][0]
    assert (step["grid_w"], step["soc_pct"], step["tank_kg"]) == (-3500, None, None)


async def test_the_solver_runs_off_the_event_loop_and_may_be_late(house, monkeypatch):
    await house.start()
    release, threads, solve = threading.Event(), [], part.solve

    def slow(*arguments):
        threads.append(threading.current_thread())
        release.wait()
        return solve(*arguments)

    monkeypatch.setattr(part, "solve", slow)
    try:
        for seconds, strategy in ((900, "predictive"), (30, "predictive"), (40, "surplus")):
            house.freezer.tick(seconds)
            house.report()
            await poll(house.entry)
            assert house.state("active_strategy") == strategy
        assert house.state("plan_status") == "solver_late"
    finally:
        release.set()
    await house.cycle()
    assert house.state("plan_status") == "active"
    assert len(threads) == 1
    assert threads[0] is not threading.current_thread()


async def test_without_the_solver_surplus_decides_and_says_so_once(house, monkeypatch, caplog):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "highspy", None)
        await house.start()
        await house.run(660, 60)
        assert house.state("plan_status") == "solver_missing"
        assert house.state("active_strategy") == "surplus"
        assert house.reads(STACK) == "on"
        assert (await house.plan())["steps"] == []
        assert caplog.text.count("No plan, so surplus decides: solver_missing") == 1
    await house.run(300, 60)
    assert house.state("active_strategy") == "predictive"


async def test_a_solver_that_runs_out_of_time_has_failed(house, monkeypatch):
    monkeypatch.setattr(part, "_SOLVER_LIMIT_S", 0.0)
    await house.start()
    assert house.state("plan_status") == "solver_failed"


async def test_a_missing_input_suspends_the_plan(house):
    await house.start()
    house.soc = "unavailable"
    await house.cycle()
    assert house.state("plan_status") == "input_missing"
    house.soc = 100
    await house.cycle()
    assert house.state("plan_status") == "active"


async def test_field_case_10_the_plan_makes_no_rows(house):
    list_prices(house, [0.1] * 36)
    await house.start(import_entity=PRICE, import_surcharge=0.2, spare_hydrogen=5)
    keys = ("plan_status", "plan_gain", "hydrogen_value", "active_strategy")
    own = {entity_id(house.hass, house.entry, key) for key in keys}
    changes = async_capture_events(house.hass, EVENT_STATE_CHANGED)
    await house.run(3600, 60)
    assert len((await house.plan())["steps"]) == 192
    assert not own & {event.data["entity_id"] for event in changes}
    assert max(len(json_bytes(house.hass.states.get(one).attributes)) for one in own) < 1000


async def test_field_case_15_negative_prices_make_hydrogen_then_curtail(house):
    list_prices(house, [-0.06] * 6 + [0.1] * 18)
    list_prices(house, [0.2] * 24, entity="sensor.buy")
    await house.start(import_entity="sensor.buy", export_entity=PRICE)
    await house.run(300)
    assert house.reads(STACK) == "on"

    house.bar = 29
    await house.run(900)
    assert house.reads(STACK) == "off"
    assert float(house.reads(LIMIT)) <= 600

    list_prices(house, [-0.1] * 5 + [0.2] * 19, entity="sensor.buy")
    await house.run(900)
    assert (CELL, "on") not in house.equipment.writes
    for step in (await house.plan())["steps"]:
        assert not (step["stacks_w"] and step["fuel_cell_w"])
        assert step["import_price"] > 0 or step["fuel_cell_w"] == 0 >= step["battery_w"]


async def test_field_case_16_a_forecast_is_used_while_it_lasts(house):
    house.forecast_until = time.time() + 5 * 3600
    await house.start()
    house.forecast_gone = True
    await house.run(3.5 * 3600, 900)
    assert house.state("active_strategy") == "predictive"
    await house.run(3600, 900)
    assert (house.state("active_strategy"), house.state("plan_status")) == (
        "surplus",
        "no_forecast",
    )
    house.forecast_gone, house.forecast_until = False, time.time() + 86400
    await house.cycle()
    assert house.state("active_strategy") == "predictive"


@pytest.mark.parametrize("gone", ["unavailable", "empty"])
async def test_field_case_16_prices_are_used_while_they_last_also_after_a_restart(house, gone):
    list_prices(house, [0.3, 0.4, 0.5])
    await house.start(import_entity=PRICE)
    if gone == "empty":
        list_prices(house, [])
    else:
        house.equipment.set(PRICE, "unavailable")
    await house.run(3600, 900)
    await house.reload()
    await house.run(3600, 900)
    assert (await house.plan())["steps"][0]["import_price"] == 0.5
    await house.run(3600, 900)
    assert (house.state("active_strategy"), house.state("plan_status")) == ("surplus", "no_prices")


async def test_raising_the_outage_reserve_charges_from_the_grid(house):
    house.freezer.move_to("2026-06-10 20:00Z")
    house.pv_w, house.soc, house.bar = 0, 25, 2
    await house.start()
    assert float(house.reads(SETPOINT)) == 0
    await call(house.hass, house.entry, "outage_reserve_h", "set_value", value=12)
    await house.run(60)
    assert float(house.reads(SETPOINT)) < -1000
    assert min(step["soc_pct"] for step in (await house.plan())["steps"][4:]) > 80


async def test_the_gain_is_what_hysteresis_would_have_burnt_and_survives_a_restart(house):
    house.freezer.move_to("2026-06-10 22:00Z")
    house.pv_w = 0
    await house.start(spare_hydrogen=20)
    await house.run(3600, 120)
    # The site bought 0.5 kWh. Hysteresis gave that from the battery, and 1.44 kWh to a stack.
    battery_kg = (0.5 + 1.44) / 0.95 * 0.07
    expected = 20 * (battery_kg - 1.44 / 53.4) - 0.5 * 0.3
    gain = (await house.plan())["gain"]
    assert gain == pytest.approx(expected, rel=0.1)
    assert house.state("plan_gain") == "0.0"

    await call(house.hass, house.entry, "mode", "select_option", option="observe")
    await house.reload()
    await house.run(3600, 900)
    assert float(house.state("plan_gain")) == gain


async def test_unreadable_storage_is_reported_and_planning_goes_on(house, hass_storage):
    await house.start()
    await house.hass.config_entries.async_unload(house.entry.entry_id)
    hass_storage[f"{DOMAIN}.{house.entry.entry_id}.planner"]["data"]["seasons"]["weeks"] = [1]
    await house.reload()
    assert ir.async_get(house.hass).async_get_issue(DOMAIN, "unreadable_storage_planner")
    assert house.state("plan_status") == "active"


async def test_the_action_says_when_the_planner_did_not_start(house):
    await house.start()
    house.entry.runtime_data.parts.clear()
    with pytest.raises(HomeAssistantError, match="planner failed to start"):
        await house.plan()


async def test_the_form_refuses_an_entity_that_is_no_price(house):
    await house.start()
    house.equipment.set(PRICE, 31.5)
    flows = house.hass.config_entries.options
    result = await choose(flows, await flows.async_init(house.entry.entry_id), "planner")
    result = await flows.async_configure(result["flow_id"], {"import_entity": PRICE})
    assert result["errors"] == {"import_entity": "price_unit"}
    site = house.entry.runtime_data
    answers = {"import_entity": PRICE, "price_unit": "cents_per_kwh"}
    await flows.async_configure(result["flow_id"], answers)
    await house.hass.async_block_till_done()
    await until(lambda: house.entry.runtime_data is not site)
    house.entry.runtime_data.forecast = house.forecast
    assert (await house.plan())["steps"][50]["import_price"] == 0.315
