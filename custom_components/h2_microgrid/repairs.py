"""Repair flows. That of the emergency stop resets it; any other only asks to confirm."""

from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError

from .site.parts.safety.notices import EMERGENCY_ISSUE
from .site.parts.safety.service import running_service


class _ResetFlow(ConfirmRepairFlow):
    """Home Assistant opens repair flows to administrators only."""

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        if user_input is not None:
            try:
                running_service(self.hass).async_reset()
            except ServiceValidationError as error:
                return self.async_abort(
                    reason=error.translation_key or "reset_refused",
                    description_placeholders=error.translation_placeholders,
                )
        return await super().async_step_confirm(user_input)


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any] | None
) -> RepairsFlow:
    return _ResetFlow() if issue_id == EMERGENCY_ISSUE else ConfirmRepairFlow()
