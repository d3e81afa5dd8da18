"""One wallbox: its charge mode, turned into a current."""

from math import floor, inf

from ..units import HOUR_S
from .advice import CarNeed
from .allocator import Claim
from .consumer import Consumer
from .decision import AssetDecision, Reason
from .plant import Wallbox
from .sessions import Sessions
from .settings import ChargeMode, Charging
from .snapshot import Snapshot, WallboxReading
from .timers import Delay, Peak, Switch
from .unit import lines_of
from .values import NOT_MAPPED, Flag, Missing, is_lost
from .view import NOISE_W, View

_DEFAULT_WISH = Charging()
_REST_S = 60.0
# A car follows a new current within this long. The current rises no more often.
_FOLLOW_S = 15.0
_RAISE_MARGIN_A = 0.25
_SATED_AFTER_S = 60.0
_SATED_BELOW_A = 2.0
# On surplus, each start within the window makes the next wait longer and for more sun.
_START_WINDOW_S = 12 * HOUR_S
_MOST_STARTS = 6
_REST_PER_START_S = 1200.0
_HIGHER_PER_START = 0.1
# A cloud is sat out only while this much of the session's energy is solar.
_SOLAR_GOAL = 0.92
_SHORT_STOP_DELAY_S = 60.0
_LONGER_STOP_DELAY = 4
# Cars take less than they are offered, and slow down towards the end.
_DEADLINE_FACTOR = 1.15
_DEADLINE_MARGIN_S = 600.0


class Box(Consumer):
    def __init__(self, spec: Wallbox, voltage_v: float, view: View) -> None:
        self.w_per_a = per_a = voltage_v * spec.phases
        switch = Switch(0.0, _REST_S)
        super().__init__(
            spec.id, switch, spec.min_current_a * per_a, spec.max_current_a * per_a, view
        )
        self.spec = spec
        self.rank, self.lines = spec.rank, lines_of(spec.phases, spec.phase)
        self.may_use_storage = spec.may_use_storage
        self.sessions = Sessions()
        self.reading = WallboxReading()
        self._lost: str | None = None
        self._changed_at = -inf
        self._offered = Peak()
        self._sated = Delay()
        self._boost = Delay()
        self._unboost = Delay()
        self._boosted = False
        self._hurrying: tuple[float, float] | None = None

    @property
    def _wish(self) -> Charging:
        return self.view.settings.charging.get(self.id, _DEFAULT_WISH)

    def observe(self, snapshot: Snapshot) -> None:
        view, switch = self.view, self.switch
        self.reading = reading = snapshot.wallboxes[self.id]
        amps = reading.current_a
        on: Flag = reading.on
        if on is NOT_MAPPED:
            on = amps if isinstance(amps, Missing) else amps > 0
        was_on = switch.on
        switch.observe(on, view)
        if switch.on and not was_on and switch.since > -inf:
            self.sessions.starts.append(view.now)
        self.fault = reading.fault is True
        self._lost = None
        for name in ("plugged", "current_a", "on"):
            if is_lost(getattr(reading, name)):
                self._lost = name
        self.metered = not isinstance(reading.power_w, Missing)
        self.stuck_w = 0.0
        if self._lost or not switch.known:
            # It keeps charging without us, and a restart may give it its full current.
            if switch.on or switch.wanted or not switch.ever_seen:
                self.stuck_w = self.max_w
            self.present_w = 0.0
        else:
            self._estimate(self.max_w if isinstance(amps, Missing) else amps * self.w_per_a)
        if not isinstance(reading.power_w, Missing):
            self.present_w = self.drawn_w = max(reading.power_w, 0.0)
        short = self.present_w < self.set_w - _SATED_BELOW_A * self.w_per_a
        self.unsated = not self._sated.passed(short, view, _SATED_AFTER_S + view.cycle_s)

    def _estimate(self, setpoint_w: float) -> None:
        view, switch, reading = self.view, self.switch, self.reading
        set_w = min(setpoint_w, self.max_w) if switch.on else 0.0
        if set_w != self.set_w or self._changed_at > view.now:
            self.set_w, self._changed_at = set_w, view.now - view.dt
        lagging = not switch.on and view.now < switch.since + self.spec.stop_lag_s
        offered_w = max(setpoint_w, self.min_w) if lagging else set_w
        if reading.plugged is False or reading.charging is False:
            offered_w = 0.0
        self.present_w = self.drawn_w = self._offered.over(_FOLLOW_S, offered_w, view.now)

    def need(self) -> CarNeed | None:
        wish, session = self._wish, self.sessions.current
        if wish.mode is not ChargeMode.DEADLINE or wish.deadline is None:
            return None
        if self.reading.plugged is False or self._lost:
            return None
        # A deadline that had passed before this car came was meant for an earlier one.
        if wish.deadline <= (session.started if session else self.view.now):
            return None
        left_kwh = wish.target_kwh - (session.energy_kwh if session else 0.0)
        return CarNeed(energy_kwh=left_kwh, deadline=wish.deadline) if left_kwh > 0 else None

    def claim(self, claims: list[Claim]) -> float:
        view = self.view
        if self._settled():
            self.forget_delays()
            self._boosted = False
            return self.uses_w
        floor_w, top_w, reason = self._range()
        if view.islanded and not self.may_use_storage:
            floor_w = 0.0  # all beyond the surplus would come from storage
        hold = None if self.switch.on else self.switch.start_hold(view.now)
        if not top_w:
            self.stop(reason)
        elif floor_w and hold:
            self.stop(*hold)
        elif view.gap and floor_w < top_w:
            self.ride_out(view.gap, view)
            if floor_w and self.run is False and self.switch.on:
                self.start(floor_w, view.gap.reason)
                self.missing_input = view.gap.name
        elif not floor_w:
            claims.append(
                Claim(self.rank, self.min_w, top_w, self.switch.on, self._take_from_nothing)
            )
            return 0.0
        else:
            self.start(floor_w, reason)
            if floor_w < top_w:
                most_w = top_w - floor_w
                if self._wish.mode is ChargeMode.MINIMUM_PLUS_SOLAR:
                    most_w = max(most_w, self._wish.boost_surplus_w)
                claims.append(Claim(self.rank, 0.0, most_w, True, self._take_above_floor))
        self.forget_delays()
        return self.uses_w

    def _settled(self) -> bool:
        """Whether something other than the charge mode decides."""
        view = self.view
        if self.barred(view):
            return True
        if self._lost:
            self.ride_out(view.gap_for(f"{self.id}.{self._lost}", 0.0), view)
        elif self.reading.plugged is False:
            self.stop(Reason.NO_CAR)
        else:
            return self.overridden(view)
        return True

    def _range(self) -> tuple[float, float, Reason]:
        """What the mode takes without any surplus, and with plenty."""
        wish = self._wish
        if wish.mode is ChargeMode.OFF or (wish.mode is ChargeMode.FIXED and wish.fixed_w <= 0):
            return 0.0, 0.0, Reason.CHARGE_MODE
        if wish.mode is ChargeMode.FAST:
            return self.max_w, self.max_w, Reason.CHARGE_MODE
        if wish.mode is ChargeMode.FIXED:
            fixed_w = self.within_range(wish.fixed_w)
            return fixed_w, fixed_w, Reason.CHARGE_MODE
        if wish.mode is ChargeMode.MINIMUM_PLUS_SOLAR:
            return self.within_range(wish.minimum_a * self.w_per_a), self.max_w, Reason.CHARGE_MODE
        if wish.mode is ChargeMode.DEADLINE:
            return self._deadline_range(wish)
        return 0.0, self.max_w, Reason.SURPLUS

    def _deadline_range(self, wish: Charging) -> tuple[float, float, Reason]:
        view, session = self.view, self.sessions.current
        if session and session.energy_kwh >= wish.target_kwh:
            return 0.0, 0.0, Reason.TARGET_REACHED
        if need := self.need():
            task = (need.deadline, wish.target_kwh)
            takes_s = need.energy_kwh * 1000 / self.max_w * HOUR_S * _DEADLINE_FACTOR
            slack_s = need.deadline - view.now - takes_s - _DEADLINE_MARGIN_S
            if slack_s < view.cycle_s or (self._hurrying == task and self.switch.on):
                self._hurrying = task
                return self.max_w, self.max_w, Reason.DEADLINE
            if view.advice and view.advice.cars_w.get(self.id, 0.0) > 0:
                return self.within_range(view.advice.cars_w[self.id]), self.max_w, Reason.PLAN
        self._hurrying = None
        return 0.0, self.max_w, Reason.SURPLUS

    def _take_from_nothing(self, share_w: float) -> float:
        now = self.view.now
        starts = self.sessions.recent_starts(now, _START_WINDOW_S)
        if self.switch.on or not starts:
            return self.follow(share_w, self.spec.start_delay_s, self._stop_delay_s())
        rested_at = starts[-1] + _REST_PER_START_S * len(starts)
        if share_w < min(self.min_w * (1 + _HIGHER_PER_START * len(starts)), self._range()[1]):
            self.stop(Reason.NO_SURPLUS)
        elif len(starts) >= _MOST_STARTS:
            self.stop(Reason.START_BUDGET, starts[-_MOST_STARTS] + _START_WINDOW_S)
        elif now < rested_at:
            self.stop(Reason.MINIMUM_REST, rested_at)
        else:
            return self.follow(share_w, self.spec.start_delay_s, self._stop_delay_s())
        self.forget_delays()
        return 0.0

    def _stop_delay_s(self) -> float:
        view, session, delay_s = self.view, self.sessions.current, self.spec.stop_delay_s
        if session and session.solar_kwh < _SOLAR_GOAL * session.energy_kwh:
            return min(delay_s, _SHORT_STOP_DELAY_S)
        # A box that had to start again has few starts left, and the grid can bridge for it.
        from_battery = isinstance(view.battery_w, Missing) or view.battery_w > NOISE_W
        if len(self.sessions.starts) > 1 and view.on_grid and not from_battery:
            return delay_s * _LONGER_STOP_DELAY
        return delay_s

    def _take_above_floor(self, share_w: float) -> float:
        view, wish = self.view, self._wish
        before_w, surplus_w = self.uses_w, self.want_w + share_w
        if wish.mode is ChargeMode.MINIMUM_PLUS_SOLAR and wish.boost_surplus_w > 0:
            plenty = surplus_w >= wish.boost_surplus_w
            rises = self._boost.passed(plenty, view, self.spec.start_delay_s)
            falls = self._unboost.passed(not plenty, view, self.spec.stop_delay_s)
            self._boosted = rises or (self._boosted and not falls)
            if self._boosted:
                self.start(self.max_w, Reason.SURPLUS)
        elif share_w >= self.w_per_a:
            self.start(surplus_w, Reason.SURPLUS)
        return self.uses_w - before_w

    def finish(self) -> AssetDecision:
        spec = self.spec
        has_switch = self.reading.on is not NOT_MAPPED
        if self.run is None:
            return self.decision({})
        # A box charges on for a while after a stop, so its current goes to the minimum too.
        amps = self._amps() if self.run else spec.min_current_a if has_switch else 0.0
        self.want_w = amps * self.w_per_a if self.run else 0.0
        decision = self.decision({"current_a": amps})
        if not has_switch:
            decision.commands = {"current_a": amps}
        elif not self.run:
            decision.commands = {"on": False, "current_a": amps}
        return decision

    def _amps(self) -> float:
        wanted_a, present_a = self.want_w / self.w_per_a, self.set_w / self.w_per_a
        if self.switch.on and wanted_a > present_a and self.reason is Reason.SURPLUS:
            if self.view.now < self._changed_at + _FOLLOW_S:
                wanted_a = present_a
            elif self.want_w < self.max_w:
                wanted_a = max(wanted_a - _RAISE_MARGIN_A, present_a)
        return max(float(floor(wanted_a + 1e-9)), self.spec.min_current_a)
