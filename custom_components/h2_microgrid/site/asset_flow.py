"""Add or change an asset: its name and device, its entities, then its parameters."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import voluptuous as vol
from homeassistant.components.energy.data import async_get_manager
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import ATTR_DEVICE_ID, ATTR_UNIT_OF_MEASUREMENT, CONF_NAME
from homeassistant.core import State
from homeassistant.helpers import selector

from .. import forms
from ..const import DOMAIN
from ..errors import FormError
from .assets import ASSET_TYPES, DEFAULT_STALE_AFTER_S, STALE_AFTER, AssetType, Range, Role
from .devices import entities_for_asset
from .quantities import ANY_NUMBER, NO_STATE, Quantity
from .wiring import channel_for

type Answers = dict[str, Any] | None

_ENERGY_SOURCES = {"grid": "grid", "pv": "solar", "battery": "battery"}
_ENERGY_ROLES = {"power_w": "stat_rate", "soc": "stat_soc"}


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
            device_id = user_input.get(ATTR_DEVICE_ID)
            found = entities_for_asset(self.hass, device_id or "", self._subentry_type)
            if not user_input[CONF_NAME].strip():
                errors[CONF_NAME] = "no_name"
            elif device_id and not found:
                errors[ATTR_DEVICE_ID] = "unsuitable_device"
            else:
                self._name = user_input[CONF_NAME].strip()
                known = self._data.get("entities") or await self._from_energy_dashboard(found)
                self._data["entities"] = {**known, **found}
                return await self.async_step_entities()
        devices = selector.DeviceSelectorConfig(filter={"integration": DOMAIN})
        form = {
            vol.Required(CONF_NAME): selector.TextSelector(),
            vol.Optional(ATTR_DEVICE_ID): selector.DeviceSelector(devices),
        }
        return self._show("user", form, user_input or {CONF_NAME: self._name}, errors)

    async def _from_energy_dashboard(self, found: Mapping[str, str]) -> dict[str, str]:
        """The first source of this type there whose entities no asset has yet."""
        preferences = (await async_get_manager(self.hass)).data
        if found or preferences is None:
            return {}
        taken = [entity for other in self._others() for entity in other.data["entities"].values()]
        for source in preferences["energy_sources"]:
            offer = {role: str(source.get(key, "")) for role, key in _ENERGY_ROLES.items()}
            offer = {role: entity for role, entity in offer.items() if self.hass.states.get(entity)}
            is_free = not any(entity in taken for entity in offer.values())
            if source["type"] == _ENERGY_SOURCES.get(self._subentry_type) and offer and is_free:
                return offer
        return {}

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
            (vol.Required if role.required else vol.Optional)(key): forms.entity(
                *role.domains, multiple=role.multiple
            )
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
                if (state := self.hass.states.get(entity_id)) and state.state not in NO_STATE:
                    self._check_state(key, role, state)
        if self._subentry_type == "wallbox" and "on" not in entities:
            current = self.hass.states.get(entities["current_a"])
            if current and current.attributes.get("min", 0) > 0:
                raise FormError("cannot_stop", field="on")

    def _check_state(self, key: str, role: Role, state: State) -> None:
        quantity = channel_for(self.hass, role, state.entity_id).quantity
        if isinstance(quantity, Quantity):
            unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
            if quantity is not ANY_NUMBER and quantity.convert(1.0, unit) is None:
                raise FormError("wrong_unit", f"{unit or '–'} ≠ {quantity.unit}", key)
        elif state.domain == "sensor" and not isinstance(quantity.read(state), bool):
            raise FormError("unknown_state", state.state, key)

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
            description_placeholders={"cause": cause},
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
