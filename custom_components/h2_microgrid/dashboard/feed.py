"""The dashboard's WebSocket commands."""

import time
from datetime import timedelta
from typing import Any

import voluptuous as vol
from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_time_interval

from ..const import DOMAIN
from ..site.parts.safety.overview import overview
from ..site.parts.safety.service import running_service
from ..site.runtime import CYCLE_S, loaded_site
from .layout import layout
from .readings import readings

_NO_SITE = {"readings": None, "safety": None, "rules": None, "trips": None}


@callback
def async_register_commands(hass: HomeAssistant) -> None:
    websocket_api.async_register_command(hass, _get_layout)
    websocket_api.async_register_command(hass, _subscribe)


def _check_may_read(user: User) -> None:
    if not user.permissions.access_all_entities(POLICY_READ):
        raise Unauthorized


@websocket_api.websocket_command({vol.Required("type"): f"{DOMAIN}/layout"})
@callback
def _get_layout(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]
) -> None:
    _check_may_read(connection.user)
    connection.send_result(message["id"], layout(hass))


@websocket_api.websocket_command({vol.Required("type"): f"{DOMAIN}/subscribe"})
@callback
def _subscribe(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]
) -> None:
    """Each second, the parts that have changed. An empty message says that the line is alive."""
    _check_may_read(connection.user)
    sent: dict[str, Any] = {}
    layout_is_old = True

    @callback
    def outdate_layout(*_: object) -> None:
        nonlocal layout_is_old
        layout_is_old = True

    @callback
    def send(*_: object) -> None:
        nonlocal layout_is_old
        parts = _live(hass) | ({"layout": layout(hass)} if layout_is_old else {})
        layout_is_old = False
        changed = {key: part for key, part in parts.items() if key not in sent or sent[key] != part}
        sent.update(changed)
        connection.send_event(message["id"], {"now": time.time(), **changed})

    listeners = [
        async_track_time_interval(hass, send, timedelta(seconds=CYCLE_S), name="dashboard"),
        async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, outdate_layout),
        hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, outdate_layout),
        hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, outdate_layout),
    ]

    @callback
    def unsubscribe() -> None:
        for remove in listeners:
            remove()

    connection.subscriptions[message["id"]] = unsubscribe
    connection.send_result(message["id"])
    send()


def _live(hass: HomeAssistant) -> dict[str, Any]:
    try:
        site, service = loaded_site(hass), running_service(hass)
    except ServiceValidationError:
        return dict(_NO_SITE)
    safety = overview(service, with_readings=False)
    rules, trips = safety.pop("rules"), safety.pop("trips")
    if safety["chain"]:
        safety["chain"]["has_feedback"] = bool(service.wiring.protection.chain_closed)
    # The rules' values change all the time, and the rest of them seldom.
    safety["values"] = {rule["id"]: rule.pop("value") for rule in rules}
    return {"readings": readings(site), "safety": safety, "rules": rules, "trips": trips}
