"""Mean powers from the recorder's statistics. These block; run them in its executor."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal

from homeassistant.components.recorder.statistics import get_metadata, statistics_during_period
from homeassistant.const import UnitOfPower
from homeassistant.core import HomeAssistant
from homeassistant.util.unit_conversion import PowerConverter

type Period = Literal["hour", "5minute"]


def with_power_statistics(hass: HomeAssistant, entity_ids: set[str]) -> set[str]:
    return {
        entity_id
        for entity_id, (_, about) in get_metadata(hass, statistic_ids=entity_ids).items()
        if about["unit_of_measurement"] in PowerConverter.VALID_UNITS
    }


def mean_powers(
    hass: HomeAssistant, entity_ids: set[str], since: datetime, period: Period
) -> Iterator[tuple[str, float, float, float]]:
    """Each mean's entity, its start and end in seconds after `since`, and its watts."""
    units = {PowerConverter.UNIT_CLASS: UnitOfPower.WATT.value}
    found = statistics_during_period(hass, since, None, entity_ids, period, units, {"mean"})
    origin = since.timestamp()
    for entity_id, rows in found.items():
        for row in rows:
            if (mean := row.get("mean")) is not None:
                yield entity_id, row["start"] - origin, row["end"] - origin, mean
