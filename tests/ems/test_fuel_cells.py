"""Fuel cells, and the valves and compressor around them."""

from dataclasses import replace

from custom_components.h2_microgrid.ems.advice import Advice
from custom_components.h2_microgrid.ems.plant import FuelCell, Plant
from custom_components.h2_microgrid.ems.settings import Override, Restrictions, Strategy
from custom_components.h2_microgrid.ems.values import NOT_MAPPED, Missing

from .rig import BATTERY, CELL, GRID, PV, STACKS, START, TANK, Rig, about

ISLAND = Plant(batteries=(BATTERY,), stacks=STACKS, fuel_cells=(CELL,), pvs=(PV,), tank=TANK)
ON_GRID = replace(ISLAND, grid=GRID)
VALVES = replace(TANK, has_inlet_valve=True, has_outlet_valve=True, has_compressor=True)


def test_it_covers_only_what_the_battery_cannot():
    Rig(ISLAND, load=1500).play(
        (600, {"soc": 25}, {"cell": "battery_suffices"}),
        (3600, {}, {"cell": "covering_load", "fuel_cell_w": about(1500, 60)}),
        (10, {}, {"battery.soc": about(21, 0.2), "unserved_w": 0}),
        (100, {"pv": 3000}, {"cell": "stop_delay", "fuel_cell_w": 300}),
        (600, {}, {"cell.on": False}),
    )


def test_it_carries_a_peak_above_the_batterys_power():
    Rig(ISLAND).play((20, {"load": 13000}, {"fuel_cell_w": 1500, "unserved_w": 0}))


def test_without_a_limit_it_runs_in_a_band():
    Rig(replace(ISLAND, fuel_cells=(FuelCell(id="cell"),)), load=1000).play(
        (20, {"soc": 21}, {"cell:commands": {"on": True}}),
        (1000, {"soc": 30}, {"cell": "battery_low"}),
        (10, {"soc": 35.1}, {"cell.on": False}),
    )


def test_a_night_with_dips_and_late_readings_takes_one_start():
    rig = Rig(ISLAND, cycle_s=1, lag_s=5, ideal=False, soc=23, load=1500)
    flows = rig.run(7200)
    assert not any(flow.unserved_w for flow in flows)
    assert rig.writes["cell.on"] == 1
    assert rig.writes["cell.limit_w"] < 400


def test_a_second_cell_joins_and_leaves():
    plant = replace(ISLAND, fuel_cells=(CELL, replace(CELL, id="other")))
    Rig(plant, soc=21).play(
        (100, {"load": 3000}, {"cell.on": True, "other.on": False}),
        (100, {"load": 6000}, {"other.on": True, "fuel_cell_w": about(6000, 100)}),
        (1000, {"load": 2000}, {"cell.on": False, "other.on": True}),
    )


def test_the_reserve_stays_in_the_tank():
    Rig(ISLAND, soc=20, load=1000).play(
        (100, {}, {"cell.on": True}),
        (10, {"tank_pct": 10}, {"cell.on": False, "cell": "tank_reserve"}),
    )


def test_the_outage_reserve_is_kept_until_the_grid_fails():
    plant = replace(ON_GRID, batteries=(replace(BATTERY, has_setpoint=True),))
    Rig(plant, load=1000, outage_reserve_h=14, soc=40).play(
        (200, {}, {"cell": "outage_reserve", "battery": "outage_reserve", "grid_w": 1000}),
        (20, {"off_grid": True}, {"battery.remote": False, "battery_w": 1000}),
        (20, {"soc": 20}, {"cell.on": True}),
    )


def test_on_the_grid_it_never_feeds_in():
    Rig(ON_GRID, soc=20).play(
        (50, {"load": 1000}, {"cell.on": False}),
        (100, {}, {"cell.on": True, "grid_w": about(0, 10)}),
    )


def test_an_island_keeps_its_fuel_cell_through_a_lost_input():
    Rig(ISLAND, soc=21, load=1000).play(
        (200, {}, {"cell.on": True}),
        (1500, {"battery.soc?": Missing.STALE}, {"cell.on": True, "cell": "input_missing"}),
        (400, {}, {"cell.on": False}),
    )


def test_an_islands_need_overrules_a_plan():
    Rig(ISLAND, strategy=Strategy.PREDICTIVE, load=2000).play(
        (20, {"advice": Advice(fuel_cell_w=800)}, {"fuel_cell_w": 800, "cell": "plan"}),
        (900, {"soc": 21}, {"fuel_cell_w": about(2000, 60), "cell": "covering_load"}),
    )


def test_a_plan_may_end_an_islands_run_early_but_not_with_the_last_starts():
    for starts, stopped in ((6, True), (3, False)):
        cell = replace(CELL, has_limit=False, max_starts_per_day=starts)
        plant, advice = replace(ISLAND, fuel_cells=(cell,)), Advice(fuel_cell_w=0)
        Rig(plant, strategy=Strategy.PREDICTIVE, advice=advice, load=1000, soc=20.5).play(
            (60, {}, {"fuel_cell_w": 4000}),
            (1200, {}, {"cell.on": not stopped}),
        )


def test_stacks_and_fuel_cell_never_run_together():
    rig = Rig(ISLAND, load=500, soc=60)
    for asset in ("s1", "cell", "s2", "cell"):
        overrides = {asset: Override(on=True, until=rig.now + 100)}
        flows = rig.run(100, overrides=overrides)
        assert not any(flow.stacks_w and flow.fuel_cell_w for flow in flows)
        assert rig.look(f"{asset}.on")


def test_a_stack_that_is_forced_on_does_not_black_an_island_out():
    overrides = {"s1": Override(on=True, until=START + 99999)}
    flows = Rig(ISLAND, cycle_s=30, load=1000, soc=30, overrides=overrides).run(4 * 3600)
    assert flows[5].stacks_w
    assert flows[-1].fuel_cell_w
    assert not any(flow.unserved_w or (flow.stacks_w and flow.fuel_cell_w) for flow in flows)


def test_a_fuel_cell_without_a_meter_is_counted_at_its_limit():
    rig = Rig(ISLAND, soc=21, load=1000, **{"cell.power_w?": NOT_MAPPED})
    rig.play((600, {}, {"fuel_cell_w": about(1000, 60)}))


def test_valve_then_stack_then_compressor_and_back():
    Rig(replace(ON_GRID, tank=VALVES), soc=100, pv=2600).play(
        (70, {}, {"tank.inlet_valve": True, "s1": "waiting_for_valve", "s1.on": False}),
        (10, {}, {"s1.on": True, "tank.compressor": False}),
        (10, {}, {"tank.compressor": True, "tank.outlet_valve": False, "grid_w": about(0, 30)}),
        (10, {"tank_pct": 100.1}, {"s1.on": False, "tank.compressor": False}),
        (10, {}, {"tank.inlet_valve": False}),
    )


def test_a_stuck_valve_or_compressor_holds_production_back():
    rig = Rig(replace(ON_GRID, tank=VALVES), soc=100, pv=2600)
    rig.stuck = {"tank.inlet_valve", "tank.compressor"}
    rig.play((600, {}, {"stacks_w": 0, "s1": "waiting_for_valve"}))
    rig.stuck = {"tank.compressor"}
    rig.play((160, {}, {"s1": "waiting_for_compressor", "s1.on": False}))


def test_the_outlet_opens_first_and_an_emergency_shuts_everything():
    shut = {"cell.on": False, "tank.outlet_valve": False}
    Rig(replace(ISLAND, tank=VALVES), soc=21, load=1000).play(
        (10, {}, {"tank.outlet_valve": True, "cell": "waiting_for_valve"}),
        (10, {}, {"cell.on": True}),
        (10, {"restrictions": Restrictions(emergency=True)}, shut | {"cell": "emergency_stop"}),
        (400, {"restrictions": Restrictions()}, {"cell.on": True}),
        (20, {"restrictions": Restrictions(stopped=frozenset({"tank"}))}, shut),
    )


def test_the_outlet_stays_open_while_the_fuel_cell_winds_down():
    overrides = {"cell": Override(on=False, until=START + 9999)}
    for last_w, seconds in ((0, 10), (200, 70)):
        Rig(replace(ISLAND, tank=VALVES), soc=21, load=1000).play(
            (100, {}, {"cell.on": True}),
            (60, {"overrides": overrides, "cell.power_w?": 200}, {"tank.outlet_valve": True}),
            (seconds, {"cell.power_w?": last_w}, {"tank.outlet_valve": False}),
        )


def test_a_valve_of_unknown_state_stops_what_is_behind_it():
    Rig(replace(ISLAND, tank=VALVES), soc=21, load=1000).play(
        (200, {}, {"cell.on": True}),
        (10, {"tank.outlet_valve?": Missing.UNAVAILABLE}, {"cell.on": False}),
    )
