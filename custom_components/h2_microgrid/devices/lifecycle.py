"""Set a device's entry up, test a connection, and find a device from an action."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import ConfigEntryNotReady, ServiceValidationError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.singleton import singleton

from ..const import CONF_KIND, CONF_SERIAL, DOMAIN
from ..drivers.base import DEVICE_ERRORS, Identity
from ..errors import device_errors, translated
from .context import DeviceContext
from .device import Device
from .kind import DeviceKind

_LOOK_AGAIN_S = 15.0


async def async_identify(
    hass: HomeAssistant, kind: DeviceKind, data: Mapping[str, Any], options: Mapping[str, Any]
) -> Identity:
    """Connect, identify and read once, writing nothing."""
    context = DeviceContext(hass=hass, data=data, options=options)
    async with context.cleanup:
        driver = await kind.connect(context)
        identity: Identity = await driver.identify()
        await driver.read()
        return identity


async def async_start_device(hass: HomeAssistant, entry: ConfigEntry, kind: DeviceKind) -> Device:
    context = DeviceContext(hass=hass, data=entry.data, options=entry.options, entry=entry)
    try:
        with device_errors(entry.title, ConfigEntryNotReady):
            device = Device(entry, kind, context, await kind.connect(context))
        await device.async_config_entry_first_refresh()
        device.async_add_own_entities()
        if kind.after_setup:
            await kind.after_setup(device)
    except BaseException as error:
        await context.cleanup.aclose()
        if isinstance(error, ConfigEntryNotReady) and entry.entry_id not in _awaited(hass):
            hass.async_create_background_task(
                _reload_on_return(hass, entry, kind), f"{entry.title} look-out"
            )
        raise
    if not entry.pref_disable_polling:
        device.async_start_timer()
    return device


@singleton(f"{DOMAIN}_awaited")
def _awaited(hass: HomeAssistant) -> set[str]:
    return set()


async def _reload_on_return(hass: HomeAssistant, entry: ConfigEntry, kind: DeviceKind) -> None:
    """Home Assistant's retries grow ten minutes apart, too long for a plant to wait."""
    _awaited(hass).add(entry.entry_id)
    try:
        while entry.state in (ConfigEntryState.SETUP_IN_PROGRESS, ConfigEntryState.SETUP_RETRY):
            await asyncio.sleep(_LOOK_AGAIN_S)
            if await _answers(hass, entry, kind) and entry.state is ConfigEntryState.SETUP_RETRY:
                await hass.config_entries.async_reload(entry.entry_id)
    finally:
        _awaited(hass).discard(entry.entry_id)


async def _answers(hass: HomeAssistant, entry: ConfigEntry, kind: DeviceKind) -> bool:
    # Under the lock, so that two attempts never hold one serial port together.
    async with entry.setup_lock:
        if entry.state is ConfigEntryState.SETUP_RETRY:
            with suppress(*DEVICE_ERRORS):
                identity = await async_identify(hass, kind, entry.data, entry.options)
                return entry.data.get(CONF_SERIAL) in (None, identity.serial)
    return False


def loaded_devices(hass: HomeAssistant, kind: str | None = None) -> list[Device]:
    return [
        entry.runtime_data
        for entry in hass.config_entries.async_loaded_entries(DOMAIN)
        if isinstance(entry.runtime_data, Device) and kind in (None, entry.data[CONF_KIND])
    ]


def called_device(call: ServiceCall, kind: str) -> Device:
    """The device that an action's `device_id` names, or without one, the only one of its kind."""
    devices = loaded_devices(call.hass, kind)
    if device_id := call.data.get(ATTR_DEVICE_ID):
        registry = dr.async_get(call.hass)
        devices = [
            device
            for device in devices
            for found in dr.async_entries_for_config_entry(registry, device.config_entry.entry_id)
            if found.id == device_id
        ]
    if len(devices) != 1:
        key = "several_devices" if devices else "no_such_device"
        raise translated(ServiceValidationError, key, kind=kind)
    return devices[0]
