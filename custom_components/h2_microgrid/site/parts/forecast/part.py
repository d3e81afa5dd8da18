"""Learns from each cycle, asks the other sources, and serves the forecast."""

import asyncio
import math
import time
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import voluptuous as vol
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import selector
from homeassistant.helpers.start import async_at_started

from .... import forms
from ....const import DOMAIN
from ....ems.advice import Forecast
from ....ems.decision import Decision
from ....ems.forecast import STEP_S
from ....ems.forecast.combined import HISTORY, Combined
from ....ems.forecast.forecaster import LONGEST_H
from ....ems.forecast.sources import Curve
from ....ems.pvprog import PvProg
from ....ems.settings import Strategy
from ....ems.snapshot import Snapshot
from ....errors import translated
from ....local_time import local_text
from ....storage import Stored
from ....units import HOUR_S
from ...part import Part
from ...runtime import Site, loaded_site
from .recorded import async_seed
from .sources import Sources, solar_forecast_entries
from .summary import Summary, entities, error_sensor, summarise

CONF_SOLAR_FORECASTS = "solar_forecasts"
CONF_USE_RECEIVER = "use_receiver"
CONF_IMPORT_LIMIT = "peak_shaving_w"
_ASK_EVERY_S = 300
_SAVE_WITHIN_S = 3600.0
_PAST_HOURS_KEPT = 14 * 24
_HOURS = vol.All(vol.Coerce(int), vol.Range(1, LONGEST_H))


class ForecastPart(Part):
    key = "forecast"
    order = 40

    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self.combined = Combined(site.plant)
        self.summary = Summary()
        self.feed_in_limit_w: float | None = None
        self.wh_by_hour: dict[int, float] = {}
        """For the energy dashboard. An hour keeps what was forecast before it began."""
        self._sources = Sources(
            self.hass,
            site.plant,
            self.options.get(CONF_SOLAR_FORECASTS, ()),
            self.options.get(CONF_USE_RECEIVER, True),
        )
        self._pvprog = PvProg(site.plant, self._hours_ahead)
        self._pvprog.import_limit_w = self.options.get(CONF_IMPORT_LIMIT)
        self._store = site.store(self.key)
        self._shown_sources: set[str] = set()
        self._round: float | None = None
        self._summarised: tuple[float, tuple[str, ...], int] | None = None
        self._renewal: asyncio.Task[None] | None = None
        self._seed_due = self._started = False

    async def async_setup(self) -> None:
        site = self.site
        if loaded := await self._store.async_load(self._parse):
            self.combined, self.wh_by_hour = loaded
        site.forecast = self.forecast
        site.advisors[Strategy.PVPROG] = self._pvprog
        site.async_add_entities(entities(self))
        self._show_sources()
        site.async_on_cycle(self._on_cycle)
        site.config_entry.async_on_unload(async_at_started(self.hass, self._on_started))

    async def async_stop(self) -> None:
        if self._renewal:
            self._renewal.cancel()
        await self._store.async_save(self._dump())

    def forecast(self, start: float, step_s: float, steps: int) -> Forecast | None:
        """Fewer steps than asked for, if the forecast ends sooner."""
        now = time.time()
        if (whole := self.combined.forecast(now, LONGEST_H)) is None:
            return None
        edges = whole.start + STEP_S * np.arange(len(whole.pv_w) + 1.0)
        edges[0] = min(edges[0], start)
        pv_w, load_w = (
            Curve(edges, np.array(watts)).means(start, step_s, steps)
            for watts in (whole.pv_w, whole.load_w)
        )
        if not (known := int(np.count_nonzero(~np.isnan(pv_w)))):
            return None
        return Forecast(
            start=start,
            step_s=step_s,
            pv_w=tuple(pv_w[:known].tolist()),
            load_w=tuple(load_w[:known].tolist()),
        )

    def _hours_ahead(self, now: float, hours: float) -> Forecast | None:
        return self.combined.forecast(now, hours)

    @callback
    def _on_started(self, _: HomeAssistant) -> None:
        """By now the recorder and the other integrations are there."""
        self._started, self._round = True, None
        self._seed_due = self.combined.own.forecast(time.time(), 1) is None

    @callback
    def _on_cycle(self, snapshot: Snapshot, decision: Decision) -> None:
        self.combined.observe(decision.situation)
        plan = self._pvprog.feed_in if decision.strategy is Strategy.PVPROG else None
        self.feed_in_limit_w = plan.threshold_w if plan else None
        if (this_round := snapshot.now // _ASK_EVERY_S) != self._round and (
            self._renewal is None or self._renewal.done()
        ):
            self._round = this_round
            self._renewal = self.site.config_entry.async_create_background_task(
                self.hass, self._async_renew(), "forecast", eager_start=False
            )

    async def _async_renew(self) -> None:
        combined = self.combined
        self._store.async_save_within(_SAVE_WITHIN_S, self._dump)
        if self._seed_due:
            self._seed_due = False
            await async_seed(self.site, combined)
        names = self._sources.names()
        combined.keep(names)
        for name in names if self._started else ():
            combined.offer(name, await self._sources.async_curve(name, time.time()))
        now = time.time()
        if self.site.plant.pvs:
            combined.score(now)
        self._show_sources()
        # Figures move once a quarter hour, or when their basis does: each is a recorder row.
        occasion = (now // STEP_S, tuple(combined.in_use(now)), combined.own.load.revision)
        if occasion != self._summarised:
            self._summarised, self.summary = occasion, summarise(combined, now)
            self._note_hours(now)

    def _show_sources(self) -> None:
        names = [HISTORY, *self._sources.names()] if self.site.plant.pvs else []
        if new := [name for name in names if name not in self._shown_sources]:
            self._shown_sources.update(new)
            self.site.async_add_entities(error_sensor(self.combined, name) for name in new)

    def _note_hours(self, now: float) -> None:
        hour, skipped = int(now // HOUR_S), 4 - int(now % HOUR_S // STEP_S)
        watts = self.combined.pv_w(now, skipped + 4 * (LONGEST_H - 1))[skipped:]
        ahead = enumerate(watts.reshape(-1, 4).mean(axis=1).tolist(), hour + 1)
        past = {h: wh for h, wh in self.wh_by_hour.items() if 0 <= hour - h < _PAST_HOURS_KEPT}
        self.wh_by_hour = past | {h: round(wh, 1) for h, wh in ahead if not math.isnan(wh)}

    def _dump(self) -> Stored:
        return {"combined": self.combined.dump(), "wh_by_hour": list(self.wh_by_hour.items())}

    def _parse(self, stored: Stored) -> tuple[Combined, dict[int, float]]:
        hours = {int(hour): float(wh) for hour, wh in stored["wh_by_hour"]}
        return Combined(self.site.plant, stored["combined"]), hours

    def diagnostics(self) -> Mapping[str, Any]:
        errors = {name: score.rmse_w for name, score in self.combined.scores.items()}
        return asdict(self.summary) | {"rmse_w": errors}

    @classmethod
    def register(cls, hass: HomeAssistant) -> None:
        schema = vol.Schema({vol.Optional("hours", default=24): _HOURS})
        hass.services.async_register(
            DOMAIN, "get_forecast", _get_forecast, schema, SupportsResponse.ONLY
        )

    @classmethod
    def options_form(cls, hass: HomeAssistant) -> vol.Schema:
        choices = [
            selector.SelectOptionDict(value=entry.entry_id, label=f"{entry.title} ({entry.domain})")
            for entry in solar_forecast_entries(hass)
        ]
        return vol.Schema(
            {
                vol.Optional(CONF_SOLAR_FORECASTS): selector.SelectSelector(
                    selector.SelectSelectorConfig(options=choices, multiple=True)
                ),
                vol.Required(CONF_USE_RECEIVER, default=True): selector.BooleanSelector(),
                vol.Optional(CONF_IMPORT_LIMIT): forms.number(100, 1e7, "W"),
            }
        )


async def _get_forecast(call: ServiceCall) -> ServiceResponse:
    part = loaded_site(call.hass).part(ForecastPart)
    forecast = part.combined.forecast(time.time(), call.data["hours"]) if part else None
    if forecast is None:
        raise translated(ServiceValidationError, "no_forecast")
    return {
        "step_minutes": int(forecast.step_s // 60),
        "series": [
            {
                "start": local_text(forecast.start + step * forecast.step_s),
                "pv_w": round(pv_w),
                "load_w": round(load_w),
            }
            for step, (pv_w, load_w) in enumerate(zip(forecast.pv_w, forecast.load_w, strict=True))
        ],
    }
