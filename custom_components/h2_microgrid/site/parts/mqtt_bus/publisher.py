"""Follows the devices and the site, and hands their messages to the outbox."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import CALLBACK_TYPE, callback

from ....const import CONF_KIND, DOMAIN, LOGGER
from ....coordinator import Coordinator
from ....devices.device import Device
from ...runtime import Site
from .names import Names
from .outbox import Message, Outbox
from .payloads import Described, Envelope, described, faults_of, units_of, values_of

ONLINE, OFFLINE = "online", "offline"
RENEW_EVERY_S = 20.0
# The connection's one last will is Home Assistant's, so after a crash ours can only lapse.
_ONLINE_FOR_S = 60
_KINDS_WITH_QOS_1 = frozenset({"station"})
_POLL_JITTER = 0.9
# Assets are many and seldom change, and each message costs Home Assistant about a millisecond.
_REPEAT_ASSET_AFTER_S = 10.0


@dataclass
class _Feed:
    """The topics of one device or asset, or of the energy manager."""

    topic: str
    owner_id: str
    keeps_all: bool = False
    envelope: Envelope = field(default_factory=Envelope)
    descriptions: Described = field(default_factory=dict)
    groups_seen: int = 0
    sent_at: float = -math.inf
    sent_error: object = None
    sent_values: object = None
    has_failed: bool = False
    device: Device | None = None
    unfollow: CALLBACK_TYPE = lambda: None


class Publisher:
    def __init__(self, site: Site, outbox: Outbox, names: Names, base: str, interval_s: float):
        self._site, self._hass, self._outbox, self._names = site, site.hass, outbox, names
        self._base, self._interval_s = base, interval_s
        self._retained: dict[str, str] = {f"{base}/status": ONLINE}
        self._devices: dict[str, _Feed] = {}
        entry_id = site.config_entry.entry_id
        self._site_feeds: dict[str | None, _Feed] = {None: _Feed(f"{base}/ems", entry_id)} | {
            asset.id: _Feed(
                f"{base}/{names.topic('asset', asset.id, asset.name)}", f"{entry_id}_{asset.id}"
            )
            for asset in site.wiring.assets.values()
        }
        self._unfollow_site = site.async_add_listener(self._async_site_updated)

    @property
    def site_topics(self) -> Mapping[str, str]:
        """By topic: how the unique ids of its entities begin."""
        return {feed.topic: feed.owner_id for feed in self._site_feeds.values()}

    @property
    def topics(self) -> list[str]:
        return [feed.topic for feed in (*self._site_feeds.values(), *self._devices.values())]

    @callback
    def async_stop(self) -> list[Message]:
        """Gives the last words."""
        self._unfollow_site()
        for feed in self._devices.values():
            feed.unfollow()
        online = [topic for topic, payload in self._retained.items() if payload == ONLINE]
        return [Message(topic, OFFLINE, 1, retain=True) for topic in online]

    @callback
    def async_renew(self) -> None:
        """Say again what is retained, and what is wrong with each device that cannot load."""
        for topic, payload in self._retained.items():
            self._send_retained(topic, payload)
        for entry in self._device_entries():
            if (feed := self._devices.get(entry.entry_id)) and feed.device is None:
                self._show_absence(feed, entry)

    @callback
    def async_follow_entries(self) -> None:
        entries = {entry.entry_id: entry for entry in self._device_entries()}
        for entry_id in self._devices.keys() - entries.keys():
            feed = self._devices.pop(entry_id)
            feed.unfollow()
            self._names.forget(entry_id)
            for topic in (f"{feed.topic}/availability", f"{feed.topic}/units"):
                self._retained.pop(topic, None)
                self._send_retained(topic, "")
        for entry in entries.values():
            self._follow(entry)

    def _device_entries(self) -> Iterator[ConfigEntry]:
        for entry in self._hass.config_entries.async_entries(DOMAIN, include_ignore=False):
            if entry is not self._site.config_entry:
                yield entry

    def _follow(self, entry: ConfigEntry) -> None:
        device = entry.runtime_data if entry.state is ConfigEntryState.LOADED else None
        if (feed := self._devices.get(entry.entry_id)) is None:
            topic = f"{self._base}/{self._names.topic('device', entry.entry_id, entry.title)}"
            keeps_all = entry.data[CONF_KIND] in _KINDS_WITH_QOS_1
            feed = self._devices[entry.entry_id] = _Feed(topic, entry.entry_id, keeps_all)
        elif feed.device is device:
            return
        feed.unfollow()
        feed.device, feed.groups_seen, feed.unfollow = device, 0, lambda: None
        if device is None:
            self._show_absence(feed, entry)
        else:
            feed.unfollow = device.async_add_listener(lambda: self._device_updated(feed, device))
            self._device_updated(feed, device)

    def _show_absence(self, feed: _Feed, entry: ConfigEntry) -> None:
        self._retain(f"{feed.topic}/availability", OFFLINE)
        self._send(feed, False, entry.reason or "not loaded", dict.fromkeys(feed.descriptions))

    def _device_updated(self, feed: _Feed, device: Device) -> None:
        is_well = device.last_update_success
        error = None if is_well else str(device.health.error or device.last_exception)
        self._retain(f"{feed.topic}/availability", ONLINE if is_well else OFFLINE)
        self._publish(feed, device, None, device.health.connected(), error)

    @callback
    def _async_site_updated(self) -> None:
        site = self._site
        error = None if site.control_error is None else repr(site.control_error)
        for asset_id, feed in self._site_feeds.items():
            self._publish(feed, site, asset_id, True, error)

    def _publish(
        self,
        feed: _Feed,
        coordinator: Coordinator[Any],
        asset_id: str | None,
        connected: bool,
        error: str | None,
    ) -> None:
        """Whatever goes wrong here must not keep an update from the entities behind it."""
        try:
            if feed.groups_seen != len(coordinator.groups):
                feed.groups_seen = len(coordinator.groups)
                own = (group for group in coordinator.groups if group.subentry_id == asset_id)
                feed.descriptions = described(own, feed.owner_id)
                self._retain(f"{feed.topic}/units", units_of(feed.descriptions))
            values = values_of(feed.descriptions, coordinator)
            error = error or faults_of(feed.descriptions, values)
            gap_s = _POLL_JITTER * self._interval_s
            if asset_id and values == feed.sent_values:
                gap_s = max(gap_s, _REPEAT_ASSET_AFTER_S)
            is_due = self._hass.loop.time() - feed.sent_at >= gap_s
            if is_due or feed.keeps_all or error != feed.sent_error:
                self._send(feed, connected, error, values)
        except Exception:
            if not feed.has_failed:
                LOGGER.exception("Cannot publish %s", feed.topic)
            feed.has_failed = True

    def _send(
        self, feed: _Feed, connected: bool, error: str | None, values: Mapping[str, object]
    ) -> None:
        feed.sent_at, feed.sent_error, feed.sent_values = self._hass.loop.time(), error, values
        topic, payload = f"{feed.topic}/data", feed.envelope.wrap(connected, error, values)
        if feed.keeps_all:
            self._outbox.async_keep(topic, payload)
        else:
            self._outbox.async_replace(Message(topic, payload))

    def _retain(self, topic: str, payload: str) -> None:
        if self._retained.get(topic) != payload:
            self._retained[topic] = payload
            self._send_retained(topic, payload)

    def _send_retained(self, topic: str, payload: str) -> None:
        expiry_s = _ONLINE_FOR_S if payload == ONLINE else None
        self._outbox.async_replace(Message(topic, payload, 1, retain=True, expiry_s=expiry_s))
