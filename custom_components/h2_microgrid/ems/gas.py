"""The tank's level, and its valves and compressor in step with production and use."""

from math import inf
from typing import Any

from .decision import AssetDecision, Reason
from .hydrogen import stored_kg
from .plant import Tank
from .snapshot import TankReading
from .stored import Stored, flag
from .timers import Delay
from .unit import Unit
from .values import NOT_MAPPED, Flag, Missing, Value
from .view import Gap, View

_RESTART_BELOW = 0.98
_RESTART_ABOVE_RESERVE_PCT = 0.5
_COMPRESSOR_TIMEOUT_S = 120.0


class Gas:
    """Without a tank, nothing is in the way of stacks and fuel cells."""

    def __init__(self, tank: Tank | None) -> None:
        self.tank = tank
        self.mass_kg: Value = NOT_MAPPED
        self.level_pct: Value = NOT_MAPPED
        self.room_kg = inf
        self.supply_kg = inf
        """Above the reserve."""
        self.full = False
        self.empty = False
        self.gap: Gap | None = None
        self.compressor_w = tank.compressor_w if tank and tank.has_compressor else 0.0
        self.present_w = 0.0
        self._reading = TankReading()
        self._compressor_late = Delay()

    def observe(self, reading: TankReading, tank: Tank, view: View) -> None:
        self._reading = reading
        self.present_w = self.compressor_w if reading.compressor is True else 0.0
        bar = reading.pressure_bar
        if isinstance(bar, Missing):
            name = f"{tank.id}.pressure_bar"
            # Only a sensor that has not reported yet is waited for.
            awaited = self.mass_kg is NOT_MAPPED or self.gap is not None
            if self.gap is None or view.now >= self.gap.hold_until:
                self.gap = view.gap_for(name, 0.0) if awaited else Gap(name, view.now)
            self.mass_kg = self.level_pct = bar
            self.room_kg = self.supply_kg = 0.0
            return
        celsius = reading.temperature_c
        if isinstance(celsius, Missing):
            celsius = tank.assumed_temperature_c
        capacity_kg = tank.capacity_kg
        self.mass_kg = mass_kg = stored_kg(bar, tank.volume_l, celsius)
        self.level_pct = level_pct = 100 * mass_kg / capacity_kg
        self.gap = None
        # A warm tank reaches its pressure first; a cold one would pass it on warming up.
        fill = max(level_pct / 100, bar / tank.full_bar)
        self.full = fill >= (_RESTART_BELOW if self.full else 1.0)
        above_pct = level_pct - tank.reserve_pct
        self.empty = above_pct <= (_RESTART_ABOVE_RESERVE_PCT if self.empty else 1e-9)
        self.room_kg = max(capacity_kg - mass_kg, 0.0)
        self.supply_kg = max(above_pct, 0.0) * capacity_kg / 100

    def bars(self, unit: Unit, view: View, *, filling: bool) -> bool:
        """Stop `unit` if the tank cannot take its gas, or give it any."""
        if self.tank is None:
            return False
        if reason := view.forbidden(self.tank.id):
            unit.stop(reason)
        elif self.gap:
            unit.ride_out(self.gap, view)
        elif filling and self.full:
            unit.stop(Reason.TANK_FULL)
        elif not filling and self.empty:
            unit.stop(Reason.TANK_RESERVE)
        else:
            return False
        return True

    def sequence(
        self, tank: Tank, view: View, stacks: list[Unit], cells: list[Unit]
    ) -> AssetDecision:
        """A valve is read back open before a start, and shuts once the stop is read back."""
        reading = self._reading
        forbidden = view.forbidden(tank.id)
        filling = any(unit.run for unit in stacks)
        feeding = any(unit.run for unit in cells)
        inlet = outlet = None
        if tank.has_inlet_valve:
            inlet = _valve(f"{tank.id}.inlet_valve", reading.inlet_valve, stacks, view)
        if tank.has_outlet_valve:
            outlet = _valve(f"{tank.id}.outlet_valve", reading.outlet_valve, cells, view)
        compressor = self._compressor(stacks, view) if tank.has_compressor else None

        commands: dict[str, bool | float] = {}
        for name, present, wanted in (
            ("compressor", tank.has_compressor, compressor),
            ("inlet_valve", tank.has_inlet_valve, inlet),
            ("outlet_valve", tank.has_outlet_valve, outlet),
        ):
            if present and (forbidden or wanted is not None):
                commands[name] = bool(wanted) and not forbidden
        if not forbidden and reading.compressor is True and commands.get("inlet_valve") is False:
            del commands["inlet_valve"]  # never shut against a running compressor
        return AssetDecision(
            reason=forbidden or self._reason(filling, feeding),
            commands=commands,
            power_w=self.compressor_w if compressor else 0.0,
            missing_input=self.gap.name if self.gap else None,
        )

    def _compressor(self, stacks: list[Unit], view: View) -> bool | None:
        """It runs only behind a stack that runs, so that it never draws a vacuum."""
        fed = False
        for unit in stacks:
            if unit.run and (unit.switch.on or view.long_cycle):
                fed = True
        late = view.automatic and self._reading.compressor is not True
        late = late and any(unit.run and unit.switch.on for unit in stacks)
        if self._compressor_late.passed(late, view, _COMPRESSOR_TIMEOUT_S + view.cycle_s):
            for unit in stacks:
                if unit.run:
                    unit.stop(Reason.WAITING_FOR_COMPRESSOR)
            return False
        return None if not fed and any(unit.run is None for unit in stacks) else fed

    def _reason(self, filling: bool, feeding: bool) -> Reason:
        if self.gap:
            return self.gap.reason
        if filling:
            return Reason.STACKS_RUNNING
        if feeding:
            return Reason.FUEL_CELL_RUNNING
        if self.full:
            return Reason.TANK_FULL
        return Reason.TANK_RESERVE if self.empty else Reason.IDLE

    def dump(self) -> dict[str, Any]:
        return {"full": self.full, "empty": self.empty}

    def restore(self, stored: Stored) -> None:
        self.full, self.empty = flag(stored, "full"), flag(stored, "empty")


def _valve(name: str, is_open: Flag, units: list[Unit], view: View) -> bool | None:
    """Whether the valve is to be open. Holds `units` back until it is."""
    wanted = [unit for unit in units if unit.run]
    if not wanted:
        in_use = any(unit.switch.may_be_on(view) or unit.winding_down for unit in units)
        return None if in_use else False
    if isinstance(is_open, Missing):
        for unit in wanted:
            unit.ride_out(view.gap_for(name, 0.0), view)
        return None
    if not is_open and view.automatic:
        for unit in wanted:
            unit.stop(Reason.WAITING_FOR_VALVE)
    return True
