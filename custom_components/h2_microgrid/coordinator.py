"""What a device's and the site's coordinators share: an exact timer, and their entities."""

import asyncio
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator

from .const import DOMAIN, LOGGER
from .descriptions import Description
from .supervision import supervision

type MicrogridEntry = ConfigEntry[Coordinator[Any]]


@dataclass(frozen=True, kw_only=True)
class EntityGroup:
    """The entities of one device in the registry."""

    identifier: str
    device: Mapping[str, Any]
    """The other fields of its `DeviceInfo`, which is a dict or a dataclass, by release."""
    descriptions: Sequence[Description]
    translation_prefix: str
    """An entity's texts are under `<prefix>_<key>`, unless its description names a key."""
    target: object = None
    subentry_id: str | None = None

    def unique_id(self, key: str) -> str:
        return f"{self.identifier}_{key}"

    @property
    def device_info(self) -> DeviceInfo:
        make: Callable[..., DeviceInfo] = DeviceInfo
        return make(identifiers={(DOMAIN, self.identifier)}, **self.device)


class Coordinator[DataT](DataUpdateCoordinator[DataT]):
    config_entry: ConfigEntry

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, interval_s: float) -> None:
        super().__init__(hass, LOGGER, config_entry=entry, name=entry.title)
        self.interval_s = interval_s
        self.updated_at = hass.loop.time()
        self.groups: list[EntityGroup] = []
        self._supervision = supervision(hass)
        self._timer: asyncio.Task[None] | None = None
        self._platforms: list[Callable[[EntityGroup], None]] = []

    @callback
    def async_add_group(self, group: EntityGroup) -> None:
        """Add entities, at set-up or at any time after it."""
        self.groups.append(group)
        for add in self._platforms:
            add(group)

    @callback
    def async_add_platform(self, add: Callable[[EntityGroup], None]) -> None:
        self._platforms.append(add)
        for group in self.groups:
            add(group)

    @callback
    def async_update_listeners(self) -> None:
        self.updated_at = self.hass.loop.time()
        super().async_update_listeners()

    def stops_first_s(self) -> float:
        """How much longer an emergency stop's commands have the right of way."""
        return max(self._supervision.stops_first_until - self.hass.loop.time(), 0.0)

    async def async_let_stops_pass(self) -> None:
        if wait_s := self.stops_first_s():
            await asyncio.sleep(wait_s)

    async def async_after_command(self) -> None:
        """Show what an entity's command did."""
        await self.async_refresh()

    async def async_diagnostics(self) -> dict[str, Any]:
        raise NotImplementedError

    @callback
    def async_start_timer(self) -> None:
        """Home Assistant's own timer rounds to whole seconds, too coarse for these devices."""
        self._timer = self.config_entry.async_create_background_task(
            self.hass, self._refresh_forever(), f"{self.name} timer"
        )

    async def async_stop(self) -> None:
        """End all work. Called on unload, and when Home Assistant stops."""
        await self.async_shutdown()
        if self._timer:
            self._timer.cancel()

    def next_interval_s(self) -> float:
        return self.interval_s

    async def _refresh_forever(self) -> None:
        loop = self.hass.loop
        due = loop.time()
        while not self.hass.is_stopping:
            # After an overrun the link rests a little, and the missed refreshes are not made up.
            due = max(due + self.next_interval_s(), loop.time() + self.interval_s / 10)
            await asyncio.sleep(due - loop.time())
            await self.async_let_stops_pass()
            await self.async_refresh()
