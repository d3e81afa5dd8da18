"""What a visitor can set, and the meters and contacts that no other device has."""

from collections.abc import Callable, Iterator

from homeassistant.components.number import NumberMode
from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import EntityCategory, UnitOfPower, UnitOfTime

from ...descriptions import BinarySensor, Description, Number, Select, Sensor, Switch
from ...simulator.live.layout import WALLBOXES
from ...simulator.live.world import Weather
from ..device import Device
from .driver import PlantDriver, Status


def _power(
    key: str, value_fn: Callable[[Status], float], deadband: float | None = None
) -> Sensor[Status]:
    return Sensor(
        key=key,
        device_class=SensorDeviceClass.POWER,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfPower.WATT,
        value_fn=lambda status: round(value_fn(status)),
        deadband=deadband,
    )


def _contact(key: str) -> Switch[Status, PlantDriver]:
    return Switch(
        key=key,
        value_fn=lambda status: getattr(status, key),
        set_fn=lambda plant, closed: plant.change(key, closed),
    )


def entities(device: Device[PlantDriver, Status]) -> Iterator[Description[Status]]:
    yield Number[Status, PlantDriver](
        key="time_of_day",
        native_min_value=0,
        native_max_value=24,
        native_step=0.25,
        native_unit_of_measurement=UnitOfTime.HOURS,
        mode=NumberMode.SLIDER,
        value_fn=lambda status: int(status.hour * 4) / 4,
        set_fn=lambda plant, hour: plant.change("hour", hour),
    )
    yield Select[Status, PlantDriver](
        key="weather",
        options=[weather.value for weather in Weather],
        value_fn=lambda status: status.weather,
        set_fn=lambda plant, weather: plant.change("weather", weather),
    )
    yield Number[Status, PlantDriver](
        key="cars",
        native_min_value=0,
        native_max_value=WALLBOXES * device.driver.scale,
        native_step=1,
        value_fn=lambda status: status.cars,
        set_fn=lambda plant, cars: plant.change("cars", int(cars)),
    )
    yield Sensor[Status](
        key="injected_faults",
        value_fn=lambda status: len(status.faults),
        attributes_fn=lambda status: {"faults": status.faults},
    )
    yield BinarySensor[Status](
        key="ready",
        entity_category=EntityCategory.DIAGNOSTIC,
        value_fn=lambda _: device.driver.ready,
    )
    # Only for the visitor's eye: nothing is controlled by it.
    yield _power("available_pv_power", lambda status: status.available_pv_w, deadband=500)
    yield _power("load_power", lambda status: status.load_w)
    yield _power("heat_pump_power", lambda status: status.heat_pump_w)
    yield _contact("block_contact")
    yield _contact("boost_contact")
