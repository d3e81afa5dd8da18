"""Switches. Commands run in parallel, so that a stop never queues behind another."""

from typing import Any

from homeassistant.components.switch import SwitchEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import MicrogridEntry
from .descriptions import Switch
from .drivers.line import stopping
from .entity import DescribedEntity, async_add_described
from .supervision import require_start_allowed

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: MicrogridEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_described(entry, async_add_entities, Switch, DescribedSwitch)


class DescribedSwitch(DescribedEntity[Switch], SwitchEntity):
    entity_description: Switch
    shown: bool | None
    _stop_came_last = False

    @property
    def is_on(self) -> bool | None:
        return self.shown

    async def async_turn_on(self, **kwargs: Any) -> None:
        if self.entity_description.interlocked:
            require_start_allowed(self.hass)
        await self.async_command(self._async_start())

    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.async_command(self._async_stop())

    async def _async_start(self) -> None:
        self._stop_came_last = False
        await self.entity_description.set_fn(self.target, True)
        # A stop that overtook this start must have the last word.
        if self._stop_came_last:
            await self._async_stop()

    async def _async_stop(self) -> None:
        self._stop_came_last = True
        with stopping():
            await self.entity_description.set_fn(self.target, False)
