"""The default rules: each cause, its effect, and its way out."""

from dataclasses import replace

import pytest

from custom_components.h2_microgrid.ems.plant import Grid, Plant, Tank
from custom_components.h2_microgrid.ems.values import Missing
from custom_components.h2_microgrid.safety.defaults import Protection
from custom_components.h2_microgrid.safety.supervisor import ResetRefusedError

from .rig import HEALTHY, HYDROGEN, PLANT, Rig

LOST = Missing.UNAVAILABLE


def test_a_healthy_site_at_rest_is_left_alone():
    rig = Rig()
    verdict = rig.run(7200, step=10)
    assert (verdict.stopped, verdict.held, rig.active) == (set(), set(), set())


@pytest.mark.parametrize(
    ("name", "value", "after_s", "cause"),
    [
        ("gas", True, 0, "gas_alarm"),
        ("fire", True, 0, "fire_alarm"),
        ("button", True, 0, "stop_button"),
        ("sensor_fault", True, 0, "sensor_fault"),
        ("tank.pressure_bar", 30.01, 0, "overpressure"),
        ("tank.pressure_bar", 0.59, 3, "underpressure"),
        ("room", 61.0, 5, "overheating"),
        ("stack.temperature_c", 66.0, 5, "overheating"),
        ("cell.temperature_c", 76.0, 5, "overheating"),
        ("battery.temperature_c", 61.0, 5, "overheating"),
        ("battery.fault", True, 120, "battery_fault"),
        ("stack.clamp_current_a", 9.0, 300, "stop_failed"),
        ("gas", LOST, 900, "safety_input_lost"),
        ("chain", LOST, 900, "safety_input_lost"),
        ("tank.pressure_bar", Missing.STALE, 900, "safety_input_lost"),
    ],
)
def test_an_emergency_stop_waits_for_its_cause_to_go_and_for_a_person(name, value, after_s, cause):
    rig = Rig()
    rig.run(1)
    if after_s:
        assert not rig.run(after_s - 1, {name: value}).emergency
    verdict = rig.run(min(after_s, 1), {name: value})
    assert (verdict.stopped, rig.first_cause) == (HYDROGEN | {"box"}, cause)
    with pytest.raises(ResetRefusedError, match=name):
        rig.reset()
    assert rig.run(60, HEALTHY).emergency
    assert rig.reset()
    assert not rig.run(60).stopped


@pytest.mark.parametrize(
    ("name", "value", "stopped"),
    [
        ("gas", LOST, HYDROGEN),
        ("tank.pressure_bar", Missing.NOT_A_NUMBER, HYDROGEN),
        ("tank.pressure_bar", 20.0, HYDROGEN),
        ("chain", False, HYDROGEN),
        ("stack.fault", True, {"stack"}),
        ("battery.fault", True, {"stack", "spare", "cell"}),
        ("site.control_error", True, HYDROGEN | {"box"}),
    ],
)
def test_a_stop_that_ends_unaided(name, value, stopped):
    rig = Rig()
    rig.run(1)
    verdict = rig.run(40, {name: value})
    assert (verdict.emergency, verdict.stopped) == (False, stopped)
    assert not rig.run(61, HEALTHY).stopped
    assert rig.safety.trips[0].ended_at is not None


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"battery.soc": LOST}, "input_lost"),
        ({"stack.on": LOST}, "input_lost"),
        ({"tank.temperature_c": LOST}, "input_lost"),
        ({"battery.temperature_c": LOST}, "input_lost"),
        ({"battery.fault": LOST}, "input_lost"),
        ({"stack.on": True, "stack.temperature_c": LOST}, "input_lost"),
        ({"stack.on": True, "stack.fault": LOST}, "input_lost"),
        ({"stack.clamp_current_a": LOST}, "input_lost"),
        ({"cell.on": True, "cell.temperature_c": LOST}, "input_lost"),
        ({"cell.on": True, "cell.fault": LOST}, "input_lost"),
        ({"box.fault": True}, "device_fault"),
        ({"cell.current_a": 40.0, "cell.meter_current_a": 20.0}, "currents_disagree"),
        ({"stack.on": True, "stack.power_w": 1300.0}, "no_current"),
    ],
)
def test_a_warning_stops_nothing(changes, cause):
    rig = Rig()
    assert not rig.run(1100, changes, step=10).restrictions.stopped
    assert (rig.active, rig.safety.trips) == ({cause}, [])
    rig.run(1, HEALTHY)
    assert not rig.active


@pytest.mark.parametrize(
    ("asset", "warned_of"), [("battery", "battery.soc"), ("stack", "stack.on"), ("cell", "cell.on")]
)
def test_a_device_that_is_away_gives_one_warning(asset, warned_of):
    rig = Rig()
    rig.run(1, {"stack.on": True, "cell.on": True})
    own = [name for name in HEALTHY if name.startswith(asset) and "clamp" not in name]
    rig.run(70, dict.fromkeys(own, LOST), step=10)
    assert [watch.rule.input for watch in rig.safety.watches if watch.active] == [warned_of]


def test_a_stack_in_standby_rightly_draws_no_current():
    rig = Rig()
    rig.run(3600, {"stack.on": True, "stack.power_w": 15.0}, step=10)
    assert not rig.active


def test_fuel_cell_dips_and_standby_are_normal():
    rig = Rig()
    rig.run(0, {"cell.on": True, "tank.outlet_valve": True})
    for _ in range(15):
        pressure = rig.inputs["tank.pressure_bar"] - 0.35
        running = {"cell.power_w": 4000.0, "cell.current_a": 83.0, "cell.meter_current_a": 81.0}
        rig.run(228, running | {"tank.pressure_bar": pressure}, step=4)
        # The meter lags behind the dip.
        rig.run(12, {"cell.power_w": -20.0, "cell.current_a": 0.0})
    rig.run(7200, {"cell.meter_current_a": 0.0}, step=10)
    assert not rig.safety.trips
    assert not rig.active


def test_stacks_are_stopped_before_the_pressure_limit():
    rig = Rig()
    assert not rig.run(0, {"tank.pressure_bar": 29.3}).stopped
    assert rig.run(0, {"tank.pressure_bar": 29.7}).stopped == {"stack", "spare"}
    assert rig.run(5, {"tank.pressure_bar": 29.5}).stopped
    assert not rig.run(0, {"tank.pressure_bar": 29.3}).stopped


@pytest.mark.parametrize(
    ("tank", "setting", "limit"),
    [
        (Tank(id="t"), None, 30),
        (Tank(id="t", full_bar=34), None, 30),
        (Tank(id="t", full_bar=290, has_compressor=True), None, 300),
        (Tank(id="t", full_bar=290, has_compressor=True), 320, 320),
    ],
)
def test_the_pressure_limit(tank, setting, limit):
    assert Protection(max_pressure_bar=setting).pressure_limit_bar(tank) == pytest.approx(limit)


@pytest.mark.parametrize(
    "flowing",
    [
        {"stack.on": True, "stack.flow_nl_h": 500.0, "stack.clamp_current_a": 10.0},
        {"spare.on": True, "spare.power_w": 2400.0},
        {"cell.on": True, "cell.power_w": 4000.0},
    ],
)
def test_a_pressure_that_ignores_the_flow_is_stuck(flowing):
    rig = Rig()
    assert not rig.run(300, flowing, step=10).emergency
    rig.run(3600, step=10)
    assert rig.first_cause == "pressure_stuck"
    rig.run(1, HEALTHY)
    assert rig.reset()
    assert not rig.run(600, step=10).stopped


def test_restarts_do_not_hide_a_stuck_pressure():
    rig = Rig()
    for _ in range(6):
        rig.run(100, {"cell.on": True, "cell.power_w": 4000.0}, step=10)
        rig.restart(down_s=300)
    rig.run()
    assert rig.first_cause == "pressure_stuck"


def test_one_pressure_spike_passes_and_a_second_trips():
    rig = Rig()
    rig.run(1)
    rig.run(1, {"tank.pressure_bar": 25.0})
    assert not rig.run(100, HEALTHY).stopped
    rig.run(0, {"tank.pressure_bar": 25.0})
    assert rig.first_cause == "pressure_jump"


def test_a_pressure_that_jumps_and_stays_trips_until_a_person_accepts_it():
    rig = Rig()
    rig.run(1)
    rig.run(300, {"tank.pressure_bar": 25.0})
    assert rig.first_cause == "pressure_jump"
    assert rig.reset()
    assert not rig.run(900, step=10).stopped


def test_a_tank_drawn_from_while_nothing_watched_is_neither_jump_nor_leak():
    rig = Rig()
    rig.run(1800, step=10)
    rig.restart(down_s=7200)
    rig.run(900, {"tank.pressure_bar": 8.0}, step=10)
    assert not rig.safety.trips


def _fall(rig, bar_per_h, hours, changes=None):
    rig.run(0, changes)
    for _ in range(int(hours * 120)):
        pressure = rig.inputs["tank.pressure_bar"] - bar_per_h / 120
        rig.run(30, {"tank.pressure_bar": pressure}, step=30)


def test_a_fast_leak_trips_and_blocks_the_reset_while_it_lasts():
    rig = Rig()
    _fall(rig, 6, 0.5)
    assert rig.first_cause == "leak"
    with pytest.raises(ResetRefusedError, match="leak"):
        rig.reset()
    rig.run(2400, step=10)
    assert rig.reset()


def test_a_slow_leak_warns():
    rig = Rig()
    _fall(rig, 0.25, 12)
    assert rig.active == {"slow_leak"}


def test_a_tank_that_cools_does_not_leak():
    rig = Rig()
    for minute in range(30):
        kelvin = 313.15 - minute
        pressure = 29.0 * kelvin / 313.15 - 1.0
        rig.run(60, {"tank.pressure_bar": pressure, "tank.temperature_c": kelvin - 273.15}, step=10)
    assert not rig.active


@pytest.mark.parametrize(
    ("rig", "changes"),
    [
        (Rig, {"cell.on": True, "tank.outlet_valve": True}),
        (Rig, {"cell.on": LOST, "tank.outlet_valve": True}),
        (lambda: Rig(replace(PLANT, fuel_cells=())), {"tank.outlet_valve": True}),
        (lambda: Rig(leak_check=False), {}),
        (Rig, {"tank.temperature_c": -273.15}),
        (Rig, {"tank.temperature_c": LOST}),
    ],
)
def test_no_leak_is_claimed_where_the_fall_may_have_another_reason(rig, changes):
    rig = rig()
    _fall(rig, 6, 1, changes)
    assert not rig.safety.trips


def _fuel_cell_fault(rig):
    rig.run(0, {"cell.on": True})
    assert "cell" in rig.run(2, {"cell.fault": True}).stopped
    # Switched off, the module sends no frames.
    return rig.run(151, {"cell.on": False, "cell.fault": LOST})


def test_a_fuel_cell_gets_one_reset_then_the_battery_runs_to_its_floor():
    rig = Rig()
    assert not _fuel_cell_fault(rig).stopped
    rig.restart()
    assert _fuel_cell_fault(rig).stopped == {"cell"}
    assert not rig.run(3600, {"battery.soc": 21.0}, step=10).emergency
    rig.run(30, {"battery.soc": 20.0})
    assert rig.first_cause == "backup_lost"
    assert rig.reset()
    assert not rig.run(60).stopped
    assert not _fuel_cell_fault(rig).stopped


def test_fuel_cell_faults_a_day_apart_each_get_a_reset():
    rig = Rig()
    _fuel_cell_fault(rig)
    rig.run(86400, step=50)
    assert not _fuel_cell_fault(rig).stopped


def test_a_fuel_cell_fault_that_survives_the_reset_locks_it_out():
    rig = Rig()
    rig.run(302, {"cell.fault": True})
    with pytest.raises(ResetRefusedError, match="fuel_cell_failed"):
        rig.reset()
    assert rig.run(600, {"cell.fault": False}).stopped == {"cell"}
    assert rig.reset()
    assert not rig.run().stopped


EMPTY = {"battery.soc": 20.0, "tank.pressure_bar": 2.8}


def test_empty_stores_stop_the_site_until_the_sun_returns():
    rig = Rig()
    verdict = rig.run(30, EMPTY)
    assert (verdict.emergency, verdict.stopped) == (False, {"stack", "spare", "cell", "box"})
    assert rig.run(60, {"battery.soc": 24.0, "tank.pressure_bar": 3.2}).stopped
    assert not rig.run(0, {"battery.soc": 26.0}).stopped


def test_empty_stores_latch_if_the_user_prefers():
    rig = Rig(latch_when_empty=True)
    rig.run(30, EMPTY)
    assert rig.run(60, {"battery.soc": 26.0}).emergency
    assert rig.reset()


def test_empty_stores_matter_only_without_the_grid():
    rig = Rig(replace(PLANT, grid=Grid(id="grid")))
    assert not rig.run(60, EMPTY | {"grid.off_grid": False}).stopped
    assert rig.run(60, {"grid.off_grid": True}).stopped


def test_an_unknown_charge_is_not_an_empty_battery():
    assert not Rig().run(600, EMPTY | {"battery.soc": LOST}).stopped


def test_a_stack_that_ignores_its_stop_drops_the_chain():
    rig = Rig()
    assert not rig.run(170, {"stack.on": True, "stack.fault": True}).emergency
    rig.run(20)
    assert rig.first_cause == "stop_failed"


def test_a_chain_that_stays_closed_in_an_emergency_is_reported():
    rig = Rig()
    rig.run(12, {"gas": True})
    assert rig.active == {"gas_alarm", "chain_failed"}


def test_a_site_may_choose_never_to_latch_on_a_lost_input():
    rig = Rig(blind_limit_min=0)
    verdict = rig.run(7200, {"gas": LOST}, step=10)
    assert (verdict.emergency, verdict.stopped) == (False, HYDROGEN)


def test_without_hydrogen_lost_inputs_and_battery_faults_only_warn():
    rig = Rig(Plant(batteries=PLANT.batteries, wallboxes=PLANT.wallboxes))
    assert not rig.run(3600, {"fire": LOST, "battery.fault": True}, step=10).stopped
    assert rig.active == {"input_lost", "battery_fault"}
    assert rig.run(0, {"fire": True}).stopped == {"box"}


def test_a_chain_opened_by_something_else_does_not_restart_when_it_closes():
    rig = Rig(chain="output")
    rig.run(5, {"output": True})
    assert rig.run(6, {"chain": False}).emergency
    assert rig.first_cause == "chain_broken"
    assert rig.run(30, {"output": False}).emergency
    assert rig.reset()


def test_a_chain_output_that_cannot_be_reached_stops_the_hydrogen_side():
    assert Rig(chain="output").run(131, {"output": Missing.UNAVAILABLE}).stopped == HYDROGEN


def test_a_late_sensor_does_not_stop_a_stack_by_way_of_a_tank_without_an_inlet_valve():
    rig = Rig(without=("tank.inlet_valve",))
    verdict = rig.run(30, {"gas": Missing.UNAVAILABLE, "stack.on": True})
    assert verdict.restrictions.stopped == {"spare", "cell"}
