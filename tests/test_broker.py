"""The broker that the MQTT tests rest on."""

import pytest
from homeassistant.components import mqtt
from homeassistant.core import callback

from tests.home import until

pytest_plugins = ["tests.broker"]


@pytest.mark.usefixtures("mqtt_entry")
async def test_messages_pass_again_after_a_restart(broker, hass):
    heard = []
    await mqtt.async_subscribe(hass, "a/b", callback(lambda message: heard.append(message.payload)))
    await broker.stop()
    await until(lambda: not mqtt.is_connected(hass))
    await broker.restart()
    await until(lambda: mqtt.is_connected(hass))
    await mqtt.async_publish(hass, "a/b", "back", retain=True)
    assert await until(lambda: heard) == ["back"]
