"""Add or change an asset: its name and device, its entities, then its parameters."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import ATTR_DEVICE_ID, CONF_NAME
from homeassistant.helpers import selector

from .. import forms
from ..errors import FormError
from ..forms import Answers
from .assets import ASSET_TYPES, DEFAULT_STALE_AFTER_S, STALE_AFTER, AssetType, Range, Role
from .devices import entities_for_asset
from .offers import async_energy_offer, async_free_name, fitting_entities, misfit, suitable_devices


class AssetFlow(ConfigSubentryFlow):
    def __init__(self) -> None:
        self._name = ""
        self._data: dict[str, Any] = {}

    @property
    def _type(self) -> AssetType:
        return ASSET_TYPES[self._subentry_type]

    def _others(self) -> list[ConfigSubentry]:
        own = self._reconfigure_subentry_id if self.source == SOURCE_RECONFIGURE else None
        subentries = self._get_entry().subentries.values()
        return [s for s in subentries if s.subentry_type in ASSET_TYPES and s.subentry_id != own]

    async def async_step_reconfigure(self, user_input: Answers = None) -> SubentryFlowResult:
        subentry = self._get_reconfigure_subentry()
        self._name, self._data = subentry.title, dict(subentry.data)
        return await self.async_step_user()

    async def async_step_user(self, user_input: Answers = None) -> SubentryFlowResult:
        if self._type.single and any(
            s.subentry_type == self._subentry_type for s in self._others()
        ):
            return self.async_abort(reason="only_one")
        errors = {}
        if user_input is not None:
            if name := user_input[CONF_NAME].strip():
                self._name = name
                await self._async_fill_in(user_input.get(ATTR_DEVICE_ID))
                return await self.async_step_entities()
            errors[CONF_NAME] = "no_name"
        form: dict[Any, Any] = {vol.Required(CONF_NAME): selector.TextSelector()}
        if devices := suitable_devices(self.hass, self._subentry_type):
            form[vol.Optional(ATTR_DEVICE_ID)] = forms.named_choice(devices)
        names = [other.title for other in self._others()]
        name = self._name or await async_free_name(self.hass, self._subentry_type, names)
        return self._show("user", form, user_input or {CONF_NAME: name}, errors)

    async def _async_fill_in(self, device_id: str | None) -> None:
        """From the chosen device, or for a new asset without one, from the energy dashboard."""
        found = entities_for_asset(self.hass, device_id or "", self._subentry_type)
        if found or self._data.get("entities"):
            self._data["entities"] = {**self._data.get("entities", {}), **found}
            return
        taken = [
            entity_id
            for other in self._others()
            for mapped in other.data["entities"].values()
            for entity_id in _listed(mapped)
        ]
        offer = await async_energy_offer(self.hass, self._subentry_type, taken)
        self._data |= {"entities": offer.entities, "parameters": offer.parameters}

    async def async_step_entities(self, user_input: Answers = None) -> SubentryFlowResult:
        roles = self._type.roles
        failure = None
        if user_input is not None:
            entities = {key: user_input[key] for key in roles if user_input.get(key)}
            try:
                self._check_entities(entities)
            except FormError as error:
                failure = error
            else:
                self._data |= {"entities": entities, "inverted": user_input.get("inverted", [])}
                return await self.async_step_parameters()
        form: dict[Any, Any] = {
            (vol.Required if role.required else vol.Optional)(key): self._picker(key, role)
            for key, role in roles.items()
        }
        if invertible := [key for key, role in roles.items() if role.invertible]:
            form[vol.Optional("inverted")] = forms.choice("role", invertible, multiple=True)
        stored = {
            key: [entity] if roles[key].multiple and isinstance(entity, str) else entity
            for key, entity in self._data["entities"].items()
        }
        shown = user_input or {**stored, "inverted": self._data.get("inverted", [])}
        errors = {failure.field: failure.key} if failure else {}
        return self._show("entities", form, shown, errors, failure.cause if failure else "")

    def _picker(self, key: str, role: Role) -> selector.EntitySelector:
        listed = fitting_entities(self.hass, self._get_entry().entry_id, role)
        listed += _listed(self._data["entities"].get(key, []))
        return forms.ShortListedEntity(role.domains, listed, multiple=role.multiple)

    def _check_entities(self, entities: Mapping[str, Any]) -> None:
        steered = {
            entity_id: other.title
            for other in self._others()
            for key, mapped in other.data["entities"].items()
            if ASSET_TYPES[other.subentry_type].roles[key].writable
            for entity_id in _listed(mapped)
        }
        for key, mapped in entities.items():
            role = self._type.roles[key]
            for entity_id in _listed(mapped):
                if role.writable and entity_id in steered:
                    raise FormError("already_steered", steered[entity_id], key)
                if role.writable:
                    steered[entity_id] = self._name
                state = self.hass.states.get(entity_id)
                if state and (error := misfit(self.hass, key, role, state)):
                    raise error
        if self._subentry_type == "wallbox" and "on" not in entities:
            current = self.hass.states.get(entities["current_a"])
            if current and current.attributes.get("min", 0) > 0:
                raise FormError("cannot_stop", field="on")

    async def async_step_parameters(self, user_input: Answers = None) -> SubentryFlowResult:
        errors = {}
        if user_input is not None:
            errors = {
                lower: "above_its_maximum"
                for lower, upper in self._type.ordered
                if user_input[lower] > user_input[upper]
            }
            if not errors:
                return self._finish({**self._data, "parameters": user_input})
        defaults = {field.name: field.default for field in fields(self._type.model)}
        defaults[STALE_AFTER] = DEFAULT_STALE_AFTER_S
        form = {
            vol.Optional(key)
            if defaults[key] is None
            else vol.Required(key, default=defaults[key]): _selector(bounds)
            for key, bounds in {**self._type.parameters, STALE_AFTER: Range(0, 86400, "s")}.items()
        }
        return self._show(
            "parameters", form, user_input or self._data.get("parameters", {}), errors
        )

    def _finish(self, data: dict[str, Any]) -> SubentryFlowResult:
        if self.source == SOURCE_RECONFIGURE:
            subentry = self._get_reconfigure_subentry()
            return self.async_update_and_abort(
                self._get_entry(), subentry, title=self._name, data=data
            )
        unique_id = self._subentry_type if self._type.single else None
        return self.async_create_entry(title=self._name, data=data, unique_id=unique_id)

    def _show(
        self,
        step: str,
        form: Mapping[Any, Any],
        shown: Mapping[str, Any],
        errors: dict[str, str],
        cause: str = "",
    ) -> SubentryFlowResult:
        return self.async_show_form(
            step_id=step,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(form), shown),
            errors=errors,
            description_placeholders={"cause": cause, "name": self._name},
            last_step=step == "parameters",
        )


def _listed(entities: str | list[str]) -> list[str]:
    return [entities] if isinstance(entities, str) else entities


def _selector(bounds: Range | None) -> Any:
    if bounds is None:
        return selector.BooleanSelector()
    if bounds.whole:
        return forms.whole_number(int(bounds.lowest), int(bounds.highest))
    return forms.number(bounds.lowest, bounds.highest, bounds.unit)
