"""What one cycle decided, and why."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from .advice import Situation
from .settings import Strategy
from .values import NOT_MAPPED, Value


class Reason(StrEnum):
    """Why an asset is as it is. These are entity states, so they never change."""

    SITE_OFF = "site_off"
    IDLE = "idle"
    STARTING_UP = "starting_up"
    SURPLUS = "surplus"
    NO_SURPLUS = "no_surplus"
    SEEKING_SURPLUS = "seeking_surplus"
    BATTERY_FIRST = "battery_first"
    BATTERY_HIGH = "battery_high"
    BATTERY_LOW = "battery_low"
    BATTERY_SUFFICES = "battery_suffices"
    COVERING_LOAD = "covering_load"
    TANK_FULL = "tank_full"
    TANK_RESERVE = "tank_reserve"
    OUTAGE_RESERVE = "outage_reserve"
    FUEL_CELL_RUNNING = "fuel_cell_running"
    STACKS_RUNNING = "stacks_running"
    WAITING_FOR_VALVE = "waiting_for_valve"
    WAITING_FOR_COMPRESSOR = "waiting_for_compressor"
    MINIMUM_RUN = "minimum_run"
    MINIMUM_REST = "minimum_rest"
    START_BUDGET = "start_budget"
    START_DELAY = "start_delay"
    STOP_DELAY = "stop_delay"
    MANUAL = "manual"
    PLAN = "plan"
    INPUT_MISSING = "input_missing"
    DEVICE_FAULT = "device_fault"
    SAFETY_STOP = "safety_stop"
    EMERGENCY_STOP = "emergency_stop"
    NO_CAR = "no_car"
    CHARGE_MODE = "charge_mode"
    DEADLINE = "deadline"
    TARGET_REACHED = "target_reached"
    FUSE_LIMIT = "fuse_limit"
    EXTERNAL_LIMIT = "external_limit"
    IMPORT_LIMIT = "import_limit"
    FEED_IN_LIMIT = "feed_in_limit"
    NEGATIVE_PRICE = "negative_price"
    LOAD_SHED = "load_shed"
    ALWAYS_ON = "always_on"


class Alarm(StrEnum):
    STORES_CRITICAL = "stores_critical"
    SIGN_CONTRADICTION = "sign_contradiction"


@dataclass(slots=True, kw_only=True)
class AssetDecision:
    reason: Reason
    commands: Mapping[str, bool | float] = field(default_factory=dict)
    """The wanted state, keyed by the field of the asset's reading that reads it back.

    A field that is left out is left alone. They are written in this order, and a failed
    write holds back the starts behind it. A battery with a setpoint also gets `remote`:
    true while it is to follow `setpoint_w`, false to hand it back.
    """
    power_w: float = 0.0
    """What the asset is expected to draw or give."""
    until: float | None = None
    """When the timer that holds the asset ends."""
    missing_input: str | None = None
    """With `input_missing`: "<asset id>.<field>", or "load_w"."""


@dataclass(slots=True, kw_only=True)
class ChargingSession:
    started: float
    duration_s: float = 0.0
    """The time in which the car drew power."""
    energy_kwh: float = 0.0
    solar_kwh: float = 0.0
    estimated: bool = False
    """No meter: the energy comes from the current setpoint."""


@dataclass(slots=True, kw_only=True)
class Decision:
    situation: Situation
    strategy: Strategy
    """The strategy that really decided, which is `surplus` when a planner has no advice."""
    assets: Mapping[str, AssetDecision]
    surplus_w: Value = NOT_MAPPED
    alarms: frozenset[Alarm] = frozenset()
    sessions: Mapping[str, ChargingSession] = field(default_factory=dict)
    """By wallbox: the running session, or else the last one."""
    ended_sessions: tuple[str, ...] = ()
    """Wallboxes whose session ended in this cycle."""


@dataclass(slots=True, kw_only=True)
class Figures:
    """Running totals and what follows from them; computed only when asked for."""

    hydrogen_made_kg: float
    hydrogen_used_kg: float
    round_trip_pct: float | None
    autonomy_h: float | None
    starts_today: Mapping[str, int]
    """By stack and fuel cell, over the last 24 hours."""
    run_hours: Mapping[str, float]
