"""Offers the site's PV forecast to the energy dashboard."""

from typing import TYPE_CHECKING

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .const import DOMAIN
from .site.parts.forecast import ForecastPart
from .site.runtime import Site
from .units import HOUR_S

if TYPE_CHECKING:
    from homeassistant.components.energy.types import SolarForecastType


async def async_get_solar_forecast(
    hass: HomeAssistant, config_entry_id: str
) -> SolarForecastType | None:
    """The dashboard lists each of our entries, but only the site has a forecast."""
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        site = entry.runtime_data
        if entry.entry_id != config_entry_id or not isinstance(site, Site):
            continue
        if (part := site.part(ForecastPart)) and part.wh_by_hour:
            hours = sorted(part.wh_by_hour.items())
            stamped = {dt_util.utc_from_timestamp(h * HOUR_S).isoformat(): wh for h, wh in hours}
            return {"wh_hours": stamped}
    return None
