"""Fuses, the grid operator's limit, and shedding on an island."""

from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.h2_microgrid.ems.advice import Advice
from custom_components.h2_microgrid.ems.allocator import fair_shares
from custom_components.h2_microgrid.ems.plant import FlexibleLoad, Plant, Wallbox
from custom_components.h2_microgrid.ems.settings import ChargeMode, Charging, Restrictions, Strategy
from custom_components.h2_microgrid.ems.values import NOT_MAPPED, Missing
from custom_components.h2_microgrid.simulator.physics_readings import line_powers_w

from .rig import BATTERY, CELL, GRID, PV, STACKS, START, TANK, TRUE_AGAIN, Rig, about

ROOMY = replace(GRID, max_import_w=1e6)
TWO = Plant(wallboxes=(Wallbox(id="a"), Wallbox(id="b")), pvs=(PV,), grid=replace(ROOMY, fuse_a=25))
ONE = replace(TWO, wallboxes=TWO.wallboxes[:1], grid=ROOMY)
NO_LINES = {f"grid.current_l{line}_a?": NOT_MAPPED for line in (1, 2, 3)}


def fast(plant, **inputs):
    charging = {box.id: Charging(mode=ChargeMode.FAST) for box in plant.wallboxes}
    rig = Rig(plant, charging=charging, **inputs)
    for box in rig.model.wallboxes:
        box.plug_in()
    return rig


def test_equals_share_a_fuse_and_get_room_back_slowly():
    fast(TWO).play(
        (10, {}, {"a.current_a": 12, "b.current_a": 12, "a": "fuse_limit"}),
        (10, {"load": 6900}, {"a.current_a": 7, "b.current_a": 7}),
        (10, {"load": 10350}, {"a.on": True, "b.on": False, "b": "fuse_limit"}),
        (20, {"load": 0}, {"a.current_a": about(8, 2)}),
        (100, {}, {"a.current_a": 12, "b.current_a": 12}),
    )


def test_room_is_handed_on_only_after_the_stop_lag():
    rig = fast(replace(TWO, grid=replace(ROOMY, fuse_a=10)), cycle_s=1, **{"b.plugged": False})
    rig.set({"a.power_w?": NOT_MAPPED, "a.charging?": True})
    rig.play(
        (100, {}, {"a.current_a": 10, "b.on": False}),
        (
            29,
            {
                "charging": {"b": Charging(mode=ChargeMode.FAST)}
                | {"a": Charging(mode=ChargeMode.OFF)}
            },
            {"b.on": False},
        ),
        (60, {}, {"b.current_a": 10, "b.on": True}),
    )


def test_without_line_currents_all_other_load_may_be_on_one_line():
    fast(TWO, load=2300, **NO_LINES).play(
        (100, {}, {"a.current_a": 7, "b.current_a": 7}),
        (70, {"grid.power_w?": Missing.STALE}, {"steered_w": 0}),
        (100, {"grid.power_w?": NOT_MAPPED}, {"a.current_a": 12}),
    )


def test_a_lost_line_current_raises_nothing_and_then_stops():
    fast(TWO, load=6900).play(
        (100, {}, {"a.current_a": 7}),
        (50, {"grid.current_l2_a?": Missing.STALE, "load": 0}, {"a.current_a": 7, "a.on": True}),
        (20, {}, {"steered_w": 0, "grid:missing_input": "grid.current_l2_a"}),
    )


def test_field_case_12_a_box_that_loses_its_link_counts_at_its_worst():
    rig = fast(TWO)
    rig.run(100)
    rig.stuck = {"a.on", "a.current_a"}
    lost = {f"a.{name}?": Missing.UNAVAILABLE for name in ("on", "current_a", "plugged", "power_w")}
    rig.play(
        (10, lost, {"a": "input_missing", "b.current_a": 9}),
        (100, {"a.current_a": 16}, {"b.on": False}),
    )


def test_a_battery_charges_only_with_what_the_limits_leave():
    plant = replace(ONE, batteries=(replace(BATTERY, has_setpoint=True),))
    rig = Rig(plant, strategy=Strategy.PREDICTIVE, advice=Advice(battery_w=-9000))
    rig.play((50, {"grid.external_limit_w?": 4200}, {"grid_w": 4200, "battery": "external_limit"}))
    rig = Rig(replace(plant, grid=replace(ROOMY, fuse_a=10)), advice=rig.advice, load=900)
    rig.play((600, {"strategy": Strategy.PREDICTIVE}, {"grid_w": about(6890, 20)}))


def test_a_dimming_contact_leaves_the_failsafe_power_plus_surplus():
    fast(ONE).play(
        (10, {"grid.external_limit_active?": False}, {"a.current_a": 16}),
        (10, {"grid.external_limit_active?": True}, {"a.current_a": 6, "a": "external_limit"}),
        (20, {"pv": 3000}, {"a.current_a": 10, "grid:power_w": 4200}),
        (20, {"grid.external_limit_active?": Missing.UNAVAILABLE}, {"a.current_a": 10}),
        (20, {"grid.external_limit_w?": 2000}, {"a.current_a": 7}),
    )


def test_heartbeat_and_failsafe():
    age, active = "grid.external_heartbeat_age_s?", "grid.external_limit_active?"
    rig = fast(ONE, **{"grid.external_limit_w?": 7000, active: False, age: Missing.UNAVAILABLE})
    rig.play(
        (120, {}, {"a.current_a": 6, "grid:until": START + 120}),
        (10, {}, {"a.current_a": 16}),
        (10, {age: 30, active: True}, {"a.current_a": 10}),
        (10, {age: 120}, {"a.current_a": 10}),
        (3600, {age: 130}, {"a.current_a": 6, "grid:until": START + 150 + 7200}),
    )
    rig.restart()
    rig.play(
        (3600, {}, {"a.current_a": 6}),
        (10, {}, {"a.current_a": 16, "grid": "idle"}),
        (10, {age: 0}, {"a.current_a": 10}),
        (10, {active: False}, {"a.current_a": 16}),
    )


SHEDDABLE = Plant(
    batteries=(BATTERY,),
    pvs=(PV,),
    flexible_loads=(
        FlexibleLoad(id="freezer", rated_w=300, rank=2, only_on_surplus=False),
        FlexibleLoad(id="sauna", rated_w=3000, rank=9, only_on_surplus=False),
    ),
)


def test_an_island_sheds_in_order_before_the_floor():
    Rig(SHEDDABLE, load=200).play(
        (10, {"soc": 29}, {"sauna": "always_on"}),
        (600, {}, {"sauna": "load_shed", "sauna.on": False, "freezer.on": True}),
        (10, {"soc": 23}, {"freezer.on": False}),
        (600, {"soc": 27}, {"freezer.on": False}),
        (10, {"pv": 600}, {"freezer.on": True, "sauna.on": False}),
        (10, {"soc": 33.1}, {"sauna.on": True}),
        (10, {"load": 10000}, {"sauna": "load_shed", "freezer.on": True, "unserved_w": 0}),
    )


def test_what_is_shed_stays_off_through_a_restart_and_an_unknown_charge():
    rig = Rig(SHEDDABLE, soc=27).play((10, {}, {"sauna": "load_shed", "freezer.on": True}))
    rig.restart()
    rig.play(
        (600, {"soc": 30}, {"sauna": "load_shed"}),
        (600, {"battery.soc?": Missing.STALE}, {"sauna": "input_missing", "freezer.on": True}),
        (
            10,
            {"battery.soc?": TRUE_AGAIN, "soc": 22, "battery.power_w?": Missing.STALE},
            {"steered_w": 0},
        ),
    )


def test_nothing_is_shed_that_the_fuel_cell_can_carry():
    Rig(replace(SHEDDABLE, fuel_cells=(CELL,), tank=TANK), soc=21, load=200).play(
        (600, {}, {"sauna.on": True, "fuel_cell_w": about(3500, 100)}),
        (10, {"load": 1000}, {"sauna.on": False, "freezer.on": True}),
    )


def test_an_always_on_load_is_switched_off_only_by_a_rule_that_names_it():
    Rig(SHEDDABLE).play(
        (200, {"battery.soc?": Missing.STALE}, {"freezer.on": True}),
        (10, {"restrictions": Restrictions(emergency=True)}, {"freezer.on": True}),
        (10, {"restrictions": Restrictions(stopped=frozenset({"freezer"}))}, {"freezer.on": False}),
    )


BOXES = st.lists(
    st.fixed_dictionaries(
        {
            "phases": st.sampled_from([1, 3]),
            "phase": st.integers(1, 3),
            "min_current_a": st.sampled_from([6, 6.5, 8, 13]),
            "max_current_a": st.sampled_from([16, 32]),
            "rank": st.integers(1, 4),
        }
    ),
    min_size=1,
    max_size=5,
)
SCENES = st.fixed_dictionaries(
    {
        "pv": st.integers(0, 30000),
        "load": st.integers(0, 20000),
        "grid.external_limit_w?": st.integers(0, 20000) | st.just(TRUE_AGAIN),
        "modes": st.lists(st.sampled_from(ChargeMode), min_size=5, max_size=5),
        "cycles": st.integers(1, 8),
    }
)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(BOXES, st.integers(10, 63), st.booleans(), st.lists(SCENES, min_size=2, max_size=6))
def test_no_allocation_exceeds_a_limit_or_starves_a_car(boxes, fuse_a, stacks, scenes):
    plant = Plant(
        wallboxes=tuple(Wallbox(id=f"b{index}", **box) for index, box in enumerate(boxes)),
        flexible_loads=(FlexibleLoad(id="dump", phase=2),),
        stacks=STACKS if stacks else (),
        tank=TANK,
        pvs=(PV,),
        grid=replace(ROOMY, fuse_a=fuse_a),
    )
    rig = fast(plant, cycle_s=30)
    for scene in scenes:
        modes = zip(plant.wallboxes, scene["modes"], strict=False)
        rig.set({key: value for key, value in scene.items() if key not in ("modes", "cycles")})
        rig.set({"charging": {b.id: Charging(mode=m, deadline=START + 600) for b, m in modes}})
        for cycle in range(scene["cycles"]):
            flows = rig.step()
            steered_w = flows.steered_w + flows.stacks_w
            if (limit_w := scene["grid.external_limit_w?"]) is not TRUE_AGAIN:
                assert steered_w <= limit_w + max(rig.pv - rig.load, 0) + 0.01
            # Which line a stack is on is not known, so it takes a further reading to be sure.
            if cycle or not stacks:
                most_w = max(fuse_a * 230, (rig.load - rig.pv) / 3)
                assert max(line_powers_w(rig.model, flows.grid_w)) <= most_w + 0.01
            for box in rig.model.wallboxes:
                assert box.spec.min_current_a <= box.current_a <= box.spec.max_current_a


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.integers(0, 40000), st.lists(st.tuples(st.integers(0, 5000), st.integers(0, 9000))))
def test_fair_shares_spend_the_pool_and_no_more(pool_w, spans):
    ranges = [(low, low + more) for low, more in spans]
    shares = fair_shares(pool_w, ranges)
    served = [(share, *span) for share, span in zip(shares, ranges, strict=True) if share]
    assert all(low <= share <= high + 1e-6 for share, low, high in served)
    assert sum(shares) == about(min(pool_w, sum(high for *_, high in served)), 1e-6)
