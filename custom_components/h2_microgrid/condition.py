"""Conditions on safety and on assets. While the site is not running, none of them holds."""

from typing import Any, ClassVar

import voluptuous as vol
from homeassistant.const import CONF_OPTIONS, STATE_OFF, STATE_ON
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.automation import DomainSpec
from homeassistant.helpers.condition import (
    ENTITY_STATE_CONDITION_SCHEMA_ANY_ALL,
    Condition,
    ConditionConfig,
    EntityStateConditionBase,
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
from .safety.rules import Cause, Severity
from .site.parts.safety.service import running_service

_TOLERATED = {
    "none": (),
    "warn": (Severity.WARN,),
    "stop_asset": (Severity.WARN, Severity.STOP_ASSET),
}


class _SafetyCondition(Condition):
    schema: ClassVar[vol.Schema]

    @classmethod
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        return dict(cls.schema(config))

    def __init__(self, hass: HomeAssistant, config: ConditionConfig) -> None:
        super().__init__(hass, config)
        self._options = config.options or {}

    def holds(self, in_force: list[tuple[Severity, Cause]]) -> bool:
        raise NotImplementedError

    def _async_check(self, **kwargs: Any) -> bool:
        try:
            service = running_service(self._hass)
        except ServiceValidationError:
            return False
        safety = service.safety
        in_force = [(w.rule.severity, w.rule.cause) for w in safety.watches if w.active]
        if safety.latch:
            in_force.append((Severity.EMERGENCY, safety.latch.cause))
        elif service.verdict.emergency:  # the stops go out before the trip is on record
            return False
        return self.holds(in_force)


class IsTripped(_SafetyCondition):
    schema = TRIP_SCHEMA

    def holds(self, in_force: list[tuple[Severity, Cause]]) -> bool:
        return any(trip_matches(self._options, *trip) for trip in in_force)


class IsSafe(_SafetyCondition):
    schema = options_schema({vol.Required("tolerate", default="warn"): vol.In(_TOLERATED)})

    def holds(self, in_force: list[tuple[Severity, Cause]]) -> bool:
        return all(severity in _TOLERATED[self._options["tolerate"]] for severity, _ in in_force)


class _AssetCondition(EntityStateConditionBase):
    _domain_specs = {"binary_sensor": DomainSpec(), "sensor": DomainSpec()}  # noqa: RUF012
    translation_key: ClassVar[str] = RUNNING

    def _should_include(self, _state: State) -> bool:
        """Home Assistant's "all" passes over what is unknown, but such an asset may be running."""
        return True

    def entity_filter(self, entities: set[str]) -> set[str]:
        return own_entities(self._hass, entities, self.translation_key)


class IsAssetRunning(_AssetCondition):
    _states = {STATE_ON}  # noqa: RUF012


class IsAssetStopped(_AssetCondition):
    _states = {STATE_OFF}  # noqa: RUF012


class HasAssetReason(_AssetCondition):
    translation_key = REASON
    _schema = ENTITY_STATE_CONDITION_SCHEMA_ANY_ALL.extend(
        {
            vol.Required(CONF_OPTIONS): {
                vol.Required("reason"): vol.All(some_of(Reason), vol.Length(min=1))
            }
        }
    )

    def __init__(self, hass: HomeAssistant, config: ConditionConfig) -> None:
        super().__init__(hass, config)
        self._states = set((config.options or {})["reason"])


CONDITIONS: dict[str, type[Condition]] = {
    "is_safe": IsSafe,
    "is_tripped": IsTripped,
    "is_asset_running": IsAssetRunning,
    "is_asset_stopped": IsAssetStopped,
    "has_asset_reason": HasAssetReason,
}


async def async_get_conditions(hass: HomeAssistant) -> dict[str, type[Condition]]:
    return CONDITIONS
