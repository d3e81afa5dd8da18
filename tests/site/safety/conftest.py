"""A hydrogen site on another integration's entities, in time that the test moves."""

import pytest
from homeassistant.helpers import issue_registry as ir
from pytest_homeassistant_custom_component.common import (
    async_capture_events,
    async_fire_time_changed,
)

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.supervision import async_listen_heartbeat
from tests.home import state
from tests.site.rig import Equipment, add_site, asset

GAS, FIRE, KEY = "binary_sensor.gas", "binary_sensor.fire", "binary_sensor.key"
CHAIN, LAMP = "input_boolean.chain", "input_boolean.lamp"
STACK, CELL, BOX = "input_boolean.stack", "input_boolean.cell", "input_boolean.box"
INLET, OUTLET, COMPRESSOR = "valve.inlet", "valve.outlet", "input_boolean.compressor"
PRESSURE, SOC, PV = "sensor.pressure", "sensor.soc", "sensor.pv"
CELL_FAULT = "binary_sensor.cell_fault"
SWITCHES = (CHAIN, STACK, CELL, BOX, INLET, OUTLET, COMPRESSOR)
TANK = {"inlet_valve": INLET, "outlet_valve": OUTLET, "compressor": COMPRESSOR}
ASSETS = (
    asset("battery", "Battery", {"soc": SOC, "power_w": "sensor.battery"}),
    asset("pv", "PV", {"power_w": PV}),
    asset("wallbox", "Box", {"on": BOX, "current_a": "input_number.box"}),
    asset("stack", "Stack", {"on": STACK}),
    asset("fuel_cell", "Cell", {"on": CELL, "fault": CELL_FAULT}, min_rest_s=0),
    asset("tank", "Tank", {"pressure_bar": PRESSURE, **TANK}),
)
OPTIONS = {"gas_alarms": [GAS], "fire_alarms": [FIRE], "chain": CHAIN, "lamp": LAMP}


class Lab(Equipment):
    def __init__(self, hass, freezer):
        super().__init__(hass)
        self.freezer = freezer
        self.trips = async_capture_events(hass, "h2_microgrid_trip")
        self.resets = async_capture_events(hass, "h2_microgrid_reset")
        self.heartbeats = 0
        async_listen_heartbeat(hass, self._count_heartbeat)
        for entity_id in (GAS, FIRE, KEY, LAMP, CELL_FAULT, *SWITCHES):
            self.set(entity_id, "closed" if entity_id.startswith("valve") else "off")
        self.set(PRESSURE, 15, "bar")
        self.set(SOC, 60, "%")
        self.set(PV, 0, "W")
        self.set("sensor.battery", 500, "W")
        self.set("input_number.box", 6, "A", min=6, max=16, step=1)

    async def _count_heartbeat(self):
        self.heartbeats += 1

    async def start(self, *extra, assets=ASSETS, mode=None, **options):
        options = {key: value for key, value in (OPTIONS | options).items() if value is not None}
        self.entry = await add_site(
            self.hass, *assets, *extra, options={"safety": options}, mode=mode
        )
        await self.wait(1)
        self.writes.clear()
        return self.entry

    def run(self, *entity_ids):
        for entity_id in entity_ids:
            self.set(entity_id, "open" if entity_id.startswith("valve") else "on")

    def running(self):
        return {each for each in SWITCHES if self.hass.states.get(each).state in ("on", "open")}

    async def change(self, entity_id, value, unit=None):
        """No time passes, so only a reaction to the change itself can follow."""
        self.set(entity_id, value, unit)
        await self.hass.async_block_till_done()

    async def wait(self, seconds, step=1):
        for _ in range(seconds // step):
            self.freezer.tick(step)
            self.report()
            async_fire_time_changed(self.hass)
            await self.hass.async_block_till_done()

    async def restart(self, while_down=lambda: None):
        await self.hass.config_entries.async_unload(self.entry.entry_id)
        self.hass.data[f"{DOMAIN}_supervision"].latched = False
        self.freezer.tick(20)
        while_down()
        await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.hass.async_block_till_done()

    def state(self, key):
        return state(self.hass, self.entry, key)

    @property
    def latched(self):
        return self.state("emergency_stop") == "on"

    @property
    def issues(self):
        issues = ir.async_get(self.hass).issues
        return {key: issue for (domain, key), issue in issues.items() if domain == DOMAIN}

    async def act(self, action, context=None, **data):
        await self.hass.services.async_call(DOMAIN, action, data, blocking=True, context=context)
        await self.hass.async_block_till_done()

    async def overview(self):
        call = self.hass.services.async_call
        return await call(DOMAIN, "get_safety", blocking=True, return_response=True)


@pytest.fixture
async def lab(freezer, hass):
    return Lab(hass, freezer)
