"""Switches. Commands run in parallel, so that a stop never queues behind another."""

from typing import Any

from homeassistant.components.switch import DATA_COMPONENT, SwitchEntity
from homeassistant.core import Context, HomeAssistant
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


def own_switch(hass: HomeAssistant, entity_id: str) -> DescribedSwitch | None:
    """The entity, if it is an available switch of this integration."""
    switches = hass.data.get(DATA_COMPONENT)
    entity = switches.get_entity(entity_id) if switches else None
    return entity if isinstance(entity, DescribedSwitch) and entity.available else None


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

    async def async_stop_directly(self) -> None:
        """For safety's stops. An action, and the recorder's row for it, would double their time."""
        self.async_set_context(Context())
        await self.async_turn_off()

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
