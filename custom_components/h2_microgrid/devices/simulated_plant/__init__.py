"""The simulated plant: devices on loopback and a site that runs them, with no hardware."""

from datetime import timedelta
from typing import Any

import voluptuous as vol
from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE
from homeassistant.core import Event, HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.service import async_register_admin_service

from ...const import DOMAIN, SITE
from ...errors import FormError, device_errors
from ...forms import whole_number
from ...simulator.live.layout import MAX_SCALE
from ...simulator.live.plant import LivePlant
from ...simulator.live.remote import RemotePlant
from ...simulator.live.world import Fault, World
from ...storage import EntryStore, Stored
from ..context import DeviceContext
from ..device import Device
from ..kind import DeviceKind
from ..lifecycle import called_device
from .driver import PlantDriver, Status
from .entities import entities
from .members import CONF_SIMULATED_BY, Members, async_hold_back, async_remove_members
from .site import CONF_SCALE

CONF_EXTERNAL_PORT = "external_port"
_SAVE_EVERY = timedelta(minutes=5)
_INJECT_FAULT = vol.Schema(
    {
        vol.Required("fault"): vol.In([fault.value for fault in Fault]),
        vol.Optional("active", default=True): cv.boolean,
    }
)


async def _prepare(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    site = hass.config_entries.async_entry_for_domain_unique_id(DOMAIN, SITE)
    if site and CONF_SIMULATED_BY not in site.data:
        raise FormError("real_site_exists")
    return data


async def _connect(context: DeviceContext) -> PlantDriver:
    if port := context.data.get(CONF_EXTERNAL_PORT):
        return PlantDriver(RemotePlant(port))
    hass = context.hass
    plant = LivePlant(await _world(context))
    await plant.start()

    async def close(_: Event | None = None) -> None:
        await plant.close()

    async def close_last() -> None:
        # As Home Assistant stops, the drivers are still saying goodbye to their devices.
        if hass.is_stopping:
            hass.bus.async_listen_once(EVENT_HOMEASSISTANT_FINAL_WRITE, close)
        else:
            await close()

    context.cleanup.push_async_callback(close_last)
    return PlantDriver(plant)


async def _world(context: DeviceContext) -> World:
    """The world as it was left, kept up to date in storage."""
    scale = context.data.get(CONF_SCALE, 1)
    if context.entry is None:
        return World(scale)

    def parse(stored: Stored) -> World:
        world = World(scale)
        if stored[CONF_SCALE] == scale:
            world.restore(stored)
        return world

    store = EntryStore(context.hass, context.entry.entry_id, "world")
    world = await store.async_load(parse) or World(scale)

    async def save(_: object = None) -> None:
        await store.async_save({CONF_SCALE: scale, **world.dump()})

    context.cleanup.push_async_callback(save)
    context.cleanup.callback(async_track_time_interval(context.hass, save, _SAVE_EVERY))
    return world


async def _after_setup(device: Device[PlantDriver, Status]) -> None:
    members = device.driver.members

    @callback
    def follow_addresses() -> None:
        """A plant in another process has new ports after its own restart."""
        nonlocal members
        if device.driver.members != members:
            members = device.driver.members
            device.hass.config_entries.async_schedule_reload(device.config_entry.entry_id)

    device.context.cleanup.push_async_callback(Members(device).async_stop)
    device.context.cleanup.callback(device.async_add_listener(follow_addresses))


async def _inject_fault(call: ServiceCall) -> None:
    device = called_device(call, KIND.key)
    with device_errors(device.name):
        await device.driver.change(call.data["fault"], call.data["active"])
    await device.async_refresh()


def _register(hass: HomeAssistant) -> None:
    async_register_admin_service(hass, DOMAIN, "inject_fault", _inject_fault, _INJECT_FAULT)


KIND: DeviceKind[PlantDriver, Status] = DeviceKind(
    key="simulated_plant",
    title="Simulated plant",
    fields={
        vol.Required(CONF_SCALE, default=1): whole_number(1, MAX_SCALE),
        vol.Optional(CONF_EXTERNAL_PORT): whole_number(1, 65535),
    },
    prepare=_prepare,
    address=(),
    connect=_connect,
    entities=entities,
    poll_s=1.0,
    roles={
        "heat_pump": {
            "block_contact": "block_contact",
            "boost_contact": "boost_contact",
            "power_w": "heat_pump_power",
        }
    },
    after_setup=_after_setup,
    before_any_load=async_hold_back,
    before_removal=async_remove_members,
    register=_register,
)
