"""The entries that the simulated plant makes: its devices and its site.

Ports change with every start, and an old one may by then be another program's. So a member
refuses to load until the plant has given it its new address.
"""

import asyncio
from typing import Any

from homeassistant.config_entries import SOURCE_IMPORT, ConfigEntry, ConfigEntryState
from homeassistant.const import CONF_NAME
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers.singleton import singleton

from ...const import DOMAIN, LOGGER, SITE
from ...ems.settings import Mode
from ...errors import translated
from ...simulator.live.coupling import Member
from ..device import Device
from .driver import PlantDriver, Status
from .site import CONF_SCALE, relay_entities, site_data, teach_forecast

CONF_SIMULATED_BY = "simulated_by"
CONF_MEMBER = "member"


@singleton(f"{DOMAIN}_admitted_members")
def _admitted(hass: HomeAssistant) -> set[str]:
    return set()


async def async_hold_back(hass: HomeAssistant, entry: ConfigEntry) -> None:
    if CONF_SIMULATED_BY in entry.data and entry.data[CONF_MEMBER] not in _admitted(hass):
        raise translated(ConfigEntryNotReady, "plant_not_running")


def _entries(hass: HomeAssistant, plant_id: str) -> dict[str, ConfigEntry]:
    """By member, the site first: it must never see its devices go."""
    entries = hass.config_entries.async_entries(DOMAIN)
    return {
        entry.data[CONF_MEMBER]: entry
        for entry in sorted(entries, key=lambda entry: entry.unique_id != SITE)
        if entry.data.get(CONF_SIMULATED_BY) == plant_id
    }


async def async_remove_members(hass: HomeAssistant, plant_id: str) -> None:
    for entry in _entries(hass, plant_id).values():
        await hass.config_entries.async_remove(entry.entry_id)


class Members:
    def __init__(self, device: Device[PlantDriver, Status]) -> None:
        self._device, self._hass, self._plant = device, device.hass, device.config_entry
        self._stopping = False
        self._work = self._plant.async_create_background_task(
            self._hass, self._bring_up(), "simulated plant set-up"
        )

    async def async_stop(self) -> None:
        # Cancelling would leave an entry half set up.
        self._stopping = True
        await asyncio.wait([self._work])
        _admitted(self._hass).clear()
        if not self._hass.is_stopping:
            for entry in _entries(self._hass, self._plant.entry_id).values():
                await self._hass.config_entries.async_unload(entry.entry_id)

    async def _bring_up(self) -> None:
        hass, driver = self._hass, self._device.driver
        # The site maps the plant's own entities too.
        while self._plant.state is ConfigEntryState.SETUP_IN_PROGRESS and not self._stopping:  # noqa: ASYNC110
            await asyncio.sleep(0.05)
        entries = _entries(hass, self._plant.entry_id)
        outdated = entries.keys() - {SITE, *(member.key for member in driver.members)}
        if SITE in entries and entries[SITE].data[CONF_SCALE] != driver.scale:
            outdated.add(SITE)
        for key in [key for key in entries if key in outdated]:
            await hass.config_entries.async_remove(entries.pop(key).entry_id)
        for member in driver.members:
            if self._stopping:
                return
            await self._device_up(member, entries)
        await self._site_up(entries)
        driver.ready = True
        self._device.async_update_listeners()

    async def _device_up(self, member: Member, entries: dict[str, ConfigEntry]) -> None:
        if entry := entries.get(member.key):
            self._hass.config_entries.async_update_entry(entry, data={**entry.data, **member.data})
            await self._load(entry)
        else:
            data = member.data | relay_entities(self._hass, member, entries)
            data |= {CONF_NAME: member.name, "options": member.options}
            entries[member.key] = await self._create(member.key, data)

    async def _site_up(self, entries: dict[str, ConfigEntry]) -> None:
        hass = self._hass
        if SITE in entries:
            await self._load(entries[SITE])
        elif hass.config_entries.async_entry_for_domain_unique_id(DOMAIN, SITE):
            LOGGER.info("The simulated plant leaves the site that you made as it is")
        else:
            data = site_data(hass, self._plant, self._device.driver, entries)
            site = await self._create(SITE, data)
            await site.runtime_data.async_change(mode=Mode.AUTOMATIC)
            teach_forecast(site.runtime_data, self._device.driver.scale, self._device.data.hour)
            # Its forecast sensors would otherwise wait for their next round.
            await self._load(site)

    async def _load(self, entry: ConfigEntry) -> None:
        _admitted(self._hass).add(entry.data[CONF_MEMBER])
        if not entry.disabled_by:
            await self._hass.config_entries.async_reload(entry.entry_id)

    async def _create(self, key: str, data: dict[str, Any]) -> ConfigEntry:
        _admitted(self._hass).add(key)
        result = await self._hass.config_entries.flow.async_init(
            DOMAIN,
            context={"source": SOURCE_IMPORT},
            data=data | {CONF_SIMULATED_BY: self._plant.entry_id, CONF_MEMBER: key},
        )
        return result["result"]
