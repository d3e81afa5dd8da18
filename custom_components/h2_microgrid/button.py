"""Buttons."""

from homeassistant.components.button import ButtonEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import MicrogridEntry
from .descriptions import Button
from .entity import DescribedEntity, async_add_described
from .supervision import require_start_allowed

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: MicrogridEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_described(entry, async_add_entities, Button, DescribedButton)


class DescribedButton(DescribedEntity[Button], ButtonEntity):
    entity_description: Button

    async def async_press(self) -> None:
        if self.entity_description.interlocked:
            require_start_allowed(self.hass)
        await self.async_command(self.entity_description.press_fn(self.target))
