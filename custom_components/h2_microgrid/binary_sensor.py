"""Binary sensors."""

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import MicrogridEntry
from .descriptions import BinarySensor
from .entity import DescribedEntity, async_add_described

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: MicrogridEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_described(entry, async_add_entities, BinarySensor, DescribedBinarySensor)


class DescribedBinarySensor(DescribedEntity[BinarySensor], BinarySensorEntity):
    entity_description: BinarySensor
    shown: bool | None

    @property
    def is_on(self) -> bool | None:
        return self.shown
