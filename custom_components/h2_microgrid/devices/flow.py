"""The flow steps that add, reconfigure and re-authenticate a device of any kind."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import (
    SOURCE_REAUTH,
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    OptionsFlowWithReload,
)
from homeassistant.const import CONF_NAME

from ..const import CONF_KIND, CONF_SERIAL, CONF_URL, LOGGER
from ..drivers.base import DEVICE_ERRORS, explain
from ..drivers.link import parse_link
from ..errors import FormError
from ..forms import Answers
from .form import answers_of, device_form, entry_data, options_form, step_id
from .kind import DeviceKind
from .lifecycle import async_identify
from .registry import KINDS

SIMULATED_PLANT = "simulated_plant"


_FORMS = {
    step_id(kind, scheme): (kind, scheme)
    for kind in KINDS.values()
    for scheme in kind.schemes or (None,)
}


class DeviceSteps(ConfigFlow):
    """Each kind has a step of its name: its form, or a menu of links with a form for each."""

    suggested: Mapping[str, Any] = {}
    """What discovery found, for the form to start from."""

    def __getattr__(self, name: str) -> Any:
        step = name.removeprefix("async_step_")
        if step != name and step in _FORMS:
            return partial(self._async_form, *_FORMS[step])
        if step != name and step in KINDS:
            return partial(self._async_link_menu, KINDS[step])
        raise AttributeError(name)

    async def async_step_reconfigure(self, user_input: Answers = None) -> ConfigFlowResult:
        step = getattr(self, f"async_step_{self._get_reconfigure_entry().data[CONF_KIND]}")
        result: ConfigFlowResult = await step()
        return result

    async def async_step_reauth(self, entry_data: Mapping[str, Any]) -> ConfigFlowResult:
        scheme = parse_link(entry_data[CONF_URL]).scheme if CONF_URL in entry_data else None
        return await self._async_form(KINDS[entry_data[CONF_KIND]], scheme)

    def _existing(self) -> ConfigEntry | None:
        if self.source == SOURCE_RECONFIGURE:
            return self._get_reconfigure_entry()
        return self._get_reauth_entry() if self.source == SOURCE_REAUTH else None

    async def _async_link_menu(self, kind: DeviceKind, _: Answers = None) -> ConfigFlowResult:
        links = [step_id(kind, scheme) for scheme in kind.schemes]
        return self.async_show_menu(step_id=kind.key, menu_options=links)

    async def _async_form(
        self, kind: DeviceKind, scheme: str | None, answers: Answers = None
    ) -> ConfigFlowResult:
        existing = self._existing()
        errors, cause = {}, ""
        if answers is not None:
            try:
                data = await self._async_checked(kind, scheme, answers, existing)
            except FormError as error:
                errors, cause = {error.field: error.key}, error.cause
            else:
                return await self._async_finish(kind, answers.get(CONF_NAME, ""), data, existing)
        shown = answers or (answers_of(existing.data) if existing else self.suggested)
        return self.async_show_form(
            step_id=step_id(kind, scheme),
            data_schema=self.add_suggested_values_to_schema(
                device_form(kind, scheme, with_name=existing is None), shown
            ),
            errors=errors,
            description_placeholders={"cause": cause},
        )

    async def _async_checked(
        self,
        kind: DeviceKind,
        scheme: str | None,
        answers: dict[str, Any],
        existing: ConfigEntry | None,
    ) -> dict[str, Any]:
        """The data to store, once the device has answered."""
        try:
            data = entry_data(kind, scheme, answers)
            if kind.prepare:
                data = await kind.prepare(self.hass, data)
            identity = await self._async_identify(kind, data, existing)
        except DEVICE_ERRORS as error:
            cause = explain(error)
            raise FormError(cause.key, str(cause)) from error
        except FormError:
            raise
        except Exception as error:
            LOGGER.exception("Unexpected error while testing a %s", kind.title)
            raise FormError("unknown", str(error)) from error
        return {**data, CONF_SERIAL: identity} if identity else data

    async def _async_identify(
        self, kind: DeviceKind, data: dict[str, Any], existing: ConfigEntry | None
    ) -> str | None:
        if existing is None:
            return (await async_identify(self.hass, kind, data, {})).serial
        if not _needs_port_of(existing, kind, data):
            return (await async_identify(self.hass, kind, data, existing.options)).serial
        # A port cannot be open twice, nor with two sets of line settings.
        await self.hass.config_entries.async_unload(existing.entry_id)
        try:
            return (await async_identify(self.hass, kind, data, existing.options)).serial
        finally:
            await self.hass.config_entries.async_reload(existing.entry_id)

    async def _async_finish(
        self, kind: DeviceKind, name: str, data: dict[str, Any], existing: ConfigEntry | None
    ) -> ConfigFlowResult:
        serial = data.get(CONF_SERIAL)
        await self.async_set_unique_id(
            f"{kind.key}:{serial}" if serial else None, raise_on_progress=False
        )
        others = self._async_current_entries(include_ignore=False)
        if any(other is not existing and _same_device(kind, other, data) for other in others):
            return self.async_abort(reason="already_configured")
        if existing is None:
            self._abort_if_unique_id_configured()
            title = name.strip() or kind.title
            return self.async_create_entry(title=title, data=data, description=_next_step(kind))
        if existing.data.get(CONF_SERIAL) not in (None, serial):
            return self.async_abort(reason="another_device")
        return self.async_update_reload_and_abort(existing, data=data)


def _next_step(kind: DeviceKind) -> str | None:
    """The closing text for a device that a site can use."""
    return "asset" if kind.roles and kind.key != SIMULATED_PLANT else None


def _needs_port_of(entry: ConfigEntry, kind: DeviceKind, data: Mapping[str, Any]) -> bool:
    if CONF_URL not in data or entry.disabled_by:
        return False
    old, new = parse_link(entry.data[CONF_URL]), parse_link(data[CONF_URL])
    is_shared = kind.modbus is not None and old == new
    return bool(new.path) and old.path == new.path and not is_shared


def _same_device(kind: DeviceKind, entry: ConfigEntry, data: Mapping[str, Any]) -> bool:
    if serial := data.get(CONF_SERIAL):
        return entry.unique_id == f"{kind.key}:{serial}"
    return all(entry.data.get(key) == data.get(key) for key in (CONF_KIND, *kind.address))


class DeviceOptions(OptionsFlowWithReload):
    """A kind with options of its own has a step of its name, and so its own texts."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("async_step_") and name.removeprefix("async_step_") in KINDS:
            return self.async_step_init
        raise AttributeError(name)

    async def async_step_init(self, user_input: Answers = None) -> ConfigFlowResult:
        if user_input is not None:
            return self.async_create_entry(data=user_input)
        kind = KINDS[self.config_entry.data[CONF_KIND]]
        form: vol.Schema = self.add_suggested_values_to_schema(
            options_form(kind), self.config_entry.options
        )
        return self.async_show_form(step_id=kind.key if kind.options else "init", data_schema=form)
