"""The site's own entities: mode, strategy, thresholds and figures."""

from collections.abc import Callable, Iterator

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.number import NumberMode
from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import EntityCategory

from ..descriptions import BinarySensor, Description, Number, Select, Sensor
from ..ems.decision import Alarm, Decision
from ..ems.settings import Mode, Strategy
from ..ems.values import Missing, Value
from .runtime import Site

_HYSTERESIS = ("fuel_cell_on_soc", "fuel_cell_off_soc", "stacks_on_soc", "stacks_off_soc")


def shown(value: Value | None, digits: int | None = None) -> float | None:
    return None if value is None or isinstance(value, Missing) else round(value, digits)


def power_sensor(key: str, value_fn: Callable[[Decision], Value]) -> Sensor[Decision]:
    return Sensor(
        key=key,
        value_fn=lambda decision: shown(value_fn(decision)),
        device_class=SensorDeviceClass.POWER,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement="W",
        deadband=200.0,
    )


def add_site_entities(site: Site) -> None:
    site.async_add_entities(_controls(site))
    site.async_add_entities(_figures(site), need_decision=True)


def _controls(site: Site) -> Iterator[Description]:
    def setting(key: str, lowest: float, highest: float, unit: str | None = None) -> Number:
        whole = int if key.endswith("_rank") else float
        return Number(
            key=key,
            value_fn=lambda _: getattr(site.settings, key),
            set_fn=lambda _, value: site.async_change(**{key: whole(value)}),
            native_min_value=lowest,
            native_max_value=highest,
            native_step=1,
            native_unit_of_measurement=unit,
            mode=NumberMode.BOX,
            entity_category=EntityCategory.CONFIG,
        )

    async def set_override_minutes(_: Site, minutes: float) -> None:
        site.override_minutes = minutes
        await site.async_save()

    yield Select(
        key="mode",
        options=list(Mode),
        value_fn=lambda _: site.settings.mode.value,
        set_fn=lambda _, option: site.async_change(mode=Mode(option)),
    )
    yield Select(
        key="strategy",
        options=list(Strategy),
        value_fn=lambda _: site.settings.strategy.value,
        set_fn=lambda _, option: site.async_change(strategy=Strategy(option)),
    )
    yield Number(
        key="override_duration",
        value_fn=lambda _: site.override_minutes,
        set_fn=set_override_minutes,
        native_min_value=1,
        native_max_value=1440,
        native_unit_of_measurement="min",
        mode=NumberMode.BOX,
        entity_category=EntityCategory.CONFIG,
    )
    plant = site.plant
    if plant.batteries:
        yield setting("battery_rank", 1, 99)
    if plant.stacks:
        yield setting("stacks_rank", 1, 99)
    if plant.stacks or plant.fuel_cells:
        for key in (*_HYSTERESIS, "fuel_cell_band_pct", "critical_soc", "critical_hydrogen_pct"):
            yield setting(key, 0, 100, "%")
    if plant.batteries or plant.fuel_cells:
        yield setting("outage_reserve_h", 0, 720, "h")


def _figures(site: Site) -> Iterator[Description[Decision]]:
    yield Sensor(
        key="active_strategy",
        value_fn=lambda decision: decision.strategy.value,
        device_class=SensorDeviceClass.ENUM,
        options=list(Strategy),
    )
    yield power_sensor("surplus", lambda decision: decision.surplus_w)
    yield power_sensor("base_load", lambda decision: decision.situation.base_load_w)
    plant = site.plant
    if plant.batteries or plant.fuel_cells:
        yield Sensor(
            key="autonomy",
            value_fn=lambda _: shown(site.figures.autonomy_h, 1),
            device_class=SensorDeviceClass.DURATION,
            state_class=SensorStateClass.MEASUREMENT,
            native_unit_of_measurement="h",
            suggested_display_precision=0,
            deadband=0.5,
        )
    if not (plant.stacks or plant.fuel_cells):
        return
    for key, kilograms in (
        ("hydrogen_made", lambda _: round(site.figures.hydrogen_made_kg, 4)),
        ("hydrogen_used", lambda _: round(site.figures.hydrogen_used_kg, 4)),
    ):
        yield Sensor(
            key=key,
            value_fn=kilograms,
            device_class=SensorDeviceClass.WEIGHT,
            # A power cut sets these back by some minutes, which must not count as a reset.
            state_class=SensorStateClass.TOTAL,
            native_unit_of_measurement="kg",
            suggested_display_precision=3,
        )
    yield Sensor(
        key="round_trip_efficiency",
        value_fn=lambda _: shown(site.figures.round_trip_pct, 1),
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement="%",
    )
    yield BinarySensor(
        key="stores_critical",
        value_fn=lambda decision: Alarm.STORES_CRITICAL in decision.alarms,
        device_class=BinarySensorDeviceClass.PROBLEM,
    )
