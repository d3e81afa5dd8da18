"""How a strategy that looks ahead talks to the fast cycle."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from .settings import Settings
from .values import Value


@dataclass(slots=True, kw_only=True)
class CarNeed:
    """What a plugged car in deadline mode still has to get."""

    energy_kwh: float
    deadline: float


@dataclass(slots=True, kw_only=True)
class Situation:
    """The plant in a few figures, as the cycle made sense of its snapshot."""

    now: float
    islanded: bool
    pv_w: Value
    pv_throttled: bool
    """More than `pv_w` may be there: a limit binds, or an island's battery is full."""
    base_load_w: Value
    """Consumption without what the EMS itself switched on."""
    soc: Value
    """Over all batteries, weighted by capacity."""
    hydrogen_kg: Value
    stacks_running: int
    fuel_cells_running: int
    cars: Mapping[str, CarNeed] = field(default_factory=dict)


@dataclass(slots=True, kw_only=True)
class Advice:
    """Totals for this cycle. Where a field is None, the cycle does as `surplus` would."""

    stacks_w: float | None = None
    only_planned: bool = False
    """Stacks take no surplus beyond `stacks_w`, because the battery needs it."""
    most_stacks: int | None = None
    """No further stack starts once this many run, even on surplus. It stops none."""
    fuel_cell_w: float | None = None
    """An island's fuel cell still gives what the battery cannot, also at 0."""
    battery_w: float | None = None
    """Only batteries with a setpoint follow it, and only on the grid."""
    cars_w: Mapping[str, float] = field(default_factory=dict)
    curtail_export: bool = False
    """Feeding in costs money just now."""


class Advisor(Protocol):
    def advise(self, situation: Situation, settings: Settings) -> Advice | None:
        """Answer at once. None means no usable plan: `surplus` takes over and says so."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Forecast:
    """Mean PV before curtailment and base load, in equal steps from `start`."""

    start: float
    step_s: float
    pv_w: tuple[float, ...]
    load_w: tuple[float, ...]
