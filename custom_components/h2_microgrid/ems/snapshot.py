"""The inputs of one cycle, frozen before anything is decided.

`on` and the setpoints are read back from the device: what it is told, not what it does.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .values import NOT_MAPPED, Flag, Value


@dataclass(slots=True, kw_only=True)
class BatteryReading:
    soc: Value = NOT_MAPPED
    power_w: Value = NOT_MAPPED
    setpoint_w: Value = NOT_MAPPED
    fault: Flag = NOT_MAPPED


@dataclass(slots=True, kw_only=True)
class StackReading:
    on: Flag = NOT_MAPPED
    rate_pct: Value = NOT_MAPPED
    power_w: Value = NOT_MAPPED
    flow_nl_h: Value = NOT_MAPPED
    run_hours: Value = NOT_MAPPED
    fault: Flag = NOT_MAPPED


@dataclass(slots=True, kw_only=True)
class FuelCellReading:
    on: Flag = NOT_MAPPED
    power_w: Value = NOT_MAPPED
    limit_w: Value = NOT_MAPPED
    fault: Flag = NOT_MAPPED


@dataclass(slots=True, kw_only=True)
class TankReading:
    pressure_bar: Value = NOT_MAPPED
    temperature_c: Value = NOT_MAPPED
    inlet_valve: Flag = NOT_MAPPED
    outlet_valve: Flag = NOT_MAPPED
    compressor: Flag = NOT_MAPPED


@dataclass(slots=True, kw_only=True)
class PvReading:
    power_w: Value = NOT_MAPPED
    limit_w: Value = NOT_MAPPED
    contactor: Flag = NOT_MAPPED


@dataclass(slots=True, kw_only=True)
class WallboxReading:
    on: Flag = NOT_MAPPED
    current_a: Value = NOT_MAPPED
    plugged: Flag = NOT_MAPPED
    charging: Flag = NOT_MAPPED
    power_w: Value = NOT_MAPPED
    fault: Flag = NOT_MAPPED


@dataclass(slots=True, kw_only=True)
class FlexibleLoadReading:
    on: Flag = NOT_MAPPED
    power_w: Value = NOT_MAPPED


@dataclass(slots=True, kw_only=True)
class HeatPumpReading:
    block_contact: Flag = NOT_MAPPED
    boost_contact: Flag = NOT_MAPPED
    power_w: Value = NOT_MAPPED


@dataclass(slots=True, kw_only=True)
class GridReading:
    power_w: Value = NOT_MAPPED
    reported_at: float | None = None
    """When `power_w` was measured, so that one sample causes one correction. None: just now."""
    off_grid: Flag = NOT_MAPPED
    current_l1_a: Value = NOT_MAPPED
    current_l2_a: Value = NOT_MAPPED
    current_l3_a: Value = NOT_MAPPED
    external_limit_w: Value = NOT_MAPPED
    external_limit_active: Flag = NOT_MAPPED
    external_heartbeat_age_s: Value = NOT_MAPPED


@dataclass(slots=True, kw_only=True)
class Snapshot:
    """Readings by asset id. Every asset of the plant has one."""

    now: float
    load_w: Value = NOT_MAPPED
    """All the site's consumption, steered assets included, where a meter gives it."""
    batteries: Mapping[str, BatteryReading] = field(default_factory=dict)
    stacks: Mapping[str, StackReading] = field(default_factory=dict)
    fuel_cells: Mapping[str, FuelCellReading] = field(default_factory=dict)
    pvs: Mapping[str, PvReading] = field(default_factory=dict)
    wallboxes: Mapping[str, WallboxReading] = field(default_factory=dict)
    flexible_loads: Mapping[str, FlexibleLoadReading] = field(default_factory=dict)
    heat_pumps: Mapping[str, HeatPumpReading] = field(default_factory=dict)
    tank: TankReading | None = None
    grid: GridReading | None = None
