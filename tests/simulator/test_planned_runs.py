"""The strategies `predictive` and `foresight` in whole runs."""

import sys
from dataclasses import fields, replace

import numpy as np
import pytest

from custom_components.h2_microgrid.ems.forecast.sun import clear_sky_on_array
from custom_components.h2_microgrid.ems.planner.long_model import LongModel
from custom_components.h2_microgrid.ems.planner.model import Model
from custom_components.h2_microgrid.ems.plant import Wallbox
from custom_components.h2_microgrid.ems.settings import ChargeMode, Charging
from custom_components.h2_microgrid.simulator import strategies
from custom_components.h2_microgrid.simulator.plants import PLANTS, Car, with_tank_capacity
from custom_components.h2_microgrid.simulator.result import Case
from custom_components.h2_microgrid.simulator.series import Series
from custom_components.h2_microgrid.simulator.series_reader import Spelling, read_series
from custom_components.h2_microgrid.simulator.strategies import UnsuitableError, foresight
from tests.needs import reference_data

DAY = 96
FIRST_OF_APRIL = 1775001600.0


def made_up(name, days=5, seed=0):
    design, random = PLANTS[name].idealised(), np.random.default_rng(seed)
    plant, steps = design.plant, np.arange(days * DAY)
    sun = clear_sky_on_array(FIRST_OF_APRIL + 900 * steps, plant.latitude, plant.longitude)
    series = Series(
        start=FIRST_OF_APRIL,
        step_s=900.0,
        pv_w=sun * plant.pvs[0].rated_w / 1000 * random.uniform(0.4, 0.8, steps.size),
        load_w=random.gamma(4, 200, steps.size),
        price=0.1 + 0.12 * np.cos(steps / DAY * 2 * np.pi) + random.normal(0, 0.03, steps.size),
    )
    return Case(design, series)


def first_difference(case, **changed_from):
    """The first step that differs once these series are another's from these steps on."""
    other, steps = made_up(case.design.name, seed=1).series, np.arange(len(case.series))
    spliced = {
        name: np.where(steps < step, getattr(case.series, name), getattr(other, name)[::-1] * 2)
        for name, step in changed_from.items()
    }
    one, two = (
        strategies.run("predictive", Case(case.design, series)).traces
        for series in (case.series, replace(case.series, **spliced))
    )
    differs = [getattr(one, f.name) != getattr(two, f.name) for f in fields(one)]
    return int(np.flatnonzero(np.any(differs, axis=0))[0])


@pytest.mark.parametrize("name", ["hamburg", "grid"])
@pytest.mark.parametrize("step", [2 * DAY + 36, 3 * DAY + 70])
def test_future_sun_and_load_change_no_past_decision(name, step):
    assert first_difference(made_up(name), pv_w=step, load_w=step) == step


def test_tomorrows_prices_change_nothing_before_13_today():
    first = first_difference(made_up("grid"), price=3 * DAY)
    assert 2 * DAY + 13 * 4 <= first < 3 * DAY


def test_on_the_grid_the_plan_costs_less_than_rules_and_more_than_foresight():
    case = made_up("grid")
    bound, planned, rules = (
        strategies.run(name, case).totals for name in ("foresight", "predictive", "surplus")
    )
    assert bound["cost_eur"] < planned["cost_eur"] < rules["cost_eur"] - 1
    assert max(bound["balance_error_kwh"], planned["balance_error_kwh"]) < 1e-3


@pytest.mark.parametrize("strategy", ["foresight", "predictive"])
def test_a_car_gets_its_energy_every_night(strategy):
    case = made_up("grid", days=4)
    plant = replace(case.design.plant, wallboxes=(Wallbox(id="box"),))
    charging = {"box": Charging(mode=ChargeMode.DEADLINE)}
    design = replace(case.design, plant=plant, cars={"box": Car()})
    design = replace(design, settings=replace(design.settings, charging=charging))
    steered_w = strategies.run(strategy, Case(design, case.series)).traces.steered_w
    nights_kwh = steered_w[48:-48].reshape(3, DAY).sum(axis=1) / 4000
    assert nights_kwh == pytest.approx(8, abs=0.05)


def test_the_model_for_long_series_finds_the_same_optimum():
    case = made_up("grid")
    plant = case.design.plant
    plant = replace(plant, tank=with_tank_capacity(plant.tank, 0.5))
    problem = foresight._problem(Case(replace(case.design, plant=plant), case.series))
    long, plain = LongModel(problem).solve(), Model(problem).solve()
    assert long.cost == pytest.approx(plain.cost, abs=1e-4)
    assert (long.hydrogen_kg.min(), long.hydrogen_kg.max()) == pytest.approx((0, 0.45), abs=1e-5)


def test_foresight_matches_an_independent_calculation():
    series = read_series(reference_data("temixco_2018.csv.gz"), Spelling())
    result = strategies.run("foresight", Case.scaled(PLANTS["la-luz"].idealised(), series))
    assert result.totals["unserved_kwh"] == pytest.approx(129.0, abs=0.06)


@pytest.mark.parametrize("strategy", ["foresight", "predictive"])
def test_a_missing_solver_is_named(monkeypatch, strategy):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(UnsuitableError, match="HiGHS"):
        strategies.run(strategy, made_up("grid"))


def test_foresight_refuses_a_series_that_would_take_hours():
    with pytest.raises(UnsuitableError, match="longer --step"):
        strategies.run("foresight", made_up("grid", days=500))
