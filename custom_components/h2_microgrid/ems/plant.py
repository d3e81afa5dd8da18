"""What a site is built from. Fixed while it runs; every part is optional.

Field names are also the keys of the stored configuration, so they never change.
"""

from dataclasses import dataclass
from functools import cached_property

from ..units import NOMINAL_V
from .hydrogen import stored_kg

RATING_TEMPERATURE_C = 15.0


@dataclass(frozen=True, kw_only=True)
class Asset:
    id: str


@dataclass(frozen=True, kw_only=True)
class Battery(Asset):
    capacity_kwh: float = 23.0
    min_soc: float = 20.0
    max_soc: float = 100.0
    max_charge_w: float = 11500.0
    max_discharge_w: float = 11500.0
    charge_efficiency_pct: float = 95.0
    discharge_efficiency_pct: float = 95.0
    wear_cost_per_kwh: float = 0.02
    has_setpoint: bool = False


@dataclass(frozen=True, kw_only=True)
class Stack(Asset):
    rated_w: float = 2400.0
    min_rate_pct: float = 60.0
    kwh_per_kg: float = 53.4
    ramp_s: float = 990.0
    min_run_s: float = 900.0
    min_rest_s: float = 300.0
    max_starts_per_day: int = 5
    start_cost: float = 0.1
    has_rate: bool = True


@dataclass(frozen=True, kw_only=True)
class FuelCell(Asset):
    rated_w: float = 4000.0
    min_w: float = 300.0
    grams_per_kwh: float = 70.0
    min_run_s: float = 900.0
    min_rest_s: float = 300.0
    max_starts_per_day: int = 6
    start_cost: float = 0.1
    has_limit: bool = False


@dataclass(frozen=True, kw_only=True)
class Tank(Asset):
    volume_l: float = 600.0
    full_bar: float = 29.0
    """Production stops here. It is 100 % of the level, and below the safety limit."""
    reserve_pct: float = 10.0
    assumed_temperature_c: float = 15.0
    compressor_w: float = 500.0
    has_inlet_valve: bool = False
    has_outlet_valve: bool = False
    has_compressor: bool = False

    @cached_property
    def capacity_kg(self) -> float:
        return stored_kg(self.full_bar, self.volume_l, RATING_TEMPERATURE_C)


@dataclass(frozen=True, kw_only=True)
class Pv(Asset):
    rated_w: float = 10000.0
    has_limit: bool = False
    has_contactor: bool = False


@dataclass(frozen=True, kw_only=True)
class Wallbox(Asset):
    phases: int = 3
    phase: int = 1
    """The line that a one-phase box hangs on."""
    min_current_a: float = 6.0
    max_current_a: float = 16.0
    start_delay_s: float = 120.0
    stop_delay_s: float = 300.0
    stop_lag_s: float = 30.0
    rank: int = 2
    may_use_storage: bool = False


@dataclass(frozen=True, kw_only=True)
class FlexibleLoad(Asset):
    """A plain switched load. It takes surplus, or else is always on until it is shed."""

    rated_w: float = 2000.0
    phases: int = 1
    phase: int = 1
    min_run_s: float = 300.0
    min_rest_s: float = 300.0
    rank: int = 5
    only_on_surplus: bool = True


@dataclass(frozen=True, kw_only=True)
class HeatPump(Asset):
    """A heat pump with SG Ready contacts."""

    rated_w: float = 2000.0
    min_run_s: float = 600.0
    rank: int = 4
    threshold_pct: float = 100.0
    """Mode 3 begins at this much surplus, as a part of `rated_w`."""


@dataclass(frozen=True, kw_only=True)
class Grid(Asset):
    """The connection point. An island has none.

    A site with neither this nor a battery is taken to be on a grid that has no meter.
    """

    max_import_w: float = 15000.0
    feed_in_limit_w: float | None = None
    limit_on_mean: bool = False
    """The feed-in limit applies to the 10-minute mean, not to the momentary value."""
    fuse_a: float | None = None
    voltage_v: float = NOMINAL_V
    failsafe_limit_w: float = 4200.0
    failsafe_duration_s: float = 7200.0


@dataclass(frozen=True, kw_only=True)
class Plant:
    batteries: tuple[Battery, ...] = ()
    stacks: tuple[Stack, ...] = ()
    fuel_cells: tuple[FuelCell, ...] = ()
    pvs: tuple[Pv, ...] = ()
    wallboxes: tuple[Wallbox, ...] = ()
    flexible_loads: tuple[FlexibleLoad, ...] = ()
    heat_pumps: tuple[HeatPump, ...] = ()
    tank: Tank | None = None
    grid: Grid | None = None
    latitude: float = 0.0
    longitude: float = 0.0

    @property
    def voltage_v(self) -> float:
        return self.grid.voltage_v if self.grid else NOMINAL_V

    @cached_property
    def assets(self) -> tuple[Asset, ...]:
        return (
            *self.batteries,
            *self.stacks,
            *self.fuel_cells,
            *self.pvs,
            *self.wallboxes,
            *self.flexible_loads,
            *self.heat_pumps,
            *(asset for asset in (self.tank, self.grid) if asset),
        )
