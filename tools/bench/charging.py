"""Solar mode for two cars on days of broken cloud, in steps of a minute."""

from itertools import islice
from math import pi, sin
from statistics import median
from typing import NamedTuple

from custom_components.h2_microgrid.ems.controller import Ems
from custom_components.h2_microgrid.ems.plant import Grid, Plant, Pv, Wallbox
from custom_components.h2_microgrid.ems.settings import Mode, Settings
from custom_components.h2_microgrid.simulator.physics import PlantModel

from ._clouds import sunshine

PLANT = Plant(
    pvs=(Pv(id="pv", rated_w=15000),),
    wallboxes=(Wallbox(id="first"), Wallbox(id="second")),
    grid=Grid(id="grid", max_import_w=43000),
)
NOON_W, LOAD_W, DAYLIGHT_MIN = 13000.0, 600.0, 14 * 60
SEEDS = range(100)


class Day(NamedTuple):
    solar_pct: float
    """Of what the cars took, by the plant's flows."""
    most_starts: int
    used_pct: float
    """Of the day's surplus."""


def cloudy_day(seed: int) -> Day:
    suns = enumerate(islice(sunshine(seed, 60), DAYLIGHT_MIN))
    return day([NOON_W * sin(pi * minute / DAYLIGHT_MIN) * sun for minute, sun in suns])


def day(minutes_pv_w: list[float]) -> Day:
    model, ems = PlantModel(PLANT), Ems(PLANT, cycle_s=60)
    settings = Settings(mode=Mode.AUTOMATIC)
    for box in model.wallboxes:
        box.plug_in()
    starts = [0] * len(model.wallboxes)
    charged = solar = surplus = 0.0
    for minute, pv_w in enumerate(minutes_pv_w):
        were_on = [box.on for box in model.wallboxes]
        model.apply(ems.step(model.snapshot(minute * 60, pv_w, LOAD_W), settings))
        cars_w = model.advance(60, pv_w, LOAD_W).steered_w
        for index, box in enumerate(model.wallboxes):
            starts[index] += box.on and not were_on[index]
        charged += cars_w
        solar += min(cars_w, max(pv_w - LOAD_W, 0.0))
        surplus += max(pv_w - LOAD_W, 0.0)
    return Day(100 * solar / charged, max(starts), 100 * solar / surplus)


def measure() -> dict[str, float]:
    days = [cloudy_day(seed) for seed in SEEDS]
    return {
        "median_solar_pct": round(median(day.solar_pct for day in days), 1),
        "lowest_solar_pct": round(min(day.solar_pct for day in days), 1),
        "most_starts": max(day.most_starts for day in days),
        "median_surplus_used_pct": round(median(day.used_pct for day in days), 1),
    }
