"""What the dashboard is told, over a real WebSocket."""

from datetime import timedelta

import pytest
from homeassistant.helpers import device_registry as dr
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.dashboard.readings import readings
from tests.home import poll
from tests.site.rig import Equipment, add_site, asset


@pytest.fixture
def plant(hass):
    return Equipment(hass)


class Feed:
    """Keeps the latest of each part, as the dashboard does."""

    def __init__(self, hass, client):
        self.hass, self.client, self.parts, self.changed = hass, client, {}, set()

    async def start(self):
        await self.client.send_json_auto_id({"type": f"{DOMAIN}/subscribe"})
        assert (await self.client.receive_json())["success"]
        return await self.next()

    async def next(self):
        """A ping is answered after all that was sent before it."""
        async_fire_time_changed(self.hass, dt_util.utcnow() + timedelta(seconds=1))
        await self.hass.async_block_till_done()
        await self.client.send_json_auto_id({"type": "ping"})
        self.changed = set()
        while (message := await self.client.receive_json())["type"] == "event":
            self.parts |= message["event"]
            self.changed |= message["event"].keys()
        return self.parts


@pytest.fixture
async def site(hass, plant):
    return await add_site(
        hass,
        asset("pv", "Roof", {"power_w": plant.set("sensor.pv", 3.2, "kW")}),
        asset("grid", "Grid", {"power_w": plant.set("sensor.grid", 2000, "W")}, ["power_w"]),
        options={"safety": {"chain": plant.set("input_boolean.chain", "on")}},
    )


@pytest.fixture
async def feed(hass, site, hass_ws_client):
    feed = Feed(hass, await hass_ws_client(hass))
    await feed.start()
    return feed


async def test_readings_come_in_the_sites_units_and_signs_or_as_a_reason(feed, site, plant):
    shown = feed.parts["readings"]
    assert shown["assets"] == {"roof": {"power_w": 3200}, "grid": {"power_w": -2000}}
    assert shown["load_w"] == 1200
    plant.set("sensor.pv", "unavailable")
    plant.set("sensor.grid", 5, "kWh")
    await poll(site)
    shown = (await feed.next())["readings"]
    assert shown["assets"] == {
        "roof": {"power_w": "unavailable"},
        "grid": {"power_w": "wrong_unit"},
    }
    assert isinstance(shown["load_w"], str)


async def test_only_what_changed_is_sent_again(feed, hass):
    await feed.next()
    await feed.next()
    assert feed.changed == {"now"}
    await hass.services.async_call(DOMAIN, "emergency_stop", {"note": "drill"}, blocking=True)
    parts = await feed.next()
    assert "layout" not in feed.changed
    assert (parts["safety"]["emergency"], parts["safety"]["chain"]["has_feedback"]) == (True, False)
    assert parts["trips"][0]["note"] == "drill"
    assert "readings" not in parts["trips"][0]


async def test_the_layout_follows_a_new_name_and_outlasts_the_site(feed, site, hass):
    roof = feed.parts["layout"]["assets"][0]
    assert roof["inputs"] == {"power_w": "sensor.pv"}
    assert roof["entities"]["reason"] == "sensor.roof_reason"
    dr.async_get(hass).async_update_device(roof["device_id"], name_by_user="Barn")
    await hass.config_entries.async_unload(site.entry_id)
    parts = await feed.next()
    assert [each["name"] for each in parts["layout"]["assets"]] == ["Barn", "Grid"]
    assert (parts["readings"], parts["safety"]) == (None, None)
    await hass.config_entries.async_setup(site.entry_id)
    assert (await feed.next())["safety"]["state"] == "ok"


@pytest.mark.parametrize("command", ["layout", "subscribe"])
async def test_it_takes_the_right_to_read_all_entities(
    hass, site, hass_ws_client, hass_read_only_user, hass_read_only_access_token, command
):
    client = await hass_ws_client(hass, hass_read_only_access_token)
    await client.send_json_auto_id({"type": f"{DOMAIN}/layout"})
    assert (await client.receive_json())["result"]["site"]["name"] == "Microgrid"
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {"sensor.pv": True}}})
    await client.send_json_auto_id({"type": f"{DOMAIN}/{command}"})
    assert (await client.receive_json())["error"]["code"] == "unauthorized"


@pytest.mark.parametrize(
    ("on", "charging", "setting", "expected"),
    [
        ("on", "on", 10, {"box": 6900, "stack": 240, "cell": None}),
        ("on", "off", 10, {"box": 0, "stack": 240, "cell": None}),
        ("off", "unavailable", 10, {"box": 0, "stack": 0, "cell": 0}),
        ("on", "on", "unavailable", {"box": None, "stack": None, "cell": None}),
        ("unavailable", "on", 10, {"box": None, "stack": None, "cell": None}),
    ],
)
async def test_power_without_a_meter_is_estimated_only_from_what_is_known(
    hass, plant, on, charging, setting, expected
):
    box = {
        "on": plant.set("input_boolean.box", on),
        "charging": plant.set("binary_sensor.charging", charging),
        "current_a": plant.set("input_number.amperes", setting, "A"),
    }
    stack = {
        "on": plant.set("input_boolean.stack", on),
        "rate_pct": plant.set("input_number.rate", setting, "%"),
    }
    site = await add_site(
        hass,
        asset("wallbox", "Box", box, phases=3),
        asset("stack", "Stack", stack, rated_w=2400),
        asset("fuel_cell", "Cell", {"on": plant.set("input_boolean.cell", on)}),
    )
    assert readings(site.runtime_data)["estimates"] == expected
