"""Several units on one link: order, patience and permissions."""

import asyncio
import termios
from contextlib import AsyncExitStack

import pytest
from modbus_connection import IllegalDataAddressError
from modbus_connection.tmodbus import ModbusConnection

from custom_components.h2_microgrid.drivers.base import DriverError, NoAnswerError, RefusedError
from custom_components.h2_microgrid.drivers.line import Line, stopping
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.drivers.modbus import (
    ModbusRules,
    guard,
    modbus_params,
    read_only_unit,
)
from custom_components.h2_microgrid.simulator.servers.modbus import (
    ModbusServer,
    RefusalError,
    SimulatedUnit,
)
from tests.home import until
from tests.probing import probe_failure

WRITABLE = {(5, 0), (6, 0), (15, 0), (16, 0), (6, 1)}


def simulated():
    unit = SimulatedUnit()
    for space in (unit.holding, unit.inputs, unit.coils, unit.discrete_inputs):
        space.update({0: 1, 1: 0})
    return unit


@pytest.fixture(params=["tcp", "rtu+tcp", "serial"])
async def bus(request):
    """Units 2 and 3 behind one gateway, and a function that gives a guarded client."""
    async with AsyncExitStack() as stack:
        server = await stack.enter_async_context(ModbusServer({2: simulated(), 3: simulated()}))
        connection = ModbusConnection(modbus_params(parse_link(await server.start(request.param))))
        stack.push_async_callback(connection.close)
        await connection.connect()
        line = Line(is_rtu=request.param != "tcp")

        def client(unit, **rules):
            rules = ModbusRules(writable=WRITABLE, **rules)
            return guard(connection.for_unit(unit), unit, line, rules)

        yield server, client


async def stop(unit):
    with stopping():
        await unit.write_register(0, 0)


async def test_each_function_crosses_the_two_stacks(bus):
    server, client = bus
    unit = client(2)
    await unit.write_registers(0, [7, 8])
    await unit.write_coils(0, [True, True])
    await unit.write_coil(0, False)
    assert await unit.read_holding_registers(0, 2) == [7, 8]
    assert await unit.read_coils(0, 2) == [False, True]
    assert await unit.read_input_registers(0, 2) == [1, 0]
    assert await unit.read_discrete_inputs(0, 2) == [True, False]
    assert unit.connected
    with pytest.raises(IllegalDataAddressError):
        await unit.read_holding_registers(1, 2)
    with pytest.raises(IllegalDataAddressError):
        await unit.write_registers(0, [1, 2, 3])
    assert server.units[3].holding[0] == 1


async def test_field_case_8_a_stop_does_not_wait_for_a_silent_neighbour(bus):
    server, client = bus
    server.units[3].silent = True
    alive, dead = client(2), client(3, timeout_s=60)
    await asyncio.sleep(0)
    waiting = asyncio.ensure_future(dead.read_holding_registers(0, 1))
    await asyncio.sleep(0.01)
    async with asyncio.timeout(8):
        await stop(alive)
    assert server.units[2].holding[0] == 0
    assert not waiting.done()
    waiting.cancel()


async def test_stops_go_before_writes_and_writes_before_polls(bus):
    server, client = bus
    unit = client(2)
    *_, polled, _, _ = await asyncio.gather(
        unit.read_holding_registers(0, 1),
        unit.read_holding_registers(1, 1),
        unit.write_register(1, 5),
        stop(unit),
    )
    assert [write.values for write in server.units[2].writes] == [(0,), (5,)]
    assert polled == [5]


async def test_a_start_that_a_stop_has_overtaken_is_never_sent(bus):
    server, client = bus
    unit = client(2)
    _, start, _ = await asyncio.gather(
        unit.read_holding_registers(0, 1),
        unit.write_register(0, 1),
        stop(unit),
        return_exceptions=True,
    )
    assert isinstance(start, RefusedError)
    assert [write.values for write in server.units[2].writes] == [(0,)]
    await unit.write_register(0, 1)
    assert server.units[2].holding[0] == 1


async def test_stops_for_two_silent_units_both_end(bus):
    server, client = bus
    server.units[2].silent = server.units[3].silent = True
    results = await asyncio.gather(
        *(stop(client(unit, timeout_s=0.1)) for unit in (2, 3)), return_exceptions=True
    )
    assert [type(result) for result in results] == [NoAnswerError] * 2


async def test_a_unit_gets_its_pause_and_its_neighbour_uses_it(bus):
    server, client = bus
    slow, quick = client(2, spacing_s=0.3), client(3)
    await slow.read_holding_registers(0, 1)
    await asyncio.gather(slow.read_holding_registers(0, 1), quick.read_holding_registers(0, 1))
    first, second = server.units[2].reads
    assert second.at - first.at >= 0.29
    assert server.units[3].reads[0].at < second.at


@pytest.mark.parametrize("bus", ["tcp"], indirect=True)
async def test_a_link_that_stays_silent_is_opened_anew(bus):
    server, client = bus
    server.units[2].silent = True
    for _ in range(3):
        with pytest.raises(NoAnswerError):
            await client(2, timeout_s=0.02).read_holding_registers(0, 1)
    await client(3).read_holding_registers(0, 1)
    await until(lambda: server.wire.connections == 2)


@pytest.mark.parametrize("scheme", ["tcp", "rtu+tcp", "serial"])
async def test_a_unit_for_probing_reads_and_cannot_write(scheme):
    async with ModbusServer({1: simulated()}, baud=57600) as server:
        link = parse_link(await server.start(scheme))
        async with read_only_unit(link, None, ModbusRules(writable=WRITABLE)) as unit:
            assert await unit.read_holding_registers(0, 2) == [1, 0]
            with pytest.raises(RefusedError):
                await unit.write_register(0, 0)


@pytest.mark.parametrize(("code", "words"), [(6, "is busy"), (10, "gateway"), (11, "gateway")])
async def test_a_passing_refusal_is_not_taken_for_a_missing_register(code, words):
    def refuse(*_):
        raise RefusalError(code)

    async with ModbusServer({1: simulated()}) as server:
        server.units[1].read = refuse
        async with read_only_unit(parse_link(await server.start()), 1, ModbusRules()) as unit:
            with pytest.raises(DriverError, match=words):
                await unit.read_holding_registers(0, 1)


@pytest.mark.parametrize("kind", ["enapter", "solax", "cion", "sunspec", "janitza", "hkw"])
async def test_probe_names_a_reply_of_another_length(kind, capsys):
    async with ModbusServer({1: simulated()}) as server:
        server.units[1].read = lambda function, address, count: [0] * (count + 1)
        line = await probe_failure(capsys, kind, await server.start(), "--unit", "1")
    assert "values came for the" in line


async def test_probe_names_settings_that_a_port_refuses(capsys, monkeypatch):
    def refuse(*_):
        raise termios.error(22, "Invalid argument")

    async with ModbusServer({1: simulated()}) as server:
        url = await server.start("serial")
        monkeypatch.setattr(termios, "tcsetattr", refuse)
        assert "Invalid argument" in await probe_failure(capsys, "janitza", url)
