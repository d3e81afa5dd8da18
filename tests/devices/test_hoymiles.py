"""Hoymiles inverters in Home Assistant, through a real broker."""

import asyncio

import pytest
from homeassistant.components import mqtt
from homeassistant.exceptions import HomeAssistantError

from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.drivers import hoymiles
from custom_components.h2_microgrid.simulator.servers.hoymiles import HmsInverter, OpenDtu
from tests.devices.test_sunspec import upkeep
from tests.home import call, poll, state, submit_device, until

pytest_plugins = ["tests.broker"]
FIRST, SECOND = "116400000001", "1164a0000002"


@pytest.fixture
async def dtu(broker, mqtt_entry):
    inverters = [
        HmsInverter(serial, available_w=1500, energy_kwh=29.47) for serial in (FIRST, SECOND)
    ]
    async with OpenDtu(inverters, "roof/dtu/") as dtu:
        await dtu.start(broker.host, broker.port)
        dtu.publish()
        yield dtu


async def add(hass, serials=FIRST):
    return (await submit_device(hass, "hoymiles", serials=serials, prefix=" roof/dtu"))["result"]


async def shows(hass, entry, dtu, **expected):
    """Let the gateway publish until these states show."""
    async with asyncio.timeout(30):
        while {key: state(hass, entry, key) for key in expected} != expected:
            if dtu:
                dtu.publish()
            await asyncio.sleep(0.05)
            await poll(entry)


async def test_one_inverter_with_its_limit_through_a_night(dtu, hass):
    entry, inverter = await add(hass), dtu.inverters[0]
    await shows(hass, entry, dtu, power="1500.0", energy="29.47", limit="1600.0")
    await call(hass, entry, "limit", "set_value", value=400)
    await shows(hass, entry, dtu, power="400.0", limit="400.0")
    assert list(dtu.commands) == [(f"roof/dtu/{FIRST}/cmd/limit_nonpersistent_absolute", "400.0")]

    inverter.powered = False
    await shows(hass, entry, dtu, power="unknown", reachable="off")
    assert inverter.limit_w == 1600
    inverter.powered = True
    await shows(hass, entry, dtu, reachable="on")
    await upkeep(hass)
    await until(lambda: inverter.limit_w == 400)

    report = await async_get_config_entry_diagnostics(hass, entry)
    assert report["readings"]["inverter_1_input_4_voltage_v"] == 48
    assert FIRST not in str(report)


async def test_a_group_shares_one_limit(dtu, hass):
    entry = await add(hass, f"{FIRST}, {SECOND.upper()}")
    await call(hass, entry, "limit", "set_value", value=2000)
    await shows(hass, entry, dtu, power="2000.0", energy="58.94", **{f"{SECOND}_power": "1000.0"})
    again = await submit_device(hass, "hoymiles", serials=f"{SECOND} {FIRST}", prefix="roof/dtu/")
    assert again["reason"] == "already_configured"


async def test_field_case_7_a_restarted_gateway_counts_from_zero(dtu, broker, hass):
    entry = await add(hass)
    await shows(hass, entry, dtu, energy="29.47")
    await dtu.close()
    await shows(hass, entry, None, energy="unavailable")
    async with OpenDtu([inverter := HmsInverter(FIRST)], dtu.prefix) as restarted:
        await restarted.start(broker.host, broker.port)
        await shows(hass, entry, restarted, energy="unknown")
        inverter.energy_kwh = 29.48
        await shows(hass, entry, restarted, energy="29.48")


async def test_the_broker_goes_and_returns(dtu, broker, hass):
    entry = await add(hass)
    await broker.stop()
    await until(lambda: not mqtt.is_connected(hass))
    with pytest.raises(HomeAssistantError, match="broker took no message"):
        await call(hass, entry, "limit", "set_value", value=400)
    await shows(hass, entry, None, power="unavailable")
    await broker.start()
    dtu.inverters[0].available_w = 77
    await shows(hass, entry, dtu, power="77.0")


async def test_a_reload_of_mqtt_is_survived_and_an_unloaded_device_hears_no_more(
    dtu, mqtt_entry, hass
):
    entry = await add(hass)
    await hass.config_entries.async_reload(mqtt_entry.entry_id)
    dtu.inverters[0].available_w = 77
    await shows(hass, entry, dtu, power="77.0")
    before = entry.runtime_data.driver
    assert await hass.config_entries.async_reload(entry.entry_id)
    dtu.inverters[0].available_w = 500
    await shows(hass, entry, dtu, power="500.0")
    assert (await before.read()).power_w == 77


@pytest.mark.parametrize(
    ("answers", "errors"),
    [
        ({"serials": "1164/#"}, {"serials": "hoymiles_serials"}),
        ({"serials": " "}, {"serials": "hoymiles_serials"}),
        ({"serials": FIRST, "prefix": "solar/+"}, {"prefix": "hoymiles_prefix"}),
        ({"serials": FIRST}, {"base": "cannot_connect"}),
    ],
)
async def test_the_flow_names_bad_answers_and_a_missing_broker(hass, answers, errors):
    assert (await submit_device(hass, "hoymiles", **answers))["errors"] == errors


async def test_the_flow_names_a_wrong_prefix(dtu, hass, monkeypatch):
    monkeypatch.setattr(hoymiles, "_FIRST_MESSAGE_S", 0.1)
    assert (await submit_device(hass, "hoymiles", serials=FIRST))["errors"] == {"base": "no_answer"}


def test_the_simulated_inverter_obeys_as_the_firmware_does():
    inverter = HmsInverter(available_w=1600)
    inverter.obey("limit_nonpersistent_relative", 10, retained=True)
    assert inverter.power_w == 1600
    inverter.obey("limit_persistent_relative", 10, retained=True)
    assert (inverter.power_w, inverter.persistent_limit_pct) == (160, 10)
    inverter.obey("power", 0, retained=True)
    assert inverter.power_w == 0
