"""The CION driver against literal registers, and what it puts on the line."""

import asyncio
from dataclasses import replace

import pytest
from modbus_connection import ModbusExceptionError
from modbus_connection.tmodbus import ModbusConnection

from custom_components.h2_microgrid.drivers import cion
from custom_components.h2_microgrid.drivers.base import NoAnswerError, RefusedError
from custom_components.h2_microgrid.drivers.cion import RULES, Cion
from custom_components.h2_microgrid.drivers.line import Line
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.drivers.modbus import guard, modbus_params
from custom_components.h2_microgrid.simulator.servers.cion import CionBox
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer, SimulatedUnit
from tests.clock import Clock
from tests.probing import probe_failure, probed

# Only what two sources confirm: a box that charges at 16 A.
CONFIRMED = {
    100: 1,
    101: 16,
    121: 0b110011,
    126: 16,
    127: 20,
    128: 32,
    139: 67,
    151: 0x7740,
    152: 0x001B,
    153: 0xDD00,
    154: 0x006D,
    167: 23012,
    507: 6,
    **dict(enumerate([0x5631, 0x2E32, *[0] * 14], 832)),
}


class Scripted(SimulatedUnit):
    """Gives the `glitches` of a register first, and misses the frames numbered in `missed`."""

    def __init__(self):
        self.glitches, self.missed, self.frames = {}, set(), 0
        super().__init__()
        self.holding.update(CONFIRMED)

    @property
    def silent(self):
        self.frames += 1
        return self.frames in self.missed

    @silent.setter
    def silent(self, _):
        pass

    def read(self, function, address, count):
        if self.glitches.get(address):
            return [self.glitches[address].pop()]
        return super().read(function, address, count)


@pytest.fixture
def unit():
    return Scripted()


@pytest.fixture
async def server(unit):
    async with ModbusServer({1: unit}) as server:
        await server.start("rtu+tcp")
        yield server


@pytest.fixture
async def connect(server):
    connection = ModbusConnection(modbus_params(parse_link(server.url)))
    line = Line()
    yield lambda at=1, **options: Cion(guard(connection.for_unit(at), at, line, RULES), **options)
    await connection.close()


def written(unit):
    return [(request.address, *request.values) for request in unit.writes]


async def test_probe_needs_only_the_confirmed_registers(server, unit, capsys):
    assert await probed(capsys, "cion", server.url) == {
        "manufacturer": "Schrack",
        "model": "i-CHARGE CION",
        "serial": None,
        "firmware": "V1.2",
        "state": "charging",
        "pilot": "c",
        "plugged": True,
        "charging": True,
        "fault": False,
        "faults": [],
        "enabled": True,
        "setpoint_a": 16,
        "offered_current_a": 16,
        "min_current_a": 6,
        "max_current_a": 20,
        "cable_rating_a": 32,
        "charging_duration_h": 0.5,
        "plugged_duration_h": 2.0,
        "voltage_v": 230.12,
        "temperature_c": None,
    }
    assert not unit.writes


async def test_probe_reads_a_box_on_a_serial_line(capsys):
    async with ModbusServer({3: CionBox()}, baud=57600) as server:
        readings = await probed(capsys, "cion", await server.start("serial"), "--unit", "3")
    assert (readings["state"], readings["min_current_a"]) == ("free", 13)


async def test_probe_gets_over_lost_frames(server, unit, capsys, monkeypatch):
    monkeypatch.setattr(cion, "RULES", replace(RULES, timeout_s=0.5))
    unit.missed = {2, 10}
    assert (await probed(capsys, "cion", server.url))["voltage_v"] == 230.12


@pytest.mark.parametrize("registers", [{}, dict.fromkeys(range(1000), 0)])
async def test_probe_names_another_kind_of_device(server, unit, capsys, registers):
    unit.holding = registers
    assert "pilot state" in await probe_failure(capsys, "cion", server.url)


@pytest.mark.parametrize(
    ("registers", "state", "faults"),
    [
        ({139: 65, 121: 1}, "free", ()),
        ({139: 66, 121: 1}, "plugged", ()),
        ({139: 68, 121: 0b1011}, "charging", ()),
        ({139: 85, 121: 0}, None, ()),
        ({139: 85, 121: 0b11}, "charging", ()),
        ({121: 0x40}, "fault", ("unspecified",)),
        ({121: 0x2C0}, "fault", ("breaker", "cable_rejected")),
        ({150: 0x50}, "fault", ("residual_current", "undervoltage")),
        ({150: 0x8000}, "fault", ("unspecified",)),
        ({146: 1, 147: 0, 306: 1}, "fault", ("controller", "pilot_signal")),
    ],
)
async def test_states_and_faults(connect, unit, registers, state, faults):
    unit.holding.update(registers)
    readings = await connect().read()
    assert (readings.state, readings.faults) == (state, faults)


async def test_bad_readings_are_asked_again_and_frost_is_negative(connect, unit):
    unit.glitches = {139: [0, 9000], 507: [300]}
    unit.holding[303] = 0xFFFB
    readings = await connect().read()
    assert (readings.pilot, readings.min_current_a, readings.temperature_c) == ("c", 6, -5)


async def test_an_unreadable_minimum_counts_as_the_factory_value(connect, unit):
    unit.holding[507] = 300
    box = connect()
    assert (await box.read()).min_current_a is None
    with pytest.raises(RefusedError, match="13 to 32 A"):
        await box.set_current(6)


async def test_a_box_without_its_setpoint_gives_no_readings(connect, unit):
    del unit.holding[101]
    with pytest.raises(ModbusExceptionError):
        await connect().read()


async def test_a_steady_poll_is_at_most_three_requests_and_51_bytes(connect, server):
    clock, simulated = Clock(), CionBox()
    server.units = {1: simulated}
    box = connect(clock=clock)
    await box.read()
    seen = set()
    for _ in range(215):
        clock.now += 0.3
        simulated.reads.clear()
        await box.read()
        addresses = [request.address for request in simulated.reads]
        assert addresses[:2] == [121, 139]
        assert len(addresses) <= 3
        frames = sum(8 + 5 + 2 * len(request.values) for request in simulated.reads)
        assert frames <= 51
        seen.update(addresses[2:])
    assert seen == {100, 120, 126, 146, 150, 151, 167, 303, 306, 507}


async def test_a_change_of_state_brings_its_details_at_once(connect, unit):
    box = connect(clock=Clock())
    await box.read()
    unit.holding.update({121: 0x41, 139: 66, 150: 0x10, 126: 0})
    readings = await box.read()
    assert (readings.faults, readings.offered_current_a) == (("residual_current",), 0)


async def test_a_current_set_during_a_pause_starts_nothing(connect, unit):
    box = connect()
    await box.read()
    await box.set_current(16)
    await box.set_enabled(False)
    await box.set_current(10.9)
    assert written(unit) == [(101, 0), (100, 0)]
    assert not (await box.read()).enabled
    await box.set_enabled(True)
    await box.set_enabled(True)
    assert written(unit)[2:] == [(101, 10), (100, 1)]


async def test_with_an_rfid_reader_only_the_setpoint_is_written(connect, unit):
    unit.holding[100] = 0
    box = connect(rfid_reader=True)
    assert (await box.read()).enabled
    await box.set_enabled(False)
    await box.set_enabled(True)
    assert written(unit) == [(101, 0), (101, 16)]


async def test_a_void_enable_shows_as_off_and_is_given_anew(connect, unit):
    unit.holding.update({120: 1, 121: 1, 139: 66})
    box = connect()
    assert not (await box.read()).enabled
    await box.set_enabled(True)
    assert written(unit) == [(100, 0), (100, 1)]


async def test_a_start_that_a_stop_overtakes_does_not_undo_it(connect, unit):
    unit.holding.update({100: 0, 101: 0})
    box = connect()
    await box.read()
    await asyncio.gather(box.set_enabled(True), box.set_enabled(False))
    assert written(unit)[0] == (101, 0)
    assert (unit.holding[100], unit.holding[101]) == (0, 0)


async def test_a_stop_is_repeated_and_then_tried_through_the_enable(connect, unit):
    box = connect()
    await box.read()
    unit.missed = {unit.frames + 1, unit.frames + 2}
    with pytest.raises(NoAnswerError):
        await box.set_enabled(False)
    assert written(unit) == [(100, 0)]


async def test_a_stop_goes_before_the_polls_that_wait(connect, server):
    server.units = {at: Scripted() for at in range(1, 6)}
    boxes = [connect(at) for at in server.units]
    await asyncio.gather(*(box.read() for box in boxes), boxes[4].set_enabled(False))
    stopped_at = server.units[5].writes[0].at
    assert sum(r.at < stopped_at for unit in server.units.values() for r in unit.reads) == 1


def test_the_simulated_box_stops_late_derates_and_counts():
    clock = Clock()
    box = CionBox(clock)
    box.plugged = True
    box.write(16, 100, [1, 32])
    for box.temperature_c, amperes in ((66, 0), (63, 13), (60, 20), (30, 32)):
        assert box.charging_a == amperes
    clock.now = 70.0
    box.write(6, 101, [0])
    assert box.read(4, 151, 2) == [70000 - 65536, 1]
    clock.now = 99.0
    assert box.charging_a == 32
    clock.now = 100.0
    assert box.charging_a == 0
