"""Triggers for trips and for changes of assets. They stay attached while the site reloads."""

from collections.abc import Mapping
from typing import Any, ClassVar

import voluptuous as vol
from homeassistant.const import CONF_OPTIONS, STATE_OFF, STATE_ON
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, State, callback
from homeassistant.helpers.automation import DomainSpec
from homeassistant.helpers.trigger import (
    ENTITY_STATE_TRIGGER_SCHEMA_WITH_BEHAVIOR,
    EntityTargetStateTriggerBase,
    Trigger,
    TriggerActionRunner,
    TriggerConfig,
    TriggerNotTriggeredReporter,
)
from homeassistant.helpers.typing import ConfigType

from .automation_fields import (
    REASON,
    RUNNING,
    TRIP_SCHEMA,
    options_schema,
    own_entities,
    some_of,
    trip_matches,
)
from .ems.decision import Reason
from .site.parts.safety.notices import EVENT_TRIP
from .site.parts.safety.service import EVENT_RESET


class _EventTrigger(Trigger):
    event_type: ClassVar[str]
    variable: ClassVar[str]
    """The event's data are `trigger.<variable>`."""
    schema: ClassVar[vol.Schema] = options_schema({})

    @classmethod
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        return dict(cls.schema(config))

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        self._options = config.options or {}

    def matches(self, data: Mapping[str, Any]) -> bool:
        return True

    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        @callback
        def handle(event: Event) -> None:
            if self.matches(event.data):
                run_action({self.variable: event.data}, f"safety {self.variable}", event.context)

        return self._hass.bus.async_listen(self.event_type, handle)


class Tripped(_EventTrigger):
    event_type, variable, schema = EVENT_TRIP, "trip", TRIP_SCHEMA

    def matches(self, data: Mapping[str, Any]) -> bool:
        return trip_matches(self._options, data["severity"], data["cause"])


class SafetyReset(_EventTrigger):
    event_type, variable = EVENT_RESET, "reset"


class AssetStarted(EntityTargetStateTriggerBase):
    _domain_specs = {"binary_sensor": DomainSpec()}  # noqa: RUF012
    _to_states = {STATE_ON}  # noqa: RUF012

    def entity_filter(self, entities: set[str]) -> set[str]:
        return own_entities(self._hass, entities, RUNNING)


class AssetStopped(AssetStarted):
    _to_states = {STATE_OFF}  # noqa: RUF012


class AssetReasonChanged(EntityTargetStateTriggerBase):
    _domain_specs = {"sensor": DomainSpec()}  # noqa: RUF012
    _schema = ENTITY_STATE_TRIGGER_SCHEMA_WITH_BEHAVIOR.extend(
        {vol.Required(CONF_OPTIONS, default={}): {vol.Optional("reason"): some_of(Reason)}}
    )

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        self._to_states = set(self._options.get("reason") or Reason)

    def entity_filter(self, entities: set[str]) -> set[str]:
        return own_entities(self._hass, entities, REASON)

    def is_valid_transition(self, from_state: State, to_state: State) -> bool:
        """From one chosen reason to another is a change too."""
        return from_state.state != to_state.state


TRIGGERS: dict[str, type[Trigger]] = {
    "tripped": Tripped,
    "safety_reset": SafetyReset,
    "asset_started": AssetStarted,
    "asset_stopped": AssetStopped,
    "asset_reason_changed": AssetReasonChanged,
}


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    return TRIGGERS
