"""The simulated plant's site: every asset, mapped to the entities of its device."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_NAME
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr

from ...const import CONF_KIND, DOMAIN, SITE
from ...ems.plant import Asset
from ...simulator.live.coupling import Member
from ...simulator.live.hydrogen_devices import STATION
from ...simulator.live.layout import live_plant
from ...site.assets import ASSET_TYPES
from .driver import PlantDriver

CONF_SCALE = "scale"
_TYPES = {asset_type.model: key for key, asset_type in ASSET_TYPES.items()}


def _device_id(hass: HomeAssistant, entry: ConfigEntry) -> str:
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    return next(device.id for device in devices if (DOMAIN, entry.entry_id) in device.identifiers)


def _entities(hass: HomeAssistant, entry: ConfigEntry) -> dict[str, str]:
    from ...site.devices import entities_by_key  # it imports all kinds of device, this one too

    return entities_by_key(hass, _device_id(hass, entry))


def relay_entities(
    hass: HomeAssistant, member: Member, entries: Mapping[str, ConfigEntry]
) -> dict[str, str]:
    return {field: _entities(hass, entries[STATION])[key] for field, key in member.relays.items()}


def site_data(
    hass: HomeAssistant, plant: ConfigEntry, driver: PlantDriver, entries: Mapping[str, ConfigEntry]
) -> dict[str, Any]:
    owners = {asset: entries[member.key] for member in driver.members for asset in member.assets}
    owners["heat_pump"] = plant
    return {
        CONF_NAME: "Microgrid",
        CONF_KIND: SITE,
        CONF_SCALE: driver.scale,
        "options": {"general": {"load_w": [_entities(hass, plant)["load_power"]]}},
        "subentries": [
            _subentry(hass, asset, owners[asset.id], driver.scale)
            for asset in live_plant(driver.scale).assets
            if asset.id in owners
        ],
    }


def _subentry(hass: HomeAssistant, asset: Asset, owner: ConfigEntry, scale: int) -> dict[str, Any]:
    from ...site.devices import entities_for_asset

    kind = _TYPES[type(asset)]
    is_alone = scale == 1 and kind in ("battery", "pv")
    title = (kind if is_alone else asset.id).replace("_", " ").capitalize().replace("Pv", "PV")
    parameters = {name: getattr(asset, name) for name in ASSET_TYPES[kind].parameters}
    return {
        "subentry_type": kind,
        "title": title,
        "unique_id": None,
        "data": {
            "entities": entities_for_asset(hass, _device_id(hass, owner), kind),
            "inverted": [],
            "parameters": {name: value for name, value in parameters.items() if value is not None},
        },
    }
