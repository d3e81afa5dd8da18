"""What a kind of device gets in order to connect, for an entry or for a flow's test."""

from collections.abc import Hashable, Mapping
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakValueDictionary

from homeassistant.components.modbus import async_get_temporary_unit, async_get_unit
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.singleton import singleton
from modbus_connection import ModbusUnit

from ..const import CONF_UNIT, CONF_URL, DOMAIN
from ..drivers.base import BadLinkError
from ..drivers.line import Line
from ..drivers.link import Link, parse_link
from ..drivers.modbus import FlashWrites, ModbusRules, guard, modbus_params
from ..storage import EntryStore


@singleton(f"{DOMAIN}_lines")
def _lines(hass: HomeAssistant) -> WeakValueDictionary[Hashable, Line]:
    return WeakValueDictionary()


@dataclass(kw_only=True)
class DeviceContext:
    hass: HomeAssistant
    data: Mapping[str, Any]
    options: Mapping[str, Any] = field(default_factory=dict)
    entry: ConfigEntry | None = None
    """None while a flow only tests the connection: write nothing then."""
    cleanup: AsyncExitStack = field(default_factory=AsyncExitStack)
    """Unwound on unload and when Home Assistant stops, while the link is still open."""

    @property
    def link(self) -> Link:
        return parse_link(self.data[CONF_URL])

    async def modbus(self, rules: ModbusRules) -> ModbusUnit:
        """The device's unit, on the link that Home Assistant shares among integrations."""
        params = modbus_params(rules.complete(self.link))
        unit_id = int(self.data.get(CONF_UNIT, rules.unit))
        try:
            if self.entry:
                unit = async_get_unit(self.hass, self.entry, params, unit_id)
            else:
                held = async_get_temporary_unit(self.hass, params, unit_id)
                unit = await self.cleanup.enter_async_context(held)
        except HomeAssistantError as error:
            raise BadLinkError(str(error)) from error
        line = _lines(self.hass).setdefault(params.endpoint, Line(is_rtu=self.link.is_rtu))
        return guard(unit, unit_id, line, rules, await self._flash_writes(rules))

    async def _flash_writes(self, rules: ModbusRules) -> FlashWrites:
        flash = FlashWrites()
        if self.entry and rules.flash:
            store = EntryStore(self.hass, self.entry.entry_id, "flash_writes")
            flash.times = await store.async_load(lambda data: [*map(float, data["times"])]) or []
            flash.changed = lambda: store.async_save_within(0, lambda: {"times": flash.times})
            self.cleanup.push_async_callback(store.async_flush)
        return flash
