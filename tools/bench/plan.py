"""One 48-hour plan for a battery, beside EMHASS on the same inputs, and one with hydrogen."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from statistics import median
from time import process_time
from typing import Any

import numpy as np

from custom_components.h2_microgrid.ems.advice import CarNeed, Forecast
from custom_components.h2_microgrid.ems.forecast.sun import clear_sky_on_array
from custom_components.h2_microgrid.ems.planner.hardware import Hardware
from custom_components.h2_microgrid.ems.planner.plan import Plan, solve
from custom_components.h2_microgrid.ems.planner.posing import pose
from custom_components.h2_microgrid.ems.planner.prices import Curve, Tariff
from custom_components.h2_microgrid.ems.planner.problem import Problem
from custom_components.h2_microgrid.ems.planner.state import State
from custom_components.h2_microgrid.ems.plant import Battery, Plant, Pv, Wallbox
from custom_components.h2_microgrid.simulator.plants import PLANTS
from custom_components.h2_microgrid.units import Floats

EMHASS = "emhass==0.18.7"
CASES = 12
STEPS, STEP_S = 192, 900.0
_NEW_YEAR_2026 = 1767225600.0
_HYDROGEN = replace(PLANTS["grid"].plant, wallboxes=(Wallbox(id="car", may_use_storage=True),))
_BATTERY = replace(
    _HYDROGEN,
    batteries=(
        Battery(
            id="battery", capacity_kwh=10, max_charge_w=5e3, max_discharge_w=5e3, has_setpoint=True
        ),
    ),
    pvs=(Pv(id="pv", rated_w=5000, has_limit=True),),
    stacks=(),
    fuel_cells=(),
    wallboxes=(),
    tank=None,
)


def _emhass_python() -> Path:
    """Its own environment, beside the project's: it needs other versions of Python and numpy."""
    home = Path(sys.prefix).parent / EMHASS.replace("==", "-")
    if not (home / "complete").exists():
        print(f"Installing {EMHASS} in {home} (once).", file=sys.stderr)
        for command in (
            ("venv", "--clear", "--no-project", "--python", ">=3.11,<3.14", home),
            ("pip", "install", "--python", home, EMHASS),
        ):
            subprocess.run(["uv", "--quiet", *command], check=True)
        (home / "complete").touch()
    return home / "bin" / "python"


def _timed_plan(plant: Plant, case: int) -> tuple[Plan, float]:
    """Made-up days around the year. The CPU time runs from the forecast to the finished plan."""
    random = np.random.default_rng(case)
    start = _NEW_YEAR_2026 + case * 730 * 3600
    times = start + STEP_S * np.arange(STEPS + 1)
    angle = 2 * np.pi * times[:-1] / 86400
    sun = clear_sky_on_array(times[:-1], plant.latitude, plant.longitude) / 1000
    pv_w = plant.pvs[0].rated_w * sun * random.uniform(0.2, 0.8) * random.uniform(0.6, 1, STEPS)
    load_w = random.gamma(3, 300, STEPS) * (1 - 0.4 * np.cos(angle - 1))
    sell = 0.08 + 0.04 * np.cos(angle) - 0.06 * np.cos(2 * angle) + random.normal(0, 0.02, STEPS)
    edges = tuple(times.tolist())
    tariff = Tariff(buy=Curve(edges, tuple(sell + 0.2)), sell=Curve(edges, tuple(sell)))
    forecast = Forecast(start=start, step_s=STEP_S, pv_w=tuple(pv_w), load_w=tuple(load_w))
    hardware = Hardware.of(plant)
    state = State(
        now=start,
        islanded=plant.grid is None,
        pv_kw=pv_w[0] / 1000,
        throttled=False,
        load_kw=load_w[0] / 1000,
        battery_kwh=hardware.battery.usable_kwh * random.uniform(),
        hydrogen_kg=hardware.tank_kg * random.uniform(),
        stacks=0,
        fuel_cells=0,
        cars={"car": CarNeed(energy_kwh=20, deadline=start + 14 * 3600)},
        reserve_h=6 if plant.tank else 0,
    )
    began = process_time()
    plan = solve(pose(plant, hardware, state, forecast, tariff, 0.0))
    return plan, process_time() - began


def _for_emhass(plan: Plan) -> dict[str, Any]:
    """It has no value for charge left over, so it is told to end where our plan does."""
    problem = plan.task.problem
    hardware, battery = problem.hardware, problem.hardware.battery
    assert problem.buy is not None
    assert problem.sell is not None
    ends_kwh = (problem.battery_kwh, float(plan.schedule.battery_kwh[-1]))
    return {
        "pv_w": (problem.pv_kw * 1000).tolist(),
        "load_w": (problem.load_kw * 1000).tolist(),
        "buy": problem.buy.tolist(),
        "sell": problem.sell.tolist(),
        "socs": [(kwh + battery.unusable_kwh) / battery.capacity_kwh for kwh in ends_kwh],
        "settings": {
            "number_of_deferrable_loads": 0,
            "num_threads": 1,
            "set_use_pv": True,
            "set_use_battery": True,
            "set_nodischarge_to_grid": False,
            "compute_curtailment": True,
            "maximum_power_from_grid": hardware.import_kw * 1000,
            "maximum_power_to_grid": hardware.export_kw * 1000,
            "weight_battery_discharge": battery.wear_cost,
            "battery_nominal_energy_capacity": battery.capacity_kwh * 1000,
            "battery_minimum_state_of_charge": battery.unusable_kwh / battery.capacity_kwh,
            "battery_maximum_state_of_charge": 1.0,
            "battery_charge_efficiency": battery.charge_efficiency,
            "battery_discharge_efficiency": battery.discharge_efficiency,
            # Its limits are on the battery's side of the losses.
            "battery_charge_power_max": battery.charge_kw * 1000 * battery.charge_efficiency,
            "battery_discharge_power_max": battery.discharge_kw
            * 1000
            / battery.discharge_efficiency,
        },
    }


def _cost(problem: Problem, grid_kw: Floats, battery_kw: Floats) -> float:
    assert problem.buy is not None
    assert problem.sell is not None
    wear = problem.hardware.battery.wear_cost * np.maximum(battery_kw, 0).sum()
    traded = grid_kw @ np.where(grid_kw > 0, problem.buy, problem.sell)
    return float(traded + wear) * problem.step_h


def measure() -> dict[str, float]:
    # Isolated, or this folder's modules would hide others of the same name.
    command = [str(_emhass_python()), "-I", str(Path(__file__).with_name("_emhass.py"))]
    rows = []
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as peer:
        assert peer.stdin
        assert peer.stdout
        for case in range(CASES + 1):
            plan, seconds = _timed_plan(_BATTERY, case)
            print(json.dumps(_for_emhass(plan)), file=peer.stdin, flush=True)
            theirs = json.loads(peer.stdout.readline() or '{"status": "no answer"}')
            if theirs["status"] != "Optimal":
                raise SystemExit(f"EMHASS gave no plan: {theirs['status']}")
            problem, ours = plan.task.problem, plan.schedule
            their_kw = (np.array(theirs[key]) / 1000 for key in ("grid_w", "battery_w"))
            costs = _cost(problem, ours.grid_kw, ours.battery_kw), _cost(problem, *their_kw)
            rows.append((seconds, theirs["seconds"], *costs))
    # The first round loads the solvers, and builds EMHASS's model.
    ours_s, emhass_s, ours_cost, emhass_cost = np.array(rows[1:]).T.tolist()
    plants = (_HYDROGEN, replace(_HYDROGEN, grid=None))
    hydrogen_s = [_timed_plan(plant, case)[1] for plant in plants for case in range(CASES)]
    gaps = [ours / theirs - 1 for ours, theirs in zip(ours_cost, emhass_cost, strict=True)]
    return {
        "ours_ms": round(median(ours_s) * 1000, 2),
        "emhass_ms": round(median(emhass_s) * 1000, 2),
        "ratio": round(median(emhass_s) / median(ours_s), 1),
        "emhass_fastest_ms": round(min(emhass_s) * 1000, 2),
        # Our cost over theirs: of all plans together, then of single ones.
        "cost_gap_pct": round(100 * (sum(ours_cost) / sum(emhass_cost) - 1), 2),
        "lowest_gap_pct": round(100 * min(gaps), 2),
        "highest_gap_pct": round(100 * max(gaps), 2),
        "hydrogen_ms": round(median(hydrogen_s) * 1000, 1),
        "hydrogen_max_ms": round(max(hydrogen_s) * 1000, 1),
    }
