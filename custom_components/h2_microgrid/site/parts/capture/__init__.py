"""Synchronised capture. Its actions need no site; a site shows its state."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import PERCENTAGE
from homeassistant.core import HomeAssistant

from ....descriptions import Sensor
from ...part import Part
from .actions import register_actions
from .service import State, capture_service


class CapturePart(Part):
    key = "capture"

    @classmethod
    def register(cls, hass: HomeAssistant) -> None:
        register_actions(hass)

    async def async_setup(self) -> None:
        service = capture_service(self.hass)
        self.site.async_add_entities(
            [
                Sensor(
                    key="capture",
                    value_fn=lambda _: service.state.value,
                    attributes_fn=lambda _: service.attributes(),
                    device_class=SensorDeviceClass.ENUM,
                    options=[state.value for state in State],
                ),
                Sensor(
                    key="capture_missed",
                    value_fn=lambda _: service.capture.missed_pct() if service.capture else None,
                    native_unit_of_measurement=PERCENTAGE,
                    suggested_display_precision=1,
                ),
            ]
        )
        service.on_change = self.site.async_update_listeners

    async def async_stop(self) -> None:
        """A capture outlasts a reload of the site."""
        capture_service(self.hass).on_change = lambda: None

    def diagnostics(self) -> Mapping[str, Any]:
        service = capture_service(self.hass)
        return {"state": service.state, **(service.capture.summary() if service.capture else {})}


PART = CapturePart
