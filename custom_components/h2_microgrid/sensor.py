"""Sensors."""

import math
from datetime import datetime
from typing import Any, cast

from homeassistant.components.sensor import (
    RestoreSensor,
    SensorEntity,
    SensorExtraStoredData,
    SensorStateClass,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import Coordinator, EntityGroup, MicrogridEntry
from .descriptions import Sensor
from .entity import DescribedEntity, async_add_described
from .publication import DRIFT_AFTER_S, REPORT_EVERY_S, CounterGuard, deadbands_of, matters
from .supervision import supervision

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: MicrogridEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_described(entry, async_add_entities, Sensor, _build)


def _build(
    coordinator: Coordinator[Any], group: EntityGroup, description: Sensor
) -> DescribedSensor:
    is_counter = description.state_class is SensorStateClass.TOTAL_INCREASING
    return (CounterSensor if is_counter else DescribedSensor)(coordinator, group, description)


class DescribedSensor(DescribedEntity[Sensor], SensorEntity):
    entity_description: Sensor
    shown: float | str | datetime | None

    def __init__(
        self, coordinator: Coordinator[Any], group: EntityGroup, description: Sensor
    ) -> None:
        super().__init__(coordinator, group, description)
        self._deadband, self._wide_deadband = deadbands_of(
            description.native_unit_of_measurement, description.deadband
        )
        self._supervision = supervision(coordinator.hass)
        self._changed_at = self._reported_at = -math.inf

    @property
    def native_value(self) -> float | str | datetime | None:
        return self.shown

    def _take_value(self, value: Any, must_write: bool) -> bool:
        now = self.coordinator.updated_at
        if isinstance(value, float) and not math.isfinite(value):
            value = None
        is_due = must_write or now - self._reported_at >= REPORT_EVERY_S
        if value != self.shown and (
            must_write
            or now - self._changed_at >= DRIFT_AFTER_S
            or matters(self.shown, value, self._deadband if is_due else self._wide_deadband)
            or self._crosses_limit(value)
        ):
            self.shown, self._changed_at = value, now
        elif not is_due:
            return False
        self._reported_at = now
        return True

    def _crosses_limit(self, value: float) -> bool:
        shown, unit = cast(float, self.shown), self.native_unit_of_measurement
        limits = self._supervision.limits.get(self.entity_id, ())
        return any(side(shown, unit) != side(value, unit) for side in limits)


class CounterSensor(DescribedSensor, RestoreSensor):
    entity_description: Sensor

    def __init__(
        self, coordinator: Coordinator[Any], group: EntityGroup, description: Sensor
    ) -> None:
        super().__init__(coordinator, group, description)
        self._guard = CounterGuard()

    async def async_added_to_hass(self) -> None:
        stored = await self.async_get_last_sensor_data()
        if stored and isinstance(stored.native_value, int | float):
            self._guard.value = stored.native_value
        await super().async_added_to_hass()

    @property
    def extra_restore_state_data(self) -> SensorExtraStoredData:
        """The last good count, even if the device is away as Home Assistant stops."""
        return SensorExtraStoredData(self._guard.value, self.native_unit_of_measurement)

    def _take_value(self, value: Any, must_write: bool) -> bool:
        reading = value if value is not None and math.isfinite(value) else None
        accepted = self._guard.accept(reading, self.coordinator.updated_at)
        return super()._take_value(accepted, must_write)

    def _lose_value(self) -> None:
        self._guard.accept(None, self.coordinator.updated_at)
        super()._lose_value()
