"""Another controller's topic as a device, through a real broker."""

import asyncio
from datetime import timedelta

import pytest
from homeassistant.config_entries import ConfigEntryState
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.h2_microgrid.devices import json_topic
from tests.home import add_device, entity_id, state, submit_device, until

pytest_plugins = ["tests.broker"]
TOPIC = "Hioki_data"
VALUES = [
    {"field": " P.sum ", "name": "Power", "unit": "W", "scale": 1000},
    {"field": "Freq", "unit": "Hz", "deadband": 0},
    {"field": "WP+", "unit": "kWh", "kind": "counter"},
    {"field": "dip", "kind": "flag"},
    {"field": "wiring", "kind": "text"},
]
MESSAGE = {"P": {"sum": 3.2}, "Freq": 50.01, "WP+": 29.47, "dip": False, "wiring": "3P4W"}


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(json_topic, "LISTEN_S", 0.3)
    monkeypatch.setattr(json_topic, "LOOK_EVERY", timedelta(seconds=0.05))


async def shows(hass, entry, peer, message, **expected):
    async with asyncio.timeout(30):
        while {key: state(hass, entry, key) for key in expected} != expected:
            peer.publish(TOPIC, message)
            await asyncio.sleep(0.05)


async def submit(hass, **answers):
    return await submit_device(hass, "json_topic", **{"topic": TOPIC, "values": VALUES} | answers)


@pytest.mark.usefixtures("mqtt_entry")
async def test_an_analysers_values_show_go_stale_and_return(peer, hass):
    entry = (await submit(hass, stale_after_s=1))["result"]
    expected = {"p_sum": "3200.0", "freq": "50.01", "wp": "29.47", "dip": "off", "wiring": "3P4W"}
    await shows(hass, entry, peer, MESSAGE, **expected)
    await shows(hass, entry, peer, MESSAGE | {"Freq": 50.02}, freq="50.02")
    power, energy = (hass.states.get(entity_id(hass, entry, key)) for key in ("p_sum", "wp"))
    assert (power.name, power.attributes["device_class"]) == ("MQTT device Power", "power")
    assert energy.attributes["state_class"] == "total_increasing"

    await shows(hass, entry, peer, {"Freq": 49.9}, freq="49.9", p_sum="unavailable", link="on")
    await until(lambda: state(hass, entry, "link") == "off")
    assert state(hass, entry, "freq") == "unavailable"
    await shows(hass, entry, peer, MESSAGE, link="on", **expected)
    await hass.config_entries.async_unload(entry.entry_id)


@pytest.mark.usefixtures("mqtt_entry")
async def test_a_short_alarm_shows_and_a_retained_one_does_not(peer, hass):
    peer.publish(TOPIC, MESSAGE | {"dip": True}, retain=True)
    entry = (await submit(hass, stale_after_s=600))["result"]
    await shows(hass, entry, peer, {"Freq": 50}, freq="50.0")
    assert state(hass, entry, "dip") == "unknown"
    changes, dip = async_capture_events(hass, "state_changed"), entity_id(hass, entry, "dip")
    for flag in (False, True, False):
        peer.publish(TOPIC, {"dip": flag})

    def seen():
        return [each.data["new_state"].state for each in changes if each.data["entity_id"] == dip]

    await until(lambda: seen() == ["off", "on", "off"])
    assert (await submit(hass))["reason"] == "already_configured"
    await hass.config_entries.async_unload(entry.entry_id)


@pytest.mark.usefixtures("mqtt_entry")
async def test_the_form_names_the_fields_that_a_message_does_have(peer, hass, monkeypatch):
    monkeypatch.setattr(json_topic, "LISTEN_S", 2)
    peer.publish(TOPIC, MESSAGE, retain=True)
    await until(lambda: peer.texts(TOPIC))
    result = await submit(hass, values=[{"field": "frequency"}])
    assert result["errors"] == {"values": "json_topic_message"}
    assert "'P.sum', 'Freq'" in result["description_placeholders"]["cause"]


async def test_bad_forms_and_a_missing_broker(hass):
    for answers, error in (
        ({"topic": "a/#"}, "json_topic_topic"),
        ({"values": []}, "json_topic_count"),
        ({"values": [{"field": f"f{n}"} for n in range(201)]}, "json_topic_count"),
        ({"values": {"field": " "}}, "json_topic_field"),
        ({"values": [{"field": "u"}, {"field": "u"}]}, "json_topic_field"),
        ({"values": [{"field": "u", "scale": 0}]}, "json_topic_scale"),
        ({}, "cannot_connect"),
    ):
        assert list((await submit(hass, **answers))["errors"].values()) == [error]
    entry = await add_device(hass, "json_topic", topic=TOPIC, values=VALUES, stale_after_s=10)
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert "MQTT integration is not set up" in entry.reason


@pytest.mark.usefixtures("mqtt_entry")
async def test_a_value_that_is_dropped_takes_its_entity_along(hass):
    entry = await add_device(hass, "json_topic", topic=TOPIC, values=VALUES[1:], stale_after_s=60)
    dropped = entity_id(hass, entry, "freq")
    hass.config_entries.async_update_entry(entry, data={**entry.data, "values": VALUES[2:]})
    await hass.config_entries.async_reload(entry.entry_id)
    assert hass.states.get(dropped) is None
