"""The plan in a closed loop with the energy manager and the plant, in cycles of 10 s."""

from dataclasses import replace

import numpy as np

from custom_components.h2_microgrid.ems.planner.advisor import Predictive
from custom_components.h2_microgrid.ems.planner.on_island import Course
from custom_components.h2_microgrid.ems.planner.plan import solve
from custom_components.h2_microgrid.ems.planner.prices import Tariff
from custom_components.h2_microgrid.ems.planner.seasons import Seasons
from custom_components.h2_microgrid.ems.plant import Wallbox
from custom_components.h2_microgrid.ems.settings import ChargeMode, Charging, Restrictions, Strategy
from tests.ems.rig import CELL, START, Rig, about

from .cases import BATTERY, HOUSE, HYDROGEN, ISLAND, forecast_of, hourly, plan_for

NIGHT = [0] * 12


class Planned(Rig):
    """The forecast, in kW by the hour, holds whatever the sun and the load really do."""

    def __init__(self, plant, pv_kw, load_kw, tariff=None, **inputs):
        super().__init__(plant, strategy=Strategy.PREDICTIVE, **inputs)
        forecast = forecast_of(pv_kw, load_kw)
        self.predictive = Predictive(plant, lambda *_: forecast, Seasons(plant), 900)
        self.predictive.tariff = tariff or Tariff()
        self.plans = 0

    def advise(self, situation, settings):
        self.predictive.observe(situation, settings)
        if task := self.predictive.due():
            self.plans += 1
            self.predictive.accept(solve(task, self.predictive.plan))
        return self.predictive.advise(situation, settings)


def test_stacks_start_early_for_a_peak_and_stop_when_the_sun_fails():
    Planned(ISLAND, [10] * 4 + NIGHT, 0.5, pv=10000, load=500, soc=30).play(
        (600, {}, {"stacks_w": 7200, "s1": "plan"}),
        (60, {"restrictions": Restrictions(stopped=frozenset({"tank"}))}, {"stacks_w": 0}),
        (900, {"restrictions": Restrictions()}, {"stacks_w": 7200}),
        (3600, {"pv": 900}, {"stacks_w": 0, "battery_w": about(-400, 1)}),
    )


def test_the_battery_comes_first_if_the_stacks_can_take_all_that_is_left_later():
    Planned(ISLAND, [2.5] * 8 + NIGHT, 0.5, pv=2500, load=500, soc=30).play(
        (1800, {}, {"stacks_w": 0}),
        (4 * 3600, {}, {"stacks_w": about(1900, 200), "curtailed_w": 0}),
    )


def test_what_a_slow_battery_cannot_take_goes_to_the_stacks():
    plant = replace(ISLAND, batteries=(replace(BATTERY, max_charge_w=500),))
    plan = plan_for(plant, [5] * 4 + NIGHT, 0.5, battery_kwh=3)
    state = plan.task.state
    assert Course(plan, 0, state).advise(state, 4.5).stacks_w == about(4000, 1)


def test_a_sky_that_clears_starts_stacks_that_the_plan_did_not_have():
    plan = plan_for(ISLAND, [1] * 4 + NIGHT, 0.5, battery_kwh=5)
    assert not plan.stacks.any()
    plan = replace(
        plan, task=replace(plan.task, sky=replace(plan.task.sky, clear_kw=np.full(64, 9)))
    )
    state = replace(plan.task.state, pv_kw=9.0)
    advice = Course(plan, 0, state).advise(state, 8.5)
    assert (advice.most_stacks, advice.stacks_w >= 1440) == (3, True)


def test_a_fuel_cell_that_cannot_modulate_stops_once_the_charge_lasts_until_sunrise():
    plant = replace(ISLAND, fuel_cells=(replace(CELL, has_limit=False),))
    rig = Planned(plant, [0, 4, 4, 4, *NIGHT], 0.3, load=300, soc=1, fuel_cell_band_pct=50)
    flows = rig.run(3000)
    assert flows[5].fuel_cell_w == 4000
    assert (flows[-1].fuel_cell_w, rig.look("cell.starts")) == (0, 1)
    assert flows[-1].battery_kwh < 1.2


def test_an_island_charges_a_car_from_both_stores_by_its_deadline():
    plant = replace(ISLAND, wallboxes=(Wallbox(id="box", may_use_storage=True),))
    wish = Charging(mode=ChargeMode.DEADLINE, deadline=START + 3 * 3600, target_kwh=10)
    rig = Planned(plant, 0, [0.5] * 6, load=500, soc=50, charging={"box": wish})
    rig.states["box"].plug_in(10)
    flows = rig.run(3 * 3600)
    assert rig.look("box.car_needs_kwh") == about(0, 0.2)
    assert max(flow.unserved_w for flow in flows) == 0


def test_a_fuel_cell_idles_through_a_short_spell_of_sun():
    rig = Planned(ISLAND, [0] * 6, 1, load=1000, soc=1)
    for seconds, pv_w in ((1800, 0), (1200, 1100), (900, 0)):
        rig.run(seconds, pv=pv_w)
    assert (rig.flows.fuel_cell_w, rig.look("cell.starts")) == (about(800, 500), 1)


def test_the_fuel_cell_charges_the_battery_for_a_load_that_it_cannot_carry_alone():
    rig = Planned(ISLAND, 0, [1, 1, 7, 1, 1], load=1000, soc=5)
    flows = rig.run(2 * 3600) + rig.run(3600, load=7000)
    assert max(flow.unserved_w for flow in flows) == 0
    assert rig.look("cell.starts") <= 2


def test_the_grid_takes_the_error_while_it_is_cheap_and_the_battery_after():
    tariff = Tariff(buy=hourly(0.25, 0.6, 0.6), sell=0.0)
    plant = replace(HOUSE, batteries=(replace(BATTERY, max_charge_w=2000),))
    Planned(plant, 0, [1] * 3, tariff, load=1000, soc=5).play(
        (1800, {"load": 1500}, {"grid_w": about(3000, 500), "battery": "plan"}),
        (2000, {"load": 1000}, {"grid_w": 0}),
        (60, {"load": 600}, {"grid_w": 0}),
    )


def test_the_fuel_cell_follows_the_load_and_sells_only_above_its_cost():
    tariff = Tariff(buy=0.6, sell=hourly(0.05, 0.5, 0.05, 0.05))
    plant = replace(HYDROGEN, batteries=())
    Planned(plant, 0, [1] * 4, tariff, load=1000, tank_pct=100).play(
        (1200, {"load": 1500}, {"fuel_cell_w": about(1500, 60)}),
        (3000, {}, {"fuel_cell_w": 4000}),
    )


def test_an_outage_brings_a_plan_for_an_island_at_once():
    rig = Planned(HOUSE, 0, [1] * 6, load=1000)
    rig.run(60)
    rig.run(10, off_grid=True)
    assert (rig.plans, rig.predictive.plan.task.problem.buy) == (2, None)


def test_field_case_11_a_swinging_surplus_switches_little():
    rig = Planned(ISLAND, [2] * 6 + NIGHT, 0.5, load=500, soc=97)
    for swing in np.tile([300, -300], 40):
        rig.run(90, pv=1940 + swing)
    assert 1 <= sum(stack.starts for stack in rig.model.stacks) <= 2
