"""The forecast receiver's actions."""

import voluptuous as vol
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..drivers.hkw import HIGHEST_CITY, QUANTITIES
from ..errors import device_errors, translated
from ..local_time import local_text
from .hkw_outlook import SLOT_MINUTES, known
from .hkw_receiver import KEY, Receiver
from .lifecycle import called_device

_STEPS = ("5", "15", "30", "60", str(SLOT_MINUTES))
_GET_SCHEMA = vol.Schema(
    {
        vol.Optional(ATTR_DEVICE_ID): cv.string,
        vol.Required("quantity"): vol.In(list(QUANTITIES)),
        vol.Optional("step_minutes", default="60"): vol.All(cv.string, vol.In(_STEPS)),
        vol.Optional("as_of"): cv.datetime,
    }
)
_CITY_SCHEMA = vol.Schema(
    {
        vol.Optional(ATTR_DEVICE_ID): cv.string,
        vol.Required("city"): vol.All(vol.Coerce(int), vol.Range(0, HIGHEST_CITY)),
        vol.Optional("confirm", default=False): cv.boolean,
    }
)


def register(hass: HomeAssistant) -> None:
    hass.services.async_register(
        DOMAIN, "get_weather_series", _get_series, _GET_SCHEMA, SupportsResponse.ONLY
    )
    async_register_admin_service(hass, DOMAIN, "set_weather_city", _set_city, _CITY_SCHEMA)


async def _get_series(call: ServiceCall) -> ServiceResponse:
    device, key = called_device(call, KEY), call.data["quantity"]
    receiver: Receiver = device.driver
    issue = receiver.outlook.newest
    if as_of := call.data.get("as_of"):
        issue = receiver.outlook.archive.issue_at(dt_util.as_utc(as_of).timestamp())
    if issue is None:
        raise translated(ServiceValidationError, "no_weather_forecast", device=device.name)
    series = receiver.outlook.series(issue, key, int(call.data["step_minutes"]))
    quantity = QUANTITIES[key]
    values = [known(value, 4) for value in series.values]
    return {
        "quantity": key,
        "unit": quantity.unit,
        "received": local_text(int(issue.received)),
        "series": [
            {
                "start": local_text(start),
                "end": local_text(end),
                "value": quantity.name(value) if quantity.names else value,
            }
            for start, end, value in zip(series.edges[:-1], series.edges[1:], values, strict=True)
        ],
    }


async def _set_city(call: ServiceCall) -> None:
    device, city = called_device(call, KEY), call.data["city"]
    receiver: Receiver = device.driver
    if not call.data["confirm"]:
        raise translated(ServiceValidationError, "confirm_weather_city", city=city)
    with device_errors(device.name):
        await receiver.hkw.set_city(city)
    await device.async_after_command()
