"""Plugs the MQTT bus into the site. The site never waits for the broker."""

import math
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

import voluptuous as vol
from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry
from homeassistant.const import EntityCategory
from homeassistant.core import CALLBACK_TYPE, Event, HassJob, HomeAssistant, callback
from homeassistant.helpers import selector
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.json import json_dumps

from .... import broker, forms
from ....const import DOMAIN
from ....descriptions import BinarySensor
from ....errors import FormError
from ...charging import EVENT_SESSION
from ...part import Part
from ...runtime import Site
from ..running import EVENT_SWITCHED
from ..safety.notices import EVENT_TRIP
from ..safety.service import EVENT_RESET
from .commands import Commands
from .names import Names
from .outbox import Message, Outbox
from .publisher import RENEW_EVERY_S, Publisher

TICK = timedelta(seconds=1)
_MQTT = "mqtt"
_DEFAULTS: Mapping[str, Any] = {
    "enabled": False,
    "base_topic": DOMAIN,
    "interval_s": 1.0,
    "accept_commands": False,
}


class MqttBus(Part):
    key = "mqtt_bus"
    order = 90

    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self.options = {**_DEFAULTS, **self.options}
        self._base: str = self.options["base_topic"]
        self._outbox = Outbox(self.hass, site.config_entry)
        self._names = Names(site.store(self.key))
        self._publisher: Publisher | None = None
        self._subscriptions: list[CALLBACK_TYPE] = []
        self._renewed_at = -math.inf
        self._must_subscribe: bool = self.options["accept_commands"]

    async def async_setup(self) -> None:
        hass, site = self.hass, self.site
        if not self.options["enabled"]:
            self._outbox.backlog.clear()
            return
        await broker.async_load_mqtt(hass)
        from homeassistant.components.mqtt import async_subscribe_connection_status

        entry_ids = [entry.entry_id for entry in hass.config_entries.async_entries(DOMAIN)]
        await self._names.async_load([*entry_ids, *site.wiring.assets])
        connection = BinarySensor(
            key="mqtt_bus",
            value_fn=lambda _: broker.is_connected(hass),
            device_class=BinarySensorDeviceClass.CONNECTIVITY,
            entity_category=EntityCategory.DIAGNOSTIC,
        )
        site.async_add_entities([connection])
        self._publisher = Publisher(
            site, self._outbox, self._names, self._base, self.options["interval_s"]
        )
        self._publisher.async_follow_entries()
        self._subscriptions = [
            async_track_time_interval(hass, self._async_tick, TICK, name="MQTT bus"),
            async_subscribe_connection_status(hass, self._async_connection_changed),
            async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._async_entry_changed),
            *(
                hass.bus.async_listen(event_type, self._async_pass_event)
                for event_type in (EVENT_TRIP, EVENT_RESET, EVENT_SWITCHED, EVENT_SESSION)
            ),
        ]
        # By the time that the site stops, the broker's connection may have gone.
        self._cancel_shutdown_job = hass.async_add_shutdown_job(HassJob(self._async_end))
        await self._async_tick()

    async def async_stop(self) -> None:
        if self._publisher:
            self._cancel_shutdown_job()
            await self._async_end()

    def diagnostics(self) -> Mapping[str, Any]:
        return {
            "topics": self._publisher.topics if self._publisher else [],
            "waiting": len(self._outbox.backlog),
            "dropped": self._outbox.dropped,
        }

    async def _async_end(self) -> None:
        publisher, self._publisher = self._publisher, None
        while self._subscriptions:
            self._subscriptions.pop()()
        if publisher:
            await self._outbox.async_close(publisher.async_stop())
            await self._names.async_flush()

    async def _async_tick(self, _: datetime | None = None) -> None:
        if not (self._publisher and broker.is_connected(self.hass)):
            return
        if self._must_subscribe:
            self._must_subscribe = False
            commands = Commands(self.site, self._publisher.site_topics, self._async_answer)
            for topic in (f"{self._base}/ems/set/+", f"{self._base}/+/+/set/+"):
                end = await broker.async_subscribe(self.hass, topic, commands.async_receive)
                self._subscriptions.append(end)
        if (now := self.hass.loop.time()) - self._renewed_at >= RENEW_EVERY_S:
            self._renewed_at = now
            self._publisher.async_renew()
        self._outbox.async_send()

    @callback
    def _async_connection_changed(self, connected: bool) -> None:
        self._outbox.async_interrupt()
        self._renewed_at = -math.inf  # a restarted broker may have forgotten what was retained

    @callback
    def _async_entry_changed(self, _: object, entry: ConfigEntry) -> None:
        if entry.domain == _MQTT:
            self._async_connection_changed(False)
        elif entry.domain == DOMAIN and self._publisher:
            self._publisher.async_follow_entries()

    @callback
    def _async_pass_event(self, event: Event) -> None:
        name = str(event.event_type).removeprefix(f"{DOMAIN}_")
        data = {key: value for key, value in event.data.items() if key != "user_id"}
        fired = event.time_fired.isoformat(timespec="milliseconds")
        payload = json_dumps({"software_timestamp": fired, **data})
        self._outbox.async_keep(f"{self._base}/event/{name}", payload)

    @callback
    def _async_answer(self, topic: str, error: str | None) -> None:
        answer = json_dumps({"ok": error is None, "error": error})
        self._outbox.async_replace(Message("/result/".join(topic.rsplit("/set/", 1)), answer, 1))

    @classmethod
    def options_form(cls, hass: HomeAssistant) -> vol.Schema:
        fields = {
            "enabled": selector.BooleanSelector(),
            "base_topic": selector.TextSelector(),
            "interval_s": forms.number(0, 3600, "s"),
            "accept_commands": selector.BooleanSelector(),
        }
        return vol.Schema(
            {vol.Required(key, default=_DEFAULTS[key]): each for key, each in fields.items()}
        )

    @classmethod
    def check_options(cls, hass: HomeAssistant, answers: dict[str, Any]) -> dict[str, Any]:
        base = answers["base_topic"].strip().strip("/")
        # Brokers keep $ for themselves, and Home Assistant reads discovery messages.
        is_taken = base.startswith("$") or base.partition("/")[0] == "homeassistant"
        if is_taken or not broker.is_plain_topic(base):
            raise FormError("mqtt_base_topic", field="base_topic")
        if answers["enabled"] and not hass.config_entries.async_has_entries(_MQTT, False, False):
            raise FormError("mqtt_not_set_up", field="enabled")
        return answers | {"base_topic": base}
