"""What triggers and conditions share: their options, and the entities that they watch."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, Final

import voluptuous as vol
from homeassistant.const import CONF_OPTIONS
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er

from .const import DOMAIN
from .safety.rules import Cause, Severity

RUNNING: Final = "site_running"
REASON: Final = "site_reason"


def some_of(choices: type[StrEnum]) -> Any:
    return vol.All(cv.ensure_list, [vol.In([choice.value for choice in choices])])


def options_schema(fields: Mapping[Any, Any]) -> vol.Schema:
    return vol.Schema({vol.Required(CONF_OPTIONS, default={}): dict(fields)})


TRIP_SCHEMA: Final = options_schema(
    {vol.Optional("severity"): some_of(Severity), vol.Optional("cause"): some_of(Cause)}
)


def trip_matches(options: Mapping[str, Any], severity: str, cause: str) -> bool:
    """An option that is left out or empty allows all."""
    return all(
        not options.get(key) or value in options[key]
        for key, value in (("severity", severity), ("cause", cause))
    )


def own_entities(hass: HomeAssistant, entity_ids: set[str], translation_key: str) -> set[str]:
    """Of all the entities of a targeted device or area, the assets' ones of one kind."""
    entries = filter(None, map(er.async_get(hass).async_get, entity_ids))
    return {
        entry.entity_id
        for entry in entries
        if (entry.platform, entry.translation_key) == (DOMAIN, translation_key)
    }
