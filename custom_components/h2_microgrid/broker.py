"""Home Assistant's connection to the MQTT broker, which may come, go and be replaced."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.importlib import async_import_module

from .drivers.base import UnreachableError

if TYPE_CHECKING:
    from homeassistant.components.mqtt import ReceiveMessage

LONGEST_TOPIC = 200


async def async_load_mqtt(hass: HomeAssistant) -> None:
    """Needed before all else here. The module is large, and most sites do without it."""
    await async_import_module(hass, "homeassistant.components.mqtt")


async def async_require_mqtt(hass: HomeAssistant) -> None:
    """For a device that lives on the broker. Raises UnreachableError."""
    await async_load_mqtt(hass)
    from homeassistant.components import mqtt

    if not await mqtt.async_wait_for_mqtt_client(hass):
        raise UnreachableError("Home Assistant's MQTT integration is not set up")


def is_plain_topic(topic: str) -> bool:
    """Whether it names one topic, without wildcards."""
    return 0 < len(topic) <= LONGEST_TOPIC and topic.isprintable() and not {"+", "#"} & set(topic)


def is_connected(hass: HomeAssistant) -> bool:
    from homeassistant.components import mqtt

    return bool(hass.config_entries.async_loaded_entries(mqtt.DOMAIN)) and mqtt.is_connected(hass)


async def async_subscribe(
    hass: HomeAssistant, topic: str, receive: Callable[[str, bytes, bool], None]
) -> CALLBACK_TYPE:
    """`receive` gets the topic, the payload, and whether the broker had retained it."""
    from homeassistant.components import mqtt

    wanted = True

    @callback
    def pass_on(message: ReceiveMessage) -> None:
        if wanted:
            payload = message.payload
            data = payload.encode() if isinstance(payload, str) else bytes(payload)
            receive(message.topic, data, message.retain)

    unsubscribe = await mqtt.async_subscribe(hass, topic, pass_on, qos=1, encoding=None)

    @callback
    def end() -> None:
        # A reload of MQTT moves the subscription to a new client, beyond this function's reach.
        nonlocal wanted
        wanted = False
        with suppress(HomeAssistantError):
            unsubscribe()

    return end
