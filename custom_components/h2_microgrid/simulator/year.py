"""Runs the physics through a series, with or without the energy manager."""

from array import array
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..ems.advice import Advisor
from ..ems.settings import Charging, Mode, Settings, Strategy
from ..units import DAY_S
from .physics import Flows, PlantModel
from .physics_readings import blank
from .plants import Car
from .result import Case, Progress, Result, Traces

type Control = Callable[[PlantModel, float, float, float], None]
"""Steers the model before a step, given its time, available PV and base load."""

_STEPS_PER_REPORT = 96


def run_managed(
    case: Case,
    strategy: Strategy,
    advisor: Advisor | None = None,
    progress: Progress | None = None,
) -> Result:
    """One cycle of the energy manager a step. It sees that step's own PV and load."""
    from ..ems.controller import Ems

    ems = Ems(case.design.plant, cycle_s=case.series.step_s)
    settings = replace(case.design.settings, mode=Mode.AUTOMATIC, strategy=strategy)
    snapshot = blank(case.design.plant)

    def control(model: PlantModel, now: float, pv_w: float, load_w: float) -> None:
        nonlocal settings
        if case.design.cars:
            settings = _with_deadlines(case, settings, now)
        model.snapshot(now, pv_w, load_w, snapshot)
        model.apply(ems.step(snapshot, settings, advisor=advisor))

    return run_physics(case, control, progress)


def run_physics(case: Case, control: Control | None, progress: Progress | None = None) -> Result:
    design, series = case.design, case.series
    model = PlantModel(
        design.plant, ideal=design.ideal, soc=design.start_soc, tank_pct=design.start_tank_pct
    )
    dt = series.step_s
    recorded = array("d")
    for first in range(0, len(series), _STEPS_PER_REPORT):
        part = series.part(first, first + _STEPS_PER_REPORT)
        steps = zip(part.times.tolist(), part.pv_w.tolist(), part.load_w.tolist(), strict=True)
        for now, pv_w, load_w in steps:
            if design.cars:
                _move_cars(case, model, now)
            if control:
                control(model, now, pv_w, load_w)
            recorded.extend(model.advance(dt, pv_w, load_w))
        if progress:
            progress(len(part))
    return Result(
        case=case,
        traces=Traces(*np.frombuffer(recorded).reshape(-1, len(Flows._fields)).T),
        stack_starts=sum(stack.starts for stack in model.stacks),
        fuel_cell_starts=sum(cell.starts for cell in model.fuel_cells),
        battery_loss_kwh=sum(battery.loss_kwh for battery in model.batteries),
        hydrogen_made_kg=sum(stack.energy_kwh / stack.spec.kwh_per_kg for stack in model.stacks),
        hydrogen_used_kg=sum(c.energy_kwh * c.spec.grams_per_kwh for c in model.fuel_cells) / 1000,
    )


def _seconds_until(case: Case, now: float, hour: float) -> float:
    return (hour * 3600 - now - case.series.utc_offset_s) % DAY_S or DAY_S


def _is_home(case: Case, car: Car, now: float) -> bool:
    return _seconds_until(case, now, car.leaves_h) < _seconds_until(case, now, car.arrives_h)


def _move_cars(case: Case, model: PlantModel, now: float) -> None:
    for box in model.wallboxes:
        if car := case.design.cars.get(box.spec.id):
            if not _is_home(case, car, now):
                box.plugged = False
            elif not box.plugged:
                box.plug_in(car.daily_kwh)


def _with_deadlines(case: Case, settings: Settings, now: float) -> Settings:
    """Each car's deadline is its next departure."""
    for box_id, car in case.design.cars.items():
        charging = settings.charging.get(box_id, Charging())
        if charging.deadline is None or charging.deadline <= now:
            deadline = now + _seconds_until(case, now, car.leaves_h)
            charging = replace(charging, deadline=deadline, target_kwh=car.daily_kwh)
            settings = replace(settings, charging={**settings.charging, box_id: charging})
    return settings
