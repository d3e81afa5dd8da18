"""A small hydrogen site whose inputs a test sets by hand."""

import json

from custom_components.h2_microgrid.ems.plant import Battery, FuelCell, Plant, Stack, Tank, Wallbox
from custom_components.h2_microgrid.safety.defaults import Protection, default_rules
from custom_components.h2_microgrid.safety.supervisor import Safety

PLANT = Plant(
    batteries=(Battery(id="battery"),),
    stacks=(Stack(id="stack"), Stack(id="spare")),
    fuel_cells=(FuelCell(id="cell"),),
    wallboxes=(Wallbox(id="box"),),
    tank=Tank(id="tank", has_inlet_valve=True, has_outlet_valve=True),
)
HYDROGEN = {"stack", "spare", "cell", "tank"}
ROOM = {
    "gas_alarms": ("gas",),
    "fire_alarms": ("fire",),
    "stop_buttons": ("button",),
    "sensor_faults": ("sensor_fault",),
    "room_temperatures": ("room",),
    "chain_closed": "chain",
}
HEALTHY = {
    **dict.fromkeys(("gas", "fire", "button", "sensor_fault", "site.control_error"), False),
    "room": 20.0,
    "chain": True,
    "battery.soc": 60.0,
    "battery.fault": False,
    "battery.temperature_c": 25.0,
    "stack.on": False,
    "stack.fault": False,
    "stack.power_w": 0.0,
    "stack.flow_nl_h": 0.0,
    "stack.temperature_c": 50.0,
    "stack.clamp_current_a": 1.4,
    "spare.on": False,
    "spare.power_w": 0.0,
    "cell.on": False,
    "cell.fault": False,
    "cell.power_w": -20.0,
    "cell.current_a": 0.0,
    "cell.meter_current_a": 0.0,
    "cell.temperature_c": 40.0,
    "box.on": False,
    "box.fault": False,
    "tank.pressure_bar": 15.0,
    "tank.temperature_c": 15.0,
    "tank.inlet_valve": False,
    "tank.outlet_valve": False,
}


class Rig:
    def __init__(self, plant=PLANT, *, rules=(), without=(), **limits):
        self.plant = plant
        self.inputs = {name: value for name, value in HEALTHY.items() if name not in without}
        self.rules = [*default_rules(plant, Protection(**ROOM | limits), self.inputs), *rules]
        self.now = 1.8e9
        self.safety = Safety(plant, self.rules, now=self.now, cycle_s=10)

    def run(self, seconds=0, changes=None, step=1):
        """Apply the changes, evaluate at once, then let time pass."""
        self.inputs |= changes or {}
        verdict = self.safety.evaluate(self.now, self.inputs)
        for _ in range(int(seconds / step)):
            self.now += step
            verdict = self.safety.evaluate(self.now, self.inputs)
        return verdict

    def restart(self, down_s=20):
        stored = json.loads(json.dumps(self.safety.dump()))
        self.now += down_s
        self.safety = Safety(self.plant, self.rules, stored, now=self.now, cycle_s=10)

    def reset(self):
        self.run()
        return self.safety.reset(self.now)

    @property
    def active(self):
        return {watch.rule.cause for watch in self.safety.watches if watch.active}

    @property
    def first_cause(self):
        return self.safety.latch.cause if self.safety.latch else None
