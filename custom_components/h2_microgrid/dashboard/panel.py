"""Serve the dashboard's modules, and keep it in the sidebar while the integration is in use."""

import hashlib
from pathlib import Path
from typing import Any, override

import voluptuous as vol
from homeassistant.components import frontend, websocket_api
from homeassistant.components.http import StaticPathConfig
from homeassistant.components.lovelace.const import DOMAIN as LOVELACE
from homeassistant.components.lovelace.const import LOVELACE_DATA, MODE_YAML
from homeassistant.components.lovelace.dashboard import LovelaceConfig
from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.helpers.json import json_bytes, json_fragment
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from .feed import async_register_commands

URL_PATH = "h2-microgrid"
_TITLE = "H2 Microgrid"
_ICON = "mdi:hydrogen-station"
_MODULES = Path(__file__).parent.parent / "frontend"
_OPENER: HassKey[str] = HassKey(f"{DOMAIN}_opener")
_CONFIG = {"strategy": {"type": "custom:h2-microgrid"}}


class _BuiltDashboard(LovelaceConfig):
    """Lives in memory only, so that removing the integration leaves no broken dashboard."""

    @property
    @override
    def mode(self) -> str:
        """The frontend's word for a dashboard that it cannot save."""
        return MODE_YAML

    @override
    async def async_get_info(self) -> dict[str, Any]:
        return {"mode": self.mode}

    @override
    async def async_load(self, force: bool) -> dict[str, Any]:
        return _CONFIG

    @override
    async def async_json(self, force: bool) -> json_fragment:
        return json_fragment(json_bytes(await self.async_load(force)))


def _fingerprint() -> str:
    """Part of the modules' address: browsers keep them for good, and never mix two versions."""
    digest = hashlib.sha256()
    for path in sorted(_MODULES.rglob("*.js")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


async def async_register_dashboard(hass: HomeAssistant) -> None:
    async_register_commands(hass)
    if frontend.DOMAIN not in hass.config.components:
        return
    url = f"/{DOMAIN}/frontend/{await hass.async_add_executor_job(_fingerprint)}"
    await hass.http.async_register_static_paths([StaticPathConfig(url, str(_MODULES))])
    frontend.add_extra_js_url(hass, f"{url}/main.js")
    websocket_api.async_register_command(hass, _opened)
    if hass.state is CoreState.running:
        hass.data[_OPENER] = f"{url}/opener.js"


@callback
def async_show_dashboard(hass: HomeAssistant) -> None:
    """A dashboard that the user made at the same address stays as it is."""
    if LOVELACE_DATA not in hass.data or frontend.async_panel_exists(hass, URL_PATH):
        return
    listing = {
        "mode": MODE_YAML,
        "title": _TITLE,
        "icon": _ICON,
        "show_in_sidebar": True,
        "require_admin": False,
    }
    hass.data[LOVELACE_DATA].dashboards[URL_PATH] = _BuiltDashboard(hass, URL_PATH, listing)
    _register_panel(hass)


def _register_panel(hass: HomeAssistant) -> None:
    """The page on which the integration was just added lacks our modules, and a dashboard
    cannot fetch any. A custom panel can, so one stands in that reloads the page once.
    """
    config: dict[str, Any]
    if module := hass.data.get(_OPENER):
        element = {"name": "h2-microgrid-opener", "module_url": module}
        component, config = "custom", {"_panel_custom": element}
    else:
        component, config = LOVELACE, {"mode": MODE_YAML}
    frontend.async_register_built_in_panel(
        hass, component, _TITLE, _ICON, frontend_url_path=URL_PATH, config=config, update=True
    )


@websocket_api.websocket_command({vol.Required("type"): f"{DOMAIN}/opened"})
@callback
def _opened(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]
) -> None:
    """Takes effect when that page has gone: the frontend stumbles if the panel on show changes."""

    @callback
    def replace_opener() -> None:
        if hass.data.pop(_OPENER, None) and _is_shown(hass):
            _register_panel(hass)

    connection.subscriptions[message["id"]] = replace_opener
    connection.send_result(message["id"])


def _is_shown(hass: HomeAssistant) -> bool:
    dashboards = hass.data[LOVELACE_DATA].dashboards if LOVELACE_DATA in hass.data else {}
    return isinstance(dashboards.get(URL_PATH), _BuiltDashboard)


@callback
def async_hide_dashboard(hass: HomeAssistant) -> None:
    if _is_shown(hass):
        del hass.data[LOVELACE_DATA].dashboards[URL_PATH]
        frontend.async_remove_panel(hass, URL_PATH)
