"""The emergency stop: what it switches, how it latches, and the way out."""

import asyncio
import gc
import json
import sys

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized

from custom_components.h2_microgrid.safety.supervisor import Safety
from custom_components.h2_microgrid.supervision import require_start_allowed
from tests.home import call, entity_id
from tests.site.rig import asset

from .conftest import (
    ASSETS,
    BOX,
    CELL,
    CHAIN,
    COMPRESSOR,
    FIRE,
    GAS,
    INLET,
    KEY,
    LAMP,
    PRESSURE,
    STACK,
    SWITCHES,
)


async def test_a_healthy_site_closes_its_chain_and_then_writes_nothing(lab):
    await lab.start()
    assert lab.running() == {CHAIN}
    beats = lab.heartbeats
    await lab.wait(30)
    assert lab.heartbeats == beats + 30
    assert (lab.writes, lab.trips, lab.issues) == ([], [], {})
    assert (lab.state("safety_state"), lab.state("safety_cause")) == ("ok", "none")
    assert entity_id(lab.hass, lab.entry, "emergency_stop").endswith("_emergency_stop")


@pytest.mark.parametrize("mode", ["off", "observe", "automatic"])
async def test_gas_stops_everything_in_every_mode(lab, mode):
    await lab.start(mode=mode)
    lab.run(*SWITCHES)
    await lab.change(GAS, "on")
    assert lab.running() == set()
    assert lab.writes[0] == (CHAIN, "off")
    assert lab.hass.states.get(LAMP).state == "on"
    assert lab.latched
    assert (lab.state("safety_state"), lab.state("safety_cause")) == ("emergency", "gas_alarm")
    (trip,) = lab.trips
    assert trip.data.items() >= {"cause": "gas_alarm", "entity_id": GAS, "follows": None}.items()
    assert lab.issues["emergency_stop"].translation_placeholders["cause"] == f"Gas alarm ({GAS})"


async def test_the_stops_go_out_before_any_evaluation_and_other_changes_cause_none(
    lab, monkeypatch
):
    await lab.start()
    lab.run(*SWITCHES)
    evaluate, running_then = Safety.evaluate, []

    def spy(*arguments):
        running_then.append(lab.running())
        return evaluate(*arguments)

    monkeypatch.setattr(Safety, "evaluate", spy)
    await lab.change(PRESSURE, 15.2)
    assert running_then == []
    await lab.change(PRESSURE, 30.5)
    assert running_then[0] == set()


@pytest.mark.parametrize("ending", ["time", "unload"])
async def test_the_interpreter_is_given_back_after_the_stops(lab, ending):
    await lab.start()
    usual = gc.isenabled(), sys.getswitchinterval()
    await lab.change(GAS, "on")
    assert not gc.isenabled()
    assert sys.getswitchinterval() < usual[1]
    if ending == "time":
        await lab.wait(1)
        await lab.act("emergency_stop")  # one that repeats must not keep the collector off
    else:
        await lab.hass.config_entries.async_unload(lab.entry.entry_id)
    assert (gc.isenabled(), sys.getswitchinterval()) == usual


async def test_an_alarm_that_lasts_no_time_still_latches(lab):
    await lab.start()
    lab.set(GAS, "on")
    await lab.change(GAS, "off")
    assert lab.state("safety_cause") == "gas_alarm"


async def test_no_actuator_delays_another_and_each_is_retried(lab):
    await lab.start()
    lab.run(*SWITCHES)
    hanging = []

    async def hang(service_call):
        hanging.append(service_call)
        await asyncio.Event().wait()

    lab.hass.services.async_register("valve", "close_valve", hang)
    lab.failing.add(CHAIN)
    lab.deaf.add(STACK)
    lab.set(CELL, "unavailable")
    lab.set(GAS, "on")
    await asyncio.sleep(0)
    assert not lab.running() & {BOX, COMPRESSOR}
    with pytest.raises(ServiceValidationError):
        require_start_allowed(lab.hass)

    await lab.wait(35)
    assert lab.latched
    assert len(hanging) >= 4
    assert 5 <= lab.writes.count((STACK, "off")) <= 8
    unconfirmed = lab.issues["stop_unconfirmed"].translation_placeholders["entities"]
    assert all(each in unconfirmed for each in (CHAIN, STACK, CELL, INLET))

    lab.hass.services.async_register("valve", "close_valve", lab._handler("closed"))
    lab.failing.clear()
    lab.deaf.clear()
    await lab.change(CELL, "on")
    assert CELL not in lab.running()
    await lab.wait(30)
    assert lab.running() == set()
    assert "stop_unconfirmed" not in lab.issues


async def test_what_is_switched_on_during_the_stop_is_switched_off_again(lab):
    await lab.start()
    await lab.change(GAS, "on")
    await lab.wait(1)
    for switch in (STACK, CHAIN):
        await lab.change(switch, "on")
        assert lab.running() == set()


async def test_field_case_19_a_gas_alarm_waits_for_a_person(lab, hass_admin_user):
    await lab.start()
    await lab.change(GAS, "on")
    with pytest.raises(ServiceValidationError, match=rf"Gas alarm \({GAS}\)"):
        await lab.act("reset_safety")
    await lab.change(GAS, "unavailable")
    with pytest.raises(ServiceValidationError, match=rf"Safety input lost \({GAS}\)"):
        await lab.act("reset_safety")
    await lab.change(GAS, "off")
    await lab.wait(60, step=5)
    assert lab.latched

    await lab.act("reset_safety", Context(user_id=hass_admin_user.id))
    assert not lab.latched
    assert lab.running() == {CHAIN}
    assert lab.hass.states.get(LAMP).state == "off"
    require_start_allowed(lab.hass)
    assert lab.issues == {}
    await lab.act("reset_safety")
    (reset,) = lab.resets
    assert reset.data == {"cause": "gas_alarm", "local": False, "user_id": hass_admin_user.id}


async def test_anyone_may_stop_and_only_an_administrator_may_lift_a_stop(lab, hass_read_only_user):
    await lab.start()
    guest = Context(user_id=hass_read_only_user.id)
    await lab.act("emergency_stop", guest, note="x" * 999)
    assert lab.trips[0].data["note"] == "x" * 200
    for action in ("reset_safety", "start_commissioning", "end_commissioning"):
        with pytest.raises(Unauthorized):
            await lab.act(action, guest)
    assert lab.latched


async def test_gas_during_a_stop_by_hand_is_announced_and_blocks_the_reset(lab):
    await lab.start()
    await call(lab.hass, lab.entry, "emergency_stop_now", "press")
    await lab.change(GAS, "on")
    assert lab.state("safety_cause") == "manual"
    told = [(trip.data["cause"], trip.data["follows"]) for trip in lab.trips]
    assert told == [("manual", None), ("gas_alarm", "manual")]
    assert (await lab.overview())["reset_blocked_by"] == [f"Gas alarm ({GAS})"]


async def test_an_alarm_stays_the_first_cause_when_an_automation_stops_too(lab):
    await lab.start()
    lab.set(FIRE, "on")
    await lab.act("emergency_stop")
    assert lab.state("safety_cause") == "fire_alarm"


async def test_a_chain_that_a_person_opens_stays_open(lab, hass_admin_user):
    await lab.start()
    await lab.change(CHAIN, "off")
    await lab.wait(1)
    assert lab.running() == {CHAIN}
    lab.hass.states.async_set(CHAIN, "off", context=Context(user_id=hass_admin_user.id))
    await lab.wait(3)
    assert lab.running() == set()
    assert lab.state("safety_cause") == "manual"


async def test_a_local_reset_needs_a_fresh_press_after_the_cause_has_gone(lab, caplog):
    await lab.start(local_reset=KEY, local_reset_only=True)
    await lab.change(GAS, "on")
    await lab.change(KEY, "on")
    assert "The local reset had no effect" in caplog.text
    await lab.change(GAS, "off")
    for held in ("unavailable", "on", "off"):
        await lab.change(KEY, held)
    with pytest.raises(ServiceValidationError, match="only on the spot"):
        await lab.act("reset_safety")
    assert lab.latched
    await lab.change(KEY, "on")
    assert not lab.latched
    assert lab.resets[0].data["local"] is True


async def test_a_normally_closed_contact(lab):
    lab.set(FIRE, "on")
    await lab.start(inverted=[FIRE])
    assert not lab.latched
    await lab.change(FIRE, "off")
    assert lab.latched


async def test_the_record_has_the_first_cause_and_the_readings_before_it(lab):
    await lab.start()
    await lab.wait(10)
    await lab.change(PRESSURE, 16)
    await lab.wait(10)
    await lab.change(GAS, "on")
    await lab.change(FIRE, "on")
    await lab.restart()
    overview = json.loads(json.dumps(await lab.overview()))
    assert overview["chain"] == {
        "entity_id": CHAIN,
        "wanted": False,
        "output": False,
        "closed": False,
    }
    (trip,) = overview["trips"]
    assert (trip["cause"], trip["followed_by"]) == ("gas_alarm", [f"fire_alarm:emergency:{FIRE}"])
    readings = {each["entity_id"]: each for each in trip["readings"]}
    assert readings[GAS]["values"][-2:] == [False, True]
    pressure = readings[PRESSURE]
    assert (pressure["values"][0], pressure["values"][-1], pressure["unit"]) == (15, 16, "bar")
    assert len(trip["times"]) == len(pressure["values"])
    rules = {rule["cause"]: rule for rule in overview["rules"]}
    assert (rules["gas_alarm"]["state"], rules["overpressure"]["state"]) == ("active", "ok")
    assert (rules["overpressure"]["value"], rules["overpressure"]["limit"]) == (16, 30)
    assert len(lab.trips) == 2, "a restart announces nothing again"
    diagnostics = await lab.entry.runtime_data.async_diagnostics()
    assert diagnostics["safety"]["cause"] == "gas_alarm"


async def test_a_site_with_only_pv_and_a_wallbox(lab):
    current = lab.set("input_number.charger", 10, "A", min=0, max=16, step=1)
    assets = (ASSETS[1], asset("wallbox", "Box", {"current_a": current}))
    await lab.start(assets=assets, gas_alarms=None, fire_alarms=None, chain=None, lamp=None)
    await lab.wait(20, step=5)
    assert (lab.issues, lab.writes, (await lab.overview())["chain"]) == ({}, [], None)
    await lab.act("emergency_stop")
    assert lab.writes == [(current, 0)]
    await lab.act("reset_safety")
    assert not lab.latched


async def test_without_a_site_the_actions_say_so(lab):
    await lab.start()
    await lab.hass.config_entries.async_unload(lab.entry.entry_id)
    beats = lab.heartbeats
    await lab.wait(3)
    assert lab.heartbeats == beats
    with pytest.raises(ServiceValidationError, match="No site"):
        await lab.act("emergency_stop")
