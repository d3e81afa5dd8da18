"""The base of every entity that is built from a description."""

from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from homeassistant.core import callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .coordinator import Coordinator, EntityGroup, MicrogridEntry
from .descriptions import Description
from .errors import device_errors


class DescribedEntity[DescriptionT: Description](CoordinatorEntity[Coordinator[Any]]):
    """Writes its state only when that has changed."""

    _attr_has_entity_name = True
    entity_description: DescriptionT
    shown: Any = None

    def __init__(
        self, coordinator: Coordinator[Any], group: EntityGroup, description: DescriptionT
    ) -> None:
        super().__init__(coordinator)
        self.entity_description = description
        self.target: Any = group.target
        self._attr_unique_id = group.unique_id(description.key)
        self._attr_device_info = group.device_info
        if description.translation_key is None and not isinstance(description.name, str):
            self._attr_translation_key = f"{group.translation_prefix}_{description.key}"
        self._value_fn: Callable[[Any], Any] = getattr(description, "value_fn", lambda _: None)
        self._attributes: Mapping[str, Any] | None = None
        self._is_available = False

    @property
    def suggested_object_id(self) -> str:
        """The key, so that an entity's id is the same in every language."""
        return self.entity_description.key

    @property
    def available(self) -> bool:
        return self._is_available

    @property
    def extra_state_attributes(self) -> Mapping[str, Any] | None:
        return self._attributes

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._take_update()

    @callback
    def _handle_coordinator_update(self) -> None:
        if self._take_update():
            self.async_write_ha_state()

    def _take_update(self) -> bool:
        """Read the coordinator's data, and say whether the state must be written."""
        description, data = self.entity_description, self.coordinator.data
        available = (self.coordinator.last_update_success or description.always_available) and (
            description.available_fn is None or description.available_fn(data)
        )
        changed = available != self._is_available
        self._is_available = available
        if not available:
            self._lose_value()
            return changed
        if description.attributes_fn:
            attributes = description.attributes_fn(data)
            changed = changed or attributes != self._attributes
            self._attributes = attributes
        return self._take_value(self._value_fn(data), changed)

    def _take_value(self, value: Any, must_write: bool) -> bool:
        changed = bool(value != self.shown)
        self.shown = value
        return must_write or changed

    def _lose_value(self) -> None:
        self.shown = None

    async def async_command(self, command: Awaitable[object]) -> None:
        with device_errors(self.coordinator.name):
            await command
        await self.coordinator.async_after_command()


@callback
def async_add_described[DescriptionT: Description](
    entry: MicrogridEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    description_type: type[DescriptionT],
    build: Callable[[Coordinator[Any], EntityGroup, DescriptionT], DescribedEntity[DescriptionT]],
) -> None:
    """Give a platform its entities, those of groups that come later too."""
    coordinator = entry.runtime_data

    def add(group: EntityGroup) -> None:
        if entities := [
            build(coordinator, group, description)
            for description in group.descriptions
            if isinstance(description, description_type)
        ]:
            async_add_entities(entities, config_subentry_id=group.subentry_id)

    coordinator.async_add_platform(add)
