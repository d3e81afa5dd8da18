"""Serve the dashboard's modules, and keep it in the sidebar while the integration is in use."""

import hashlib
from pathlib import Path
from typing import Any, override

from homeassistant.components import frontend
from homeassistant.components.http import StaticPathConfig
from homeassistant.components.lovelace.const import DOMAIN as LOVELACE
from homeassistant.components.lovelace.const import LOVELACE_DATA, MODE_YAML
from homeassistant.components.lovelace.dashboard import LovelaceConfig
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.json import json_bytes, json_fragment
from homeassistant.setup import async_when_setup

from ..const import DOMAIN
from .feed import async_register_commands

URL_PATH = "h2-microgrid"
_TITLE = "H2 Microgrid"
_ICON = "mdi:hydrogen-station"
_MODULES = Path(__file__).parent.parent / "frontend"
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


@callback
def async_register_dashboard(hass: HomeAssistant) -> None:
    async_register_commands(hass)
    async_when_setup(hass, frontend.DOMAIN, _async_serve)


async def _async_serve(hass: HomeAssistant, _: str) -> None:
    url = f"/{DOMAIN}/frontend/{await hass.async_add_executor_job(_fingerprint)}"
    await hass.http.async_register_static_paths([StaticPathConfig(url, str(_MODULES))])
    frontend.add_extra_js_url(hass, f"{url}/main.js")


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
    frontend.async_register_built_in_panel(
        hass, LOVELACE, _TITLE, _ICON, frontend_url_path=URL_PATH, config={"mode": MODE_YAML}
    )


@callback
def async_hide_dashboard(hass: HomeAssistant) -> None:
    dashboards = hass.data[LOVELACE_DATA].dashboards if LOVELACE_DATA in hass.data else {}
    if isinstance(dashboards.get(URL_PATH), _BuiltDashboard):
        del dashboards[URL_PATH]
        frontend.async_remove_panel(hass, URL_PATH)
