"""Feeds the planner, solves off the event loop, and shows how it stands."""

import asyncio
import time
from collections.abc import Iterator, Mapping
from typing import Any

import voluptuous as vol
from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from ....const import DOMAIN, LOGGER
from ....descriptions import Sensor
from ....ems.advice import Advice, Forecast, Situation
from ....ems.decision import Decision
from ....ems.planner.advisor import LATE_AFTER_S, Predictive, Status
from ....ems.planner.plan import solve
from ....ems.planner.posing import Task
from ....ems.planner.programme import SolverError, SolverMissingError
from ....ems.planner.seasons import Seasons
from ....ems.settings import Mode, Settings, Strategy
from ....ems.snapshot import Snapshot
from ....ems.values import Missing
from ....errors import translated
from ....local_time import local_text
from ....storage import Stored
from ...part import Part
from ...runtime import Site, loaded_site
from .options import Tariffs, check_options, options_form
from .price_lists import QUARTER_S
from .response import steps_of
from .shadow import Powers, Shadow

NOT_IN_USE = "not_in_use"
_READ_PRICES_EVERY_S = 60
_SAVE_WITHIN_S = 3600.0
_SOLVER_LIMIT_S = 20.0


class PlannerPart(Part):
    key = "planner"

    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self._tariffs = Tariffs(self.hass, self.options if site.plant.grid else self._island())
        self._seasons, self._shadow = Seasons(site.plant), Shadow(site.plant)
        self._predictive = Predictive(site.plant, self._forecast, self._seasons, QUARTER_S)
        self._store = site.store(self.key)
        self._observed: Situation | None = None
        self._minute: float | None = None
        self._shown_gain, self._shown_on = 0.0, ""
        self._logged: Status | None = None
        self._solving: asyncio.Task[None] | None = None
        self._asking: asyncio.Task[None] | None = None

    def _island(self) -> dict[str, Any]:
        return {key: value for key, value in self.options.items() if not key.endswith("_entity")}

    async def async_setup(self) -> None:
        site = self.site
        if loaded := await self._store.async_load(self._parse):
            self._seasons, self._shadow, self._shown_gain, self._shown_on = loaded
            self._predictive = Predictive(site.plant, self._forecast, self._seasons, QUARTER_S)
        site.advisors[Strategy.PREDICTIVE] = self
        site.async_add_entities(self._entities())
        site.async_on_cycle(self._on_cycle)

    async def async_stop(self) -> None:
        for task in (self._solving, self._asking):
            if task:
                task.cancel()
        await self._store.async_save(self._dump())

    @property
    def in_use(self) -> bool:
        return self.site.settings.strategy is Strategy.PREDICTIVE

    def advise(self, situation: Situation, settings: Settings) -> Advice | None:
        self._observe(situation)
        return self._predictive.advise(situation, settings)

    def _forecast(self, now: float, hours: float) -> Forecast | None:
        return self.site.forecast(now - now % QUARTER_S, QUARTER_S, round(hours * 4))

    def _observe(self, situation: Situation) -> None:
        self._observed, now = situation, situation.now
        if (minute := now // _READ_PRICES_EVERY_S) != self._minute:
            self._minute = minute
            self._predictive.tariff = self._tariffs.at(now)
            self._store.async_save_within(_SAVE_WITHIN_S, self._dump)
            # Once a day: within one the two strategies' stores swing apart and back.
            if (today := dt_util.now().date().isoformat()) != self._shown_on:
                self._shown_gain, self._shown_on = self._gain(), today
        self._predictive.observe(situation, self.site.settings)

    def _gain(self) -> float:
        return round(self._shadow.gain(self._tariffs.fixed), 2)

    @callback
    def _on_cycle(self, snapshot: Snapshot, decision: Decision) -> None:
        if decision.situation is not self._observed:
            self._observe(decision.situation)
        self._compare(snapshot, decision)
        if self.in_use and self.site.settings.mode is not Mode.OFF:
            self._ask_for_prices(snapshot.now)
            self._renew()
            self._log(self._predictive.status)

    def _ask_for_prices(self, now: float) -> None:
        async def ask() -> None:
            for source in due:
                await source.async_ask(now)
            self._predictive.tariff = self._tariffs.at(time.time())

        due = [source for source in self._tariffs.sources.values() if source.wants_asking(now)]
        if due and self.hass.is_running and (self._asking is None or self._asking.done()):
            entry = self.site.config_entry
            self._asking = entry.async_create_background_task(self.hass, ask(), "prices")

    def _renew(self) -> None:
        if task := self._predictive.due():
            entry = self.site.config_entry
            self._solving = entry.async_create_background_task(
                self.hass, self._async_solve(task), "plan"
            )

    async def _async_solve(self, task: Task) -> None:
        predictive = self._predictive
        try:
            plan = await self.hass.async_add_executor_job(
                solve, task, predictive.plan, _SOLVER_LIMIT_S
            )
        except Exception as error:
            missing = isinstance(error, SolverMissingError)
            trouble = Status.SOLVER_MISSING if missing else Status.SOLVER_FAILED
            predictive.fail(trouble)
            self._log(trouble, error)
        else:
            predictive.accept(plan)

    def _log(self, status: Status, error: Exception | None = None) -> None:
        """Once for each trouble, and once when it is over. The EMS reports missing inputs."""
        if status in (self._logged, Status.STARTING, Status.INPUT_MISSING):
            return
        before, self._logged = self._logged, status
        if status is Status.ACTIVE:
            if before:
                LOGGER.info("The predictive strategy has a plan")
        elif error:
            unexpected = None if isinstance(error, SolverError) else error
            LOGGER.warning(
                "No plan, so surplus decides: %s (%s)", status, error, exc_info=unexpected
            )
        else:
            # A new site has no forecast for a day, which is no fault.
            log = LOGGER.warning if before is Status.ACTIVE else LOGGER.info
            log("No plan, so surplus decides: %s", status)

    def _compare(self, snapshot: Snapshot, decision: Decision) -> None:
        predictive, settings = self._predictive, self.site.settings
        state, tariff = predictive.state, predictive.tariff
        grid_w = snapshot.grid.power_w if snapshot.grid and state and not state.islanded else 0.0
        counts = self.in_use and settings.mode is Mode.AUTOMATIC
        if not (counts and state and tariff) or isinstance(grid_w, Missing):
            self._shadow.pause()
            return
        pv_kw, plan = state.pv_kw, predictive.plan
        if state.throttled and plan and (step := plan.step_at(state.now)) is not None:
            pv_kw = max(pv_kw, float(plan.task.problem.pv_kw[step]))
        load_w = state.load_kw * 1000
        for readings in (snapshot.wallboxes, snapshot.flexible_loads, snapshot.heat_pumps):
            for asset_id, reading in readings.items():
                power_w = reading.power_w
                if isinstance(power_w, Missing):
                    power_w = decision.assets[asset_id].power_w
                load_w += power_w
        powers = Powers(pv_kw * 1000, load_w, max(grid_w, 0.0), max(-grid_w, 0.0))
        self._shadow.observe(state, powers, tariff, settings)

    async def async_plan(self) -> dict[str, Any]:
        """Under another strategy, this is what the planner would do from now on."""
        self._ask_for_prices(time.time())
        if self._asking:
            await asyncio.wait([self._asking])
        self._renew()
        if self._solving:
            await asyncio.wait([self._solving], timeout=LATE_AFTER_S)
        predictive = self._predictive
        plan = predictive.plan if predictive.status is Status.ACTIVE else None
        return {
            "status": predictive.status.value,
            "in_use": self.in_use,
            "currency": self.hass.config.currency,
            "made_at": local_text(plan.task.state.now) if plan else None,
            "step_s": QUARTER_S,
            "hydrogen_value_per_kg": self._hydrogen_value(2),
            "hydrogen_need_kg": round(predictive.need_kg, 2) if plan else None,
            "gain": self._gain(),
            "steps": steps_of(plan, time.time()) if plan else [],
        }

    def _hydrogen_value(self, digits: int) -> float | None:
        plan = self._predictive.plan
        if plan is None or self.site.plant.tank is None:
            return None
        return round(plan.task.problem.hydrogen_value, digits)

    def _entities(self) -> Iterator[Sensor]:
        currency = self.hass.config.currency
        yield Sensor(
            key="plan_status",
            device_class=SensorDeviceClass.ENUM,
            options=[NOT_IN_USE, *(status.value for status in Status)],
            value_fn=lambda _: self._status(),
        )
        yield Sensor(
            key="plan_gain",
            device_class=SensorDeviceClass.MONETARY,
            state_class=SensorStateClass.TOTAL,
            native_unit_of_measurement=currency,
            suggested_display_precision=2,
            value_fn=lambda _: self._shown_gain,
        )
        if self.site.plant.tank:
            yield Sensor(
                key="hydrogen_value",
                state_class=SensorStateClass.MEASUREMENT,
                native_unit_of_measurement=f"{currency}/kg",
                value_fn=lambda _: self._hydrogen_value(1) if self.in_use else None,
            )

    def _status(self) -> str:
        running = self.in_use and self.site.settings.mode is not Mode.OFF
        return self._predictive.status.value if running else NOT_IN_USE

    def _dump(self) -> Stored:
        return {
            "seasons": self._seasons.dump(),
            "shadow": self._shadow.dump(),
            "shown_gain": self._shown_gain,
            "shown_on": self._shown_on,
            "prices": self._tariffs.dump(),
        }

    def _parse(self, stored: Stored) -> tuple[Seasons, Shadow, float, str]:
        plant = self.site.plant
        self._tariffs.restore(stored["prices"])
        seasons, shadow = Seasons(plant, stored["seasons"]), Shadow(plant, stored["shadow"])
        return seasons, shadow, float(stored["shown_gain"]), str(stored["shown_on"])

    def diagnostics(self) -> Mapping[str, Any]:
        plan = self._predictive.plan
        steps = steps_of(plan, time.time()) if plan else []
        return {"status": self._status(), "steps": steps, "stored": self._dump()}

    @classmethod
    def register(cls, hass: HomeAssistant) -> None:
        hass.services.async_register(
            DOMAIN, "get_plan", _async_get_plan, vol.Schema({}), SupportsResponse.ONLY
        )

    @classmethod
    def options_form(cls, hass: HomeAssistant) -> vol.Schema:
        return options_form(hass)

    @classmethod
    def check_options(cls, hass: HomeAssistant, answers: dict[str, Any]) -> dict[str, Any]:
        check_options(hass, answers)
        return answers


async def _async_get_plan(call: ServiceCall) -> ServiceResponse:
    if (part := loaded_site(call.hass).part(PlannerPart)) is None:
        raise translated(HomeAssistantError, "no_planner")
    return await part.async_plan()
