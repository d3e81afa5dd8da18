"""The plan and the error control of PVprog."""

from dataclasses import replace

import pytest

from custom_components.h2_microgrid.ems.advice import Advice, Forecast
from custom_components.h2_microgrid.ems.plant import Battery, Grid, Plant, Pv, Stack, Tank
from custom_components.h2_microgrid.ems.pvprog import PvProg
from custom_components.h2_microgrid.ems.settings import Settings
from custom_components.h2_microgrid.ems.values import Missing

from .forecast.scenes import MIDNIGHT, situation

BATTERY = Battery(
    id="battery",
    capacity_kwh=4,
    min_soc=0,
    max_charge_w=2500,
    max_discharge_w=2500,
    charge_efficiency_pct=80,
    discharge_efficiency_pct=50,
    has_setpoint=True,
)
PLANT = Plant(
    batteries=(BATTERY,),
    pvs=(Pv(id="pv", rated_w=5000),),
    grid=Grid(id="grid", feed_in_limit_w=2500),
)
PEAK = [3000] * 8
"""Two hours. At 60 % the battery has room for 2 kWh from the AC side: what is above 2 kW."""


def advisor(surplus_w, plant=PLANT):
    def forecast(now, hours):
        assert hours == 15
        return Forecast(
            start=now,
            step_s=900,
            pv_w=tuple(max(w, 0) for w in surplus_w),
            load_w=tuple(max(-w, 0) for w in surplus_w),
        )

    return PvProg(plant, forecast)


def battery_w(pvprog, surplus_w, now=MIDNIGHT, **more):
    seen = situation(now, max(surplus_w, 0), max(-surplus_w, 0), **{"soc": 60.0} | more)
    return pvprog.advise(seen, Settings()).battery_w


@pytest.mark.parametrize(
    ("forecast_w", "real_w", "charge_w"),
    [
        (1000, 1000, 0),  # the room is kept for the peak
        (1000, 1900, 0),
        (1000, 2100, 1100),  # above all planned feed-in, the battery takes the error
        (-300, 800, 800),  # an unforeseen surplus
        (2001, 2600, 600),
        (2001, 1500, 0),
        (2001, 4900, 2500),  # the inverter's limit
    ],
)
def test_the_error_control(forecast_w, real_w, charge_w):
    pvprog = advisor([forecast_w, *PEAK])
    assert battery_w(pvprog, real_w) == -charge_w
    assert pvprog.feed_in.threshold_w == 2000


@pytest.mark.parametrize(
    ("surplus_w", "soc", "limit_w", "threshold_w"),
    [
        (PEAK, 100, 2500, 2500),
        (PEAK, 100, 2525, 2525),
        (PEAK, 100, None, 3000),  # of equal thresholds, the lowest
        (PEAK, 60, 0, 0),
        ([500] * 8, 60, 2500, 0),  # a dull day: take everything
    ],
)
def test_the_dynamic_feed_in_limit(surplus_w, soc, limit_w, threshold_w):
    pvprog = advisor(surplus_w, replace(PLANT, grid=Grid(id="grid", feed_in_limit_w=limit_w)))
    battery_w(pvprog, 100, soc=soc)
    assert pvprog.feed_in.threshold_w == pytest.approx(threshold_w)


def test_it_plans_once_a_quarter_hour():
    pvprog = advisor(PEAK)
    charges = [battery_w(pvprog, 3000, MIDNIGHT + s, soc=soc) for s, soc in [(0, 60), (899, 40)]]
    assert [*charges, battery_w(pvprog, 3000, MIDNIGHT + 900, soc=40)] == [-1000, -1000, -1500]


def test_the_battery_reaches_for_what_curtailment_hides():
    assert battery_w(advisor([4500] * 8), 3000, pv_throttled=True) == -750


@pytest.mark.parametrize(("kg", "threshold_w"), [(0.1, 3500), (9, 2500), (Missing.STALE, 2500)])
def test_stacks_carry_part_of_the_peak_while_the_tank_has_room(kg, threshold_w):
    pvprog = advisor([4500] * 8, replace(PLANT, stacks=(Stack(id="stack"),), tank=Tank(id="tank")))
    battery_w(pvprog, 4500, hydrogen_kg=kg)
    assert pvprog.feed_in.threshold_w == pytest.approx(threshold_w)


def test_without_peak_shaving_a_deficit_is_left_to_the_battery():
    assert advisor([-900] * 8).advise(situation(MIDNIGHT), Settings()) == Advice()


@pytest.mark.parametrize(
    ("forecast_w", "real_w", "discharge_w"),
    [(300, 300, 0), (300, 1500, 1200), (401, 900, 500), (401, 9000, 2500)],
)
def test_peak_shaving_spreads_the_charge_over_the_evening(forecast_w, real_w, discharge_w):
    pvprog = advisor([-forecast_w] + [-1000] * 8, replace(PLANT, pvs=()))
    pvprog.import_limit_w = 500
    assert battery_w(pvprog, -real_w) == pytest.approx(discharge_w)
    assert pvprog.supply.threshold_w == pytest.approx(400)


def test_the_charge_is_kept_for_a_peak_that_the_connection_cannot_carry():
    plant = replace(PLANT, grid=Grid(id="grid", max_import_w=2500))
    assert battery_w(advisor([-1000] + [-3000] * 8, plant), -1000) == 0


@pytest.mark.parametrize(
    "change",
    [
        {"islanded": True},
        {"soc": Missing.STALE},
        {"pv_w": Missing.STALE},
        {"load_w": Missing.STALE},
    ],
)
def test_no_advice_rests_on_a_missing_input_or_grid(change):
    pvprog = advisor(PEAK)
    battery_w(pvprog, 3000)
    assert pvprog.advise(situation(MIDNIGHT, **change), Settings()) is None
    assert pvprog.feed_in is None


@pytest.mark.parametrize(
    "pvprog",
    [
        PvProg(PLANT, lambda now, hours: None),
        advisor(PEAK, replace(PLANT, grid=None)),
        advisor(PEAK, replace(PLANT, batteries=(replace(BATTERY, has_setpoint=False),))),
    ],
)
def test_no_advice_without_a_forecast_a_grid_or_a_setpoint(pvprog):
    assert pvprog.advise(situation(MIDNIGHT, 3000.0), Settings()) is None


@pytest.mark.parametrize(
    ("pv_w", "import_limit_w", "plans"), [(0, None, 2), (100, None, 8), (0, 400, 8)]
)
def test_only_a_plan_that_steers_nothing_is_renewed_less_often(pv_w, import_limit_w, plans):
    asked = []

    def forecast(now, hours):
        asked.append(now)
        return Forecast(start=now, step_s=900, pv_w=(pv_w, 3000), load_w=(500, 500))

    pvprog = PvProg(PLANT, forecast)
    pvprog.import_limit_w = import_limit_w
    for minute in range(120):
        pvprog.advise(situation(MIDNIGHT + 60 * minute, pv_w, 500, soc=60.0), Settings())
    assert len(asked) == plans
