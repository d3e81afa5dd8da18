"""What is to be planned, and the flows that answer it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...units import Floats
from .hardware import Hardware
from .programme import Figure


@dataclass(frozen=True, kw_only=True, eq=False)
class Car:
    max_kw: Floats
    """For each step: 0 while the car is away."""
    needs: tuple[tuple[int, int, float], ...]
    """From this step, up to that step, so many kWh."""
    may_use_storage: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    hardware: Hardware
    step_h: float
    pv_kw: Floats
    load_kw: Floats
    buy: Floats | None = None
    """Per kWh. None on an island."""
    sell: Floats | None = None
    lost_load_cost: float
    """Per kWh. Dearer than anything else, so that load is shed only where nothing helps."""

    battery_kwh: float = 0.0
    hydrogen_kg: float = 0.0
    stacks_running: int = 0
    fuel_cells_running: int = 0
    cars: Mapping[str, Car] = field(default_factory=dict)

    battery_value: float = 0.0
    """Of a kWh left at the end."""
    hydrogen_value: float = 0.0
    """Of a kg left at the end."""

    battery_least_kwh: Figure = 0.0
    """At each step's end. The battery must be able to hold it unaided, and have no floor."""

    # What lies below a floor stays. Filling up to it has a reward, so a plan exists from any state.
    battery_floor_kwh: float = 0.0
    battery_floor_value: Figure = 0.0
    """For each kWh of the floor that is there at a step's end."""
    hydrogen_floor_kg: float = 0.0
    hydrogen_floor_value: Figure = 0.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Schedule:
    """Mean powers of each step, and the stores at its end."""

    battery_kw: Floats
    """Positive on discharge."""
    stacks_kw: Floats
    fuel_cells_kw: Floats
    cars_kw: Mapping[str, Floats]
    grid_kw: Floats
    """Positive on import."""
    curtailed_kw: Floats
    unserved_kw: Floats
    battery_kwh: Floats
    hydrogen_kg: Floats
    battery_worth: Floats
    """What one more kWh in the battery would save."""
    cost: float
    """With start costs left out. Only the difference between two schedules means anything."""
