"""The physics model against figures worked out by hand."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.h2_microgrid.ems.plant import (
    Battery,
    FlexibleLoad,
    FuelCell,
    Grid,
    HeatPump,
    Plant,
    Pv,
    Stack,
    Tank,
    Wallbox,
)
from custom_components.h2_microgrid.ems.values import NOT_MAPPED
from custom_components.h2_microgrid.simulator.physics import PlantModel
from custom_components.h2_microgrid.simulator.physics_readings import line_powers_w

HOUR = 3600
ISLAND = Plant(
    batteries=(Battery(id="battery", capacity_kwh=10, has_setpoint=True),),
    stacks=(Stack(id="stack", ramp_s=0),),
    fuel_cells=(FuelCell(id="cell"),),
    pvs=(Pv(id="pv", has_limit=True, has_contactor=True),),
    tank=Tank(id="tank"),
)
EVERYTHING = replace(
    ISLAND,
    grid=Grid(id="grid", max_import_w=5000, fuse_a=35),
    wallboxes=(Wallbox(id="box", phases=1, phase=2),),
    flexible_loads=(FlexibleLoad(id="heater"),),
    heat_pumps=(HeatPump(id="pump"),),
)


def test_the_battery_loses_a_twentieth_each_way():
    model = PlantModel(ISLAND, ideal=True)
    assert model.advance(HOUR, 2000, 0).battery_kwh == pytest.approx(6.9)
    assert model.advance(HOUR, 0, 1900).battery_kwh == pytest.approx(4.9)


def test_a_full_island_hides_its_surplus_and_an_empty_one_drops_load():
    full = PlantModel(ISLAND, ideal=True, soc=100)
    assert full.snapshot(0, 5000, 800).pvs["pv"].power_w == pytest.approx(800)
    assert PlantModel(ISLAND, ideal=True, soc=20).advance(HOUR, 300, 800).unserved_w == 500


def test_a_reused_snapshot_reads_as_a_new_one():
    model = PlantModel(EVERYTHING)
    old = model.snapshot(0, 0, 800)
    model.wallboxes[0].plug_in()
    for asset in ("stack", "box", "heater"):
        model.command(asset, {"on": True})
    model.command("pump", {"boost_contact": True})
    model.advance(60, 9000, 800)
    assert model.snapshot(60, 9000, 500) != old
    assert model.snapshot(60, 9000, 500, old) == model.snapshot(60, 9000, 500)


def test_hydrogen_made_and_used():
    model = PlantModel(ISLAND, ideal=True)
    start_kg = model.tank.mass_kg
    model.command("stack", {"on": True, "rate_pct": 10})
    assert model.advance(HOUR, 5000, 0).tank_kg - start_kg == pytest.approx(0.6 * 2.4 / 53.4)
    start_kg = model.tank.mass_kg
    model.command("stack", {"on": False})
    model.command("cell", {"on": True})
    assert start_kg - model.advance(HOUR, 0, 4000).tank_kg == pytest.approx(0.28)


def test_a_ramp_gives_the_same_energy_in_any_steps():
    def energy_kwh(steps):
        model = PlantModel(replace(ISLAND, stacks=(Stack(id="stack", ramp_s=900),)))
        model.command("stack", {"on": True})
        for _ in range(steps):
            model.advance(HOUR / steps, 5000, 0)
        return model.stacks[0].energy_kwh

    assert [energy_kwh(1), energy_kwh(7), energy_kwh(360)] == pytest.approx([2.1] * 3)


def test_a_real_fuel_cell_starts_late_dips_and_rests_on_light_load():
    model = PlantModel(ISLAND)
    model.command("cell", {"on": True})
    assert model.advance(HOUR, 0, 4000).fuel_cell_w == pytest.approx(4000 * (3420 - 10) / 3600)
    model.command("cell", {"limit_w": 100})
    assert model.advance(60, 0, 4000).fuel_cell_w == 0


def test_closed_valves_and_a_resting_compressor_stop_the_gas():
    tank = Tank(
        id="tank", full_bar=300, has_inlet_valve=True, has_outlet_valve=True, has_compressor=True
    )
    model = PlantModel(replace(ISLAND, tank=tank), ideal=True)
    model.command("stack", {"on": True})
    model.command("cell", {"on": True})
    flows = model.advance(60, 5000, 0)
    assert (flows.stacks_w, flows.fuel_cell_w) == (0, 0)
    model.command("tank", {"inlet_valve": True})
    assert model.advance(60, 5000, 0).stacks_w == 0
    model.command("tank", {"compressor": True})
    flows = model.advance(60, 5000, 0)
    assert (flows.stacks_w, flows.auxiliary_w) == (2400, 500)


def test_a_setpoint_holds_on_the_grid_only_and_yields_to_the_connection():
    model = PlantModel(replace(ISLAND, grid=EVERYTHING.grid), ideal=True)
    model.command("battery", {"remote": True, "setpoint_w": -9000})
    flows = model.advance(60, 0, 1000)
    assert (flows.battery_w, flows.grid_w, flows.unserved_w) == pytest.approx((-4000, 5000, 0))
    model.off_grid = True
    assert model.advance(60, 0, 1000).battery_w == 1000
    assert line_powers_w(model, 0) == [0, 0, 0]


def test_a_one_phase_car_loads_its_own_line_until_it_is_full():
    model = PlantModel(replace(EVERYTHING, batteries=(), heat_pumps=()), ideal=True)
    model.wallboxes[0].plug_in(1.0)
    model.command("box", {"on": True, "current_a": 10})
    snapshot = model.snapshot(0, 0, 690)
    grid = snapshot.grid
    assert (grid.current_l1_a, grid.current_l2_a, grid.current_l3_a) == pytest.approx((1, 11, 1))
    assert snapshot.tank.compressor is NOT_MAPPED
    assert model.advance(HOUR, 0, 0).steered_w == pytest.approx(1000)
    assert model.advance(HOUR, 0, 0).steered_w == 0


COMMANDS = st.sampled_from(
    [
        *((asset, {"on": on}) for asset in ("stack", "cell", "box", "heater") for on in (0, 1)),
        *(("battery", {"remote": True, "setpoint_w": watts}) for watts in (-9000, 0, 9000)),
        ("battery", {"fault": True}),
        ("box", {"current_a": 3}),
        ("pump", {"boost_contact": True}),
        ("pump", {"block_contact": True}),
        ("pv", {"limit_w": 1000}),
        ("pv", {"contactor": False}),
    ]
)
POWERS = st.floats(0, 20000)


@settings(max_examples=60)
@given(st.booleans(), st.lists(st.tuples(COMMANDS, POWERS, POWERS), min_size=10, max_size=30))
def test_the_bus_balances_and_stores_keep_their_bounds_whatever_is_commanded(off_grid, steps):
    model = PlantModel(EVERYTHING)
    model.off_grid = off_grid
    model.wallboxes[0].plug_in()
    for command, pv_w, load_w in steps:
        model.command(*command)
        f = model.advance(HOUR, pv_w, load_w)
        given_w = pv_w - f.curtailed_w + f.fuel_cell_w + f.grid_w + f.battery_w
        taken_w = load_w - f.unserved_w + f.stacks_w + f.steered_w + f.auxiliary_w
        assert given_w == pytest.approx(taken_w, abs=1e-6)
        assert 2 - 1e-9 <= f.battery_kwh <= 10 + 1e-9
        assert 0.0999 <= f.tank_kg / ISLAND.tank.capacity_kg <= 1.0001
