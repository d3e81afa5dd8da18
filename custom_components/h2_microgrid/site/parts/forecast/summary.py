"""The forecast in a few figures, and as entities."""

from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING

import numpy as np
from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import EntityCategory, UnitOfEnergy, UnitOfPower
from homeassistant.util import dt as dt_util

from ....descriptions import Sensor
from ....ems.forecast import STEP_S
from ....ems.forecast.combined import HISTORY, Basis, Combined
from ....local_time import local
from ....units import WS_PER_KWH, Floats
from .sources import RECEIVER

if TYPE_CHECKING:
    from .part import ForecastPart

_DAY_STEPS = 96


@dataclass(frozen=True, kw_only=True)
class Summary:
    basis: Basis = Basis.NONE
    sources: tuple[str, ...] = ()
    pv_rest_of_today_kwh: float | None = None
    pv_tomorrow_kwh: float | None = None
    load_next_24h_kwh: float | None = None


def summarise(combined: Combined, now: float) -> Summary:
    today = dt_util.start_of_local_day(local(now))
    tonight, tomorrow_night = (
        int((today + timedelta(days=days)).timestamp() // STEP_S - now // STEP_S) for days in (1, 2)
    )
    pv_w = combined.pv_w(now, min(tomorrow_night, 2 * _DAY_STEPS))
    return Summary(
        basis=combined.basis(now),
        sources=tuple(combined.in_use(now)),
        pv_rest_of_today_kwh=_kwh(pv_w[:tonight]),
        pv_tomorrow_kwh=_kwh(pv_w[tonight:]),
        load_next_24h_kwh=_kwh(combined.own.load_w(now, _DAY_STEPS)),
    )


def _kwh(watts: Floats | None) -> float | None:
    if watts is None or np.isnan(watts).any():
        return None
    return round(float(watts.sum()) * STEP_S / WS_PER_KWH, 1)


def entities(part: ForecastPart) -> list[Sensor]:
    def energy(key: str, field: str) -> Sensor:
        return Sensor(
            key=key,
            device_class=SensorDeviceClass.ENERGY,
            native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
            suggested_display_precision=1,
            value_fn=lambda _: getattr(part.summary, field),
        )

    plant = part.site.plant
    found = [
        Sensor(
            key="forecast_basis",
            device_class=SensorDeviceClass.ENUM,
            options=[basis.value for basis in Basis],
            value_fn=lambda _: part.summary.basis.value,
            attributes_fn=lambda _: {"sources": list(part.summary.sources)},
        ),
        energy("load_forecast_24h", "load_next_24h_kwh"),
    ]
    if plant.pvs:
        found.append(energy("pv_forecast_rest_of_today", "pv_rest_of_today_kwh"))
        found.append(energy("pv_forecast_tomorrow", "pv_tomorrow_kwh"))
    if plant.pvs and plant.grid and any(battery.has_setpoint for battery in plant.batteries):
        found.append(
            Sensor(
                key="dynamic_feed_in_limit",
                device_class=SensorDeviceClass.POWER,
                native_unit_of_measurement=UnitOfPower.WATT,
                suggested_display_precision=0,
                value_fn=lambda _: part.feed_in_limit_w,
            )
        )
    return found


def error_sensor(combined: Combined, source: str) -> Sensor:
    def rmse_w(_: object) -> float | None:
        score = combined.scores.get(source)
        return None if score is None or score.rmse_w is None else round(score.rmse_w)

    is_ours = source in (HISTORY, RECEIVER)
    return Sensor(
        key=f"forecast_error_{source}",
        translation_key=None if is_ours else "site_forecast_error",
        translation_placeholders=None if is_ours else {"source": source},
        device_class=SensorDeviceClass.POWER,
        native_unit_of_measurement=UnitOfPower.WATT,
        state_class=SensorStateClass.MEASUREMENT,
        entity_category=EntityCategory.DIAGNOSTIC,
        value_fn=rmse_w,
    )
