"""The site's own PV and load, hour by hour, from the recorder's long-term statistics."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.util import dt as dt_util

from ....errors import translated
from ....simulator.series import Series
from ....units import HOUR_S, Floats
from ...channel import Channel
from ...recorded_power import mean_powers, with_power_statistics
from ...runtime import Site

_DAY = 24
LEAST_HOURS = 2 * _DAY
MOST_MISSING_SHARE = 0.25

type Indexes = np.typing.NDArray[np.intp]
type Terms = Mapping[str, float]
"""A power as a sum: each entity with its sign."""


@dataclass(frozen=True)
class History:
    series: Series
    filled_hours: int


def _terms(channel: Channel) -> dict[str, float]:
    return dict.fromkeys(channel.entity_ids, -1.0 if channel.inverted else 1.0)


def _powers(site: Site, *types: str) -> dict[str, float]:
    terms: dict[str, float] = {}
    for asset in site.wiring.assets.values():
        if asset.type in types:
            if "power_w" not in asset.channels:
                raise translated(ServiceValidationError, "sizing_needs_power", asset=asset.name)
            terms |= _terms(asset.channels["power_w"])
    return terms


def pv_and_load(site: Site) -> tuple[Terms, Terms]:
    """The load is all that is consumed, less the stacks, which each run decides anew."""
    if not site.plant.pvs:
        raise translated(ServiceValidationError, "sizing_needs_pv")
    if site.wiring.load.entity_ids:
        consumed = _terms(site.wiring.load)
    elif site.plant.grid or site.plant.batteries:
        consumed = _powers(site, "pv", "battery", "grid", "fuel_cell")
    else:
        raise translated(ServiceValidationError, "sizing_needs_load")
    stacks = {entity_id: -sign for entity_id, sign in _powers(site, "stack").items()}
    return _powers(site, "pv"), consumed | stacks


def read_history(hass: HomeAssistant, pv: Terms, load: Terms, days: int) -> History:
    """Blocks; run it in the recorder's executor."""
    hours = days * _DAY
    start = (dt_util.utcnow().timestamp() // HOUR_S - hours) * HOUR_S
    since = dt_util.utc_from_timestamp(start)
    watts = _hourly_w(hass, {*pv, *load}, since, hours)
    pv_w, load_w = (
        np.sum([sign * watts[entity_id] for entity_id, sign in terms.items()], axis=0)
        for terms in (pv, load)
    )
    known = np.flatnonzero(~np.isnan(pv_w + load_w))
    span = int(known[-1] - known[0]) + 1 if known.size else 0
    if (
        known.size < max(LEAST_HOURS, (1 - MOST_MISSING_SHARE) * span)
        or np.unique(known % _DAY).size < _DAY
    ):
        sparsest = max(watts, key=lambda entity_id: np.isnan(watts[entity_id]).sum())
        raise translated(
            ServiceValidationError, "sizing_needs_history", hours=known.size, entity=sparsest
        )
    sources = _nearest_same_hour(known, np.arange(known[0], known[-1] + 1))
    offset = dt_util.as_local(since).utcoffset()
    series = Series(
        start=start + int(known[0]) * HOUR_S,
        step_s=HOUR_S,
        pv_w=np.maximum(pv_w[sources], 0.0),
        load_w=np.maximum(load_w[sources], 0.0),
        utc_offset_s=offset.total_seconds() if offset else 0.0,
    )
    return History(series, span - known.size)


def _nearest_same_hour(known: Indexes, wanted: Indexes) -> Indexes:
    """A gap is filled from the same hour of the nearest day that has it."""
    sources = wanted.copy()
    for index in np.flatnonzero(~np.isin(wanted, known)):
        alike = known[known % _DAY == wanted[index] % _DAY]
        sources[index] = alike[np.abs(alike - wanted[index]).argmin()]
    return sources


def _hourly_w(
    hass: HomeAssistant, entity_ids: set[str], since: datetime, hours: int
) -> dict[str, Floats]:
    """NaN where an hour has no mean."""
    if lacking := entity_ids - with_power_statistics(hass, entity_ids):
        raise translated(ServiceValidationError, "sizing_needs_statistics", entity=min(lacking))
    watts = {entity_id: np.full(hours, np.nan) for entity_id in sorted(entity_ids)}
    for entity_id, start_s, _, mean in mean_powers(hass, entity_ids, since, "hour"):
        if (hour := int(start_s // HOUR_S)) < hours:
            watts[entity_id][hour] = mean
    return watts
