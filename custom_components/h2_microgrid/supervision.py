"""What devices may know of the site: whether they may start, and whether it is alive."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.dispatcher import async_dispatcher_connect, async_dispatcher_send
from homeassistant.helpers.singleton import singleton
from homeassistant.util.signal_type import SignalType

from .const import DOMAIN, SITE
from .errors import translated

_HEARTBEAT: SignalType[()] = SignalType(f"{DOMAIN}_heartbeat")
_HEALTHY_FOR_S = 15.0

type Limit = Callable[[float, str | None], int]
"""On which side of a safety limit a value in some unit lies."""


@dataclass
class Supervision:
    site_running: bool = False
    latched: bool = False
    """The emergency stop holds. Only the safety service sets this."""
    healthy_cycle_at: float | None = None
    """Loop time of the last control cycle that ran without an error."""
    stops_first_until: float = 0.0
    """Loop time until which refreshes wait, since an emergency stop is going out."""
    limits: Mapping[str, Sequence[Limit]] = field(default_factory=dict)
    """By entity id."""


@singleton(f"{DOMAIN}_supervision")
def supervision(hass: HomeAssistant) -> Supervision:
    return Supervision()


def _has_site(hass: HomeAssistant) -> bool:
    site = hass.config_entries.async_entry_for_domain_unique_id(DOMAIN, SITE)
    return site is not None and site.disabled_by is None


def require_start_allowed(hass: HomeAssistant) -> None:
    """Refuse a start while the stop is latched, and while the site has yet to say if it is."""
    state = supervision(hass)
    if state.latched:
        raise translated(ServiceValidationError, "emergency_stop_latched")
    if not state.site_running and _has_site(hass):
        raise translated(ServiceValidationError, "site_not_running")


def may_renew(hass: HomeAssistant) -> bool:
    """Whether a driver may renew a command that the device would otherwise let lapse."""
    if not _has_site(hass):
        return True
    healthy_at = supervision(hass).healthy_cycle_at
    return healthy_at is not None and hass.loop.time() - healthy_at < _HEALTHY_FOR_S


@callback
def async_send_heartbeat(hass: HomeAssistant) -> None:
    """Only the safety service calls this, each time it has really evaluated its rules."""
    async_dispatcher_send(hass, _HEARTBEAT)


@callback
def async_listen_heartbeat(hass: HomeAssistant, listener: Callable[[], object]) -> CALLBACK_TYPE:
    """The listener is a `@callback` or a coroutine function."""
    return async_dispatcher_connect(hass, _HEARTBEAT, listener)
