"""A real Mosquitto on loopback, with Home Assistant's `mqtt` integration connected to it.

A test module gets the fixtures with `pytest_plugins = ["tests.broker"]`.
"""

import asyncio
import socket

import pytest
from homeassistant.components import mqtt
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.home import until
from tests.needs import program

HOST = "127.0.0.1"


class Broker:
    """It keeps its port over a restart, and forgets its retained messages."""

    host = HOST

    def __init__(self, folder):
        with socket.socket() as probe:
            probe.bind((HOST, 0))
            self.port = probe.getsockname()[1]
        self._config = folder / "mosquitto.conf"
        self._config.write_text(
            f"listener {self.port} {HOST}\nallow_anonymous true\nset_tcp_nodelay true\n"
            "log_dest none\n"
        )
        self._process = None

    async def start(self):
        self._process = await asyncio.create_subprocess_exec(
            program("mosquitto"), "-c", self._config
        )
        await until(self._is_listening)

    async def stop(self):
        if self._process and self._process.returncode is None:
            self._process.kill()
            await self._process.wait()

    async def restart(self):
        await self.stop()
        await self.start()

    def _is_listening(self):
        assert self._process.returncode is None, "mosquitto has ended"
        with socket.socket() as probe:
            return probe.connect_ex((HOST, self.port)) == 0


@pytest.fixture
async def broker(tmp_path):
    broker = Broker(tmp_path)
    try:
        await broker.start()
        yield broker
    finally:
        await broker.stop()


@pytest.fixture
async def mqtt_entry(broker, hass, monkeypatch):
    """The loaded and connected entry. It reconnects within 0.1 s, not 10."""
    monkeypatch.setattr(mqtt.client, "RECONNECT_INTERVAL_SECONDS", 0.1)
    monkeypatch.setattr(mqtt.client, "INITIAL_SUBSCRIBE_COOLDOWN", 0.01)
    monkeypatch.setattr(mqtt.client, "SUBSCRIBE_COOLDOWN", 0.01)
    monkeypatch.setattr(mqtt.client, "DISCOVERY_COOLDOWN", 0.01)
    monkeypatch.setattr("homeassistant.config.load_yaml_config_file", lambda *_: {})
    entry = MockConfigEntry(
        domain=mqtt.DOMAIN,
        data={"broker": HOST, "port": broker.port, "protocol": "5"},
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
