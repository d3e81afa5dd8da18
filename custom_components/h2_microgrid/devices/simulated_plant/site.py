"""The simulated plant's site: every asset, mapped to the entities of its device.

The site's modules import every kind of device, this one too, so they are imported on use.
"""

import time
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_NAME
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr

from ...const import CONF_KIND, DOMAIN, SITE
from ...ems.plant import Asset
from ...simulator.live.coupling import Member
from ...simulator.live.hydrogen_devices import STATION
from ...simulator.live.layout import live_plant
from ...simulator.live.world import World
from ...site.assets import ASSET_TYPES
from ...units import DAY_S
from .driver import PlantDriver

if TYPE_CHECKING:
    from ...site.runtime import Site

CONF_SCALE = "scale"
_TAUGHT_S, _TAUGHT_STEP_S = 2 * 86400, 300
_TYPES = {asset_type.model: key for key, asset_type in ASSET_TYPES.items()}


def _device_id(hass: HomeAssistant, entry: ConfigEntry) -> str:
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    return next(device.id for device in devices if (DOMAIN, entry.entry_id) in device.identifiers)


def _entities(hass: HomeAssistant, entry: ConfigEntry) -> dict[str, str]:
    from ...site.devices import entities_by_key

    return entities_by_key(hass, _device_id(hass, entry))


def relay_entities(
    hass: HomeAssistant, member: Member, entries: Mapping[str, ConfigEntry]
) -> dict[str, str]:
    return {field: _entities(hass, entries[STATION])[key] for field, key in member.relays.items()}


def site_data(
    hass: HomeAssistant, plant: ConfigEntry, driver: PlantDriver, entries: Mapping[str, ConfigEntry]
) -> dict[str, Any]:
    from ...site.parts.safety.options import with_station

    owners = {asset: entries[member.key] for member in driver.members for asset in member.assets}
    owners["heat_pump"] = plant
    return {
        CONF_NAME: "Microgrid",
        CONF_KIND: SITE,
        CONF_SCALE: driver.scale,
        "options": {
            "general": {"load_w": [_entities(hass, plant)["load_power"]]},
            "safety": with_station(hass, _device_id(hass, entries[STATION]), {}),
            # The receiver goes by the real clock, and the plant by its own.
            "forecast": {"use_receiver": False},
        },
        "subentries": [
            _subentry(hass, asset, owners[asset.id], driver.scale)
            for asset in live_plant(driver.scale).assets
        ],
    }


def teach_forecast(site: Site, scale: int, hour: float) -> None:
    """Give the new site the plant's last two days, so that it can forecast and plan at once."""
    from ...site.parts.forecast import ForecastPart

    now, world = time.time(), World(scale)
    pv, load = [], []
    for ago_s in range(_TAUGHT_S, 0, -_TAUGHT_STEP_S):
        start, end = now - ago_s, now - ago_s + _TAUGHT_STEP_S
        world.clock_s = (hour * 3600 - ago_s + _TAUGHT_STEP_S / 2) % DAY_S
        pv.append((start, end, world.available_pv_w))
        load.append((start, end, world.base_load_w))
    if part := site.part(ForecastPart):
        part.combined.own.seed(now, pv, load)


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
