"""From a user's rule, as its subentry stores it, to rules and the channels that they read."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant, State
from homeassistant.util.unit_conversion import BaseUnitConverter

from ....ems.values import Missing
from ....safety.defaults import input_lost
from ....safety.rules import Cause, Check, Reading, Rule, Severity, Unknown
from ...channel import Channel
from ...quantities import NO_STATE, ON_OFF, Quantity

SUBENTRY_TYPE = "safety_rule"
EQUALS = "equals"
NUMERIC = (Check.ABOVE, Check.BELOW, Check.DISAGREES, Check.STUCK, Check.JUMPS, Check.FALLS)
_NUMBERS = ("limit", "margin", "window_s", "delay_s", "repeat_window_s")
_LOST_AFTER_S = 10.0


class _HasState(Channel):
    """True while any kind of entity is in one state."""

    def __init__(self, hass: HomeAssistant, entity_id: str, state: str, stale_after_s: float):
        super().__init__(hass, [entity_id], ON_OFF, stale_after_s=stale_after_s)
        self._wanted = state.casefold()

    def parse(self, state: State) -> Reading:
        if state.state in NO_STATE:
            return Missing.UNAVAILABLE
        return state.state.casefold() == self._wanted


def quantity_in(unit: str | None) -> Quantity:
    """A limit keeps the unit that it was entered in, whatever the entity shows later."""
    converters = BaseUnitConverter.__subclasses__()
    return Quantity(unit, next((c for c in converters if unit and unit in c.VALID_UNITS), None))


def _channel(hass: HomeAssistant, data: Mapping[str, Any], entity_id: str) -> Channel:
    stale_after_s = data.get("stale_after_s", 0.0)
    if data["check"] in (EQUALS, Check.MISSING):
        return _HasState(hass, entity_id, data.get("state", ""), stale_after_s)
    quantity = quantity_in(data.get("unit")) if data["check"] in NUMERIC else ON_OFF
    return Channel(hass, [entity_id], quantity, stale_after_s=stale_after_s)


def wire_rule(
    hass: HomeAssistant, subentry: ConfigSubentry, assets: Collection[str]
) -> tuple[list[Rule], dict[str, Channel]]:
    """The inputs are named `<subentry id>.entity_id` and `<subentry id>.other`."""
    data, rule_id = subentry.data, subentry.subentry_id
    channels = {
        f"{rule_id}.{key}": _channel(hass, data, data[key])
        for key in ("entity_id", "other")
        if key in data
    }
    fails_safe = data.get("missing_is_fault", False)
    rule = Rule(
        Cause.USER_RULE,
        f"{rule_id}.entity_id",
        Check.ON if data["check"] == EQUALS else Check(data["check"]),
        Severity(data["severity"]),
        assets=tuple(asset for asset in data.get("assets", ()) if asset in assets),
        other=f"{rule_id}.other" if "other" in data else None,
        latches=data.get("latches", False),
        unknown=Unknown.BLOCKS_RESET if fails_safe else Unknown.KEEPS,
        # A value that a stop has brought to rest would otherwise bar the reset for ever.
        reset_forgives=data["check"] in (Check.STUCK, Check.JUMPS),
        **{key: data[key] for key in _NUMBERS if key in data},
    )
    rules = [rule]
    for name in channels if rule.check is not Check.MISSING else ():
        lost = input_lost(name)
        if fails_safe:
            lost = replace(lost, cause=Cause.SAFETY_INPUT_LOST, delay_s=_LOST_AFTER_S)
            lost = replace(lost, severity=rule.severity, assets=rule.assets)
        rules.append(lost)
    return rules, channels
