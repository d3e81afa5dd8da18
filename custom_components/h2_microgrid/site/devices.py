"""Between the device registry and the site: assets as devices, and devices as assets."""

from collections.abc import Mapping

from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from ..const import CONF_KIND, DOMAIN
from ..devices.registry import KINDS
from .runtime import Site


def asset_device_id(site: Site, asset_id: str) -> str | None:
    entry_id = site.config_entry.entry_id
    identifier = (DOMAIN, f"{entry_id}_{asset_id}")
    devices = dr.async_entries_for_config_entry(dr.async_get(site.hass), entry_id)
    return next((device.id for device in devices if identifier in device.identifiers), None)


def entities_by_key(hass: HomeAssistant, device_id: str) -> dict[str, str]:
    """The enabled entities of one of our devices or assets, by their descriptions' keys."""
    device = dr.async_get(hass).async_get(device_id)
    prefixes = (
        [f"{own}_" for domain, own in device.identifiers if domain == DOMAIN] if device else []
    )
    return {
        entity.unique_id.removeprefix(prefix): entity.entity_id
        for prefix in prefixes
        for entity in er.async_entries_for_device(er.async_get(hass), device_id)
        if entity.platform == DOMAIN
    }


def entities_for_asset(hass: HomeAssistant, device_id: str, asset_type: str) -> dict[str, str]:
    """By role: the entities with which one of our devices serves as such an asset."""
    entities = entities_by_key(hass, device_id)
    roles = _roles(hass, entities).get(asset_type, {})
    return {role: entities[key] for role, key in roles.items() if key in entities}


def _roles(hass: HomeAssistant, entities: Mapping[str, str]) -> Mapping[str, Mapping[str, str]]:
    for entity_id in entities.values():
        entity = er.async_get(hass).entities[entity_id]
        entry = hass.config_entries.async_get_entry(entity.config_entry_id or "")
        if entry and entry.data[CONF_KIND] in KINDS:
            return KINDS[entry.data[CONF_KIND]].roles
    return {}
