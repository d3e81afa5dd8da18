"""Each type of asset as a table: the roles that entities play, and the parameters to ask for.

A subentry stores `entities` (role to entity id), `inverted` (roles) and `parameters`. Those
names are the fields of `ems.plant` and `ems.snapshot`, and never change.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..ems import plant, snapshot
from . import quantities as q

STALE_AFTER = "stale_after_s"
DEFAULT_STALE_AFTER_S = 60.0

_SENSORS = ("sensor", "number", "input_number")
_NUMBERS = ("number", "input_number")
_FLAGS = ("binary_sensor", "sensor", "input_boolean", "switch")
_SWITCHES = ("switch", "input_boolean", "valve")


@dataclass(frozen=True)
class Role:
    quantity: q.Quantity | q.Words
    domains: tuple[str, ...]
    required: bool = False
    ages: bool = False
    """A measurement, which goes stale when it is no longer reported."""
    writable: bool = False
    invertible: bool = False
    multiple: bool = False
    enables: str | None = None
    """The asset's field that says that this role is mapped."""


class Range(NamedTuple):
    lowest: float
    highest: float
    unit: str | None = None
    whole: bool = False


@dataclass(frozen=True)
class AssetType:
    model: type[Any]
    reading: type[Any]
    field: str
    """Where Plant and Snapshot hold it."""
    roles: Mapping[str, Role]
    parameters: Mapping[str, Range | None]
    """None for a yes or no."""
    single: bool = False
    ordered: tuple[tuple[str, str], ...] = ()
    """Pairs of parameters of which the first may not exceed the second."""


def _measured(quantity: q.Quantity, *, required: bool = False) -> Role:
    signed = quantity in (q.POWER, q.CURRENT)
    return Role(quantity, _SENSORS, required, ages=True, invertible=signed)


def _flag(words: q.Words = q.ON_OFF) -> Role:
    return Role(words, _FLAGS, invertible=True)


def _switch(enables: str | None = None, *, required: bool = False) -> Role:
    return Role(q.ON_OFF, _SWITCHES, required, writable=True, enables=enables)


_POWER, _CURRENT, _TEMPERATURE = map(_measured, (q.POWER, q.CURRENT, q.TEMPERATURE))
_FAULT = _flag(q.FAULTY)
_LIMIT = Role(q.POWER, _NUMBERS, writable=True, multiple=True, enables="has_limit")

_WATTS, _ANY_WATTS = Range(1, 1e7, "W"), Range(0, 1e7, "W")
_PERCENT, _EFFICIENCY = Range(0, 100, "%"), Range(50, 100, "%")
_SECONDS, _AMPERES = Range(0, 86400, "s"), Range(1, 1000, "A")
_PHASE, _RANK = Range(1, 3, whole=True), Range(1, 99, whole=True)
_DWELL = {"min_run_s": _SECONDS, "min_rest_s": _SECONDS}
_STARTS = {"max_starts_per_day": Range(1, 1000, whole=True), "start_cost": Range(0, 1000)}

ASSET_TYPES: Mapping[str, AssetType] = {
    "battery": AssetType(
        plant.Battery,
        snapshot.BatteryReading,
        "batteries",
        {
            "soc": _measured(q.PERCENT, required=True),
            "power_w": _POWER,
            "fault": _FAULT,
            "temperature_c": _TEMPERATURE,
            "setpoint_w": Role(
                q.POWER, _NUMBERS, writable=True, invertible=True, enables="has_setpoint"
            ),
            "remote": _switch(),
        },
        {
            "capacity_kwh": Range(0.1, 1e5, "kWh"),
            "min_soc": _PERCENT,
            "max_soc": _PERCENT,
            "max_charge_w": _WATTS,
            "max_discharge_w": _WATTS,
            "charge_efficiency_pct": _EFFICIENCY,
            "discharge_efficiency_pct": _EFFICIENCY,
            "wear_cost_per_kwh": Range(0, 1000),
        },
        ordered=(("min_soc", "max_soc"),),
    ),
    "stack": AssetType(
        plant.Stack,
        snapshot.StackReading,
        "stacks",
        {
            "on": _switch(required=True),
            "rate_pct": Role(q.PERCENT, _NUMBERS, writable=True, enables="has_rate"),
            "power_w": _POWER,
            "flow_nl_h": _measured(q.FLOW),
            "run_hours": Role(q.HOURS, _SENSORS),
            "fault": _FAULT,
            "temperature_c": _TEMPERATURE,
            "clamp_current_a": _CURRENT,
        },
        {
            "rated_w": _WATTS,
            "min_rate_pct": Range(1, 100, "%"),
            "kwh_per_kg": Range(33, 200, "kWh/kg"),
            "ramp_s": _SECONDS,
            **_DWELL,
            **_STARTS,
        },
    ),
    "fuel_cell": AssetType(
        plant.FuelCell,
        snapshot.FuelCellReading,
        "fuel_cells",
        {
            "on": _switch(required=True),
            "power_w": _POWER,
            "limit_w": _LIMIT,
            "fault": _FAULT,
            "temperature_c": _TEMPERATURE,
            "current_a": _CURRENT,
            "meter_current_a": _CURRENT,
        },
        {
            "rated_w": _WATTS,
            "min_w": _ANY_WATTS,
            "grams_per_kwh": Range(30, 300, "g/kWh"),
            **_DWELL,
            **_STARTS,
        },
        ordered=(("min_w", "rated_w"),),
    ),
    "tank": AssetType(
        plant.Tank,
        snapshot.TankReading,
        "tank",
        {
            "pressure_bar": _measured(q.PRESSURE, required=True),
            "temperature_c": _TEMPERATURE,
            "inlet_valve": _switch("has_inlet_valve"),
            "outlet_valve": _switch("has_outlet_valve"),
            "compressor": _switch("has_compressor"),
        },
        {
            "volume_l": Range(1, 1e7, "L"),
            "full_bar": Range(1, 1000, "bar"),
            "reserve_pct": Range(0, 90, "%"),
            "assumed_temperature_c": Range(-60, 80, "°C"),
            "compressor_w": _ANY_WATTS,
        },
        single=True,
    ),
    "pv": AssetType(
        plant.Pv,
        snapshot.PvReading,
        "pvs",
        {
            "power_w": _measured(q.POWER, required=True),
            "limit_w": _LIMIT,
            "contactor": _switch("has_contactor"),
        },
        {"rated_w": _WATTS},
    ),
    "grid": AssetType(
        plant.Grid,
        snapshot.GridReading,
        "grid",
        {
            "power_w": _measured(q.POWER, required=True),
            "off_grid": _flag(),
            "current_l1_a": _CURRENT,
            "current_l2_a": _CURRENT,
            "current_l3_a": _CURRENT,
            "external_limit_w": Role(q.POWER, _SENSORS),
            "external_limit_active": _flag(),
            "external_heartbeat": Role(q.ANY_NUMBER, (*_FLAGS, "input_number", "event")),
        },
        {
            "max_import_w": _WATTS,
            "feed_in_limit_w": _ANY_WATTS,
            "limit_on_mean": None,
            "fuse_a": Range(1, 1e4, "A"),
            "voltage_v": Range(90, 500, "V"),
            "failsafe_limit_w": _ANY_WATTS,
            "failsafe_duration_s": _SECONDS,
        },
        single=True,
    ),
    "wallbox": AssetType(
        plant.Wallbox,
        snapshot.WallboxReading,
        "wallboxes",
        {
            "current_a": Role(q.CURRENT, _NUMBERS, required=True, writable=True),
            "on": _switch(),
            "plugged": _flag(q.PLUGGED),
            "charging": _flag(q.CHARGING),
            "power_w": _POWER,
            "fault": _FAULT,
        },
        {
            "phases": _PHASE,
            "phase": _PHASE,
            "min_current_a": _AMPERES,
            "max_current_a": _AMPERES,
            "start_delay_s": _SECONDS,
            "stop_delay_s": _SECONDS,
            "stop_lag_s": _SECONDS,
            "rank": _RANK,
            "may_use_storage": None,
        },
        ordered=(("min_current_a", "max_current_a"),),
    ),
    "flexible_load": AssetType(
        plant.FlexibleLoad,
        snapshot.FlexibleLoadReading,
        "flexible_loads",
        {"on": _switch(required=True), "power_w": _POWER},
        {
            "rated_w": _WATTS,
            "phases": _PHASE,
            "phase": _PHASE,
            **_DWELL,
            "rank": _RANK,
            "only_on_surplus": None,
        },
    ),
    "heat_pump": AssetType(
        plant.HeatPump,
        snapshot.HeatPumpReading,
        "heat_pumps",
        {
            "block_contact": _switch(required=True),
            "boost_contact": _switch(required=True),
            "power_w": _POWER,
        },
        {
            "rated_w": _WATTS,
            "threshold_pct": Range(1, 1000, "%"),
            "min_run_s": _SECONDS,
            "rank": _RANK,
        },
    ),
}
