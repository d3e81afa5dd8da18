"""CPU time of one cycle of the energy manager, without the physics around it."""

from math import pi, sin
from time import process_time

from custom_components.h2_microgrid.ems.controller import Ems
from custom_components.h2_microgrid.ems.plant import Plant
from custom_components.h2_microgrid.ems.settings import Mode, Settings
from custom_components.h2_microgrid.simulator.physics import PlantModel
from custom_components.h2_microgrid.simulator.plants import PLANTS

STEPS = 10000
REPEATS = 5


def _step_us(plant: Plant, cycle_s: float) -> float:
    """Record a closed loop's snapshots, then time a fresh energy manager on them."""
    model, ems = PlantModel(plant), Ems(plant, cycle_s=cycle_s)
    settings = Settings(mode=Mode.AUTOMATIC)
    snapshots = []
    for step in range(STEPS):
        now = step * cycle_s
        pv_w = max(0.6 * plant.pvs[0].rated_w * sin(2 * pi * now / 86400), 0.0)
        snapshots.append(model.snapshot(now, pv_w, 1000))
        model.apply(ems.step(snapshots[-1], settings))
        model.advance(cycle_s, pv_w, 1000)
    times_s = []
    for _ in range(REPEATS):
        ems, began = Ems(plant, cycle_s=cycle_s), process_time()
        for snapshot in snapshots:
            ems.step(snapshot, settings)
        times_s.append(process_time() - began)
    return round(min(times_s) / STEPS * 1e6, 1)


def measure() -> dict[str, float]:
    return {
        "battery_only_us": _step_us(PLANTS["pvprog"].plant, 60),
        "hydrogen_island_us": _step_us(PLANTS["hamburg"].plant, 900),
    }
