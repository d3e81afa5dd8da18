"""The batteries: their claim on the surplus, and a setpoint where they must not self-regulate."""

from math import inf
from typing import Any

from ..units import HOUR_S
from .allocator import Claim
from .decision import AssetDecision, Reason
from .plant import Battery, Plant
from .snapshot import Snapshot
from .stored import Stored, flag
from .values import Missing
from .view import NOISE_W, View

# Others get the surplus a little before the battery is full, while PV can still be seen.
_TOP_BAND_PCT = 2.0
_TAPER_S = 300.0
_NEARLY_FULL_PCT = 6.0
# A charge limit that was observed is forgotten over this long.
_RELEARN_S = 3600.0
_SETPOINT_DEADBAND_W = 10.0


class Batteries:
    def __init__(self, plant: Plant, view: View) -> None:
        self._specs = plant.batteries
        self._steerable = [spec for spec in plant.batteries if spec.has_setpoint]
        self._max_import_w = plant.grid.max_import_w if plant.grid else 0.0
        self._max_charge_w = sum(spec.max_charge_w for spec in plant.batteries)
        self._view = view
        self._accepts_w = inf
        self._keeping = False
        self.charge_limit = (inf, Reason.IDLE)
        """How much more than now the connection lets them take, and why."""
        self.held = False
        """A setpoint has been written and not yet handed back."""
        self.expected_w: float | None = None
        """The total that was just set, or None while they regulate themselves."""

    def planned_w(self) -> float | None:
        view = self._view
        if view.advice and view.on_grid and self._steerable:
            return view.advice.battery_w
        return None

    def claim(self, claims: list[Claim], surplus_w: float, running_w: float) -> None:
        """`running_w` is the least that keeps running what already runs."""
        view = self._view
        exporting = view.on_grid and not isinstance(view.grid_w, Missing) and view.grid_w < -NOISE_W
        if exporting and not self.held and not isinstance(view.battery_w, Missing):
            # It leaves power to the grid, so this is all it takes: it is cold, or tapering.
            self._accepts_w = max(-view.battery_w, 0.0)
        else:
            self._accepts_w += self._max_charge_w * view.dt / _RELEARN_S
        room_wh = view.room_wh - _TOP_BAND_PCT * view.wh_per_pct
        wanted_w = min(room_wh * HOUR_S / max(view.cycle_s, _TAPER_S), view.take_w)
        wanted_w = min(wanted_w, self._accepts_w)
        if running_w and view.room_wh < _NEARLY_FULL_PCT * view.wh_per_pct:
            # Making up for a cloud is not worth a stop and a start.
            wanted_w = min(wanted_w, surplus_w - running_w)
        if wanted_w > 0:
            claims.append(Claim(view.settings.battery_rank, 0.0, wanted_w, True, float))

    def decide(
        self,
        snapshot: Snapshot,
        assets: dict[str, AssetDecision],
        *,
        load_w: float,
        unfed_w: float,
        reserve_wh: float,
        export_limit_w: float,
    ) -> None:
        """`load_w` is what is steered, less fuel cells; storage must not feed `unfed_w` of it."""
        view = self._view
        total_w, reason = None, Reason.IDLE
        if isinstance(view.net_w, Missing) or view.gap:
            assert view.gap
            reason = view.gap.reason
        else:
            deficit_w = load_w - view.net_w
            if deficit_w > NOISE_W:
                reason = Reason.COVERING_LOAD if view.give_w else Reason.BATTERY_LOW
            elif deficit_w < -NOISE_W:
                reason = Reason.SURPLUS if view.take_w else Reason.BATTERY_HIGH
            if self._steerable and view.on_grid:
                total_w, reason = self._total_w(deficit_w, unfed_w, reserve_wh, reason)
            if total_w is not None:
                total_w = min(total_w, deficit_w + export_limit_w)
                total_w = max(total_w, deficit_w - self._max_import_w)

        held = False
        for spec in self._specs:
            decision = assets[spec.id] = self._one(spec, snapshot, total_w, reason)
            held = held or decision.commands.get("remote") is True
        self.expected_w = sum(assets[spec.id].power_w for spec in self._specs) if held else None
        if view.automatic:
            self.held = held

    def _total_w(
        self, deficit_w: float, unfed_w: float, reserve_wh: float, reason: Reason
    ) -> tuple[float | None, Reason]:
        view = self._view
        total_w = self.planned_w()
        if total_w is not None:
            reason = Reason.PLAN
        if unfed_w > NOISE_W:
            most_w = max(deficit_w - unfed_w, 0.0)
            if (deficit_w if total_w is None else min(total_w, deficit_w)) > most_w + NOISE_W:
                total_w, reason = most_w, Reason.CHARGE_MODE
        if reserve_wh:
            band_wh = view.wh_per_pct if self._keeping else 0.0
            most_w = max(view.stored_wh - reserve_wh - band_wh, 0.0) * HOUR_S / view.cycle_s
            self._keeping = (deficit_w if total_w is None else total_w) > most_w
            if self._keeping:
                total_w, reason = most_w, Reason.OUTAGE_RESERVE
        return total_w, reason

    def _one(
        self, spec: Battery, snapshot: Snapshot, total_w: float | None, reason: Reason
    ) -> AssetDecision:
        view = self._view
        reading = snapshot.batteries[spec.id]
        power_w = None
        if reading.fault is True:
            reason = Reason.DEVICE_FAULT
        elif not spec.has_setpoint:
            pass
        elif forbidden := view.forbidden(spec.id):
            reason = forbidden
        elif total_w is not None and not isinstance(reading.soc, Missing):
            per_pct_w = spec.capacity_kwh * 10 * HOUR_S / view.cycle_s
            take_w = (spec.max_soc - reading.soc) * per_pct_w * 100 / spec.charge_efficiency_pct
            give_w = (reading.soc - spec.min_soc) * per_pct_w * spec.discharge_efficiency_pct / 100
            take_w = min(max(take_w, 0.0), spec.max_charge_w)
            give_w = min(max(give_w, 0.0), spec.max_discharge_w)
            # In proportion to what each can do, so that they fill and empty together.
            own_w, all_w = (give_w, view.give_w) if total_w > 0 else (take_w, view.take_w)
            power_w = total_w * own_w / all_w if all_w else 0.0
            if power_w < 0 and -power_w > (most_w := self._most_charge_w(spec)):
                power_w, reason = -most_w, self.charge_limit[1]
            power_w = float(round(min(max(power_w, -take_w), give_w)))
        if power_w is None:
            return AssetDecision(
                reason=reason,
                commands={"remote": False} if spec.has_setpoint else {},
                power_w=0.0 if isinstance(reading.power_w, Missing) else reading.power_w,
                missing_input=view.gap.name if view.gap else None,
            )
        present_w = reading.setpoint_w
        if not isinstance(present_w, Missing) and power_w:
            power_w = present_w if abs(present_w - power_w) < _SETPOINT_DEADBAND_W else power_w
        commands = {"setpoint_w": power_w, "remote": True}
        return AssetDecision(reason=reason, commands=commands, power_w=power_w)

    def _most_charge_w(self, spec: Battery) -> float:
        battery_w = self._view.battery_w
        total_w = self.charge_limit[0] - (0.0 if isinstance(battery_w, Missing) else battery_w)
        return max(total_w, 0.0) * spec.max_charge_w / self._max_charge_w

    def hand_back(self, assets: dict[str, AssetDecision]) -> None:
        if self.held:
            for spec in self._steerable:
                assets[spec.id].commands = {"remote": False}
        self.held = False

    def dump(self) -> dict[str, Any]:
        return {"held": self.held}

    def restore(self, stored: Stored) -> None:
        self.held = flag(stored, "held")
