"""Charge modes, sessions, and the order in which surplus is shared."""

from dataclasses import replace

import pytest

from custom_components.h2_microgrid.ems.advice import Advice
from custom_components.h2_microgrid.ems.controller import Ems
from custom_components.h2_microgrid.ems.plant import FlexibleLoad, Plant, Stack, Wallbox
from custom_components.h2_microgrid.ems.settings import (
    ChargeMode,
    Charging,
    Override,
    Restrictions,
    Strategy,
)
from custom_components.h2_microgrid.ems.values import NOT_MAPPED, Missing
from tools.bench.charging import cloudy_day

from .rig import BATTERY, CELL, GRID, PV, START, TANK, TRUE_AGAIN, Rig, about

BOX = Wallbox(id="box")
PLANT = Plant(wallboxes=(BOX,), pvs=(PV,), grid=GRID)
AMP_W = 690


def plugged(plant=PLANT, **inputs):
    rig = Rig(plant, **inputs)
    for box in rig.model.wallboxes:
        box.plug_in()
    return rig


def wish(mode, **more):
    return {"charging": {"box": Charging(mode=mode, **more)}}


def test_solar_mode_waits_follows_and_waits_again():
    plugged().play(
        (300, {"pv": 4000}, {"box": "no_surplus"}),
        (110, {"pv": 6000}, {"box": "start_delay", "box:until": START + 420}),
        (20, {}, {"box.on": True, "box.current_a": 8}),
        (30, {"pv": 6250}, {"box.current_a": 8}),
        (30, {"pv": 6500}, {"box.current_a": 9}),
        (1800, {"pv": 15000}, {"box.current_a": 16}),
        (290, {"pv": 1000}, {"box": "stop_delay", "box.current_a": 6}),
        (20, {}, {"box.on": False}),
        (600, {"pv": 4500}, {"box": "no_surplus"}),
        (110, {"pv": 6000}, {"box": "start_delay"}),
        (20, {}, {"box.on": True}),
    )


def test_a_cloud_is_not_sat_out_at_the_cost_of_the_solar_share():
    plugged().play(
        (200, {"pv": 6000}, {"box.on": True}),
        (50, {"pv": 0}, {"box": "stop_delay"}),
        (20, {}, {"box.on": False}),
        (600, {"pv": 6000}, {"box": "minimum_rest", "box:until": START + 130 + 1200}),
    )


def test_a_site_with_only_pv_and_a_wallbox():
    rig = plugged(pv=8000, load=2000)
    rig.ems = Ems(replace(PLANT, grid=None), cycle_s=rig.cycle_s)
    metered = rig.snapshot
    rig.snapshot = lambda: replace(metered(), grid=None)
    rig.play(
        (200, {}, {"box.current_a": 8, ":surplus_w": 6000}),
        (30, {"site.load_w?": NOT_MAPPED}, {"box.current_a": 11}),
        (70, {"site.load_w?": Missing.STALE}, {"box.on": False, "box:missing_input": "load_w"}),
        (70, {"pv": 0} | wish(ChargeMode.FAST), {"box.on": True, "box.current_a": 16}),
    )


def test_the_plain_modes():
    plugged().play(
        (10, wish(ChargeMode.FAST), {"box.current_a": 16, "box": "charge_mode"}),
        (10, wish(ChargeMode.FIXED, fixed_w=7000), {"box.current_a": 10}),
        (10, wish(ChargeMode.FIXED, fixed_w=1000), {"steered_w": 6 * AMP_W}),
        (10, wish(ChargeMode.MINIMUM_PLUS_SOLAR, minimum_a=8), {"box.current_a": 8}),
        (30, {"pv": 8000}, {"box.current_a": 11, "box": "surplus"}),
        (10, wish(ChargeMode.OFF), {"box.on": False}),
        (10, wish(ChargeMode.FAST), {"box": "minimum_rest"}),
        (60, {}, {"box.on": True}),
        (10, {"box.plugged": False}, {"box.on": False, "box": "no_car"}),
    )


def test_ten_amps_or_full_current_after_a_sustained_surplus():
    rule = wish(ChargeMode.MINIMUM_PLUS_SOLAR, minimum_a=10, boost_surplus_w=10000)
    plugged(**rule).play(
        (300, {"pv": 9000}, {"box.current_a": 10}),
        (100, {"pv": 10500}, {"box.current_a": 10}),
        (50, {}, {"box.current_a": 16}),
        (280, {"pv": 2000}, {"box.current_a": 16}),
        (40, {}, {"box.current_a": 10}),
    )


def test_one_phase_and_a_boxs_own_minimum():
    plugged(replace(PLANT, wallboxes=(replace(BOX, phases=1, min_current_a=13),))).play(
        (300, {"pv": 2900}, {"box.on": False}),
        (300, {"pv": 3100}, {"box.on": True, "box.current_a": 13}),
    )


def test_a_box_without_a_switch_is_stopped_by_its_current():
    plugged(**{"box.on?": NOT_MAPPED, "box.on": True, "box.current_a": 0}).play(
        (10, wish(ChargeMode.FAST), {"box:commands": {"current_a": 16}}),
        (10, wish(ChargeMode.OFF), {"box:commands": {"current_a": 0}}),
    )


def test_a_deadline_is_met_as_late_as_is_safe():
    rig = plugged(cycle_s=30, **wish(ChargeMode.DEADLINE, target_kwh=11, deadline=START + 14400))
    rig.play(
        (9000, {}, {"box": "no_surplus"}),
        (1800, {}, {"box": "deadline", "box.current_a": 16}),
        (3600, {}, {"box": "target_reached", "box.on": False}),
    )
    assert rig.decision.sessions["box"].energy_kwh == about(11, 0.2)


def test_a_plan_charges_a_deadline_car_earlier_and_an_old_deadline_is_ignored():
    rig = plugged(**wish(ChargeMode.DEADLINE, deadline=START + 86400), strategy=Strategy.PREDICTIVE)
    rig.play((10, {"advice": Advice(cars_w={"box": 7000})}, {"box": "plan", "box.current_a": 10}))
    assert rig.decision.situation.cars["box"].energy_kwh == 10
    rig = plugged(**wish(ChargeMode.DEADLINE, deadline=START - 60))
    rig.play((600, {}, {"box": "no_surplus"}))


@pytest.mark.parametrize("meter", [TRUE_AGAIN, NOT_MAPPED])
def test_a_session_survives_a_restart_and_ends_once(meter):
    rig = plugged(pv=5520, **wish(ChargeMode.FAST), **{"box.power_w?": meter})
    rig.run(1800)
    rig.restart()
    rig.play(
        (1820, {}, {":ended_sessions": ()}),
        (10, {"box.plugged": False}, {":ended_sessions": ("box",)}),
        (10, {}, {":ended_sessions": ()}),
    )
    session = rig.decision.sessions["box"]
    assert (session.energy_kwh, session.solar_kwh) == pytest.approx((11.04, 5.52))
    assert (session.duration_s, session.estimated) == (3600, meter is NOT_MAPPED)


def test_without_a_plug_state_a_long_pause_ends_the_session():
    rig = plugged(cycle_s=60, **wish(ChargeMode.FAST), **{"box.plugged?": NOT_MAPPED})
    rig.run(600)
    rig.set({"box.plugged": False})
    ended = [rig.step() and rig.decision.ended_sessions for _ in range(300)]
    assert ended.index(("box",)) == about(240, 2)


def test_ranks_decide_and_equals_share():
    boxes = (BOX, replace(BOX, id="twin"))
    plant = replace(PLANT, wallboxes=boxes, flexible_loads=(FlexibleLoad(id="dump"),))
    plugged(plant).play(
        (300, {"pv": 2500}, {"dump.on": True, "steered_w": 2000}),
        (400, {"pv": 7000}, {"box.current_a": 10, "twin.on": False, "dump.on": False}),
        (400, {"pv": 14500}, {"box.current_a": 10, "twin.current_a": 10}),
        (400, {"pv": 25000}, {"twin.current_a": 16, "dump.on": True}),
    )


def test_a_full_car_leaves_its_share_to_others():
    plugged(replace(PLANT, flexible_loads=(FlexibleLoad(id="dump"),)), pv=5000).play(
        (300, {}, {"box.on": True, "dump.on": False}),
        (200, {"box.car_needs_kwh": 0}, {"dump.on": True}),
    )


def test_neither_battery_nor_fuel_cell_feeds_a_car_unless_allowed():
    battery = replace(BATTERY, has_setpoint=True)
    plant = replace(PLANT, batteries=(battery,), fuel_cells=(CELL,), tank=TANK)
    plugged(plant, load=1000, **wish(ChargeMode.FAST)).play(
        (30, {}, {"battery_w": 1000, "battery": "charge_mode", "grid_w": 11040}),
        (200, {"soc": 20}, {"fuel_cell_w": 1000}),
        (30, {"soc": 60, "box.plugged": False}, {"battery.remote": False}),
    )
    plant = replace(plant, wallboxes=(replace(BOX, may_use_storage=True),))
    plugged(plant, **wish(ChargeMode.FAST)).play((30, {}, {"battery_w": 11040}))


def test_on_an_island_every_mode_keeps_to_the_surplus():
    plugged(replace(PLANT, batteries=(BATTERY,), grid=None), **wish(ChargeMode.FAST)).play(
        (300, {"soc": 99}, {"box": "no_surplus"}),
        (3600, {"pv": 7000}, {"box.current_a": about(10, 1), "battery.soc": about(99, 1)}),
    )


def test_overrides_and_the_emergency_stop():
    plugged(overrides={"box": Override(on=True, until=START + 999, power_w=5000)}).play(
        (10, {}, {"box": "manual", "box.current_a": 7}),
        (10, {"restrictions": Restrictions(emergency=True)}, {"box.on": False}),
    )


def test_flickering_sun_spends_six_starts_at_most():
    rig = plugged(cycle_s=60)
    for _ in range(11):
        rig.run(2400, pv=9000)
        rig.run(1260, pv=0)
    assert rig.writes["box.on"] == 12
    rig.play((60, {"pv": 9000}, {"box": "start_budget"}))


def test_without_a_meter_a_slow_car_does_not_chase_its_own_estimate():
    rig = plugged(cycle_s=1, lag_s=5, pv=7200, load=1000, **{"box.power_w?": NOT_MAPPED})
    assert max(flow.steered_w for flow in rig.run(900)) == 8 * AMP_W


@pytest.mark.parametrize("missing", [Missing.UNAVAILABLE, Missing.NOT_A_NUMBER, Missing.STALE])
def test_field_case_1_the_grid_sensor_is_lost(missing):
    plugged(pv=5700).play(
        (200, {}, {"box.current_a": 8}),
        (50, {"grid.power_w?": missing, "pv": 9000}, {"box.current_a": 8, "box.on": True}),
        (20, {}, {"box.on": False, "box:missing_input": "grid.power_w"}),
    )
    plugged(pv=5900, **wish(ChargeMode.MINIMUM_PLUS_SOLAR)).play(
        (200, {}, {"box.current_a": 8}),
        (70, {"grid.power_w?": missing}, {"steered_w": 6 * AMP_W, "box": "input_missing"}),
    )


def test_field_case_3_one_sample_causes_one_correction():
    rig = plugged(pv=5700)
    rig.run(200)
    rig.writes.clear()
    sample = {"grid.power_w?": -1000, "grid.reported_at?": rig.now, "pv": 9000}
    rig.play((600, sample, {"box.current_a": 9}))
    assert rig.writes == {"box.current_a": 1}


@pytest.mark.parametrize(("box_rank", "runs"), [(2, "box"), (4, "s1")])
def test_field_case_17_only_the_first_in_priority_starts(box_rank, runs):
    plant = replace(
        PLANT,
        wallboxes=(replace(BOX, phases=1, rank=box_rank),),
        stacks=(Stack(id="s1"), Stack(id="s2")),
        tank=TANK,
    )
    rig = plugged(plant, pv=2500)
    rig.run(1800)
    assert [key for key in rig.writes if key.endswith(".on")] == [f"{runs}.on"]


def test_cloudy_days_charge_from_the_sun_with_few_starts():
    days = [cloudy_day(seed) for seed in range(10)]
    assert min(day.solar_pct for day in days) >= 90
    assert max(day.most_starts for day in days) <= 6
    assert sum(day.used_pct for day in days) / len(days) > 40
