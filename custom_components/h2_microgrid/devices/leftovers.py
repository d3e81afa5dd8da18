"""For kinds whose entities follow from their settings."""

from homeassistant.helpers import entity_registry as er

from .device import Device


async def async_remove_leftovers(device: Device) -> None:
    """New settings may drop an entity, or make a number of what was a sensor."""
    wanted = {
        (type(description).__name__.lower(), group.unique_id(description.key))
        for group in device.groups
        for description in group.descriptions
    }
    registry = er.async_get(device.hass)
    for entity in er.async_entries_for_config_entry(registry, device.config_entry.entry_id):
        if (entity.domain.replace("_", ""), entity.unique_id) not in wanted:
            registry.async_remove(entity.entity_id)
