"""The Enapter driver against literal register images, through `probe`."""

import asyncio
from dataclasses import replace

import pytest

from custom_components.h2_microgrid.cli import main
from custom_components.h2_microgrid.drivers import enapter
from custom_components.h2_microgrid.drivers.base import DriverError, NoAnswerError, RefusedError
from custom_components.h2_microgrid.drivers.enapter_dryer import Dryer
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, SimulatedUnit
from tests.probing import probe_failure, probed


def words(address, text):
    return dict(enumerate((int(word, 16) for word in text.split()), address))


@pytest.fixture
def unit():
    """The least that any firmware has. All else is refused."""
    unit = SimulatedUnit()
    unit.inputs = (
        words(0, "454C 3231")
        | {18: 1, 1200: 3}
        | words(768, "2 3194 3FFE 360A" + " 0" * 28)
        | words(832, "0 " * 32)
        | words(1002, "0 002A 0001 5F90 47C3 5000 43FF 0000")
        | words(7500, "0 0 0 0 0 0 0 0 4254 0 4224 0 41F8 0 41EC 0 BE19 999A 425C 0 7FC0 0")
    )
    return unit


@pytest.fixture
async def url(unit):
    async with ModbusServer({1: unit}) as server:
        yield await server.start()


async def test_a_unit_without_any_optional_block(url, unit, capsys):
    expected = {
        "model": "EL 2.1",
        "serial": None,
        "state": "steady",
        "started": True,
        "fault": False,
        "stack_cycles": 42,
        "stack_run_time_h": 25,
        "hydrogen_total_nl": 100_000,
        "flow_nl_h": 510,
        "stack_current_a": 53,
        "stack_voltage_v": 41,
        "stack_power_w": 2173,
        "stack_pressure_bar": 31,
        "outlet_pressure_bar": 29.5,
        "water_pressure_bar": -0.15,
        "electrolyte_temperature_c": 55,
        "downstream_temperature_c": None,
        "electrolyte_level": None,
        "warnings": ["0x3194 WR_20: water supply pressure is below 1 bar", "0x3FFE: unknown code"],
        "dryer": None,
    }
    assert expected.items() <= (await probed(capsys, "enapter", url)).items()
    assert await asyncio.to_thread(main, ["probe", "enapter", url]) == 0
    assert "stack_power_w: 2173.0" in capsys.readouterr().out.splitlines()
    assert not unit.writes


async def test_the_optional_blocks(url, unit, capsys):
    unit.inputs |= words(2, "010C 1") | words(6, "0123 4567 89AB CDEF 0 0 0 1")
    unit.inputs |= words(1008, "7FC0 0") | words(7000, "FFFF 0 FFFF FFFF 0 FFFF 0 0 0 0 FFFF")
    unit.inputs |= words(6000, "0200 0001" + " 0" * 8 + " 41F0 0 41E8 0") | {6021: 770}
    unit.inputs |= dict(enumerate([32, *range(0x2001, 0x2021)], 832))
    unit.holding = {1000: 0xFFFF} | words(1002, "4270 0") | words(4308, "420C 0 41E8 0")
    readings = await probed(capsys, "enapter", url)
    expected = {
        "firmware": "1.12.1",
        "serial": "01234567-89ab-cdef-0000-000000000001",
        "started": True,
        "rate_pct": 60,
        "flow_nl_h": None,
        "max_pressure_bar": 35,
        "restart_pressure_bar": 29,
        "electrolyte_level": "high",
        "tripped_switches": ["far too much hydrogen pressure"],
        "dryer_state": "cooling",
        "dryer_errors": ["error bit 9: the pressure switch of line 1 has tripped"],
        "dryer_inlet_pressure_bar": 30,
        "dryer_outlet_pressure_bar": 29,
    }
    assert expected.items() <= readings.items()
    assert len(readings["errors"]) == 32


@pytest.mark.parametrize(
    ("model", "code", "name"),
    [("454C 3231", 3, "maintenance"), ("4553 3431", 3, "fatal_error"), ("454C 3430", 5, None)],
)
async def test_system_states_depend_on_the_model(url, unit, capsys, model, code, name):
    unit.inputs |= words(0, model) | {18: code}
    readings = await probed(capsys, "enapter", url)
    assert (readings["system_state"], readings["system_state_code"]) == (name, code)
    assert readings["fault"]


async def test_probe_fails_in_one_line(url, unit, capsys, monkeypatch):
    unit.inputs[0] = 0x0A0A
    assert "not that of an EL" in await probe_failure(capsys, "enapter", url)
    monkeypatch.setattr(enapter, "RULES", replace(enapter.RULES, timeout_s=0.1))
    assert "unit 9 did not answer" in await probe_failure(capsys, "enapter", url, "--unit", "9")


async def test_values_out_of_range_never_reach_the_unit():
    driver = enapter.Electrolyser(None)
    for command in (driver.set_rate(59), driver.set_rate(101), driver.set_max_pressure(36)):
        with pytest.raises(RefusedError, match="must be"):
            await command


@pytest.mark.parametrize("error", [NoAnswerError("silent"), DriverError("busy")])
async def test_a_dryer_that_does_not_answer_counts_as_absent(error):
    class Ailing:
        async def read_input_registers(self, address, count):
            raise error

        read_holding_registers = read_input_registers

    assert await Dryer(Ailing()).read() is None
