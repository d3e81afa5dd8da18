"""The safety options and users' rules, from the form to their effect."""

import json
from pathlib import Path

import pytest
from homeassistant.exceptions import ServiceValidationError

import custom_components.h2_microgrid as integration
from custom_components.h2_microgrid.safety.rules import Cause
from tests.home import choose
from tests.site.rig import asset

from .conftest import ASSETS, BOX, CHAIN, GAS, KEY, PRESSURE, STACK

ROOM, OTHER, STATUS = "sensor.room", "sensor.other", "sensor.status"
TEXTS = json.loads((Path(integration.__file__).parent / "translations/en.json").read_text())


def explained(form, texts):
    step = texts["step"][form["step_id"]]
    assert all(str(field) in step["data_description"] for field in form["data_schema"].schema)
    assert all(error in texts["error"] for error in (form["errors"] or {}).values())


async def submit_options(lab, **answers):
    flows = lab.hass.config_entries.options
    form = await choose(flows, await flows.async_init(lab.entry.entry_id), "safety")
    result = await flows.async_configure(form["flow_id"], answers)
    explained(result if "errors" in result else form, TEXTS["options"])
    await lab.hass.async_block_till_done()
    return result


async def submit_rule(lab, entity_id, check, severity, name="Mine", change=None, **condition):
    flows = lab.hass.config_entries.subentries
    context = {"source": "reconfigure", "subentry_id": change} if change else {"source": "user"}
    result = await flows.async_init((lab.entry.entry_id, "safety_rule"), context=context)
    head = {"name": name, "entity_id": entity_id, "check": check, "severity": severity}
    for answers in (head, condition):
        explained(result, TEXTS["config_subentries"]["safety_rule"])
        if result["errors"]:
            break
        result = await flows.async_configure(result["flow_id"], answers)
    await lab.hass.async_block_till_done()
    return result


@pytest.fixture
async def lab(lab):
    lab.set(ROOM, 20, "°C")
    lab.set(OTHER, 68, "°F")
    lab.set(STATUS, "Running")
    return lab


def test_every_cause_has_a_name():
    assert TEXTS["entity"]["sensor"]["site_safety_cause"]["state"].keys() == {"none", *Cause}


async def test_options_take_effect(lab):
    await lab.start(gas_alarms=None)
    await submit_options(lab, gas_alarms=[GAS], room_temperatures=[OTHER], max_room_c=40)
    assert lab.issues == {}
    await lab.change(OTHER, 103)
    await lab.wait(7)
    assert not lab.latched
    await lab.change(OTHER, 105)
    await lab.wait(7)
    assert lab.state("safety_cause") == "overheating"


async def test_unmapping_the_alarm_does_not_lift_the_stop(lab):
    await lab.start()
    await lab.change(GAS, "on")
    await submit_options(lab)
    assert lab.state("safety_cause") == "gas_alarm"


@pytest.mark.parametrize(
    ("answers", "errors"),
    [
        ({"station": "unknown"}, {"station": "not_a_station"}),
        ({"local_reset_only": True}, {"local_reset": "no_local_reset"}),
        (
            {"min_pressure_bar": 5, "max_pressure_bar": 5},
            {"min_pressure_bar": "pressure_limits_crossed"},
        ),
        ({"inverted": [KEY]}, {"inverted": "inverted_is_no_input"}),
        (
            {"chain": CHAIN, "chain_closed": CHAIN, "inverted": [CHAIN]},
            {"inverted": "inverted_is_no_input"},
        ),
        ({"room_temperatures": [PRESSURE]}, {"room_temperatures": "not_a_temperature"}),
        ({"chain": STACK}, {"chain": "output_in_use"}),
        ({"chain": CHAIN, "lamp": CHAIN}, {"lamp": "output_in_use"}),
    ],
)
async def test_options_that_cannot_work_are_refused(lab, answers, errors):
    await lab.start()
    assert (await submit_options(lab, **answers))["errors"] == errors


@pytest.mark.parametrize(
    ("entity_id", "check", "condition", "fine", "faulty"),
    [
        (ROOM, "above", {"limit": 30}, 29, 31),
        (ROOM, "below", {"limit": -5}, -4, -6),
        (ROOM, "disagrees", {"other": OTHER, "limit": 3}, 22, 24),
        (ROOM, "jumps", {"limit": 10}, 25, 50),
        (ROOM, "falls", {"limit": 5, "window_s": 12}, 19, 10),
        (ROOM, "stuck", {"limit": 4}, 21, 21),
        (KEY, "on", {}, "off", "on"),
        (STATUS, "equals", {"state": " overheated "}, "Idle", "Overheated"),
        (STATUS, "missing", {}, "Idle", "unknown"),
    ],
)
async def test_a_rule_on_any_entity(lab, entity_id, check, condition, fine, faulty):
    await lab.start()
    await submit_rule(lab, entity_id, check, "emergency", **condition)
    for value, latched in ((fine, False), (faulty, True)):
        await lab.change(entity_id, value)
        await lab.wait(3)
        assert lab.latched is latched
    assert lab.trips[0].data.items() >= {"name": "Mine", "entity_id": entity_id}.items()


async def test_a_rule_stops_its_assets_and_keeps_its_limit_when_the_unit_changes(lab):
    heater = lab.set("input_boolean.heater", "on")
    await lab.start(asset("flexible_load", "Heater", {"on": heater}))
    assets = ["stack", "heater"]
    await submit_rule(lab, ROOM, "above", "stop_asset", limit=30, assets=assets, latches=True)
    lab.run(STACK, BOX)
    await lab.change(ROOM, 80, "°F")
    assert lab.writes == []
    await lab.change(ROOM, 90)
    assert sorted(lab.writes) == [(heater, "off"), (STACK, "off")]
    with pytest.raises(ServiceValidationError, match=rf"Mine \({ROOM}\)"):
        await lab.act("reset_safety")
    await lab.change(ROOM, 70)
    assert lab.state("safety_state") == "stop_asset"
    await lab.act("reset_safety")
    assert lab.state("safety_state") == "ok"

    rule = next(s for s in lab.entry.subentries.values() if s.subentry_type == "safety_rule")
    lab.hass.config_entries.async_remove_subentry(lab.entry, "heater")
    await lab.hass.async_block_till_done()
    await submit_rule(lab, ROOM, "above", "warn", "Warm", rule.subentry_id, limit=20)
    assert (rule.title, rule.data["unit"], "assets" in rule.data) == ("Warm", "°C", False)
    assert lab.state("safety_state") == "warn"
    assert lab.trips[-1].data["name"] == "Warm"


async def test_a_rule_may_wait_for_a_second_occurrence(lab):
    await lab.start()
    await submit_rule(lab, KEY, "on", "emergency", repeat_window_s=60)
    for latched in (False, True):
        lab.set(KEY, "on")
        await lab.change(KEY, "off")
        assert lab.latched is latched


@pytest.mark.parametrize(("is_fault", "state"), [(True, "emergency"), (False, "warn")])
async def test_a_rule_whose_entity_goes_stale(lab, is_fault, state):
    await lab.start()
    level = lab.set("input_number.level", 5)
    condition = {"limit": 9, "stale_after_s": 5, "missing_is_fault": is_fault}
    await submit_rule(lab, level, "above", "emergency", **condition)
    await lab.wait(75, step=5)
    assert lab.state("safety_state") == state


async def test_rules_that_cannot_work_are_refused(lab):
    lab.set(GAS, "off", device_class="gas")
    await lab.start()
    for head, condition, error in (
        ((ROOM, "above", "warn", " "), {}, "no_name"),
        ((STATUS, "above", "warn"), {}, "not_a_number"),
        ((STATUS, "on", "warn"), {}, "not_on_or_off"),
        ((KEY, "on", "stop_asset"), {"assets": []}, "no_assets"),
        ((STATUS, "equals", "warn"), {"state": "Unavailable"}, "no_state"),
        ((ROOM, "disagrees", "warn"), {"other": PRESSURE, "limit": 1}, "not_comparable"),
        ((ROOM, "disagrees", "warn"), {"other": ROOM, "limit": 1}, "not_comparable"),
        ((GAS, "on", "emergency"), {"repeat_window_s": 10}, "alarm_never_waits"),
    ):
        result = await submit_rule(lab, *head, **condition)
        assert list(result["errors"].values()) == [error]
        assert error in TEXTS["config_subentries"]["safety_rule"]["error"]


async def test_a_rule_needs_something_to_stop(lab):
    await lab.start(assets=ASSETS[:2])
    result = await submit_rule(lab, KEY, "on", "stop_asset")
    assert result["errors"] == {"severity": "nothing_to_stop"}
