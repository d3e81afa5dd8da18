"""Discovery, from Home Assistant's own discovery infos. Nothing searches a network here."""

from fnmatch import fnmatch
from ipaddress import ip_address

import pytest
from homeassistant.config_entries import SOURCE_IGNORE, ConfigEntryState
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo
from homeassistant.helpers.service_info.usb import UsbServiceInfo
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
from homeassistant.loader import async_get_dhcp, async_get_mqtt, async_get_usb, async_get_zeroconf
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.h2_microgrid import discovery
from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.dashboard.layout import layout
from custom_components.h2_microgrid.simulator.servers.cion import CionBox
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from custom_components.h2_microgrid.simulator.servers.sunspec import (
    FroniusInverter,
    SolarEdgeInverter,
)
from tests.home import submit_device
from tests.site.rig import add_site, asset
from tests.site.test_flows import suggested

HOST = "127.0.0.1"
SOLAREDGE = "_solaredge-modbus._tcp.local."
FRONIUS = DhcpServiceInfo(HOST, "datamanager", "0003ac123456")
OPENDTU = "solar/+/device/hwpartnumber"


def announcement(server, **properties):
    address, port = ip_address(HOST), int(server.url.rpartition(":")[2])
    return ZeroconfServiceInfo(
        address, [address], port, "inverter.local.", SOLAREDGE, f"x.{SOLAREDGE}", properties
    )


def due(path):
    return UsbServiceInfo(str(path), "2341", "003D", "95530343", "Arduino", "Due Prog. Port")


def message(serial):
    return MqttServiceInfo(OPENDTU.replace("+", serial), "270692352", 0, True, OPENDTU, 0.0)


async def discover(hass, source, info):
    flows = hass.config_entries.flow
    result = await flows.async_init(DOMAIN, context={"source": source}, data=info)
    await hass.async_block_till_done()
    return result


async def accept(hass, result):
    result = await hass.config_entries.flow.async_configure(result["flow_id"], suggested(result))
    await hass.async_block_till_done()
    return result["result"]


@pytest.fixture
async def server():
    async with ModbusServer({1: SolarEdgeInverter(), 2: CionBox()}) as server:
        await server.start()
        yield server


async def test_home_assistant_routes_these_announcements_to_us(hass):
    def ours(matchers):
        return [matcher for matcher in matchers if matcher["domain"] == DOMAIN]

    assert ours((await async_get_zeroconf(hass))[SOLAREDGE])
    [maker] = ours(await async_get_dhcp(hass))
    assert fnmatch(FRONIUS.macaddress.upper(), maker["macaddress"])
    assert {"domain": DOMAIN, "vid": "2341", "pid": "003D"} in await async_get_usb(hass)
    assert (await async_get_mqtt(hass))[DOMAIN] == [OPENDTU]


@pytest.mark.parametrize("unit", ["1", "0", "999", "x", None])
async def test_a_solaredge_is_offered_once_with_its_form_filled_in(server, hass, unit):
    info = announcement(server, MODBUS_ID=unit)
    result = await discover(hass, "zeroconf", info)
    assert suggested(result)["name"].startswith("SolarEdge")
    assert (await discover(hass, "zeroconf", info))["reason"] == "already_in_progress"
    entry = await accept(hass, result)
    assert (entry.state, entry.data["url"]) == (ConfigEntryState.LOADED, server.url)
    assert (await discover(hass, "zeroconf", info))["reason"] == "already_configured"


async def test_a_fronius_is_offered(hass, monkeypatch):
    async with ModbusServer({1: FroniusInverter()}) as server:
        await server.start()
        monkeypatch.setattr(discovery, "MODBUS_PORT", announcement(server).port)
        entry = await accept(hass, await discover(hass, "dhcp", FRONIUS))
        assert entry.title.startswith("Fronius")
        await hass.config_entries.async_unload(entry.entry_id)


async def test_what_is_no_inverter_is_not_offered(server, hass):
    result = await discover(hass, "zeroconf", announcement(server, MODBUS_ID="2"))
    assert result["reason"] == "not_recognised"


@pytest.mark.parametrize(("old_host", "follows"), [("127.0.0.2", True), ("localhost", False)])
async def test_an_inverter_that_moved_is_followed(server, hass, old_host, follows):
    entry = (await submit_device(hass, "sunspec", server.url))["result"]
    await hass.config_entries.async_unload(entry.entry_id)
    old_url = server.url.replace(HOST, old_host)
    hass.config_entries.async_update_entry(entry, data={**entry.data, "url": old_url})
    result = await discover(hass, "zeroconf", announcement(server))
    assert result["reason"] == "already_configured"
    assert entry.data["url"] == (server.url if follows else old_url)
    assert (entry.state is ConfigEntryState.LOADED) is follows


async def test_an_offer_does_not_bar_adding_the_device_by_hand(server, hass):
    await discover(hass, "zeroconf", announcement(server))
    assert (await submit_device(hass, "sunspec", server.url))["type"] == "create_entry"
    assert not hass.config_entries.flow.async_progress()


async def test_a_due_is_offered_as_a_station_unless_its_port_is_in_use(hass, tmp_path):
    port, alias = tmp_path / "ttyACM0", tmp_path / "by-id"
    alias.symlink_to(port)
    result = await discover(hass, "usb", due(port))
    assert (result["step_id"], suggested(result)) == ("station_serial", {"device": str(port)})
    data = {"kind": "station", "url": f"serial://{alias}"}
    MockConfigEntry(domain=DOMAIN, data=data).add_to_hass(hass)
    assert (await discover(hass, "usb", due(port)))["reason"] == "already_configured"


async def test_each_inverter_of_an_opendtu_is_offered_unless_a_group_has_it(hass):
    result = await discover(hass, "mqtt", message("1164A0000001"))
    assert suggested(result) == {"serials": "1164a0000001", "prefix": "solar/"}
    assert (await discover(hass, "mqtt", message("kitchen")))["reason"] == "not_recognised"
    data = {"kind": "hoymiles", "serials": "116400000002 116400000003"}
    MockConfigEntry(domain=DOMAIN, data=data).add_to_hass(hass)
    assert (await discover(hass, "mqtt", message("116400000003")))["reason"] == "already_configured"


async def test_an_ignored_device_stays_away_and_disturbs_nothing(hass, tmp_path, caplog):
    info = due(tmp_path / "ttyACM0")
    await discover(hass, "usb", info)
    [offer] = hass.config_entries.flow.async_progress()
    ignore = {"unique_id": offer["context"]["unique_id"], "title": "Due"}
    ignored = (await discover(hass, SOURCE_IGNORE, ignore))["result"]
    assert (await discover(hass, "usb", info))["reason"] == "already_configured"
    await add_site(hass, asset("pv", "Roof", {"power_w": "sensor.pv"}))
    assert (ignored.supported_subentry_types, ignored.supports_options) == ({}, False)
    assert layout(hass)["devices"] == []
    await hass.config_entries.async_remove(ignored.entry_id)
    assert not [record for record in caplog.records if record.levelname == "ERROR"]
