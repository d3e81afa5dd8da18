"""The safety loop. It runs on its own timer and on state changes, in every mode of the site."""

import asyncio
import time
from collections.abc import Callable, Collection
from datetime import datetime, timedelta

from homeassistant.core import CALLBACK_TYPE, Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.event import async_track_state_change_event, async_track_time_interval
from homeassistant.util.hass_dict import HassKey

from ....const import DOMAIN, LOGGER
from ....ems.settings import Mode
from ....ems.values import Missing
from ....errors import translated
from ....safety.derived import CONTROL_ERROR
from ....safety.rules import Cause, Reading, Rule
from ....safety.supervisor import ResetRefusedError, Safety, Verdict
from ....safety.watch import Urgency
from ....storage import Stored
from ....supervision import async_send_heartbeat, supervision
from ...runtime import Site
from .limits import limits_by_entity
from .outputs import Outputs
from .right_of_way import RightOfWay
from .wiring import SafetyWiring

EVENT_RESET = f"{DOMAIN}_reset"
CYCLE_S = 1.0
_RUNNING: HassKey[SafetyService] = HassKey(f"{DOMAIN}_safety")
_SAVE_EVERY_S = 600.0
_STALLED_CYCLES = 30
# A station ends its own first fill 0.4 bar above the lowest pressure.
_FIRST_FILL_BAR = 0.3


class SafetyService:
    safety: Safety

    def __init__(self, site: Site, wiring: SafetyWiring) -> None:
        self.site, self.hass, self.wiring = site, site.hass, wiring
        self.outputs = Outputs(site.hass, site.config_entry, wiring.channels)
        self._right_of_way = RightOfWay(site.hass, len(wiring.emergency_switches))
        self._emergency = Verdict(
            emergency=True, stopped=wiring.stoppable, held=frozenset(), blind=False
        )
        self.verdict = self._emergency
        self._store = site.store("safety")
        self._saved: tuple[float, object] = (site.hass.loop.time(), None)
        self._saved_latch = False
        self._on_evaluated: Callable[[], None] = lambda: None
        self._subscriptions: list[CALLBACK_TYPE] = []
        self._inputs_of: dict[str, list[str]] = {}
        self._unseen: dict[str, Reading] = {}
        """Readings that no evaluation has seen yet. They count even if they have passed."""
        self._follow_up: asyncio.Task[None] | None = None
        self._error: Exception | None = None
        self._last_control_cycle: float | None = None
        self._cycles_without_control = 0
        self._maybe_on = set(filter(None, (wiring.lamp, wiring.first_fill)))

    async def async_load(self) -> None:
        def build(stored: Stored | None) -> Safety:
            plant, rules = self.site.plant, self.wiring.rules
            safety = Safety(plant, rules, stored, now=time.time(), cycle_s=CYCLE_S)
            if safety.take_new_trips():
                raise ValueError("it is not a state of the safety service")
            return safety

        self.safety = await self._store.async_load(build) or build(None)
        self._saved_latch = self.safety.latch is not None
        if self._store.unreadable:
            self.safety.trip(time.time(), Cause.STORAGE_UNREADABLE)

    @callback
    def async_start(self, on_evaluated: Callable[[], None]) -> None:
        wiring = self.wiring
        self._on_evaluated = on_evaluated
        self.hass.data[_RUNNING] = self
        supervision(self.hass).limits = limits_by_entity(wiring)
        watched = {*self.safety.urgent_inputs, wiring.chain, wiring.local_reset}
        watched.update(*wiring.switches.values())
        for name, channel in wiring.channels.items():
            if name in watched:
                self._inputs_of.setdefault(channel.entity_ids[0], []).append(name)
        self._subscriptions = [
            async_track_state_change_event(self.hass, self._inputs_of, self._async_changed),
            async_track_time_interval(
                self.hass, self._async_tick, timedelta(seconds=CYCLE_S), name="safety loop"
            ),
        ]
        self.async_evaluate()

    async def async_stop(self) -> None:
        self.hass.data.pop(_RUNNING, None)
        supervision(self.hass).limits = {}
        while self._subscriptions:
            self._subscriptions.pop()()
        if self._follow_up:
            await self._follow_up
        self._right_of_way.async_give_back()
        await self._store.async_save(self.safety.dump())

    @callback
    def _async_changed(self, event: Event[EventStateChangedData]) -> None:
        old, new = event.data["old_state"], event.data["new_state"]
        for name in self._inputs_of[event.data["entity_id"]]:
            channel = self.wiring.channels[name]
            reading = channel.parse(new) if new else Missing.UNAVAILABLE
            urgency = self.safety.urgency(name, reading)
            if urgency is Urgency.EMERGENCY:
                self._unseen[name] = reading
                self._evaluate_after(() if self.verdict.emergency else self._stop_everything())
            elif urgency is Urgency.EVALUATE:
                self._unseen.setdefault(name, reading)
                self._evaluate_after(())
            if name == self.wiring.local_reset:
                if reading is True and old and channel.parse(old) is False:
                    self._reset_locally()
            elif name == self.wiring.chain and reading is False and not self.verdict.emergency:
                # Closing it again would undo what a person or an automation just did.
                by_hand = event.context.user_id or event.context.parent_id
                if by_hand and old and channel.parse(old) is True:
                    self.async_emergency_stop(name)
            else:
                self.outputs.async_check(name)

    def _stop_everything(self) -> list[asyncio.Task[None]]:
        if not self.verdict.emergency:
            self._right_of_way.async_take()
        supervision(self.hass).latched = True
        self.verdict = self._emergency
        self.site.async_restrict(self.verdict.restrictions)
        return self.outputs.async_stop_at_once(self.wiring.emergency_switches)

    def _evaluate_after(self, stops: Collection[asyncio.Task[None]]) -> None:
        """The record, the storage and the entities wait for the stop commands."""

        async def follow_up() -> None:
            if stops:
                await asyncio.wait(stops, timeout=self._right_of_way.span_s)
            self._follow_up = None
            self.async_evaluate()

        if self._follow_up is None:
            self._follow_up = self.site.config_entry.async_create_task(
                self.hass, follow_up(), "safety evaluation", eager_start=False
            )

    @callback
    def _async_tick(self, _: datetime) -> None:
        cycle = supervision(self.hass).healthy_cycle_at
        stalled = cycle == self._last_control_cycle
        self._cycles_without_control = self._cycles_without_control + 1 if stalled else 0
        self._last_control_cycle = cycle
        if self._follow_up is None:
            self.async_evaluate()

    @callback
    def async_evaluate(self) -> None:
        try:
            self._evaluate(time.time())
        except Exception as error:
            if self._error is None:
                self._stop_everything()
                LOGGER.exception("The safety rules could not be evaluated")
            self._error = error
            self.safety.trip(time.time(), Cause.SAFETY_ERROR, repr(error))
            self.outputs.async_demand(dict.fromkeys(self.wiring.emergency_switches, False))
        else:
            self._error = None
            async_send_heartbeat(self.hass)
        self._save_if_due()
        self._on_evaluated()

    def _evaluate(self, now: float) -> None:
        inputs = {name: channel.read(now) for name, channel in self.wiring.channels.items()}
        failing = (
            self.site.control_error is not None or self._cycles_without_control > _STALLED_CYCLES
        )
        # In the other modes nothing depends on the energy manager.
        inputs[CONTROL_ERROR] = failing and self.site.settings.mode is Mode.AUTOMATIC
        unseen, self._unseen = self._unseen, {}
        if any(inputs[name] != reading for name, reading in unseen.items()):
            self.safety.evaluate(now, inputs | unseen)
        verdict = self.safety.evaluate(now, inputs)
        if verdict.emergency and not self.verdict.emergency:
            self._stop_everything()
        self.verdict = verdict
        supervision(self.hass).latched = verdict.emergency
        self.site.async_restrict(verdict.restrictions)
        self.outputs.async_demand(self._wanted(verdict))

    def _wanted(self, verdict: Verdict) -> dict[str, bool]:
        wiring = self.wiring
        wanted = {wiring.chain: verdict.chain} if wiring.chain and verdict.chain is not None else {}
        for asset in verdict.stopped:
            wanted |= dict.fromkeys(wiring.switches[asset], False)
        # These two are switched off once, and are then the user's again.
        for name, on in ((wiring.lamp, verdict.emergency), (wiring.first_fill, self._filling())):
            if name and on:
                self._maybe_on.add(name)
            elif name and wiring.channels[name].holds(False):
                self._maybe_on.discard(name)
            if name in self._maybe_on and on is not None:
                wanted[name] = on
        return wanted

    def _filling(self) -> bool | None:
        """Whether the station must allow an empty tank. None leaves that to the station."""
        tank = self.site.plant.tank
        if self.safety.commissioning_until is None:
            return False
        bar = self.safety.inputs[f"{tank.id}.pressure_bar"] if tank else Missing.NOT_MAPPED
        lowest = self.wiring.protection.min_pressure_bar + _FIRST_FILL_BAR
        return isinstance(bar, Missing) or bar < lowest or None

    @property
    def standing(self) -> object:
        """Changes whenever there is something new to show or to store."""
        safety = self.safety
        active = [watch.id for watch in safety.watches if watch.active]
        return safety.latch and safety.latch.at, safety.commissioning_until, active

    def _save_if_due(self) -> None:
        now, standing = self.hass.loop.time(), self.standing
        saved_at, saved = self._saved
        if standing == saved and now - saved_at < _SAVE_EVERY_S:
            return
        self._saved = (now, standing)
        if (latched := self.safety.latch is not None) == self._saved_latch:
            self._store.async_save_within(1.0, self.safety.dump)
            return
        self._saved_latch = latched
        self.site.config_entry.async_create_task(
            self.hass, self._store.async_save(self.safety.dump()), "store the latch"
        )

    @callback
    def async_emergency_stop(self, note: str | None = None) -> None:
        if self._unseen:
            self.async_evaluate()  # an alarm that came first is the first cause
        self._stop_everything()
        self.safety.trip(time.time(), Cause.MANUAL, note)
        self.async_evaluate()

    @callback
    def async_reset(self, user_id: str | None = None, *, local: bool = False) -> None:
        """End every stop that waits for a person. Raises an error that names what still holds."""
        if self.wiring.local_reset_only and not local:
            entity = self.wiring.local_reset
            raise translated(ServiceValidationError, "reset_only_local", entity=entity)
        self.async_evaluate()
        if self._error is not None:
            cause = self.wiring.title(Cause.SAFETY_ERROR)
            raise translated(ServiceValidationError, "reset_refused", causes=cause)
        latch = self.safety.latch
        try:
            if not self.safety.reset(time.time()):
                return
        except ResetRefusedError as refusal:
            causes = "; ".join(dict.fromkeys(map(self.obstacle, refusal.rules)))
            raise translated(ServiceValidationError, "reset_refused", causes=causes) from refusal
        LOGGER.warning("Safety was reset %s", "on site" if local else "in Home Assistant")
        self.async_evaluate()
        data = {"cause": latch.cause.value if latch else None, "local": local, "user_id": user_id}
        self.hass.bus.async_fire(EVENT_RESET, data)

    def obstacle(self, rule: Rule) -> str:
        """Why this rule bars a reset: its cause, or that its input cannot show that it has gone."""
        lost = isinstance(self.safety.inputs.get(rule.input), Missing)
        return self.wiring.describe(Cause.SAFETY_INPUT_LOST if lost else rule.cause, rule.input)

    def _reset_locally(self) -> None:
        try:
            self.async_reset(local=True)
        except HomeAssistantError as error:
            LOGGER.warning("The local reset had no effect: %s", error)

    @callback
    def async_commission(self, seconds: float | None) -> None:
        """Allow an empty tank for this long; None ends that."""
        if seconds is None:
            self.safety.end_commissioning()
        else:
            self.safety.start_commissioning(time.time() + seconds)
        self.async_evaluate()


def running_service(hass: HomeAssistant) -> SafetyService:
    """For an action. Raises a translated error if no site is running."""
    if (service := hass.data.get(_RUNNING)) is None:
        raise translated(ServiceValidationError, "no_site")
    return service
