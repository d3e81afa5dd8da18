"""The electrolyser stacks: how many run, which, and at what rate."""

from math import floor, inf

from ..units import HOUR_S
from .allocator import Claim
from .decision import AssetDecision, Reason
from .gas import Gas
from .plant import Stack
from .snapshot import Snapshot, StackReading
from .timers import Delay, Switch
from .unit import Load, spread
from .values import Missing
from .view import NOISE_W, View

START_DELAY_S = 60.0
# A stack that lacks its minimum rides it out until it has borrowed this long at minimum power.
_RIDE_THROUGH_S = 600.0
# A further stack starts only for this part of its rating beyond what the others can take.
_WORTH_A_START = 0.25
_RATE_DEADBAND_PCT = 2.0
_SOC_TOLERANCE = 0.01


class StackUnit(Load):
    def __init__(self, spec: Stack) -> None:
        min_w = spec.rated_w * spec.min_rate_pct / 100 if spec.has_rate else spec.rated_w
        switch = Switch(spec.min_run_s, spec.min_rest_s, spec.max_starts_per_day)
        super().__init__(spec.id, switch, min_w, spec.rated_w)
        self.spec = spec
        self.reading = StackReading()

    @property
    def run_hours(self) -> float:
        hours = self.reading.run_hours
        return self.switch.run_s / HOUR_S if isinstance(hours, Missing) else hours

    def observe(self, reading: StackReading, view: View) -> None:
        self.reading = reading
        switch, spec = self.switch, self.spec
        switch.observe(reading.on, view)
        self.fault = reading.fault is True
        if not switch.on:
            self.set_w = 0.0
        elif isinstance(reading.rate_pct, Missing):
            self.set_w = self.want_w or spec.rated_w
        else:
            self.set_w = spec.rated_w * reading.rate_pct / 100
        if not isinstance(reading.power_w, Missing):
            # Standby draw is there whatever is decided, so it is base load.
            self.present_w = max(reading.power_w, 0.0) if switch.on else 0.0
        elif switch.known and not self.fault:
            ramped = (view.now - switch.since) / spec.ramp_s if spec.ramp_s else 1.0
            self.present_w = min(self.set_w, spec.rated_w * ramped)
        else:
            self.present_w = 0.0
        self.drawn_w = self.present_w

    def finish(self) -> AssetDecision:
        spec = self.spec
        if not (self.run and spec.has_rate):
            return self.decision({})
        rate = max(float(floor(100 * self.want_w / spec.rated_w + 1e-6)), spec.min_rate_pct)
        present = self.reading.rate_pct
        if (
            not isinstance(present, Missing)
            and self.reason is not Reason.MANUAL
            and spec.min_rate_pct <= present <= rate < min(present + _RATE_DEADBAND_PCT, 100)
        ):
            rate = present
        self.want_w = spec.rated_w * rate / 100
        return self.decision({"rate_pct": rate})


class Stacks:
    def __init__(self, specs: tuple[Stack, ...], gas: Gas, view: View) -> None:
        self.units = [StackUnit(spec) for spec in specs]
        self.present_w = 0.0
        self.running = 0
        self.before_battery = False
        """The hysteresis strategy has switched them on, so they do not wait for the battery."""
        self.seeking = False
        self.spare_w = 0.0
        """Set before the allocation: the surplus with nothing taken off for the battery."""
        self._gas = gas
        self._view = view
        self._free: list[StackUnit] = []
        self._on: list[StackUnit] = []
        self._floor_w = 0.0
        self._export_w = 0.0
        self._overhead_w = 0.0
        self._reason = Reason.SURPLUS
        self._start = Delay()
        self._borrowed_ws = 0.0

    def observe(self, snapshot: Snapshot) -> None:
        before = self.running
        self.present_w, self.running = 0.0, 0
        for unit in self.units:
            unit.observe(snapshot.stacks[unit.id], self._view)
            self.present_w += unit.present_w
            self.running += unit.switch.on
        if self.running != before:
            self._start.since, self._borrowed_ws = None, 0.0

    def claim(
        self, claims: list[Claim], fuel_cell_busy: bool, must_yield: bool, export_w: float
    ) -> float:
        """Settle what does not depend on the surplus, and return the power that this takes.

        Beyond a plan, stacks get only what is left after `export_w` has been fed in.
        """
        view = self._view
        fixed_w = self._sort_out(fuel_cell_busy, must_yield)
        free = self._free
        self._overhead_w = 0.0 if fixed_w else self._gas.compressor_w
        if fixed_w:
            fixed_w += self._gas.compressor_w
        self.before_battery = False
        if not free:
            self._start.since, self._borrowed_ws = None, 0.0
            return fixed_w

        self._on = [unit for unit in free if unit.switch.on]
        self._floor_w, self._export_w, self._reason = 0.0, 0.0, Reason.SURPLUS
        if fuel_cell_busy:
            self._release(free, Reason.FUEL_CELL_RUNNING)
            return fixed_w + sum(unit.want_w for unit in free)
        if view.hysteresis:
            if not self._above_threshold():
                self._release(free, Reason.BATTERY_LOW)
                return fixed_w + sum(unit.want_w for unit in free)
            self.before_battery = True
            self._floor_w, self._reason = (self._on or free)[0].min_w, Reason.BATTERY_HIGH
        elif view.advice and view.advice.stacks_w is not None:
            self._floor_w, self._reason = max(view.advice.stacks_w, 0.0), Reason.PLAN
            self._export_w = inf if view.advice.only_planned else export_w
            self._give_way(claims)

        if self._floor_w:
            fixed_w += self._floor_w + self._overhead_w
            self._overhead_w = 0.0
        most_w = self._overhead_w + self._export_w - self._floor_w + NOISE_W
        for unit in free:
            most_w += unit.max_w
        least_w = 0.0 if self._floor_w else free[0].min_w + self._overhead_w
        rank = view.settings.stacks_rank
        claims.append(Claim(rank, least_w, max(most_w, least_w), bool(self._on), self._take))
        return fixed_w

    def _give_way(self, claims: list[Claim]) -> None:
        """A plan knows nothing of consumers that take surplus, so higher ranks keep their turn."""
        rank, spare_w = self._view.settings.stacks_rank, self.spare_w
        wanted_w = sum(c.max_w for c in claims if c.rank < rank and c.min_w <= spare_w)
        lack_w = min(wanted_w, spare_w) - max(spare_w - self._floor_w, 0.0)
        if lack_w > 0:
            self._floor_w, self._export_w = max(self._floor_w - lack_w, 0.0), 0.0

    def _sort_out(self, fuel_cell_busy: bool, must_yield: bool) -> float:
        view = self._view
        gap = view.soc_gap if view.hysteresis else view.gap
        self._free = []
        fixed_w = 0.0
        for unit in self.units:
            unit.rank = view.settings.stacks_rank
            if unit.barred(view) or self._gas.bars(unit, view, filling=True):
                pass
            elif fuel_cell_busy and (must_yield or not unit.switch.on):
                unit.stop(Reason.FUEL_CELL_RUNNING)
            elif unit.overridden(view):
                pass
            elif gap:
                unit.ride_out(gap, view)
            else:
                self._free.append(unit)
                continue
            fixed_w += unit.want_w
        return fixed_w

    def _above_threshold(self) -> bool:
        view = self._view
        assert not isinstance(view.soc, Missing)
        if view.soc >= min(view.settings.stacks_on_soc, view.top_soc) - _SOC_TOLERANCE:
            return True
        return bool(self._on) and view.soc > view.settings.stacks_off_soc

    def _release(self, units: list[StackUnit], reason: Reason) -> None:
        for unit in units:
            if until := unit.switch.run_until(self._view.now):
                unit.start(unit.min_w, Reason.MINIMUM_RUN, until)
            else:
                unit.stop(reason)

    def _take(self, share_w: float) -> float:
        view = self._view
        target_w = self._floor_w + max(share_w - self._export_w - self._overhead_w, 0.0)
        idle_reason = self._reason
        if idle_reason is not Reason.PLAN:
            waits = view.take_w and self.spare_w - target_w > self._free[0].min_w
            idle_reason = Reason.BATTERY_FIRST if waits else Reason.NO_SURPLUS
        for unit in self._free:
            unit.stop(idle_reason)
            if view.now < unit.switch.retry_at and (hold := unit.switch.start_hold(view.now)):
                unit.stop(*hold)
        chosen = list(self._on)
        held = self._stage_down(chosen, target_w) if chosen else None
        reserved_w = 0.0
        if len(chosen) == len(self._on) and target_w:
            reserved_w = self._stage_up(chosen, target_w)
        else:
            self._start.since = None
        if not chosen:
            return reserved_w + self._overhead_w - self._floor_w if reserved_w else -self._floor_w

        reason = self._reason
        if reason is Reason.SURPLUS and self.seeking:
            reason = Reason.SEEKING_SURPLUS
        fits_w = self._gas.room_kg * chosen[0].spec.kwh_per_kg * 1000 * HOUR_S / view.cycle_s
        spread(chosen, min(target_w, fits_w), reason)
        if held:
            held[0].reason, held[0].until = held[1], held[2]
        used_w = 0.0
        for unit in chosen:
            used_w += unit.want_w
        return max(used_w, reserved_w) + self._overhead_w - self._floor_w

    def _stage_down(
        self, chosen: list[StackUnit], target_w: float
    ) -> tuple[StackUnit, Reason, float] | None:
        """Drop stacks, the most worn first. Returns one that only a timer keeps running."""
        view = self._view
        lack_w = sum(unit.min_w for unit in chosen) - target_w
        if lack_w <= NOISE_W / 2:
            self._borrowed_ws = max(self._borrowed_ws - chosen[0].min_w * view.dt / 2, 0.0)
            return None
        dark = not isinstance(view.pv_w, Missing) and view.pv_w <= NOISE_W
        may_ride = self._reason is not Reason.PLAN and not dark
        held = None
        for unit in sorted(chosen, key=lambda unit: unit.run_hours, reverse=True):
            if lack_w <= NOISE_W / 2:
                return None
            if until := unit.switch.run_until(view.now):
                held = unit, Reason.MINIMUM_RUN, until
                continue
            allowed_ws = unit.min_w * _RIDE_THROUGH_S if may_ride else 0.0
            left_s = (allowed_ws - self._borrowed_ws) / lack_w
            if left_s >= view.cycle_s:
                # In whole minutes, or the entity that shows it would change every cycle.
                held = unit, Reason.STOP_DELAY, -((view.now + left_s) // -60) * 60
                break
            chosen.remove(unit)
            lack_w -= unit.min_w
        if lack_w > 0 and len(chosen) == len(self._on):
            self._borrowed_ws += lack_w * max(view.dt, 0.0)
        return held if lack_w > NOISE_W / 2 else None

    def _stage_up(self, chosen: list[StackUnit], target_w: float) -> float:
        """Add stacks one by one, the least worn first. Returns what a delayed start reserves."""
        view = self._view
        planned = self._reason is Reason.PLAN
        low_w = high_w = 0.0
        for unit in chosen:
            low_w += unit.min_w
            high_w += unit.max_w
        waiting = [unit for unit in self._free if not unit.switch.on]
        # A start that is under way keeps its turn.
        waiting.sort(key=lambda unit: (not unit.switch.wanted, unit.run_hours))
        starts_left = max(view.cycle_s // START_DELAY_S, 1)
        most = len(self._free)
        if view.advice and view.advice.most_stacks is not None:
            most = view.advice.most_stacks - (self.running - len(self._on))
        called = False
        for unit in waiting:
            margin_w = 0.0 if self._floor_w > low_w or unit.switch.wanted else NOISE_W
            worth_w = NOISE_W if self._floor_w > high_w else _WORTH_A_START * unit.max_w
            if target_w + 1 < max(low_w + unit.min_w + margin_w, high_w + worth_w):
                continue
            if len(chosen) >= most:
                unit.stop(Reason.PLAN)
                continue
            if hold := unit.switch.start_hold(view.now):
                unit.stop(*hold)
                continue
            called = True
            at_once = (self._floor_w and not chosen) or (planned and view.cycle_s > START_DELAY_S)
            due = self._start.passed(True, view, START_DELAY_S)
            if not starts_left or not (due or at_once or unit.switch.wanted):
                unit.stop(Reason.START_DELAY, self._start.end(START_DELAY_S) if not due else None)
                return min(target_w, high_w + unit.max_w)
            chosen.append(unit)
            starts_left -= 1
            low_w += unit.min_w
            high_w += unit.max_w
        if not called:
            self._start.since = None
        return 0.0

    def finish(self, assets: dict[str, AssetDecision]) -> None:
        for unit in self.units:
            assets[unit.id] = unit.finish()
