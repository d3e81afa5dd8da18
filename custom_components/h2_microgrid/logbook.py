"""Logbook lines for trips, resets, starts, stops and charging, in Home Assistant's language."""

from collections.abc import Callable, Mapping
from typing import Any

from homeassistant.components.logbook import (
    LOGBOOK_ENTRY_ENTITY_ID,
    LOGBOOK_ENTRY_ICON,
    LOGBOOK_ENTRY_MESSAGE,
    LOGBOOK_ENTRY_NAME,
    LazyEventPartialState,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.translation import async_get_cached_translations

from .const import DOMAIN
from .site.charging import EVENT_SESSION
from .site.parts.running import EVENT_SWITCHED
from .site.parts.safety.notices import EVENT_TRIP
from .site.parts.safety.service import EVENT_RESET

type Line = dict[str, str]
type Data = Mapping[str, Any]


class _Lines:
    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass

    def _text(self, category: str, key: str) -> str:
        hass = self._hass
        texts = async_get_cached_translations(hass, hass.config.language, category, DOMAIN)
        return texts.get(f"component.{DOMAIN}.{category}.{key}", key.rpartition(".")[2])

    def _say(self, key: str, **placeholders: object) -> str:
        return self._text("common", f"logbook_{key}").format(**placeholders)

    @staticmethod
    def _line(name: str, message: str, icon: str) -> Line:
        return {LOGBOOK_ENTRY_NAME: name, LOGBOOK_ENTRY_MESSAGE: message, LOGBOOK_ENTRY_ICON: icon}

    def trip(self, data: Data) -> Line:
        details = ", ".join(filter(None, (data["source"] or data["entity_id"], data["note"])))
        cause = f"{data['name']} ({details})" if details else data["name"]
        key = "followed" if data["follows"] else data["severity"]
        message = self._say(key, cause=cause, assets=", ".join(data["assets"]))
        line = self._line(self._say("safety"), message, "mdi:shield-alert")
        return line | ({LOGBOOK_ENTRY_ENTITY_ID: data["entity_id"]} if data["entity_id"] else {})

    def reset(self, data: Data) -> Line:
        message = self._say("reset_locally" if data["local"] else "reset")
        return self._line(self._say("safety"), message, "mdi:shield-check")

    def switched(self, data: Data) -> Line:
        reason = self._say("not_asked")
        if data["reason"]:
            reason = self._text("entity", f"sensor.site_reason.state.{data['reason']}")
        key, icon = ("started", "mdi:play") if data["running"] else ("stopped", "mdi:stop")
        return self._line(data["name"], self._say(key, reason=reason), icon)

    def session(self, data: Data) -> Line:
        energy = f"{data['energy_kwh']:.1f}".replace(".", self._say("decimal_mark"))
        key = "charged_about" if data["estimated"] else "charged"
        message = self._say(key, energy=energy, solar=round(data["solar_share_pct"] or 0))
        return self._line(data["name"], message, "mdi:ev-station")


@callback
def async_describe_events(
    hass: HomeAssistant,
    async_describe_event: Callable[[str, str, Callable[[LazyEventPartialState], Line]], None],
) -> None:
    def describe(event_type: str, line: Callable[[Data], Line]) -> None:
        async_describe_event(DOMAIN, event_type, lambda event: line(event.data))

    lines = _Lines(hass)
    describe(EVENT_TRIP, lines.trip)
    describe(EVENT_RESET, lines.reset)
    describe(EVENT_SWITCHED, lines.switched)
    describe(EVENT_SESSION, lines.session)
