"""A wallbox's charging wishes and sessions, as entities and an event."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime

from homeassistant.components.number import NumberDeviceClass, NumberMode
from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import ATTR_DEVICE_ID, ATTR_NAME, EntityCategory
from homeassistant.core import callback

from ..const import DOMAIN
from ..descriptions import DateTime, Description, Number, Select, Sensor
from ..ems.decision import ChargingSession, Decision
from ..ems.plant import Wallbox
from ..ems.settings import ChargeMode
from ..ems.snapshot import Snapshot
from .devices import asset_device_id
from .runtime import Site

EVENT_SESSION = f"{DOMAIN}_charging_session"


def add_charging(site: Site, wallbox: Wallbox) -> None:
    @callback
    def announce(_: Snapshot, decision: Decision) -> None:
        if wallbox.id in decision.ended_sessions:
            session = decision.sessions[wallbox.id]
            site.hass.bus.async_fire(
                EVENT_SESSION,
                {
                    ATTR_DEVICE_ID: asset_device_id(site, wallbox.id),
                    ATTR_NAME: site.wiring.assets[wallbox.id].name,
                    "started": datetime.fromtimestamp(session.started, UTC).isoformat(),
                    "duration_s": round(session.duration_s),
                    "energy_kwh": round(session.energy_kwh, 3),
                    "solar_share_pct": _solar_share(session),
                    "estimated": session.estimated,
                },
            )

    site.async_add_entities(_wishes(site, wallbox), wallbox.id)
    site.async_add_entities(_session(wallbox.id), wallbox.id, need_decision=True)
    site.async_on_cycle(announce)


def _solar_share(session: ChargingSession) -> float | None:
    return round(100 * session.solar_kwh / session.energy_kwh, 1) if session.energy_kwh else None


def _wishes(site: Site, wallbox: Wallbox) -> Iterator[Description]:
    box = wallbox.id
    volts = site.plant.voltage_v
    highest_kw = round(wallbox.max_current_a * wallbox.phases * volts / 1000 + 0.049, 1)

    def deadline(_: object) -> datetime | None:
        moment = site.charging(box).deadline
        return None if moment is None else datetime.fromtimestamp(moment, UTC)

    yield Select(
        key="charge_mode",
        options=list(ChargeMode),
        value_fn=lambda _: site.charging(box).mode.value,
        set_fn=lambda _, option: site.async_change_charging(box, mode=ChargeMode(option)),
    )
    yield Number(
        key="fixed_power",
        value_fn=lambda _: min(site.charging(box).fixed_w / 1000, highest_kw),
        set_fn=lambda _, kw: site.async_change_charging(box, fixed_w=1000 * kw),
        device_class=NumberDeviceClass.POWER,
        native_unit_of_measurement="kW",
        native_max_value=highest_kw,
        native_step=0.1,
        mode=NumberMode.SLIDER,
    )
    yield Number(
        key="minimum_current",
        value_fn=lambda _: max(site.charging(box).minimum_a, wallbox.min_current_a),
        set_fn=lambda _, amperes: site.async_change_charging(box, minimum_a=amperes),
        device_class=NumberDeviceClass.CURRENT,
        native_unit_of_measurement="A",
        native_min_value=wallbox.min_current_a,
        native_max_value=wallbox.max_current_a,
        native_step=1,
        entity_category=EntityCategory.CONFIG,
    )
    yield Number(
        key="boost_surplus",
        value_fn=lambda _: site.charging(box).boost_surplus_w / 1000,
        set_fn=lambda _, kw: site.async_change_charging(box, boost_surplus_w=1000 * kw),
        device_class=NumberDeviceClass.POWER,
        native_unit_of_measurement="kW",
        native_max_value=1000,
        native_step=0.1,
        mode=NumberMode.BOX,
        entity_category=EntityCategory.CONFIG,
    )
    yield Number(
        key="target_energy",
        value_fn=lambda _: site.charging(box).target_kwh,
        set_fn=lambda _, kwh: site.async_change_charging(box, target_kwh=kwh),
        device_class=NumberDeviceClass.ENERGY,
        native_unit_of_measurement="kWh",
        native_max_value=1000,
        native_step=0.5,
        mode=NumberMode.BOX,
    )
    yield DateTime(
        key="deadline",
        value_fn=deadline,
        set_fn=lambda _, moment: site.async_change_charging(box, deadline=moment.timestamp()),
    )


def _session(box: str) -> Iterator[Description[Decision]]:
    def of_session[T](value: Callable[[ChargingSession], T]) -> Callable[[Decision], T | None]:
        return lambda decision: value(found) if (found := decision.sessions.get(box)) else None

    estimated = of_session(lambda session: session.estimated)
    yield Sensor(
        key="session_energy",
        value_fn=of_session(lambda session: round(session.energy_kwh, 2)),
        attributes_fn=lambda decision: {"estimated": estimated(decision)},
        device_class=SensorDeviceClass.ENERGY,
        native_unit_of_measurement="kWh",
        deadband=0.1,
    )
    yield Sensor(
        key="session_solar_share",
        value_fn=of_session(_solar_share),
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement="%",
        suggested_display_precision=0,
        deadband=2.0,
    )
    yield Sensor(
        key="session_duration",
        value_fn=of_session(lambda session: int(session.duration_s // 60)),
        device_class=SensorDeviceClass.DURATION,
        native_unit_of_measurement="min",
        suggested_display_precision=0,
    )
