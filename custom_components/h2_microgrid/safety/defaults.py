"""The rules that follow from a site's assets and from the inputs that are mapped."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from ..ems.plant import Plant, Tank
from ..units import NOMINAL_V
from . import derived
from .derived import hydrogen_side, stop_roles
from .rules import Cause, Check, Rule, Severity, Unknown

WARN, STOP, EMERGENCY = Severity.WARN, Severity.STOP_ASSET, Severity.EMERGENCY

_FUEL_CELL_BUS_V = 48.0
_MAX_BAR = 30.0


@dataclass(frozen=True, kw_only=True)
class Protection:
    """A site's own safety inputs, by input name, and its limits. Field names are stored."""

    gas_alarms: tuple[str, ...] = ()
    fire_alarms: tuple[str, ...] = ()
    stop_buttons: tuple[str, ...] = ()
    sensor_faults: tuple[str, ...] = ()
    pressure_alarms: tuple[str, ...] = ()
    room_temperatures: tuple[str, ...] = ()
    chain: str | None = None
    """The output that closes the chain."""
    chain_closed: str | None = None
    """Whether the chain really is closed. Without it, the output's own state counts."""

    max_pressure_bar: float | None = None
    min_pressure_bar: float = 0.6
    max_room_c: float = 60.0
    max_stack_c: float = 65.0
    max_fuel_cell_c: float = 75.0
    max_battery_c: float = 60.0
    blind_limit_min: float = 15.0
    """A safety input that stays lost this long latches the emergency stop. 0: never."""
    leak_check: bool = True
    latch_when_empty: bool = False

    def pressure_limit_bar(self, tank: Tank) -> float:
        """Unless set, 30 bar; behind a compressor, as far above full as 30 is above 29."""
        if self.max_pressure_bar is not None:
            return self.max_pressure_bar
        if tank.has_compressor:
            return max(_MAX_BAR, tank.full_bar * _MAX_BAR / (_MAX_BAR - 1))
        return _MAX_BAR


def _lost(name: str, plant: Plant, protection: Protection) -> Iterator[Rule]:
    """Blind, the hydrogen side stops and comes back unaided. Blind for long, it needs a person."""
    if not (assets := hydrogen_side(plant)):
        yield input_lost(name)
        return
    rule = Rule(Cause.SAFETY_INPUT_LOST, name, Check.MISSING, STOP, assets=assets)
    yield replace(rule, delay_s=10, hold_s=10)
    if protection.blind_limit_min:
        yield replace(rule, severity=EMERGENCY, delay_s=protection.blind_limit_min * 60)


def input_lost(name: str) -> Rule:
    return Rule(Cause.INPUT_LOST, name, Check.MISSING, WARN, delay_s=60)


def _unwatched(asset_id: str, while_role: str) -> Iterator[Rule]:
    """Rules are blind without these. A device that is away as a whole has its own warning."""
    for role in ("fault", "temperature_c"):
        yield replace(input_lost(f"{asset_id}.{role}"), only_while=f"{asset_id}.{while_role}")


def _overheating(name: str, limit: float, unknown: Unknown = Unknown.KEEPS) -> Rule:
    rule = Rule(Cause.OVERHEATING, name, Check.ABOVE, EMERGENCY, unknown=unknown)
    return replace(rule, limit=limit, margin=5, delay_s=5)


def _room(plant: Plant, protection: Protection) -> Iterator[Rule]:
    for cause, names in (
        (Cause.GAS_ALARM, protection.gas_alarms),
        (Cause.FIRE_ALARM, protection.fire_alarms),
        (Cause.STOP_BUTTON, protection.stop_buttons),
        (Cause.SENSOR_FAULT, protection.sensor_faults),
        (Cause.PRESSURE_ALARM, protection.pressure_alarms),
    ):
        for name in names:
            alarm = Rule(cause, name, Check.ON, EMERGENCY, unknown=Unknown.BLOCKS_RESET)
            yield replace(alarm, off_in_commissioning=cause is Cause.PRESSURE_ALARM)
            yield from _lost(name, plant, protection)
    for name in protection.room_temperatures:
        yield _overheating(name, protection.max_room_c, Unknown.BLOCKS_RESET)
        yield input_lost(name)
    if chain := protection.chain_closed or protection.chain:
        yield from _lost(chain, plant, protection)
        opened = Rule(Cause.CHAIN_OPEN, chain, Check.OFF, STOP, assets=hydrogen_side(plant))
        yield replace(opened, only_while=derived.ARMED, delay_s=15)
        failed = Rule(Cause.CHAIN_FAILED, chain, Check.ON, WARN)
        yield replace(failed, only_while=derived.EMERGENCY, delay_s=10)
        if protection.chain and protection.chain != chain:
            yield from _lost(protection.chain, plant, protection)
            # Something else opened it, such as a button, whose release must start nothing.
            broken = Rule(Cause.CHAIN_BROKEN, chain, Check.OFF, EMERGENCY, unknown=Unknown.CLEARS)
            yield replace(broken, only_while=protection.chain, delay_s=5)


def _tank(tank: Tank, plant: Plant, protection: Protection, measured: bool) -> Iterator[Rule]:
    pressure = f"{tank.id}.pressure_bar"
    hydrogen = hydrogen_side(plant)
    limit_bar = protection.pressure_limit_bar(tank)
    headroom_bar = max(limit_bar - tank.full_bar, 0.0)

    over = Rule(Cause.OVERPRESSURE, pressure, Check.ABOVE, EMERGENCY, limit=limit_bar)
    yield replace(over, unknown=Unknown.BLOCKS_RESET)
    under = Rule(Cause.UNDERPRESSURE, pressure, Check.BELOW, EMERGENCY, assets=hydrogen)
    yield replace(under, limit=protection.min_pressure_bar, delay_s=3, off_in_commissioning=True)
    if plant.stacks and headroom_bar:
        stacks = tuple(stack.id for stack in plant.stacks)
        high = Rule(Cause.PRESSURE_HIGH, pressure, Check.ABOVE, STOP, assets=stacks)
        yield replace(high, limit=limit_bar - headroom_bar / 3, margin=headroom_bar / 3)
    yield from _lost(pressure, plant, protection)

    # Early enough that a sensor frozen just below full is found before the limit is reached.
    unseen_share = min(max(0.6 * headroom_bar / tank.full_bar, 0.01), 0.05)
    stuck = Rule(Cause.PRESSURE_STUCK, pressure, Check.STUCK, EMERGENCY, reset_forgives=True)
    yield replace(stuck, other=f"{tank.id}.flow_kg_s", limit=unseen_share * tank.capacity_kg)

    jump = Rule(Cause.PRESSURE_JUMP, pressure, Check.JUMPS, STOP, assets=hydrogen)
    jump = replace(
        jump,
        limit=0.1 * tank.full_bar,
        window_s=600,
        reset_forgives=True,
        off_in_commissioning=True,
    )
    yield replace(jump, delay_s=3, hold_s=10)
    yield replace(jump, severity=EMERGENCY, repeat_window_s=600)

    if protection.leak_check:
        if measured:
            yield input_lost(f"{tank.id}.temperature_c")
        leak = Rule(Cause.LEAK, f"{tank.id}.mass_kg", Check.FALLS, EMERGENCY, delay_s=60)
        leak = replace(leak, only_while=f"{tank.id}.shut_in", off_in_commissioning=True)
        # Without a thermometer, a tank that cools looks like one that leaks.
        fast, slow = (0.05, 0.05) if measured else (0.08, 0.15)
        yield replace(leak, limit=fast * tank.capacity_kg, window_s=1800)
        slow_leak = replace(leak, cause=Cause.SLOW_LEAK, severity=WARN, delay_s=600)
        yield replace(slow_leak, limit=slow * tank.capacity_kg, window_s=86400)


def _stacks(plant: Plant, protection: Protection) -> Iterator[Rule]:
    for stack in plant.stacks:
        own, rated_a = (stack.id,), stack.rated_w / NOMINAL_V
        fault = Rule(Cause.DEVICE_FAULT, f"{stack.id}.fault", Check.ON, STOP, assets=own)
        yield replace(fault, hold_s=10)
        yield _overheating(f"{stack.id}.temperature_c", protection.max_stack_c)
        yield input_lost(f"{stack.id}.on")
        yield from _unwatched(stack.id, "on")
        clamp = f"{stack.id}.clamp_current_a"
        yield input_lost(clamp)
        idle = Rule(Cause.NO_CURRENT, clamp, Check.BELOW, WARN, limit=0.2 * rated_a)
        yield replace(idle, only_while=f"{stack.id}.should_draw", delay_s=stack.ramp_s + 60)
        drawing = Rule(Cause.STOP_FAILED, clamp, Check.ABOVE, EMERGENCY, limit=0.5 * rated_a)
        yield replace(drawing, only_while=f"{stack.id}.is_off", delay_s=300)


def _fuel_cells(plant: Plant, protection: Protection) -> Iterator[Rule]:
    for cell in plant.fuel_cells:
        fault = Rule(Cause.FUEL_CELL_FAULT, f"{cell.id}.fault", Check.ON, STOP, assets=(cell.id,))
        # No delay: the energy manager stops a faulty module too, which would hide the fault.
        fault = replace(fault, unknown=Unknown.CLEARS)
        # The reset: up to two minutes to run down, then at least 20 s with Enable open.
        yield replace(fault, hold_s=150)
        yield replace(fault, cause=Cause.FUEL_CELL_FAILED, repeat_window_s=6 * 3600, latches=True)
        yield _overheating(f"{cell.id}.temperature_c", protection.max_fuel_cell_c)
        yield input_lost(f"{cell.id}.on")
        yield from _unwatched(cell.id, "on")
        yield Rule(
            Cause.CURRENTS_DISAGREE,
            f"{cell.id}.current_a",
            Check.DISAGREES,
            WARN,
            other=f"{cell.id}.meter_current_a",
            limit=0.1 * cell.rated_w / _FUEL_CELL_BUS_V,
            delay_s=60,
            unknown=Unknown.CLEARS,
        )


def _electrical(plant: Plant, protection: Protection) -> Iterator[Rule]:
    converters = tuple(asset.id for asset in (*plant.stacks, *plant.fuel_cells))
    for battery in plant.batteries:
        fault = Rule(Cause.BATTERY_FAULT, f"{battery.id}.fault", Check.ON, WARN, delay_s=5)
        if converters:
            yield replace(fault, severity=STOP, assets=converters, hold_s=10)
            yield replace(fault, severity=EMERGENCY, delay_s=120)
        else:
            yield fault
        yield _overheating(f"{battery.id}.temperature_c", protection.max_battery_c)
        yield input_lost(f"{battery.id}.soc")
        yield from _unwatched(battery.id, "answers")
    for box in plant.wallboxes:
        yield Rule(Cause.DEVICE_FAULT, f"{box.id}.fault", Check.ON, WARN, delay_s=5)
        yield input_lost(f"{box.id}.on")
    if plant.grid:
        yield input_lost(f"{plant.grid.id}.power_w")


def _site(plant: Plant, protection: Protection) -> Iterator[Rule]:
    stoppable = tuple(stop_roles(plant))
    error = Rule(Cause.CONTROL_ERROR, derived.CONTROL_ERROR, Check.ON, STOP, assets=stoppable)
    yield replace(error, repeat_window_s=30, hold_s=60)
    for asset in stoppable:
        ignored = Rule(Cause.STOP_FAILED, f"{asset}.ignores_stop", Check.ON, WARN, delay_s=180)
        # A socket that stays on is no reason to take the hydrogen side down.
        yield replace(ignored, severity=EMERGENCY) if asset in hydrogen_side(plant) else ignored
    if plant.batteries and plant.fuel_cells:
        floor = Rule(Cause.BACKUP_LOST, derived.CHARGE_ABOVE_FLOOR, Check.BELOW, EMERGENCY)
        floor = replace(floor, limit=0.5, delay_s=30)
        yield replace(floor, only_while=derived.BACKUP_LOST, reset_forgives=True)
        empty = replace(
            floor, cause=Cause.STORES_EMPTY, only_while=derived.HYDROGEN_SPENT, margin=5
        )
        if plant.tank and protection.latch_when_empty:
            yield empty
        elif plant.tank:
            # The valves are left to the energy manager, which shuts them after the fuel cell.
            assets = tuple(asset for asset in stoppable if asset != plant.tank.id)
            yield replace(empty, severity=STOP, assets=assets)


def default_rules(plant: Plant, protection: Protection, mapped: Collection[str]) -> list[Rule]:
    """`mapped` names the assets' inputs that exist; a rule on any other is left out."""
    rules = [*_room(plant, protection)]
    if (tank := plant.tank) and f"{tank.id}.pressure_bar" in mapped:
        rules += _tank(tank, plant, protection, f"{tank.id}.temperature_c" in mapped)
    rules += [
        rule
        for part in (_stacks, _fuel_cells, _electrical)
        for rule in part(plant, protection)
        if rule.input in mapped and (rule.other is None or rule.other in mapped)
    ]
    return [*rules, *_site(plant, protection)]
