"""The current clamps' core, and its messages in Home Assistant's MQTT integration."""

import json

import pytest
from pytest_homeassistant_custom_component.common import async_fire_mqtt_message


@pytest.fixture
def expected_lingering_timers():
    """The MQTT integration's own."""
    return True


def test_currents_follow_the_makers_formula(unbooted):
    for range_a, counts, text in (
        (20, 2048, "11.67"),
        (5, 1240, "1.77"),
        (20, 248, "0.00"),  # the module's floor of 0.2 V
        (20, 4095, "None"),
    ):
        assert unbooted.ask("clamp", range_a, counts) == text


def test_an_id_that_would_break_a_topic_is_refused(unbooted):
    for name in ("a/b", "a+", "#", 'a"', "Stacks", "a" * 33):
        assert unbooted.ask("discovery", name, 1) == "unsafe"
    assert json.loads(unbooted.ask("discovery", "a" * 32, 3).partition(" ")[2])["device"]


async def test_home_assistant_discovers_a_clamp(hass, mqtt_mock, unbooted):
    async def receive(topic, payload):
        async_fire_mqtt_message(hass, topic, payload)
        await hass.async_block_till_done()
        return hass.states.get("sensor.clamps_stacks_current_2")

    sensor = await receive(*unbooted.ask("discovery", "stacks", 2).split(" ", 1))
    assert (sensor.state, sensor.attributes["unit_of_measurement"]) == ("unavailable", "A")
    await receive("h2_microgrid/clamps/stacks/status", "online")
    for counts, shown in ((2048, "11.67"), (4095, "unknown")):
        text = unbooted.ask("clamp", 20, counts)
        assert (await receive("h2_microgrid/clamps/stacks/current_2", text)).state == shown
    assert (await receive("h2_microgrid/clamps/stacks/status", "offline")).state == "unavailable"
