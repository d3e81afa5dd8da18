"""The FCM-804 driver against literal frames, mostly through `probe`."""

import asyncio
from types import SimpleNamespace

import can
import pytest

from custom_components.h2_microgrid.cli import main
from custom_components.h2_microgrid.drivers import fcm804, fcm804_bus, fcm804_flags
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.simulator.servers.fcm804 import CanServer, SimulatedFuelCell
from custom_components.h2_microgrid.simulator.servers.wire import Wire
from tests.home import until
from tests.probing import probe_failure, probed

FRAMES = [
    (0x310, "B9 30 00 58 58 58 58 58"),
    (0x310, "31 32 33 34 35 36 37 38"),
    (0x318, "01 9E 03 00 00 00 00 00"),
    (0x320, "00 01 5F 90 00 1B 77 40"),
    (0x328, "40 00 00 00 08 00 00 00"),
    (0x338, "05 84 12 FB 0B 5B 1B 1C"),
    (0x338, "FF FF"),
    (0x348, "11 94 FE 0C 15 18 05 DC"),
    (0x358, "FE D4 0D AC 00 00 00 00"),
    (0x368, "60 50 8C 00 00 00 00 00"),
    (0x378, "00 00 00 00 00 00 00 10"),
    (0x400, "2E FF FF FF FF FF FF FF"),
]
RECORDING = SimpleNamespace(frames=lambda: [(id_, bytes.fromhex(data)) for id_, data in FRAMES])


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(fcm804_bus, "_ADAPTER_START_S", 0)
    monkeypatch.setattr(fcm804_bus, "_READ_S", 0.02)


@pytest.mark.parametrize("scheme", ["slcan", "socketcand"])
async def test_every_frame_of_one_module_among_two(capsys, scheme):
    async with CanServer({1: SimulatedFuelCell(enable=True), 3: RECORDING}) as server:
        url = await server.start(scheme)
        expected = {
            "serial": "1234567890",
            "firmware": "1.158.3",
            "run_time_h": 25,
            "energy_kwh": 10,
            "power_w": 1412,
            "voltage_v": 48.59,
            "current_a": 29.07,
            "fuel_pressure_bar": 0.694,
            "outlet_temperature_c": 45,
            "inlet_temperature_c": -5,
            "voltage_setpoint_v": 54,
            "current_limit_a": 15,
            "louver_pct": -3,
            "fan_pct": 35,
            "state": "running",
            "fault": False,
            "status_derated": True,
            "status_valve_sv01": True,
            "status_valve_sv02": False,
            "flags": [
                "A30: the fuel supply has too little pressure",
                "B27: the leak test found too little pressure: a leak, or no fuel",
                "D4: unknown flag",
            ],
        }
        assert expected.items() <= (await probed(capsys, "fcm804", url, "--unit", "3")).items()
        assert await asyncio.to_thread(main, ["probe", "fcm804", url]) == 0
        assert 'state: "inactive"' in capsys.readouterr().out.splitlines()


async def test_probe_fails_in_one_line(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(fcm804, "_PROBE_S", 0.3)
    async with CanServer({1: SimulatedFuelCell()}) as server:
        url = await server.start("socketcand")
        assert "Enable contact is open" in await probe_failure(capsys, "fcm804", url)
        assert "1 to 8" in await probe_failure(capsys, "fcm804", url, "--unit", "9")
        assert "could not open bus" in await probe_failure(capsys, "fcm804", f"{url}1")
        assert "not by tcp" in await probe_failure(capsys, "fcm804", f"tcp{url[10:]}")
    assert "No such file" in await probe_failure(capsys, "fcm804", f"slcan://{tmp_path}/none")

    async def chatter(reader, send):
        send(b"x" * 300)
        await reader.read()

    wire = Wire(chatter)
    url = f"socketcand://127.0.0.1:{await wire.listen()}"
    assert "not a socketcand" in await probe_failure(capsys, "fcm804", url)
    await wire.close()


async def test_socketcan_passes_over_extended_frames(monkeypatch):
    virtual = can.Bus
    monkeypatch.setattr(can, "Bus", lambda channel, *_, **__: virtual(channel, "virtual"))
    bus = fcm804.Bus(parse_link("socketcan://can7"))
    await bus.first_attempt()
    with virtual("can7", "virtual", ignore_config=True) as other:
        for can_id, is_extended in ((0x338, True), (0x33F, False)):
            other.send(can.Message(arbitration_id=can_id, is_extended_id=is_extended, data=[1] * 8))
        await until(lambda: bus.modules[8].heard)
    await bus.close()
    assert (bus.modules[8].readings().power_w, bus.modules[1].heard) == (257, False)


@pytest.mark.parametrize(
    ("scheme", "noise"), [("slcan", b"t3\rtXYZ8\r"), ("socketcand", b"< frame 338 0 XY >< >")]
)
async def test_a_garbled_line_costs_only_itself(scheme, noise):
    async with CanServer({}) as server:
        bus = fcm804.Bus(parse_link(await server.start(scheme)))
        await bus.first_attempt()
        await asyncio.sleep(0.1)
        [send] = await until(lambda: server.listeners)
        send(noise)
        server.send(0x338, bytes(8))
        await until(lambda: bus.modules[1].heard)
        bus.require_open()
        await bus.close()


@pytest.mark.parametrize("order", [(0x378, 0x328), (0x378, 0x378, 0x328, 0x378, 0x328)])
def test_field_case_20_fault_frames_in_any_order(order):
    module = fcm804.Module()
    for can_id in order:
        module.take(can_id, bytes.fromhex("00000001 00000800"))
    readings = module.readings()
    assert [flag.partition(":")[0] for flag in readings.flags] == ["A0", "B11", "C0", "D11"]
    assert readings.leak


def test_each_bit_but_one_has_a_meaning_of_its_own():
    flags = fcm804_flags.describe(dict.fromkeys("abcd", 0xFFFFFFFF))
    assert [flag for flag in flags if "unknown" in flag] == ["D4: unknown flag"]
    assert len({flag.partition(": ")[2] for flag in flags}) == 128


def test_what_a_module_no_longer_says_is_forgotten(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(fcm804, "time", clock)
    module, now = fcm804.Module(), 0
    for can_id in (0x320, 0x328, 0x338):
        module.take(can_id, bytes.fromhex("00000E10 FFFFFF4C"))
    for now in range(20):  # noqa: B007
        module.take(0x368, bytes(8))
    readings = module.readings()
    assert (readings.power_w, readings.state, bool(readings.flags)) == (None, None, True)
    now += 5
    module.take(0x368, bytes(8))
    readings = module.readings()
    assert (readings.flags, readings.run_time_h, readings.energy_kwh) == ((), 1, -0.001)
