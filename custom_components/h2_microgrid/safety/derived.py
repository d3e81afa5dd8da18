"""Inputs that follow from other inputs, so that the rules on them can stay plain data."""

from collections.abc import Collection
from dataclasses import fields

from ..ems.hydrogen import KG_PER_NORMAL_LITRE, stored_kg
from ..ems.plant import Plant, Tank
from ..ems.snapshot import Snapshot
from ..ems.values import NOT_MAPPED, Missing
from .rules import Inputs, Reading

CONTROL_ERROR = "site.control_error"
"""Given by the caller: the energy manager's last cycle raised an exception."""
EMERGENCY = "site.emergency"
ARMED = "site.armed"
"""The chain is told to close."""
CHARGE_ABOVE_FLOOR = "site.charge_above_floor_pct"
HYDROGEN_SPENT = "site.hydrogen_spent"
BACKUP_LOST = "site.backup_lost"

_DELIVERING_W = 50.0
_SETTLE_S = 180.0
"""A fuel cell may draw for two minutes after its stop."""
_SPENT_PCT = 0.5
_REFILLED_PCT = 3.0


def inputs_of(snapshot: Snapshot, plant: Plant) -> dict[str, Reading]:
    """A snapshot's mapped readings, by input name."""
    readings: dict[str, object] = {
        **snapshot.batteries,
        **snapshot.stacks,
        **snapshot.fuel_cells,
        **snapshot.wallboxes,
    }
    for asset, reading in ((plant.tank, snapshot.tank), (plant.grid, snapshot.grid)):
        if asset and reading:
            readings[asset.id] = reading
    return {
        f"{asset_id}.{role.name}": value
        for asset_id, reading in readings.items()
        for role in fields(reading)  # type: ignore[arg-type]
        if (value := getattr(reading, role.name)) is not NOT_MAPPED and value is not None
    }


def stop_roles(plant: Plant) -> dict[str, tuple[str, ...]]:
    """By asset that an emergency stop reaches: the flags that are off once it has stopped."""
    roles: dict[str, tuple[str, ...]] = {
        asset.id: ("on",) for asset in (*plant.stacks, *plant.fuel_cells, *plant.wallboxes)
    }
    if plant.tank:
        roles[plant.tank.id] = ("inlet_valve", "outlet_valve", "compressor")
    return roles


def hydrogen_side(plant: Plant) -> tuple[str, ...]:
    tanks = (plant.tank,) if plant.tank else ()
    return tuple(asset.id for asset in (*plant.stacks, *plant.fuel_cells, *tanks))


def _number(inputs: Inputs, name: str) -> float | None:
    reading = inputs.get(name, NOT_MAPPED)
    return None if isinstance(reading, Missing) else reading


class Derived:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._switches = {
            asset: [f"{asset}.{role}" for role in roles]
            for asset, roles in stop_roles(plant).items()
        }
        self._started: dict[str, float] = {}
        self._drawn_at: float | None = None
        self._spent = False

    def running(self, inputs: Inputs, asset: str) -> bool:
        return any(inputs.get(name) is True for name in self._switches.get(asset, ()))

    def at_rest(self, inputs: Inputs, asset: str) -> bool:
        """Known to be off, as opposed to not known to be on."""
        names = self._switches.get(asset, (f"{asset}.on",))
        readings = [inputs[name] for name in names if name in inputs]
        plant = self._plant
        if plant.tank and asset == plant.tank.id:
            # A tank may lack a valve on the side that is in use.
            readings += [
                inputs.get(f"{a.id}.on", False) for a in (*plant.stacks, *plant.fuel_cells)
            ]
        return bool(readings) and all(reading is False for reading in readings)

    def extend(
        self,
        inputs: dict[str, Reading],
        clock: float,
        stopped: Collection[str],
        locked: Collection[str],
    ) -> None:
        """Add the derived inputs. `locked` assets are stopped until a reset."""
        plant = self._plant
        for asset in self._switches:
            inputs[f"{asset}.ignores_stop"] = asset in stopped and self.running(inputs, asset)
        for stack in plant.stacks:
            on = inputs.get(f"{stack.id}.on", NOT_MAPPED)
            power_w = _number(inputs, f"{stack.id}.power_w")
            # In standby at its own maximum pressure, a stack is on and rightly draws nothing.
            inputs[f"{stack.id}.should_draw"] = on is True and (
                power_w is None or power_w > stack.rated_w / 2
            )
            inputs[f"{stack.id}.is_off"] = on is False
        if plant.tank:
            self._extend_tank(inputs, plant.tank, clock)
        for battery in plant.batteries:
            inputs[f"{battery.id}.answers"] = _number(inputs, f"{battery.id}.soc") is not None
        if plant.batteries:
            inputs[CHARGE_ABOVE_FLOOR] = self._charge_above_floor(inputs)
        island = plant.grid is None or inputs.get(f"{plant.grid.id}.off_grid") is True
        inputs[HYDROGEN_SPENT] = island and self._spent
        inputs[BACKUP_LOST] = island and all(cell.id in locked for cell in plant.fuel_cells)

    def _charge_above_floor(self, inputs: Inputs) -> Reading:
        batteries = self._plant.batteries
        total = 0.0
        for battery in batteries:
            soc = inputs.get(f"{battery.id}.soc", NOT_MAPPED)
            if isinstance(soc, Missing):
                return soc
            total += (soc - battery.min_soc) * battery.capacity_kwh
        return total / sum(battery.capacity_kwh for battery in batteries)

    def _extend_tank(self, inputs: dict[str, Reading], tank: Tank, clock: float) -> None:
        pressure = inputs.get(f"{tank.id}.pressure_bar", NOT_MAPPED)
        temperature = inputs.get(f"{tank.id}.temperature_c", tank.assumed_temperature_c)
        mass: Reading
        if isinstance(pressure, Missing):
            mass = pressure
        elif isinstance(temperature, Missing):
            # Falling back on the assumed temperature would look like a step in mass.
            mass = temperature
        elif temperature < -100:
            mass = Missing.IMPLAUSIBLE
        else:
            mass = stored_kg(pressure, tank.volume_l, temperature)
            spare_pct = 100 * mass / tank.capacity_kg - tank.reserve_pct
            self._spent = spare_pct < (_REFILLED_PCT if self._spent else _SPENT_PCT)
        if self._may_draw(inputs, tank):
            self._drawn_at = clock
        inputs[f"{tank.id}.mass_kg"] = mass
        inputs[f"{tank.id}.shut_in"] = self._drawn_at is None or clock - self._drawn_at > _SETTLE_S
        inputs[f"{tank.id}.flow_kg_s"] = self._made_kg_s(inputs, clock) - self._used_kg_s(inputs)

    def _may_draw(self, inputs: Inputs, tank: Tank) -> bool:
        cells = self._plant.fuel_cells
        if self._used_kg_s(inputs) > 0:
            return True
        if inputs.get(f"{tank.id}.outlet_valve") is False:
            return False
        # With no fuel cell, the hydrogen is there for something that the site cannot see.
        return not cells or any(inputs.get(f"{cell.id}.on") is not False for cell in cells)

    def _made_kg_s(self, inputs: Inputs, clock: float) -> float:
        """Only what is known to flow: a guess would blame a sound pressure sensor."""
        total = 0.0
        for stack in self._plant.stacks:
            if inputs.get(f"{stack.id}.on") is not True:
                self._started.pop(stack.id, None)
                continue
            warm = clock - self._started.setdefault(stack.id, clock) > stack.ramp_s
            if (flow := _number(inputs, f"{stack.id}.flow_nl_h")) is not None:
                total += flow * KG_PER_NORMAL_LITRE
            elif warm and (power_w := _number(inputs, f"{stack.id}.power_w")) is not None:
                total += (power_w > stack.rated_w / 2) * power_w / 1000 / stack.kwh_per_kg
        return total / 3600

    def _used_kg_s(self, inputs: Inputs) -> float:
        total = 0.0
        for cell in self._plant.fuel_cells:
            power_w = _number(inputs, f"{cell.id}.power_w")
            if power_w is not None and power_w > _DELIVERING_W:
                total += power_w * cell.grams_per_kwh / 1e6
        return total / 3600
