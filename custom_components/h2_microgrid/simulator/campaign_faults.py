"""Random sites, and random sequences of faults to put them through."""

from dataclasses import dataclass
from enum import StrEnum
from random import Random

from ..ems.plant import Battery, FuelCell, Plant, Pv, Stack, Tank, Wallbox
from ..ems.settings import Strategy

STEP_S = 20.0
FAULTS_END_S = 1500.0
END_S = 2000.0
"""Between the two, everything works again and a person keeps trying to reset."""

GAS, FIRE, ROOM, CHAIN = "gas", "fire", "room", "chain"
PRESSURE = "tank.pressure_bar"
CONVERTERS = ("stack_1", "stack_2", "cell")


class Kind(StrEnum):
    HAZARD = "hazard"
    """The gas, fire or heat that the target senses is really there."""
    LEAK = "leak"
    TANK_HEATED = "tank_heated"
    DEVICE_FAULT = "device_fault"
    LINK_LOST = "link_lost"
    FROZEN = "frozen"
    WILD = "wild"
    STUCK_ACTUATOR = "stuck_actuator"
    CONTROL_ERROR = "control_error"
    RESTART = "restart"
    EARLY_RESET = "early_reset"


_TARGETS = {
    Kind.HAZARD: (GAS, FIRE, ROOM),
    Kind.LEAK: ("",),
    Kind.TANK_HEATED: ("",),
    Kind.DEVICE_FAULT: ("stack_1", "cell", "cell", "battery", "box"),
    Kind.LINK_LOST: (GAS, FIRE, PRESSURE, "battery", "pv", "box", *CONVERTERS),
    Kind.FROZEN: (PRESSURE, PRESSURE, "battery.soc", "battery.power_w", "pv.power_w"),
    Kind.WILD: (PRESSURE, "battery.soc", "battery.power_w", "pv.power_w", "stack_1.power_w"),
    Kind.STUCK_ACTUATOR: (*CONVERTERS, "tank", "box"),
    Kind.CONTROL_ERROR: ("",),
    Kind.RESTART: ("",),
    Kind.EARLY_RESET: ("",),
}
_WEIGHTS = {Kind.LINK_LOST: 3, Kind.RESTART: 3, Kind.FROZEN: 2, Kind.DEVICE_FAULT: 2}


@dataclass(frozen=True)
class Fault:
    kind: Kind
    target: str
    start_s: float
    end_s: float


@dataclass(frozen=True, kw_only=True)
class Scenario:
    seed: int
    plant: Plant
    strategy: Strategy
    has_chain: bool
    soc: float
    tank_pct: float
    pv_w: tuple[float, float]
    """Before and after the weather turns."""
    turn_s: float
    load_w: float
    faults: tuple[Fault, ...]

    def has(self, kind: Kind, *targets: str) -> bool:
        return any(
            fault.kind is kind and (not targets or fault.target.startswith(targets))
            for fault in self.faults
        )


def _plant(random: Random) -> Plant:
    """Small stores and short dwell times, so that half an hour reaches every limit."""
    valves = random.random() < 0.7
    return Plant(
        batteries=(Battery(id="battery", capacity_kwh=10, max_soc=90),),
        stacks=tuple(
            Stack(id=name, ramp_s=60, min_run_s=120, min_rest_s=60) for name in CONVERTERS[:2]
        ),
        fuel_cells=(
            FuelCell(id="cell", min_run_s=120, min_rest_s=60, has_limit=random.random() < 0.5),
        ),
        pvs=(Pv(id="pv", rated_w=15000),),
        wallboxes=(Wallbox(id="box", phases=1, start_delay_s=20),),
        tank=Tank(
            id="tank",
            volume_l=200,
            has_inlet_valve=valves,
            has_outlet_valve=valves,
            has_compressor=valves and random.random() < 0.3,
        ),
    )


def _fault(random: Random, has_chain: bool) -> Fault:
    while True:
        (kind,) = random.choices(list(Kind), [_WEIGHTS.get(kind, 1) for kind in Kind])
        target = random.choice(_TARGETS[kind])
        # Only a chain can stop a device that does not listen.
        deaf = kind is Kind.STUCK_ACTUATOR or (kind is Kind.LINK_LOST and target in CONVERTERS)
        if has_chain or not deaf:
            break
    start_s = STEP_S * random.randrange(3, 45)
    steps = random.randint(1, 3) if kind is Kind.RESTART else random.choice((1, 2, 6, 20, 70, 70))
    return Fault(kind, target, start_s, min(start_s + STEP_S * steps, FAULTS_END_S))


def _faults(random: Random, has_chain: bool) -> tuple[Fault, ...]:
    faults = [_fault(random, has_chain) for _ in range(random.randint(1, 5))]
    if has_chain and random.random() < 0.1:
        # By chance alone, a device is hardly ever deaf for as long as a stop is asked of it.
        start_s = STEP_S * random.randrange(15, 30)
        faults += [
            Fault(Kind.STUCK_ACTUATOR, random.choice(CONVERTERS), start_s, FAULTS_END_S),
            Fault(Kind.CONTROL_ERROR, "", start_s + STEP_S, FAULTS_END_S),
        ]
    return tuple(faults)


def scenario(seed: int) -> Scenario:
    random = Random(seed)
    has_chain = random.random() < 0.7
    sun_w = random.uniform(7000, 15000)
    day = random.random() < 0.5
    return Scenario(
        seed=seed,
        plant=_plant(random),
        strategy=random.choice((Strategy.SURPLUS, Strategy.HYSTERESIS)),
        has_chain=has_chain,
        soc=random.uniform(88, 90) if day else random.uniform(20, 21),
        tank_pct=random.choice((random.uniform(20, 90), random.uniform(95, 99) if day else 13)),
        pv_w=(sun_w, 0.0) if day else (0.0, sun_w),
        turn_s=random.uniform(600, 2 * END_S),
        load_w=random.uniform(500, 3500),
        faults=_faults(random, has_chain),
    )
