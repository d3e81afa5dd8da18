"""Triggers and conditions, in real automations on a running site."""

import pytest
import voluptuous as vol
from homeassistant.helpers import condition, trigger
from homeassistant.helpers import config_validation as cv

from custom_components.h2_microgrid.condition import CONDITIONS
from custom_components.h2_microgrid.safety.rules import Cause
from custom_components.h2_microgrid.trigger import TRIGGERS
from tests.home import call
from tests.site.safety.conftest import CELL, CELL_FAULT, GAS, STACK


def on(key, text, devices=None, **options):
    config = {"trigger": f"h2_microgrid.{key}", "options": options}
    config |= {"target": {"device_id": devices}} if devices else {}
    return {"triggers": config, "actions": {"action": "test.record", "data": {"text": text}}}


async def holds(hass, key, devices=None, **options):
    config = {"condition": f"h2_microgrid.{key}", "options": options}
    config |= {"target": {"device_id": devices}} if devices else {}
    config = await condition.async_validate_condition_config(hass, cv.CONDITION_SCHEMA(config))
    checker = await condition.async_from_config(hass, config)
    try:
        return checker.async_check()
    finally:
        checker.async_unload()


async def test_trips_and_resets_trigger_also_after_a_reload(lab):
    await lab.start()
    await lab.automate(
        on("tripped", "{{ trigger.trip.name }} at {{ trigger.trip.entity_id }}", cause="gas_alarm"),
        on("tripped", "stopped {{ trigger.trip.assets[0] }}", severity=["stop_asset"], cause=[]),
        on("safety_reset", "reset of {{ trigger.reset.cause }}"),
    )
    await lab.restart()
    await lab.change(GAS, "on")
    assert lab.heard() == ["Gas alarm at binary_sensor.gas"]
    await lab.change(GAS, "off")
    await lab.act("reset_safety")
    assert lab.heard() == ["reset of gas_alarm"]
    await lab.change(CELL_FAULT, "on")
    await lab.wait(15)
    assert lab.heard() == ["stopped Cell"]


async def test_safety_conditions_and_that_no_site_is_not_a_safe_one(lab, hass):
    async def standing():
        return [
            await holds(hass, "is_safe"),
            await holds(hass, "is_safe", tolerate="stop_asset"),
            await holds(hass, "is_tripped"),
            await holds(hass, "is_tripped", severity="emergency", cause=["manual"]),
        ]

    assert await standing() == [False, False, False, False]
    await lab.start()
    assert await standing() == [True, True, False, False]
    await lab.change(CELL_FAULT, "on")
    await lab.wait(15)
    assert await standing() == [False, True, True, False]
    await lab.act("emergency_stop")
    assert await standing() == [False, False, True, True]


async def test_the_site_is_unsafe_from_the_first_stop_command_on(lab, hass):
    await lab.start()
    lab.run(STACK)
    answers = []

    async def turn_off(_):
        answers.append(await holds(hass, "is_safe", tolerate="stop_asset"))

    assert await holds(hass, "is_safe")
    hass.services.async_register("input_boolean", "turn_off", turn_off)
    await lab.change(GAS, "on")
    assert set(answers) == {False}


async def test_assets_trigger_on_what_really_happens(lab, hass):
    await lab.start()
    both = [lab.device("stack"), lab.device("cell")]
    await lab.automate(
        on("asset_started", "started {{ device_name(trigger.entity_id) }}", both),
        on("asset_stopped", "all rest", both, behavior="all", **{"for": 30}),
        on("asset_reason_changed", "{{ trigger.to_state.state }}", both, reason="manual"),
        on("asset_reason_changed", "any reason", both[1]),
    )
    await lab.change(CELL, "on")
    await lab.cycle()
    assert "started Cell" in lab.heard()
    assert await holds(hass, "is_asset_running", both)
    assert not await holds(hass, "is_asset_running", both, behavior="all")
    await lab.change(CELL, "off")
    await lab.wait(20, 5)
    assert "all rest" not in lab.heard()
    await lab.wait(20, 5)
    assert "all rest" in lab.heard()
    assert await holds(hass, "is_asset_stopped", both, behavior="all")

    await call(hass, lab.entry, "mode", "select_option", option="automatic")
    lab.heard()
    await call(hass, lab.entry, "cell_override", "select_option", option="off")
    await lab.cycle()
    assert sorted(lab.heard()) == ["any reason", "manual"]
    assert await holds(hass, "has_asset_reason", both, reason=["manual", "plan"])
    assert not await holds(hass, "has_asset_reason", both, reason="tank_full")

    await lab.change(STACK, "unavailable")
    await lab.cycle()
    assert not await holds(hass, "is_asset_stopped", both, behavior="all")


async def test_the_editor_is_offered_each_one_and_misspellings_are_refused(lab, hass):
    triggers = await trigger.async_get_all_descriptions(hass)
    conditions = await condition.async_get_all_descriptions(hass)
    assert all(triggers[f"h2_microgrid.{key}"] is not None for key in TRIGGERS)
    assert all(conditions[f"h2_microgrid.{key}"] is not None for key in CONDITIONS)
    causes = triggers["h2_microgrid.tripped"]["fields"]["cause"]["selector"]["select"]["options"]
    assert sorted(causes) == sorted(Cause)
    with pytest.raises(vol.Invalid, match="gas_alarm"):
        await holds(hass, "is_tripped", cause="gas")
