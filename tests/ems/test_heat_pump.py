"""SG Ready modes, and the way between them."""

from dataclasses import replace
from itertools import groupby, pairwise

import pytest

from custom_components.h2_microgrid.ems.plant import HeatPump, Plant, Pv
from custom_components.h2_microgrid.ems.settings import Mode, Override
from custom_components.h2_microgrid.ems.values import NOT_MAPPED, Missing

from .rig import BATTERY, GRID, PV, STACKS, START, TANK, TRUE_AGAIN, Rig

PUMP = HeatPump(id="pump")
PLANT = Plant(heat_pumps=(PUMP,), pvs=(PV,), grid=GRID)
CURTAILED = replace(
    PLANT, pvs=(Pv(id="pv", has_limit=True),), grid=replace(GRID, feed_in_limit_w=3000)
)
ISLAND = replace(PLANT, batteries=(BATTERY,), grid=None)
MODES = {(True, False): 1, (False, False): 2, (False, True): 3, (True, True): 4}


def mode(number):
    block, boost = next(contacts for contacts, other in MODES.items() if other == number)
    return {"pump.block_contact": block, "pump.boost_contact": boost}


def modes(rig, seconds, **inputs):
    rig.set(inputs)
    seen = []
    for _ in range(seconds // rig.cycle_s):
        rig.step()
        seen.append(MODES[rig.look("pump.block_contact"), rig.look("pump.boost_contact")])
    return seen


@pytest.mark.parametrize("meter", [TRUE_AGAIN, NOT_MAPPED])
def test_mode_3_from_enough_feed_in_until_pv_falls_to_the_load(meter):
    Rig(PLANT, load=500, **{"pump.power_w?": meter}).play(
        (300, {"pv": 2900}, mode(2)),
        (70, {"pv": 3100}, mode(3)),
        (900, {"pv": 2600}, mode(3)),
        (70, {"pv": 2400}, mode(2)),
    )


@pytest.mark.parametrize(("threshold_pct", "on_w", "off_w"), [(50, 2000, 1250), (150, 4000, 3750)])
def test_the_threshold_scales_both_conditions(threshold_pct, on_w, off_w):
    plant = replace(PLANT, heat_pumps=(replace(PUMP, threshold_pct=threshold_pct),))
    Rig(plant, load=500).play(
        (300, {"pv": on_w - 50}, mode(2)),
        (70, {"pv": on_w + 50}, mode(3)),
        (900, {"pv": off_w + 50}, mode(3)),
        (70, {"pv": off_w - 50}, mode(2)),
    )


def test_it_takes_its_place_after_the_stacks():
    Rig(replace(PLANT, stacks=STACKS[:1], tank=TANK)).play(
        (600, {"pv": 4000}, mode(2) | {"s1.on": True}),
        (100, {"pv": 5000}, mode(3)),
    )


def test_curtailment_forces_it_on_by_way_of_mode_3():
    rig = Rig(CURTAILED)
    seen = modes(rig, 600, pv=9000) + modes(rig, 300, pv=0)
    assert [number for number, _ in groupby(seen)] == [2, 3, 4, 3, 2]


def test_shedding_blocks_it_for_two_hours_at_most_across_a_restart():
    rig = Rig(ISLAND, soc=22, load=10)
    seen = modes(rig, 3600)
    assert rig.look("pump") == "load_shed"
    rig.restart()
    seen += modes(rig, 12000)
    spans = [(number, len(list(run)) * 10) for number, run in groupby(seen)]
    assert [number for number, _ in spans] == [1, 2, 1]
    assert 7100 < spans[0][1] <= 7200
    assert spans[1][1] >= spans[0][1]


def test_from_blocked_to_boosted_one_contact_changes_at_a_time():
    rig = Rig(ISLAND, soc=22, load=100)
    seen = modes(rig, 100)
    seen += modes(rig, 100, soc=60, overrides={"pump": Override(on=True, until=START + 999)})
    assert (seen[0], seen[-1]) == (1, 3)
    assert all(abs(a - b) <= 1 for a, b in pairwise(seen))


def test_it_returns_to_normal_when_the_site_is_off_or_an_input_is_lost():
    for change in (
        {"mode": Mode.OFF},
        {"grid.power_w?": Missing.STALE},
        {"pump.block_contact?": Missing.UNAVAILABLE},
    ):
        Rig(CURTAILED).play((600, {"pv": 9000}, mode(4)), (100, change, mode(2)))
