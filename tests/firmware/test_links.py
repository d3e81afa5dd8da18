"""The core talks to the real driver over both of its links."""

import argparse
import asyncio

import gpiod
import pytest
from gpiod.line import Value
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.h2_microgrid.drivers.base import RefusedError
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.drivers.station import gpio_link, probe, station_at
from custom_components.h2_microgrid.drivers.station.frames import Frame, Type, encode
from custom_components.h2_microgrid.drivers.station.status import ALARMS, Output
from custom_components.h2_microgrid.drivers.station.telegram import SIZE, TelegramParser
from custom_components.h2_microgrid.simulator.servers.station import SimulatedStation
from custom_components.h2_microgrid.simulator.servers.wire import Wire
from tests.home import call, state, submit_device, until

from . import rig
from .rig import Firmware

GPIO = parse_link("gpio:///simulated/gpiochip0")


@pytest.fixture
async def terminal(unbooted):
    """The core's UART on a pseudo-terminal. Its clock runs for as long as the test does."""

    async def talk(reader, send):
        while True:
            send(unbooted.run(10))
            try:
                unbooted.receive(await asyncio.wait_for(reader.read(4096), 0.005))
            except TimeoutError:
                continue

    unbooted.boot()
    wire = Wire(talk)
    yield parse_link(f"serial://{await wire.open_terminal()}")
    await wire.close()


class Lines:
    """What gpiod hands out, wired to the core's pins. The kernel has no GPIO simulator."""

    def __init__(self, firmware):
        self.firmware = firmware
        self.reset_pulses = 0
        self.is_held = False

    def request(self, path, config, consumer):
        (clock, reset), self.data = config
        self.pins = {clock: rig.CLOCK, reset: rig.RESET}
        self.is_held = True
        return self

    def set_value(self, line, value):
        self.reset_pulses += self.pins[line] == rig.RESET and value is Value.ACTIVE
        self.firmware.set("grounded", self.pins[line], value is Value.INACTIVE)
        self.firmware.run(0.2)

    def get_values(self, lines):
        byte = self.firmware.get("data_lines")
        return [Value(byte >> 7 - self.data.index(line) & 1) for line in lines]

    def release(self):
        self.is_held = False


@pytest.fixture
def lines(unbooted, monkeypatch):
    unbooted.configure("telegram")
    unbooted.boot()
    lines = Lines(unbooted)
    monkeypatch.setattr(gpiod, "request_lines", lines.request)
    monkeypatch.setattr(gpio_link, "HOLD_S", 0)
    return lines


def clock_out(firmware, count):
    data = bytearray()
    for _ in range(count):
        firmware.set("grounded", rig.CLOCK, False)
        data.append(firmware.get("data_lines"))
        firmware.set("grounded", rig.CLOCK, True)
    return bytes(data)


async def reported(station, condition):
    async with asyncio.timeout(30):
        while not condition(status := await station.read()):  # noqa: ASYNC110
            await asyncio.sleep(0.01)
    return status


async def trip_and_recover(firmware, link):
    station = station_at(link)
    try:
        status = await station.read()
        assert (len(status.channels), status.channels["tank_pressure"].value) == (57, 20.0)
        with pytest.raises(RefusedError, match="no heartbeat"):
            await station.set(Output.CHAIN, True)
        await station.heartbeat()
        await station.set(Output.CHAIN, True)
        assert firmware.chain

        firmware.set("grounded", rig.GAS_ALARM + 6, True)
        status = await reported(station, lambda status: status.gas_alarm)
        assert (status.gas_alarms, status.chain_closed) == ({"lpg_2_level"}, False)
        firmware.set("grounded", rig.GAS_ALARM + 6, False)
        firmware.run(10)

        await station.heartbeat()
        await station.acknowledge(ALARMS)
        await station.set(Output.CHAIN, True)
        await station.set(Output.CHAIN, False)
        assert not firmware.chain
        firmware.set("counts", rig.PRESSURE, rig.counts(4))
        firmware.run(100)
        await station.set(Output.FIRST_FILL, True)
        await station.set(Output.FIRST_FILL, False)
    finally:
        await station.close()


async def test_the_driver_runs_the_core_over_a_pseudo_terminal(unbooted, terminal):
    await trip_and_recover(unbooted, terminal)


@pytest.mark.parametrize(
    ("setting", "pin"),
    [
        (("chain_pin", 0, rig.LED), rig.LED),
        (("chain_pin", 0, 0), 0),
        (("probe_pin", 0, rig.SDA), rig.SDA),
        (("gas_alarm_pin", 1, rig.GAS_ALARM), rig.GAS_ALARM),
        (("gas_alarm_pin", 1, 66), 66),
        (("gas_alarm_pin", 0, 0), rig.GAS_LEVEL),
        (("gas_analog_pin", 0, 0), rig.GAS_ALARM),
        (("gas_analog_pin", 0, 4), 4),
    ],
)
async def test_a_faulty_configuration_drives_no_pin_and_is_named(unbooted, setting, pin):
    unbooted.configure(*setting)
    unbooted.ask("boot")

    async def talk(reader, send):
        send(unbooted.run(50))
        await reader.read()

    wire = Wire(talk)
    with pytest.raises(RefusedError, match=f"pin {pin} is"):
        await probe(parse_link(f"tcp://127.0.0.1:{await wire.listen()}"), argparse.Namespace())
    await wire.close()
    assert not any(unbooted.get("is_output", number) for number in range(66))


async def test_the_driver_runs_the_core_over_the_clocked_bus(lines):
    await trip_and_recover(lines.firmware, GPIO)
    assert not lines.is_held


async def test_probing_the_clocked_bus_finds_sync_and_is_no_heartbeat(lines):
    clock_out(lines.firmware, 57)
    values = await probe(GPIO, argparse.Namespace(gpio_lines="1;2 3,4,5,6,7,8,9,10"))
    assert (values["adt_20_temperature_c"], values["causes"]) == (25.0, ["no_heartbeat"])
    assert lines.reset_pulses == 0


async def test_the_flow_adds_a_station_on_the_clocked_bus(hass, lines):
    result = await submit_device(hass, "station", str(GPIO), gpio_lines="9 8 7 6 5 4 3 2 1 0")
    entry = result["result"]
    assert lines.pins == {9: rig.CLOCK, 8: rig.RESET}
    assert state(hass, entry, "tank_pressure") == "20.0"
    assert hass.states.get("switch.station_inlet_valve") is None
    with pytest.raises(RefusedError, match="no relay commands"):
        await entry.runtime_data.driver.set(Output.LAMP, True)
    lines.firmware.set("grounded", rig.FIRE, False)
    await until(lambda: state(hass, entry, "fire_alarm") == "on")
    await call(hass, entry, "chain", "turn_off")
    await hass.config_entries.async_unload(entry.entry_id)
    assert not lines.is_held


@pytest.mark.parametrize("pulses", [2, 6, 8, 300])
def test_a_miscounted_command_opens_the_chain(lines, pulses):
    firmware = lines.firmware
    firmware.arm()
    firmware.set("grounded", rig.CLOCK, False)
    for level in (False, True) * pulses:
        firmware.set("grounded", rig.RESET, level)
    firmware.set("grounded", rig.CLOCK, True)
    firmware.run(5)
    assert not firmware.chain


def test_a_telegram_with_every_error_fills_its_164_bytes_and_agrees_with_the_frame(lines):
    firmware = lines.firmware
    for pin in (*range(22, 42, 2), 5, 9, 51, 52, 53, *range(42, 51, 2)):
        firmware.set("grounded", pin, True)
    for pin in (rig.LOUDNESS, rig.LOUDNESS + 1, rig.PRESSURE):
        firmware.set("counts", pin, 4095)
    firmware.run(5000)

    telegram = clock_out(firmware, SIZE)
    assert [telegram[at] for at in (0, 2, 13, 34, 40, 43, 163)] == [36, 10, 20, 5, 2, 1, 36]
    [status] = TelegramParser().feed(telegram)
    for field in ("channels", "causes", "gas_alarms", "chain_closed"):
        assert getattr(status, field) == getattr(firmware.status, field)


@pytest.fixture(scope="module")
def core(binary):
    with Firmware(binary) as firmware:
        yield firmware


@settings(max_examples=300)
@given(noise=st.binary(max_size=700), payload=st.binary(max_size=246), cut=st.integers(0, 250))
def test_the_cores_parser_survives_noise_and_regains_sync(core, noise, payload, cut):
    frame = encode(Frame(1, Type.SET, 7, payload))
    contents = core.ask("parse", (noise + frame[:cut] + b"\xff" * cut + frame).hex()).split()
    assert bytes.fromhex(contents[-1]) == b"\x01\x11\x00\x07" + payload


def test_no_damaged_or_malformed_command_is_obeyed(unbooted):
    firmware = unbooted
    firmware.boot()
    frame = encode(Frame(1, Type.SET, 900, b"\x05\x01"))
    for bit in range(8, 8 * len(frame) - 8):
        firmware.receive((int.from_bytes(frame) ^ 1 << bit).to_bytes(len(frame)))
    for payload in ((5,), (5, 2), (5, 1, 0), (7, 1), (255, 1)):
        firmware.send(Type.SET, *payload)
    firmware.run(1100)
    status = firmware.status
    assert (status.outputs, status.last_command) == (set(), 0)
    assert status.damaged_commands >= 8 * (len(frame) - 2)
    firmware.receive(frame)
    firmware.run(50)
    assert firmware.status.outputs == {"lamp"}


async def test_the_simulated_station_answers_like_the_core(firmware):
    """The same commands and faults, compared after each."""
    async with SimulatedStation() as simulated:
        simulated.pressure_bar = 20
        station = station_at(parse_link(await simulated.start("tcp")))
        await station.read()
        await station.heartbeat()
        for output in (Output.CHAIN, *rig.RELAYS):
            await station.set(output, True)

        def summary(status):
            return status.causes, status.last_trip, status.outputs, status.gas_alarms

        for attribute, setting in (
            (("gas", True), ("grounded", rig.GAS_ALARM, True)),
            (("pressure_bar", 31), ("counts", rig.PRESSURE, rig.counts(16.4))),
            (("gas", False), ("grounded", rig.GAS_ALARM, False)),
            (("pressure_bar", None), ("counts", rig.PRESSURE, 0)),
            (("pressure_bar", 20), ("counts", rig.PRESSURE, rig.counts(12))),
        ):
            setattr(simulated, *attribute)
            firmware.set(*setting)
            firmware.run(1200)
            await reported(station, lambda status: summary(status) == summary(firmware.status))
            await station.acknowledge(ALARMS)
            firmware.acknowledge()
            firmware.run(50)
            await reported(station, lambda status: summary(status) == summary(firmware.status))
        await station.close()
