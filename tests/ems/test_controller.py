"""Modes, alarms, figures, restarts and stored state."""

from copy import deepcopy
from dataclasses import replace
from random import Random

import pytest

from custom_components.h2_microgrid.ems.advice import Advice
from custom_components.h2_microgrid.ems.controller import Ems
from custom_components.h2_microgrid.ems.decision import Alarm
from custom_components.h2_microgrid.ems.plant import FlexibleLoad, HeatPump, Plant, Pv, Wallbox
from custom_components.h2_microgrid.ems.settings import (
    ChargeMode,
    Charging,
    Mode,
    Strategy,
)
from custom_components.h2_microgrid.ems.values import NOT_MAPPED, Missing

from .rig import BATTERY, CELL, GRID, PV, STACKS, TANK, TRUE_AGAIN, Rig, about

ISLAND = Plant(batteries=(BATTERY,), stacks=STACKS, fuel_cells=(CELL,), pvs=(PV,), tank=TANK)
STEERED = replace(BATTERY, has_setpoint=True)
EVERYTHING = replace(
    ISLAND,
    batteries=(STEERED,),
    pvs=(Pv(id="pv", rated_w=20000, has_limit=True, has_contactor=True),),
    wallboxes=(Wallbox(id="box"),),
    flexible_loads=(FlexibleLoad(id="dump"),),
    heat_pumps=(HeatPump(id="pump"),),
    tank=replace(TANK, volume_l=60000),
    grid=replace(GRID, fuse_a=35, feed_in_limit_w=3000),
)
CAR = {"box.plugged": True, "box.car_needs_kwh": 1000}


def test_an_empty_site_decides_nothing():
    Rig(Plant()).play((10, {}, {":assets": {}}))


def test_a_missing_input_cannot_be_mistaken_for_off():
    with pytest.raises(TypeError):
        bool(Missing.STALE)


def test_observe_explains_without_spending_starts():
    rig = Rig(replace(ISLAND, grid=GRID), mode=Mode.OBSERVE, soc=100, pv=2000)
    rig.play((3600, {}, {"s1": "surplus", "s1:commands": {"rate_pct": 83, "on": True}}))
    assert not any(rig.ems.figures().starts_today.values())


def test_off_hands_the_battery_back_and_then_writes_nothing():
    plant = Plant(batteries=(STEERED,), grid=GRID)
    Rig(plant, strategy=Strategy.PVPROG, advice=Advice(battery_w=-2000)).play(
        (10, {}, {"battery.remote": True, "battery_w": -2000, "battery": "plan"}),
        (10, {"mode": Mode.OFF}, {"battery.remote": False, "battery": "site_off"}),
        (10, {}, {"battery:commands": {}}),
    )


def test_a_battery_setpoint_yields_to_the_connection_and_to_lost_inputs():
    grid = replace(GRID, max_import_w=3000, feed_in_limit_w=1000)
    Rig(Plant(batteries=(STEERED,), pvs=(PV,), grid=grid), strategy=Strategy.PVPROG).play(
        (10, {"advice": Advice(battery_w=-9000), "load": 500}, {"battery.setpoint_w": -2500}),
        (10, {"advice": Advice(battery_w=0), "pv": 4000}, {"battery.setpoint_w": -2500}),
        (10, {"grid.power_w?": Missing.STALE}, {"battery.remote": False}),
    )


def test_two_batteries_share_a_setpoint_and_a_faulty_one_is_handed_back():
    small = replace(STEERED, id="small", max_charge_w=2875)
    rig = Rig(Plant(batteries=(STEERED, small), grid=GRID), strategy=Strategy.PVPROG)
    rig.play(
        (10, {"advice": Advice(battery_w=-5000)}, {"battery.flow_w": -4000, "small.flow_w": -1000}),
        (10, {"battery.fault": True}, {"battery": "device_fault", "battery.remote": False}),
    )


def test_the_critical_alarm_needs_both_stores_low():
    critical = {":alarms": {Alarm.STORES_CRITICAL}}
    Rig(ISLAND).play(
        (10, {"soc": 20, "tank_pct": 11}, {":alarms": set()}),
        (10, {"tank_pct": 10}, critical),
        (10, {"soc": 21}, critical),
        (10, {"battery.soc?": Missing.STALE}, critical),
        (10, {"battery.soc?": TRUE_AGAIN, "soc": 23}, {":alarms": set()}),
    )


def test_figures_match_the_plant():
    rig = Rig(replace(ISLAND, grid=GRID), soc=100, pv=3400, load=1000)
    assert rig.ems.figures().autonomy_h is None
    rig.run(3600)
    assert rig.ems.figures().round_trip_pct is None
    rig.run(3600, pv=0, soc=20)
    figures = rig.ems.figures()
    made_kg = sum(stack.energy_kwh for stack in rig.model.stacks) / 53.4
    assert figures.hydrogen_made_kg == pytest.approx(made_kg, rel=0.01)
    assert figures.hydrogen_used_kg == pytest.approx(rig.look("cell.energy_kwh") * 0.07, rel=0.01)
    assert figures.round_trip_pct == pytest.approx(100 / 0.07 / 53.4)
    supply_kg = rig.look("tank.mass_kg") - TANK.capacity_kg / 10
    assert figures.autonomy_h == pytest.approx(supply_kg / 0.07, rel=0.02)
    rig.play((10, {"tank.pressure_bar?": Missing.STALE}, {"cell.on": False}))
    assert rig.ems.figures().autonomy_h is None


def test_surplus_comes_from_pv_and_load_where_no_flow_is_metered():
    rig = Rig(ISLAND, pv=3000, load=500, **{"battery.power_w?": NOT_MAPPED})
    rig.play(
        (10, {}, {":surplus_w": 2500}),
        (100, {"site.load_w?": NOT_MAPPED}, {"s1:missing_input": "battery.power_w"}),
    )


@pytest.mark.parametrize("load_meter", [TRUE_AGAIN, NOT_MAPPED])
def test_field_case_6_a_battery_sensor_with_the_wrong_sign(load_meter):
    rig = Rig(ISLAND, soc=100, load=5000, **{"battery.power_w?": -5000, "site.load_w?": load_meter})
    rig.play((120, {}, {":surplus_w": 0, "stacks_w": 0, ":alarms": {Alarm.SIGN_CONTRADICTION}}))


def test_field_case_13_a_restart_with_late_sensors():
    rig = Rig(EVERYTHING, cycle_s=5, soc=100, pv=2400, **CAR)
    rig.play((300, {}, {"s1.on": True, "box.on": False}))
    rig.restart(20)
    rig.writes.clear()
    late = ["grid.power_w", "grid.current_l1_a", "battery.soc", "battery.power_w", "pv.power_w"]
    late += ["tank.pressure_bar", "s1.on", "s2.on", "cell.on", "box.on", "box.plugged", "dump.on"]
    rig.play(
        (30, {f"{name}?": Missing.UNAVAILABLE for name in late}, {"s1": "starting_up"}),
        (120, {f"{name}?": TRUE_AGAIN for name in late}, {"s1": "surplus"}),
    )
    assert not rig.writes
    assert rig.ems.figures().starts_today["s1"] == 1


def test_what_runs_is_adopted_without_stored_state():
    rig = Rig(replace(ISLAND, grid=GRID), soc=100, pv=2400, **{"s3.on": True})
    rig.play((300, {}, {"s3": "surplus", "s1.on": False}))
    assert rig.ems.figures().starts_today["s3"] == 0


def test_field_case_15_negative_prices():
    rig = Rig(EVERYTHING, strategy=Strategy.PREDICTIVE, soc=100, pv=8000, load=500)
    rig.play(
        (1200, {"advice": Advice(curtail_export=True)}, {"grid_w": about(0, 150)}),
        (10, {}, {"stacks_w": about(6900, 300)}),
        (
            3600,
            {"tank_pct": 100.1},
            {"stacks_w": 0, "pv": "negative_price", "grid_w": about(0, 150)},
        ),
    )
    both = Advice(stacks_w=7200, fuel_cell_w=4000)
    flows = rig.run(1800, advice=both, tank_pct=50, pv=0)
    assert not any(flow.stacks_w and flow.fuel_cell_w for flow in flows)


@pytest.mark.parametrize("pv_w", [0, 3000, 9000, 16000, 20000])
def test_field_case_18_constant_inputs_cause_no_writes(pv_w):
    rig = Rig(EVERYTHING, cycle_s=30, soc=100, pv=pv_w, load=500, **CAR)
    rig.run(3600)
    rig.writes.clear()
    for _ in range(24):
        rig.run(3600, soc=100)
    assert not rig.writes


@pytest.mark.parametrize("jump_s", [-86400, 86400])
def test_a_jump_of_the_clock_counts_no_energy_and_holds_nothing_for_long(jump_s):
    rig = Rig(EVERYTHING, soc=100, pv=2400)
    rig.run(300)
    made_kg = rig.ems.figures().hydrogen_made_kg
    assert made_kg > 0
    rig.now += jump_s
    rig.run(10)
    assert rig.ems.figures().hydrogen_made_kg == made_kg
    rig.play((1000, {"pv": 0}, {"stacks_w": 0}))


INPUTS = [
    *("site.load_w", "battery.soc", "battery.power_w", "pv.power_w", "pv.limit_w", "pv.contactor"),
    *("grid.power_w", "grid.off_grid", "grid.current_l1_a", "tank.pressure_bar"),
    *("s1.on", "s1.rate_pct", "s2.power_w", "cell.on", "cell.limit_w", "cell.power_w"),
    *("box.on", "box.current_a", "box.plugged", "box.power_w", "dump.on", "pump.boost_contact"),
]


@pytest.mark.parametrize("seed", range(20))
def test_any_mix_of_lost_inputs_gives_a_decision_that_keeps_the_hydrogen_rules(seed):
    random = Random(seed)
    rig = Rig(EVERYTHING, cycle_s=random.choice([5, 30, 900]), **CAR)
    for _ in range(60):
        rig.faked = {name: random.choice(list(Missing)) for name in random.sample(INPUTS, 2)}
        rig.set(
            {
                "pv": random.choice([0, 3000, 20000]),
                "load": random.choice([0, 500, 9000]),
                "soc": random.choice([20, 22, 60, 100]),
                "off_grid": random.random() < 0.3,
                "strategy": random.choice(list(Strategy)),
                "advice": Advice(
                    stacks_w=random.choice([0, 5000]), fuel_cell_w=random.choice([0, 900])
                ),
                "charging": {"box": Charging(mode=random.choice(list(ChargeMode)))},
            }
        )
        for _ in range(random.randint(1, 15)):
            was_on = {name: rig.look(f"{name}.on") for name in ("s1", "s2", "s3", "cell")}
            flows = rig.step()
            assert not (flows.stacks_w and flows.fuel_cell_w)
            assert set(rig.decision.assets) == {asset.id for asset in EVERYTHING.assets}
            if "tank.pressure_bar" in rig.faked:
                assert all(rig.look(f"{name}.on") <= on for name, on in was_on.items())
        if random.random() < 0.1:
            rig.restart()


def _leaves(stored, path=()):
    for key, value in stored.items():
        yield (*path, key)
        if isinstance(value, dict):
            yield from _leaves(value, (*path, key))


def test_stored_state_returns_unchanged_and_every_damaged_value_is_named():
    rig = Rig(EVERYTHING, soc=100, pv=20000, **CAR)
    rig.run(900)
    stored = rig.ems.dump()
    assert Ems(EVERYTHING, stored, cycle_s=10).dump() == stored
    for path in _leaves(stored):
        for junk in ("text", float("nan"), [None]):
            damaged = part = deepcopy(stored)
            for key in path[:-1]:
                part = part[key]
            part[path[-1]] = junk
            with pytest.raises(ValueError, match=path[-1]):
                Ems(EVERYTHING, damaged, cycle_s=10)


def test_stored_state_outlives_added_and_removed_assets():
    rig = Rig(EVERYTHING, soc=100, pv=2400)
    rig.run(300)
    smaller = Ems(ISLAND, rig.ems.dump(), cycle_s=10)
    again = Ems(EVERYTHING, smaller.dump(), cycle_s=10)
    assert again.figures().hydrogen_made_kg == rig.ems.figures().hydrogen_made_kg > 0


@pytest.mark.parametrize(
    ("stored", "cycle_s", "cause"),
    [
        ([], 1, "not a mapping"),
        ({"version": 2}, 1, "unknown version"),
        ({"version": 1, "totals": {"made_kg": -1}}, 1, "negative"),
        (None, 0, "cycle_s"),
    ],
)
def test_bad_arguments_are_refused(stored, cycle_s, cause):
    with pytest.raises(ValueError, match=cause):
        Ems(ISLAND, stored, cycle_s=cycle_s)
