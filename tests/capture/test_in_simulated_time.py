"""The capture's clock, corrections and limits, in simulated time."""

import asyncio
import csv
import errno
import io
from collections import Counter
from random import Random

import pytest

from custom_components.h2_microgrid.capture import CaptureError, recording
from custom_components.h2_microgrid.capture.newest import follow
from custom_components.h2_microgrid.capture.recording import Recording
from custom_components.h2_microgrid.capture.run import Capture, Settings
from custom_components.h2_microgrid.capture.sources import choose, locate
from custom_components.h2_microgrid.capture.timing import measure
from custom_components.h2_microgrid.csv_text import PLAIN
from custom_components.h2_microgrid.simulator.servers.timed import ClockUnit, Cooler, Turbine
from tools.bench._capture_runs import BREAK_AT_S, BREAK_S, candidate, judge, published_run
from tools.bench._simulated_time import simulate


def now():
    return asyncio.get_running_loop().time()


def unit(delay_s=0.01):
    made = ClockUnit(now)
    made.delay_s = delay_s
    return made


def rows_of(count):
    return "".join(f"r{at},{at},uint16\n" for at in range(2, count))


def captured(devices, events=lambda capture: (), **settings):
    """The capture and its rows. `events` gives what happens: (time, function, arguments...)."""

    async def run():
        capture, rows = Capture(choose(devices), Settings(**settings)), []
        capture.listeners.append(rows.append)
        for event in events(capture):
            asyncio.get_running_loop().call_at(*event)
        await capture.run()
        return capture, rows

    return simulate(run())


def statuses(rows, source=0):
    return "".join(row.samples[source].status[0] for row in rows)


def test_the_published_run_has_no_index_error_and_would_drift_uncorrected(tmp_path):
    simulate(published_run(path := tmp_path / "run.csv"))
    turbine, cooler = (judge(path, name, 10, 0.0) for name in ("turbine", "cooler"))
    assert cooler == (100_000, 0, 0, 0, 0)
    assert (turbine.rows, turbine.index_errors) == (100_000, 0)
    assert 10 * BREAK_S < turbine.missed < 4000
    assert turbine.uncorrected_drift_s > BREAK_S
    assert turbine.uncorrected_errors > 90_000

    header, *lines = path.read_text().splitlines()
    outage = list(csv.DictReader([header, *lines[10 * BREAK_AT_S : 10 * (BREAK_AT_S + BREAK_S)]]))
    held = {(row["turbine:status"], row["turbine.clock (ms)"]) for row in outage[1:]}
    assert held == {("missed", outage[0]["turbine.clock (ms)"])}
    assert float(outage[-1]["turbine:age_s"]) == pytest.approx(BREAK_S, abs=1)

    # The judge does see a file whose rows have slipped.
    slipped = (f"{at},{line.partition(',')[2]}" for at, line in enumerate(lines[1:100]))
    path.write_text("\n".join([header, *slipped]))
    assert judge(path, "cooler", 10, 0.0).index_errors == 99


def test_a_slow_answer_is_marked_and_moves_nothing():
    slow = unit()

    def events(_):
        return (0.15, setattr, slow, "delay_s", 0.34), (0.25, setattr, slow, "delay_s", 0.095)

    capture, rows = captured([candidate("a", slow), candidate("b", unit())], events, samples=8)
    assert (statuses(rows), statuses(rows, 1)) == ("oommmllo", "o" * 8)
    assert [row.samples[0].age for row in rows] == [0, 0, 1, 2, 3, 3, 1, 0]
    stamps = [row.samples[0].values[0] for row in rows]
    assert stamps == pytest.approx([10, 110, 110, 110, 110, 540, 635, 795], abs=1)
    summary = capture.summary()
    assert summary["devices"]["a"] == {"ok": 3, "late": 2, "missed": 3}
    assert (summary["missed_pct"], summary["ended_by"]) == (62.5, "count")


def test_a_device_a_little_too_slow_loses_few_ticks():
    _, rows = captured([candidate("a", unit(0.101))], duration_s=100)
    assert Counter(statuses(rows)) == {
        "o": pytest.approx(960, abs=5),
        "m": pytest.approx(40, abs=5),
    }


def test_nothing_stands_in_for_a_device_that_has_not_answered_yet():
    late = unit()
    late.silent = True
    events = [(1, setattr, late, "silent", False)]
    _, rows = captured([candidate("a", late)], lambda _: events, duration_s=3.5)
    assert {(*row.samples[0].values, row.samples[0].age) for row in rows[:31]} == {(None, None)}
    # The first answer after the timeout at 3 s could be an old one, and is dropped.
    assert statuses(rows[30:]) == "mmooo"


def test_field_case_8_a_silent_unit_leaves_its_bus_to_the_neighbour():
    dead = unit()
    dead.silent = True
    devices = [candidate("dead", dead, bus="shared"), candidate("alive", unit(), bus="shared")]
    _, rows = captured(devices, duration_s=300)
    assert statuses(rows, 1).count("o") > 0.88 * len(rows)


@pytest.mark.parametrize(
    ("settings", "signals", "first_ms", "count", "ended_by"),
    [
        (
            {"gated": True},
            [(1, "gate", False), (2, "gate", True), (3.05, "gate", False)],
            2010,
            11,
            "gate",
        ),
        (
            {"triggered": True},
            [(2, "trigger"), (2.1, "trigger"), (4.05, "trigger")],
            2010,
            21,
            "trigger",
        ),
        (
            {"gated": True, "clocked": True},
            [(1, "pulse"), (1.5, "gate", True), (2, "pulse"), (2.95, "gate", False)],
            2010,
            10,
            "gate",
        ),
        ({"samples": 50, "duration_s": 0.3}, [], 10, 3, "count"),
        ({}, [(0.55, "stop", "command")], 10, 6, "command"),
    ],
)
def test_starts_and_stops(settings, signals, first_ms, count, ended_by):
    def events(capture):
        return [(at, getattr(capture, name), *more) for at, name, *more in signals]

    capture, rows = captured([candidate("a", unit())], events, **settings)
    assert rows[0].samples[0].values[0] == pytest.approx(first_ms, abs=1)
    assert (statuses(rows), capture.ended_by) == ("o" * count, ended_by)


def test_ticks_follow_an_outside_clock_that_drifts_jitters_and_loses_pulses():
    period_s, random = 0.1 * (1 + 400e-6), Random(1)

    def pulses(capture):
        later = (n for n in range(1, 5001) if random.random() > 0.2)
        yield 7, capture.pulse
        yield from ((7 + n * period_s + random.uniform(0, 0.004), capture.pulse) for n in later)

    capture, rows = captured([candidate("a", unit(0))], pulses, clocked=True)
    # On its own, it would be two periods off by the end.
    offsets_ms = [row.samples[0].values[0] - 1000 * (7 + row.tick * period_s) for row in rows]
    assert max(map(abs, offsets_ms)) < 5
    assert (capture.ended_by, len(rows)) == ("clock", pytest.approx(5025, abs=3))
    assert capture.summary()["clock_offset_ms"] < 2


def test_a_slow_receiver_gets_the_newest_row_and_holds_nothing_up():
    async def run():
        capture, got = Capture(choose([candidate("a", unit())]), Settings(samples=12)), []

        async def send(row):
            got.append(row.tick)
            await asyncio.sleep(0.52)

        task = asyncio.create_task(follow(capture, send))
        await capture.run()
        task.cancel()
        return got, capture.missed_pct()

    assert simulate(run()) == ([0, 5, 10], 0)


@pytest.mark.parametrize(
    ("registers", "fits", "usable", "takes_ms"),
    [(6, True, True, 92.88), (7, False, True, 102.72), (21, False, False, 274.32)],
)
def test_the_check_finds_that_six_of_the_coolers_registers_fit(registers, fits, usable, takes_ms):
    devices = [
        candidate("cooler", Cooler(now), "guentner_gmm", rows_of(registers)),
        candidate("quick", unit()),
    ]
    timing = simulate(measure(choose(devices), 10))
    report = timing.report()
    assert (report["fits"], timing.is_usable) == (fits, usable)
    assert report["devices"]["cooler"]["median_ms"] == takes_ms
    assert report["devices"]["cooler"]["requests"] == 1 + registers // 21
    assert f"reading cooler takes {takes_ms:.1f} ms of a period of 100 ms" in report["verdict"]


def test_the_check_adds_up_a_shared_bus_and_names_a_silent_device():
    turbine = Turbine(now)
    devices = [candidate("a", turbine, "enertwin", rows_of(80), 1), candidate("b", unit(), bus=1)]
    assert simulate(measure(choose(devices), 10)).max_hz == pytest.approx(1 / 0.10772)
    turbine.silent = True
    with pytest.raises(CaptureError, match="a: unit 1 did not answer"):
        simulate(measure(choose(devices), 10))


def test_choosing_values():
    devices = [candidate(name, unit(), more=rows_of(4)) for name in "ab"]
    sources = choose(devices, ["a.r3", "clock"])
    assert [list(source.units) for source in sources] == [["clock", "r3"], ["clock"]]
    assert (locate(sources, "r3"), locate(sources, "b.clock")) == ((0, 1), (1, 0))
    for attempt, cause in (
        (lambda: choose(devices, ["a.*", "b.r9"]), "no value 'b.r9'; there are a.clock, a.r2"),
        (lambda: choose(devices, ["a.*"]), "no value of b is chosen"),
        (lambda: locate(sources, "clock"), "can be a.clock or b.clock"),
        (lambda: locate(sources, "b.r3"), "no value 'b.r3'"),
    ):
        with pytest.raises(CaptureError, match=cause):
            attempt()


class FillingDisk(io.FileIO):
    def write(self, data):
        if self.tell() > 1000:
            raise OSError(errno.ENOSPC, "No space left on device")
        return super().write(data[:100])


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        ("size", "limit of 0.002 MB"),
        ("reserve", "must stay so"),
        ("full", "No space left"),
        ("backlog", "does not keep up"),
        ("deleted", "was deleted"),
    ],
)
def test_trouble_with_the_file_ends_the_capture_and_leaves_whole_rows(
    tmp_path, monkeypatch, trouble, cause
):
    path = tmp_path / "run.csv"
    if trouble == "reserve":
        require = recording.require_free_space
        monkeypatch.setattr(recording, "require_free_space", lambda at: require(at, 10**18))
    if trouble == "backlog":
        monkeypatch.setattr(recording, "_LONGEST_BACKLOG", 200)
    raw = (FillingDisk if trouble == "full" else io.FileIO)(path, "w")
    file = io.TextIOWrapper(io.BufferedWriter(raw))
    if trouble == "deleted":
        path.unlink()

    async def run():
        capture = Capture(choose([candidate("a", unit())]), Settings(duration_s=60))
        await Recording(capture, file, PLAIN, 0.002 if trouble == "size" else 1).run()
        return capture

    capture = simulate(run())
    assert cause in capture.failure
    assert file.closed
    if trouble != "deleted":
        assert path.read_text().endswith(",ok,0\n")
        assert judge(path, "a", 10, 0.0).index_errors == 0
