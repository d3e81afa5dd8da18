"""Running totals of the hydrogen loop, from what the devices report."""

from dataclasses import asdict, dataclass, fields
from typing import Any

from ..units import DAY_S, HOUR_S, WS_PER_KWH
from .fuel_cells import CellUnit
from .hydrogen import KG_PER_NORMAL_LITRE
from .stacks import StackUnit
from .stored import Stored, amount
from .values import Missing

# Below this, a start-up's losses would be all that the ratio shows.
_ENOUGH_KG = 0.001


@dataclass(slots=True)
class Totals:
    made_kg: float = 0.0
    used_kg: float = 0.0
    taken_kwh: float = 0.0
    given_kwh: float = 0.0
    mean_load_w: float = 0.0
    """Base load over about the last day."""
    load_seen_s: float = 0.0

    def add_load(self, load_w: float, dt: float) -> None:
        self.load_seen_s = seen_s = min(self.load_seen_s + dt, DAY_S)
        weight = min(dt / seen_s, 1.0) if seen_s else 1.0
        self.mean_load_w += (load_w - self.mean_load_w) * weight

    def add_stacks(self, units: list[StackUnit], compressor_w: float, dt: float) -> None:
        self.taken_kwh += compressor_w * dt / WS_PER_KWH
        for unit in units:
            kwh = unit.present_w * dt / WS_PER_KWH
            self.taken_kwh += kwh
            flow_nl_h = unit.reading.flow_nl_h
            if isinstance(flow_nl_h, Missing):
                self.made_kg += kwh / unit.spec.kwh_per_kg
            else:
                self.made_kg += max(flow_nl_h, 0.0) * KG_PER_NORMAL_LITRE * dt / HOUR_S

    def add_fuel_cells(self, units: list[CellUnit], dt: float) -> None:
        for unit in units:
            kwh = unit.present_w * dt / WS_PER_KWH
            self.given_kwh += kwh
            self.used_kg += kwh * unit.spec.grams_per_kwh / 1000

    @property
    def round_trip_pct(self) -> float | None:
        """Out over in for the same kilogram, so that what is still in the tank is no loss."""
        if min(self.made_kg, self.used_kg) < _ENOUGH_KG or not self.taken_kwh:
            return None
        return 100 * (self.given_kwh / self.used_kg) / (self.taken_kwh / self.made_kg)

    def dump(self) -> dict[str, Any]:
        return asdict(self)

    def restore(self, stored: Stored) -> None:
        for field in fields(self):
            setattr(self, field.name, amount(stored, field.name))
