"""Selectors that many forms use."""

from collections.abc import Iterable, Mapping
from typing import Any

import voluptuous as vol
from homeassistant.helpers import selector

type Answers = dict[str, Any] | None
"""What a flow's step is given: None until its form is sent."""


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


def named_choice(names: Mapping[str, str]) -> selector.SelectSelector:
    """A drop-down of things that users have named, by their ids."""
    options = [selector.SelectOptionDict(value=key, label=name) for key, name in names.items()]
    return selector.SelectSelector(
        selector.SelectSelectorConfig(
            options=options, sort=True, mode=selector.SelectSelectorMode.DROPDOWN
        )
    )


class ShortListedEntity(selector.EntitySelector):
    """Lists only some entities but accepts any, so that the form can say why one does not fit."""

    def __init__(self, domains: Iterable[str], listed: Iterable[str], *, multiple: bool) -> None:
        super().__init__(selector.EntitySelectorConfig(domain=list(domains), multiple=multiple))
        self._listed = sorted(set(listed))

    def serialize(self) -> dict[str, Any]:
        # With nothing that fits, the user sees all, and learns the reason on choosing one.
        listed = {"include_entities": self._listed} if self._listed else {}
        return {"selector": {self.selector_type: {**self.config, **listed}}}
