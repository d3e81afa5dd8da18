"""From an entity's state to a value in our units, or to the reason why there is none."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import State
from homeassistant.util import slugify
from homeassistant.util import unit_conversion as units

from ..ems.values import Flag, Missing, Value

NO_STATE = (STATE_UNAVAILABLE, STATE_UNKNOWN)


@dataclass(frozen=True)
class Quantity:
    unit: str | None
    """None takes the number as it stands, whatever its unit."""
    converter: type[units.BaseUnitConverter] | None = None
    lowest: float = -math.inf
    highest: float = math.inf
    factors: Mapping[str, float] = field(default_factory=dict)
    """For units that the converter does not know."""

    def read(self, state: State) -> Value:
        try:
            number = float(state.state)
        except ValueError:
            return Missing.NOT_A_NUMBER
        if not math.isfinite(number):
            return Missing.NOT_A_NUMBER
        value = self.convert(number, state.attributes.get(ATTR_UNIT_OF_MEASUREMENT))
        if value is None:
            return Missing.WRONG_UNIT
        return value if self.lowest <= value <= self.highest else Missing.IMPLAUSIBLE

    def convert(self, number: float, unit: str | None) -> float | None:
        if self.unit in (None, unit):
            return number
        if unit and unit in self.factors:
            return number * self.factors[unit]
        if self.converter and unit in self.converter.VALID_UNITS:
            return self.converter.convert(number, unit, self.unit)
        return None


@dataclass(frozen=True)
class Words:
    """On and off, and what the words of a status sensor mean for this flag."""

    true: frozenset[str] = frozenset()
    false: frozenset[str] = frozenset()

    def read(self, state: State) -> Flag:
        word = state.state if state.state in ("on", "off") else slugify(state.state)
        if word == "on" or word in self.true:
            return True
        if word == "off" or word in self.false:
            return False
        return Missing.IMPLAUSIBLE


ANY_NUMBER = Quantity(None)
POWER = Quantity("W", units.PowerConverter, -1e8, 1e8)
CURRENT = Quantity("A", units.ElectricCurrentConverter, -1e5, 1e5)
PERCENT = Quantity("%", None, 0, 100)
# No upper bound here: a pressure or temperature that is too high is for safety to judge.
PRESSURE = Quantity("bar", units.PressureConverter, -1.1, factors={"MPa": 10, "barg": 1})
TEMPERATURE = Quantity("°C", units.TemperatureConverter, -90)
HOURS = Quantity("h", units.DurationConverter, 0)
FLOW = Quantity(
    "L/h", units.VolumeFlowRateConverter, 0, factors={"NL/h": 1, "Nl/h": 1, "Nm³/h": 1000}
)

# The states of IEC 61851, and the words that chargers' integrations use for them.
_FREE = frozenset({"a", "free", "available", "disconnected", "unplugged", "no_ev_connected"})
_WAITING = frozenset(
    {"b", "plugged", "plugged_in", "connected", "preparing", "waiting", "awaiting_start", "paused"}
    | {"suspended", "suspendedev", "suspendedevse", "finishing", "completed", "ready_to_charge"}
)
_CHARGING = frozenset({"c", "d", "charging"})
_FAULTY = frozenset({"e", "f", "fault", "faulted", "error"})

ON_OFF = Words(frozenset({"open", "true", "1"}), frozenset({"closed", "false", "0"}))
PLUGGED = Words(_WAITING | _CHARGING, _FREE | _FAULTY)
CHARGING = Words(_CHARGING, _FREE | _WAITING | _FAULTY)
FAULTY = Words(_FAULTY, _FREE | _WAITING | _CHARGING | {"ok", "normal"})
