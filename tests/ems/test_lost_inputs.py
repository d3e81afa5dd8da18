"""A lost meter must never look like room, and an inverter that sleeps is no lost meter."""

from dataclasses import replace

import pytest

from custom_components.h2_microgrid.ems.decision import Alarm
from custom_components.h2_microgrid.ems.plant import Plant, Wallbox
from custom_components.h2_microgrid.ems.settings import ChargeMode, Charging, Override
from custom_components.h2_microgrid.ems.values import NOT_MAPPED, Missing

from .rig import BATTERY, GRID, PV, STACKS, START, TANK, TRUE_AGAIN, Rig

LOST = Missing.UNAVAILABLE
BOX = Wallbox(id="box", may_use_storage=True)
FAST = {"charging": {"box": Charging(mode=ChargeMode.FAST)}}
CAR = {"box.plugged": True, "box.car_needs_kwh": 1000}
ON_GRID = Plant(wallboxes=(BOX,), grid=GRID)
ISLAND = Plant(wallboxes=(BOX,), batteries=(replace(BATTERY, max_discharge_w=15000),))
# The rig begins at 08:00 UTC.
MIDNIGHT = {"latitude": 37.0, "longitude": -120.0}
NOON = {"latitude": 37.0, "longitude": 60.0}


@pytest.mark.parametrize(("plant", "meter"), [(ON_GRID, "grid"), (ISLAND, "battery")])
@pytest.mark.parametrize(("load_w", "drawn_w"), [(10000, 4830), (14000, 0)])
@pytest.mark.parametrize("restart", [False, True])
def test_field_case_1_a_car_that_a_limit_holds_back_stays_there(
    plant, meter, load_w, drawn_w, restart
):
    rig = Rig(plant, soc=90, load=load_w, **FAST, **CAR)
    rig.play((100, {}, {"steered_w": drawn_w}))
    if restart:
        rig.restart(20)
    rig.writes.clear()
    name = f"{meter}.power_w"
    rig.play((300, {f"{name}?": LOST}, {"steered_w": drawn_w, "box:missing_input": name}))
    assert not rig.writes
    rig.play((100, {f"{name}?": TRUE_AGAIN, "load": 0}, {"box.current_a": 16, "box.on": True}))


def test_the_grid_meter_alone_keeps_the_import_limit():
    rig = Rig(replace(ON_GRID, batteries=(BATTERY,)), soc=20, load=10000, **FAST, **CAR)
    rig.play(
        (200, {"battery.power_w?": LOST}, {"box.current_a": 7, "box": "import_limit"}),
        (30, {"load": 0}, {"box.current_a": 16}),
    )


def test_a_person_can_charge_without_the_meter():
    overrides = {"box": Override(on=True, until=START + 999)}
    rig = Rig(ON_GRID, overrides=overrides, **CAR, **{"grid.power_w?": LOST})
    rig.play((200, {}, {"box.on": True, "box": "manual"}))


@pytest.mark.parametrize("asleep", [LOST, Missing.STALE])
def test_field_case_6_a_wrong_sign_while_the_inverter_sleeps(asleep):
    plant = Plant(batteries=(BATTERY,), stacks=STACKS, pvs=(PV,), tank=TANK, **MIDNIGHT)
    readings = {"battery.power_w?": -5000, "site.load_w?": NOT_MAPPED, "pv.power_w?": asleep}
    expected = {":surplus_w": 0, "stacks_w": 0, ":alarms": {Alarm.SIGN_CONTRADICTION}}
    Rig(plant, soc=100, load=5000, **readings).play((120, {}, expected))


@pytest.mark.parametrize(
    ("place", "reading", "base_load_w"),
    [
        (MIDNIGHT, LOST, 700),
        (MIDNIGHT, Missing.WRONG_UNIT, NOT_MAPPED),
        (NOON, LOST, NOT_MAPPED),
        ({}, LOST, NOT_MAPPED),
    ],
)
def test_the_load_is_known_while_the_inverter_sleeps(place, reading, base_load_w):
    rig = Rig(Plant(pvs=(PV,), grid=GRID, **place), load=700)
    rig.run(10, **{"site.load_w?": NOT_MAPPED, "pv.power_w?": reading})
    assert rig.decision.situation.base_load_w == base_load_w


def test_an_inverter_that_goes_silent_at_full_power_does_not_sleep():
    Rig(Plant(pvs=(PV,), grid=GRID, **MIDNIGHT), pv=5000).play(
        (10, {}, {":surplus_w": 5000}),
        (100, {"pv.power_w?": LOST}, {":surplus_w": 5000, ":alarms": set()}),
    )


def test_the_minimum_current_starts_while_the_inverter_sleeps():
    charging = {"box": Charging(mode=ChargeMode.MINIMUM_PLUS_SOLAR)}
    rig = Rig(Plant(wallboxes=(BOX,), pvs=(PV,), **MIDNIGHT), charging=charging, **CAR)
    rig.play((200, {"pv.power_w?": LOST}, {"box.on": True, "box": "charge_mode"}))
