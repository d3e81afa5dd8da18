"""The Janitza driver against literal registers, through the probe command."""

import pytest

from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, SimulatedUnit
from tests.probing import probe_failure, probed

FLOATS = {
    19000: (0x4366, 0x0000),  # 230
    19012: (0x40D0, 0x0000),  # 6.5
    19020: (0xC4BB, 0x8000),  # -1500
    19026: (0xC4BB, 0x8000),
    19034: (0x7F80, 0x0000),  # infinity
    19042: (0x7FC0, 0x0000),  # not a number
    19050: (0x4248, 0x0000),  # 50
    19068: (0x4743, 0x5000),  # 50000, whose low word is under 0x8000
    19076: (0x44BB, 0x8000),
}


@pytest.fixture
def unit():
    unit = SimulatedUnit()
    unit.holding = dict.fromkeys([*range(19000, 19052), *range(19054, 19078)], 0)
    for address, words in FLOATS.items():
        unit.holding.update(enumerate(words, address))
    return unit


@pytest.fixture
async def url(unit):
    async with ModbusServer({1: unit}) as server:
        yield await server.start()


async def test_probe(url, capsys):
    assert (await probed(capsys, "janitza", url)).items() >= {
        "voltage_l1_v": 230,
        "current_l1_a": -6.5,
        "power_w": -1500,
        "apparent_power_va": None,
        "reactive_power_var": None,
        "frequency_hz": 50,
        "energy_import_kwh": 50,
        "energy_export_kwh": 1.5,
    }.items()


async def test_probe_inverts(url, capsys):
    readings = await probed(capsys, "janitza", url, "--invert")
    assert (readings["power_w"], readings["energy_import_kwh"]) == (1500, 1.5)


async def test_a_meter_without_counters_still_gives_its_power(url, unit, capsys):
    del unit.holding[19068]
    readings = await probed(capsys, "janitza", url)
    assert (readings["power_w"], readings["energy_import_kwh"]) == (-1500, None)


async def test_other_devices_are_named(url, unit, capsys):
    unit.holding.update({19000: 0x0000, 19001: 0x4366})
    assert "no voltage and frequency" in await probe_failure(capsys, "janitza", url)
    unit.holding = {}
    assert "register 19000" in await probe_failure(capsys, "janitza", url)
