"""Where set-up starts: the site, the simulated plant, or a device."""

from typing import Any

import voluptuous as vol
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlowResult,
    ConfigSubentryFlow,
    OptionsFlow,
)
from homeassistant.const import CONF_NAME
from homeassistant.core import callback
from homeassistant.helpers import selector

from .const import CONF_KIND, DOMAIN, SITE
from .devices.flow import SIMULATED_PLANT, DeviceOptions
from .devices.registry import KINDS
from .discovery import DiscoverySteps
from .forms import Answers
from .site.asset_flow import AssetFlow
from .site.assets import ASSET_TYPES
from .site.options_flow import SiteOptions
from .site.registry import PARTS

_DEFAULT_SITE_NAME = "Microgrid"


class MicrogridConfigFlow(DiscoverySteps, domain=DOMAIN):
    VERSION = 1
    MINOR_VERSION = 1

    async def async_step_user(self, user_input: Answers = None) -> ConfigFlowResult:
        return self.async_show_menu(step_id="user", menu_options=["device", SITE, SIMULATED_PLANT])

    async def async_step_device(self, user_input: Answers = None) -> ConfigFlowResult:
        kinds = [key for key in KINDS if key != SIMULATED_PLANT]
        return self.async_show_menu(step_id="device", menu_options=kinds, sort=True)

    async def async_step_site(self, user_input: Answers = None) -> ConfigFlowResult:
        existing = self._get_reconfigure_entry() if self.source == SOURCE_RECONFIGURE else None
        if existing is None:
            await self.async_set_unique_id(SITE)
            self._abort_if_unique_id_configured(error="one_site")
        if user_input is None:
            name = vol.Required(
                CONF_NAME, default=existing.title if existing else _DEFAULT_SITE_NAME
            )
            form = vol.Schema({name: selector.TextSelector()})
            return self.async_show_form(step_id=SITE, data_schema=form)
        title = user_input[CONF_NAME].strip() or _DEFAULT_SITE_NAME
        if existing:
            return self.async_update_and_abort(existing, title=title)
        return self.async_create_entry(title=title, data={CONF_KIND: SITE}, description=SITE)

    async def async_step_import(self, data: dict[str, Any]) -> ConfigFlowResult:
        """An entry that the simulated plant makes: `name`, `options`, `subentries` and its data."""
        if data[CONF_KIND] == SITE:
            await self.async_set_unique_id(SITE)
            self._abort_if_unique_id_configured(error="one_site")
        return self.async_create_entry(
            title=data.pop(CONF_NAME),
            options=data.pop("options", {}),
            subentries=data.pop("subentries", ()),
            data=data,
        )

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return SiteOptions() if config_entry.data[CONF_KIND] == SITE else DeviceOptions()

    @classmethod
    @callback
    def async_supports_options_flow(cls, config_entry: ConfigEntry) -> bool:
        return CONF_KIND in config_entry.data

    @classmethod
    @callback
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        # An ignored discovery is an entry without data.
        if config_entry.data.get(CONF_KIND) != SITE:
            return {}
        flows: dict[str, type[ConfigSubentryFlow]] = dict.fromkeys(ASSET_TYPES, AssetFlow)
        for part in PARTS:
            flows |= part.subentry_flows
        return flows
