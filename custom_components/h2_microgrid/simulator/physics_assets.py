"""How each asset behaves by itself. `physics.py` joins them on one bus.

A command sets the attribute of the same name. `mean_w(dt)` is the power an asset wants over the
coming `dt` seconds (at this instant if 0), and `flow_w` what the bus last let it have.
"""

from dataclasses import dataclass
from math import inf

from ..ems.hydrogen import KG_PER_NORMAL_LITRE, pressure_bar
from ..ems.plant import (
    RATING_TEMPERATURE_C,
    Battery,
    FlexibleLoad,
    FuelCell,
    HeatPump,
    Pv,
    Stack,
    Tank,
    Wallbox,
)
from ..units import NOMINAL_V, WS_PER_KWH

STACK_STANDBY_W = 15.0
STACK_OUTLET_BAR = 35.0
FUEL_CELL_START_S = 10.0
# The FCM-804's optimisation cycle at its worst: 12 s, 15 times an hour.
DIP_PERIOD_S = 240.0
DIP_S = 12.0
HEAT_PUMP_NORMAL_SHARE = 0.25
_EMPTY_KWH = 1e-9


@dataclass(slots=True)
class BatteryState:
    spec: Battery
    stored_kwh: float
    remote: bool = False
    setpoint_w: float = 0.0
    fault: bool = False
    flow_w: float = 0.0
    charged_kwh: float = 0.0
    discharged_kwh: float = 0.0

    @property
    def soc(self) -> float:
        # Rounded, so that a battery at its limit reads as exactly that.
        return round(1e11 * self.stored_kwh / self.spec.capacity_kwh) / 1e9

    def limits_w(self, dt: float) -> tuple[float, float]:
        """The most it can take and give, on the AC side: for `dt` seconds, or now if 0."""
        spec = self.spec
        if self.fault:
            return 0.0, 0.0
        room = spec.capacity_kwh * spec.max_soc / 100 - self.stored_kwh
        left = self.stored_kwh - spec.capacity_kwh * spec.min_soc / 100
        take = spec.max_charge_w if room > _EMPTY_KWH else 0.0
        give = spec.max_discharge_w if left > _EMPTY_KWH else 0.0
        if dt:
            if take:
                take = min(take, room * WS_PER_KWH / dt * 100 / spec.charge_efficiency_pct)
            if give:
                give = min(give, left * WS_PER_KWH / dt * spec.discharge_efficiency_pct / 100)
        return take, give

    def advance(self, dt: float) -> None:
        energy = self.flow_w * dt / WS_PER_KWH
        if energy > 0:
            self.discharged_kwh += energy
            self.stored_kwh -= energy * 100 / self.spec.discharge_efficiency_pct
        else:
            self.charged_kwh -= energy
            self.stored_kwh -= energy * self.spec.charge_efficiency_pct / 100

    @property
    def loss_kwh(self) -> float:
        return self.charged_kwh * (
            1 - self.spec.charge_efficiency_pct / 100
        ) + self.discharged_kwh * (100 / self.spec.discharge_efficiency_pct - 1)


@dataclass(slots=True, kw_only=True)
class _Converter:
    """The switch and the meters that stacks and fuel cells both have."""

    on: bool = False
    fault: bool = False
    running_s: float = 0.0
    flow_w: float = 0.0
    starts: int = 0
    run_hours: float = 0.0
    energy_kwh: float = 0.0

    def advance(self, dt: float) -> None:
        if not self.on or self.fault:
            self.running_s = 0.0
            return
        self.starts += not self.running_s
        self.running_s += dt
        self.run_hours += dt / 3600
        self.energy_kwh += self.flow_w * dt / WS_PER_KWH


@dataclass(slots=True)
class StackState(_Converter):
    """After a start, the power a stack can take climbs to its rating over `ramp_s`."""

    spec: Stack
    rate_pct: float = 100.0

    def mean_w(self, dt: float) -> float:
        if not self.on or self.fault:
            return 0.0
        spec = self.spec
        share = min(max(self.rate_pct, spec.min_rate_pct), 100.0) / 100
        ramp_left_s = share * spec.ramp_s - self.running_s
        if ramp_left_s <= 0:
            return share * spec.rated_w
        if not dt:
            return spec.rated_w * self.running_s / spec.ramp_s
        ramping_s = min(dt, ramp_left_s)
        ramp_share = (self.running_s + ramping_s / 2) / spec.ramp_s
        return spec.rated_w * (ramp_share * ramping_s + share * (dt - ramping_s)) / dt

    @property
    def flow_nl_h(self) -> float:
        return self.flow_w / 1000 / self.spec.kwh_per_kg / KG_PER_NORMAL_LITRE


def _delivering_s(running_s: float) -> float:
    """How much of its first `running_s` seconds a real fuel cell gives power."""
    periods, phase = divmod(running_s, DIP_PERIOD_S)
    without_dips = periods * (DIP_PERIOD_S - DIP_S) + min(phase, DIP_PERIOD_S - DIP_S)
    return max(without_dips - FUEL_CELL_START_S, 0.0)


@dataclass(slots=True)
class FuelCellState(_Converter):
    spec: FuelCell
    ideal: bool
    limit_w: float

    def mean_w(self, dt: float) -> float:
        if not self.on or self.fault:
            return 0.0
        power = min(self.limit_w, self.spec.rated_w)
        if power < self.spec.min_w:
            return 0.0  # standby on light load
        if self.ideal:
            return power
        span = dt or 1e-3
        return power * (_delivering_s(self.running_s + span) - _delivering_s(self.running_s)) / span


@dataclass(slots=True)
class TankState:
    """A valve or compressor that the tank does not have is never in the way."""

    spec: Tank
    mass_kg: float
    floor_kg: float
    ceiling_kg: float
    temperature_c: float = RATING_TEMPERATURE_C
    inlet_valve: bool = False
    outlet_valve: bool = False
    compressor: bool = False

    @property
    def pressure_bar(self) -> float:
        return pressure_bar(self.mass_kg, self.spec.volume_l, self.temperature_c)

    @property
    def room_kg(self) -> float:
        spec = self.spec
        if spec.has_inlet_valve and not self.inlet_valve:
            return 0.0
        if spec.has_compressor and not self.compressor and self.pressure_bar >= STACK_OUTLET_BAR:
            return 0.0
        return self.ceiling_kg - self.mass_kg

    @property
    def supply_kg(self) -> float:
        if self.spec.has_outlet_valve and not self.outlet_valve:
            return 0.0
        return self.mass_kg - self.floor_kg


@dataclass(slots=True)
class PvState:
    spec: Pv
    share: float
    """Its part of the site's available PV."""
    limit_w: float
    contactor: bool = True
    flow_w: float = 0.0

    def offer_w(self, site_w: float) -> float:
        if not self.contactor:
            return 0.0
        if self.limit_w < self.spec.rated_w:
            return min(site_w * self.share, self.limit_w)
        return site_w * self.share


@dataclass(slots=True)
class WallboxState:
    spec: Wallbox
    current_a: float
    on: bool = False
    fault: bool = False
    plugged: bool = False
    car_needs_kwh: float = 0.0
    flow_w: float = 0.0

    def plug_in(self, needs_kwh: float = inf) -> None:
        self.plugged, self.car_needs_kwh = True, needs_kwh

    def mean_w(self, dt: float) -> float:
        spec = self.spec
        if not (self.on and self.plugged) or self.fault or self.car_needs_kwh <= _EMPTY_KWH:
            return 0.0
        if self.current_a < spec.min_current_a:
            return 0.0
        power = min(self.current_a, spec.max_current_a) * NOMINAL_V * spec.phases
        return min(power, self.car_needs_kwh * WS_PER_KWH / dt) if dt else power


@dataclass(slots=True)
class FlexibleLoadState:
    spec: FlexibleLoad
    on: bool
    flow_w: float = 0.0

    def mean_w(self, dt: float) -> float:
        return self.spec.rated_w if self.on else 0.0


@dataclass(slots=True)
class HeatPumpState:
    """SG Ready: blocked, normal, or at full power while the boost contact is closed."""

    spec: HeatPump
    block_contact: bool = False
    boost_contact: bool = False
    flow_w: float = 0.0

    def mean_w(self, dt: float) -> float:
        if self.boost_contact:
            return self.spec.rated_w
        return 0.0 if self.block_contact else HEAT_PUMP_NORMAL_SHARE * self.spec.rated_w
