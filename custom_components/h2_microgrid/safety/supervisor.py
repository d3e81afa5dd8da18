"""Evaluates the rules, and holds the latch."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

from ..ems.plant import Plant
from ..ems.settings import Restrictions
from ..ems.values import NOT_MAPPED, Missing
from . import derived
from .checks import Moment
from .derived import Derived, hydrogen_side, stop_roles
from .rules import Cause, Check, Inputs, Reading, Rule, Severity
from .trips import Trip, TripLog, plain
from .watch import Urgency, Watch, optional_number

STARTING_S = 120.0
"""After a start, an input that has not arrived yet is late, not lost, for this long."""
_MAX_STEP_CYCLES = 5
_UNWATCHED_S = 60.0
"""After a longer pause, the tank may have been filled or drawn from unseen."""
_FILLED_BAR = 1.0
"""The first fill is done this far above the lowest allowed pressure."""
_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Verdict:
    emergency: bool
    stopped: frozenset[str]
    """Assets that must be switched off."""
    held: frozenset[str]
    """Assets that are off and may not start while a rule cannot yet tell."""
    blind: bool
    """An input that the whole hydrogen side rests on is missing."""

    @property
    def chain(self) -> bool | None:
        """Whether the chain output is to be closed. None, while blind: leave it as it is."""
        if self.emergency:
            return False
        return None if self.blind else True

    @property
    def restrictions(self) -> Restrictions:
        return Restrictions(emergency=self.emergency, stopped=self.stopped | self.held)


class ResetRefusedError(Exception):
    def __init__(self, rules: list[Rule]) -> None:
        super().__init__(", ".join(rule.id for rule in rules))
        self.rules = rules


def _widened(rule: Rule, plant: Plant) -> Rule:
    """Shut valves concern all that runs behind them, and so does an alarm that cannot be read."""
    shuts_valves = plant.tank is not None and plant.tank.id in rule.assets
    if shuts_valves or (rule.check is Check.MISSING and rule.severity is Severity.EMERGENCY):
        return replace(rule, assets=tuple(dict.fromkeys((*rule.assets, *hydrogen_side(plant)))))
    return rule


class Safety:
    """Call `evaluate` at least every `cycle_s`, and whenever `urgency` asks for it."""

    def __init__(
        self, plant: Plant, rules: Iterable[Rule], stored: Any = None, *, now: float, cycle_s: float
    ) -> None:
        self._plant = plant
        self._max_step_s = _MAX_STEP_CYCLES * cycle_s
        self._stoppable = frozenset(stop_roles(plant))
        self._derived = Derived(plant)
        # Of rules that trip together, the gravest is the first cause.
        ranked = sorted(rules, key=lambda rule: -list(Severity).index(rule.severity))
        self._rules = {rule.id: _widened(rule, plant) for rule in ranked}
        self._hydrogen = frozenset(hydrogen_side(plant))
        self._new_trips: list[Trip] = []
        self._stopped: frozenset[str] = frozenset()
        self._blind = False
        self._start_afresh()
        if stored is not None:
            try:
                self._restore(stored)
            except AttributeError, KeyError, TypeError, ValueError:
                self._start_afresh()
                self.trip(now, Cause.STORAGE_UNREADABLE)
        self._started = self._clock

    def _start_afresh(self) -> None:
        self.watches = [Watch(rule) for rule in self._rules.values()]
        self._stopping: dict[str, list[Watch]] = {}
        for watch in self.watches:
            if watch.rule.severity is not Severity.WARN:
                self._stopping.setdefault(watch.rule.input, []).append(watch)
        self.latch: Trip | None = None
        """The emergency stop's record, while it is latched."""
        self.commissioning_until: float | None = None
        self._first_fill = False
        self._log = TripLog()
        # Rules run on a clock of their own, which neither a stall nor a step of the real one moves.
        self._clock = 0.0
        self._now: float | None = None
        self.inputs: Inputs = {}
        """What the last evaluation saw, derived inputs included."""

    @property
    def trips(self) -> list[Trip]:
        return self._log.trips

    @property
    def urgent_inputs(self) -> Collection[str]:
        """The only inputs whose changes can have any `urgency`."""
        return self._stopping.keys()

    def take_new_trips(self) -> list[Trip]:
        trips, self._new_trips = self._new_trips, []
        return trips

    def urgency(self, name: str, reading: Reading) -> Urgency:
        """Whether a new reading can wait for the next cycle. Costs the same on any plant."""
        return max(
            (watch.urgency(reading) for watch in self._stopping.get(name, ())), default=Urgency.NONE
        )

    def evaluate(self, now: float, inputs: Inputs) -> Verdict:
        gap_s = 0.0 if self._now is None else now - self._now
        if abs(gap_s) > max(_UNWATCHED_S, self._max_step_s):
            for watch in self.watches:
                watch.forget_trend()
        if gap_s < 0 and self.commissioning_until is not None:
            self.commissioning_until += gap_s  # the clock was set back
        elapsed_s = min(max(gap_s, 0.0), self._max_step_s)
        self._now = now
        self._clock += elapsed_s
        self.inputs = seen = dict(inputs)
        self._log.observe(now, dict(inputs))
        locked = {a for w in self.watches if w.active and w.rule.latches for a in w.rule.assets}
        self._derived.extend(seen, self._clock, self._stopped, locked)
        seen[derived.EMERGENCY] = self.latch is not None
        seen[derived.ARMED] = self.latch is None and not self._blind
        self._end_commissioning_if_due(now)

        moment = Moment(seen, self._clock, elapsed_s)
        starting = self._clock - self._started < STARTING_S
        for watch in self.watches:
            was_active = watch.active
            commissioning = self.commissioning_until is not None and self._excuses(watch.rule)
            if watch.update(moment, starting=starting, commissioning=commissioning):
                self._record(now, watch)
            elif was_active and not watch.active:
                self._end(now, watch.id)
        return self.verdict()

    def verdict(self) -> Verdict:
        """What follows from the last evaluation, and from any trip or reset since."""
        stopped = set(self._stoppable if self.latch else ())
        held: set[str] = set()
        blind = False
        for watch in self.watches:
            rule = watch.rule
            if rule.severity is Severity.WARN:
                continue
            if watch.active:
                stopped.update(rule.assets)
            elif watch.present:
                held.update(rule.assets)
            if watch.present and rule.check is Check.MISSING:
                blind |= self._hydrogen.issubset(rule.assets)
        if self.commissioning_until is not None:
            stopped.update(cell.id for cell in self._plant.fuel_cells)
        self._stopped, self._blind = frozenset(stopped), blind
        return Verdict(
            emergency=self.latch is not None,
            stopped=self._stopped,
            held=frozenset(a for a in held - stopped if self._derived.at_rest(self.inputs, a)),
            blind=blind,
        )

    def _record(self, now: float, watch: Watch) -> None:
        rule = watch.rule
        if rule.severity is not Severity.WARN:
            value = plain(self.inputs.get(rule.input, NOT_MAPPED))
            trip = Trip(at=now, cause=rule.cause, severity=rule.severity, rule=watch.id)
            trip.input, trip.value, trip.assets = rule.input, value, list(rule.assets)
            self._add(trip)

    def trip(self, now: float, cause: Cause, note: str | None = None) -> None:
        """Latch the emergency stop for a cause that no rule sees."""
        self._add(Trip(at=now, cause=cause, severity=Severity.EMERGENCY, note=note))

    def _add(self, trip: Trip) -> None:
        if self.latch:
            name = trip.rule or trip.cause.value
            if name not in (self.latch.rule or self.latch.cause, *self.latch.followed_by):
                self.latch.followed_by.append(name)
            return
        if trip.severity is Severity.EMERGENCY:
            self.latch = trip
            trip.assets = sorted(self._stoppable)
        self._log.add(trip)
        self._new_trips.append(trip)

    def _end(self, now: float, rule_id: str) -> None:
        for trip in self.trips:
            if trip.rule == rule_id and trip.ended_at is None:
                trip.ended_at = now

    def reset_blockers(self) -> list[Rule]:
        """The rules whose cause must go before the emergency stop can be reset."""
        return [
            watch.rule
            for watch in self.watches
            if watch.rule.severity is Severity.EMERGENCY and watch.blocks_reset
        ]

    def reset(self, now: float) -> bool:
        """End every stop whose cause has gone. False when there was nothing to reset.

        Judged on the last evaluation, so evaluate first.
        """
        if self.latch and (blockers := self.reset_blockers()):
            raise ResetRefusedError(blockers)
        stops = [w for w in self.watches if w.active and w.rule.severity is not Severity.WARN]
        ended = [watch for watch in stops if watch.waits_for_reset]
        if not self.latch and not ended:
            if stops:
                raise ResetRefusedError([watch.rule for watch in stops])
            return False
        for watch in ended:
            self._end(now, watch.id)
        for watch in self.watches:
            if watch in ended or (watch.rule.reset_forgives and watch.present):
                watch.reset()
        if self.latch:
            self.latch.ended_at, self.latch = now, None
        return True

    def start_commissioning(self, until: float) -> None:
        """Allow an empty tank, for a first fill or a change of bottles. Fuel cells stay off."""
        self.commissioning_until, self._first_fill = until, False

    def end_commissioning(self) -> None:
        self.commissioning_until, self._first_fill = None, False

    def _excuses(self, rule: Rule) -> bool:
        """A pressure alarm does not say which limit it means. On a full tank, it is the upper."""
        if rule.cause is not Cause.PRESSURE_ALARM or (tank := self._plant.tank) is None:
            return True
        bar = self.inputs.get(f"{tank.id}.pressure_bar", NOT_MAPPED)
        return isinstance(bar, Missing) or bar < tank.full_bar / 2

    def _end_commissioning_if_due(self, now: float) -> None:
        if self.commissioning_until is None:
            return
        filled = False
        for rule in self._rules.values():
            pressure = self.inputs.get(rule.input, NOT_MAPPED)
            if rule.cause is Cause.UNDERPRESSURE and not isinstance(pressure, Missing):
                self._first_fill |= pressure < rule.limit
                filled = self._first_fill and pressure > rule.limit + _FILLED_BAR
        if filled or now >= self.commissioning_until:
            self.end_commissioning()

    def dump(self) -> dict[str, Any]:
        return {
            "version": _VERSION,
            "clock": self._clock,
            "now": self._now,
            "latched": self.latch is not None,
            "commissioning_until": self.commissioning_until,
            "first_fill": self._first_fill,
            "rules": {w.id: stored for w in self.watches if (stored := w.dump())},
            "trips": self._log.dump(),
        }

    def _restore(self, stored: dict[str, Any]) -> None:
        if stored["version"] != _VERSION or not isinstance(stored["latched"], bool):
            raise ValueError("not a state that this version wrote")
        self._clock = float(stored["clock"])
        self._now = optional_number(stored["now"])
        self.commissioning_until = optional_number(stored["commissioning_until"])
        self._first_fill = bool(stored["first_fill"])
        for watch in self.watches:
            if remembered := stored["rules"].get(watch.id):
                watch.restore(remembered)
        self._log.trips = [Trip.restore(trip) for trip in stored["trips"]]
        if stored["latched"]:
            emergencies = [trip for trip in self.trips if trip.severity is Severity.EMERGENCY]
            if not emergencies:
                raise ValueError("latched without a record")
            self.latch = emergencies[-1]
