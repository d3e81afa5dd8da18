"""No energy manager and no hydrogen: the battery charges as early as it can."""

from dataclasses import replace

from ..physics import PlantModel
from ..result import Case, Progress, Result
from ..year import run_physics


def run(case: Case, progress: Progress | None = None) -> Result:
    plant = case.design.plant
    plant = replace(
        plant,
        stacks=(),
        fuel_cells=(),
        pvs=tuple(replace(pv, has_limit=False, has_contactor=False) for pv in plant.pvs),
    )
    unmanaged = Case(replace(case.design, plant=plant), case.series)
    return run_physics(unmanaged, _charge_at_once if plant.wallboxes else None, progress)


def _charge_at_once(model: PlantModel, now: float, pv_w: float, load_w: float) -> None:
    for box in model.wallboxes:
        box.on, box.current_a = True, box.spec.max_current_a
