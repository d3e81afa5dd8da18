"""Diagnostics, without addresses, serial numbers or secrets."""

from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.core import HomeAssistant

from .const import CONF_KIND, CONF_SERIAL, CONF_URL
from .coordinator import MicrogridEntry
from .devices.registry import KINDS

_PRIVATE = (CONF_URL, CONF_SERIAL, "latitude", "longitude")


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: MicrogridEntry
) -> dict[str, Any]:
    kind = KINDS.get(entry.data[CONF_KIND])
    report = {
        "state": entry.state.value,
        "link_type": entry.data.get(CONF_URL, "").partition(":")[0],
        "data": dict(entry.data),
        "options": dict(entry.options),
    }
    if hasattr(entry, "runtime_data"):
        report |= await entry.runtime_data.async_diagnostics()
    return async_redact_data(report, (*_PRIVATE, *(kind.secrets if kind else ())))
