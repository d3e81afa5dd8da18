"""Stacks under both strategies: staging, dwell times, hidden surplus."""

from dataclasses import replace

import pytest

from custom_components.h2_microgrid.ems.advice import Advice
from custom_components.h2_microgrid.ems.plant import FlexibleLoad, Plant, Stack
from custom_components.h2_microgrid.ems.settings import Override, Restrictions, Strategy
from custom_components.h2_microgrid.ems.values import NOT_MAPPED, Missing

from .rig import BATTERY, CELL, GRID, PV, STACKS, START, TANK, TRUE_AGAIN, Rig, about

ISLAND = Plant(batteries=(BATTERY,), stacks=STACKS, fuel_cells=(CELL,), pvs=(PV,), tank=TANK)
ON_GRID = replace(ISLAND, grid=GRID)
NO_BATTERY = Plant(stacks=STACKS, pvs=(PV,), tank=TANK, grid=GRID)


def test_the_battery_comes_first_and_stacks_start_one_by_one():
    Rig(ON_GRID, load=500).play(
        (600, {"pv": 6500}, {"s1": "battery_first", "stacks_w": 0, "battery": "surplus"}),
        (30, {"soc": 100}, {"s1": "start_delay", "s1:until": START + 660, "s1.on": False}),
        (50, {}, {"s1": "surplus", "s1.rate_pct": 100, "s2.on": False}),
        (70, {}, {"s2.on": True, "s3.on": False}),
        (70, {}, {"s3.on": True, "s1.rate_pct": 83, "grid_w": about(0, 50)}),
        (10, {"pv": 5000}, {"s3.on": True, "s3.rate_pct": 62}),
    )


def test_a_further_stack_starts_only_when_it_is_worth_it():
    Rig(NO_BATTERY).play(
        (600, {"pv": 1400}, {"s1": "no_surplus"}),
        (600, {"pv": 2950}, {"s1.rate_pct": 100, "s2.on": False}),
        (100, {"pv": 3100}, {"s1.rate_pct": 64, "s2.on": True}),
    )


def test_dwell_times_hold_a_stack():
    Rig(NO_BATTERY).play(
        (70, {"pv": 2000}, {"s1.on": True}),
        (800, {"pv": 0}, {"s1": "minimum_run", "s1:until": START + 960, "s1.rate_pct": 60}),
        (100, {}, {"s1.on": False}),
        (10, {"pv": 2000, "s2.fault": True, "s3.fault": True}, {"s1": "minimum_rest"}),
        (360, {}, {"s1.on": True, "s2": "device_fault"}),
    )


def test_a_passing_cloud_is_ridden_out():
    Rig(NO_BATTERY).play(
        (1200, {"pv": 2000}, {"s1.on": True}),
        (1000, {"pv": 720}, {"s1": "stop_delay", "s1.rate_pct": 60}),
        (300, {}, {"s1": "no_surplus", "s1.on": False}),
    )


def test_darkness_is_no_cloud():
    overrides = {"s1": Override(on=True, until=START + 1000)}
    Rig(ISLAND, overrides=overrides).play((1000, {}, {"s1.on": True}), (10, {}, {"s1.on": False}))


def test_run_hours_even_out():
    rig = Rig(NO_BATTERY, **{"s1.run_hours": 100, "s2.run_hours": 20, "s3.run_hours": 50})
    rig.play(
        (1200, {"pv": 4000}, {"s1.on": False, "s2.on": True, "s3.on": True}),
        (1200, {"pv": 2000}, {"s2.on": True, "s3.on": False}),
    )


def test_a_full_tank_stops_stacks_at_once_and_frees_them_with_a_margin():
    Rig(NO_BATTERY).play(
        (100, {"pv": 2000}, {"s1.on": True}),
        (10, {"tank_pct": 100.1}, {"s1.on": False, "s1": "tank_full", "tank": "tank_full"}),
        (600, {"tank_pct": 99}, {"stacks_w": 0}),
        (100, {"tank_pct": 97}, {"stacks_w": about(2000, 24)}),
    )


def test_hysteresis_follows_the_four_thresholds():
    Rig(ISLAND, strategy=Strategy.HYSTERESIS, load=500).play(
        (100, {"soc": 79}, {"stacks_w": 0, "s1": "battery_low"}),
        (10, {"soc": 80.1}, {"stacks_w": 1440, "s1": "battery_high"}),
        (900, {"soc": 40}, {"stacks_w": 1440}),
        (10, {"soc": 35}, {"stacks_w": 0, "cell": "battery_suffices"}),
        (20, {"soc": 20}, {"fuel_cell_w": 4000, "cell": "battery_low"}),
        (900, {"soc": 60}, {"fuel_cell_w": 4000, "s1": "fuel_cell_running"}),
        (10, {"soc": 65}, {"fuel_cell_w": 0}),
    )


def test_hidden_surplus_is_found_with_ramps_and_late_readings():
    plant = replace(ISLAND, stacks=tuple(Stack(id=f"s{number}") for number in (1, 2, 3)))
    rig = Rig(plant, cycle_s=1, lag_s=5, ideal=False, soc=100, pv=6500, load=500)
    rig.play((100, {}, {"s1.on": True, "s1": "seeking_surplus"}))
    rig.run(3600)
    flows = rig.run(1800)
    assert sum(flow.curtailed_w for flow in flows) / len(flows) < 200
    assert rig.look("battery.soc") > 97
    assert [rig.writes[f"s{number}.on"] for number in (1, 2, 3)] == [1, 1, 1]


def test_a_search_that_finds_too_little_is_not_repeated_at_once():
    rig = Rig(ISLAND, soc=100, pv=1000, load=500)
    rig.run(4 * 3600)
    assert 1 <= sum(stack.starts for stack in rig.model.stacks) <= 4
    assert rig.look("battery.soc") > 95


def test_a_nearly_full_battery_does_not_push_a_running_stack_out():
    Rig(ON_GRID, soc=100, pv=2000).play(
        (1000, {}, {"s1.rate_pct": 83}),
        (700, {"soc": 95}, {"s1": "surplus", "s1.rate_pct": 60}),
        (700, {"soc": 80}, {"s1": "battery_first"}),
    )


def test_a_battery_that_takes_less_than_its_rating_leaves_the_rest_to_stacks():
    rig = Rig(ON_GRID, pv=5000)
    rig.states["battery"].spec = replace(BATTERY, max_charge_w=1000)
    rig.play((600, {}, {"battery_w": -1000, "stacks_w": about(3900, 150)}))


def test_advice_is_followed_and_narrowed():
    Rig(ON_GRID, strategy=Strategy.PREDICTIVE).play(
        (10, {}, {":strategy": Strategy.SURPLUS}),
        (100, {"advice": Advice(stacks_w=4000)}, {"stacks_w": about(4000, 48), "s1": "plan"}),
        (10, {"tank_pct": 100.1}, {"stacks_w": 0, ":strategy": Strategy.PREDICTIVE}),
    )


def test_a_plan_can_hold_back_further_starts():
    Rig(NO_BATTERY, strategy=Strategy.PREDICTIVE, pv=8000).play(
        (600, {"advice": Advice(most_stacks=1)}, {"stacks_w": 2400, "s2": "plan"}),
        (1200, {"advice": Advice(most_stacks=0)}, {"stacks_w": 2400}),
    )


def test_a_plan_can_keep_the_surplus_from_the_stacks():
    advice = Advice(stacks_w=1500, only_planned=True)
    Rig(NO_BATTERY, strategy=Strategy.PREDICTIVE, pv=8000, advice=advice).play(
        (600, {}, {"stacks_w": about(1500, 24)})
    )


@pytest.mark.parametrize(("rank", "heater_w", "stacks_w"), [(1, 2000, 2200), (9, 0, 4200)])
def test_planned_stacks_leave_the_surplus_to_a_higher_rank(rank, heater_w, stacks_w):
    plant = replace(NO_BATTERY, flexible_loads=(FlexibleLoad(id="heater", rank=rank),))
    Rig(plant, strategy=Strategy.PREDICTIVE, pv=4200, advice=Advice(stacks_w=4200)).play(
        (1800, {}, {"steered_w": heater_w, "stacks_w": about(stacks_w, 150)})
    )


def test_a_stop_of_the_tank_stops_all_stacks():
    Rig(NO_BATTERY, pv=8000).play(
        (300, {}, {"stacks_w": 7200}),
        (10, {"restrictions": Restrictions(stopped=frozenset({"tank"}))}, {"stacks_w": 0}),
    )


def test_planned_stacks_stay_within_the_connection():
    plant = replace(NO_BATTERY, grid=replace(GRID, max_import_w=4000))
    rig = Rig(plant, strategy=Strategy.PREDICTIVE, advice=Advice(stacks_w=7200), load=1000)
    rig.play((600, {}, {"grid_w": about(3980, 20), "s1": "import_limit", "s3.on": False}))


def test_an_override_expires_and_yields_to_safety():
    overrides = {"s2": Override(on=True, until=START + 2000, power_w=1800)}
    Rig(ON_GRID, overrides=overrides).play(
        (10, {}, {"s2": "manual", "s2.rate_pct": 75, "s2:until": START + 2000}),
        (10, {"restrictions": Restrictions(stopped=frozenset({"s2"}))}, {"s2": "safety_stop"}),
        (10, {"restrictions": Restrictions()}, {"s2.on": True}),
        (2700, {}, {"s2.on": False}),
    )


def test_a_stack_that_does_not_start_gives_way_to_the_next():
    rig = Rig(NO_BATTERY, pv=2000)
    rig.stuck.add("s1.on")
    rig.play((300, {}, {"s1": "device_fault", "s2.on": True}))


def test_a_stack_with_only_a_switch_runs_on_its_full_power():
    plant = replace(NO_BATTERY, stacks=(Stack(id="s1", has_rate=False, ramp_s=100),))
    Rig(plant, **{"s1.power_w?": NOT_MAPPED, "s1.flow_nl_h?": NOT_MAPPED}).play(
        (300, {"pv": 2300}, {"s1.on": False}),
        (2000, {"pv": 2600}, {"s1:commands": {"on": True}, "s1": "surplus"}),
    )


def test_field_case_2_unknown_is_not_empty():
    Rig(ISLAND, load=500, soc=70).play(
        (100, {}, {"cell.on": False}),
        (600, {"battery.soc?": Missing.UNAVAILABLE}, {"cell:missing_input": "battery.soc"}),
        (10, {}, {"cell.on": False, "stacks_w": 0, ":alarms": frozenset()}),
    )
    Rig(NO_BATTERY, pv=2000).play(
        (100, {}, {"s1.on": True}),
        (10, {"tank.pressure_bar?": Missing.UNAVAILABLE}, {"s1.on": False}),
        (600, {}, {"stacks_w": 0, "s1:missing_input": "tank.pressure_bar"}),
    )


def test_field_case_11_swings_around_the_threshold():
    rig = Rig(replace(NO_BATTERY, stacks=STACKS[:1]))
    for swing in range(80):
        rig.run(90, pv=1240 if swing % 2 else 1840)
    assert rig.writes["s1.on"] == 1
    rig.play((10, {"restrictions": Restrictions(emergency=True)}, {"s1.on": False}))


def test_field_case_14_a_spent_start_budget_survives_a_restart():
    rig = Rig(replace(NO_BATTERY, stacks=STACKS[:1]), cycle_s=30)
    for _ in range(6):
        rig.run(1200, pv=2000)
        rig.run(1200, pv=0)
    assert rig.ems.figures().starts_today == {"s1": 5}
    rig.restart(60)
    rig.play((600, {"pv": 2000}, {"s1": "start_budget", "s1:until": START + 86460}))
    rig.now = START + 86400
    rig.play((180, {}, {"s1.on": True}))


def test_field_case_19_a_lost_input_recovers_unaided():
    Rig(NO_BATTERY, pv=2000).play(
        (100, {}, {"s1.on": True}),
        (50, {"grid.power_w?": Missing.STALE, "pv": 5000}, {"s1.on": True, "s1.rate_pct": 83}),
        (30, {}, {"stacks_w": 0, "s1": "input_missing", "s1:missing_input": "grid.power_w"}),
        (600, {"grid.power_w?": TRUE_AGAIN}, {"stacks_w": 4800}),
    )
