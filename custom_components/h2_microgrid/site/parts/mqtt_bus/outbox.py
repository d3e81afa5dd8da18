"""What waits for the broker. Nothing here grows without bound, and nothing waits for it."""

import asyncio
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.singleton import singleton

from ....broker import is_connected
from ....const import DOMAIN, LOGGER

MOST_KEPT = 3600
_FAREWELL_S = 1.0


class Message(NamedTuple):
    topic: str
    payload: str
    qos: int = 0
    retain: bool = False
    expiry_s: int | None = None


@singleton(f"{DOMAIN}_mqtt_backlog")
def _backlog(hass: HomeAssistant) -> deque[Message]:
    """It outlasts a reload of the site."""
    return deque(maxlen=MOST_KEPT)


class Outbox:
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass, self._entry = hass, entry
        self.backlog = _backlog(hass)
        self.dropped = 0
        self._newest: dict[str, Message] = {}
        self._senders: dict[str, asyncio.Task[None]] = {}
        self._can_expire = True
        self._is_overflowing = False
        self._closed = False

    @callback
    def async_replace(self, message: Message) -> None:
        """Of its topic, only the newest message is worth sending."""
        # Answers have the topics that others choose, which may be ever new ones.
        if message.topic in self._newest or len(self._newest) < MOST_KEPT:
            self._newest[message.topic] = message
        self.async_send()

    @callback
    def async_keep(self, topic: str, payload: str) -> None:
        """Send with QoS 1, in order, and through an outage of the broker."""
        is_full = len(self.backlog) == self.backlog.maxlen
        if is_full and not self._is_overflowing:
            LOGGER.warning("The MQTT broker has been away too long: the oldest messages are lost")
        self._is_overflowing = is_full
        self.dropped += is_full
        self.backlog.append(Message(topic, payload, qos=1))
        self.async_send()

    @callback
    def async_send(self) -> None:
        """Start on whatever waits. Fresh values do not queue behind a backlog."""
        for name, waiting, send in (
            ("backlog", self.backlog, self._async_send_backlog),
            ("newest", self._newest, self._async_send_newest),
        ):
            is_idle = name not in self._senders or self._senders[name].done()
            if waiting and is_idle and not self._closed and is_connected(self._hass):
                self._senders[name] = self._entry.async_create_background_task(
                    self._hass, send(), f"MQTT bus {name}", eager_start=False
                )

    @callback
    def async_interrupt(self) -> None:
        """The connection has changed. What was under way stays in the backlog."""
        while self._senders:
            self._senders.popitem()[1].cancel()

    async def async_close(self, farewell: Iterable[Message]) -> None:
        self._closed = True
        self.async_interrupt()
        with suppress(TimeoutError):
            async with asyncio.timeout(_FAREWELL_S):
                await asyncio.gather(*map(self._async_publish, farewell))

    async def _async_send_backlog(self) -> None:
        while self.backlog and await self._async_publish(message := self.backlog[0]):
            if self.backlog[0] is message:  # else it has been pushed out meanwhile
                self.backlog.popleft()

    async def _async_send_newest(self) -> None:
        while self._newest and is_connected(self._hass):
            await self._async_publish(self._newest.pop(next(iter(self._newest))))

    async def _async_publish(self, message: Message) -> bool:
        """False if it must be sent again. The client itself repeats what is not acknowledged."""
        from homeassistant.components import mqtt

        if not is_connected(self._hass):
            return False
        expiry_s = message.expiry_s if self._can_expire else None
        try:
            await mqtt.async_publish(self._hass, *message[:4], message_expiry_interval=expiry_s)
        except HomeAssistantError as error:
            if expiry_s and isinstance(error, ServiceValidationError):  # it needs MQTT 5
                self._can_expire = False
                return await self._async_publish(message)
            LOGGER.debug("The broker took no message on %s: %s", message.topic, error)
            return False
        return True
