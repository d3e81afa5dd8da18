"""Restarts, lost inputs, failing devices and errors in our own code."""

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component

from custom_components.h2_microgrid.ems.controller import Ems
from custom_components.h2_microgrid.safety.supervisor import Safety
from custom_components.h2_microgrid.supervision import require_start_allowed
from tests.home import call
from tests.site.rig import asset

from .conftest import (
    ASSETS,
    BOX,
    CELL,
    CELL_FAULT,
    CHAIN,
    COMPRESSOR,
    FIRE,
    GAS,
    INLET,
    PRESSURE,
    PV,
    SOC,
    STACK,
    SWITCHES,
)

PRODUCING = {CHAIN, STACK, INLET, COMPRESSOR}
WITHOUT_BOX = tuple(each for each in ASSETS if each["subentry_type"] != "wallbox")


def broken(*_, **__):
    raise ZeroDivisionError("a bug")


async def produce(lab, assets=WITHOUT_BOX):
    lab.set(SOC, 100)
    lab.set(PV, 25000)
    lab.set("sensor.battery", -20000)
    await lab.start(assets=assets, mode="automatic")
    for _ in range(200):
        if lab.running() >= PRODUCING:
            break
        await lab.wait(5, step=5)
    assert lab.running() >= PRODUCING
    await lab.wait(3)
    lab.writes.clear()


async def test_field_case_2_an_unknown_charge_is_not_empty_and_an_unknown_tank_stops_stacks(lab):
    await lab.start()
    lab.run(STACK)
    await lab.change(SOC, "unknown")
    await lab.wait(65, step=5)
    assert lab.writes == []
    assert (lab.state("safety_state"), lab.state("safety_cause")) == ("warn", "input_lost")
    assert lab.issues["safety_warn_input_lost"].translation_placeholders["sources"] == SOC

    await lab.change(PRESSURE, "unknown")
    await lab.wait(11)
    assert lab.writes == [(STACK, "off")]
    assert [trip.data["cause"] for trip in lab.trips] == ["input_lost", "safety_input_lost"]
    assert not lab.latched


async def test_field_case_13_late_sensors_after_a_restart_cause_no_start_and_no_stop(lab):
    await produce(lab, ASSETS)
    before = lab.running()
    late = {name: lab.hass.states.get(name) for name in (GAS, FIRE, PRESSURE, SOC, PV)}
    await lab.restart(lambda: [lab.hass.states.async_remove(name) for name in late])
    await lab.wait(30)
    assert lab.writes == []
    for name, state in late.items():
        lab.hass.states.async_set(name, state.state, state.attributes)
    await lab.wait(15)
    assert lab.running() == before
    assert (lab.trips, lab.issues) == ([], {})


async def test_field_case_14_mode_start_budget_and_latch_survive_a_restart(lab, hass_storage):
    once = asset("stack", "Stack", {"on": STACK}, max_starts_per_day=1, min_rest_s=0)
    await produce(lab, [once if each["title"] == "Stack" else each for each in WITHOUT_BOX])
    await lab.change(GAS, "on")
    stored = hass_storage[f"h2_microgrid.{lab.entry.entry_id}.safety"]
    assert stored["data"]["latched"], "stored at once, since a power cut gives no warning"
    await lab.change(GAS, "off")
    await lab.restart(lambda: lab.run(STACK))

    assert (lab.latched, lab.state("mode"), lab.running()) == (True, "automatic", set())
    assert "emergency_stop" in lab.issues
    with pytest.raises(ServiceValidationError, match="emergency stop"):
        require_start_allowed(lab.hass)
    await lab.act("reset_safety")
    await lab.wait(200, step=5)
    assert (lab.state("stack_reason"), lab.running()) == ("start_budget", {CHAIN})


async def test_field_case_19_a_lost_input_recovers_unaided(lab):
    await produce(lab)
    await lab.change(GAS, "unavailable")
    await lab.wait(11)
    assert lab.running() == {CHAIN}
    issue = lab.issues["safety_stop_asset_safety_input_lost"]
    assert issue.translation_placeholders["assets"] == "Cell, Stack, Tank"
    await lab.change(GAS, "off")
    await lab.wait(500, step=5)
    assert lab.running() == PRODUCING
    assert (lab.issues, lab.resets) == ({}, [])


@pytest.mark.parametrize(
    "damage", [{"data": {"version": 1, "latched": "no"}}, {"data": []}, {"version": 99}]
)
async def test_unreadable_storage_latches(lab, hass_storage, damage):
    await lab.start()
    key = f"h2_microgrid.{lab.entry.entry_id}.safety"
    await lab.restart(lambda: hass_storage[key].update(damage))
    assert (lab.state("safety_cause"), lab.running()) == ("storage_unreadable", set())
    assert lab.issues.keys() == {"emergency_stop", "unreadable_storage_safety"}
    assert hass_storage[key]["data"]["latched"] is True
    await lab.act("reset_safety")
    assert not lab.latched


async def test_an_error_in_the_safety_code_stops_the_site_and_the_heartbeat(lab, monkeypatch):
    await lab.start()
    lab.run(*SWITCHES)
    lab.deaf.add(STACK)
    beats = lab.heartbeats
    with monkeypatch.context() as patch:
        patch.setattr(Safety, "evaluate", broken)
        await lab.wait(2)
        lab.deaf.clear()
        await lab.wait(3)
        assert (lab.running(), lab.heartbeats) == (set(), beats)
        assert lab.state("safety_cause") == "safety_error"
        with pytest.raises(ServiceValidationError, match="Safety service failed"):
            await lab.act("reset_safety")
    await lab.act("reset_safety")
    assert not lab.latched


async def test_a_failing_energy_manager_stops_what_it_steers_and_gas_still_trips(lab, monkeypatch):
    await produce(lab)
    monkeypatch.setattr(Ems, "step", broken)
    await lab.wait(35)
    assert (lab.state("safety_cause"), lab.running()) == ("control_error", {CHAIN})
    await lab.change(GAS, "on")
    assert (lab.latched, lab.running()) == (True, set())


async def test_an_energy_manager_that_has_stalled_counts_as_failing(lab):
    await produce(lab)
    lab.entry.runtime_data._timer.cancel()
    await lab.wait(65)
    assert (lab.state("safety_cause"), lab.running()) == ("control_error", {CHAIN})


async def test_a_failing_energy_manager_that_only_observes_stops_nothing(lab, monkeypatch):
    await lab.start()
    lab.run(STACK, BOX)
    monkeypatch.setattr(Ems, "step", broken)
    await lab.wait(40, step=5)
    assert lab.writes == []


async def test_a_fuel_cell_gets_one_reset(lab):
    await lab.start(assets=WITHOUT_BOX, mode="automatic")
    await call(lab.hass, lab.entry, "cell_override", "select_option", option="on")
    for restarts in (True, False):
        await lab.wait(5)
        assert CELL in lab.running()
        await lab.change(CELL_FAULT, "on")
        assert CELL not in lab.running()
        await lab.change(CELL_FAULT, "off")
        await lab.wait(140, step=5)
        assert CELL not in lab.running()
        await lab.wait(30, step=5)
        assert (CELL in lab.running()) is restarts
    assert not lab.latched
    assert lab.issues["safety_stop_asset_fuel_cell_failed"].translation_key == "safety_stop_latched"
    await lab.act("reset_safety")
    await lab.wait(5)
    assert CELL in lab.running()


async def test_commissioning_ends_on_request(lab):
    await lab.start()
    await lab.act("start_commissioning", duration={"minutes": 5})
    await lab.change(PRESSURE, 0)
    await lab.wait(10)
    await lab.restart()
    assert (lab.state("commissioning"), lab.latched) == ("on", False)
    await lab.act("end_commissioning")
    await lab.wait(4)
    assert (lab.state("commissioning"), lab.state("safety_cause")) == ("off", "underpressure")


async def test_gaps_in_the_set_up_are_repair_issues(lab):
    await lab.start(gas_alarms=None, max_pressure_bar=25)
    assert lab.issues.keys() == {"no_gas_alarm", "pressure_limit_low"}
    await lab.hass.config_entries.async_unload(lab.entry.entry_id)
    assert lab.issues == {}


async def test_the_repair_issue_resets_the_stop(lab):
    assert await async_setup_component(lab.hass, "repairs", {})
    await lab.start()
    flows = lab.hass.data["repairs"]["flow_manager"]

    async def repair():
        form = await flows.async_init("h2_microgrid", context={"issue_id": "emergency_stop"})
        assert GAS in form["description_placeholders"]["cause"]
        return await flows.async_configure(form["flow_id"], {})

    await lab.change(GAS, "on")
    refusal = await repair()
    assert (refusal["reason"], lab.latched) == ("reset_refused", True)
    assert GAS in refusal["description_placeholders"]["causes"]
    await lab.change(GAS, "off")
    await repair()
    assert (lab.latched, lab.issues) == (False, {})
