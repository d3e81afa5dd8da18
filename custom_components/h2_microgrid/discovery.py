"""Devices that announce themselves. The matchers are in manifest.json.

Each discovery ends in its kind's usual form, filled in. Only inverters are asked anything
before the user agrees: opening a serial port would restart whatever Arduino is behind it.
"""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from homeassistant.components import usb
from homeassistant.config_entries import ConfigEntry, ConfigEntryState, ConfigFlowResult
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_NAME, CONF_PORT
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo
from homeassistant.helpers.service_info.usb import UsbServiceInfo
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
from homeassistant.util.network import is_ip_address

from .const import CONF_KIND, CONF_UNIT, CONF_URL
from .devices import hoymiles, station, sunspec
from .devices.flow import DeviceSteps
from .devices.form import entry_data
from .devices.kind import DeviceKind
from .devices.lifecycle import async_identify
from .drivers.base import DEVICE_ERRORS
from .drivers.link import Link, parse_link

MODBUS_PORT = 502
_FIRST_UNIT, _LAST_UNIT = 1, 247


class DiscoverySteps(DeviceSteps):
    async def async_step_zeroconf(self, discovery_info: ZeroconfServiceInfo) -> ConfigFlowResult:
        """A SolarEdge inverter whose Modbus TCP is on."""
        text = str(discovery_info.properties.get("MODBUS_ID"))
        is_unit = text.isdecimal() and _FIRST_UNIT <= int(text) <= _LAST_UNIT
        port = discovery_info.port or MODBUS_PORT
        unit = int(text) if is_unit else _FIRST_UNIT
        return await self._async_inverter(discovery_info.host, port, unit)

    async def async_step_dhcp(self, discovery_info: DhcpServiceInfo) -> ConfigFlowResult:
        """Something made by Fronius."""
        return await self._async_inverter(discovery_info.ip, MODBUS_PORT, _FIRST_UNIT)

    async def async_step_usb(self, discovery_info: UsbServiceInfo) -> ConfigFlowResult:
        """An Arduino Due, which may be a station."""
        in_use = [link.path for _, link in self._links() if link.path]
        path, is_used = await self.hass.async_add_executor_job(
            _lasting_path, discovery_info.device, in_use
        )
        if is_used:
            return self.async_abort(reason="already_configured")
        await self._async_claim(station.KIND, f"usb:{discovery_info.serial_number or path}")
        return await self._async_offer(station.KIND, "serial", "Arduino Due", {CONF_DEVICE: path})

    async def async_step_mqtt(self, discovery_info: MqttServiceInfo) -> ConfigFlowResult:
        """An inverter that OpenDTU publishes under its default base topic."""
        base, serial, *_ = discovery_info.topic.lower().split("/")
        if not (discovery_info.payload and hoymiles.SERIAL.fullmatch(serial)):
            return self.async_abort(reason="not_recognised")
        for entry in self._async_current_entries(include_ignore=False):
            if serial in entry.data.get(hoymiles.CONF_SERIALS, "").split():
                return self.async_abort(reason="already_configured")
        await self._async_claim(hoymiles.KIND, serial)
        found = {hoymiles.CONF_SERIALS: serial, hoymiles.CONF_PREFIX: f"{base}/"}
        return await self._async_offer(hoymiles.KIND, None, f"Hoymiles {serial}", found)

    async def _async_inverter(self, host: str, port: int, unit: int) -> ConfigFlowResult:
        """An announcement holds no serial number, so the inverter is read once."""
        kind = sunspec.KIND
        if any(_works(entry) and link.host == host for entry, link in self._links()):
            return self.async_abort(reason="already_configured")
        found = {CONF_HOST: host, CONF_PORT: port, CONF_UNIT: unit}
        try:
            identity = await async_identify(self.hass, kind, entry_data(kind, "tcp", found), {})
        except DEVICE_ERRORS:
            return self.async_abort(reason="not_recognised")
        self._follow(f"{kind.key}:{identity.serial}", host)
        await self._async_claim(kind, identity.serial or host)
        name = " ".join(filter(None, (identity.manufacturer, identity.model))) or kind.title
        return await self._async_offer(kind, "tcp", name, {**found, CONF_NAME: name})

    def _follow(self, unique_id: str, host: str) -> None:
        """Give a lost inverter its new address, and so the meters that are read through it."""
        links = [(entry, link) for entry, link in self._links() if not _works(entry)]
        old = next((link for entry, link in links if entry.unique_id == unique_id), None)
        # A host name was chosen to outlast such a move.
        if old is None or old.scheme != "tcp" or not is_ip_address(old.host):
            return
        for entry, link in links:
            if link == old and entry.data[CONF_KIND] == sunspec.KIND.key:
                data = {**entry.data, CONF_URL: str(replace(link, host=host))}
                is_changed = self.hass.config_entries.async_update_entry(entry, data=data)
                if is_changed and not entry.disabled_by:
                    self.hass.config_entries.async_schedule_reload(entry.entry_id)

    def _links(self) -> list[tuple[ConfigEntry, Link]]:
        return [
            (entry, parse_link(entry.data[CONF_URL]))
            for entry in self._async_current_entries(include_ignore=False)
            if CONF_URL in entry.data
        ]

    async def _async_claim(self, kind: DeviceKind, identity: str) -> None:
        """Ends the flow if this device is set up, ignored, or offered already."""
        await self.async_set_unique_id(f"{kind.key}:{identity}")
        self._abort_if_unique_id_configured()

    async def _async_offer(
        self, kind: DeviceKind, scheme: str | None, name: str, found: Mapping[str, Any]
    ) -> ConfigFlowResult:
        self.context["title_placeholders"] = {"name": name}
        self.suggested = found
        return await self._async_form(kind, scheme)


def _works(entry: ConfigEntry) -> bool:
    return entry.state is ConfigEntryState.LOADED and entry.runtime_data.last_update_success


def _lasting_path(device: str, in_use: list[str]) -> tuple[str, bool]:
    """The port's name that survives replugging, and whether it is one of those in use."""
    is_used = os.path.realpath(device) in map(os.path.realpath, in_use)
    return usb.get_serial_by_id(device), is_used
