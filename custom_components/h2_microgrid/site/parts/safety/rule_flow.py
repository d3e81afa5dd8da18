"""Add or change a rule of the user's: what it watches, then when it trips."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_UNIT_OF_MEASUREMENT, CONF_NAME
from homeassistant.core import State
from homeassistant.helpers import selector

from .... import forms
from ....ems.values import Missing
from ....errors import FormError
from ....forms import Answers
from ....safety.rules import Check, Severity
from ...quantities import ANY_NUMBER, NO_STATE, ON_OFF
from .user_rules import EQUALS, NUMERIC, quantity_in

_STOPPABLE = ("stack", "fuel_cell", "tank", "wallbox", "flexible_load")
_ALARM_CLASSES = ("gas", "smoke", "carbon_monoxide")
_SECONDS = forms.number(0, 86400, "s")
_SOME_SECONDS = forms.number(1, 7 * 86400, "s")


class RuleFlow(ConfigSubentryFlow):
    def __init__(self) -> None:
        self._stored: Mapping[str, Any] = {}
        self._head: dict[str, Any] = {}

    async def async_step_reconfigure(self, user_input: Answers = None) -> SubentryFlowResult:
        subentry = self._get_reconfigure_subentry()
        self._stored = {**subentry.data, CONF_NAME: subentry.title}
        return await self.async_step_user()

    async def async_step_user(self, user_input: Answers = None) -> SubentryFlowResult:
        failure = None
        if user_input is not None:
            try:
                self._check_head(user_input)
            except FormError as error:
                failure = error
            else:
                self._head = user_input
                return await self.async_step_condition()
        form = {
            vol.Required(CONF_NAME): selector.TextSelector(),
            vol.Required("entity_id"): selector.EntitySelector(),
            vol.Required("check"): forms.choice("safety_check", [*Check, EQUALS]),
            vol.Required("severity"): forms.choice("safety_severity", Severity),
        }
        return self._show("user", form, user_input, failure)

    async def async_step_condition(self, user_input: Answers = None) -> SubentryFlowResult:
        failure = None
        if user_input is not None:
            try:
                self._check_condition(user_input)
            except FormError as error:
                failure = error
            else:
                return self._finish({**self._head, **user_input})
        return self._show("condition", self._limits() | self._response(), user_input, failure)

    def _state(self, entity_id: str) -> State | None:
        state = self.hass.states.get(entity_id)
        return state if state and state.state not in NO_STATE else None

    @property
    def _unit(self) -> str | None:
        """A changed rule keeps its unit, since its limit is shown as it was entered."""
        entity_id = self._head["entity_id"]
        if self._stored.get("entity_id") == entity_id and self._stored.get("unit"):
            return str(self._stored["unit"])
        state = self.hass.states.get(entity_id)
        return state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None

    def _assets(self) -> list[selector.SelectOptionDict]:
        return [
            selector.SelectOptionDict(value=subentry.subentry_id, label=subentry.title)
            for subentry in self._get_entry().subentries.values()
            if subentry.subentry_type in _STOPPABLE
        ]

    def _limits(self) -> dict[Any, Any]:
        check, unit = self._head["check"], self._unit
        amount, limit = forms.number(0, 1e12, unit), vol.Required("limit")
        if check in (Check.ABOVE, Check.BELOW):
            return {
                limit: forms.number(-1e12, 1e12, unit),
                vol.Required("margin", default=0): amount,
            }
        if check == Check.DISAGREES:
            return {vol.Required("other"): selector.EntitySelector(), limit: amount}
        if check == Check.STUCK:
            return {limit: _SOME_SECONDS}
        if check in (Check.JUMPS, Check.FALLS):
            return {limit: amount, vol.Required("window_s", default=600): _SOME_SECONDS}
        return {vol.Required("state"): selector.TextSelector()} if check == EQUALS else {}

    def _response(self) -> dict[Any, Any]:
        form: dict[Any, Any] = {}
        if self._head["severity"] == Severity.STOP_ASSET:
            assets = selector.SelectSelectorConfig(options=self._assets(), multiple=True)
            form[vol.Required("assets")] = selector.SelectSelector(assets)
            form[vol.Required("latches", default=False)] = selector.BooleanSelector()
        for key in ("delay_s", "repeat_window_s", "stale_after_s"):
            form[vol.Required(key, default=0)] = _SECONDS
        if self._head["check"] != Check.MISSING:
            stops = self._head["severity"] != Severity.WARN
            form[vol.Required("missing_is_fault", default=stops)] = selector.BooleanSelector()
        return form

    def _check_head(self, head: Mapping[str, Any]) -> None:
        if not head[CONF_NAME].strip():
            raise FormError("no_name", field=CONF_NAME)
        if head["severity"] == Severity.STOP_ASSET and not self._assets():
            raise FormError("nothing_to_stop", field="severity")
        if state := self._state(head["entity_id"]):
            if head["check"] in NUMERIC and isinstance(ANY_NUMBER.read(state), Missing):
                raise FormError("not_a_number", state.state, "entity_id")
            if head["check"] in (Check.ON, Check.OFF) and isinstance(ON_OFF.read(state), Missing):
                raise FormError("not_on_or_off", state.state, "entity_id")

    def _check_condition(self, answers: Mapping[str, Any]) -> None:
        if answers.get("assets") == []:
            raise FormError("no_assets", field="assets")
        if answers.get("state", "any").strip().casefold() in ("", *NO_STATE):
            raise FormError("no_state", field="state")
        if (other := answers.get("other")) and (state := self._state(other)):
            reading = quantity_in(self._unit).read(state)
            if other == self._head["entity_id"] or isinstance(reading, Missing):
                raise FormError("not_comparable", field="other")
        own = self.hass.states.get(self._head["entity_id"])
        is_alarm = own and own.domain == "binary_sensor"
        is_alarm = is_alarm and own and own.attributes.get(ATTR_DEVICE_CLASS) in _ALARM_CLASSES
        if is_alarm and answers["repeat_window_s"] and self._head["check"] != Check.MISSING:
            raise FormError("alarm_never_waits", field="repeat_window_s")

    def _finish(self, data: dict[str, Any]) -> SubentryFlowResult:
        title = data.pop(CONF_NAME).strip()
        if data["check"] in NUMERIC:
            data["unit"] = self._unit
        if "state" in data:
            data["state"] = data["state"].strip()
        if self.source == SOURCE_RECONFIGURE:
            subentry = self._get_reconfigure_subentry()
            return self.async_update_and_abort(self._get_entry(), subentry, title=title, data=data)
        return self.async_create_entry(title=title, data=data)

    def _show(
        self, step: str, form: Mapping[Any, Any], answers: Answers, failure: FormError | None
    ) -> SubentryFlowResult:
        shown = dict(answers or self._stored)
        existing = {asset["value"] for asset in self._assets()}
        shown["assets"] = [asset for asset in shown.get("assets", ()) if asset in existing]
        return self.async_show_form(
            step_id=step,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(form), shown),
            errors={failure.field: failure.key} if failure else {},
            description_placeholders={"cause": failure.cause if failure else ""},
            last_step=step == "condition",
        )
