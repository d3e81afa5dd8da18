"""Selectors that many forms use."""

from collections.abc import Iterable
from typing import Any

import voluptuous as vol
from homeassistant.helpers import selector


def number(low: float, high: float, unit: str | None = None) -> selector.NumberSelector:
    config = selector.NumberSelectorConfig(
        min=low, max=high, step="any", mode=selector.NumberSelectorMode.BOX
    )
    if unit:
        config["unit_of_measurement"] = unit
    return selector.NumberSelector(config)


def whole_number(low: int, high: int) -> Any:
    config = selector.NumberSelectorConfig(min=low, max=high, mode=selector.NumberSelectorMode.BOX)
    return vol.All(selector.NumberSelector(config), vol.Coerce(int))


def choice(
    translation_key: str, options: Iterable[str], *, multiple: bool = False
) -> selector.SelectSelector:
    """Its labels are `selector.<translation_key>.options` in the strings."""
    return selector.SelectSelector(
        selector.SelectSelectorConfig(
            options=list(options), translation_key=translation_key, multiple=multiple
        )
    )


def entity(*domains: str, multiple: bool = False) -> selector.EntitySelector:
    return selector.EntitySelector(
        selector.EntitySelectorConfig(domain=list(domains), multiple=multiple)
    )
