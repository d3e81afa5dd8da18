"""What the dashboard is built from: the site, its assets and the devices, with their entities.

It comes from the stored configuration, so it is there while the site reloads or has failed.
"""

from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr

from ..const import CONF_KIND, DOMAIN, SITE
from ..site.assets import ASSET_TYPES
from ..site.devices import entities_by_key


def layout(hass: HomeAssistant) -> dict[str, Any]:
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    site = next((entry for entry in entries if entry.data[CONF_KIND] == SITE), None)
    subentries = site.subentries.values() if site else ()
    return {
        "site": site and _described(hass, site),
        "assets": [
            _asset(hass, site, subentry)
            for subentry in subentries
            if site and subentry.subentry_type in ASSET_TYPES
        ],
        "devices": [
            _described(hass, entry) | {"kind": entry.data[CONF_KIND]}
            for entry in entries
            if entry is not site and not entry.disabled_by
        ],
    }


def _asset(hass: HomeAssistant, site: ConfigEntry, subentry: ConfigSubentry) -> dict[str, Any]:
    return _described(hass, site, subentry) | {
        "id": subentry.subentry_id,
        "type": subentry.subentry_type,
        "inputs": {
            role: mapped if isinstance(mapped, str) else mapped[0]
            for role, mapped in subentry.data["entities"].items()
        },
    }


def _described(
    hass: HomeAssistant, entry: ConfigEntry, subentry: ConfigSubentry | None = None
) -> dict[str, Any]:
    """Its name as the user gave it last, and its enabled entities by their keys."""
    own_id = f"{entry.entry_id}_{subentry.subentry_id}" if subentry else entry.entry_id
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    device = next((each for each in devices if (DOMAIN, own_id) in each.identifiers), None)
    return {
        "name": (device and device.name_by_user) or (subentry or entry).title,
        "device_id": device and device.id,
        "entities": entities_by_key(hass, device.id) if device else {},
    }
