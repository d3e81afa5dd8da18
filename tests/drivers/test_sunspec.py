"""The SunSpec driver against literal register images, and its limits against the simulators."""

from dataclasses import replace

import pytest
from modbus_connection.tmodbus import ModbusConnection

from custom_components.h2_microgrid.drivers import modbus, sunspec
from custom_components.h2_microgrid.drivers.base import DriverError, RefusedError
from custom_components.h2_microgrid.drivers.line import Line
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, SimulatedUnit
from custom_components.h2_microgrid.simulator.servers.sunspec import (
    FroniusInverter,
    SolarEdgeInverter,
)
from tests.clock import Clock
from tests.probing import probe_failure, probed

SOLAREDGE = [0x536F, 0x6C61, 0x7245, 0x6467, 0x6520]
FRONIUS = [0x4672, 0x6F6E, 0x6975, 0x7300]
SE25K = {
    40000: [0x5375, 0x6E53, 1, 65, *SOLAREDGE],
    40052: [0x3745, 0x3132],
    40069: [103, 50, 2071, 690, 690, 691, 0xFFFE],
    40083: [2071, 1, 5001, 0xFFFE],
    40093: [0x0001, 0x86A0, 0, 0xFFFF, 0x8000, 0xFFFF, 0xFFFF],
    40102: [0x8000, 4150, 0x8000, 0x8000, 0xFFFE, 4, 0, 0xFFFF, 0xFFFF],
    40121: [1, 65],
    40188: [203, 105, 0, 22, 0, 0, 0xFFFF],
    40206: [1500, 500, 500, 500, 0],
    40226: [0, 9000],
    40234: [0, 2000],
    40295: [0xFFFF, 0],
}
FRONIUS_FLOAT = {
    40000: [0x5375, 0x6E53, 1, 65, *FRONIUS],
    40069: [113, 60],
    40091: [0x4743, 0x5000, 0x7FC0, 0],
    40131: [120, 26, 4, 5000, 1],
    40159: [121, 30],
    40191: [122, 44],
    40237: [123, 24, 0, 0, 1, 6000, 0, 0, 0, 1],
    40260: [0xFFFE],
    40263: [0xFFFF, 0],
}


def image(blocks, shift=0):
    """Zeros between the blocks, and nothing outside them."""
    unit = SimulatedUnit()
    unit.holding = dict.fromkeys(range(min(blocks) + shift, max(blocks) + shift), 0)
    for address, words in blocks.items():
        unit.holding.update(enumerate(words, address + shift))
    return unit


@pytest.fixture
async def server():
    async with ModbusServer({}) as server:
        await server.start()
        yield server


@pytest.fixture
def probe(server, capsys):
    async def probe(unit, run=probed):
        server.units = {1: unit}
        result = await run(capsys, "sunspec", server.url)
        assert not unit.writes
        return result

    return probe


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
async def connect(server, clock):
    connection = ModbusConnection(modbus.modbus_params(parse_link(server.url)))

    async def connect(simulated):
        server.units, writable = {1: simulated}, set()
        unit = modbus.guard(
            connection.for_unit(1), 1, Line(), replace(sunspec.RULES, writable=writable)
        )
        driver = sunspec.SunSpec(unit, writable, limit=True, clock=clock)
        await driver.identify()
        await driver.read()
        return driver

    yield connect
    await connection.close()


def written(unit):
    return [(request.function, request.address, *request.values) for request in unit.writes]


async def run_for(seconds, driver, clock, may_renew):
    for _ in range(seconds // 20):
        clock.now += 20
        await driver.read()
        await driver.keep_limit(may_renew=may_renew)


@pytest.mark.parametrize("base", [40000, 50000, 0])
async def test_a_solaredge_with_its_meter(probe, base):
    assert (await probe(image(SE25K, base - 40000))).items() >= {
        "manufacturer": "SolarEdge",
        "serial": "7E12",
        "state": "producing",
        "events": [],
        "power_w": 20710,
        "current_a": 20.71,
        "frequency_hz": 50.01,
        "energy_kwh": 100,
        "dc_voltage_v": None,
        "dc_current_a": None,
        "temperature_c": 41.5,
        "limit_pct": None,
        "meter_1_power_w": -1500,
        "meter_1_current_l1_a": -2.2,
        "meter_1_energy_export_kwh": 9,
        "meter_1_energy_import_kwh": 2,
    }.items()


async def test_at_night_nothing_missing_reads_as_zero(probe):
    night = {40093: [0, 0], 40107: [2], 40191: [0], 40206: [0, 0, 0, 0]}
    readings = await probe(image(SE25K | night))
    assert (readings["energy_kwh"], readings["meter_1_power_w"]) == (None, None)
    assert (readings["state"], readings["meter_1_energy_import_kwh"]) == ("sleeping", 2)


async def test_unknown_models_are_skipped_and_an_untidy_end_is_no_failure(probe):
    unit = image(SE25K | {40121: [711, 172]})
    del unit.holding[40296]
    readings = await probe(unit)
    assert readings["power_w"] == 20710
    assert "meter_1_power_w" not in readings


async def test_a_solaredge_meter_behind_an_empty_place_is_found(probe):
    second = {40121: [0xFFFF, 0], 40295: [1, 65], 40362: [203, 105], 40380: [70], 40469: [0xFFFF]}
    assert (await probe(image(SE25K | second)))["meter_1_power_w"] == -70


async def test_a_meter_that_fails_leaves_the_inverter(probe):
    unit = image(SE25K)
    del unit.holding[40206]
    readings = await probe(unit)
    assert (readings["power_w"], readings["meter_1"]) == (20710, None)


async def test_silence_on_optional_blocks_is_no_failure(probe, monkeypatch):
    class Mute(SimulatedUnit):
        def read(self, function, address, count):
            self.delay_s = 0.6 if address == 0xF001 else 0
            return [50] if address == 0xF001 else super().read(function, address, count)

    monkeypatch.setattr(sunspec, "RULES", replace(sunspec.RULES, timeout_s=0.5))
    unit = Mute()
    unit.holding = image(SE25K).holding
    readings = await probe(unit)
    assert (readings["power_w"], readings["limit_pct"]) == (20710, None)


async def test_a_fronius_float_map_with_and_without_site_totals(probe):
    unit = image(FRONIUS_FLOAT)
    assert "site_power_w" not in await probe(unit)
    unit.holding.update(enumerate([1, 30000, 0, 0, 0, 500, *[0xFFFF] * 4, 0, 1, 0, 0], 499))
    assert (await probe(unit)).items() >= {
        "power_w": 50000,
        "frequency_hz": None,
        "energy_kwh": None,
        "rated_power_w": 50000,
        "limit_pct": 60,
        "site_power_w": 95536,
        "site_energy_today_kwh": 0.5,
        "site_energy_year_kwh": None,
        "site_energy_kwh": 4294967.296,
    }.items()


FLOAT_METER = {
    40000: [0x5375, 0x6E53, 1, 65, *FRONIUS],
    40069: [213, 124],
    40097: [0xC4BB, 0x8000],
    40137: [0x4743, 0x5000],
    40195: [0xFFFF, 0],
}


async def test_a_meter_with_a_unit_of_its_own(probe):
    unit = image(FLOAT_METER)
    readings = await probe(unit)
    assert (readings["power_w"], readings["energy_import_kwh"]) == (-1500, 50)
    del unit.holding[40097]
    assert "refused" in await probe(unit, probe_failure)


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [
        ({40000: [1, 2]}, "no SunSpec marker"),
        ({40000: [0x5375, 0x6E53, 0xFFFF, 0]}, "common model"),
        ({40000: [0x5375, 0x6E53, 1, 66], 40070: [802, 2, 0, 0]}, "(1, 802) hold no inverter"),
    ],
)
async def test_other_devices_are_named(probe, blocks, cause):
    assert cause in await probe(image(blocks), probe_failure)


@pytest.mark.parametrize(("float_map", "at"), [(True, 40242), (False, 40232)])
async def test_a_fronius_limit_is_one_write_with_a_fallback(connect, clock, float_map, at):
    inverter = FroniusInverter(clock=clock)
    inverter.float_map, inverter.available_w = float_map, 18000
    driver = await connect(inverter)
    await driver.set_limit(50)
    assert written(inverter) == [(16, at, 5000, 0, 120, 0, 1)]
    await driver.set_limit(25.559)
    assert (await driver.read()).inverter.power_w == 5110
    await driver.set_limit(100)
    assert written(inverter)[-1] == (16, at + 4, 0)
    await driver.set_limit(10)
    clock.now += 120
    assert inverter.power_w == 18000


@pytest.mark.parametrize("restart", [False, True])
async def test_polling_does_not_keep_a_fronius_limit_alive(connect, clock, restart):
    inverter = FroniusInverter(clock=clock)
    driver = await connect(inverter)
    await driver.set_limit(30)
    if restart:
        driver = await connect(inverter)
    await run_for(200, driver, clock, may_renew=True)
    inverter.writes.clear()
    await run_for(100, driver, clock, may_renew=False)
    assert (inverter.limit_pct, written(inverter)) == (30, [])
    await run_for(20, driver, clock, may_renew=False)
    assert inverter.limit_pct == 100


async def test_a_limit_of_another_controller_is_left_alone(connect, clock):
    unit = image(FRONIUS_FLOAT)
    driver = await connect(unit)
    await run_for(200, driver, clock, may_renew=False)
    assert not unit.writes


async def test_nothing_is_written_once_the_map_has_moved(connect):
    inverter = FroniusInverter()
    inverter.float_map = False
    driver = await connect(inverter)
    inverter.float_map = True
    with pytest.raises(DriverError, match="moved"):
        await driver.set_limit(50)
    assert not inverter.writes


async def test_limits_that_cannot_act_are_refused(connect):
    inverter = FroniusInverter()
    inverter.control_allowed = False
    driver = await connect(inverter)
    with pytest.raises(RefusedError, match="allow control over Modbus"):
        await driver.set_limit(50)
    with pytest.raises(RefusedError, match="-1 %"):
        await driver.set_limit(-1)
    driver = await connect(image(FRONIUS_FLOAT | {40260: [0x8000]}))
    with pytest.raises(RefusedError, match="scale factor"):
        await driver.set_limit(50)


async def test_a_solaredge_limit_is_written_again_only_when_it_slips(connect, clock):
    inverter = SolarEdgeInverter()
    driver = await connect(inverter)
    await driver.set_limit(40.9)
    await run_for(200, driver, clock, may_renew=True)
    assert written(inverter) == [(6, 0xF001, 40)]
    inverter.active_limit_pct = 100
    await run_for(20, driver, clock, may_renew=True)
    assert inverter.limit_pct == 40


async def test_a_solaredge_with_enhanced_control_falls_back_by_itself(connect, clock):
    inverter = SolarEdgeInverter(clock=clock)
    inverter.enhanced, inverter.reference_w, inverter.fallback_pct = True, 20000, 10
    driver = await connect(inverter)
    await driver.set_limit(40)
    assert written(inverter) == [(16, 0xF322, 0x0000, 0x4248)]
    await run_for(200, driver, clock, may_renew=True)
    assert inverter.limit_pct == 40
    await run_for(60, driver, clock, may_renew=False)
    assert (await driver.read()).limit_pct == 8
