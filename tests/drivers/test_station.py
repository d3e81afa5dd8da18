"""The station's parsers on noise, and its driver on bad links."""

import argparse
import asyncio
import json
import sys
from contextlib import asynccontextmanager
from functools import reduce
from operator import xor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.h2_microgrid.drivers.base import (
    BadLinkError,
    DriverError,
    NoAnswerError,
    RefusedError,
    UnreachableError,
    WrongDeviceError,
)
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.drivers.station import client, probe, station_at
from custom_components.h2_microgrid.drivers.station.frames import (
    Frame,
    FrameParser,
    Type,
    decode_status,
    encode,
)
from custom_components.h2_microgrid.drivers.station.gpio_link import GpioLink
from custom_components.h2_microgrid.drivers.station.status import ALARMS, Output
from custom_components.h2_microgrid.drivers.station.telegram import TelegramParser, decode
from custom_components.h2_microgrid.simulator.servers.station import SimulatedStation
from custom_components.h2_microgrid.simulator.servers.wire import Wire
from tests.home import until
from tests.needs import ROOT

NO_ARGUMENTS = argparse.Namespace()
NOISE = st.lists(st.binary(max_size=200) | st.sampled_from([b"\0", b"$", b"$" * 170])).map(b"".join)


def status_frame(sequence, uptime_s=0, outputs=0, version=1):
    payload = uptime_s.to_bytes(4) + bytes([0, 0, 0, 0, 0, 0, outputs, 4]) + bytes(173)
    return encode(Frame(version, Type.STATUS, sequence, payload))


def telegram(values=bytes(114), errors=bytes(5), version=1):
    body = (errors + bytes([0, 0, 0, version << 4]) + values).ljust(161, b"\0")
    return b"$" + bytes([reduce(xor, body)]) + body + b"$"


def in_pieces(parser, data, size):
    return [item for at in range(0, len(data), size) for item in parser.feed(data[at : at + size])]


@asynccontextmanager
async def connected(talk):
    wire = Wire(talk)
    station = station_at(parse_link(f"tcp://127.0.0.1:{await wire.listen()}"))
    try:
        yield station
    finally:
        await station.close()
        await wire.close()


def saying(data):
    async def talk(reader, send):
        send(data)
        await reader.read()

    return talk


def test_the_protocol_page_shows_a_true_frame():
    frame = encode(Frame(1, Type.HEARTBEAT, 1, b"")).hex(" ").upper()
    assert f"`{frame}`" in (ROOT / "docs/station-protocol.md").read_text()


@settings(max_examples=200)
@given(NOISE, st.binary(max_size=246), st.integers(0, 255), st.integers(1, 300))
def test_the_frame_parser_survives_noise_and_regains_sync(noise, payload, cut, size):
    frame = Frame(1, Type.STATUS, 65535, payload)
    stream = noise + encode(frame)[:cut] + encode(frame)
    assert in_pieces(FrameParser(), stream, size)[-1] == frame
    decode_status(payload.ljust(185)[:185])


def test_every_flipped_bit_is_noticed():
    for parser, data in ((FrameParser, status_frame(3)), (TelegramParser, telegram())):
        assert parser().feed(data)
        for bit in range(8, 8 * len(data)):
            assert not parser().feed((int.from_bytes(data) ^ 1 << bit).to_bytes(len(data)))


@settings(max_examples=200)
@given(NOISE, st.binary(min_size=114, max_size=114), st.integers(0, 163), st.integers(1, 300))
def test_the_telegram_parser_survives_noise_and_regains_sync(noise, values, cut, size):
    parser, good = TelegramParser(), telegram(values)
    found = in_pieces(parser, noise + good[:cut] + good * 2, size)
    assert found[-1] == decode(good) is not None
    assert parser.missing == 164


@pytest.mark.parametrize(
    "wrong",
    [
        telegram(version=0),
        telegram(errors=b"\x0b" + b"\x03" * 11 + bytes(4)),
        telegram(errors=b"\x01\x53" + bytes(4)),
        telegram(errors=b"\x01\x07" + bytes(4)),
        telegram(bytes(114) + b"\x01"),
    ],
)
def test_a_telegram_needs_more_than_its_checksum(wrong):
    assert decode(wrong) is None


def test_a_telegram_tells_not_fitted_from_failed():
    status = decode(telegram(b"\x80" * 10 + b"\0" * 9 + b"\1" + bytes(94), b"\x01\x4c" + bytes(4)))
    assert "chipcap_1_humidity" not in status.channels
    assert status.problems["chipcap_10_humidity"] == "blocked"


@pytest.mark.parametrize("scheme", ["serial", "tcp"])
async def test_probe_reads_and_writes_nothing(scheme):
    async with SimulatedStation() as simulated:
        simulated.report_every_s, simulated.failed_channels = 0.05, (20,)
        values = await probe(parse_link(await simulated.start(scheme)), NO_ARGUMENTS)
        await asyncio.sleep(0.05)
        assert simulated.bytes_received == 0
    values = json.loads(json.dumps(values))
    assert (values["tank_pressure_bar"], values["chipcap_1_humidity_pct"]) == (15, 45)
    assert (values["adt_1_temperature_c"], values["gas_alarm"]) == (None, False)
    assert values["problems"] == ["adt_1_temperature: absent"]


async def test_what_was_sent_before_the_port_opened_is_not_taken_for_news():
    async with SimulatedStation() as simulated:
        simulated.report_every_s = 0.05
        link = parse_link(await simulated.start())
        for _ in range(100):
            simulated.restart()
        simulated.gas = True
        assert (await probe(link, NO_ARGUMENTS))["gas_alarm"]


@pytest.mark.parametrize(
    ("data", "error", "words"),
    [
        (b"", NoAnswerError, "programming port"),
        (b"Temperature: 21.5\r\n" * 99, DriverError, "baud rate"),
        (encode(Frame(1, Type.STATUS, 0, b"short")), DriverError, "no valid status"),
        (status_frame(0, version=2), WrongDeviceError, "protocol 2"),
    ],
    ids=["nothing", "text", "short", "version"],
)
async def test_what_is_not_a_station_is_named(monkeypatch, data, error, words):
    monkeypatch.setattr(client, "SILENCE_S", 0.5)
    async with connected(saying(data)) as station:
        with pytest.raises(error, match=words):
            await station.identify()


@pytest.mark.parametrize(
    ("url", "lines", "error", "words"),
    [
        ("http://127.0.0.1:1", "", BadLinkError, "serial://"),
        ("tcp://127.0.0.1", "", BadLinkError, "needs its port"),
        ("serial://{folder}/file", "", UnreachableError, "cannot open"),
        ("gpio://{folder}/file", "0 1 2 3 4 5 6 7 8 9", UnreachableError, "cannot use the lines"),
        ("gpio://{folder}/file", "0 1 2 3 4 5 6 7 8 8", BadLinkError, "ten different"),
        ("gpio://{folder}/file", "0 1 2 3 4 5 6 7 8 9 x", BadLinkError, "ten different"),
    ],
)
async def test_a_bad_address_is_named(tmp_path, url, lines, error, words):
    (tmp_path / "file").touch()
    with pytest.raises(error, match=words):
        await probe(parse_link(url.format(folder=tmp_path)), argparse.Namespace(gpio_lines=lines))


async def test_the_clocked_bus_names_what_it_lacks(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "gpiod", None)
    with pytest.raises(BadLinkError, match="needs the package gpiod"):
        await probe(parse_link(f"gpio://{tmp_path}/chip"), NO_ARGUMENTS)
    with pytest.raises(UnreachableError):
        await GpioLink(f"{tmp_path}/chip", "0 1 2 3 4 5 6 7 8 9").heartbeat()


async def test_gaps_count_as_lost_but_repeats_and_restarts_do_not():
    frames = [(65534, 9), (65535, 9), (65535, 9), (2, 10), (40, 0), (41, 1)]
    async with connected(saying(b"".join(status_frame(*frame) for frame in frames))) as station:
        lost = []
        station.on_status = lambda status: lost.append(status.lost_frames)
        await station.read()
        await until(lambda: len(lost) == 5)
    assert lost == [0, 0, 2, 2, 2]


async def test_a_lost_command_is_repeated_and_an_ignored_one_is_an_error(monkeypatch):
    monkeypatch.setattr(client, "READ_BACK_S", 0.1)
    commands = []

    async def talk(reader, send):
        send(status_frame(0))
        parser = FrameParser()
        while data := await reader.read(100):
            commands.extend(parser.feed(data))
            send(status_frame(len(commands), outputs=32 * (len(commands) > 1)))

    async with connected(talk) as station:
        await station.set(Output.LAMP, True)
        assert [command.sequence for command in commands[:2]] == [1, 2]
        with pytest.raises(RefusedError, match="did not switch lamp off"):
            await station.set(Output.LAMP, False)
        with pytest.raises(RefusedError, match="chain is switched off"):
            await station.set(Output.INLET_VALVE, True)


async def test_a_start_is_not_repeated_after_a_stop(monkeypatch):
    monkeypatch.setattr(client, "READ_BACK_S", 0.1)
    async with SimulatedStation() as simulated:
        station = station_at(parse_link(await simulated.start("tcp")))
        await station.read()
        await station.heartbeat()
        await station.set(Output.CHAIN, True)
        simulated.silent, received = True, simulated.bytes_received
        starting = asyncio.create_task(station.set(Output.INLET_VALVE, True))
        await until(lambda: simulated.bytes_received > received)
        simulated.silent = False
        await station.set(Output.INLET_VALVE, False)
        await starting
        assert simulated.outputs == {"chain"}
        await station.close()


async def test_a_new_host_is_obeyed_at_its_first_command():
    async with SimulatedStation() as simulated:
        link = parse_link(await simulated.start("tcp"))
        for heartbeats in (1, 2):
            station = station_at(link)
            await station.read()
            await station.heartbeat()
            await until(lambda count=heartbeats: simulated.heartbeats == count)
            await station.close()
        for use in (station.read(), station.acknowledge(ALARMS)):
            with pytest.raises(UnreachableError):
                await use


@pytest.mark.parametrize("scheme", ["serial", "tcp"])
async def test_unplugging_is_noticed_without_a_poll(scheme, monkeypatch):
    monkeypatch.setattr(client, "SILENCE_S", 600)
    async with SimulatedStation() as simulated:
        simulated.report_every_s = 0.05
        station, lost = station_at(parse_link(await simulated.start(scheme))), []
        station.on_lost = lambda: lost.append(True)
        await station.read()
    await until(lambda: lost)
    await station.close()


async def test_the_simulated_station_ignores_what_the_protocol_says_to():
    async with SimulatedStation() as simulated:
        link = parse_link(await simulated.start("tcp"))
        _, writer = await asyncio.open_connection(link.host, link.port)
        beat = encode(Frame(1, Type.HEARTBEAT, 1, b""))
        writer.write(beat * 2 + b"\x09noise\0" + encode(Frame(2, Type.HEARTBEAT, 2, b"")))
        writer.write(encode(Frame(1, Type.SET, 3, b"\x05\x01")))
        await until(lambda: simulated.outputs)
        assert simulated.heartbeats == 1
        writer.close()
