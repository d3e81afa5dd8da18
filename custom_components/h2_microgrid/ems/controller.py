"""One cycle: read, propose, adjust by timers and overrides, narrow by limits and safety."""

from collections.abc import Mapping
from math import inf
from typing import Any

from ..units import HOUR_S
from .advice import Advisor, Situation
from .alarms import Alarms
from .allocator import Claim, allocate
from .batteries import Batteries
from .consumers import Consumers
from .curtailment import Curtailment
from .decision import AssetDecision, Decision, Figures, Reason
from .fuel_cells import FuelCells
from .gas import Gas
from .hidden_surplus import HiddenSurplus, island_is_throttled
from .limits import GridLimits
from .plant import Plant
from .settings import Mode, Restrictions, Settings, Strategy
from .shedding import Shedding
from .snapshot import Snapshot
from .stacks import Stacks
from .stored import Stored, section
from .survey import Survey
from .totals import Totals
from .unit import Load, Unit
from .values import Missing
from .view import NOISE_W, View

STORED_VERSION = 1
# After a start, sensors get this long to report before what runs is stopped for want of them.
STARTING_UP_S = 90.0
_LONGEST_STEP_S = 60.0
_NO_RESTRICTIONS = Restrictions()
_ADVISED = (Strategy.PVPROG, Strategy.PREDICTIVE)


class Ems:
    def __init__(self, plant: Plant, stored: Stored | None = None, *, cycle_s: float) -> None:
        """`stored` is an earlier `dump()`; a malformed one raises ValueError."""
        if not cycle_s > 0:
            raise ValueError(f"cycle_s must be above 0, not {cycle_s}")
        self._plant = plant
        self._view = view = View(cycle_s)
        self._survey = Survey(plant, view)
        self._gas = Gas(plant.tank)
        self._stacks = Stacks(plant.stacks, self._gas, view)
        self._cells = FuelCells(plant.fuel_cells, self._gas, view)
        self._batteries = Batteries(plant, view)
        self._totals = Totals()
        self._stack_units: list[Unit] = [*self._stacks.units]
        self._cell_units: list[Unit] = [*self._cells.units]
        self._consumers = consumers = Consumers(plant, view)
        self._units = [*self._stack_units, *self._cell_units, *consumers.units]
        self._loads: list[Load] = [*self._stacks.units, *consumers.units]
        self._limits = GridLimits(plant.grid, self._loads, view) if plant.grid else None
        self._shedding = Shedding(self._loads, consumers.pumps, view)
        self._curtailment = Curtailment(plant, view)
        first_step_w = min((unit.min_w for unit in self._stack_units or self._loads), default=0.0)
        self._hidden = HiddenSurplus(
            plant,
            first_step_w=first_step_w + self._gas.compressor_w + 2 * NOISE_W,
            grain_w=max((box.w_per_a for box in consumers.boxes), default=0.0),
        )
        self._started = False
        self._alarms = Alarms(view, self._gas, self._survey)
        if stored is not None:
            self._restore(stored)

    def step(
        self,
        snapshot: Snapshot,
        settings: Settings,
        restrictions: Restrictions = _NO_RESTRICTIONS,
        advisor: Advisor | None = None,
    ) -> Decision:
        view = self._view
        view.settings, view.restrictions = settings, restrictions
        view.automatic = settings.mode is Mode.AUTOMATIC
        self._tick(snapshot.now)
        situation = self._observe(snapshot)

        strategy = settings.strategy
        view.advice = None
        if strategy in _ADVISED:
            view.advice = advisor.advise(situation, settings) if advisor else None
            if view.advice is None:
                strategy = Strategy.SURPLUS
        elif not self._plant.batteries:
            strategy = Strategy.SURPLUS
        view.hysteresis = strategy is Strategy.HYSTERESIS

        if settings.mode is Mode.OFF:
            assets = self._hand_back(snapshot)
        else:
            assets = self._decide(snapshot, situation.pv_throttled)
        net_w = view.net_w
        decision = Decision(
            situation=situation,
            strategy=strategy,
            assets=assets,
            surplus_w=net_w if isinstance(net_w, Missing) else max(net_w, 0.0),
            alarms=self._alarms.raised(),
        )
        if self._plant.wallboxes:
            decision.ended_sessions = self._consumers.count_sessions()
            decision.sessions = self._consumers.sessions()
        return decision

    def let_go(self, snapshot: Snapshot) -> dict[str, Mapping[str, bool | float]]:
        """By asset: the commands that hand back what is steered, until they are read back."""
        self._view.automatic = False
        self._tick(snapshot.now)
        self._observe(snapshot)
        return {key: asset.commands for key, asset in self._hand_back(snapshot).items()}

    def _tick(self, now: float) -> None:
        view = self._view
        dt = now - view.now
        if not self._started:
            self._started, view.starting_until, dt = True, now + STARTING_UP_S, 0.0
        elif dt < 0:
            view.starting_until += dt
        view.dt = dt if 0 <= dt <= 2 * view.cycle_s + _LONGEST_STEP_S else 0.0
        view.now = now

    def _observe(self, snapshot: Snapshot) -> Situation:
        plant, view, gas, totals = self._plant, self._view, self._gas, self._totals
        view.steered_w = view.guessed_w = 0.0
        if plant.tank and snapshot.tank:
            gas.observe(snapshot.tank, plant.tank, view)
            view.steered_w += gas.present_w
        if plant.stacks:
            self._stacks.observe(snapshot)
            view.steered_w += self._stacks.present_w
            if self._stacks.running:
                totals.add_stacks(self._stacks.units, gas.present_w, view.dt)
        if plant.fuel_cells:
            self._cells.observe(snapshot)
            if view.fuel_cells_w:
                totals.add_fuel_cells(self._cells.units, view.dt)
        if self._consumers.units:
            self._consumers.observe(snapshot)
        self._survey.read(snapshot)
        if self._limits and snapshot.grid:
            self._limits.observe(snapshot.grid)
        if self._curtailment.steers:
            view.curtailed = self._curtailment.throttled(snapshot)
        if not isinstance(view.base_load_w, Missing):
            totals.add_load(view.base_load_w, view.dt)
        return Situation(
            now=view.now,
            islanded=view.islanded,
            pv_w=view.pv_w,
            pv_throttled=view.curtailed or island_is_throttled(view),
            base_load_w=view.base_load_w,
            soc=view.soc,
            hydrogen_kg=gas.mass_kg,
            stacks_running=self._stacks.running,
            fuel_cells_running=self._cells.running,
            cars=self._consumers.cars() if plant.wallboxes else {},
        )

    def _decide(self, snapshot: Snapshot, throttled: bool) -> dict[str, AssetDecision]:
        plant, view = self._plant, self._view
        assets: dict[str, AssetDecision] = {}
        reserve_wh = 0.0
        if view.settings.outage_reserve_h and not view.islanded:
            reserve_wh = view.settings.outage_reserve_h * self._totals.mean_load_w
        export_limit_w = self._export_limit_w()

        if plant.fuel_cells:
            stacks_on = stacks_manual = False
            for unit in self._stack_units:
                stacks_on = stacks_on or unit.switch.may_be_on(view)
                stacks_manual = stacks_manual or self._is_forced_on(unit)
            self._cells.decide(self._consumers.on_storage_w(), reserve_wh, stacks_on, stacks_manual)
            reserve_wh = max(reserve_wh - self._gas.supply_kg * self._cells.wh_per_kg, 0.0)
        surplus_w = self._share(throttled, export_limit_w) if self._loads else 0.0
        self._narrow(surplus_w)
        load_w = self._finish(assets) if self._units or plant.tank else 0.0
        if plant.batteries:
            self._batteries.decide(
                snapshot,
                assets,
                load_w=load_w,
                unfed_w=self._consumers.unfed_w() if plant.wallboxes else 0.0,
                reserve_wh=reserve_wh,
                export_limit_w=export_limit_w,
            )
        for pv in plant.pvs:
            assets[pv.id] = AssetDecision(reason=Reason.IDLE)
        if self._curtailment.steers:
            self._curtailment.decide(
                snapshot,
                assets,
                limit_w=export_limit_w,
                battery_w=self._batteries.expected_w,
                more_load_w=load_w - view.steered_w + view.fuel_cells_w,
            )
        if plant.grid and self._limits:
            assets[plant.grid.id] = self._limits.decision()
        return assets

    def _narrow(self, surplus_w: float) -> None:
        auxiliary_w = 0.0
        if self._gas.compressor_w and any(unit.run for unit in self._stack_units):
            auxiliary_w = self._gas.compressor_w
        if self._view.islanded:
            self._shedding.narrow(surplus_w - auxiliary_w, self._cells.available_w)
        elif self._limits:
            self._batteries.charge_limit = self._limits.narrow(auxiliary_w, self._consumers.pumps_w)

    def _finish(self, assets: dict[str, AssetDecision]) -> float:
        """Make the commands, and return the steered load less fuel cells during this cycle."""
        view = self._view
        load_w = 0.0
        if tank := self._plant.tank:
            assets[tank.id] = self._gas.sequence(tank, view, self._stack_units, self._cell_units)
            load_w += assets[tank.id].power_w
        self._stacks.finish(assets)
        self._cells.finish(assets)
        self._consumers.finish(assets)
        if not view.long_cycle:
            return view.steered_w - view.fuel_cells_w
        for unit in self._stack_units:
            load_w += unit.want_w
        for consumer in self._consumers.units:
            load_w += consumer.uses_w
        for unit in self._cell_units:
            load_w -= unit.want_w
        return load_w

    def _is_forced_on(self, stack: Unit) -> bool:
        """A person wants this stack on, and nothing but a fuel cell could be in its way."""
        view = self._view
        override = view.override(stack.id)
        if override is None or not override.on or stack.barred(view):
            return False
        return not self._gas.bars(stack, view, filling=True)

    def _export_limit_w(self) -> float:
        grid, view = self._plant.grid, self._view
        if grid is None:
            return 0.0 if view.islanded else inf
        if view.islanded or (view.advice and view.advice.curtail_export):
            return 0.0
        return inf if grid.feed_in_limit_w is None else grid.feed_in_limit_w

    def _share(self, throttled: bool, export_limit_w: float) -> float:
        """Allocate the surplus, and return how much there is thought to be."""
        view, stacks = self._view, self._stacks
        surplus_w = 0.0
        if not isinstance(view.net_w, Missing):
            surplus_w = self._hidden.estimate_w(view, view.net_w, throttled)
        claims: list[Claim] = []
        pool_w = surplus_w
        for consumer in self._consumers.units:
            pool_w -= consumer.claim(claims)
        if stacks.units:
            stacks.seeking, stacks.spare_w = throttled, pool_w
            pool_w -= stacks.claim(claims, self._cells.busy, self._cells.urgent, export_limit_w)
        if claims:
            if (planned_w := self._batteries.planned_w()) is not None:
                pool_w -= min(max(-planned_w, 0.0), view.take_w)
            elif self._plant.batteries and not stacks.before_battery:
                self._batteries.claim(claims, pool_w, self._running_w())
            allocate(pool_w, claims)
        return surplus_w

    def _running_w(self) -> float:
        running_w = self._gas.present_w
        for load in self._loads:
            if load.switch.on and load.present_w and not load.essential:
                running_w += load.min_w
        return running_w

    def _hand_back(self, snapshot: Snapshot) -> dict[str, AssetDecision]:
        assets = {asset.id: AssetDecision(reason=Reason.SITE_OFF) for asset in self._plant.assets}
        self._batteries.hand_back(assets)
        self._consumers.hand_back(assets)
        self._curtailment.hand_back(snapshot, assets)
        for unit in self._units:
            unit.switch.wanted = None
        return assets

    def figures(self) -> Figures:
        totals, now = self._totals, self._view.now
        run_hours = {unit.id: unit.run_hours for unit in self._stacks.units}
        run_hours |= {unit.id: unit.switch.run_s / HOUR_S for unit in self._cell_units}
        return Figures(
            hydrogen_made_kg=totals.made_kg,
            hydrogen_used_kg=totals.used_kg,
            round_trip_pct=totals.round_trip_pct,
            autonomy_h=self._autonomy_h(),
            starts_today={
                unit.id: len(unit.switch.recent_starts(now))
                for unit in (*self._stack_units, *self._cell_units)
            },
            run_hours=run_hours,
        )

    def _autonomy_h(self) -> float | None:
        """How long battery and tank would carry the mean base load with no sun and no grid."""
        plant, view = self._plant, self._view
        has_hydrogen = bool(plant.tank and plant.fuel_cells)
        if not self._started or view.soc_gap or not (plant.batteries or has_hydrogen):
            return None
        if self._totals.mean_load_w < 1 or (has_hydrogen and self._gas.gap):
            return None
        hydrogen_wh = self._gas.supply_kg * self._cells.wh_per_kg if has_hydrogen else 0.0
        return (view.stored_wh + hydrogen_wh) / self._totals.mean_load_w

    def dump(self) -> dict[str, Any]:
        return {
            "version": STORED_VERSION,
            "switches": {unit.id: unit.switch.dump() for unit in self._units},
            "totals": self._totals.dump(),
            "tank": self._gas.dump(),
            "batteries": self._batteries.dump(),
            "consumers": self._consumers.dump(),
            "shedding": self._shedding.dump(),
            "curtailment": self._curtailment.dump(),
            "external_limit": self._limits.external.dump() if self._limits else {},
        }

    def _restore(self, stored: Stored) -> None:
        if not isinstance(stored, Mapping):
            raise ValueError(f"stored state is not a mapping: {stored!r}")
        if stored.get("version") != STORED_VERSION:
            raise ValueError(f"stored state has the unknown version {stored.get('version')!r}")
        switches = section(stored, "switches")
        for unit in self._units:
            unit.switch.restore(section(switches, unit.id))
        self._totals.restore(section(stored, "totals"))
        self._gas.restore(section(stored, "tank"))
        self._batteries.restore(section(stored, "batteries"))
        self._consumers.restore(section(stored, "consumers"))
        self._shedding.restore(section(stored, "shedding"))
        self._curtailment.restore(section(stored, "curtailment"))
        if self._limits:
            self._limits.external.restore(section(stored, "external_limit"))
