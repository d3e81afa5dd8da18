"""Dates with a time."""

from datetime import datetime

from homeassistant.components.datetime import DateTimeEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import MicrogridEntry
from .descriptions import DateTime
from .entity import DescribedEntity, async_add_described

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: MicrogridEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_described(entry, async_add_entities, DateTime, DescribedDateTime)


class DescribedDateTime(DescribedEntity[DateTime], DateTimeEntity):
    entity_description: DateTime
    shown: datetime | None

    @property
    def native_value(self) -> datetime | None:
        return self.shown

    async def async_set_value(self, value: datetime) -> None:
        await self.async_command(self.entity_description.set_fn(self.target, value))
