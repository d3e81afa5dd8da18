"""Seeded broken cloud."""

from collections.abc import Iterator
from math import exp
from random import Random

_SUN_S = 900.0
_SHADE_S = 450.0
_EDGE_S = 10.0


def sunshine(seed: int, step_s: float) -> Iterator[float]:
    """The part of the clear-sky power, step by step: spells of sun, and of 15 to 50 % of it."""
    random = Random(seed)
    level = target = 1.0
    left_s = random.expovariate(1 / _SUN_S)
    while True:
        if left_s <= 0:
            target = random.uniform(0.15, 0.5) if target == 1 else 1.0
            left_s = random.expovariate(1 / (_SUN_S if target == 1 else _SHADE_S))
        level += (target - level) * (1 - exp(-step_s / _EDGE_S))
        left_s -= step_s
        yield level
