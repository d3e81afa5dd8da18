"""The live plant by itself."""

import asyncio
import json
from contextlib import suppress

import pytest
import yaml

from custom_components.h2_microgrid.simulator.live.__main__ import serve
from custom_components.h2_microgrid.simulator.live.plant import LivePlant
from custom_components.h2_microgrid.simulator.live.remote import RemotePlant
from custom_components.h2_microgrid.simulator.live.world import Fault, World
from tests.home import until
from tests.needs import ROOT


def test_moving_the_time_moves_the_battery_and_nothing_else():
    world = World()
    battery, tank_kg, meters = world.model.batteries[0], world.tank.mass_kg, dict(world.meters_kwh)
    world.move_to(23)
    assert (world.available_pv_w, battery.soc) == (0, 20)
    world.move_to(12)
    assert (world.available_pv_w, battery.soc) == (13500, 100)
    assert (world.tank.mass_kg, world.meters_kwh) == (tank_kg, meters)


def test_a_stored_world_comes_back_at_rest_and_without_its_faults():
    world, again = World(), World()
    world.park(2)
    world.faults.add(Fault.GAS_LEAK)
    world.tank.inlet_valve = world.model.stacks[1].on = True
    world.advance(3600)
    again.restore(json.loads(json.dumps(world.dump())))
    assert (again.hour, again.tank.mass_kg) == pytest.approx((12, world.tank.mass_kg))
    stack = again.model.stacks[1]
    assert (again.cars, stack.run_hours, stack.on, again.faults) == (2, 1, False, set())


SYMPTOMS = {
    Fault.GAS_LEAK: lambda station, *_: "gas" in station.server.causes,
    Fault.OVERPRESSURE: lambda station, *_: "pressure_high" in station.server.causes,
    Fault.PRESSURE_SENSOR: lambda station, *_: "sensor_fault" in station.server.causes,
    Fault.BATTERY_FAULT: lambda _, inverter, *__: inverter.unit.battery_faults != 0,
    Fault.GRID_OUTAGE: lambda _, inverter, *__: inverter.unit.off_grid and not inverter.unit.grid_w,
    Fault.OVERHEATING: lambda *parts: parts[2].unit.temperature_c > 65,
    Fault.STACK_FAULT: lambda *parts: bool(parts[2].unit.errors),
    Fault.FUEL_CELL_FAULT: lambda *parts: parts[5].module.fault,
}


@pytest.mark.parametrize("fault", Fault)
async def test_each_fault_shows_in_its_device_alone(fault):
    plant = LivePlant(World())
    await plant.ask({fault.value: True})
    assert [one for one, shows in SYMPTOMS.items() if shows(*plant.couplings)] == [fault]


def test_the_action_offers_every_fault():
    actions = yaml.safe_load((ROOT / "custom_components/h2_microgrid/services.yaml").read_text())
    offered = actions["inject_fault"]["fields"]["fault"]["selector"]["select"]["options"]
    assert offered == list(Fault)


async def test_the_inverters_own_floor_binds_the_battery():
    plant = LivePlant(World())
    plant.couplings[1].unit.min_soc = 50
    plant.step(1)
    await plant.ask({"hour": 23})
    assert plant.world.model.batteries[0].soc == 50


async def test_a_separate_plant_is_steered_over_its_port(capsys):
    task = asyncio.create_task(serve(10, 0))
    remote = RemotePlant(int((await until(lambda: capsys.readouterr().out)).split()[1]))
    kinds = [member["data"]["kind"] for member in (await remote.ask({"layout": True}))["members"]]
    assert (kinds.count("enapter"), kinds.count("cion")) == (30, 50)
    assert (await remote.ask({"cars": 7}))["cars"] == 7
    for request in ({"hour": 25}, {"weather": "snow"}, {"meteor": True}):
        with pytest.raises(ValueError, match=r"cannot be set|not a valid"):
            await remote.ask(request)
    task.cancel()
    with suppress(asyncio.CancelledError):
        await task
