"""What a strategy is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..units import Floats
from .plants import Design
from .series import YEAR_S, Series

type Progress = Callable[[int], object]
"""Is told how many more steps of the series are done."""


@dataclass(frozen=True, eq=False)
class Case:
    """A design and the series it runs through, as it is: `scaled` makes one from raw data."""

    design: Design
    series: Series

    @classmethod
    def scaled(cls, design: Design, series: Series) -> Case:
        """Scale PV and load so that their means are those of the design's yearly totals."""

        def scale(power_w: Floats, yearly_kwh: float | None) -> Floats:
            given_kwh = series.energy_kwh(power_w)
            if yearly_kwh is None or not given_kwh:
                return power_w
            # A leap year is one year too.
            years = series.duration_s / YEAR_S
            if round(years) and abs(years / round(years) - 1) < 0.005:
                years = round(years)
            return power_w * (yearly_kwh * years / given_kwh)

        pv_w = scale(series.pv_w, design.yearly_pv_kwh)
        load_w = scale(series.load_w, design.yearly_load_kwh)
        return cls(design, replace(series, pv_w=pv_w, load_w=load_w))

    @cached_property
    def sell_price(self) -> Floats:
        """Per kWh, for each step."""
        if self.series.price is None:
            return np.full(len(self.series), self.design.tariff.flat_price_per_kwh)
        return self.series.price

    @cached_property
    def buy_price(self) -> Floats:
        return self.sell_price + self.design.tariff.import_fee_per_kwh

    @property
    def battery_capacity_kwh(self) -> float:
        return sum(battery.capacity_kwh for battery in self.design.plant.batteries)

    @property
    def battery_start_kwh(self) -> float:
        return self.battery_capacity_kwh * self.design.start_soc / 100

    @property
    def tank_start_kg(self) -> float:
        tank = self.design.plant.tank
        return tank.capacity_kg * self.design.start_tank_pct / 100 if tank else 0.0


@dataclass(frozen=True, eq=False)
class Traces:
    """One value a step, as in `physics.Flows`: mean powers, and the stores at the step's end."""

    battery_w: Floats
    stacks_w: Floats
    fuel_cell_w: Floats
    steered_w: Floats
    auxiliary_w: Floats
    grid_w: Floats
    curtailed_w: Floats
    unserved_w: Floats
    battery_kwh: Floats
    """From 0 % charge, not from the battery's floor."""
    tank_kg: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The last three figures come from each device's own energy meter, never from the stores'
    levels, so that the balances compare two separate accounts."""

    case: Case
    traces: Traces
    stack_starts: int
    fuel_cell_starts: int
    battery_loss_kwh: float
    hydrogen_made_kg: float
    hydrogen_used_kg: float

    @cached_property
    def totals(self) -> dict[str, float]:
        """The figures of `simulate --json`. The keys never change."""
        case, traces, series = self.case, self.traces, self.case.series
        kwh = series.energy_kwh
        bought, sold = np.maximum(traces.grid_w, 0), np.maximum(-traces.grid_w, 0)
        pv, load = kwh(series.pv_w), kwh(series.load_w)
        tank_gain = float(traces.tank_kg[-1]) - case.tank_start_kg
        # What is imported beyond the demand goes into a store.
        demand_w = series.load_w + traces.steered_w
        not_own = kwh(np.minimum(bought + traces.unserved_w, demand_w))
        cost = kwh(bought * case.buy_price) - kwh(sold * case.sell_price)
        return {
            "pv_kwh": pv,
            "load_kwh": load,
            "unserved_kwh": kwh(traces.unserved_w),
            "curtailed_kwh": kwh(traces.curtailed_w),
            "import_kwh": kwh(bought),
            "export_kwh": kwh(sold),
            "battery_charge_kwh": kwh(np.maximum(-traces.battery_w, 0)),
            "battery_discharge_kwh": kwh(np.maximum(traces.battery_w, 0)),
            "stacks_kwh": kwh(traces.stacks_w),
            "fuel_cell_kwh": kwh(traces.fuel_cell_w),
            "steered_kwh": kwh(traces.steered_w),
            "auxiliary_kwh": kwh(traces.auxiliary_w),
            "self_sufficiency_pct": 100 - 100 * not_own / kwh(demand_w) if not_own else 100.0,
            "curtailment_pct": 100 * kwh(traces.curtailed_w) / pv if pv else 0.0,
            "stack_starts": self.stack_starts,
            "fuel_cell_starts": self.fuel_cell_starts,
            "hydrogen_made_kg": self.hydrogen_made_kg,
            "hydrogen_used_kg": self.hydrogen_used_kg,
            "tank_end_kg": float(traces.tank_kg[-1]),
            "cost_eur": cost - tank_gain * case.design.tariff.hydrogen_per_kg,
            "balance_error_kwh": self._balance_error_kwh(),
            "hydrogen_balance_error_kg": abs(
                tank_gain - self.hydrogen_made_kg + self.hydrogen_used_kg
            ),
        }

    def _balance_error_kwh(self) -> float:
        """What the bus misses in any step, plus what the battery's level fails to explain."""
        traces, series = self.traces, self.case.series
        given = series.pv_w - traces.curtailed_w + traces.fuel_cell_w + traces.grid_w
        taken = series.load_w - traces.unserved_w + traces.stacks_w + traces.steered_w
        on_bus = series.energy_kwh(np.abs(given + traces.battery_w - taken - traces.auxiliary_w))
        gained = float(traces.battery_kwh[-1]) - self.case.battery_start_kwh
        return on_bus + abs(series.energy_kwh(traces.battery_w) + gained + self.battery_loss_kwh)
