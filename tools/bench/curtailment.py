"""Both feed-in controllers in a closed loop with a lagging inverter, under broken cloud."""

from collections import deque
from itertools import islice
from math import exp
from random import Random
from typing import NamedTuple

import numpy as np

from custom_components.h2_microgrid.ems.controller import Ems
from custom_components.h2_microgrid.ems.plant import Grid, Plant, Pv
from custom_components.h2_microgrid.ems.settings import Mode, Settings
from custom_components.h2_microgrid.ems.snapshot import GridReading, PvReading, Snapshot

from ._clouds import sunshine

RATED_W, CLEAR_W, LIMIT_W = 10000.0, 9000.0, 5000.0
DEAD_TIME_S, LAG_S, PV_READING_AGE_S = 3, 5.0, 2
SEEDS = range(20)


class Outcome(NamedTuple):
    highest_mean_share: float
    """The highest 10-minute mean of feed-in, over the limit."""
    curtailed_kwh: float


def closed_loop(seed: int, *, on_mean: bool, hours: int = 4) -> Outcome:
    grid = Grid(id="grid", feed_in_limit_w=LIMIT_W, limit_on_mean=on_mean)
    ems = Ems(Plant(pvs=(Pv(id="pv", rated_w=RATED_W, has_limit=True),), grid=grid), cycle_s=1)
    settings, random = Settings(mode=Mode.AUTOMATIC), Random(seed)
    load_w, curtailed_ws, ceiling_w = 500.0, 0.0, LIMIT_W
    written = deque([LIMIT_W] * DEAD_TIME_S, maxlen=DEAD_TIME_S)
    read: deque[float] = deque(maxlen=PV_READING_AGE_S + 1)
    feed_in_w = []
    for second, sun in enumerate(islice(sunshine(seed, 1), hours * 3600)):
        if random.random() < 1 / 300:
            load_w = random.choice((300.0, 500.0, 800.0, 2500.0))
        ceiling_w += (written[0] - ceiling_w) * (1 - exp(-1 / LAG_S))
        pv_w = min(CLEAR_W * sun, ceiling_w)
        read.append(pv_w)
        curtailed_ws += CLEAR_W * sun - pv_w
        feed_in_w.append(max(pv_w - load_w, 0.0))
        snapshot = Snapshot(
            now=second,
            pvs={"pv": PvReading(power_w=read[0], limit_w=written[-1])},
            grid=GridReading(power_w=load_w - pv_w),
        )
        written.append(ems.step(snapshot, settings).assets["pv"].commands["limit_w"])
    means_w = np.convolve(feed_in_w, np.full(600, 1 / 600), "valid")
    return Outcome(float(means_w.max()) / LIMIT_W, curtailed_ws / 3.6e6)


def measure() -> dict[str, float]:
    figures = {}
    for name, on_mean in (("momentary", False), ("mean", True)):
        runs = [closed_loop(seed, on_mean=on_mean) for seed in SEEDS]
        highest = max(run.highest_mean_share for run in runs)
        figures[f"{name}_highest_mean_pct"] = round(100 * highest, 2)
        figures[f"{name}_curtailed_kwh"] = round(sum(run.curtailed_kwh for run in runs), 1)
    return figures
