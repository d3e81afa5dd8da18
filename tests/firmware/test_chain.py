"""The core's emergency chain and relays, judged at the pins."""

import random
from itertools import pairwise

import pytest

from custom_components.h2_microgrid.drivers.station.frames import Frame, Type, encode
from custom_components.h2_microgrid.drivers.station.status import Output

from . import rig
from .rig import counts

ALL_OFF, ONLY_LAMP, ALL_ON = 0xFF, 0xEF, 0xE0
BUS_PINS = range(22, 42)


def test_it_starts_open_and_closes_only_on_command_when_warm_and_supervised(unbooted):
    firmware = unbooted
    firmware.ask("boot")
    firmware.set("grounded", rig.GAS_ALARM, True)  # as cold sensors do
    firmware.run_supervised(29)
    firmware.switch(Output.CHAIN)
    firmware.switch(Output.INLET_VALVE)
    firmware.run(100)
    assert (firmware.chain, firmware.status.causes) == (False, {"warming_up"})

    firmware.set("grounded", rig.GAS_ALARM, False)
    firmware.run_supervised(2)
    assert (firmware.chain, firmware.status.causes) == (False, set())
    assert firmware.get("expander_ever_low") == 0
    firmware.arm()
    assert (firmware.chain, firmware.get("expander_levels")) == (True, ALL_ON)


def hang_every_clock(firmware):
    for pin in BUS_PINS[1::2]:
        firmware.set("grounded", pin, True)


def hang_every_data_line(firmware):
    for pin in (*BUS_PINS[::2], rig.ONE_WIRE):
        firmware.set("grounded", pin, True)


def stretch_every_bit(firmware):
    for pin in (*BUS_PINS[1::2], rig.RELAY_SCL):
        firmware.set("stretch_us", pin, 11)


def stretch_beyond_the_limit(firmware):
    for pin in BUS_PINS[1::2]:
        firmware.set("stretch_us", pin, 400)


def flood_the_serial_port(firmware):
    firmware.receive(random.Random(1).randbytes(1000))


@pytest.mark.parametrize(
    "trouble",
    [
        None,
        hang_every_clock,
        hang_every_data_line,
        stretch_every_bit,
        stretch_beyond_the_limit,
        flood_the_serial_port,
    ],
)
def test_gas_opens_the_chain_within_10_ms_of_simulated_time(firmware, trouble):
    chance, delays, converting = random.Random(0), [], 0
    for trial in range(300):
        pin = rig.GAS_ALARM + trial % 9
        if trouble:
            trouble(firmware)
        gas_at = firmware.get("now_us") + chance.randrange(3000)
        firmware.set("grounded_from_us", pin, gas_at)
        converting += firmware.get("converting", 1)
        firmware.run(13)
        assert not firmware.chain
        delays.append(firmware.get("fell_at_us", rig.CHAIN) - gas_at)

        firmware.set("grounded", pin, False)
        firmware.run(1)
        while not firmware.chain:
            assert firmware.get("now_us") < gas_at + 1_000_000
            firmware.heartbeat()
            firmware.acknowledge()
            firmware.switch(Output.CHAIN)
            firmware.run(5)

    longest_pass_us = firmware.get("longest_unfed_us")
    print(f"slowest trip {max(delays)} us, longest pass {longest_pass_us} us")  # noqa: T201
    assert 0 < min(delays) <= max(delays) < 10_000
    assert 0 < converting < 300
    # Any moment, not only those tried: one pass to see the pin, the debounce, one to confirm it.
    assert 2 * longest_pass_us + 1000 < 10_000
    assert firmware.get("longest_masked_us") < 87  # one byte on the serial line


@pytest.mark.parametrize(
    ("fault", "healthy", "within_ms", "cause"),
    [
        (("grounded", rig.GAS_ALARM + 8, True), False, 10, "gas"),
        (("grounded", rig.FIRE, False), True, 10, "fire"),
        (("counts", rig.PRESSURE, counts(16.05)), counts(12), 70, "pressure_high"),
        (("counts", rig.PRESSURE, counts(4.2)), counts(12), 70, "pressure_low"),
        (("counts", rig.PRESSURE, counts(3.5)), counts(12), 1100, "sensor_fault"),
        (("counts", rig.PRESSURE, counts(21.1)), counts(12), 1100, "sensor_fault"),
        (("counts", rig.GAS_LEVEL, 0), 400, 1100, "sensor_fault"),
        (("counts", rig.GAS_LEVEL, 4095), 400, 1100, "sensor_fault"),
        (("expander_present", 0, False), True, 400, "relay_fault"),
        (("grounded", rig.RELAY_SDA, True), False, 400, "relay_fault"),
    ],
)
def test_field_case_19_each_alarm_trips_holds_and_has_a_way_out(
    firmware, fault, healthy, within_ms, cause
):
    firmware.set(*fault)
    firmware.run(within_ms)
    assert not firmware.chain

    firmware.acknowledge()
    firmware.switch(Output.CHAIN)
    firmware.run(50)
    assert not firmware.chain

    firmware.set(*fault[:2], healthy)
    firmware.run(300)
    firmware.switch(Output.CHAIN)
    firmware.run(50)
    assert not firmware.chain
    assert firmware.status.causes == firmware.status.last_trip == {cause}
    assert firmware.get("expander_levels") == ONLY_LAMP

    firmware.acknowledge()
    firmware.run(50)
    assert (firmware.chain, firmware.status.causes) == (False, set())
    firmware.switch(Output.CHAIN)
    firmware.run(50)
    assert (firmware.chain, firmware.get("expander_levels")) == (True, ONLY_LAMP)


def test_an_alarm_is_reported_at_once_and_names_its_sensor(firmware):
    firmware.set("grounded", rig.GAS_ALARM + 3, True)
    firmware.run(40)
    assert firmware.status.gas_alarms == {"methane_1_level"}
    assert not firmware.status.chain_closed


def test_one_wild_pressure_sample_does_not_trip(firmware):
    for _ in range(20):
        firmware.set("counts", rig.PRESSURE, counts(20))
        firmware.run(15)
        firmware.set("counts", rig.PRESSURE, counts(12))
        firmware.run(63)
    assert firmware.chain


@pytest.mark.parametrize("clock_ms", [0, 2**32 - 9000], ids=["start", "clock wraps"])
def test_ten_seconds_without_a_fresh_heartbeat_open_the_chain(unbooted, clock_ms):
    firmware = unbooted
    firmware.configure("clock_us", value=clock_ms * 1000)
    firmware.boot()
    firmware.arm()
    heartbeat = encode(Frame(1, Type.HEARTBEAT, 500, b""))
    for _ in range(9):
        firmware.receive(heartbeat)
        firmware.receive(encode(Frame(2, Type.HEARTBEAT, 501, b"")))
        firmware.run(1000)
    firmware.switch(Output.LAMP)
    firmware.run(950)
    assert firmware.chain
    firmware.run(100)
    assert (firmware.chain, firmware.status.last_trip) == (False, {"no_heartbeat"})
    assert firmware.status.uptime_s == 15

    firmware.run_supervised(1)
    assert (firmware.chain, firmware.get("expander_levels")) == (False, ONLY_LAMP)


def test_gas_can_be_signalled_by_a_high_pin_or_by_its_level(unbooted):
    firmware = unbooted
    firmware.configure("gas_alarm_level", 0, 1)
    firmware.configure("gas_alarm_counts", 1, 2000)
    firmware.set("grounded", rig.GAS_ALARM, True)
    firmware.boot()
    firmware.arm()
    firmware.set("grounded", rig.GAS_ALARM, False)
    firmware.set("counts", rig.GAS_LEVEL + 1, 2000)
    firmware.run(100)
    assert firmware.status.gas_alarms == {"hydrogen_1_level", "hydrogen_2_level"}


def test_only_a_critical_thermometer_opens_the_chain_by_failing(unbooted):
    firmware = unbooted
    firmware.configure("adt_role", 1, 1)
    firmware.boot()
    firmware.arm()
    for index, stays_closed in ((0, True), (1, False)):
        firmware.set("adt_present", index, False)
        firmware.run_supervised(4)
        assert firmware.chain is stays_closed


def test_first_fill_suspends_only_the_lower_limit_and_ends_by_itself(unbooted):
    firmware = unbooted
    firmware.boot()
    firmware.set("counts", rig.PRESSURE, counts(4))
    firmware.run(100)
    firmware.switch(Output.FIRST_FILL)
    firmware.run(10)
    firmware.acknowledge()
    firmware.heartbeat()
    firmware.switch(Output.CHAIN)
    for milliamperes, outputs in ((4.3, {"chain", "first_fill"}), (4.5, {"chain"}), (4, set())):
        firmware.set("counts", rig.PRESSURE, counts(milliamperes))
        firmware.run(100)
        assert firmware.status.outputs == outputs


def test_each_relay_has_its_own_pin(firmware):
    for bit, relay in enumerate(rig.RELAYS):
        firmware.switch(relay, False)
        firmware.run(20)
        assert firmware.get("expander_levels") == ALL_ON | (2 << bit) - 1
    assert (firmware.chain, firmware.get("expander_levels")) == (True, ALL_OFF)


def test_an_expander_that_resets_is_set_up_again_without_a_glitch(unbooted):
    firmware = unbooted
    firmware.boot()
    for moment in range(100):
        firmware.set("expander_direction", 0, 0xFF)
        firmware.set("expander_latch", 0, 0)
        firmware.run(210 + moment % 7)
    assert firmware.get("expander_ever_low") == 0
    firmware.arm()


def test_a_relay_that_stays_on_is_reported_as_on_and_trips(firmware):
    firmware.set("expander_shorted_low", 0, 0b100)
    firmware.switch(Output.INLET_VALVE, False)
    firmware.run(400)
    assert firmware.status.causes == {"relay_fault"}
    assert firmware.status.outputs == {"inlet_valve", "lamp"}


def test_the_led_tells_closed_from_alarm_from_waiting(firmware):
    def flashes_in_4_s():
        levels = []
        for _ in range(81):
            firmware.run(50)
            levels.append(firmware.get("level", rig.LED))
        return sum(now > before for before, now in pairwise(levels))

    assert flashes_in_4_s() == 4
    firmware.switch(Output.CHAIN, False)
    firmware.run(50)
    assert flashes_in_4_s() == 2
    firmware.set("grounded", rig.GAS_ALARM, True)
    firmware.run(50)
    assert flashes_in_4_s() in (20, 21)


def test_a_station_with_nothing_fitted_is_a_plain_watchdog(unbooted):
    unbooted.configure("bare")
    unbooted.boot()
    unbooted.heartbeat()
    unbooted.switch(Output.CHAIN)
    unbooted.run(50)
    status = unbooted.status
    assert (status.channels, status.has_relays, status.fire_alarm) == ({}, False, None)
    assert status.chain_closed
