"""H2 Microgrid: a controller for hydrogen microgrids.

The command line imports this package too, so the Home Assistant side is loaded on demand.
"""

from typing import TYPE_CHECKING, Any

from .const import DOMAIN

if TYPE_CHECKING:
    from homeassistant.core import HomeAssistant
    from homeassistant.helpers.device_registry import DeviceEntry
    from homeassistant.helpers.typing import ConfigType

    from .coordinator import MicrogridEntry


def CONFIG_SCHEMA(config: dict[str, Any]) -> dict[str, Any]:  # noqa: N802
    from homeassistant.helpers.config_validation import config_entry_only_config_schema

    return config_entry_only_config_schema(DOMAIN)(config)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    from homeassistant.helpers.importlib import async_import_module

    entries = await async_import_module(hass, f"{__name__}.entries")
    await entries.async_register(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: MicrogridEntry) -> bool:
    from .entries import async_load

    await async_load(hass, entry)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: MicrogridEntry) -> bool:
    from .entries import async_unload

    return await async_unload(hass, entry)


async def async_remove_entry(hass: HomeAssistant, entry: MicrogridEntry) -> None:
    from .entries import async_remove

    await async_remove(hass, entry)


async def async_remove_config_entry_device(
    hass: HomeAssistant, entry: MicrogridEntry, device: DeviceEntry
) -> bool:
    """A part that is no longer there, such as a dryer, may be deleted."""
    groups = entry.runtime_data.groups if hasattr(entry, "runtime_data") else []
    return not any((DOMAIN, group.identifier) in device.identifiers for group in groups)
