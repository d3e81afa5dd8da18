"""The linear programme that knows the whole series: a bound that no controller can beat.

It knows no minimum loads, start costs, wear or auxiliaries, and steers every battery and array.
"""

from dataclasses import replace

import numpy as np

from ...ems.planner.hardware import Hardware, Machines
from ...ems.planner.long_model import LongModel
from ...ems.planner.model import Model
from ...ems.planner.problem import Car, Problem, Schedule
from ...ems.planner.programme import SolverError
from ...units import DAY_S, NOMINAL_V, Floats
from ..result import Case, Progress, Result, Traces
from . import UnsuitableError

MOST_STEPS = 40_000
"""A year of quarter hours, and some more. The solver's time grows with the square."""
_LOST_LOAD_OVER_PRICE = 3.0
# On an island only lost load counts. These keep the stores from being emptied for nothing.
_ISLAND_HYDROGEN_VALUE = 0.01
_ISLAND_BATTERY_VALUE = 0.001


def run(case: Case, progress: Progress | None = None) -> Result:
    if len(case.series) > MOST_STEPS:
        raise UnsuitableError(
            f"foresight solves at most {MOST_STEPS:,} steps at once, and the series has "
            f"{len(case.series):,}: choose a longer --step"
        )
    problem = _problem(case)
    # An island has so many equal optima that limits added one by one would take longer.
    model = Model if problem.buy is None else LongModel
    try:
        schedule = model(problem).solve()
    except SolverError as error:
        raise UnsuitableError(f"foresight needs the HiGHS solver, which failed: {error}") from error
    if progress:
        progress(len(case.series))
    return _result(case, problem, schedule)


def _problem(case: Case) -> Problem:
    def unhindered(machines: Machines) -> Machines:
        return replace(machines, min_kw=0.0, start_cost=0.0, auxiliary_kw=0.0)

    design, series = case.design, case.series
    hardware = Hardware.of(design.plant)
    hardware = replace(
        hardware,
        battery=replace(hardware.battery, wear_cost=0.0, steerable=True),
        stacks=unhindered(hardware.stacks),
        fuel_cells=unhindered(hardware.fuel_cells),
        can_curtail=True,
    )
    island = Problem(
        hardware=hardware,
        step_h=series.step_s / 3600,
        pv_kw=series.pv_w / 1000,
        load_kw=series.load_w / 1000,
        lost_load_cost=1.0,
        battery_kwh=hardware.battery.energy_kwh(design.start_soc),
        hydrogen_kg=hardware.hydrogen_kg(case.tank_start_kg),
        cars=_cars(case),
        battery_value=_ISLAND_BATTERY_VALUE,
        hydrogen_value=_ISLAND_HYDROGEN_VALUE,
    )
    if design.plant.grid is None:
        return island
    return replace(
        island,
        buy=case.buy_price,
        sell=case.sell_price,
        lost_load_cost=_LOST_LOAD_OVER_PRICE * max(float(np.abs(case.buy_price).max()), 1.0),
        battery_value=0.0,
        hydrogen_value=design.tariff.hydrogen_per_kg,
    )


def _cars(case: Case) -> dict[str, Car]:
    """Each car gets its daily energy in every stay that ends within the series."""
    clock_s = case.series.times + case.series.utc_offset_s
    cars = {}
    for box in case.design.plant.wallboxes:
        if car := case.design.cars.get(box.id):
            stay_s = (car.leaves_h - car.arrives_h) * 3600 % DAY_S
            home = (clock_s - car.arrives_h * 3600) % DAY_S < stay_s
            edges = np.flatnonzero(np.diff(home, prepend=False)).tolist()
            if len(edges) % 2:
                home[edges.pop() :] = False
            stays = zip(edges[::2], edges[1::2], strict=True)
            cars[box.id] = Car(
                max_kw=home * box.max_current_a * box.phases * NOMINAL_V / 1000,
                needs=tuple((first, end, car.daily_kwh) for first, end in stays),
            )
    return cars


def _result(case: Case, problem: Problem, schedule: Schedule) -> Result:
    hardware, hours = problem.hardware, problem.step_h
    battery = hardware.battery
    charged = float(np.maximum(-schedule.battery_kw, 0).sum()) * hours
    discharged = float(np.maximum(schedule.battery_kw, 0).sum()) * hours
    made = schedule.stacks_kw * hardware.stacks.kg_per_kwh * hours
    used = schedule.fuel_cells_kw * hardware.fuel_cells.kg_per_kwh * hours
    nothing = np.zeros(len(case.series))
    return Result(
        case=case,
        traces=Traces(
            battery_w=schedule.battery_kw * 1000,
            stacks_w=schedule.stacks_kw * 1000,
            fuel_cell_w=schedule.fuel_cells_kw * 1000,
            steered_w=sum(schedule.cars_kw.values(), nothing) * 1000,
            auxiliary_w=nothing,
            grid_w=schedule.grid_kw * 1000,
            curtailed_w=schedule.curtailed_kw * 1000,
            unserved_w=schedule.unserved_kw * 1000,
            battery_kwh=schedule.battery_kwh + case.battery_start_kwh - problem.battery_kwh,
            tank_kg=schedule.hydrogen_kg + case.tank_start_kg - problem.hydrogen_kg,
        ),
        stack_starts=_starts(schedule.stacks_kw, hardware.stacks),
        fuel_cell_starts=_starts(schedule.fuel_cells_kw, hardware.fuel_cells),
        battery_loss_kwh=charged * (1 - battery.charge_efficiency)
        + discharged * (1 / battery.discharge_efficiency - 1),
        hydrogen_made_kg=float(made.sum()),
        hydrogen_used_kg=float(used.sum()),
    )


def _starts(power_kw: Floats, machines: Machines) -> int:
    running = np.ceil(power_kw / machines.rated_kw - 1e-6)
    return int(np.maximum(np.diff(running, prepend=0), 0).sum())
