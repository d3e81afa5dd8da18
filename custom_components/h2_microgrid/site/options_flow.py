"""The site's options: one form of its own, and one for each part that has any."""

from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigFlowResult, OptionsFlow
from homeassistant.core import HomeAssistant
from homeassistant.helpers import selector

from .. import forms
from ..errors import FormError
from .assets import DEFAULT_STALE_AFTER_S, STALE_AFTER
from .offers import async_energy_options
from .part import Part
from .registry import PARTS
from .wiring import GENERAL, LOAD


class _General(Part):
    key = GENERAL

    @classmethod
    def options_form(cls, hass: HomeAssistant) -> vol.Schema:
        return vol.Schema(
            {
                vol.Optional(LOAD): forms.entity("sensor", "input_number", multiple=True),
                vol.Required("load_inverted", default=False): selector.BooleanSelector(),
                vol.Required(STALE_AFTER, default=DEFAULT_STALE_AFTER_S): forms.number(
                    0, 86400, "s"
                ),
            }
        )


_SECTIONS: dict[str, type[Part]] = {GENERAL: _General} | {part.key: part for part in PARTS}


class SiteOptions(OptionsFlow):
    def __getattr__(self, name: str) -> Any:
        step = name.removeprefix("async_step_")
        if step != name and step in _SECTIONS:
            return partial(self._async_section, _SECTIONS[step])
        raise AttributeError(name)

    async def async_step_init(self, user_input: None = None) -> ConfigFlowResult:
        return await self.async_step_site()

    async def async_step_site(self, user_input: None = None) -> ConfigFlowResult:
        sections = [key for key, part in _SECTIONS.items() if part.options_form(self.hass)]
        return self.async_show_menu(step_id="site", menu_options=sections)

    async def _async_section(
        self, part: type[Part], answers: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        options = self.config_entry.options
        errors, cause = {}, ""
        if answers is not None:
            try:
                section = part.check_options(self.hass, dict(answers))
            except FormError as error:
                errors, cause = {error.field: error.key}, error.cause
            else:
                return self.async_create_entry(data={**options, part.key: section})
        shown = answers or options.get(part.key) or await async_energy_options(self.hass, part.key)
        return self.async_show_form(
            step_id=part.key,
            data_schema=self.add_suggested_values_to_schema(
                part.options_form(self.hass) or vol.Schema({}), shown
            ),
            errors=errors,
            description_placeholders={"cause": cause},
        )
