"""On RTU, a late or repeated reply has the very shape of the next one."""

import asyncio
from contextlib import AsyncExitStack, suppress

import pytest
from modbus_connection import IllegalDataAddressError
from modbus_connection.tmodbus import ModbusConnection

from custom_components.h2_microgrid.drivers.base import NoAnswerError
from custom_components.h2_microgrid.drivers.line import Line
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.drivers.modbus import ModbusRules, guard, modbus_params
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, SimulatedUnit
from custom_components.h2_microgrid.simulator.servers.wire import Wire

REFUSED = 9


@pytest.fixture
async def stray_after_first_read():
    """Gives a function that makes a client, whose first reply comes (again) on its next request."""
    unit = SimulatedUnit()
    unit.holding.update({0: 100, 1: 101, 2: 102})
    async with AsyncExitStack() as stack:
        server = await stack.enter_async_context(ModbusServer({1: unit}))
        port = parse_link(await server.start("rtu+tcp")).port

        async def client(mishap, is_rtu=True):
            async def talk(requests, send):
                replies, device = await asyncio.open_connection("127.0.0.1", port)
                stack.callback(device.close)
                held = []
                while request := await requests.read(256):
                    device.write(request)
                    reply = await replies.read(256)
                    if len(held) == 1:
                        send(held[0])
                        await asyncio.sleep(0.02)
                    if held or mishap == "repeated":
                        send(reply)
                    held.append(reply)

            wire = Wire(talk)
            stack.push_async_callback(wire.close)
            link = parse_link(f"rtu+tcp://127.0.0.1:{await wire.listen()}")
            connection = ModbusConnection(modbus_params(link))
            stack.push_async_callback(connection.close)
            await connection.connect()
            return guard(connection.for_unit(1), 1, Line(is_rtu=is_rtu), ModbusRules(timeout_s=1))

        yield client


async def after_reading(unit, first):
    with suppress(NoAnswerError, IllegalDataAddressError):
        await unit.read_holding_registers(first, 1)
    return [await unit.read_holding_registers(address, 1) for address in (1, 2, 0)]


@pytest.mark.parametrize("first", [0, REFUSED])
@pytest.mark.parametrize("mishap", ["late", "repeated"])
async def test_a_stray_reply_is_not_taken_for_the_next(stray_after_first_read, mishap, first):
    unit = await stray_after_first_read(mishap)
    assert await after_reading(unit, first) == [[101], [102], [100]]


async def test_the_client_library_alone_would_take_it(stray_after_first_read):
    unit = await stray_after_first_read("repeated", is_rtu=False)
    assert (await after_reading(unit, 0))[0] == [100]
