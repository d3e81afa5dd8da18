"""A plain switched load: on with surplus, or always on until it is shed."""

from .allocator import Claim
from .consumer import Consumer
from .decision import AssetDecision, Reason
from .plant import FlexibleLoad
from .snapshot import Snapshot
from .timers import Delay, Switch
from .unit import lines_of
from .values import Missing
from .view import View

_DELAY_S = 60.0


class SwitchedLoad(Consumer):
    def __init__(self, spec: FlexibleLoad, view: View) -> None:
        switch = Switch(spec.min_run_s, spec.min_rest_s)
        super().__init__(spec.id, switch, spec.rated_w, spec.rated_w, view)
        self.rank, self.lines = spec.rank, lines_of(spec.phases, spec.phase)
        self.essential = self.may_use_storage = not spec.only_on_surplus
        self._sated = Delay()

    def observe(self, snapshot: Snapshot) -> None:
        view, switch = self.view, self.switch
        reading = snapshot.flexible_loads[self.id]
        switch.observe(reading.on, view)
        self.set_w = self.drawn_w = self.max_w if switch.on else 0.0
        self.stuck_w = 0.0 if switch.known else self.set_w
        self.present_w = self.set_w if switch.known else 0.0
        self.metered = not isinstance(reading.power_w, Missing)
        if not isinstance(reading.power_w, Missing):
            self.present_w = self.drawn_w = max(reading.power_w, 0.0)
        short = self.present_w < self.set_w / 2
        self.unsated = not self._sated.passed(short, view, _DELAY_S + view.cycle_s)

    def claim(self, claims: list[Claim]) -> float:
        view = self.view
        if self.barred(view):
            if self.essential and self.id not in view.restrictions.stopped:
                # It may be a fan or a freezer: only a rule that names it switches it off.
                self.run, self.want_w = None, self.set_w
        elif self.overridden(view):
            pass
        elif self.essential:
            if not self.switch.on and (hold := self.switch.start_hold(view.now)):
                self.stop(*hold)
            else:
                self.start(self.max_w, Reason.ALWAYS_ON)
        elif view.gap:
            self.ride_out(view.gap, view)
        else:
            claims.append(Claim(self.rank, self.min_w, self.max_w, self.switch.on, self._take))
            return 0.0
        self.forget_delays()
        return self.uses_w

    def _take(self, share_w: float) -> float:
        return self.follow(share_w, _DELAY_S, _DELAY_S)

    def finish(self) -> AssetDecision:
        return self.decision({})
