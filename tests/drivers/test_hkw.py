"""The forecast receiver's driver against its simulated server."""

import argparse
from contextlib import asynccontextmanager

import pytest
from modbus_connection import ModbusExceptionError
from modbus_connection.pymodbus import ModbusConnection

from custom_components.h2_microgrid.drivers.base import RefusedError, WrongDeviceError
from custom_components.h2_microgrid.drivers.hkw import RULES, Hkw, probe
from custom_components.h2_microgrid.drivers.line import Line
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.drivers.modbus import guard, modbus_params
from custom_components.h2_microgrid.simulator.servers.hkw import SimulatedHkw
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, SimulatedUnit


async def probed(unit, scheme="tcp", query=""):
    async with ModbusServer({3: unit}) as server:
        link = parse_link(await server.start(scheme) + query)
        return await probe(link, argparse.Namespace(unit=None))


@asynccontextmanager
async def connected(unit):
    async with ModbusServer({3: unit}) as server:
        connection = ModbusConnection(modbus_params(parse_link(await server.start())))
        yield connection.for_unit(3)
        await connection.close()


def image(words):
    """Bare registers, with no coils."""
    unit = SimulatedUnit()
    unit.holding = dict.fromkeys(range(436), 10000) | words
    return unit


@pytest.mark.parametrize(("scheme", "query"), [("rtu+tcp", ""), ("serial", "?baud=19200")])
async def test_probe_reads_everything_and_writes_nothing(scheme, query):
    unit = SimulatedHkw(clock=lambda: 1389929167)
    unit.temperature_c, unit.transmitter = -3.4, 2
    unit.forecast["irradiance"] = [0, 110, None]
    found = await probed(unit, scheme, query)
    expected = {
        "temperature_c": -3.4,
        "clock": "2014-01-17T03:26:07+00:00",
        "transmitter": "dcf39",
        "reception": 8,
        "city": 309,
        "signal_and_sensor_ok": True,
        "forecast_irradiance": [0, 100, *[None] * 6],
        "forecast_sunshine": [0, 4, 3.5, 0] * 2,
    }
    assert found.items() >= expected.items()
    assert sum(key.startswith("forecast_") for key in found) == 18
    assert not unit.writes


async def test_each_block_ends_where_the_makers_table_says():
    last = {
        "temperature": (95, 65536 - 12, -12),
        "weather_type": (135, 15, 15),
        "precipitation": (155, 123, 12.3),
        "precipitation_probability": (175, 70, 70),
        "sunshine": (187, 55, 5.5),
        "irradiance": (197, 1200, 1200),
        "wind_force": (215, 11, 11),
        "wind_direction": (235, 8, 315),
        "pressure": (247, 1007, 1007),
        "ground_fog": (265, 1, 1),
        "freezing_rain": (285, 0, 0),
        "ground_frost": (305, 1, 1),
        "gusts": (325, 3, 3),
        "heavy_precipitation": (345, 2, 2),
        "heat": (365, 4, 4),
        "cold": (385, 1, 1),
        "temperature_max": (415, 31, 31),
        "temperature_min": (435, 65535, -1),
    }
    found = await probed(image({address: word for address, word, _ in last.values()}))
    for key, (*_, value) in last.items():
        assert found[f"forecast_{key}"][-2:] == [None, value], key


async def test_invalid_and_impossible_values_are_no_values():
    found = await probed(image({120: 0, 121: 16, 140: 65535, 240: 0}))
    del found["manufacturer"], found["model"]
    assert {x for v in found.values() for x in (v if isinstance(v, list) else [v])} == {None}


async def test_a_year_may_have_two_digits():
    found = await probed(image(dict(enumerate([5, 4, 3, 2, 1, 26], 100))))
    assert found["clock"] == "2026-01-02T03:04:05+00:00"


async def test_a_quantity_outside_the_licence_is_unknown():
    unit = SimulatedHkw()
    del unit.forecast["irradiance"]
    found = await probed(unit)
    assert (found["forecast_irradiance"], found["forecast_pressure"][0]) == ([None] * 8, 1016)


@pytest.mark.parametrize(
    ("signal", "sensor", "temperature"),
    [(False, True, 15), (True, False, 15), (False, False, None)],
)
async def test_nothing_rests_on_one_coil(signal, sensor, temperature):
    unit = SimulatedHkw()
    unit.signal_good, unit.sensor_good = signal, sensor
    found = await probed(unit)
    assert (found["signal_and_sensor_ok"], found["temperature_c"]) == (False, temperature)


@pytest.mark.parametrize("unit", [SimulatedUnit(), image({102: 230}), image({111: 10})])
async def test_another_device_is_told_apart(unit):
    with pytest.raises(WrongDeviceError, match="no radio clock"):
        await probed(unit)


async def test_settings_are_written_only_on_a_difference():
    unit = SimulatedHkw()
    async with connected(unit) as link:
        receiver = Hkw(guard(link, 3, Line(), RULES))
        for city, transmitter in ((309, "dcf49"), (353, "hga22"), (353, "hga22")):
            await receiver.set_city(city)
            await receiver.set_transmitter(transmitter)
        with pytest.raises(RefusedError, match="0 to 1022"):
            await receiver.set_city(1023)
    assert [write[1:] for write in unit.writes] == [(6, 112, (353,)), (6, 110, (1,))]


async def test_a_setting_that_does_not_stick_is_an_error():
    unit = SimulatedHkw()
    unit.write = lambda *_: None
    async with connected(unit) as link:
        with pytest.raises(RefusedError, match="kept 309"):
            await Hkw(link).set_city(353)


async def test_the_simulated_receiver_refuses_what_the_real_one_lacks():
    async with connected(SimulatedHkw()) as link:
        for code, request in (
            (1, link.read_input_registers(0, 1)),
            (1, link.write_registers(112, [1])),
            (2, link.write_register(111, 1)),
            (3, link.write_register(110, 3)),
        ):
            with pytest.raises(ModbusExceptionError) as refusal:
                await request
            assert refusal.value.exception_code == code
