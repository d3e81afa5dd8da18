"""What the site's forms suggest: from Home Assistant's energy dashboard, and what is there."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from homeassistant.components.energy.data import async_get_manager
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN
from ..errors import FormError
from .assets import Role
from .devices import entities_for_asset
from .quantities import ANY_NUMBER, NO_STATE, Quantity
from .wiring import channel_for

_SOURCE_OF_ASSET = {"grid": "grid", "pv": "solar", "battery": "battery"}
_ROLES = {"power_w": "stat_rate", "soc": "stat_soc"}
_PRICES = {
    "import_price": "number_energy_price",
    "import_entity": "entity_energy_price",
    "export_price": "number_energy_price_export",
    "export_entity": "entity_energy_price_export",
}


@dataclass(frozen=True)
class Offer:
    entities: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, float] = field(default_factory=dict)


async def _async_sources(hass: HomeAssistant, source_type: str | None) -> list[Mapping[str, Any]]:
    preferences = (await async_get_manager(hass)).data
    sources = preferences["energy_sources"] if preferences else []
    return [source for source in sources if source["type"] == source_type]


async def async_energy_offer(hass: HomeAssistant, asset_type: str, taken: Collection[str]) -> Offer:
    """The energy dashboard's first source of this type whose entities no asset has yet."""
    for source in await _async_sources(hass, _SOURCE_OF_ASSET.get(asset_type)):
        named = {role: source.get(key) or "" for role, key in _ROLES.items()}
        entities = {role: entity for role, entity in named.items() if hass.states.get(entity)}
        if entities and not any(entity in taken for entity in entities.values()):
            capacity = source.get("capacity")
            return Offer(entities, {"capacity_kwh": capacity} if capacity else {})
    return Offer()


async def async_energy_options(hass: HomeAssistant, section: str) -> dict[str, Any]:
    """The energy dashboard's prices or solar forecasts, as answers to that options form."""
    if section == "planner" and (grids := await _async_sources(hass, "grid")):
        prices = {name: grids[0].get(key) for name, key in _PRICES.items()}
        return {name: price for name, price in prices.items() if price is not None}
    if section == "forecast":
        entry_ids = [
            entry_id
            for source in await _async_sources(hass, "solar")
            for entry_id in source.get("config_entry_solar_forecast") or ()
            if hass.config_entries.async_get_entry(entry_id)
        ]
        return {"solar_forecasts": list(dict.fromkeys(entry_ids))} if entry_ids else {}
    return {}


async def async_free_name(hass: HomeAssistant, asset_type: str, taken: Collection[str]) -> str:
    """Such as "Wallbox", or "Wallbox 2" if there is one."""
    texts = await async_get_translations(hass, hass.config.language, "config_subentries", [DOMAIN])
    base = texts[f"component.{DOMAIN}.config_subentries.{asset_type}.entry_type"]
    names = (f"{base} {number}" if number > 1 else base for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def suitable_devices(hass: HomeAssistant, asset_type: str) -> dict[str, str]:
    """By id: the names of those of our devices that can serve as such an asset."""
    registry = dr.async_get(hass)
    return {
        device.id: device.name_by_user or device.name or entry.title
        for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False)
        for device in dr.async_entries_for_config_entry(registry, entry.entry_id)
        if entities_for_asset(hass, device.id, asset_type)
    }


def misfit(hass: HomeAssistant, key: str, role: Role, state: State) -> FormError | None:
    """Why an entity cannot play a role. One that has no state at present is given the benefit."""
    if state.state in NO_STATE:
        return None
    quantity = channel_for(hass, role, state.entity_id).quantity
    if isinstance(quantity, Quantity):
        unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
        if quantity is not ANY_NUMBER and quantity.convert(1.0, unit) is None:
            return FormError("wrong_unit", f"{unit or '–'} ≠ {quantity.unit}", key)
    elif state.domain == "sensor" and not isinstance(quantity.read(state), bool):
        return FormError("unknown_state", state.state, key)
    return None


def fitting_entities(hass: HomeAssistant, site_id: str, role: Role) -> list[str]:
    """For a role's picker. The site's own entities are its results, never its inputs."""
    own = {e.entity_id for e in er.async_entries_for_config_entry(er.async_get(hass), site_id)}
    return [
        state.entity_id
        for state in hass.states.async_all(role.domains)
        if state.entity_id not in own and not misfit(hass, "", role, state)
    ]
