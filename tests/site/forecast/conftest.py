"""A house with PV and a battery, on the equator: the sun is up from 06:00 to 18:00 UTC."""

import asyncio
import time

import pytest

from custom_components.h2_microgrid.site import lifecycle
from custom_components.h2_microgrid.site.parts.forecast import ForecastPart
from tests.ems.forecast.scenes import MIDNIGHT, arch
from tests.home import poll
from tests.site.rig import Equipment, add_site, asset

SETPOINT = "input_number.setpoint"
ROOF = asset("pv", "Roof", {"power_w": "sensor.pv"}, rated_w=5000)
GRID = asset("grid", "Grid", {"power_w": "sensor.grid"}, feed_in_limit_w=2500)
BATTERY = asset(
    "battery",
    "Battery",
    {"soc": "sensor.soc", "power_w": "sensor.battery", "setpoint_w": SETPOINT},
    capacity_kwh=5,
    min_soc=0,
)


class House:
    def __init__(self, hass, freezer):
        self.hass, self.freezer, self.equipment = hass, freezer, Equipment(hass)
        self.pv = arch
        """Gives watts, or a state such as `unavailable`."""
        self.entry = None
        self.equipment.set(SETPOINT, 0, "W", min=-5000, max=5000, step=1)

    @property
    def part(self):
        return self.entry.runtime_data.part(ForecastPart)

    async def start(self, *assets, mode=None, general=None, **options):
        self.report()
        sections = {"forecast": options} | ({"general": general} if general else {})
        assets = assets or (ROOF, GRID, BATTERY)
        self.entry = await add_site(self.hass, *assets, options=sections, mode=mode)
        await self.cycle()
        return self.entry

    def report(self):
        pv_w = self.pv(time.time())
        self.equipment.set("sensor.pv", pv_w, "W")
        self.equipment.set("sensor.load", 500, "W")
        self.equipment.set("sensor.grid", 500 - (0 if isinstance(pv_w, str) else pv_w), "W")
        self.equipment.set("sensor.soc", 10, "%")
        self.equipment.set("sensor.battery", 0, "W")

    async def cycle(self):
        """Twice, so that the entities show what the first one set going."""
        self.report()
        for _ in range(2):
            await poll(self.entry)
            tasks = [task for task in asyncio.all_tasks() if task.get_name().endswith("forecast")]
            await asyncio.gather(*tasks)

    async def run_until(self, hour):
        """Hours count from the first midnight."""
        while time.time() < MIDNIGHT + hour * 3600:
            self.freezer.tick(900)
            await self.cycle()


@pytest.fixture
async def house(freezer, hass, monkeypatch):
    monkeypatch.setattr(lifecycle, "PARTS", [ForecastPart])
    await hass.config.async_update(time_zone="UTC", latitude=0.1, longitude=0.0)
    freezer.move_to("2026-06-10 00:00Z")
    return House(hass, freezer)
