"""The core's sensor code against bit-level models of the chips."""

import pytest

from . import rig
from .rig import counts


def test_every_sensor_is_read_into_its_own_channel(firmware):
    expected = {"tank_pressure": 20.0}
    for i in range(10):
        firmware.set("chipcap_word", i, (0x1000 + 1024 * i) << 16 | (0x1800 + 64 * i) << 2)
        expected[f"chipcap_{i + 1}_humidity"] = 25 + 6.25 * i
        expected[f"chipcap_{i + 1}_temperature"] = 21.875 + 165 / 256 * i
    for i in range(20):
        firmware.set("adt_word", i, 0x0C80 + 32 * i)
        expected[f"adt_{i + 1}_temperature"] = 25 + i / 4
    for i in range(5):
        firmware.set("probe_word", i, 0x0191 + i)
        expected[f"probe_{i + 1}_temperature"] = 25.0625 + i / 16
    levels = "hydrogen_1 hydrogen_2 hydrogen_3 methane_1 methane_2 lpg_1 lpg_2"
    for i, name in enumerate(f"{levels} air_quality_1 air_quality_2 loudness_1 loudness_2".split()):
        firmware.set("counts", rig.GAS_LEVEL + i, 100 * (i + 1))
        expected[f"{name}_level"] = 100 * (i + 1) / 40.95
    firmware.run_supervised(4)

    values = {key: reading.value for key, reading in firmware.status.channels.items()}
    assert values == pytest.approx(expected, abs=0.011)
    assert firmware.status.problems == {}


def test_values_at_the_ends_of_each_scale(firmware):
    vectors = {
        "chipcap_1_temperature": ("chipcap_word", 0, 0x1999647C, 24.77),
        "chipcap_2_humidity": ("chipcap_word", 1, 0x1999647C, 40.0),
        "adt_1_temperature": ("adt_word", 0, 0x4B00, 150),
        "adt_2_temperature": ("adt_word", 1, 0xE480, -55),
        "adt_3_temperature": ("adt_word", 2, 0xFFFF, 0),
        "probe_1_temperature": ("probe_word", 0, 0x07D0, 125),
        "probe_2_temperature": ("probe_word", 1, 0xFF5E, -10.125),
        "probe_3_temperature": ("probe_word", 2, 0xFC90, -55),
        "probe_4_temperature": ("probe_word", 3, 0x0550, 85),
        "probe_5_temperature": ("probe_word", 4, 0x0197, 25),
        "tank_pressure": ("counts", rig.PRESSURE, 3724, 40),
    }
    firmware.set("probe_mode", 4, 0x1F)  # 9 bits: the lowest three are undefined
    for *setting, _ in vectors.values():
        firmware.set(*setting)
    firmware.run_supervised(4)
    for key, (*_, value) in vectors.items():
        assert firmware.reading(key)[1] == pytest.approx(value, abs=0.011), key


def test_each_fault_is_named_spares_the_others_and_heals(firmware):
    faults = [
        ("chipcap_present", 1, False, True),
        ("chipcap_word", 2, 0x60006000, 0x20006000),
        ("adt_present", 4, False, True),
        ("adt_stalled", 5, True, False),
        ("adt_word", 6, 0x4C00, 0x0C80),
        ("grounded", rig.SDA, True, False),
        ("grounded", rig.SCL + 18, True, False),
        ("grounded", rig.ONE_WIRE, True, False),
        ("probe_present", 1, False, True),
        ("probe_loses_power", 2, True, False),
        ("probe_garbles", 3, True, False),
        ("counts", rig.LOUDNESS, 4095, 100),
    ]
    for name, index, broken, _ in faults:
        firmware.set(name, index, broken)
    firmware.run_supervised(5)

    chipcaps = {1: "blocked", 2: "absent", 3: "blocked", 10: "blocked"}
    adts = dict.fromkeys((1, 2, 6, 19, 20), "blocked") | {5: "absent", 7: "out_of_range"}
    probes = {1: "blocked", 2: "absent", 3: "blocked", 4: "blocked"}
    assert firmware.status.problems == {
        **{f"chipcap_{number}_humidity": health for number, health in chipcaps.items()},
        **{f"chipcap_{number}_temperature": health for number, health in chipcaps.items()},
        **{f"adt_{number}_temperature": health for number, health in adts.items()},
        **{f"probe_{number}_temperature": health for number, health in probes.items()},
        "loudness_1_level": "out_of_range",
    }
    assert firmware.reading("probe_3_temperature") == ("blocked", None)

    for name, index, _, healthy in faults:
        firmware.set(name, index, healthy)
    firmware.run_supervised(6)
    assert (firmware.status.problems, firmware.chain) == ({}, True)


def test_one_bad_sample_or_a_lost_mode_never_shows(firmware):
    firmware.set("adt_word", 0, 0x3000)
    firmware.set("adt_present", 1, False)
    firmware.set("adt_mode", 2, 0)
    for _ in range(4):
        firmware.run(1000)
        firmware.set("adt_word", 0, 0x0C80)
        firmware.set("adt_present", 1, True)
        assert {firmware.reading(f"adt_{n}_temperature") for n in (1, 2, 3)} == {("ok", 25.0)}


def test_a_jump_is_flagged_but_its_value_is_not_hidden(firmware):
    firmware.set("adt_word", 0, 80 * 128)
    firmware.run(3000)
    assert firmware.reading("adt_1_temperature") == ("jump", 80.0)
    assert firmware.status.max_temperature_c == 80
    firmware.run(3000)
    assert firmware.reading("adt_1_temperature") == ("ok", 80.0)


def test_the_current_loop_follows_namur_ne43(firmware):
    for milliamperes, health in (
        (3.59, "absent"),
        (3.7, "out_of_range"),
        (3.82, "ok"),
        (20.7, "out_of_range"),
        (20.48, "ok"),
    ):
        firmware.set("counts", rig.PRESSURE, counts(milliamperes))
        firmware.run(2200)
        assert firmware.reading("tank_pressure")[0] == health, milliamperes


def test_probes_share_a_pin_by_their_rom_codes(unbooted):
    firmware = unbooted
    for i in range(5):
        firmware.configure("probe_pin", i, rig.ONE_WIRE)
        firmware.configure("probe_rom", i, 0x28FF641E0F2C5A71 + (i << 16))
    firmware.boot()
    for i in range(4):
        firmware.set("probe_word", i, 16 * (20 + i))
    firmware.set("probe_present", 4, False)
    firmware.run(6000)
    assert [firmware.reading(f"probe_{n}_temperature") for n in range(1, 6)] == [
        *(("ok", 20.0 + i) for i in range(4)),
        ("absent", None),
    ]
