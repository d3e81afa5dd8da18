"""A plant as a simulation needs it, and the reference plants."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ..ems.hydrogen import pressure_bar
from ..ems.plant import RATING_TEMPERATURE_C, Battery, FuelCell, Grid, Plant, Pv, Stack, Tank
from ..ems.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Tariff:
    """Energy is sold at the series' price, and bought at that price plus the fee."""

    import_fee_per_kwh: float = 0.20
    flat_price_per_kwh: float = 0.09
    """Stands in where the series has no prices."""
    hydrogen_per_kg: float = 3.0
    """What hydrogen gained or lost over the run is worth."""


@dataclass(frozen=True, kw_only=True)
class Car:
    """A car that is plugged in at the same hours, by the site's clock, every day."""

    arrives_h: float = 17.0
    leaves_h: float = 7.0
    daily_kwh: float = 8.0


@dataclass(frozen=True, kw_only=True)
class Design:
    name: str
    plant: Plant
    yearly_pv_kwh: float | None = None
    """A series is scaled to the yearly totals that are given."""
    yearly_load_kwh: float | None = None
    start_soc: float = 50.0
    start_tank_pct: float = 50.0
    ideal: bool = False
    settings: Settings = field(default_factory=Settings)
    """Thresholds and ranks. A run sets the mode and the strategy."""
    tariff: Tariff = field(default_factory=Tariff)
    cars: Mapping[str, Car] = field(default_factory=dict)
    """By wallbox."""

    @property
    def usual_utc_offset_s(self) -> float:
        """Standard time as the longitude suggests it."""
        return round(self.plant.longitude / 15) * 3600.0

    def idealised(self) -> Design:
        """No ramps, standby draw, compressor or dips, and fuel cells that modulate."""
        plant = self.plant
        plant = replace(
            plant,
            stacks=tuple(replace(stack, ramp_s=0.0) for stack in plant.stacks),
            fuel_cells=tuple(replace(c, has_limit=True, min_w=0.0) for c in plant.fuel_cells),
            tank=plant.tank and replace(plant.tank, has_compressor=False, compressor_w=0.0),
        )
        return replace(self, plant=plant, ideal=True)


def with_tank_capacity(tank: Tank, capacity_kg: float) -> Tank:
    """A larger or smaller vessel at the same pressure."""
    return replace(tank, volume_l=tank.volume_l * capacity_kg / tank.capacity_kg)


def tank_holding(capacity_kg: float, volume_l: float, *, has_compressor: bool) -> Tank:
    return Tank(
        id="tank",
        volume_l=volume_l,
        full_bar=pressure_bar(capacity_kg, volume_l, RATING_TEMPERATURE_C),
        has_compressor=has_compressor,
    )


def _hydrogen_plant(pv_w: float, tank: Tank, latitude: float, longitude: float) -> Plant:
    return Plant(
        batteries=(Battery(id="battery", max_soc=80.0),),
        stacks=tuple(Stack(id=f"stack_{number}") for number in (1, 2, 3)),
        fuel_cells=(FuelCell(id="fuel_cell"),),
        pvs=(Pv(id="pv", rated_w=pv_w),),
        tank=tank,
        latitude=latitude,
        longitude=longitude,
    )


_NORTH_GERMANY = (53.05, 8.80)
_SEASONAL = Design(
    name="seasonal",
    plant=_hydrogen_plant(15000, tank_holding(100, 4800, has_compressor=True), *_NORTH_GERMANY),
    yearly_pv_kwh=14700,
    yearly_load_kwh=6000,
)
_DESIGNS = (
    Design(
        name="hamburg",
        plant=_hydrogen_plant(28000, tank_holding(12.5, 600, has_compressor=True), *_NORTH_GERMANY),
        yearly_pv_kwh=27323,
        yearly_load_kwh=8468,
    ),
    Design(
        name="la-luz",
        plant=_hydrogen_plant(6000, tank_holding(1.45, 600, has_compressor=False), 18.84, -99.24),
        yearly_pv_kwh=10871,
        yearly_load_kwh=7300,
    ),
    _SEASONAL,
    replace(
        _SEASONAL,
        name="grid",
        plant=replace(
            _SEASONAL.plant,
            batteries=(Battery(id="battery", max_soc=80.0, has_setpoint=True),),
            grid=Grid(id="grid", max_import_w=15000, feed_in_limit_w=15000),
        ),
        start_tank_pct=10.0,
    ),
    # The example system of HTW Berlin's PVprog (Bergner, Weniger and Tjaden, 2016).
    Design(
        name="pvprog",
        plant=Plant(
            batteries=(
                Battery(
                    id="battery",
                    capacity_kwh=5.0,
                    min_soc=0.0,
                    max_charge_w=2500,
                    max_discharge_w=2500,
                    charge_efficiency_pct=89.3,
                    discharge_efficiency_pct=94.0,
                    has_setpoint=True,
                ),
            ),
            pvs=(Pv(id="pv", rated_w=5000),),
            grid=Grid(id="grid", max_import_w=43000, feed_in_limit_w=2500),
            latitude=52.21,
            longitude=14.12,
        ),
        start_soc=0.0,
    ),
)
PLANTS = {design.name: design for design in _DESIGNS}
