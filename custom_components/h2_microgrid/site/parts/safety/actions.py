"""Anyone may stop the site and see its state. Only an administrator may lift a stop."""

from datetime import timedelta

import voluptuous as vol
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service

from ....const import DOMAIN
from .overview import overview
from .service import running_service

_LONGEST_NOTE = 200
# A stop is never refused for the sake of its fields.
_STOP = vol.Schema({vol.Optional("note"): vol.Any(None, vol.Coerce(str))}, extra=vol.ALLOW_EXTRA)
_COMMISSION = vol.Schema(
    {
        vol.Optional("duration", default={"hours": 4}): vol.All(
            cv.time_period, vol.Range(min=timedelta(minutes=1), max=timedelta(hours=48))
        )
    }
)


@callback
def _stop(call: ServiceCall) -> None:
    note = (call.data.get("note") or "")[:_LONGEST_NOTE]
    running_service(call.hass).async_emergency_stop(note or None)


@callback
def _get(call: ServiceCall) -> ServiceResponse:
    return overview(running_service(call.hass))


async def _reset(call: ServiceCall) -> None:
    running_service(call.hass).async_reset(call.context.user_id)


async def _commission(call: ServiceCall) -> None:
    duration = call.data.get("duration")
    running_service(call.hass).async_commission(duration.total_seconds() if duration else None)


@callback
def register_actions(hass: HomeAssistant) -> None:
    hass.services.async_register(DOMAIN, "emergency_stop", _stop, _STOP)
    hass.services.async_register(DOMAIN, "get_safety", _get, vol.Schema({}), SupportsResponse.ONLY)
    async_register_admin_service(hass, DOMAIN, "reset_safety", _reset)
    async_register_admin_service(hass, DOMAIN, "start_commissioning", _commission, _COMMISSION)
    async_register_admin_service(hass, DOMAIN, "end_commissioning", _commission)
