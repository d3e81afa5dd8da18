"""Where a plan starts from."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..advice import CarNeed


@dataclass(frozen=True, slots=True, kw_only=True)
class State:
    """A situation with nothing missing."""

    now: float
    islanded: bool
    pv_kw: float
    throttled: bool
    load_kw: float
    battery_kwh: float
    hydrogen_kg: float
    stacks: int
    fuel_cells: int
    cars: Mapping[str, CarNeed]
    reserve_h: float
