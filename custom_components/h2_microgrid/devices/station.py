"""The sensor station: its link, and the heartbeat that keeps its chain closed."""

import math
from contextlib import suppress

import voluptuous as vol
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import callback
from homeassistant.helpers import selector
from homeassistant.requirements import RequirementsNotFound, async_process_requirements

from ..const import DOMAIN
from ..drivers.base import DEVICE_ERRORS, BadLinkError
from ..drivers.station import SCHEMES, station_at
from ..drivers.station.client import Station
from ..drivers.station.gpio_link import DEFAULT_LINES, REQUIREMENT
from ..drivers.station.serial_link import BAUD
from ..drivers.station.status import ALARMS, Cause, Status
from ..supervision import async_listen_heartbeat
from .context import DeviceContext
from .device import Device
from .kind import DeviceKind
from .station_entities import describe

CONF_GPIO_LINES = "gpio_lines"
# The safety service also evaluates on every state change, which may be very often.
HEARTBEAT_GAP_S = 0.25


async def _connect(context: DeviceContext) -> Station:
    station = station_at(context.link, context.data.get(CONF_GPIO_LINES, DEFAULT_LINES))
    if context.link.scheme == "gpio":
        try:
            await async_process_requirements(context.hass, DOMAIN, [REQUIREMENT], is_built_in=False)
        except RequirementsNotFound as error:
            raise BadLinkError(f"the package {REQUIREMENT} could not be installed") from error
    context.cleanup.push_async_callback(station.close)
    return station


class _Heartbeat:
    """Passes the safety service's heartbeat on, and releases the alarms that it has seen."""

    def __init__(self, device: Device[Station, Status]) -> None:
        self._device = device
        self._sent_at = -math.inf
        self._shown: frozenset[Cause] = frozenset()

    async def send(self) -> None:
        device = self._device
        # Until the entities show the station, the safety service is not watching it.
        if device.config_entry.state is not ConfigEntryState.LOADED or (
            not device.last_update_success
        ):
            self._shown = frozenset()
            return
        if (now := device.hass.loop.time()) - self._sent_at < HEARTBEAT_GAP_S:
            return
        self._sent_at = now
        # An alarm that showed at two heartbeats has been through a whole evaluation.
        shown = device.data.causes & ALARMS
        seen, self._shown = shown & self._shown, shown
        with suppress(*DEVICE_ERRORS):  # the listener reports a lost link
            await device.driver.heartbeat()
            if seen and seen == shown:
                await device.driver.acknowledge(seen)


def _fitted(status: Status) -> object:
    return status.channels.keys(), status.has_fire_input, status.has_relays


async def _after_setup(device: Device[Station, Status]) -> None:
    hass, entry, fitted = device.hass, device.config_entry, _fitted(device.data)

    @callback
    def take(status: Status) -> None:
        device.async_push(status)
        if _fitted(status) != fitted and entry.state is ConfigEntryState.LOADED:
            device.driver.on_status = device.async_push
            hass.config_entries.async_schedule_reload(entry.entry_id)

    device.driver.on_status = take
    device.driver.on_lost = lambda: entry.async_create_background_task(
        hass, device.async_refresh(), f"{entry.title} reconnect"
    )
    device.context.cleanup.callback(async_listen_heartbeat(hass, _Heartbeat(device).send))


KIND = DeviceKind[Station, Status](
    key="station",
    title="Station",
    connect=_connect,
    entities=lambda device: describe(device.data),
    schemes=SCHEMES,
    port=4001,
    baud=BAUD,
    link_fields={
        "gpio": {vol.Required(CONF_GPIO_LINES, default=DEFAULT_LINES): selector.TextSelector()}
    },
    poll_s=2.0,
    roles={
        "tank": {
            "pressure_bar": "tank_pressure",
            "inlet_valve": "inlet_valve",
            "outlet_valve": "outlet_valve",
        }
    },
    after_setup=_after_setup,
)
