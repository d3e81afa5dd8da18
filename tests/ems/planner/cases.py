"""Small plants and plain days, for which the best plan can be worked out by hand."""

from dataclasses import replace

import numpy as np

from custom_components.h2_microgrid.ems.advice import Forecast
from custom_components.h2_microgrid.ems.planner.hardware import Hardware
from custom_components.h2_microgrid.ems.planner.plan import solve
from custom_components.h2_microgrid.ems.planner.posing import pose
from custom_components.h2_microgrid.ems.planner.prices import Curve, Tariff
from custom_components.h2_microgrid.ems.planner.state import State
from custom_components.h2_microgrid.ems.plant import Battery, Plant
from tests.ems.rig import CELL, GRID, PV, STACKS, START, TANK

BATTERY = Battery(id="battery", capacity_kwh=10, min_soc=0, has_setpoint=True)
HOUSE = Plant(batteries=(BATTERY,), pvs=(replace(PV, has_limit=True),), grid=GRID)
HYDROGEN = replace(HOUSE, stacks=STACKS, fuel_cells=(CELL,), tank=replace(TANK, volume_l=6000))
ISLAND = replace(HYDROGEN, grid=None)


def hourly(*prices):
    return Curve(tuple(START + 3600 * hour for hour in range(len(prices) + 1)), prices)


def forecast_of(pv_kw, load_kw):
    """From one figure an hour."""
    pv_w, load_w = np.repeat(np.broadcast_arrays(pv_kw, load_kw), 4, axis=1) * 1000.0
    return Forecast(start=START, step_s=900, pv_w=tuple(pv_w), load_w=tuple(load_w))


def task_for(plant, pv_kw, load_kw, tariff=None, need_kg=0.0, **state):
    forecast = forecast_of(pv_kw, load_kw)
    usual = State(
        now=START,
        islanded=plant.grid is None,
        pv_kw=forecast.pv_w[0] / 1000,
        throttled=False,
        load_kw=forecast.load_w[0] / 1000,
        battery_kwh=0.0,
        hydrogen_kg=0.0,
        stacks=0,
        fuel_cells=0,
        cars={},
        reserve_h=0.0,
    )
    state = replace(usual, **state)
    return pose(plant, Hardware.of(plant), state, forecast, tariff or Tariff(), need_kg)


def plan_for(*arguments, **state):
    return solve(task_for(*arguments, **state))


def kwh(power_kw):
    return float(power_kw.sum()) / 4
