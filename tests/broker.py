"""A real Mosquitto on loopback, with Home Assistant's `mqtt` integration connected to it.

A test module gets the fixtures with `pytest_plugins = ["tests.broker"]`.
"""

import asyncio
import getpass
import json
import signal
import socket

import paho.mqtt.client as paho
import pytest
from homeassistant.components import mqtt
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.home import until
from tests.needs import program

HOST = "127.0.0.1"


class Broker:
    """It keeps its port over a restart. Unless it is persistent, it forgets all else."""

    host = HOST

    def __init__(self, folder, *, persistent=False):
        with socket.socket() as probe:
            probe.bind((HOST, 0))
            self.port = probe.getsockname()[1]
        self._config = folder / "mosquitto.conf"
        self._config.write_text(
            f"listener {self.port} {HOST}\nallow_anonymous true\nset_tcp_nodelay true\n"
            f"log_dest none\nuser {getpass.getuser()}\n"
            f"persistence {str(persistent).lower()}\npersistence_location {folder}/\n"
        )
        self._persistent = persistent
        self._process = None

    async def start(self):
        self._process = await asyncio.create_subprocess_exec(
            program("mosquitto"), "-c", self._config
        )
        await until(self._is_listening)

    async def stop(self):
        if self._process and self._process.returncode is None:
            self._process.send_signal(signal.SIGTERM if self._persistent else signal.SIGKILL)
            await self._process.wait()

    async def restart(self):
        await self.stop()
        await self.start()

    def peer(self, name="peer"):
        return Peer(self, name)

    def _is_listening(self):
        assert self._process.returncode is None, "mosquitto has ended"
        with socket.socket() as probe:
            return probe.connect_ex((HOST, self.port)) == 0


class Peer:
    """Another program on the broker: a plain paho-mqtt client with a lasting session."""

    def __init__(self, broker, name):
        self.messages = []
        self._broker, self._subscribed = broker, False
        self._client = paho.Client(paho.CallbackAPIVersion.VERSION2, name, clean_session=False)
        self._client.reconnect_delay_set(0.1, 0.1)
        self._client.on_connect = lambda client, *_: client.subscribe("#", qos=1)
        self._client.on_subscribe = lambda *_: setattr(self, "_subscribed", True)
        self._client.on_message = lambda _, __, message: self.messages.append(message)

    async def __aenter__(self):
        self._client.connect_async(HOST, self._broker.port)
        self._client.loop_start()
        await until(lambda: self._subscribed)
        return self

    async def __aexit__(self, *_):
        self._client.disconnect()
        await asyncio.to_thread(self._client.loop_stop)

    def publish(self, topic, payload, *, retain=False):
        text = json.dumps(payload) if isinstance(payload, dict) else payload
        self._client.publish(topic, text, qos=1, retain=retain)

    def texts(self, topic):
        return [each.payload.decode() for each in list(self.messages) if each.topic == topic]

    def objects(self, topic):
        return [json.loads(text) for text in self.texts(topic) if text]


@pytest.fixture
async def peer(broker):
    async with broker.peer() as peer:
        yield peer


@pytest.fixture
async def broker(request, tmp_path):
    broker = Broker(tmp_path, persistent=getattr(request, "param", None) == "persistent")
    try:
        await broker.start()
        yield broker
    finally:
        await broker.stop()


@pytest.fixture
async def mqtt_entry(request, broker, hass, monkeypatch):
    """The loaded and connected entry. It reconnects within 0.1 s, not 10."""
    monkeypatch.setattr(mqtt.client, "RECONNECT_INTERVAL_SECONDS", 0.1)
    monkeypatch.setattr(mqtt.client, "INITIAL_SUBSCRIBE_COOLDOWN", 0.01)
    monkeypatch.setattr(mqtt.client, "SUBSCRIBE_COOLDOWN", 0.01)
    monkeypatch.setattr(mqtt.client, "DISCOVERY_COOLDOWN", 0.01)
    monkeypatch.setattr("homeassistant.config.load_yaml_config_file", lambda *_: {})
    # Or an entry for MQTT 3.1.1 would move on to 5.
    monkeypatch.setattr(mqtt, "try_connection", lambda _: False)
    entry = MockConfigEntry(
        domain=mqtt.DOMAIN,
        data={"broker": HOST, "port": broker.port, "protocol": getattr(request, "param", "5")},
        # A birth message that meets a stopped broker would fail the test.
        options={"birth_message": {}},
        version=mqtt.const.CONFIG_ENTRY_VERSION,
        minor_version=mqtt.const.CONFIG_ENTRY_MINOR_VERSION,
    )
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    await until(lambda: mqtt.is_connected(hass))
    yield entry
    await hass.config_entries.async_unload(entry.entry_id)
    await hass.async_block_till_done()
