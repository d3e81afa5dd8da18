"""The soak's short form, and the proof that its judges can fail."""

import pytest

from custom_components.h2_microgrid.simulator.live.plant import LivePlant
from custom_components.h2_microgrid.simulator.live.world import World
from tools.soak.invariants import Invariants
from tools.soak.proxy import MISHAPS
from tools.soak.run import Round, Soak
from tools.soak.truth import Record


@pytest.mark.timeout(900)
async def test_a_short_soak_finds_nothing(tmp_path):
    rounds = [Round(trouble_s=30, night=True, gas=True, kill=True)]
    findings = await Soak(1, print).run(tmp_path, rounds)
    assert findings.failures == []
    for happened in (*MISHAPS, "reboot", "reload", "gas_leak", "kill", "states_checked"):
        assert findings.tally[happened], happened


async def test_a_value_that_the_device_never_held_is_wrong():
    plant = LivePlant(World())
    record, entity = Record(plant), "sensor.simulated_station_tank_pressure"
    record.sample()
    plant.station.server.pressure_bar = 20
    shown = ("15.0", "20.0", "unavailable", "17.5")
    assert [record.is_wrong(entity, state) for state in shown] == [False, False, False, True]
    assert record.is_wrong("binary_sensor.simulated_wallbox_1_fault", "on")
    assert record.is_missing(entity, "unavailable")


def test_stacks_and_fuel_cell_together_break_an_invariant():
    plant = LivePlant(World())
    invariants, model = Invariants(plant), plant.world.model
    assert list(invariants.broken()) == []
    model.stacks[0].on = model.fuel_cells[0].on = True
    assert list(invariants.broken()) == ["stacks and fuel cell run together"]
