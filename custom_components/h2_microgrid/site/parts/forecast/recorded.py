"""What the recorder knows of the days before the site existed."""

import time
from collections.abc import Mapping
from datetime import datetime

import numpy as np
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util
from numpy.typing import NDArray

from ....ems.forecast.combined import Combined
from ....ems.forecast.history import DAYS_KEPT
from ....units import DAY_S, Floats
from ...channel import Channel
from ...recorded_power import Period, mean_powers, with_power_statistics
from ...runtime import Site
from ...wiring import LOAD

STEP_S = 300
_STEPS = int(DAYS_KEPT * DAY_S / STEP_S)
# Five-minute means are purged after some days. Hourly ones stay, and go underneath.
_PERIODS: tuple[Period, ...] = ("hour", "5minute")


async def async_seed(site: Site, combined: Combined) -> None:
    """Fill the minutes that the site has not seen itself."""
    hass = site.hass
    if "recorder" not in hass.config.components:
        return
    now = time.time()
    starts = now - now % STEP_S + STEP_S * np.arange(-_STEPS, 0.0)
    watts = {
        entity_id: np.full(_STEPS, np.nan)
        for name, channel in site.wiring.channels()
        if name == LOAD or name.endswith(".power_w")
        for entity_id in channel.entity_ids
    }
    since = dt_util.utc_from_timestamp(starts[0])
    await get_instance(hass).async_add_executor_job(_read, hass, since, watts)
    pv, load = (
        zip(starts.tolist(), (starts + STEP_S).tolist(), series.tolist(), strict=True)
        for series in _pv_and_load(site, watts, combined.dark(starts + STEP_S / 2))
    )
    combined.own.seed(time.time(), pv, load)


def _pv_and_load(
    site: Site, watts: Mapping[str, Floats], dark: NDArray[np.bool_]
) -> tuple[Floats, Floats]:
    wiring = site.wiring
    nothing, unknown = np.zeros(_STEPS), np.full(_STEPS, np.nan)

    def summed(channel: Channel | None) -> Floats:
        if channel is None:
            return unknown
        total = sum((watts[entity_id] for entity_id in channel.entity_ids), nothing)
        return -total if channel.inverted else total

    def each(*types: str) -> list[Floats]:
        return [
            summed(asset.channels.get("power_w"))
            for asset in wiring.assets.values()
            if asset.type in types
        ]

    # An inverter that sleeps leaves gaps at night, but only since its record began.
    pv = nothing
    for series in each("pv"):
        began = np.cumsum(~np.isnan(series)) > 0
        pv = pv + np.where(np.isnan(series) & dark & began, 0.0, series)
    if wiring.load.entity_ids:
        load = summed(wiring.load)
    elif site.plant.grid or site.plant.batteries:
        load = sum(each("battery", "grid", "fuel_cell"), pv)
    else:
        load = unknown
    # A consumer without a record stays part of the load, which errs on the safe side.
    steered = sum(map(np.nan_to_num, each("stack", "wallbox", "flexible_load")), nothing)
    return pv, load - steered


def _read(hass: HomeAssistant, since: datetime, watts: dict[str, Floats]) -> None:
    powers = with_power_statistics(hass, set(watts))
    for period in _PERIODS if powers else ():
        for entity_id, start_s, end_s, mean in mean_powers(hass, powers, since, period):
            watts[entity_id][max(int(start_s / STEP_S), 0) : int(end_s / STEP_S)] = mean
