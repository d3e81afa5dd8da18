"""Who called an action."""

from homeassistant.auth.models import User
from homeassistant.core import ServiceCall
from homeassistant.exceptions import UnknownUser


async def async_caller(call: ServiceCall) -> User | None:
    """None for an automation."""
    if not call.context.user_id:
        return None
    if (user := await call.hass.auth.async_get_user(call.context.user_id)) is None:
        raise UnknownUser(context=call.context)
    return user
