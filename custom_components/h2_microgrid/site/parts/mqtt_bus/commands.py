"""Commands from the outside.

They reach only wishes that the energy manager weighs, so limits and safety still have the last
word. No device's own entity can be set, and nothing resets a stop.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Final

import voluptuous as vol
from homeassistant.const import ATTR_ENTITY_ID, STATE_UNAVAILABLE
from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ....const import DOMAIN, LOGGER
from ...runtime import Site

STOP: Final = "emergency_stop_now"
SETTABLE: Final = {
    "mode": "select",
    "strategy": "select",
    "outage_reserve_h": "number",
    "data_log": "switch",
    "override": "select",
    "charge_mode": "select",
    "fixed_power": "number",
    "target_energy": "number",
    "deadline": "datetime",
}
_LONGEST_BYTES = 200
_MOST_UNDER_WAY = 20
_RENEW_AFTER_S = 30.0

type Answer = Callable[[str, str | None], None]
"""Takes the command's topic, and why it failed."""


class _RefusedError(Exception):
    pass


def _action(platform: str, text: str) -> tuple[str, dict[str, Any], str]:
    """The action's name and data, and the state that would make it needless."""
    if platform == "select":
        return "select_option", {"option": text.lower()}, text.lower()
    if platform == "switch":
        word = "on" if cv.boolean(text) else "off"
        return f"turn_{word}", {}, word
    if platform == "datetime":
        moment = dt_util.as_utc(cv.datetime(text))
        return "set_value", {"datetime": moment}, moment.isoformat(timespec="seconds")
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return "set_value", {"value": number}, str(number)
    raise _RefusedError(f"{text!r} is not a number such as 4.2")


class Commands:
    def __init__(self, site: Site, owners: Mapping[str, str], answer: Answer) -> None:
        """`owners` gives, by topic, how the unique ids of its entities begin."""
        self._site, self._hass, self._owners, self._answer = site, site.hass, owners, answer
        self._under_way = 0
        self._set_at: dict[str, float] = {}

    @callback
    def async_receive(self, topic: str, payload: bytes, retained: bool) -> None:
        # The broker repeats a retained command at each connection, however old. An empty
        # payload is how one is deleted.
        if retained:
            self._answer(topic, "a retained command is ignored")
        elif payload:
            self._site.config_entry.async_create_task(
                self._hass, self._async_obey(topic, payload), "MQTT command"
            )

    async def _async_obey(self, topic: str, payload: bytes) -> None:
        self._under_way += 1
        try:
            await self._async_perform(topic, payload)
        except (_RefusedError, HomeAssistantError, vol.Invalid, ValueError, OverflowError) as error:
            LOGGER.debug("Refused the MQTT command %s: %s", topic, error)
            self._answer(topic, str(error))
        else:
            self._answer(topic, None)
        finally:
            self._under_way -= 1

    async def _async_perform(self, topic: str, payload: bytes) -> None:
        owner, _, key = topic.rpartition("/set/")
        if owner not in self._owners or key not in (STOP, *SETTABLE):
            raise _RefusedError("this cannot be set over MQTT")
        text = payload[:_LONGEST_BYTES].decode("utf-8-sig", "replace").strip().strip('"')
        call = self._hass.services.async_call
        if key == STOP:
            # A controller that sends its stop flag each cycle must not stop the site with "off".
            if text.lower() not in ("0", "off", "false"):
                await call(DOMAIN, "emergency_stop", {"note": f"MQTT: {text}"}, blocking=True)
            return
        if len(payload) > _LONGEST_BYTES:
            raise _RefusedError(f"a command has at most {_LONGEST_BYTES} bytes")
        if self._under_way > _MOST_UNDER_WAY:
            raise _RefusedError("too many commands at once")
        platform, unique_id = SETTABLE[key], f"{self._owners[owner]}_{key}"
        entity_id = er.async_get(self._hass).async_get_entity_id(platform, DOMAIN, unique_id)
        state = self._hass.states.get(entity_id) if entity_id else None
        if state is None or state.state == STATE_UNAVAILABLE:
            raise _RefusedError(f"{owner} has no {key}, or its entity is disabled")
        action, data, needless_in = _action(platform, text)
        # Each change is stored, and a controller may repeat its wish every second for years.
        now = self._hass.loop.time()
        lapses = key == "override" and needless_in != "automatic"
        renews = lapses and now - self._set_at.get(topic, -math.inf) >= _RENEW_AFTER_S
        if state.state != needless_in or renews or self._under_way > 1:
            self._set_at[topic] = now
            await call(platform, action, {ATTR_ENTITY_ID: entity_id, **data}, blocking=True)
