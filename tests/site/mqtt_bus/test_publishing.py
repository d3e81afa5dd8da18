"""What a plain paho-mqtt client hears of the site, through a real Mosquitto."""

import asyncio
import time
from dataclasses import replace
from datetime import datetime

import pytest
from homeassistant.components import mqtt

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.simulator.servers.janitza import JanitzaMeter
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from custom_components.h2_microgrid.simulator.servers.station import SimulatedStation
from custom_components.h2_microgrid.site.parts.mqtt_bus import outbox, publisher
from custom_components.h2_microgrid.site.parts.mqtt_bus.part import MqttBus
from tests.home import add_device, choose, poll, state, until
from tests.site.rig import Equipment, add_site, asset

pytest_plugins = ["tests.broker"]
PV = asset("pv", "Dach Süd/#+", {"power_w": "sensor.pv"})
PUMP = "input_boolean.pump"
STATION = "lab/device/station/data"
connected = pytest.mark.usefixtures("unloading")


async def add_bus(hass, *assets, **options):
    options = {"enabled": True, "base_topic": "lab", "interval_s": 0} | options
    return await add_site(hass, *assets, options={"mqtt_bus": options})


async def says(peer, topic, text):
    await until(lambda: peer.texts(topic)[-1:] == [text])


async def newest(peer, topic, **expected):
    """The latest message, once it has these values."""

    def found():
        return [last for last in peer.objects(topic)[-1:] if expected.items() <= last.items()]

    return (await until(found))[0]


@pytest.fixture
async def meter():
    meter = JanitzaMeter()
    meter.line_power_w = (2300, 0, 0)
    async with ModbusServer({1: meter}) as meter.server:
        await meter.server.start()
        yield meter


@pytest.fixture
async def station():
    async with SimulatedStation() as station:
        station.report_every_s = 0.02
        await station.start()
        yield station


@connected
async def test_a_device_in_its_envelope_from_set_up_to_removal(meter, peer, hass):
    site = await add_bus(hass)
    entry = await add_device(hass, "janitza", meter.server.url, name="Meter")
    topic = "lab/device/meter"
    message = await newest(peer, f"{topic}/data", power=2300)
    assert list(message)[:4] == ["software_timestamp", "connected", "error_observed", "error"]
    assert list(message.values())[1:4] == [True, False, None]
    sent = datetime.fromisoformat(message["software_timestamp"])
    assert sent.timestamp() == pytest.approx(time.time(), abs=300)
    await says(peer, f"{topic}/availability", "online")
    await newest(peer, f"{topic}/units", power="W", energy_import="kWh")

    meter.line_power_w = (2301, 0, 0)
    await poll(entry)
    await newest(peer, f"{topic}/data", power=2301)
    assert float(state(hass, entry, "power")) == 2300

    await meter.server.close()
    await poll(entry)
    message = await newest(peer, f"{topic}/data", connected=False, error_observed=True, power=None)
    assert message["error"]
    await says(peer, f"{topic}/availability", "offline")
    await hass.config_entries.async_reload(entry.entry_id)
    await hass.config_entries.async_reload(site.entry_id)
    await until(lambda: "Meter" in peer.objects(f"{topic}/data")[-1]["error"])

    await hass.config_entries.async_remove(entry.entry_id)
    await says(peer, f"{topic}/availability", "")


@connected
async def test_topics_are_distinct_and_outlast_a_new_name(meter, peer, hass):
    Equipment(hass).set("sensor.pv", 100, "W")
    first = await add_device(hass, "janitza", meter.server.url, name="Meter")
    second = await add_device(hass, "janitza", meter.server.url, name="meter!")
    site = await add_bus(hass, PV, interval_s=3600)
    await newest(peer, "lab/asset/dach_sud/data", error=None)
    assert "lab/device/meter_2" in site.runtime_data.part(MqttBus).diagnostics()["topics"]
    await hass.config_entries.async_remove(first.entry_id)
    hass.config_entries.async_update_entry(second, title="Other")
    await hass.config_entries.async_reload(site.entry_id)
    topics = site.runtime_data.part(MqttBus).diagnostics()["topics"]
    assert topics == ["lab/ems", "lab/asset/dach_sud", "lab/device/meter_2"]


@connected
async def test_an_asset_is_published_when_it_changes(peer, hass, monkeypatch):
    monkeypatch.setattr(publisher, "_REPEAT_ASSET_AFTER_S", 3600)
    equipment = Equipment(hass)
    site = await add_bus(hass, asset("flexible_load", "Pump", {"on": equipment.set(PUMP, "off")}))
    for _ in range(3):
        await poll(site)
    equipment.set(PUMP, "on")
    await poll(site)
    await newest(peer, "lab/asset/pump/data", running=True, sequence=2)
    await newest(peer, "lab/event/asset_switched", name="Pump", running=True, reason=None)


@connected
async def test_the_ems_keeps_its_interval_but_a_trip_goes_out_at_once(peer, hass):
    site = await add_bus(hass, interval_s=3600)
    await newest(peer, "lab/ems/data", mode="observe", emergency_stop=False, sequence=1)
    assert state(hass, site, "mqtt_bus") == "on"
    await poll(site)
    await hass.services.async_call(DOMAIN, "emergency_stop", {"note": "drill"}, blocking=True)
    await newest(peer, "lab/ems/data", error="emergency_stop", safety_cause="manual", sequence=2)
    await newest(peer, "lab/event/trip", cause="manual", note="drill")
    await hass.services.async_call(DOMAIN, "reset_safety", blocking=True)
    assert "user_id" not in await newest(peer, "lab/event/reset", cause="manual")


@connected
@pytest.mark.parametrize("broker", ["persistent"], indirect=True)
async def test_every_station_report_arrives_through_a_restart(broker, peer, station, hass):
    await add_bus(hass, interval_s=3600)
    entry = await add_device(hass, "station", station.url)
    reports = []
    entry.runtime_data.async_add_listener(lambda: reports.append(True))

    async def reports_pass(count):
        goal = len(reports) + count
        await until(lambda: len(reports) >= goal)

    await reports_pass(20)
    await broker.stop()
    await until(lambda: not mqtt.is_connected(hass))
    station.gas = True
    await reports_pass(20)
    await broker.start()
    await reports_pass(20)
    await hass.config_entries.async_unload(entry.entry_id)
    await newest(peer, STATION, connected=False)

    messages = peer.objects(STATION)
    numbers = list(dict.fromkeys(message["sequence"] for message in messages))
    assert numbers == list(range(1, len(numbers) + 1))
    assert len(numbers) > len(reports) >= 60
    assert {each.qos for each in peer.messages if each.topic == STATION} == {1}
    assert any("gas_alarm" in (each["error"] or "") and each["gas_alarm"] for each in messages)


@connected
@pytest.mark.parametrize("mqtt_entry", ["5", "3.1.1"], indirect=True)
async def test_publishing_resumes_on_a_broker_that_forgot_everything(
    request, broker, mqtt_entry, hass
):
    assert mqtt_entry.data["protocol"] == request.node.callspec.params["mqtt_entry"]
    site = await add_bus(hass)
    await broker.stop()
    await until(lambda: not mqtt.is_connected(hass))
    await poll(site)
    assert state(hass, site, "mqtt_bus") == "off"
    await broker.start()
    async with broker.peer() as peer:
        await says(peer, "lab/status", "online")
        await newest(peer, "lab/ems/units", surplus="W")
        await hass.config_entries.async_reload(mqtt_entry.entry_id)
        heard = len(peer.texts("lab/ems/data"))
        await until(lambda: len(peer.texts("lab/ems/data")) > heard)
        await hass.config_entries.async_unload(site.entry_id)
        await says(peer, "lab/status", "offline")


@connected
async def test_online_lapses_if_nobody_renews_it(broker, peer, hass, monkeypatch):
    monkeypatch.setattr(publisher, "_ONLINE_FOR_S", 1)
    await add_bus(hass)
    await says(peer, "lab/status", "online")
    await newest(peer, "lab/ems/units")
    async with asyncio.timeout(15):
        while True:
            async with broker.peer("latecomer") as latecomer:
                await newest(latecomer, "lab/ems/units")
                latecomer.publish("end", "of what was retained")
                await until(lambda: latecomer.texts("end"))
            if not latecomer.texts("lab/status"):
                break
            await asyncio.sleep(0.5)


@connected
async def test_a_long_outage_costs_the_oldest_messages_only(
    broker, peer, mqtt_entry, hass, monkeypatch, caplog
):
    monkeypatch.setattr(outbox, "MOST_KEPT", 3)
    await hass.config_entries.async_unload(mqtt_entry.entry_id)
    site = await add_bus(hass)
    for number in range(6):
        hass.bus.async_fire("h2_microgrid_charging_session", {"energy_kwh": number})
    assert site.runtime_data.part(MqttBus).diagnostics()["dropped"] == 3
    assert caplog.text.count("the oldest messages are lost") == 1
    await hass.config_entries.async_reload(site.entry_id)
    await hass.config_entries.async_setup(mqtt_entry.entry_id)
    await newest(peer, "lab/event/charging_session", energy_kwh=5)
    assert [each["energy_kwh"] for each in peer.objects("lab/event/charging_session")] == [3, 4, 5]


@connected
async def test_a_value_that_cannot_be_published_harms_nothing_else(meter, peer, hass, caplog):
    entry = await add_device(hass, "janitza", meter.server.url)
    [group] = entry.runtime_data.groups
    broken = replace(group.descriptions[0], key="broken", value_fn=lambda _: 1 / 0)
    entry.runtime_data.groups.append(replace(group, descriptions=[broken]))
    await add_bus(hass)
    meter.line_power_w = (1000, 0, 0)
    await poll(entry)
    await newest(peer, "lab/ems/data")
    assert float(state(hass, entry, "power")) == 1000
    assert caplog.text.count("Cannot publish") == 1


async def test_the_bus_is_off_until_its_form_is_filled_in_well(hass):
    site = await add_site(hass)
    assert site.runtime_data.part(MqttBus).diagnostics()["topics"] == []
    flows = hass.config_entries.options
    form = await choose(flows, await flows.async_init(site.entry_id), "mqtt_bus")
    for base in ("", "a/#", "a/+/b", "$SYS", "homeassistant/sensor", "a\0b", "x" * 201):
        result = await flows.async_configure(form["flow_id"], {"base_topic": base})
        assert result["errors"] == {"base_topic": "mqtt_base_topic"}
    result = await flows.async_configure(form["flow_id"], {"enabled": True})
    assert result["errors"] == {"enabled": "mqtt_not_set_up"}
    await flows.async_configure(form["flow_id"], {"base_topic": " /plant/one/ "})
    await hass.async_block_till_done()
    assert site.options["mqtt_bus"]["base_topic"] == "plant/one"
