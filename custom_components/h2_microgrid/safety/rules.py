"""A safety rule is data: what to watch, when that is a fault, and what follows."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum

from ..ems.values import Missing

type Reading = float | bool | Missing
type Inputs = Mapping[str, Reading]
"""By name: "<asset id>.<role>", or the id of an entity that belongs to no asset."""


class Severity(StrEnum):
    WARN = "warn"
    STOP_ASSET = "stop_asset"
    EMERGENCY = "emergency"


class Check(StrEnum):
    ABOVE = "above"
    BELOW = "below"
    ON = "on"
    OFF = "off"
    MISSING = "missing"
    DISAGREES = "disagrees"
    """Differs from `other` by more than `limit`."""
    STUCK = "stuck"
    """Unchanged for `limit` seconds or, with `other`, until that rate adds up to `limit`."""
    JUMPS = "jumps"
    """Moves by more than `limit` in one step. Lasts until it returns, or for `window_s`."""
    FALLS = "falls"
    """Has lost more than `limit` within `window_s`."""


class Unknown(StrEnum):
    """What a rule does while its input is missing."""

    KEEPS = "keeps"
    """It stays as it was, until the input is back or a person resets it."""
    CLEARS = "clears"
    """It ends: a device that has been switched off no longer reports."""
    BLOCKS_RESET = "blocks_reset"
    """It stays as it was, and no reset is accepted without a reading."""


class Cause(StrEnum):
    """These are entity states, event data and stored, so they never change."""

    GAS_ALARM = "gas_alarm"
    FIRE_ALARM = "fire_alarm"
    STOP_BUTTON = "stop_button"
    MANUAL = "manual"
    OVERPRESSURE = "overpressure"
    UNDERPRESSURE = "underpressure"
    PRESSURE_ALARM = "pressure_alarm"
    PRESSURE_HIGH = "pressure_high"
    PRESSURE_STUCK = "pressure_stuck"
    PRESSURE_JUMP = "pressure_jump"
    LEAK = "leak"
    SLOW_LEAK = "slow_leak"
    OVERHEATING = "overheating"
    SENSOR_FAULT = "sensor_fault"
    SAFETY_INPUT_LOST = "safety_input_lost"
    INPUT_LOST = "input_lost"
    CHAIN_OPEN = "chain_open"
    CHAIN_BROKEN = "chain_broken"
    CHAIN_FAILED = "chain_failed"
    DEVICE_FAULT = "device_fault"
    BATTERY_FAULT = "battery_fault"
    FUEL_CELL_FAULT = "fuel_cell_fault"
    FUEL_CELL_FAILED = "fuel_cell_failed"
    BACKUP_LOST = "backup_lost"
    STORES_EMPTY = "stores_empty"
    CURRENTS_DISAGREE = "currents_disagree"
    NO_CURRENT = "no_current"
    STOP_FAILED = "stop_failed"
    CONTROL_ERROR = "control_error"
    SAFETY_ERROR = "safety_error"
    STORAGE_UNREADABLE = "storage_unreadable"
    USER_RULE = "user_rule"


_NEVER_WAIT = frozenset({Cause.GAS_ALARM, Cause.FIRE_ALARM, Cause.OVERPRESSURE})

LASTING_S = 300.0
"""A first occurrence that lasts this long, or the whole repeat window, counts as the second."""


@dataclass(frozen=True)
class Rule:
    cause: Cause
    input: str
    check: Check
    severity: Severity
    _: KW_ONLY
    assets: tuple[str, ...] = ()
    """What a `stop_asset` rule stops. Any rule but a warning bars their start during its delay."""
    name: str = ""
    """Sets apart rules that agree in cause, severity and input."""

    limit: float = 0.0
    margin: float = 0.0
    """How far a value must come back over `limit` before the rule ends."""
    other: str | None = None
    window_s: float = 0.0
    only_while: str | None = None
    """A flag that must be on."""

    delay_s: float = 0.0
    repeat_window_s: float = 0.0
    """Above 0, only a second occurrence within this time counts."""
    hold_s: float = 0.0
    """The rule stays active this long after its cause has gone."""
    latches: bool = False
    """Only a reset ends it. An emergency stop always latches."""
    unknown: Unknown = Unknown.KEEPS
    reset_forgives: bool = False
    """A stopped plant cannot show that the cause has gone, so a reset takes the person's word."""
    off_in_commissioning: bool = False

    def __post_init__(self) -> None:
        if self.cause in _NEVER_WAIT and (self.delay_s or self.repeat_window_s):
            raise ValueError(f"a {self.cause} rule acts at once, on its first occurrence")
        if self.check is Check.DISAGREES and self.other is None:
            raise ValueError("a disagreement needs a second input")

    @property
    def id(self) -> str:
        return ":".join(filter(None, (self.cause, self.severity, self.input, self.name)))
