"""The entities and the form field that three-phase meters share."""

from collections.abc import Callable, Iterator
from typing import Any

import voluptuous as vol
from homeassistant.helpers import selector

from ..descriptions import Sensor
from ..drivers.ac_meter import MeterReadings
from .readouts import quantity

CONF_INVERT = "invert"
INVERT_FIELD = {vol.Required(CONF_INVERT, default=False): selector.BooleanSelector()}
# A site needs the currents to guard its fuse.
_ENABLED = ("power_w", "energy_", "current_")


def grid_roles(power_key: str) -> dict[str, str]:
    return {"power_w": power_key} | {f"current_l{n}_a": f"current_l{n}" for n in (1, 2, 3)}


def meter_sensors(
    meter_of: Callable[[Any], MeterReadings | None], power_key: str
) -> Iterator[Sensor]:
    def sensor(field: str) -> Sensor:
        key = power_key if field == "power_w" else field.rpartition("_")[0]
        return quantity(
            field,
            lambda readings: getattr(meter_of(readings), field),
            key=key,
            enabled=field.startswith(_ENABLED),
            available_fn=lambda readings: meter_of(readings) is not None,
        )

    return map(sensor, MeterReadings.__dataclass_fields__)
