"""Plugs the safety service into the site."""

from collections.abc import Mapping
from typing import Any, ClassVar

import voluptuous as vol
from homeassistant.config_entries import ConfigSubentryFlow
from homeassistant.core import HomeAssistant

from ...part import Part
from . import options
from .actions import register_actions
from .entities import add_entities
from .notices import Notices
from .overview import overview
from .rule_flow import RuleFlow
from .service import SafetyService
from .user_rules import SUBENTRY_TYPE
from .wiring import SafetyWiring


class SafetyPart(Part):
    key = "safety"
    order = 0
    essential = True
    subentry_flows: ClassVar[Mapping[str, type[ConfigSubentryFlow]]] = {SUBENTRY_TYPE: RuleFlow}

    async def async_setup(self) -> None:
        self.service = SafetyService(self.site, SafetyWiring(self.site, self.options))
        await self.service.async_load()
        self._notices = Notices(self.service)
        add_entities(self.service)
        self.service.async_start(self._notices.async_review)

    async def async_stop(self) -> None:
        await self.service.async_stop()
        self._notices.async_withdraw()

    def diagnostics(self) -> Mapping[str, Any]:
        return overview(self.service)

    @classmethod
    def register(cls, hass: HomeAssistant) -> None:
        register_actions(hass)

    @classmethod
    def options_form(cls, hass: HomeAssistant) -> vol.Schema:
        return options.form()

    @classmethod
    def check_options(cls, hass: HomeAssistant, answers: dict[str, Any]) -> dict[str, Any]:
        return options.checked(hass, answers)
