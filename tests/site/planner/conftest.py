"""A hydrogen house on the grid, whose forecast the test supplies."""

import asyncio
import math
import time

import pytest

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.ems.advice import Forecast
from custom_components.h2_microgrid.site import lifecycle
from custom_components.h2_microgrid.site.parts.planner import PlannerPart
from tests.home import call, poll, state
from tests.site.rig import Equipment, add_site, asset

STACK, CELL = "input_boolean.stack", "input_boolean.cell"
RATE, SETPOINT, LIMIT = "input_number.rate", "input_number.setpoint", "input_number.limit"
GRID = asset("grid", "Grid", {"power_w": "sensor.grid"})
ASSETS = (
    asset("pv", "Roof", {"power_w": "sensor.pv", "limit_w": LIMIT}, rated_w=5000),
    asset(
        "battery",
        "Battery",
        {"soc": "sensor.soc", "power_w": "sensor.battery", "setpoint_w": SETPOINT},
        capacity_kwh=10,
    ),
    asset("tank", "Tank", {"pressure_bar": "sensor.pressure"}),
    asset("stack", "Stack", {"on": STACK, "rate_pct": RATE}, ramp_s=0),
    asset("fuel_cell", "Cell", {"on": CELL}),
)


def sun_w(at):
    return max(-4000 * math.cos(at % 86400 / 86400 * 2 * math.pi), 0.0)


class House:
    def __init__(self, hass, freezer):
        self.hass, self.freezer, self.equipment = hass, freezer, Equipment(hass)
        self.pv_w, self.soc, self.bar = 4000, 100, 15
        self.forecast_until = math.inf
        self.forecast_gone = False
        self.entry = None
        self.equipment.set(SETPOINT, 0, "W", min=-11500, max=11500, step=1)
        self.equipment.set(LIMIT, 5000, "W", min=0, max=5000, step=1)
        self.equipment.set(RATE, 60, "%", min=60, max=100, step=1)
        self.equipment.set(STACK, "off")
        self.equipment.set(CELL, "off")

    def forecast(self, start, step_s, steps):
        times = [t for step in range(steps) if (t := start + step * step_s) < self.forecast_until]
        if self.forecast_gone or not times:
            return None
        pv_w = tuple(map(sun_w, times))
        return Forecast(start=start, step_s=step_s, pv_w=pv_w, load_w=(500.0,) * len(times))

    async def start(self, *assets, mode="automatic", strategy="predictive", **options):
        self.report()
        assets = assets or (*ASSETS, GRID)
        self.entry = await add_site(self.hass, *assets, options={"planner": options})
        self.entry.runtime_data.forecast = self.forecast
        await call(self.hass, self.entry, "strategy", "select_option", option=strategy)
        await self.cycle()
        await call(self.hass, self.entry, "mode", "select_option", option=mode)
        await self.cycle()

    async def reload(self):
        await self.hass.config_entries.async_reload(self.entry.entry_id)
        self.entry.runtime_data.forecast = self.forecast
        await self.cycle()

    def reads(self, entity_id):
        return self.hass.states.get(entity_id).state

    def report(self):
        """The battery rests, and the grid takes the balance."""
        pv_w = min(self.pv_w, float(self.reads(LIMIT)))
        stack_w = 24 * float(self.reads(RATE)) if self.reads(STACK) == "on" else 0
        self.equipment.set("sensor.pv", pv_w, "W")
        self.equipment.set("sensor.grid", 500 + stack_w - pv_w, "W")
        self.equipment.set("sensor.soc", self.soc, "%")
        self.equipment.set("sensor.battery", 0, "W")
        self.equipment.set("sensor.pressure", self.bar, "bar")

    async def cycle(self):
        """Twice, so that the second follows the plan that the first asked for."""
        for _ in range(2):
            self.report()
            await poll(self.entry)
            names = ("plan", "prices")
            await asyncio.gather(*(t for t in asyncio.all_tasks() if t.get_name().endswith(names)))

    async def run(self, seconds, step_s=30):
        until = time.time() + seconds
        while time.time() < until:
            self.freezer.tick(step_s)
            await self.cycle()

    def state(self, key):
        return state(self.hass, self.entry, key)

    async def plan(self):
        return await self.hass.services.async_call(
            DOMAIN, "get_plan", blocking=True, return_response=True
        )


@pytest.fixture
async def house(freezer, hass, monkeypatch):
    monkeypatch.setattr(lifecycle, "PARTS", [PlannerPart])
    await hass.config.async_update(time_zone="UTC", latitude=0.1, longitude=0.0, currency="EUR")
    freezer.move_to("2026-06-10 12:00Z")
    return House(hass, freezer)
