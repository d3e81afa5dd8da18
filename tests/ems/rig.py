"""The energy manager in a closed loop with the plant physics, played from tables of cycles."""

import json
from collections import Counter, deque

import pytest

from custom_components.h2_microgrid.ems.controller import Ems
from custom_components.h2_microgrid.ems.plant import Battery, FuelCell, Grid, Pv, Stack, Tank
from custom_components.h2_microgrid.ems.settings import Mode, Restrictions, Settings
from custom_components.h2_microgrid.simulator.physics import PlantModel

START = 1_800_000_000.0
BATTERY = Battery(id="battery")
STACKS = tuple(Stack(id=f"s{number}", ramp_s=0) for number in (1, 2, 3))
CELL = FuelCell(id="cell", has_limit=True)
TANK = Tank(id="tank")
PV = Pv(id="pv")
GRID = Grid(id="grid")
_GROUPS = ("batteries", "stacks", "fuel_cells", "pvs", "wallboxes", "flexible_loads", "heat_pumps")
TRUE_AGAIN = object()


def about(value, within):
    return pytest.approx(value, abs=within)


class Rig:
    """A row of `play` is (seconds, inputs, expected at their end).

    Inputs: `pv`, `load`, `soc`, `tank_pct`, `off_grid`, `restrictions`, `advice`, a field of the
    settings, "asset.field" for the plant's state, or "asset.field?" for what its sensor says.
    Expected: "asset" for its reason, "asset.field" for the plant's state, "asset:field" for the
    decision, or a field of the last flows.
    """

    def __init__(self, plant, *, cycle_s=10, lag_s=0, ideal=True, **inputs):
        self.plant, self.cycle_s = plant, cycle_s
        self.model = PlantModel(plant, ideal=ideal)
        self.ems = Ems(plant, cycle_s=cycle_s)
        self.now, self.pv, self.load = START, 0.0, 0.0
        self.restrictions, self.advice = Restrictions(), None
        self.settings = Settings(mode=Mode.AUTOMATIC)
        self.faked, self.stuck, self.writes = {}, set(), Counter()
        self.states = {s.spec.id: s for group in _GROUPS for s in getattr(self.model, group)}
        if self.model.tank:
            self.states["tank"] = self.model.tank
        self._late = deque(maxlen=round(lag_s / cycle_s) + 1)
        self.set(inputs)

    def advise(self, situation, settings):
        return self.advice

    def set(self, inputs):
        for key, value in inputs.items():
            if key.endswith("?"):
                self.faked[key[:-1]] = value
            elif "." in key:
                asset, field = key.split(".")
                setattr(self.states[asset], field, value)
            elif key == "soc":
                for battery in self.model.batteries:
                    battery.stored_kwh = battery.spec.capacity_kwh * value / 100
            elif key == "tank_pct":
                self.model.tank.mass_kg = self.plant.tank.capacity_kg * value / 100
            elif key == "off_grid":
                self.model.off_grid = value
            elif key in ("pv", "load", "restrictions", "advice"):
                setattr(self, key, value)
            else:
                self.settings = Settings(**vars(self.settings) | {key: value})

    def snapshot(self):
        self._late.append(self.model.snapshot(self.now, self.pv, self.load))
        snapshot = self._late[0]
        snapshot.now = self.now
        if self.faked:
            readings = {"grid": snapshot.grid, "tank": snapshot.tank, "site": snapshot}
            for group in _GROUPS:
                readings |= getattr(snapshot, group)
            for key, value in self.faked.items():
                asset, field = key.split(".")
                if value is not TRUE_AGAIN:
                    setattr(readings[asset], field, value)
        return snapshot

    def step(self):
        self.decision = self.ems.step(self.snapshot(), self.settings, self.restrictions, self)
        if self.settings.mode is not Mode.OBSERVE:
            for asset, decided in self.decision.assets.items():
                for field, value in decided.commands.items():
                    key = f"{asset}.{field}"
                    if key not in self.stuck and getattr(self.states[asset], field) != value:
                        self.writes[key] += 1
                        self.model.command(asset, {field: value})
        self.flows = self.model.advance(self.cycle_s, self.pv, self.load)
        self.now += self.cycle_s
        return self.flows

    def run(self, seconds, **inputs):
        self.set(inputs)
        return [self.step() for _ in range(max(round(seconds / self.cycle_s), 1))]

    def restart(self, down_s=0):
        self.ems = Ems(self.plant, json.loads(json.dumps(self.ems.dump())), cycle_s=self.cycle_s)
        self.now += down_s

    def look(self, key):
        if "." in key:
            asset, field = key.split(".")
            return getattr(self.states[asset], field)
        if ":" in key:
            asset, field = key.split(":")
            return getattr(self.decision.assets[asset] if asset else self.decision, field)
        if key in self.decision.assets:
            return self.decision.assets[key].reason.value
        return getattr(self.flows, key)

    def play(self, *rows):
        for number, (seconds, inputs, expected) in enumerate(rows, 1):
            self.run(seconds, **inputs)
            seen = {key: self.look(key) for key in expected}
            assert seen == expected, f"row {number}: {seen}"
        return self
