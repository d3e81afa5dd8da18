"""Numbers."""

import math
from typing import cast

from homeassistant.components.number import NumberEntity
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import MicrogridEntry
from .descriptions import Number
from .entity import DescribedEntity, async_add_described
from .errors import translated

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: MicrogridEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_described(entry, async_add_entities, Number, DescribedNumber)


class DescribedNumber(DescribedEntity[Number], NumberEntity):
    entity_description: Number

    @property
    def native_value(self) -> float | None:
        return cast(float | None, self.shown)

    async def async_set_native_value(self, value: float) -> None:
        if not math.isfinite(value):
            raise translated(ServiceValidationError, "not_a_number", value=value)
        await self.async_command(self.entity_description.set_fn(self.target, value))
