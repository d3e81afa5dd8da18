"""What wallboxes, switched loads and heat pumps have in common."""

from abc import ABC, abstractmethod

from .allocator import Claim
from .decision import AssetDecision, Reason
from .snapshot import Snapshot
from .timers import Delay, Switch
from .unit import Load
from .view import NOISE_W, View


class Consumer(Load, ABC):
    def __init__(
        self, asset_id: str, switch: Switch, min_w: float, max_w: float, view: View
    ) -> None:
        super().__init__(asset_id, switch, min_w, max_w)
        self.view = view
        self.unsated = True
        """It draws what it is offered. A full car and a hot boiler do not."""
        self._start = Delay()
        self._stop = Delay()

    @abstractmethod
    def observe(self, snapshot: Snapshot) -> None: ...

    @abstractmethod
    def claim(self, claims: list[Claim]) -> float:
        """Settle what does not depend on the surplus, and return the power that this takes."""

    @abstractmethod
    def finish(self) -> AssetDecision: ...

    @property
    def uses_w(self) -> float:
        """What others cannot have."""
        return self.want_w if self.unsated else min(self.want_w, self.present_w)

    def forget_delays(self) -> None:
        self._start.since = self._stop.since = None

    def follow(self, share_w: float, start_delay_s: float, stop_delay_s: float) -> float:
        """Run while the share has lasted. Returns what it uses, or reserves for its start."""
        view, switch = self.view, self.switch
        if switch.on:
            self._start.since = None
            lacking = share_w < self.min_w - NOISE_W / 2
            overdue = self._stop.passed(lacking, view, stop_delay_s)
            if not lacking:
                self.start(share_w, Reason.SURPLUS)
            elif until := switch.run_until(view.now):
                self.start(self.min_w, Reason.MINIMUM_RUN, until)
            elif not overdue:
                self.start(self.min_w, Reason.STOP_DELAY, self._stop.end(stop_delay_s))
            else:
                self.stop(Reason.NO_SURPLUS)
            return self.uses_w

        self._stop.since = None
        enough = share_w >= self.min_w
        due = self._start.passed(enough, view, start_delay_s)
        if not enough:
            self.stop(Reason.NO_SURPLUS)
        elif hold := switch.start_hold(view.now):
            self.stop(*hold)
        elif due:
            self.start(share_w, Reason.SURPLUS)
        else:
            self.stop(Reason.START_DELAY, self._start.end(start_delay_s))
            return share_w
        return self.want_w
