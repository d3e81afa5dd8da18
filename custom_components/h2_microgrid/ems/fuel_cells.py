"""The fuel cells: when they run, and for how much."""

from dataclasses import replace
from math import ceil

from ..units import HOUR_S
from .decision import AssetDecision, Reason
from .gas import Gas
from .plant import FuelCell
from .snapshot import FuelCellReading, Snapshot
from .timers import Delay, Switch
from .unit import Unit, spread
from .values import Missing
from .view import NOISE_W, View

# The battery's last charge is spread over this long, so that the fuel cell takes over gently.
_HANDOVER_S = 300.0
# An island's inverter cuts out at the floor, and many report charge in whole percent.
_ISLAND_MARGIN_PCT = 1.0
_STOP_DELAY_S = 600.0
_GRID_START_DELAY_S = 60.0
# Stopping may black an island out, so a running fuel cell outlasts a lost input for longer.
_ISLAND_HOLD_S = 1800.0
# A module that loses its gas while it shuts down faults on under-pressure.
_WIND_DOWN_S = 120.0
_SPARE_STARTS = 3
_LIMIT_STEP_W = 10.0
_LIMIT_DEADBAND_W = 50.0
_SOC_TOLERANCE = 0.01


class CellUnit(Unit):
    def __init__(self, spec: FuelCell) -> None:
        switch = Switch(spec.min_run_s, spec.min_rest_s, spec.max_starts_per_day)
        min_w = spec.min_w if spec.has_limit else spec.rated_w
        super().__init__(spec.id, switch, min_w, spec.rated_w)
        self.spec = spec

    def observe(self, reading: FuelCellReading, view: View) -> None:
        self.switch.observe(reading.on, view)
        self.fault = reading.fault is True
        just_stopped = not self.switch.on and view.now < self.switch.since + _WIND_DOWN_S
        self.winding_down = just_stopped and (
            isinstance(reading.power_w, Missing) or reading.power_w > 0
        )
        if not self.switch.on:
            self.set_w = 0.0
        elif isinstance(reading.limit_w, Missing):
            self.set_w = self.want_w or self.max_w
        else:
            self.set_w = min(reading.limit_w, self.max_w)
        if not isinstance(reading.power_w, Missing):
            self.present_w = max(reading.power_w, 0.0)
        else:
            self.present_w = self.set_w if self.switch.may_be_on(view) else 0.0

    def finish(self) -> AssetDecision:
        if not (self.run and self.spec.has_limit):
            return self.decision({})
        if self.switch.on and 0 <= self.set_w - self.want_w < _LIMIT_DEADBAND_W:
            self.want_w = self.set_w
        else:
            self.want_w = min(ceil(self.want_w / _LIMIT_STEP_W) * _LIMIT_STEP_W, self.max_w)
        return self.decision({"limit_w": self.want_w})


class FuelCells:
    def __init__(self, specs: tuple[FuelCell, ...], gas: Gas, view: View) -> None:
        self.units = [CellUnit(spec) for spec in specs]
        self.running = 0
        self.busy = False
        """One runs or is about to, so no stack may start."""
        self.urgent = False
        """Stacks have to stop at once, whatever their minimum run."""
        self.available_w = 0.0
        self.wh_per_kg = 1e6 / max(spec.grams_per_kwh for spec in specs) if specs else 0.0
        self._gas = gas
        self._view = view
        self._start = Delay()
        self._stop = Delay()

    def observe(self, snapshot: Snapshot) -> None:
        view = self._view
        view.fuel_cells_w, self.running = 0.0, 0
        for unit in self.units:
            unit.observe(snapshot.fuel_cells[unit.id], view)
            view.fuel_cells_w += unit.present_w
            self.running += unit.switch.on

    def decide(
        self, extra_load_w: float, reserve_wh: float, stacks_on: bool, stacks_manual: bool
    ) -> None:
        """`extra_load_w` is steered load that may run on storage; `reserve_wh` is kept back."""
        view = self._view
        supply_wh = self._gas.supply_kg * self.wh_per_kg - reserve_wh
        # On an island, a stack that is forced on may end a minimum run, but not the supply.
        free = self._sort_out(supply_wh, bool(reserve_wh), stacks_manual and not view.islanded)
        if free:
            deficit_w = extra_load_w
            for unit in self.units:
                if unit not in free:
                    deficit_w -= unit.want_w
            if not isinstance(view.net_w, Missing):
                deficit_w -= view.net_w
            target_w, reason = self._target(free, deficit_w)
            if target_w is not None:
                target_w = min(target_w, supply_wh * HOUR_S / view.cycle_s)
            self._stage(free, target_w, reason)
            for unit in free if stacks_manual else ():
                if unit.reason is Reason.MINIMUM_RUN:
                    unit.stop(Reason.STACKS_RUNNING)

        self.busy = self.urgent = False
        for unit in self.units:
            if unit.run:
                self.busy = True
                # Should both be found running, the one that is asked for stays.
                self.urgent |= view.islanded or unit.switch.on or unit.reason is Reason.MANUAL
                if stacks_on and not unit.switch.on:
                    unit.stop(Reason.STACKS_RUNNING)
            elif unit.switch.may_be_on(view) or unit.winding_down:
                self.busy = True

    def _sort_out(self, supply_wh: float, reserved: bool, stacks_manual: bool) -> list[CellUnit]:
        view = self._view
        gap = view.soc_gap if view.hysteresis else view.gap
        if gap and view.islanded:
            gap = replace(gap, hold_until=gap.hold_until + _ISLAND_HOLD_S)
            if view.now >= view.starting_until:
                gap.reason = Reason.INPUT_MISSING
        free = []
        self.available_w = 0.0
        for unit in self.units:
            if unit.barred(view) or self._gas.bars(unit, view, filling=False):
                continue
            if unit.overridden(view):
                self.available_w += unit.want_w
            elif stacks_manual:
                unit.stop(Reason.STACKS_RUNNING)
            elif reserved and supply_wh <= (0 if unit.switch.on else _least_run_wh(unit)):
                unit.stop(Reason.OUTAGE_RESERVE)
            elif gap:
                unit.ride_out(gap, view)
            else:
                free.append(unit)
                if unit.switch.on or not unit.switch.start_hold(view.now):
                    self.available_w += unit.max_w
        return free

    def _target(self, free: list[CellUnit], deficit_w: float) -> tuple[float | None, Reason]:
        """The power that is asked of them, or None for off."""
        view = self._view
        running = any(unit.switch.on for unit in free)
        if view.hysteresis:
            assert not isinstance(view.soc, Missing)
            on_soc = max(view.settings.fuel_cell_on_soc, view.floor_soc) + _SOC_TOLERANCE
            off_soc = min(view.settings.fuel_cell_off_soc, view.top_soc) - _SOC_TOLERANCE
            if view.soc <= on_soc or (running and view.soc < off_soc):
                return max(deficit_w + view.take_w, 0.0), Reason.BATTERY_LOW
            return None, Reason.BATTERY_SUFFICES

        margin_wh = _ISLAND_MARGIN_PCT * view.wh_per_pct if view.islanded else 0.0
        spare_w = (view.stored_wh - margin_wh) * HOUR_S / max(view.cycle_s, _HANDOVER_S)
        need_w = deficit_w - min(spare_w, view.give_w) if deficit_w > 0 else 0.0
        if view.advice and (planned_w := view.advice.fuel_cell_w) is not None:
            if view.islanded:
                # The day's last starts are kept for when the load needs them.
                if self._starts_left(free) < _SPARE_STARTS:
                    return self._cover(free, running, deficit_w, need_w)
                if running and planned_w == 0 >= need_w:
                    return None, Reason.PLAN
                planned_w = min(planned_w, deficit_w + view.take_w)
            if not view.islanded or planned_w > max(need_w, 0.0):
                return (planned_w if planned_w > 0 else None), Reason.PLAN
        return self._cover(free, running, deficit_w, need_w)

    def _starts_left(self, free: list[CellUnit]) -> float:
        now = self._view.now
        return sum(unit.switch.max_starts - len(unit.switch.recent_starts(now)) for unit in free)

    def _cover(
        self, free: list[CellUnit], running: bool, deficit_w: float, need_w: float
    ) -> tuple[float | None, Reason]:
        view = self._view
        needed = need_w > 0
        if not view.islanded:
            # What neither the load nor the battery takes would turn hydrogen into export.
            least_w = min(unit.min_w for unit in free)
            needed = needed and deficit_w + view.take_w >= least_w
            if not running:
                needed = self._start.passed(needed and need_w > NOISE_W, view, _GRID_START_DELAY_S)
        self._stop.passed(running and not needed, view, _STOP_DELAY_S)
        if needed:
            return need_w, Reason.COVERING_LOAD
        if not running:
            return None, Reason.BATTERY_SUFFICES if view.wh_per_pct else Reason.IDLE

        first = next(unit for unit in free if unit.switch.on)
        band_pct = view.settings.fuel_cell_band_pct
        if len(first.switch.recent_starts(view.now)) >= first.switch.max_starts:
            # It cannot start again today, so this run has to last.
            band_pct = max(band_pct, view.settings.fuel_cell_off_soc - view.floor_soc)
        in_band = (
            not isinstance(view.soc, Missing)
            and view.soc < view.floor_soc + band_pct
            and deficit_w + view.take_w >= first.min_w
        )
        if in_band and not first.spec.has_limit and deficit_w > 0:
            self._stop.since = None
            return 0.0, Reason.BATTERY_LOW
        if in_band and not self._stop.passed(True, view, _STOP_DELAY_S):
            return 0.0, Reason.STOP_DELAY
        return None, Reason.BATTERY_SUFFICES

    def _stage(self, free: list[CellUnit], target_w: float | None, reason: Reason) -> None:
        now = self._view.now
        chosen: list[CellUnit] = []
        high_w = 0.0
        if len(free) > 1:
            free.sort(key=lambda unit: (not unit.switch.on, unit.switch.run_s))
        for unit in free:
            # A further cell that runs stays until the others have room to spare.
            slack_w = unit.max_w / 4 if unit.switch.on else 0.0
            if target_w is None or (chosen and target_w <= high_w - slack_w):
                if until := unit.switch.run_until(now):
                    unit.start(unit.min_w, Reason.MINIMUM_RUN, until)
                else:
                    unit.stop(reason if target_w is None else Reason.IDLE)
            elif not unit.switch.on and (hold := unit.switch.start_hold(now)):
                unit.stop(*hold)
            else:
                chosen.append(unit)
                high_w += unit.max_w
        if target_w is not None:
            spread(chosen, target_w, reason)
            if reason is Reason.STOP_DELAY:
                chosen[0].until = self._stop.end(_STOP_DELAY_S)

    def finish(self, assets: dict[str, AssetDecision]) -> None:
        for unit in self.units:
            assets[unit.id] = unit.finish()


def _least_run_wh(unit: CellUnit) -> float:
    return unit.max_w * unit.spec.min_run_s / HOUR_S
