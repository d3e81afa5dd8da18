"""The prices of one entity. What it has told is kept, so a list outlasts its source."""

import asyncio
import math
from datetime import timedelta

import voluptuous as vol
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from ....const import LOGGER
from ....ems.planner.prices import Curve
from ....local_time import local
from .price_actions import async_ask
from .price_lists import QUARTER_S, UNITS, Slot, factor_of, number, quarters, slots_in

_DAY = 96
_MOST_AHEAD = 3 * _DAY
_ASK_WITHIN = 44
"""Quarter hours before the known prices end. Day-ahead markets have published by then."""
_ASK_EVERY_S = 1800.0
_ANSWER_WITHIN_S = 30.0
_FIXED_DOMAINS = ("input_number", "number")


def unit_factor(state: State, unit: str | None) -> float | None:
    """`unit` is the user's word, which overrules the entity's."""
    return UNITS.get(unit or "") or factor_of(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT))


class PriceSource:
    def __init__(self, hass: HomeAssistant, entity_id: str, unit: str | None) -> None:
        self.entity_id = entity_id
        self.listed: dict[int, float] = {}
        """Per kWh, by quarter hour since 1970."""
        self.seen: dict[int, float] = {}
        """The same from the entity's state, for times that no list covers."""
        self._hass, self._unit = hass, unit
        self._read: State | None = None
        self._asked_at = -math.inf
        self._failing = False

    def read(self, now: float) -> None:
        state, quarter = self._hass.states.get(self.entity_id), int(now // QUARTER_S)
        self.listed = {q: price for q, price in self.listed.items() if q >= quarter - _DAY}
        self.seen = {q: price for q, price in self.seen.items() if 0 <= quarter - q <= _DAY}
        if state is None or state.state == STATE_UNAVAILABLE:
            return
        if (factor := unit_factor(state, self._unit)) is None:
            return
        present = self._present(state)
        if present is not None:
            if state.domain in _FIXED_DOMAINS:
                self.seen.clear()
            self.seen[quarter] = present
        if state is not self._read:
            self._read = state
            slots = slots_in(state.attributes, dt_util.as_local(state.last_updated).date())
            found = quarters(slots, factor, quarter - _DAY, quarter + _MOST_AHEAD)
            scale = _scale(found.get(int(state.last_updated_timestamp // QUARTER_S)), present)
            self.listed |= {q: round(price * scale, 9) for q, price in found.items()}

    def curve(self, now: float, factor: float = 1.0, surcharge: float = 0.0) -> Curve | None:
        """The unbroken run of prices around `now`: each plus the surcharge, times the factor."""
        known = self.seen | self.listed
        first = end = int(now // QUARTER_S)
        while end in known:
            end += 1
        if end == first:
            return None
        while first > end - _DAY and first - 1 in known:
            first -= 1
        return Curve(
            tuple(float(quarter * QUARTER_S) for quarter in range(first, end + 1)),
            tuple((known[quarter] + surcharge) * factor for quarter in range(first, end)),
        )

    def wants_asking(self, now: float) -> bool:
        ends_soon = int(now // QUARTER_S) + _ASK_WITHIN not in self.listed
        return ends_soon and not 0 <= now - self._asked_at < _ASK_EVERY_S

    async def async_ask(self, now: float) -> None:
        self._asked_at, quarter = now, int(now // QUARTER_S)
        today = local(now).date()
        try:
            async with asyncio.timeout(_ANSWER_WITHIN_S):
                homes = await async_ask(self._hass, self.entity_id, today)
                home = self._own_home(homes, quarter)
                self._take(homes[home : home + 1], quarter)
                self._failing = False
                if homes and quarter + _ASK_WITHIN not in self.listed:
                    homes = await async_ask(self._hass, self.entity_id, today + timedelta(days=1))
                    self._take(homes[home : home + 1], quarter)
        except (HomeAssistantError, TimeoutError, vol.Invalid) as error:
            if quarter not in self.listed and not self._failing:
                LOGGER.warning("No list of prices for %s: %r", self.entity_id, error)
            self._failing = True

    def _present(self, state: State | None) -> float | None:
        if state is None or (price := number(state.state)) is None:
            return None
        factor = unit_factor(state, self._unit)
        return None if factor is None else round(price * factor, 9)

    def _own_home(self, homes: list[list[Slot]], quarter: int) -> int:
        """The list whose present price is nearest to the entity's."""
        present = self._present(self._hass.states.get(self.entity_id)) or 0.0
        prices = (
            quarters(home, 1.0, quarter, quarter + 1).get(quarter, math.inf) for home in homes
        )
        distances = [abs(price - present) for price in prices]
        return distances.index(min(distances)) if distances else 0

    def _take(self, homes: list[list[Slot]], quarter: int) -> None:
        for slots in homes:
            self.listed |= quarters(slots, 1.0, quarter - _DAY, quarter + _MOST_AHEAD)


def _scale(listed: float | None, present: float | None) -> float:
    """Some lists have another unit than their entity's state. The present price shows which."""
    if not listed or not present or (ratio := present / listed) <= 0:
        return 1.0
    power = round(math.log10(ratio))
    return 10.0**power if abs(power) >= 2 and abs(ratio / 10**power - 1) < 0.02 else 1.0
