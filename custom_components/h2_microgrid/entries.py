"""Load, unload and remove config entries, and register what exists once."""

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import Event, HomeAssistant
from homeassistant.exceptions import ConfigEntryError

from .blueprint_files import async_install_when_started
from .const import CONF_KIND, DOMAIN, SITE
from .coordinator import MicrogridEntry
from .dashboard.panel import async_hide_dashboard, async_register_dashboard, async_show_dashboard
from .devices.lifecycle import async_start_device
from .devices.registry import KINDS
from .errors import translated
from .site.lifecycle import async_forget_site, async_register_site, async_start_site
from .storage import async_remove_stores

_PLATFORMS = (
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.DATETIME,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
)


def _platforms(entry: MicrogridEntry) -> tuple[Platform, ...]:
    kind = KINDS.get(entry.data[CONF_KIND])
    return (*_PLATFORMS, *(kind.platforms if kind else ()))


async def async_register(hass: HomeAssistant) -> None:
    async_register_site(hass)
    async_install_when_started(hass)
    await async_register_dashboard(hass)
    for kind in KINDS.values():
        if kind.register:
            kind.register(hass)


async def async_load(hass: HomeAssistant, entry: MicrogridEntry) -> None:
    async_show_dashboard(hass)
    for kind in KINDS.values():
        if kind.before_any_load:
            await kind.before_any_load(hass, entry)
    key = entry.data[CONF_KIND]
    if key == SITE:
        entry.runtime_data = await async_start_site(hass, entry)
    elif key in KINDS:
        entry.runtime_data = await async_start_device(hass, entry, KINDS[key])
    else:
        raise translated(ConfigEntryError, "unknown_kind", kind=key)

    async def stop(_: Event) -> None:
        await entry.runtime_data.async_stop()

    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, stop))
    await hass.config_entries.async_forward_entry_setups(entry, _platforms(entry))


async def async_unload(hass: HomeAssistant, entry: MicrogridEntry) -> bool:
    await entry.runtime_data.async_stop()
    return await hass.config_entries.async_unload_platforms(entry, _platforms(entry))


async def async_remove(hass: HomeAssistant, entry: MicrogridEntry) -> None:
    kind = KINDS.get(entry.data[CONF_KIND])
    if kind and kind.before_removal:
        await kind.before_removal(hass, entry.entry_id)
    if entry.data[CONF_KIND] == SITE:
        async_forget_site(hass)
    if all(other is entry for other in hass.config_entries.async_entries(DOMAIN, False)):
        async_hide_dashboard(hass)
    await async_remove_stores(hass, entry.entry_id)
