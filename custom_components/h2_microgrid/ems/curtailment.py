"""Holds feed-in to a limit: through the inverters' limits, and a contactor as the last resort."""

from math import floor, inf
from typing import Any

from .decision import AssetDecision, Reason
from .feed_in_mean import FeedInMean
from .plant import Plant, Pv
from .snapshot import Snapshot
from .stored import Stored, flag, moment, section
from .survey import HOLD_S
from .timers import Delay
from .values import Missing
from .view import NOISE_W, Gap, View

# As parts of the rated power.
_BINDS_WITHIN = 0.02
_DEADBAND = 0.005
_FAR_BELOW = 0.1
# Meters sample at different moments. Rising slowly keeps that from swinging the loop.
_RISE_S = 5.0
# A battery charges only from feed-in that it sees, so a little is let through while it has room.
_BAIT_W = 150.0
_BAIT_REFUSED_S = 30.0
_BAIT_AGAIN_S = 900.0
_OPEN_AFTER_S = 60.0
_OPEN_AT_LEAST_S = 600.0
_TRY_AGAIN_S = 1800.0


class Curtailment:
    def __init__(self, plant: Plant, view: View) -> None:
        self.steers = any(pv.has_limit or pv.has_contactor for pv in plant.pvs)
        self._pvs = plant.pvs
        self._limited = [pv for pv in plant.pvs if pv.has_limit]
        self._rated_w = sum(pv.rated_w for pv in self._limited)
        self._view = view
        self._feed_in_w = inf
        self._mean: FeedInMean | None = None
        if (grid := plant.grid) and grid.feed_in_limit_w is not None:
            self._feed_in_w = grid.feed_in_limit_w
            if grid.limit_on_mean:
                self._mean = FeedInMean(grid.feed_in_limit_w, view.cycle_s)
        self._grid_id = grid.id if grid else ""
        self._held = False
        """A limit has been written and not yet lifted."""
        self._target_w: float | None = None
        self._sampled_at = -inf
        self._gap: Gap | None = None
        self._bait = Delay()
        self._bait_again_at = -inf
        self._over = Delay()
        self._opened: dict[str, tuple[float, float]] = {}
        """When a contactor was opened, and what its array gave then."""

    def throttled(self, snapshot: Snapshot) -> bool:
        for pv in self._limited:
            reading = snapshot.pvs[pv.id]
            limit_w, power_w = reading.limit_w, reading.power_w
            if isinstance(limit_w, Missing) or isinstance(power_w, Missing):
                continue
            near_w = _BINDS_WITHIN * pv.rated_w
            if 0 < power_w > limit_w - near_w and limit_w < pv.rated_w - near_w:
                return True
        return False

    def decide(
        self,
        snapshot: Snapshot,
        assets: dict[str, AssetDecision],
        *,
        limit_w: float,
        battery_w: float | None,
        more_load_w: float,
    ) -> None:
        """`battery_w` is the setpoint, if one is given; `more_load_w` is about to be drawn."""
        view = self._view
        reason = Reason.FEED_IN_LIMIT if limit_w == self._feed_in_w else Reason.NEGATIVE_PRICE
        if view.islanded or limit_w == inf:
            self._lift(snapshot, assets, inf)
            return
        self._held = self._held or view.automatic
        if isinstance(view.grid_w, Missing):
            self._fall_back(snapshot, assets, f"{self._grid_id}.power_w", limit_w)
            return
        feed_in_w = self._feed_in_w
        if self._mean:
            feed_in_w = self._mean.allowed_w(view.now, -view.grid_w)
        room_w = view.grid_w + (feed_in_w if reason is Reason.FEED_IN_LIMIT else limit_w)
        unread = [pv for pv in self._limited if isinstance(snapshot.pvs[pv.id].power_w, Missing)]
        if unread:
            self._fall_back(snapshot, assets, f"{unread[0].id}.power_w", limit_w)
        else:
            self._gap = None
            room_w += more_load_w + self._battery_takes_w(battery_w, room_w, limit_w)
            self._set_limits(snapshot, assets, room_w, reason)
        self._switch_contactors(snapshot, assets, view.grid_w + feed_in_w)

    def _battery_takes_w(self, setpoint_w: float | None, room_w: float, limit_w: float) -> float:
        """How much more PV the batteries would make use of."""
        view = self._view
        if isinstance(view.battery_w, Missing):
            return 0.0
        if setpoint_w is not None:
            return view.battery_w - max(setpoint_w, -view.take_w)
        bait_w = _BAIT_W * max(view.cycle_s / _RISE_S, 1.0) - limit_w
        bait_w = min(bait_w, view.take_w + min(view.battery_w, 0.0))
        if self._bait.passed(
            bait_w > 0 and room_w < -_BAIT_W / 2, view, _BAIT_REFUSED_S + view.cycle_s
        ):
            self._bait_again_at = view.now + _BAIT_AGAIN_S
        if view.now < self._bait_again_at <= view.now + _BAIT_AGAIN_S:
            bait_w = 0.0
        return max(view.battery_w, 0.0) + max(bait_w, 0.0)

    def _set_limits(
        self, snapshot: Snapshot, assets: dict[str, AssetDecision], room_w: float, reason: Reason
    ) -> None:
        """They may give what they give now plus the room, so their lag winds nothing up."""
        view = self._view
        readings = [snapshot.pvs[pv.id] for pv in self._limited]
        powers_w = [0.0 if isinstance(r.power_w, Missing) else r.power_w for r in readings]
        allowed_w = min(max(sum(powers_w) + room_w, 0.0), self._rated_w)
        if self._target_w is None:
            self._target_w = allowed_w
        elif view.new_sample:
            since_s = max(view.now - self._sampled_at, view.cycle_s)
            rise_w = (allowed_w - self._target_w) * min(since_s / _RISE_S, 1.0)
            self._target_w = min(allowed_w, self._target_w + rise_w)
        if view.new_sample:
            self._sampled_at = view.now
        parts = self._parts(powers_w, self._target_w)
        for pv, reading, power_w, part in zip(
            self._limited, readings, powers_w, parts, strict=True
        ):
            limit_w, present_w = float(floor(pv.rated_w * part + 1e-6)), reading.limit_w
            if limit_w > pv.rated_w * (1 - _DEADBAND):
                limit_w = pv.rated_w
            if not isinstance(present_w, Missing):
                lower_w = min(limit_w, present_w)
                idle = power_w < lower_w - _FAR_BELOW * pv.rated_w or power_w <= 0 < present_w
                if idle or abs(limit_w - present_w) < _DEADBAND * pv.rated_w:
                    limit_w = present_w  # a write would change nothing
            binds = power_w > 0 and power_w > limit_w - _BINDS_WITHIN * pv.rated_w
            assets[pv.id] = AssetDecision(
                reason=reason if binds and limit_w < pv.rated_w else Reason.IDLE,
                commands={"limit_w": limit_w},
                power_w=min(power_w, limit_w),
            )

    def _parts(self, powers_w: list[float], total_w: float) -> list[float]:
        """Each inverter's limit over its rating. What a shaded one leaves, the others may give."""
        order = sorted(range(len(powers_w)), key=lambda i: powers_w[i] / self._limited[i].rated_w)
        rated_w = self._rated_w
        for index in order[:-1]:
            own_w = self._limited[index].rated_w
            if powers_w[index] >= own_w * (total_w / rated_w - _FAR_BELOW):
                break
            total_w, rated_w = total_w - powers_w[index], rated_w - own_w
        return [min(total_w / rated_w, 1.0)] * len(powers_w) if powers_w else []

    def _fall_back(
        self, snapshot: Snapshot, assets: dict[str, AssetDecision], name: str, limit_w: float
    ) -> None:
        """Without readings, a limit on the inverters themselves is right for any load."""
        view = self._view
        self._gap = gap = view.continued(self._gap, name, HOLD_S)
        self._target_w = None
        for pv in self._limited:
            decision = assets[pv.id] = AssetDecision(reason=gap.reason, missing_input=name)
            present_w = snapshot.pvs[pv.id].limit_w
            if view.now < gap.hold_until:
                decision.until = gap.hold_until
            else:
                safe_w = self._static_w(pv, limit_w)
                lower_w = safe_w if isinstance(present_w, Missing) else min(safe_w, present_w)
                decision.commands = {"limit_w": lower_w}

    def _static_w(self, pv: Pv, limit_w: float) -> float:
        unlimited_w = sum(other.rated_w for other in self._pvs if not other.has_limit)
        part = min(max(limit_w - unlimited_w, 0.0) / self._rated_w, 1.0)
        return pv.rated_w if part == 1 else float(floor(pv.rated_w * part))

    def _switch_contactors(
        self, snapshot: Snapshot, assets: dict[str, AssetDecision], room_w: float
    ) -> None:
        view = self._view
        due = self._over.passed(room_w < -NOISE_W - _BAIT_W, view, _OPEN_AFTER_S + view.cycle_s)
        # An array that cannot be limited goes first.
        for pv in sorted(self._pvs, key=lambda pv: pv.has_limit):
            if not pv.has_contactor:
                continue
            reading, decision = snapshot.pvs[pv.id], assets[pv.id]
            gives_w = pv.rated_w if isinstance(reading.power_w, Missing) else reading.power_w
            if pv.id in self._opened:
                opened_at, gave_w = self._opened[pv.id]
                if (
                    not 0
                    <= view.now - opened_at
                    < (_OPEN_AT_LEAST_S if room_w >= gave_w else _TRY_AGAIN_S)
                ):
                    del self._opened[pv.id]
                    room_w -= gave_w
            elif due and gives_w > NOISE_W:
                self._opened[pv.id] = (view.now, gives_w)
                due, self._over.since = False, None
            decision.commands = {**decision.commands, "contactor": pv.id not in self._opened}
            if pv.id in self._opened:
                decision.reason, decision.power_w = Reason.FEED_IN_LIMIT, 0.0
                decision.until = self._opened[pv.id][0] + _TRY_AGAIN_S

    def _lift(self, snapshot: Snapshot, assets: dict[str, AssetDecision], limit_w: float) -> None:
        """Undo what was written, until it is read back. After that, the settings are the user's."""
        self._target_w = self._gap = None
        if not self._held:
            return
        pending = False
        for pv in self._pvs:
            reading = snapshot.pvs[pv.id]
            commands: dict[str, bool | float] = {}
            if pv.has_limit:
                commands["limit_w"] = static_w = self._static_w(pv, limit_w)
                present_w = reading.limit_w
                pending |= (
                    isinstance(present_w, Missing)
                    or abs(present_w - static_w) > _BINDS_WITHIN * pv.rated_w
                )
            if pv.has_contactor and limit_w == inf:
                commands["contactor"] = True
                pending |= reading.contactor is not True
            assets[pv.id].commands = commands
        self._opened.clear()
        self._held = pending

    def hand_back(self, snapshot: Snapshot, assets: dict[str, AssetDecision]) -> None:
        """The feed-in limit still applies, so the inverters are left at it."""
        self._lift(snapshot, assets, self._feed_in_w)

    def dump(self) -> dict[str, Any]:
        opened = {key: {"at": at, "gave_w": gave_w} for key, (at, gave_w) in self._opened.items()}
        return {"held": self._held, "opened": opened}

    def restore(self, stored: Stored) -> None:
        self._held = flag(stored, "held")
        for pv in self._pvs:
            opened = section(section(stored, "opened"), pv.id)
            if (at := moment(opened, "at")) is not None:
                self._opened[pv.id] = (at, moment(opened, "gave_w") or 0.0)
