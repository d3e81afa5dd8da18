"""The SolaX driver against literal register images, through `probe`."""

import asyncio
from dataclasses import replace

import pytest

from custom_components.h2_microgrid.cli import main
from custom_components.h2_microgrid.drivers import solax
from custom_components.h2_microgrid.drivers.base import RefusedError
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, SimulatedUnit
from tests.probing import probe_failure, probed

SERIAL = [0x4833, 0x3441, 0x3135, 0x4931, 0x3233, 0x3435, 0x3637]


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(solax, "RULES", replace(solax.RULES, spacing_s=0))


@pytest.fixture
def unit():
    """Only the serial number and the first block. It charges at 2 kW, and imports 70 kW."""
    unit = SimulatedUnit()
    unit.holding = dict(enumerate(SERIAL))
    unit.inputs = dict.fromkeys(range(85), 0) | {
        0x02: 3000, 0x03: 6012, 0x09: 20, 0x0A: 3200, 0x0B: 1800, 0x15: 49, 0x16: 2000, 0x17: 1,
        0x18: 0xFFFB, 0x1C: 64, 0x1D: 0x86A0, 0x1E: 1, 0x46: 0xEE90, 0x47: 0xFFFE, 0x4A: 2947,
    }  # fmt: skip
    return unit


@pytest.fixture
async def server(unit):
    async with ModbusServer({1: unit}) as server:
        yield server


@pytest.mark.parametrize("scheme", ["tcp", "rtu+tcp", "serial"])
async def test_signs_scales_and_word_order(server, unit, capsys, scheme):
    expected = {
        "model": "X3-Hybrid G4 15 kW",
        "serial": "H34A15I1234567",
        "run_mode": "remote_control",
        "pv_power_w": 5000,
        "pv1_voltage_v": 601.2,
        "battery_power_w": -2000,
        "battery_current_a": -4.9,
        "battery_temperature_c": -5,
        "battery_soc_pct": 64,
        "grid_power_w": 70_000,
        "load_power_w": 73_000,
        "battery_discharged_energy_kwh": 10_000,
        "grid_imported_energy_kwh": 29.47,
        "pv_energy_kwh": None,
        "min_soc_pct": None,
        "l1_voltage_v": None,
        "fault": False,
    }
    assert expected.items() <= (await probed(capsys, "solax", await server.start(scheme))).items()
    assert not unit.writes


async def test_settings_phases_and_faults_without_reading_a_secret(server, unit, capsys):
    unit.holding |= dict.fromkeys(range(0x7D, 0x116), 0)
    unit.holding |= {0x7F: 1, 0x7D: 29, 0x80: 1, 0x83: 7, 0x8B: 2, 0x93: 0x1401, 0x96: 0x321E}
    unit.inputs |= dict.fromkeys(range(0x6A, 0x121), 0)
    unit.inputs |= {0x6E: 2315, 0x70: 0xFF9C, 0x6D: 4998, 0x86: 0xFC18, 0x87: 0xFFFF, 0x94: 12}
    unit.inputs |= {0x100: 1, 0x102: 0xEC78, 0x103: 0xFFFF}
    unit.inputs |= {0x41: 0x8000, 0x43: 0x0208, 0x45: 0x2000, 0x3F: 7}
    url = await server.start()
    expected = {
        "firmware": "DSP 1.29, ARM 1.07",
        "use_mode": "backup",
        "min_soc_pct": 20,
        "backup_min_soc_pct": 30,
        "l2_voltage_v": 231.5,
        "l2_power_w": -100,
        "l3_grid_power_w": None,
        "frequency_hz": 49.98,
        "pv_energy_kwh": 1.2,
        "remote_target_w": 5000,
        "grid_power_w": None,
        "inverter_faults": [
            "inverter bit 31: the earth relay has failed",
            "manager bit 3: unknown flag",
            "manager bit 9: the meter has failed",
        ],
        "battery_faults": ["battery bit 29: the breaker is open", "major battery fault 7"],
    }
    assert expected.items() <= (await probed(capsys, "solax", url)).items()
    for read in unit.reads:
        asked = set(range(read.address, read.address + len(read.values)))
        assert read.function == 4 or asked.isdisjoint({0xE0, 0xE1, *range(0xAA, 0xAF)})
    unit.inputs[0x43] = 0
    assert await asyncio.to_thread(main, ["probe", "solax", url]) == 0
    assert "l3_grid_power_w: 1000" in capsys.readouterr().out.splitlines()


async def test_probe_fails_in_one_line(server, unit, capsys):
    url = await server.start()
    unit.inputs[0x1C] = 2315
    assert "implausible" in await probe_failure(capsys, "solax", url)
    unit.holding[0] = 0x5842
    assert "'XB4', not with H34" in await probe_failure(capsys, "solax", url)


async def test_a_setting_out_of_range_never_reaches_the_inverter():
    with pytest.raises(RefusedError, match="10 to 25"):
        await solax.Inverter(None).set_soc_setting("off_grid_min_soc", 26)
