"""Start the site with its parts, and keep its stored entity ids true."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN, LOGGER, SITE
from ..supervision import supervision
from .actions import register_actions
from .asset_entities import add_asset_entities
from .entities import add_site_entities
from .issues import Issues
from .registry import PARTS
from .runtime import Site


@callback
def async_register_site(hass: HomeAssistant) -> None:
    register_actions(hass)
    for part in PARTS:
        part.register(hass)

    @callback
    def follow(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data["action"] == "update" and (old := event.data.get("old_entity_id")):
            _follow_rename(hass, old, event.data["entity_id"])

    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, follow)


async def async_start_site(hass: HomeAssistant, entry: ConfigEntry) -> Site:
    reloader = _Reloader(hass, entry)
    entry.async_on_unload(entry.add_update_listener(reloader.async_entry_changed))
    site = Site(hass, entry)
    await site.async_load()
    for part_type in PARTS:
        try:
            part = part_type(site)
            await part.async_setup()
        except Exception:
            if part_type.essential:
                await site.async_stop()
                raise
            LOGGER.exception("The site runs without its %s, which failed to start", part_type.key)
        else:
            site.parts.append(part)
    supervision(hass).site_running = True
    add_site_entities(site)
    add_asset_entities(site)
    site.async_on_cycle(Issues(site).async_review)
    site.async_on_cycle(lambda *_: reloader.async_schedule() if site.wiring.outdated() else None)
    # Not a first refresh that must succeed: safety has to run even if the EMS cannot.
    await site.async_refresh()
    site.async_start_timer()
    return site


@callback
def async_forget_site(hass: HomeAssistant) -> None:
    """A site that is removed takes its latch and its repair issues with it."""
    supervision(hass).latched = False
    for domain, issue_id in list(ir.async_get(hass).issues):
        if domain == DOMAIN:
            ir.async_delete_issue(hass, DOMAIN, issue_id)


class _Reloader:
    """One reload serves all changes that are made before it begins."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass, self._entry_id = hass, entry.entry_id
        self._scheduled = False

    async def async_entry_changed(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.async_schedule()

    @callback
    def async_schedule(self) -> None:
        if not self._scheduled:
            self._scheduled = True
            reload = self._hass.config_entries.async_reload(self._entry_id)
            self._hass.async_create_task(reload, eager_start=False)


def _follow_rename(hass: HomeAssistant, old: str, new: str) -> None:
    def renamed(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: renamed(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [renamed(inner) for inner in value]
        return new if value == old else value

    entries = hass.config_entries
    for entry in entries.async_entries(DOMAIN):
        for subentry in list(entry.subentries.values()):
            entries.async_update_subentry(entry, subentry, data=renamed(subentry.data))
        data, options = renamed(entry.data), renamed(entry.options)
        changed = entries.async_update_entry(entry, data=data, options=options)
        if changed and entry.unique_id != SITE:
            entries.async_schedule_reload(entry.entry_id)
