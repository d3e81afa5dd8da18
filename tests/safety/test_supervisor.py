"""The latch, restarts, commissioning and the trip record."""

import pytest

from custom_components.h2_microgrid.ems.values import Missing
from custom_components.h2_microgrid.safety.derived import inputs_of
from custom_components.h2_microgrid.safety.rules import Cause, Check, Rule, Severity
from custom_components.h2_microgrid.safety.supervisor import ResetRefusedError, Safety
from custom_components.h2_microgrid.simulator.physics import PlantModel

from .rig import HEALTHY, HYDROGEN, PLANT, Rig

LOST = Missing.UNAVAILABLE


def own_rule(check, **more):
    more = {"severity": Severity.STOP_ASSET, "assets": ("stack",)} | more
    return Rule(cause=Cause.USER_RULE, input="water", check=check, **more)


def state(rig, cause):
    return next(watch.state for watch in rig.safety.watches if watch.rule.cause == cause)


def test_sensors_arriving_late_after_a_restart_cause_no_start_and_no_stop():
    rig = Rig()
    running = HEALTHY | {"stack.on": True, "tank.inlet_valve": True, "box.on": True}
    rig.run(10, running)
    rig.restart()
    assert not rig.run(10, dict.fromkeys(HEALTHY, LOST)).restrictions.stopped
    verdict = rig.run(20, running | {"gas": LOST})
    assert (verdict.stopped, verdict.held, verdict.blind) == (set(), {"spare", "cell"}, True)
    assert not rig.run(0, running).restrictions.stopped
    assert not rig.safety.trips


def test_a_gas_alarm_trips_at_once_while_other_sensors_are_late():
    assert Rig().run(0, dict.fromkeys(HEALTHY, LOST) | {"gas": True}).emergency


def test_a_sensor_that_never_arrives_is_lost():
    rig = Rig()
    assert not rig.run(125, {"gas": LOST}).stopped
    assert rig.run(5).stopped == HYDROGEN


def test_the_latch_and_its_record_survive_a_restart_and_a_change_of_rules():
    rig = Rig()
    rig.run(0, {"gas": True})
    first = rig.safety.latch
    rig.rules = []
    rig.restart()
    assert rig.safety.verdict().emergency
    assert rig.safety.latch == first
    assert not rig.safety.take_new_trips()
    assert rig.reset()
    rig.restart()
    assert not rig.run().emergency


def test_a_gas_sensor_that_is_gone_does_not_show_that_the_gas_has():
    rig = Rig()
    rig.run(0, {"gas": True})
    rig.restart()
    rig.run(0, {"gas": LOST})
    assert state(rig, "gas_alarm") == "active"
    with pytest.raises(ResetRefusedError, match="gas_alarm"):
        rig.reset()
    rig.run(0, {"gas": False})
    assert state(rig, "gas_alarm") == "latched"


def test_a_stack_that_the_chain_has_cut_off_does_not_block_the_reset():
    rig = Rig()
    rig.run(5, {"stack.temperature_c": 70.0})
    rig.run(600, {"stack.temperature_c": LOST, "stack.on": LOST})
    assert rig.reset()
    assert not rig.run(60).stopped


def test_there_is_nothing_to_reset_on_a_healthy_site():
    assert not Rig().reset()


def _spoiled():
    rig = Rig()
    rig.run(0, {"gas": True})
    good = rig.safety.dump()
    yield from ([], "text", {}, good | {"version": 2}, good | {"latched": None})
    yield from (good | {"trips": []}, good | {"rules": []}, good | {"clock": "noon"})
    yield good | {"trips": [{"at": 1}]}


@pytest.mark.parametrize("stored", list(_spoiled()))
def test_unreadable_storage_gives_the_safe_state(stored):
    rig = Rig()
    rig.safety = Safety(PLANT, rig.rules, stored, now=rig.now, cycle_s=1)
    rig.restart()
    assert rig.run().emergency
    assert rig.first_cause == "storage_unreadable"
    assert rig.reset()


def test_the_record_has_the_first_cause_and_the_minute_before_it():
    rig = Rig()
    for second in range(100):
        rig.run(1, {"room": 20.0 + second / 10, "box.fault": LOST})
    rig.run(0, {"gas": True, "stack.fault": True})
    rig.run(1, {"fire": True})
    rig.safety.trip(rig.now, Cause.MANUAL)
    (trip,) = rig.safety.take_new_trips()
    assert (trip.cause, trip.input, trip.value) == ("gas_alarm", "gas", True)
    assert [name.split(":")[0] for name in trip.followed_by] == [
        "device_fault",
        "fire_alarm",
        "manual",
    ]
    assert 55 <= trip.at - trip.times[0] <= 65
    assert trip.readings["gas"] == [False] * 12 + [True]
    assert trip.readings["room"] == sorted(trip.readings["room"])
    assert set(trip.readings["box.fault"]) == {"unavailable"}


def test_a_flapping_fault_does_not_push_out_the_record_of_an_emergency_stop():
    rig = Rig()
    rig.safety.trip(rig.now, Cause.MANUAL)
    rig.reset()
    for _ in range(30):
        rig.run(1, {"stack.fault": True})
        rig.run(11, {"stack.fault": False})
    assert [trip.cause for trip in rig.safety.trips] == ["manual"] + ["device_fault"] * 10


def test_the_first_fill():
    rig = Rig()
    rig.run(3, {"tank.pressure_bar": 0.0})
    assert rig.first_cause == "underpressure"
    rig.safety.start_commissioning(rig.now + 86400)
    assert rig.reset()
    rig.restart()
    assert rig.run(60).stopped == {"cell"}
    assert state(rig, "underpressure") == "suspended"
    assert rig.run(60, {"tank.pressure_bar": 1.0}).stopped == {"cell"}
    assert not rig.run(60, {"tank.pressure_bar": 1.7}).stopped
    assert rig.run(3, {"tank.pressure_bar": 0.5}).emergency


def test_commissioning_expires_and_never_suspends_gas_or_overpressure():
    for changes, after_s in (({"tank.pressure_bar": 0.0}, 604), ({"gas": True}, 0)):
        rig = Rig()
        rig.safety.start_commissioning(rig.now + 600)
        assert rig.run(after_s, changes).emergency
    rig = Rig()
    rig.safety.start_commissioning(rig.now + 600)
    assert rig.run(0, {"tank.pressure_bar": 31.0}).emergency


@pytest.mark.parametrize(("apart_s", "stops"), [(50, True), (70, False)])
def test_a_second_occurrence_counts_within_its_window(apart_s, stops):
    rig = Rig(rules=[own_rule(Check.BELOW, limit=1, repeat_window_s=60)])
    assert not rig.run(5, {"water": 0.0}).stopped
    rig.run(apart_s - 5, {"water": 2.0})
    assert bool(rig.run(0, {"water": 0.0}).stopped) is stops


@pytest.mark.parametrize("cause", [Cause.GAS_ALARM, Cause.OVERPRESSURE])
def test_gas_and_overpressure_never_wait_for_a_second_occurrence(cause):
    with pytest.raises(ValueError, match="at once"):
        Rule(cause=cause, input="x", check=Check.ON, severity=Severity.EMERGENCY, repeat_window_s=9)


def test_a_disagreement_needs_two_inputs():
    with pytest.raises(ValueError, match="second input"):
        own_rule(Check.DISAGREES)
    rig = Rig(rules=[own_rule(Check.DISAGREES, other="backup", limit=1)])
    rig.run(0, {"water": 5.0, "backup": LOST})
    assert state(rig, "user_rule") == "no_data"
    assert rig.run(0, {"backup": 3.0}).stopped == {"stack"}


def test_a_value_that_never_moves_is_stuck():
    rig = Rig(rules=[own_rule(Check.STUCK, limit=60)])
    rig.run(50, {"water": 1.0})
    assert not rig.run(50, {"water": 1.1}).stopped
    assert rig.run(20).stopped == {"stack"}


def test_a_flickering_sensor_still_trips():
    rig = Rig()
    for _ in range(4):
        rig.run(1, {"room": 90.0})
        rig.run(1, {"room": LOST})
    assert rig.first_cause == "overheating"


def test_a_stop_outlasts_its_sensor_until_a_person_resets_it():
    rig = Rig(rules=[own_rule(Check.OFF)])
    rig.run(0, {"water": False})
    assert rig.run(600, {"water": LOST}).stopped == {"stack"}
    assert rig.reset()
    assert not rig.run().stopped


@pytest.mark.parametrize("step_s", [86400, -86400])
def test_a_step_of_the_clock_neither_trips_nor_delays(step_s):
    rig = Rig()
    rig.run(1)
    rig.run(1, {"gas": LOST})
    rig.now += step_s
    verdict = rig.run(10)
    assert (verdict.emergency, verdict.stopped) == (False, HYDROGEN)


def test_a_snapshot_gives_only_its_mapped_inputs():
    inputs = inputs_of(PlantModel(PLANT).snapshot(0, 0, 0), PLANT)
    assert (inputs["battery.soc"], inputs["tank.inlet_valve"]) == (50, False)
    assert "tank.compressor" not in inputs


def test_nothing_starts_while_the_input_of_a_users_emergency_rule_is_late():
    rig = Rig(rules=[own_rule(Check.MISSING, severity=Severity.EMERGENCY, assets=(), delay_s=10)])
    verdict = rig.run(60, {"water": LOST})
    assert (verdict.held, verdict.stopped, verdict.chain) == (HYDROGEN, set(), None)
    assert not rig.run(0, {"water": True}).restrictions.stopped


def test_a_lost_input_of_one_asset_does_not_keep_the_chain_open():
    rig = Rig(rules=[own_rule(Check.MISSING, assets=("box",))])
    verdict = rig.run(130, {"water": LOST}, step=10)
    assert (verdict.restrictions.stopped, verdict.chain) == ({"box"}, True)


def test_a_rule_that_shuts_the_valves_stops_what_runs_behind_them():
    rig = Rig(rules=[own_rule(Check.ON, assets=("tank",))])
    assert rig.run(0, {"water": True, "stack.on": True}).stopped == HYDROGEN


@pytest.mark.parametrize(("bar", "stops"), [(0.0, False), (LOST, False), (28.0, True)])
def test_commissioning_excuses_a_pressure_alarm_only_on_a_low_tank(bar, stops):
    rig = Rig(pressure_alarms=("switch",))
    rig.safety.start_commissioning(rig.now + 600)
    assert rig.run(0, {"tank.pressure_bar": bar, "switch": True}).emergency is stops


def test_a_clock_that_is_set_back_does_not_prolong_commissioning():
    rig = Rig()
    rig.safety.start_commissioning(rig.now + 600)
    rig.run(0)
    rig.now -= 86400
    rig.run(600, step=10)
    assert rig.safety.commissioning_until is None
