"""Each asset's entities: what the EMS wants of it and why, and the user's say in that."""

import time
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import EntityCategory

from ..descriptions import BinarySensor, Description, Select, Sensor
from ..ems.decision import Decision, Reason
from ..ems.plant import Tank, Wallbox
from ..ems.values import Missing
from .charging import add_charging
from .entities import power_sensor, shown
from .runtime import Site
from .wiring import WiredAsset

OVERRIDABLE = ("stack", "fuel_cell", "wallbox", "flexible_load", "heat_pump")
_OVERRIDES = {"automatic": None, "on": True, "off": False}
# A timer that is worked out anew each cycle wanders a little, which is no change.
_WANDER_S = 5.0


def add_asset_entities(site: Site) -> None:
    for asset in site.wiring.assets.values():
        site.async_add_entities(_decision(site, asset), asset.id, need_decision=True)
        if asset.type in OVERRIDABLE:
            site.async_add_entities([_override(site, asset.id)], asset.id)
        if isinstance(asset.spec, Tank):
            site.async_add_entities(_tank(asset.spec), asset.id, need_decision=True)
        if isinstance(asset.spec, Wallbox):
            add_charging(site, asset.spec)


def _decision(site: Site, asset: WiredAsset) -> Iterator[Description[Decision]]:
    asset_id = asset.id
    last_until: datetime | None = None

    def missing_input(decision: Decision) -> dict[str, Any]:
        name = decision.assets[asset_id].missing_input
        return {"missing_input": site.wiring.label(name)} if name else {}

    def until(decision: Decision) -> datetime | None:
        nonlocal last_until
        end = decision.assets[asset_id].until
        if end is None or not end < time.time() + 1e9:
            last_until = None
        elif last_until is None or abs(end - last_until.timestamp()) > _WANDER_S:
            last_until = datetime.fromtimestamp(round(end), UTC)
        return last_until

    yield Sensor(
        key="reason",
        value_fn=lambda decision: decision.assets[asset_id].reason.value,
        attributes_fn=missing_input,
        device_class=SensorDeviceClass.ENUM,
        options=list(Reason),
    )
    yield Sensor(key="until", value_fn=until, device_class=SensorDeviceClass.TIMESTAMP)
    if asset.type in OVERRIDABLE:
        yield power_sensor("target_power", lambda decision: decision.assets[asset_id].power_w)
        yield BinarySensor(
            key="wanted", value_fn=lambda decision: decision.assets[asset_id].power_w > 0
        )
    if asset.type in ("stack", "fuel_cell"):
        yield Sensor(
            key="starts",
            value_fn=lambda _: site.figures.starts_today[asset_id],
            state_class=SensorStateClass.MEASUREMENT,
            entity_category=EntityCategory.DIAGNOSTIC,
        )
        yield Sensor(
            key="run_hours",
            value_fn=lambda _: round(site.figures.run_hours[asset_id], 1),
            device_class=SensorDeviceClass.DURATION,
            state_class=SensorStateClass.TOTAL,
            native_unit_of_measurement="h",
            entity_category=EntityCategory.DIAGNOSTIC,
        )


def _override(site: Site, asset_id: str) -> Select:
    def current(_: object) -> str:
        override = site.override(asset_id)
        return "automatic" if override is None else "on" if override.on else "off"

    return Select(
        key="override",
        options=list(_OVERRIDES),
        value_fn=current,
        set_fn=lambda _, option: site.async_override(asset_id, _OVERRIDES[option]),
    )


def _tank(tank: Tank) -> Iterator[Description[Decision]]:
    def level(decision: Decision) -> float | None:
        mass_kg = decision.situation.hydrogen_kg
        return None if isinstance(mass_kg, Missing) else round(100 * mass_kg / tank.capacity_kg, 1)

    yield Sensor(
        key="mass",
        value_fn=lambda decision: shown(decision.situation.hydrogen_kg, 4),
        device_class=SensorDeviceClass.WEIGHT,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement="kg",
        suggested_display_precision=2,
        deadband=tank.capacity_kg / 500,
    )
    yield Sensor(
        key="level",
        value_fn=level,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement="%",
        suggested_display_precision=0,
    )
