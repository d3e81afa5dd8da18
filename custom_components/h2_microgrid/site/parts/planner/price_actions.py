"""Home Assistant's own price integrations give their lists by an action, not as attributes."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from .price_lists import UNITS, Slot, dated_slots

type Call = tuple[str, dict[str, Any]]


def _nordpool(entity: er.RegistryEntry, day: date) -> Call:
    area = entity.unique_id.rpartition("-")[0]
    data = {"config_entry": entity.config_entry_id, "date": day.isoformat(), "areas": [area]}
    return "get_prices_for_date", data


def _tibber(entity: er.RegistryEntry, day: date) -> Call:
    return "get_prices", {"start": f"{day} 00:00:00", "end": f"{day + timedelta(days=1)} 00:00:00"}


def _one_day(entity: er.RegistryEntry, day: date) -> dict[str, Any]:
    return {"config_entry": entity.config_entry_id, "start": str(day), "end": str(day)}


def _energyzero(entity: er.RegistryEntry, day: date) -> Call:
    kind = "all_in" if "all_in" in entity.unique_id else "market"
    return "get_energy_prices", _one_day(entity, day) | {"incl_vat": True, "price_type": kind}


def _easyenergy(entity: er.RegistryEntry, day: date) -> Call:
    if "energy_return" in entity.unique_id:
        return "get_energy_return_prices", _one_day(entity, day)
    return "get_energy_usage_prices", _one_day(entity, day) | {"incl_vat": True}


_CALLS: dict[str, tuple[Callable[[er.RegistryEntry, date], Call], float]] = {
    "nordpool": (_nordpool, UNITS["per_mwh"]),
    "tibber": (_tibber, UNITS["per_kwh"]),
    "energyzero": (_energyzero, UNITS["per_kwh"]),
    "easyenergy": (_easyenergy, UNITS["per_kwh"]),
}


async def async_ask(hass: HomeAssistant, entity_id: str, day: date) -> list[list[Slot]]:
    """That day's lists from the entity's integration: one for each home that it knows."""
    entity = er.async_get(hass).async_get(entity_id)
    if entity is None or entity.platform not in _CALLS:
        return []
    call, factor = _CALLS[entity.platform]
    action, data = call(entity, day)
    if not hass.services.has_service(entity.platform, action):
        return []
    response = await hass.services.async_call(
        entity.platform, action, data, blocking=True, return_response=True
    )
    found: Any = (response or {}).get("prices", response)
    lists = found.values() if isinstance(found, dict) else [found]
    return [[slot._replace(factor=factor) for slot in dated_slots(one)] for one in lists]
