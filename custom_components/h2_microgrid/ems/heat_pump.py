"""An SG Ready heat pump, by the rule of Tjaden et al. as Jakobi (2017) gives it."""

from enum import IntEnum
from math import inf
from typing import Any

from ..units import HOUR_S
from .allocator import Claim
from .consumer import Consumer
from .decision import AssetDecision, Reason
from .plant import HeatPump
from .snapshot import Snapshot
from .stored import Stored, moment
from .timers import Delay, Switch
from .values import Missing
from .view import NOISE_W, View

_DELAY_S = 60.0
# A compressor needs a while to follow, and its power stays reserved meanwhile.
_STARTING_S = 180.0
_LONGEST_BLOCK_S = 2 * HOUR_S


class SgMode(IntEnum):
    """Neighbours differ in one contact."""

    BLOCKED = 1
    NORMAL = 2
    RECOMMENDED = 3
    FORCED = 4


_CONTACTS = {
    SgMode.BLOCKED: (True, False),
    SgMode.NORMAL: (False, False),
    SgMode.RECOMMENDED: (False, True),
    SgMode.FORCED: (True, True),
}
_MODES = {contacts: mode for mode, contacts in _CONTACTS.items()}


class Pump(Consumer):
    """It counts as on in modes 3 and 4. What it draws in the others is base load."""

    def __init__(self, spec: HeatPump, view: View) -> None:
        super().__init__(
            spec.id, Switch(spec.min_run_s, spec.min_run_s), spec.rated_w, spec.rated_w, view
        )
        self.spec = spec
        self.rank = spec.rank
        self.mode: SgMode | None = None
        self.normal_w = 0.0
        """What its meter shows outside modes 3 and 4."""
        self._block: Reason | None = None
        self._blocked_at: float | None = None
        self._block_again_at = -inf
        self._forced_until = -inf
        self._curtailed = Delay()

    def observe(self, snapshot: Snapshot) -> None:
        view, switch = self.view, self.switch
        reading = snapshot.heat_pumps[self.id]
        block, boost = reading.block_contact, reading.boost_contact
        switch.observe(block if isinstance(block, Missing) else boost, view)
        self.mode = None
        if not (isinstance(block, Missing) or isinstance(boost, Missing)):
            self.mode = _MODES[block, boost]
            self._time_block()
        self.metered = not isinstance(reading.power_w, Missing)
        # Without a meter nothing says that it follows, so its draw stays in the base load.
        power_w = 0.0 if isinstance(reading.power_w, Missing) else max(reading.power_w, 0.0)
        self.present_w, self.normal_w = (power_w, 0.0) if switch.on else (0.0, power_w)
        self.set_w = self.max_w if switch.on else 0.0
        self.drawn_w = power_w if self.metered and switch.on else self.set_w
        self.unsated = not switch.on or view.now < switch.since + _STARTING_S

    def _time_block(self) -> None:
        now = self.view.now
        if self.mode is SgMode.BLOCKED:
            self._blocked_at = now if self._blocked_at is None else min(self._blocked_at, now)
        elif self._blocked_at is not None:
            # It gets as long to catch up as it was blocked.
            blocked_s = min(max(now - self._blocked_at, self.spec.min_run_s), _LONGEST_BLOCK_S)
            self._blocked_at, self._block_again_at = None, now + blocked_s

    def claim(self, claims: list[Claim]) -> float:
        view = self.view
        self._block = None
        if self.barred(view):
            if self.missing_input:
                self.missing_input = f"{self.id}.boost_contact"
        elif self.overridden(view):
            pass
        elif view.gap:
            self.ride_out(view.gap, view)
        else:
            start_w = self.max_w * self.spec.threshold_pct / 100
            most_w = max(start_w, self.present_w + NOISE_W)
            least_w = most_w if not self.switch.on else min(self.present_w, most_w)
            claims.append(Claim(self.rank, least_w, most_w, self.switch.on, self._take))
            return 0.0
        self.forget_delays()
        return self.uses_w

    def _take(self, share_w: float) -> float:
        view = self.view
        factor = self.spec.threshold_pct / 100
        sun_carries = None
        if not (isinstance(view.pv_w, Missing) or isinstance(view.base_load_w, Missing)):
            sun_carries = view.pv_w > factor * (view.base_load_w + self.present_w)
        if not self.switch.on:
            plenty = share_w >= factor * self.max_w and (factor <= 1 or sun_carries is not False)
        elif factor < 1 and sun_carries:
            plenty = True
        else:
            has_share = share_w > 0 and share_w >= self.present_w - NOISE_W / 2
            plenty = has_share and (factor <= 1 or sun_carries is not False)
        return self.follow(self.max_w if plenty else 0.0, _DELAY_S, _DELAY_S)

    def shed(self, short: bool) -> None:
        """The stores are low. `short`: nothing but the battery carries the base load."""
        if self.run is not False or self.mode is None:
            return
        if self.mode is SgMode.BLOCKED or (short and self.view.now >= self._block_again_at):
            self._block = Reason.LOAD_SHED

    def finish(self) -> AssetDecision:
        view = self.view
        wanted = self._wanted_mode()
        self.switch.wanted = self.run
        commands: dict[str, bool | float] = {}
        if self.mode is None:
            if self.run is not None:
                # Opening the block contact first never gives mode 1.
                commands = {"block_contact": False, "boost_contact": False}
        elif wanted is not None:
            # One contact a cycle, so that it only passes the modes in between.
            step = SgMode(self.mode + (wanted > self.mode) - (wanted < self.mode))
            commands = dict(zip(("block_contact", "boost_contact"), _CONTACTS[step], strict=True))
        if wanted is SgMode.BLOCKED:
            self.reason = Reason.LOAD_SHED
            self.until = (
                view.now if self._blocked_at is None else self._blocked_at
            ) + _LONGEST_BLOCK_S
        return AssetDecision(
            reason=self.reason,
            commands=commands,
            power_w=self.want_w,
            until=self.until,
            missing_input=self.missing_input,
        )

    def _wanted_mode(self) -> SgMode | None:
        view = self.view
        on_surplus = self.run is True and self.reason is Reason.SURPLUS
        if self._curtailed.passed(on_surplus and view.curtailed, view, _DELAY_S):
            self._forced_until = view.now + self.spec.min_run_s
        if self.run is None:
            return None
        if self.run:
            if on_surplus and view.now < self._forced_until:
                self.reason = Reason.FEED_IN_LIMIT
                return SgMode.FORCED
            self._forced_until = -inf
            return SgMode.RECOMMENDED
        blocked_s = 0.0 if self._blocked_at is None else view.now - self._blocked_at
        # The contact was closed a cycle before it was read back, and opens a cycle from now.
        if self._block and blocked_s + 2 * view.cycle_s <= _LONGEST_BLOCK_S:
            return SgMode.BLOCKED
        return SgMode.NORMAL

    def hand_back(self) -> dict[str, bool | float]:
        self.stop(Reason.SITE_OFF)
        self._block = None
        return dict(self.finish().commands)

    def dump(self) -> dict[str, Any]:
        again_at = None if self._block_again_at == -inf else self._block_again_at
        return {"blocked_at": self._blocked_at, "block_again_at": again_at}

    def restore(self, stored: Stored) -> None:
        self._blocked_at = moment(stored, "blocked_at")
        again_at = moment(stored, "block_again_at")
        self._block_again_at = -inf if again_at is None else again_at
