"""The actions that override the strategy for one asset."""

from datetime import timedelta

import voluptuous as vol
from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from ..errors import translated
from .asset_entities import OVERRIDABLE
from .caller import async_caller
from .devices import asset_device_id
from .runtime import Site, loaded_site

_CLEAR = vol.Schema({vol.Required(ATTR_DEVICE_ID): cv.string})
_SET = _CLEAR.extend(
    {
        vol.Required("run"): cv.boolean,
        vol.Optional("duration"): vol.All(
            cv.time_period, vol.Range(min=timedelta(seconds=1), max=timedelta(days=7))
        ),
        vol.Optional("power_w"): vol.All(vol.Coerce(float), vol.Range(min=0, max=1e7)),
    }
)


async def _async_require_control(call: ServiceCall, site: Site, asset_id: str) -> None:
    """The actions ask for the same right as the asset's override entity."""
    if (user := await async_caller(call)) is None:
        return
    unique_id = f"{site.config_entry.entry_id}_{asset_id}_override"
    entity_id = er.async_get(call.hass).async_get_entity_id("select", DOMAIN, unique_id)
    if not user.permissions.check_entity(entity_id or "select.override", POLICY_CONTROL):
        raise Unauthorized(call.context, entity_id=entity_id, permission=POLICY_CONTROL)


async def _async_override(call: ServiceCall) -> None:
    site = loaded_site(call.hass)
    for asset in site.wiring.assets.values():
        if (
            asset.type in OVERRIDABLE
            and asset_device_id(site, asset.id) == call.data[ATTR_DEVICE_ID]
        ):
            await _async_require_control(call, site, asset.id)
            seconds = call.data["duration"].total_seconds() if "duration" in call.data else None
            await site.async_override(
                asset.id, call.data.get("run"), seconds, call.data.get("power_w")
            )
            await site.async_refresh()
            return
    raise translated(ServiceValidationError, "not_overridable")


@callback
def register_actions(hass: HomeAssistant) -> None:
    hass.services.async_register(DOMAIN, "set_override", _async_override, _SET)
    hass.services.async_register(DOMAIN, "clear_override", _async_override, _CLEAR)
