"""One FCM-804 as Home Assistant sees it: its frames, read in the light of its two relays."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field, replace

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN
from ..drivers.base import Identity, NoAnswerError
from ..drivers.fcm804 import Bus, Readings
from ..drivers.link import Link
from .context import DeviceContext
from .fcm804_contacts import Contacts

CONF_MODULE, CONF_ENABLE_RELAY, CONF_RUN_RELAY = "module", "enable_relay", "run_relay"
# A module starts within 10 s.
_START_S = 15.0


@dataclass
class _SharedBus:
    bus: Bus | None = None
    users: int = 0
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)


@singleton(f"{DOMAIN}_can_buses")
def _buses(hass: HomeAssistant) -> defaultdict[Link, _SharedBus]:
    return defaultdict(_SharedBus)


@asynccontextmanager
async def _shared_bus(hass: HomeAssistant, link: Link) -> AsyncIterator[Bus]:
    """An adapter can be open only once, however many modules are behind it."""
    shared = _buses(hass)[link]
    async with shared.lock:
        shared.bus = bus = shared.bus or Bus(link)
        shared.users += 1
    try:
        yield bus
    finally:
        async with shared.lock:
            shared.users -= 1
            if not shared.users:
                shared.bus = None
                await bus.close()


class FuelCell:
    def __init__(self, context: DeviceContext, bus: Bus) -> None:
        data = context.data
        self.module = bus.modules[int(data.get(CONF_MODULE, 1))]
        self.contacts: Contacts | None = None
        self.loading = False
        """While set, a lost link is no error, so that the entry loads and can stop the module."""
        if context.entry and data.get(CONF_RUN_RELAY):
            self.contacts = Contacts(
                context.hass, data[CONF_ENABLE_RELAY], data[CONF_RUN_RELAY], self._is_delivering
            )
            self.loading = True
        self._bus, self._loop = bus, context.hass.loop
        self._closed_since: float | None = None
        self._peak_kwh = 0.0

    @classmethod
    async def connect(cls, context: DeviceContext) -> FuelCell:
        bus = await context.cleanup.enter_async_context(_shared_bus(context.hass, context.link))
        cell = cls(context, bus)
        if cell.contacts:
            context.cleanup.push_async_callback(cell.contacts.async_close)
        return cell

    async def identify(self) -> Identity:
        await self._bus.first_attempt()
        # A module that is off tells no serial number, so its place on the bus identifies it.
        return replace(self.module.identity(), serial=None)

    async def read(self) -> Readings:
        readings = self.readings()
        if not self.loading:
            self._bus.require_open()
            since = self._closed_since
            if since is not None and self._loop.time() - since > _START_S and not self.module.heard:
                raise NoAnswerError("both relays are closed, but the module sends no frames")
        return readings

    @callback
    def readings(self) -> Readings:
        readings = self._with_peak_energy(self.module.readings())
        contacts, now = self.contacts, self._loop.time()
        if contacts:
            self._closed_since = (self._closed_since or now) if contacts.closed else None
            if contacts.is_on is False or now - contacts.started_at < _START_S:
                readings = replace(
                    readings,
                    state=readings.state or ("starting" if contacts.is_on else "off"),
                    fault=bool(readings.fault),
                    power_w=readings.power_w or 0.0,
                    current_a=readings.current_a or 0.0,
                )
        if readings.state is None and not self.module.heard:
            return replace(readings, state="silent")
        return readings

    def _with_peak_energy(self, readings: Readings) -> Readings:
        """The net count sinks while the module idles, which statistics would take for a reset."""
        if readings.energy_kwh is None:
            return readings
        kwh = max(readings.energy_kwh, 0.0)
        self._peak_kwh = kwh if kwh < self._peak_kwh / 2 else max(kwh, self._peak_kwh)
        return replace(readings, energy_kwh=self._peak_kwh)

    def _is_delivering(self) -> bool:
        return (self.module.readings().power_w or 0) > 0

    async def set_running(self, on: bool) -> None:
        assert self.contacts
        if on:
            self._bus.require_open()
            await self.contacts.start()
        elif self.module.readings().fault:
            await self.contacts.reset()
        else:
            await self.contacts.stop()

    async def reset_fault(self) -> None:
        assert self.contacts
        if self.module.readings().fault:
            await self.contacts.reset()
