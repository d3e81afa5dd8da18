"""Made-up days for the forecast tests."""

import math

from custom_components.h2_microgrid.ems.advice import Situation
from custom_components.h2_microgrid.ems.values import NOT_MAPPED

MIDNIGHT = 1_781_049_600  # 10 June 2026, UTC
HOUR = 3600
DAY = 24 * HOUR


def situation(now, pv_w=0.0, load_w=500.0, **more):
    fields = {
        "islanded": False,
        "pv_throttled": False,
        "soc": 50.0,
        "hydrogen_kg": NOT_MAPPED,
        "stacks_running": 0,
        "fuel_cells_running": 0,
    }
    return Situation(now=now, pv_w=pv_w, base_load_w=load_w, **fields | more)


def arch(now, peak_w=4000.0):
    """Sun from 06:00 to 18:00 UTC."""
    return max(0.0, -peak_w * math.cos(2 * math.pi * (now % DAY) / DAY))


def live(forecaster, start, end, pv=arch, load=lambda now: 500.0, step_s=900):
    """Observe from `start` up to and including `end`."""
    for now in range(start, end + 1, step_s):
        forecaster.observe(situation(now, pv(now), load(now)))
