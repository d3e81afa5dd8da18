"""Commands from a plain paho-mqtt client: only if allowed, and never past safety."""

import pytest
from homeassistant.components import mqtt
from homeassistant.core import callback
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.h2_microgrid.site.parts.mqtt_bus import commands
from tests.home import poll, state, until
from tests.site.mqtt_bus.test_publishing import says
from tests.site.rig import Equipment, add_site, asset

pytest_plugins = ["tests.broker"]
pytestmark = pytest.mark.usefixtures("unloading")
GAS, STACK = "binary_sensor.gas", "input_boolean.stack"
ASSETS = (
    asset("stack", "Stack", {"on": STACK}),
    asset("wallbox", "Box", {"current_a": "input_number.box"}),
)


class Controller(Equipment):
    def __init__(self, hass, peer):
        super().__init__(hass)
        self.peer = peer
        self.set(GAS, "off")
        self.set(STACK, "off")
        self.set("input_number.box", 0, "A", min=0, max=16, step=1)

    async def start(self, accept=True):
        bus = {"enabled": True, "base_topic": "lab", "accept_commands": accept}
        options = {"mqtt_bus": bus, "safety": {"gas_alarms": [GAS]}}
        self.site = await add_site(self.hass, *ASSETS, options=options)
        await self.settle()

    async def settle(self):
        """Returns once all that was subscribed, or sent by the peer, has passed the broker."""
        await says(self.peer, "lab/status", "online")
        heard = []
        topic = f"settle/{len(self.peer.messages)}"
        self.peer.publish(topic, "now", retain=True)
        end = await mqtt.async_subscribe(self.hass, topic, callback(lambda m: heard.append(m)))  # noqa: PLW0108
        await until(lambda: heard)
        end()
        await self.hass.async_block_till_done()

    async def send(self, topic, payload):
        """Why it was refused, or None."""
        answers = f"lab/{topic}".replace("/set/", "/result/")
        before = len(self.peer.objects(answers))
        self.peer.publish(f"lab/{topic}", payload)
        [answer] = await until(lambda: self.peer.objects(answers)[before:])
        assert answer["ok"] == (answer["error"] is None)
        return answer["error"]

    def state(self, key):
        return state(self.hass, self.site, key)


@pytest.fixture
def controller(hass, peer):
    return Controller(hass, peer)


async def test_nothing_is_obeyed_unless_the_user_allows_it(controller, peer, hass, mqtt_entry):
    await controller.start()
    assert await controller.send("ems/set/strategy", "hysteresis") is None
    # This hands the subscription to a new client, where it cannot be ended.
    await hass.config_entries.async_reload(mqtt_entry.entry_id)
    await controller.settle()
    assert await controller.send("ems/set/strategy", "surplus") is None
    await hass.config_entries.async_remove(controller.site.entry_id)
    await says(peer, "lab/status", "offline")
    await controller.start(accept=False)
    peer.publish("lab/ems/set/mode", "automatic")
    peer.publish("lab/ems/set/emergency_stop_now", "1")
    await controller.settle()
    assert (controller.state("mode"), controller.state("emergency_stop")) == ("observe", "off")
    assert not peer.texts("lab/ems/result/mode")


async def test_wishes_are_set_and_bad_ones_are_explained(controller, peer):
    peer.publish("lab/ems/set/mode", "automatic", retain=True)
    await until(lambda: peer.texts("lab/ems/set/mode"))
    await controller.start()
    assert "retained" in (await until(lambda: peer.objects("lab/ems/result/mode")))[0]["error"]
    assert controller.state("mode") == "observe"

    for topic, payload, key, shown in (
        ("ems/set/mode", '"Automatic"\n', "mode", "automatic"),
        ("ems/set/data_log", "false", "data_log", "off"),
        ("asset/box/set/fixed_power", "3.7", "box_fixed_power", "3.7"),
        ("asset/box/set/deadline", "2030-01-01T07:00+01:00", "box_deadline", "2030-01-01T06:00"),
    ):
        assert await controller.send(topic, payload) is None
        assert controller.state(key).startswith(shown)
    for topic, payload, cause in (
        ("ems/set/mode", "turbo", "turbo"),
        ("ems/set/mode", b"\xff" * 201, "at most 200 bytes"),
        ("ems/set/data_log", "perhaps", "perhaps"),
        ("ems/set/override", "on", "has no override"),
        ("asset/box/set/fixed_power", "nan", "not a number"),
        ("asset/box/set/fixed_power", "3,7", "not a number"),
        ("asset/box/set/fixed_power", "500", "range"),
        ("asset/box/set/deadline", "soon", "soon"),
        ("ems/set/reset_safety", "1", "cannot be set"),
        ("ems/set/critical_soc", "0", "cannot be set"),
        ("device/station/set/chain", "on", "cannot be set"),
    ):
        assert cause in await controller.send(topic, payload)
    assert controller.state("box_fixed_power") == "3.7"


async def test_safety_has_the_last_word(controller):
    await controller.start()
    await controller.send("ems/set/mode", "automatic")
    assert await controller.send("ems/set/emergency_stop_now", "off") is None
    assert await controller.send("asset/stack/set/override", "on") is None
    await until(lambda: (STACK, "on") in controller.writes)
    assert await controller.send("asset/stack/set/override", "automatic") is None

    assert await controller.send("ems/set/emergency_stop_now", "PLC 2") is None
    await until(lambda: (STACK, "off") in controller.writes)
    await controller.settle()
    controller.writes.clear()
    assert "emergency stop" in await controller.send("asset/stack/set/override", "on")
    await controller.send("ems/set/emergency_stop_now", "off")
    await controller.send("asset/box/set/charge_mode", "fast")
    await poll(controller.site)
    assert (controller.state("emergency_stop"), controller.writes) == ("on", [])


async def test_a_repeated_wish_is_not_stored_again_but_renews_an_override(
    controller, hass, monkeypatch
):
    await controller.start()
    calls = async_capture_events(hass, "call_service")
    for _ in range(3):
        await controller.send("ems/set/mode", "automatic")
        await controller.send("asset/stack/set/override", "off")
    assert [call.data["service_data"]["option"] for call in calls] == ["automatic", "off"]
    ends = controller.site.runtime_data.override("stack").until
    monkeypatch.setattr(commands, "_RENEW_AFTER_S", 0)
    await controller.send("asset/stack/set/override", "off")
    assert controller.site.runtime_data.override("stack").until > ends


async def test_a_flood_of_commands_never_holds_a_stop_back(controller, monkeypatch):
    await controller.start()
    monkeypatch.setattr(commands, "_MOST_UNDER_WAY", 0)
    assert "too many" in await controller.send("ems/set/mode", "off")
    assert await controller.send("ems/set/emergency_stop_now", "x" * 5000) is None
    assert controller.state("emergency_stop") == "on"
