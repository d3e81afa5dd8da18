"""Selects."""

from homeassistant.components.select import SelectEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import MicrogridEntry
from .descriptions import Select
from .entity import DescribedEntity, async_add_described

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: MicrogridEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_described(entry, async_add_entities, Select, DescribedSelect)


class DescribedSelect(DescribedEntity[Select], SelectEntity):
    entity_description: Select
    shown: str | None

    @property
    def current_option(self) -> str | None:
        return self.shown

    async def async_select_option(self, option: str) -> None:
        await self.async_command(self.entity_description.set_fn(self.target, option))
