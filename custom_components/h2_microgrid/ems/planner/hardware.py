"""The plant as a plan sees it: one battery, one tank, and two groups of like machines."""

from dataclasses import dataclass
from statistics import fmean

from ..plant import Plant
from .programme import INFINITE


@dataclass(frozen=True, kw_only=True)
class Storage:
    """All batteries together. Energy counts from their lowest allowed charge."""

    usable_kwh: float = 0.0
    unusable_kwh: float = 0.0
    capacity_kwh: float = 0.0
    charge_kw: float = 0.0
    discharge_kw: float = 0.0
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    wear_cost: float = 0.0
    """Per kWh given."""
    steerable: bool = False

    def energy_kwh(self, soc: float) -> float:
        return min(max(soc * self.capacity_kwh / 100 - self.unusable_kwh, 0.0), self.usable_kwh)

    def after(self, energy_kwh: float, surplus_kw: float, hours: float) -> float:
        """The energy of a battery that balances this surplus, or deficit, as far as it can."""
        if surplus_kw > 0:
            gain = min(surplus_kw, self.charge_kw) * self.charge_efficiency * hours
            return min(energy_kwh + gain, self.usable_kwh)
        loss = min(-surplus_kw, self.discharge_kw) / self.discharge_efficiency * hours
        return max(energy_kwh - loss, 0.0)


@dataclass(frozen=True, kw_only=True)
class Machines:
    """Stacks or fuel cells. Each counts as the group's mean."""

    count: int = 0
    rated_kw: float = 1.0
    min_kw: float = 0.0
    kg_per_kwh: float = 1.0
    start_cost: float = 0.0
    min_run_h: float = 0.0
    auxiliary_kw: float = 0.0
    """Drawn while any of them runs."""

    @property
    def total_kw(self) -> float:
        return self.count * self.rated_kw

    @property
    def draw_factor(self) -> float:
        """What leaves the bus for each kW of theirs, with the group at full load."""
        return 1 + self.auxiliary_kw / self.total_kw if self.count else 1.0


@dataclass(frozen=True, kw_only=True)
class Hardware:
    battery: Storage = Storage()
    stacks: Machines = Machines()
    fuel_cells: Machines = Machines()
    tank_kg: float = 0.0
    """Above the tank's reserve, as all hydrogen in a plan."""
    tank_reserve_kg: float = 0.0
    import_kw: float = 0.0
    export_kw: float = 0.0
    can_curtail: bool = True
    """False where PV feeds in whatever the price."""

    @classmethod
    def of(cls, plant: Plant) -> Hardware:
        grid, tank = plant.grid, plant.tank
        reserve_kg = tank.capacity_kg * tank.reserve_pct / 100 if tank else 0.0
        export_kw = 0.0
        if grid:
            export_kw = INFINITE if grid.feed_in_limit_w is None else grid.feed_in_limit_w / 1000
        return cls(
            battery=_storage(plant),
            stacks=_stacks(plant),
            fuel_cells=_fuel_cells(plant),
            tank_kg=tank.capacity_kg - reserve_kg if tank else 0.0,
            tank_reserve_kg=reserve_kg,
            import_kw=grid.max_import_w / 1000 if grid else 0.0,
            export_kw=export_kw,
            can_curtail=any(pv.has_limit or pv.has_contactor for pv in plant.pvs),
        )

    def hydrogen_kg(self, in_tank_kg: float) -> float:
        return min(max(in_tank_kg - self.tank_reserve_kg, 0.0), self.tank_kg)


def _storage(plant: Plant) -> Storage:
    batteries = plant.batteries
    if not batteries:
        return Storage()
    sizes = [battery.capacity_kwh for battery in batteries]
    return Storage(
        usable_kwh=sum(b.capacity_kwh * (b.max_soc - b.min_soc) / 100 for b in batteries),
        unusable_kwh=sum(b.capacity_kwh * b.min_soc / 100 for b in batteries),
        capacity_kwh=sum(sizes),
        charge_kw=sum(b.max_charge_w for b in batteries) / 1000,
        discharge_kw=sum(b.max_discharge_w for b in batteries) / 1000,
        charge_efficiency=fmean([b.charge_efficiency_pct for b in batteries], sizes) / 100,
        discharge_efficiency=fmean([b.discharge_efficiency_pct for b in batteries], sizes) / 100,
        wear_cost=fmean([b.wear_cost_per_kwh for b in batteries], sizes),
        steerable=all(b.has_setpoint for b in batteries),
    )


def _stacks(plant: Plant) -> Machines:
    stacks, tank = plant.stacks, plant.tank
    if not stacks or tank is None:
        return Machines()
    lowest_w = [s.rated_w * s.min_rate_pct / 100 if s.has_rate else s.rated_w for s in stacks]
    return Machines(
        count=len(stacks),
        rated_kw=fmean(s.rated_w for s in stacks) / 1000,
        min_kw=fmean(lowest_w) / 1000,
        kg_per_kwh=fmean(1 / s.kwh_per_kg for s in stacks),
        start_cost=fmean(s.start_cost for s in stacks),
        min_run_h=max(max(s.min_run_s, s.ramp_s) for s in stacks) / 3600,
        auxiliary_kw=tank.compressor_w / 1000 if tank.has_compressor else 0.0,
    )


def _fuel_cells(plant: Plant) -> Machines:
    cells = plant.fuel_cells
    if not cells or plant.tank is None:
        return Machines()
    return Machines(
        count=len(cells),
        rated_kw=fmean(c.rated_w for c in cells) / 1000,
        min_kw=fmean(c.min_w if c.has_limit else c.rated_w for c in cells) / 1000,
        kg_per_kwh=fmean(c.grams_per_kwh for c in cells) / 1000,
        start_cost=fmean(c.start_cost for c in cells),
        min_run_h=max(c.min_run_s for c in cells) / 3600,
    )
