"""What the user changes while the site runs. Field names are stored, so they never change."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Mode(StrEnum):
    OFF = "off"
    OBSERVE = "observe"
    AUTOMATIC = "automatic"


class Strategy(StrEnum):
    SURPLUS = "surplus"
    HYSTERESIS = "hysteresis"
    PVPROG = "pvprog"
    PREDICTIVE = "predictive"


class ChargeMode(StrEnum):
    OFF = "off"
    FIXED = "fixed"
    SOLAR = "solar"
    MINIMUM_PLUS_SOLAR = "minimum_plus_solar"
    FAST = "fast"
    DEADLINE = "deadline"


@dataclass(frozen=True, kw_only=True)
class Charging:
    """One wallbox's wishes."""

    mode: ChargeMode = ChargeMode.SOLAR
    fixed_w: float = 4200.0
    minimum_a: float = 6.0
    """The floor of `minimum_plus_solar`; the box's own minimum still applies."""
    boost_surplus_w: float = 0.0
    """Above 0, `minimum_plus_solar` jumps to full current on this much sustained surplus."""
    target_kwh: float = 10.0
    deadline: float | None = None


@dataclass(frozen=True, kw_only=True)
class Override:
    """A person's wish for one asset. Limits and safety still narrow it."""

    on: bool
    until: float
    power_w: float | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    mode: Mode = Mode.OBSERVE
    strategy: Strategy = Strategy.SURPLUS

    # The hysteresis strategy's four thresholds.
    fuel_cell_on_soc: float = 20.0
    fuel_cell_off_soc: float = 65.0
    stacks_on_soc: float = 80.0
    stacks_off_soc: float = 35.0

    fuel_cell_band_pct: float = 15.0
    """Surplus strategy: how far a fuel cell that cannot modulate charges above the floor."""
    critical_soc: float = 20.0
    critical_hydrogen_pct: float = 10.0
    outage_reserve_h: float = 0.0

    # Lower ranks get surplus first. Other consumers carry their rank themselves.
    battery_rank: int = 1
    stacks_rank: int = 3

    charging: Mapping[str, Charging] = field(default_factory=dict)
    overrides: Mapping[str, Override] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Restrictions:
    """What safety forbids. It narrows last, and ignores dwell times and overrides."""

    emergency: bool = False
    stopped: frozenset[str] = frozenset()
    """Ids of assets that must be off. For the tank: valves shut, compressor off."""
