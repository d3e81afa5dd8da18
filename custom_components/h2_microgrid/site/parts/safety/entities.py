"""The site's safety entities. They stay available while control cycles fail."""

from typing import Any

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import EntityCategory

from ....descriptions import BinarySensor, Button, Description, Sensor
from ....safety.rules import Cause, Severity
from .overview import NO_CAUSE, OK, gravest
from .service import SafetyService


def add_entities(service: SafetyService) -> None:
    safety = service.safety

    def first_cause(_: object) -> dict[str, Any]:
        if (latch := safety.latch) is None:
            return {}
        return {"cause": latch.cause.value, "input": service.wiring.entity_id(latch.input)}

    async def stop(_: object) -> None:
        service.async_emergency_stop()

    descriptions: list[Description[Any]] = [
        BinarySensor(
            key="emergency_stop",
            value_fn=lambda _: safety.latch is not None,
            attributes_fn=first_cause,
            device_class=BinarySensorDeviceClass.SAFETY,
        ),
        Button(key="emergency_stop_now", press_fn=stop),
        Sensor(
            key="safety_state",
            value_fn=lambda _: gravest(service)[0],
            device_class=SensorDeviceClass.ENUM,
            options=[OK, *(severity.value for severity in Severity)],
        ),
        Sensor(
            key="safety_cause",
            value_fn=lambda _: str(gravest(service)[1] or NO_CAUSE),
            device_class=SensorDeviceClass.ENUM,
            options=[NO_CAUSE, *(cause.value for cause in Cause)],
        ),
    ]
    if service.site.plant.tank:
        descriptions.append(
            BinarySensor(
                key="commissioning",
                value_fn=lambda _: safety.commissioning_until is not None,
                entity_category=EntityCategory.DIAGNOSTIC,
            )
        )
    service.site.async_add_entities(descriptions)
