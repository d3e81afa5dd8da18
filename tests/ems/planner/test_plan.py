"""What a plan decides."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.h2_microgrid.ems.advice import CarNeed
from custom_components.h2_microgrid.ems.planner.plan import solve
from custom_components.h2_microgrid.ems.planner.prices import Tariff
from custom_components.h2_microgrid.ems.plant import Plant, Wallbox
from tests.ems.rig import CELL, GRID, STACKS, START

from .cases import BATTERY, HOUSE, HYDROGEN, ISLAND, hourly, kwh, plan_for, task_for

NO_BATTERY = replace(HYDROGEN, batteries=())


@pytest.mark.parametrize(("wear", "given_kwh"), [(0.02, 2), (0.3, 0)])
def test_the_battery_moves_cheap_energy_unless_that_wears_it_more(wear, given_kwh):
    plant = replace(HOUSE, batteries=(replace(BATTERY, wear_cost_per_kwh=wear),))
    tariff = Tariff(buy=hourly(0.2, 0.2, 0.45, 0.45), sell=0.0)
    schedule = plan_for(plant, 0, [1] * 4, tariff).schedule
    assert kwh(schedule.battery_kw[8:]) == pytest.approx(given_kwh)
    assert kwh(schedule.grid_kw[:8]) == pytest.approx(2 + given_kwh / 0.95**2)


def test_a_battery_without_a_setpoint_never_trades():
    plant = replace(HOUSE, batteries=(replace(BATTERY, has_setpoint=False),))
    tariff = Tariff(buy=hourly(0.1, 0.9), sell=hourly(0.0, 0.8))
    assert plan_for(
        plant, 0, [1, 1], tariff, battery_kwh=9
    ).schedule.grid_kw.min() == pytest.approx(0)


@pytest.mark.parametrize(("hours", "runs"), [(1, False), (3, True)])
def test_a_run_has_to_earn_its_start(hours, runs):
    # A stack makes 5.6 cents of a kWh that would sell for 2, and its start costs 10.
    pv_kw = [0] + [2] * hours + [0]
    assert plan_for(NO_BATTERY, pv_kw, 0, Tariff(sell=0.02), hydrogen_kg=5).stacks.any() == runs


def test_a_trickle_is_gathered_into_a_run_at_minimum_load():
    plan = plan_for(ISLAND, [1.2] * 2, 0, battery_kwh=10)
    running = plan.schedule.stacks_kw[plan.schedule.stacks_kw > 0]
    assert running.min() >= 1.44 - 1e-6
    assert kwh(running) > 1


def test_a_car_is_full_by_its_deadline_from_the_cheapest_hours():
    plant = Plant(wallboxes=(Wallbox(id="car"),), grid=GRID)
    cars = {"car": CarNeed(energy_kwh=15, deadline=START + 3 * 3600)}
    tariff = Tariff(buy=hourly(0.4, 0.2, 0.3, 0.1))
    car_kw = plan_for(plant, 0, [0] * 4, tariff, cars=cars).schedule.cars_kw["car"]
    assert car_kw.reshape(4, 4).mean(axis=1) == pytest.approx([0, 11.04, 3.96, 0])


def test_a_car_that_may_not_use_storage_gets_only_an_islands_surplus():
    plant = replace(ISLAND, wallboxes=(Wallbox(id="car"),))
    cars = {"car": CarNeed(energy_kwh=15, deadline=START + 3 * 3600)}
    plan = plan_for(plant, [0, 6, 0], 1, cars=cars, battery_kwh=10, hydrogen_kg=5)
    assert kwh(plan.schedule.cars_kw["car"]) == pytest.approx(5)


@pytest.mark.parametrize(("need_kg", "sold"), [(0, True), (12, False)])
def test_the_winters_store_is_not_sold(need_kg, sold):
    tariff = Tariff(buy=0.5, sell=hourly(0.05, 0.35, 0.05))
    plan = plan_for(NO_BATTERY, 0, [0.1] * 3, tariff, need_kg, hydrogen_kg=8)
    assert (plan.schedule.grid_kw.min() < -1) == sold


def test_the_outage_reserve_stays_whatever_the_price():
    tariff = Tariff(buy=hourly(0.3, 9.0, 0.3), sell=hourly(0.0, 8.0, 0.0))
    plan = plan_for(HYDROGEN, 0, [1] * 3, tariff, battery_kwh=10, hydrogen_kg=0.14, reserve_h=6)
    assert plan.schedule.hydrogen_kg.min() == pytest.approx(0.14)
    assert plan.schedule.battery_kwh.min() == pytest.approx(4 / 0.95)


def test_a_plan_changes_only_for_a_real_gain():
    def task(sell):
        return task_for(NO_BATTERY, [2.4] * 4, 0, Tariff(sell=sell), stacks=1, hydrogen_kg=5)

    # The stack makes 5.6 cents of a kWh.
    before, running = solve(task(0.05)), task(0.058)
    assert (solve(running).stacks[0], solve(running, before).stacks[0]) == (0, 1)
    assert solve(task(0.2), before).stacks[0] == 0


def six(low, high):
    return st.lists(st.floats(low, high).map(lambda x: round(x, 3)), min_size=6, max_size=6)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    plant=st.builds(
        Plant,
        batteries=st.sampled_from([(), (BATTERY,), (replace(BATTERY, has_setpoint=False),)]),
        stacks=st.sampled_from([(), STACKS, (replace(STACKS[0], has_rate=False),)]),
        fuel_cells=st.sampled_from([(), (CELL,), (replace(CELL, has_limit=False),) * 2]),
        pvs=st.sampled_from([(), HOUSE.pvs]),
        wallboxes=st.tuples(st.builds(Wallbox, id=st.just("car"), may_use_storage=st.booleans())),
        tank=st.sampled_from([None, HYDROGEN.tank, replace(HYDROGEN.tank, has_compressor=True)]),
        grid=st.sampled_from([None, GRID, replace(GRID, max_import_w=500, feed_in_limit_w=0)]),
    ),
    powers=st.tuples(six(0, 50), six(0, 30)),
    prices=st.tuples(six(-1, 2), six(-1, 2)),
    levels=st.tuples(*[st.sampled_from([0, 0.001, 0.5, 1])] * 2),
    running=st.tuples(st.integers(0, 3), st.integers(0, 1)),
    car=st.builds(
        CarNeed,
        energy_kwh=st.integers(0, 500),
        deadline=st.integers(-9, 9).map(lambda h: START + h * 3600),
    ),
    reserve_h=st.sampled_from([0, 3, 500]),
)
def test_from_any_state_there_is_one_plan_and_it_can_be_run(
    *, plant, powers, prices, levels, running, car, reserve_h
):
    hardware = task_for(plant, *powers).problem.hardware
    task = task_for(
        plant,
        *powers,
        Tariff(buy=hourly(*prices[0]), sell=hourly(*prices[1])),
        battery_kwh=levels[0] * hardware.battery.usable_kwh,
        hydrogen_kg=levels[1] * hardware.tank_kg,
        stacks=running[0],
        fuel_cells=running[1],
        cars={"car": car},
        reserve_h=reserve_h,
    )
    flows, again, problem = solve(task).schedule, solve(task).schedule, task.problem
    for name in ("battery_kw", "stacks_kw", "fuel_cells_kw", "grid_kw"):
        assert np.array_equal(getattr(flows, name), getattr(again, name))
    assert not np.any(flows.stacks_kw * flows.fuel_cells_kw)
    given_kw = problem.pv_kw - flows.curtailed_kw + flows.fuel_cells_kw + flows.grid_kw
    taken_kw = problem.load_kw + flows.stacks_kw * hardware.stacks.draw_factor
    assert given_kw + flows.battery_kw + flows.unserved_kw == pytest.approx(
        taken_kw + flows.cars_kw["car"], abs=1e-4
    )
    assert np.all((flows.stacks_kw == 0) | (flows.stacks_kw > hardware.stacks.min_kw - 0.002))
    made = flows.stacks_kw / 53.4 - flows.fuel_cells_kw * 0.07
    assert flows.hydrogen_kg == pytest.approx(problem.hydrogen_kg + np.cumsum(made) / 4, abs=1e-4)
    assert -1e-6 <= flows.hydrogen_kg.min() <= flows.hydrogen_kg.max() <= hardware.tank_kg + 1e-6
    assert flows.battery_kwh.max() <= hardware.battery.usable_kwh + 1e-6
