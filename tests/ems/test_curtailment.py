"""Feed-in limits, also in a closed loop with a lagging inverter."""

from dataclasses import replace

import pytest

from custom_components.h2_microgrid.ems.plant import Plant, Pv
from custom_components.h2_microgrid.ems.settings import Mode
from custom_components.h2_microgrid.ems.values import Missing
from tools.bench.curtailment import closed_loop

from .rig import BATTERY, GRID, STACKS, TANK, TRUE_AGAIN, Rig, about

LIMITED = Pv(id="pv", has_limit=True)
PLANT = Plant(pvs=(LIMITED,), grid=replace(GRID, feed_in_limit_w=5000))
ZERO = replace(PLANT, grid=replace(GRID, feed_in_limit_w=0))


def test_the_limit_follows_the_load():
    Rig(PLANT, load=1000).play(
        (10, {"pv": 3000}, {"pv.limit_w": 10000, "pv": "idle"}),
        (20, {"pv": 9000}, {"pv.limit_w": 6000, "pv": "feed_in_limit", "grid": "feed_in_limit"}),
        (10, {"load": 3000}, {"grid_w": -5000}),
        (10, {"load": 6000}, {"curtailed_w": 0}),
        (10, {"load": 0, "off_grid": True}, {"pv.limit_w": 10000}),
    )


def test_nothing_is_written_at_night():
    rig = Rig(ZERO, load=500, pv=3000)
    rig.run(60)
    rig.writes.clear()
    for load_w in (200, 2000, 700):
        rig.run(60, pv=0, load=load_w)
    assert not rig.writes


def test_with_zero_export_the_battery_still_charges():
    Rig(replace(ZERO, batteries=(BATTERY,)), cycle_s=1, lag_s=2, pv=6000, load=500, soc=100).play(
        (60, {}, {"grid_w": about(0, 50), "curtailed_w": about(5500, 50)}),
        (400, {"soc": 60}, {"curtailed_w": 0, "battery_w": -5500}),
    )


def test_a_battery_that_refuses_is_not_offered_power_for_long():
    rig = Rig(replace(ZERO, batteries=(BATTERY,)), cycle_s=1, pv=6000, load=500)
    rig.states["battery"].spec = replace(BATTERY, max_charge_w=0)
    flows = rig.run(1800)
    assert -sum(flow.grid_w for flow in flows) / len(flows) < 20


def test_stacks_absorb_what_would_be_curtailed():
    Rig(replace(ZERO, stacks=STACKS, tank=TANK), tank_pct=100.1, pv=7000, load=500).play(
        (600, {}, {"curtailed_w": 6500}),
        (1800, {"tank_pct": 50}, {"curtailed_w": about(0, 100), "grid_w": about(0, 200)}),
    )


def test_a_shaded_inverter_leaves_its_part_to_the_other():
    rig = Rig(replace(PLANT, pvs=(LIMITED, replace(LIMITED, id="shaded"))), pv=10000)
    rig.set({"pv.share": 0.9, "shaded.share": 0.1})
    rig.play((60, {}, {"grid_w": about(-5000, 50)}))


@pytest.mark.parametrize("name", ["grid.power_w", "pv.power_w"])
def test_without_a_reading_the_inverter_itself_is_held_to_the_limit(name):
    Rig(PLANT, pv=9000, load=2000).play(
        (100, {}, {"pv.limit_w": 7000}),
        (50, {f"{name}?": Missing.STALE}, {"pv.limit_w": 7000, "pv:missing_input": name}),
        (20, {}, {"pv.limit_w": 5000}),
        (20, {f"{name}?": TRUE_AGAIN}, {"pv.limit_w": 7000}),
    )


def test_off_leaves_the_inverter_at_the_feed_in_limit():
    Rig(PLANT, pv=9000, load=2000).play(
        (100, {}, {"pv.limit_w": 7000}),
        (30, {"mode": Mode.OFF}, {"pv.limit_w": 5000, "pv:commands": {}}),
    )


def test_the_contactor_opens_only_when_the_limit_is_not_obeyed():
    rig = Rig(replace(PLANT, pvs=(replace(LIMITED, has_contactor=True),)), pv=9000)
    rig.play((600, {}, {"pv.contactor": True}))
    rig.stuck = {"pv.limit_w"}
    rig.play(
        (60, {"pv.limit_w": 10000}, {"pv.contactor": True}),
        (30, {}, {"pv.contactor": False, "pv": "feed_in_limit"}),
    )
    rig.restart()
    rig.play(
        (1700, {}, {"pv.contactor": False}),
        (120, {"pv": 4000}, {"pv.contactor": True}),
        (100, {"pv": 9000}, {"pv.contactor": False}),
        (600, {"load": 5000}, {"pv.contactor": True}),
    )


def test_a_contactor_is_closed_when_the_grid_fails():
    plant = replace(PLANT, pvs=(Pv(id="pv", has_contactor=True),))
    Rig(plant, pv=9000).play(
        (100, {}, {"pv.contactor": False}),
        (10, {"off_grid": True}, {"pv.contactor": True}),
    )


@pytest.mark.parametrize("seed", [1, 2])
def test_the_mean_stays_within_2_percent_and_curtails_less_than_the_momentary_limit(seed):
    momentary = closed_loop(seed, on_mean=False, hours=2)
    mean = closed_loop(seed, on_mean=True, hours=2)
    assert 0.98 < mean.highest_mean_share <= 1.02
    assert mean.curtailed_kwh < 0.95 * momentary.curtailed_kwh
