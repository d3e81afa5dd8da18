"""The site at run time. Each cycle freezes the inputs, lets the EMS decide, and writes."""

import asyncio
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.device_registry import DeviceEntryType
from homeassistant.helpers.update_coordinator import UpdateFailed

from ..const import DOMAIN, LOGGER, SITE
from ..coordinator import Coordinator, EntityGroup
from ..descriptions import Description
from ..ems.advice import Advisor, Forecast
from ..ems.controller import Ems
from ..ems.decision import Decision
from ..ems.settings import Charging, Mode, Override, Restrictions, Settings, Strategy
from ..ems.snapshot import Snapshot
from ..errors import translated
from ..storage import EntryStore, Stored
from ..supervision import supervision
from .actuators import Actuators, Commands
from .part import Part
from .settings import check_settings, dump_settings, parse_settings
from .wiring import Wiring

CYCLE_S = 1.0
# Totals alone are saved seldom, to spare a Raspberry Pi's card.
_SAVE_EVERY_S = 600.0
# A heat pump takes two steps to its normal mode, and the EMS a third to read them back.
_HAND_BACK_ROUNDS = 3
_HAND_BACK_S = 15.0

type CycleListener = Callable[[Snapshot, Decision], None]
type Forecasting = Callable[[float, float, int], Forecast | None]


class Site(Coordinator[Decision]):
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        super().__init__(hass, entry, CYCLE_S)
        self.wiring = Wiring(hass, entry)
        self.plant = self.wiring.plant
        self.actuators = Actuators(hass, entry, self.wiring.assets.values())
        self.settings = Settings()
        self.override_minutes = 60.0
        self.restrictions = Restrictions()
        self.parts: list[Part] = []
        self.advisors: dict[Strategy, Advisor] = {}
        self.forecast: Forecasting = lambda start, step_s, steps: None
        """Takes a start in Unix time, a step in seconds, and a number of steps."""
        self.control_error: Exception | None = None
        """What the last cycle raised."""
        self.cycle_time_s = 0.0
        self._ems = Ems(self.plant, cycle_s=CYCLE_S)
        self.figures = self._ems.figures()
        self._store = EntryStore(hass, entry.entry_id, "site")
        self._saved_at = hass.loop.time()
        self._starts: dict[str, int] = {}
        self._saved_steered: list[str] = []
        self._cycle_listeners: dict[CycleListener, bool] = {}

    async def async_load(self) -> None:
        """What cannot be read leaves the defaults, in which nothing is written."""

        def parse(stored: Stored) -> tuple[Settings, float, Ems, list[str]]:
            settings = parse_settings(stored["settings"], self.wiring.assets)
            ems = Ems(self.plant, stored["ems"], cycle_s=CYCLE_S)
            return settings, float(stored["override_minutes"]), ems, [*stored.get("steered", ())]

        if loaded := await self._store.async_load(parse):
            self.settings, self.override_minutes, self._ems, self._saved_steered = loaded
            self.actuators.adopt(self._saved_steered)

    async def async_save(self) -> None:
        await self._store.async_save(self._dump())

    def _dump(self) -> Stored:
        return {
            "settings": dump_settings(self.settings),
            "override_minutes": self.override_minutes,
            "ems": self._ems.dump(),
            "steered": self.actuators.steered,
        }

    async def async_stop(self) -> None:
        state = supervision(self.hass)
        state.site_running, state.healthy_cycle_at = False, None
        await super().async_stop()
        if self.settings.mode is Mode.AUTOMATIC:
            await self._async_hand_back()
        while self.parts:
            part = self.parts.pop()
            try:
                await part.async_stop()
            except Exception:
                LOGGER.exception("Error while stopping the site's %s", part.key)
        await self.async_save()

    def part[P: Part](self, part_type: type[P]) -> P | None:
        return next((part for part in self.parts if isinstance(part, part_type)), None)

    def store(self, name: str, version: int = 1) -> EntryStore:
        return EntryStore(self.hass, self.config_entry.entry_id, name, version)

    @callback
    def async_on_cycle(self, listener: CycleListener) -> None:
        """Call this after each cycle that decided, until the site unloads."""
        self._cycle_listeners[listener] = True

    @callback
    def async_add_entities(
        self,
        descriptions: Iterable[Description[Any]],
        asset_id: str | None = None,
        *,
        need_decision: bool = False,
    ) -> None:
        """Add entities to the site's device or to an asset's. Their texts are `site_<key>`.

        They stay available while cycles fail, unless they need the decision.
        """
        entry = self.config_entry
        self.async_add_group(
            EntityGroup(
                identifier=f"{entry.entry_id}_{asset_id}" if asset_id else entry.entry_id,
                device={
                    "name": entry.subentries[asset_id].title if asset_id else entry.title,
                    "model_id": entry.subentries[asset_id].subentry_type if asset_id else SITE,
                    "entry_type": DeviceEntryType.SERVICE,
                },
                descriptions=[replace(d, always_available=not need_decision) for d in descriptions],
                translation_prefix=SITE,
                target=self,
                subentry_id=asset_id,
            )
        )

    @callback
    def async_restrict(self, restrictions: Restrictions) -> None:
        """Safety's word. Writes under way to what it newly stops are dropped at once."""
        before, self.restrictions = self.restrictions, restrictions
        began = restrictions.emergency and not before.emergency
        for asset_id in self.actuators.by_asset if began else restrictions.stopped - before.stopped:
            if actuator := self.actuators.by_asset.get(asset_id):
                actuator.async_cancel()

    async def async_change(self, **changes: Any) -> None:
        """Change fields of the settings, and store them."""
        settings = replace(self.settings, **changes)
        check_settings(settings)
        ended = self.settings.mode is Mode.AUTOMATIC and settings.mode is not Mode.AUTOMATIC
        self.settings = replace(settings, overrides={}) if ended else settings
        await self.async_save()
        if ended:
            await self._async_hand_back()

    async def _async_hand_back(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(_HAND_BACK_S):
                for _ in range(_HAND_BACK_ROUNDS):
                    await self.actuators.async_hand_back(self._let_go())

    def _let_go(self) -> Mapping[str, Commands]:
        try:
            return self._ems.let_go(self.wiring.snapshot(time.time()))
        except Exception:
            LOGGER.exception("Could not work out what to hand back")
            return {}

    def charging(self, wallbox_id: str) -> Charging:
        return self.settings.charging.get(wallbox_id) or Charging()

    async def async_change_charging(self, wallbox_id: str, **changes: Any) -> None:
        charging = replace(self.charging(wallbox_id), **changes)
        await self.async_change(charging={**self.settings.charging, wallbox_id: charging})

    def override(self, asset_id: str) -> Override | None:
        override = self.settings.overrides.get(asset_id)
        return override if override and override.until > time.time() else None

    async def async_override(
        self,
        asset_id: str,
        on: bool | None,
        seconds: float | None = None,
        power_w: float | None = None,
    ) -> None:
        """Force an asset on or off for a while; None gives it back to the strategy."""
        overrides = {key: o for key in self.settings.overrides if (o := self.override(key))}
        overrides.pop(asset_id, None)
        if on is not None:
            if self.settings.mode is not Mode.AUTOMATIC:
                raise translated(ServiceValidationError, "override_needs_automatic")
            if on and self.restrictions.emergency:
                raise translated(ServiceValidationError, "emergency_stop_latched")
            until = time.time() + (seconds or 60 * self.override_minutes)
            overrides[asset_id] = Override(on=on, until=until, power_w=power_w)
        await self.async_change(overrides=overrides)

    async def _async_update_data(self) -> Decision:
        started = time.perf_counter()
        try:
            snapshot = self.wiring.snapshot(time.time())
            advisor = self.advisors.get(self.settings.strategy)
            decision = self._ems.step(snapshot, self.settings, self.restrictions, advisor)
            self.figures = self._ems.figures()
            self._apply(decision)
        except Exception as error:
            if self.control_error is None:
                LOGGER.exception("The control cycle failed")
            else:
                self.async_update_listeners()
            self.control_error = error
            raise translated(UpdateFailed, "cycle_failed", cause=error) from error
        self.control_error = None
        supervision(self.hass).healthy_cycle_at = self.hass.loop.time()
        self._tell_listeners(snapshot, decision)
        self.cycle_time_s = time.perf_counter() - started
        return decision

    def _apply(self, decision: Decision) -> None:
        switched = bool(decision.ended_sessions) or self.figures.starts_today != self._starts
        self._starts = dict(self.figures.starts_today)
        # When the site is off, the only commands are those that hand a device back.
        if self.settings.mode is not Mode.OBSERVE and supervision(self.hass).site_running:
            for asset_id, wanted in decision.assets.items():
                written = self.actuators.by_asset[asset_id].async_apply(wanted.commands)
                switched = switched or any(isinstance(value, bool) for value in written.values())
        if (steered := self.actuators.steered) != self._saved_steered:
            self._saved_steered, switched = steered, True
        # Timers and start budgets must outlive a power cut.
        if switched or self.hass.loop.time() - self._saved_at > _SAVE_EVERY_S:
            self._saved_at = self.hass.loop.time()
            self._store.async_save_within(1.0, self._dump)

    def _tell_listeners(self, snapshot: Snapshot, decision: Decision) -> None:
        for listener, was_well in self._cycle_listeners.items():
            try:
                listener(snapshot, decision)
            except Exception:
                if was_well:
                    LOGGER.exception("Error after the control cycle")
                self._cycle_listeners[listener] = False
            else:
                self._cycle_listeners[listener] = True

    async def async_diagnostics(self) -> dict[str, Any]:
        now = time.time()
        subentries = self.config_entry.subentries.values()
        return {
            "subentries": [subentry.as_dict() for subentry in subentries],
            "inputs": {name: str(channel.read(now)) for name, channel in self.wiring.channels()},
            "decisions": {key: asdict(d) for key, d in self.data.assets.items()}
            if self.data
            else {},
            "control_error": repr(self.control_error),
            "stored": self._dump(),
            **{part.key: dict(part.diagnostics()) for part in self.parts},
        }


def loaded_site(hass: HomeAssistant) -> Site:
    """The site, for an action. Raises a translated error if none is running."""
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        if isinstance(entry.runtime_data, Site):
            return entry.runtime_data
    raise translated(ServiceValidationError, "no_site")
