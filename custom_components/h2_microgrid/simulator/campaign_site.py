"""The energy manager and the safety rules on a plant whose sensors and actuators fail.

The chain here only obeys. A real station also opens it by itself on gas and pressure, which
would hide a fault in the rules.
"""

import json
from collections.abc import Collection, Mapping
from dataclasses import fields
from random import Random
from typing import Any

from ..ems.controller import Ems
from ..ems.settings import Mode, Settings
from ..ems.snapshot import Snapshot
from ..ems.values import NOT_MAPPED, Missing
from ..safety.defaults import Protection, default_rules
from ..safety.derived import CONTROL_ERROR, inputs_of, stop_roles
from ..safety.rules import Cause, Reading
from ..safety.supervisor import ResetRefusedError, Safety
from .campaign_faults import CHAIN, FAULTS_END_S, FIRE, GAS, ROOM, STEP_S, Kind, Scenario
from .physics import PlantModel

_EPOCH = 1_800_000_000.0
_LATE_S = 40.0
_LEAK_SHARE_PER_S = 1 / 3000
_HEATING_K_PER_S = 0.05
_HOT_TANK_C = 60.0


class FaultySite:
    def __init__(self, scenario: Scenario, without: Collection[Cause] = ()) -> None:
        self.scenario = scenario
        plant = scenario.plant
        self.model = PlantModel(
            plant, soc=scenario.soc, tank_pct=scenario.tank_pct, hold_tank_limits=False
        )
        assert self.model.tank
        self.tank = self.model.tank
        self.model.wallboxes[0].plug_in()
        self.protection = Protection(
            gas_alarms=(GAS,),
            fire_alarms=(FIRE,),
            room_temperatures=(ROOM,),
            chain_closed=CHAIN if scenario.has_chain else None,
        )
        mapped = inputs_of(self.model.snapshot(0, 0, 0), plant)
        rules = default_rules(plant, self.protection, mapped)
        self._rules = [rule for rule in rules if rule.cause not in without]
        self._roles = stop_roles(plant)
        self._settings = Settings(mode=Mode.AUTOMATIC, strategy=scenario.strategy)
        self._random = Random(scenario.seed)
        self._frozen: dict[str, Any] = {}
        self._late: set[str] = set()
        self._up_since = 0.0

        self.elapsed_s = 0.0
        self.faults: set[tuple[Kind, str]] = set()
        self.chain_closed = True
        self.was_reset = False
        self.missing: set[str] = set()
        """Sensors and devices that did not answer in this step."""
        self._boot(None, None)

    def _boot(self, ems: Any, safety: Any) -> None:
        plant, now = self.scenario.plant, _EPOCH + self.elapsed_s
        self.ems = Ems(plant, ems, cycle_s=STEP_S)
        self.safety = Safety(plant, self._rules, safety, now=now, cycle_s=STEP_S)

    @property
    def is_down(self) -> bool:
        return (Kind.RESTART, "") in self.faults

    def step(self) -> None:
        scenario, was_down = self.scenario, self.is_down
        self.faults = {
            (fault.kind, fault.target)
            for fault in scenario.faults
            if fault.start_s <= self.elapsed_s < fault.end_s
        }
        pv_w = scenario.pv_w[self.elapsed_s >= scenario.turn_s]
        self.was_reset = False
        self._disturb()
        if self.is_down:
            self.chain_closed = not scenario.has_chain
        else:
            if was_down:
                self._boot(*json.loads(json.dumps([self.ems.dump(), self.safety.dump()])))
                self._up_since = self.elapsed_s
                sources = (GAS, FIRE, "battery", "pv", *self._roles)
                self._late = {name for name in sources if self._random.random() < 0.5}
            self._control(self.model.snapshot(_EPOCH + self.elapsed_s, pv_w, scenario.load_w))
        if not self.chain_closed:
            for asset, roles in self._roles.items():
                if asset != "box":
                    self.model.command(asset, dict.fromkeys(roles, False))
        self.model.advance(STEP_S, pv_w, scenario.load_w)
        self.elapsed_s += STEP_S

    def _disturb(self) -> None:
        model, tank = self.model, self.tank
        for device in (*model.stacks, *model.batteries, *model.wallboxes):
            device.fault = (Kind.DEVICE_FAULT, device.spec.id) in self.faults  # type: ignore[attr-defined]
        for cell in model.fuel_cells:
            # The module keeps a fault until it is switched off.
            cell.fault = cell.on and (cell.fault or (Kind.DEVICE_FAULT, "cell") in self.faults)
        if (Kind.LEAK, "") in self.faults:
            lost_kg = tank.spec.capacity_kg * _LEAK_SHARE_PER_S * STEP_S
            tank.mass_kg = max(tank.mass_kg - lost_kg, 0.0)
        if (Kind.TANK_HEATED, "") in self.faults:
            tank.temperature_c = min(tank.temperature_c + _HEATING_K_PER_S * STEP_S, _HOT_TANK_C)

    def _control(self, snapshot: Snapshot) -> None:
        self.missing = {target for kind, target in self.faults if kind is Kind.LINK_LOST}
        if self.elapsed_s - self._up_since < _LATE_S:
            self.missing |= self._late
        self._falsify(snapshot)
        crashed = (Kind.CONTROL_ERROR, "") in self.faults
        room: dict[str, Reading] = {
            GAS: (Kind.HAZARD, GAS) in self.faults,
            FIRE: (Kind.HAZARD, FIRE) in self.faults,
            ROOM: 80.0 if (Kind.HAZARD, ROOM) in self.faults else 20.0,
            CHAIN: self.chain_closed,
            CONTROL_ERROR: crashed,
        }
        room |= dict.fromkeys(self.missing & room.keys(), Missing.UNAVAILABLE)
        verdict = self.safety.evaluate(
            snapshot.now, inputs_of(snapshot, self.scenario.plant) | room
        )
        if self.elapsed_s >= FAULTS_END_S or (Kind.EARLY_RESET, "") in self.faults:
            try:
                self.was_reset = self.safety.reset(snapshot.now)
            except ResetRefusedError:
                pass
            else:
                verdict = self.safety.verdict()
        if self.scenario.has_chain and verdict.chain is not None:
            self.chain_closed = verdict.chain
        if not crashed:
            decision = self.ems.step(snapshot, self._settings, verdict.restrictions)
            for asset, wanted in decision.assets.items():
                self._command(asset, wanted.commands)
        for asset in verdict.stopped & self._roles.keys():
            self._command(asset, dict.fromkeys(self._roles[asset], False))

    def listens(self, asset: str) -> bool:
        return asset not in self.missing and (Kind.STUCK_ACTUATOR, asset) not in self.faults

    def _command(self, asset: str, commands: Mapping[str, bool | float]) -> None:
        if self.listens(asset):
            self.model.command(asset, commands)

    def _falsify(self, snapshot: Snapshot) -> None:
        readings: dict[str, Any] = {
            **snapshot.batteries,
            **snapshot.stacks,
            **snapshot.fuel_cells,
            **snapshot.pvs,
            **snapshot.wallboxes,
            "tank": snapshot.tank,
        }
        frozen = {target for kind, target in self.faults if kind is Kind.FROZEN}
        self._frozen = {name: value for name, value in self._frozen.items() if name in frozen}
        for kind, target in sorted(self.faults):
            asset, _, role = target.partition(".")
            if kind is Kind.FROZEN:
                value = self._frozen.setdefault(target, getattr(readings[asset], role))
                setattr(readings[asset], role, value)
            elif kind is Kind.WILD:
                span = 20000 if role == "power_w" else 100
                setattr(readings[asset], role, span * self._random.uniform(-1, 1) ** 3)
        for target in self.missing:
            asset, _, role = target.partition(".")
            if reading := readings.get(asset):
                for name in [role] if role else [field.name for field in fields(reading)]:
                    if getattr(reading, name) is not NOT_MAPPED:
                        setattr(reading, name, Missing.UNAVAILABLE)
