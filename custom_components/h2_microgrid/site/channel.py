"""The entities behind one role of one asset: how to read them, and how to set them."""

import asyncio
import math
from collections.abc import Sequence
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID, ATTR_UNIT_OF_MEASUREMENT, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError

from ..ems.values import Missing
from ..errors import translated
from ..safety.rules import Reading
from ..switch import own_switch
from .quantities import NO_STATE, Quantity, Words

_ROUNDING = 1e-6


class Channel:
    """Several entities are summed when read, and share a setpoint equally."""

    def __init__(
        self,
        hass: HomeAssistant,
        entity_ids: Sequence[str],
        quantity: Quantity | Words,
        *,
        inverted: bool = False,
        stale_after_s: float = 0.0,
    ) -> None:
        self.entity_ids = tuple(entity_ids)
        self.quantity, self.inverted = quantity, inverted
        self._hass, self._stale_after_s = hass, stale_after_s
        self._parsed: dict[str, tuple[State, Reading]] = {}

    def read(self, now: float) -> Reading:
        """`now` is Unix time. Age counts from the last report, not from the last change."""
        total: Reading | None = None
        for entity_id in self.entity_ids:
            state = self._hass.states.get(entity_id)
            if state is None:
                return Missing.UNAVAILABLE
            parsed = self._parsed.get(entity_id)
            if parsed is None or parsed[0] is not state:
                parsed = self._parsed[entity_id] = (state, self.parse(state))
            value = parsed[1]
            if isinstance(value, Missing):
                return value
            if self._stale_after_s and now - state.last_reported_timestamp > self._stale_after_s:
                return Missing.STALE
            total = value if not isinstance(total, float) else total + value
        return Missing.NOT_MAPPED if total is None else total

    def parse(self, state: State) -> Reading:
        if state.state in NO_STATE:
            return Missing.UNAVAILABLE
        value = self.quantity.read(state)
        if isinstance(value, Missing) or not self.inverted:
            return value
        return not value if isinstance(value, bool) else -value

    def reported_at(self) -> float | None:
        states = [self._hass.states.get(entity_id) for entity_id in self.entity_ids]
        return max((state.last_reported_timestamp for state in states if state), default=None)

    def reachable(self) -> bool:
        return all(self._state(entity_id) for entity_id in self.entity_ids)

    def holds(self, wanted: float | bool) -> bool:
        """Whether the entities read back this value, as nearly as they can be set to it."""
        return all(self._holds(self._state(entity_id), wanted) for entity_id in self.entity_ids)

    async def async_write(self, wanted: float | bool) -> None:
        """Set the entities, whatever they read now. Raises what their integration raises."""
        if len(self.entity_ids) == 1:
            await self._async_write(self.entity_ids[0], wanted)
        else:
            await asyncio.gather(*(self._async_write(each, wanted) for each in self.entity_ids))

    async def async_stop(self) -> None:
        """Write off, by the quickest way."""
        is_plain = len(self.entity_ids) == 1 and not self.inverted
        if is_plain and (switch := own_switch(self._hass, self.entity_ids[0])):
            await switch.async_stop_directly()
        else:
            await self.async_write(False)

    def _state(self, entity_id: str) -> State | None:
        state = self._hass.states.get(entity_id)
        return None if state is None or state.state == STATE_UNAVAILABLE else state

    def _holds(self, state: State | None, wanted: float | bool) -> bool:
        if state is None or isinstance(value := self.parse(state), Missing):
            return False
        if isinstance(wanted, bool):
            return value is wanted
        step = float(state.attributes.get("step") or 0.0)
        return abs(float(state.state) - self._number_for(state, wanted)) <= step / 2 + _ROUNDING

    def _number_for(self, state: State, wanted: float) -> float:
        """In the entity's unit, range and steps. It rounds towards zero: limits are not passed."""
        unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
        factor = self.quantity.convert(1.0, unit) if isinstance(self.quantity, Quantity) else None
        if factor is None:
            raise translated(HomeAssistantError, "wrong_unit", entity=state.entity_id, unit=unit)
        number = (-wanted if self.inverted else wanted) / factor / len(self.entity_ids)
        if step := float(state.attributes.get("step") or 0.0):
            number = math.copysign(math.floor(abs(number) / step + _ROUNDING) * step, number)
        lowest = float(state.attributes.get("min", -math.inf))
        return min(max(round(number, 6), lowest), float(state.attributes.get("max", math.inf)))

    async def _async_write(self, entity_id: str, wanted: float | bool) -> None:
        if (state := self._state(entity_id)) is None:
            raise translated(HomeAssistantError, "entity_unavailable", entity=entity_id)
        data: dict[str, Any] = {ATTR_ENTITY_ID: entity_id}
        if not isinstance(wanted, bool):
            action, data["value"] = "set_value", self._number_for(state, wanted)
        elif state.domain == "valve":
            action = "open_valve" if wanted != self.inverted else "close_valve"
        else:
            action = "turn_on" if wanted != self.inverted else "turn_off"
        await self._hass.services.async_call(state.domain, action, data, blocking=True)


class CurrentAsSwitch(Channel):
    """The on/off of a charger that has only a current: 0 A is off, and any current starts it."""

    def parse(self, state: State) -> Reading:
        current = super().parse(state)
        return current if isinstance(current, Missing) else current > 0

    async def async_write(self, wanted: float | bool) -> None:
        if not wanted:
            await super().async_write(0.0)


class AgeOfReport(Channel):
    """Seconds since an entity last reported anything: a heartbeat."""

    def read(self, now: float) -> Reading:
        state = self._hass.states.get(self.entity_ids[0])
        if state is None or state.state in NO_STATE:
            return Missing.UNAVAILABLE
        return max(now - state.last_reported_timestamp, 0.0)
