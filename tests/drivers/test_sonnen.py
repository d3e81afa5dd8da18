"""The sonnen driver against literal replies, and its remote control against the simulator."""

import asyncio
import json

import aiohttp
import pytest
from aiohttp import web

from custom_components.h2_microgrid.drivers import sonnen, sonnen_api
from custom_components.h2_microgrid.drivers.base import DriverError, RefusedError
from custom_components.h2_microgrid.drivers.link import parse_link
from custom_components.h2_microgrid.drivers.sonnen_remote import Remote
from custom_components.h2_microgrid.simulator.servers.sonnen import SonnenBattery
from tests.clock import Clock
from tests.probing import probe_failure, probed

V2, REST = "/api/v2/status", "/rest/devices/battery"
STATUS = """{"Consumption_W": 719, "Production_W": 0, "Pac_total_W": 687, "GridFeedIn_W": -35,
"USOC": 82, "RSOC": 84, "OperatingMode": "2", "BackupBuffer": "10", "SystemStatus": "OnGrid",
"Uac": 237, "Fac": 49.98, "Sac2": null}"""
VALUES = {"M03": "900.5", "M05": 64, "M06": "13", "M34": 0, "M35": 400.0, "M38": 120, "M39": 0}


@pytest.fixture
def serve(aiohttp_server, monkeypatch):
    """Pages by path: a text, a status, None for silence, or a list of these to give in turn."""
    monkeypatch.setattr(sonnen, "_PROBE_PAUSES_S", (0.0, 0.01))

    async def serve(pages):
        async def answer(request):
            page = pages.get(request.path, 404)
            page = page.pop(0) if isinstance(page, list) else page
            if page is None:
                await asyncio.Event().wait()
            return web.Response(status=page) if isinstance(page, int) else web.Response(text=page)

        app = web.Application()
        app.router.add_get("/{path:.*}", answer)
        return f"http://127.0.0.1:{(await aiohttp_server(app)).port}"

    return serve


@pytest.mark.parametrize(
    "pages",
    [
        {V2: STATUS},
        {V2: [500, 500, 401, STATUS, STATUS], "/api/v2/configurations": "[]"},
        {V2: 401, "/api/v1/status": STATUS},
    ],
)
async def test_probe_reads_the_json_status(serve, capsys, pages):
    assert (await probed(capsys, "sonnen", await serve(pages))).items() >= {
        "soc_pct": 82,
        "power_w": 687,
        "grid_power_w": 35,
        "pv_power_w": 0,
        "load_power_w": 719,
        "mode": "self_consumption",
        "backup_reserve_pct": 10,
        "frequency_hz": 49.98,
        "max_power_w": None,
    }.items()


@pytest.mark.parametrize(
    "pages",
    [
        {REST: json.dumps(VALUES)},
        {REST: json.dumps(VALUES).replace("M34", "M01").replace("M35", "M02"), V2: "<html>"},
        {f"{REST}/{code}": f"{value}\r\n" for code, value in VALUES.items()},
    ],
)
async def test_probe_reads_the_rest_interface(serve, capsys, pages):
    assert (await probed(capsys, "sonnen", await serve(pages))).items() >= {
        "api": "rest",
        "soc_pct": 64,
        "power_w": -400,
        "grid_power_w": -120,
        "pv_power_w": 900.5,
        "load_power_w": None,
        "mode": "self_consumption",
    }.items()


async def test_false_values_are_no_values(serve, capsys):
    values = VALUES | {"M35": 65535, "S65": 3300, "M05": 101, "M03": "NaN", "M06": True}
    readings = await probed(capsys, "sonnen", await serve({REST: json.dumps(values)}))
    assert [readings[key] for key in ("power_w", "soc_pct", "pv_power_w", "mode")] == [None] * 4


@pytest.mark.parametrize(
    ("pages", "words", "cause"),
    [
        ({}, (), "neither"),
        ({V2: '{"a": 1}', REST: "[]"}, (), "neither"),
        ({V2: " " * 2_000_000 + STATUS}, (), "neither"),
        ({V2: 401}, (), "needs a token"),
        ({V2: 403}, ("--token", "x"), "token is wrong"),
        ({}, ("--token", "a\nb"), "characters"),
        ({V2: 500}, (), "HTTP 500"),
    ],
)
async def test_probe_names_the_cause(serve, capsys, pages, words, cause):
    assert cause in await probe_failure(capsys, "sonnen", await serve(pages), *words)


async def test_probe_names_silence(serve, capsys, monkeypatch):
    monkeypatch.setattr(sonnen_api, "_TIMEOUT_S", 0.1)
    assert "no reply" in await probe_failure(capsys, "sonnen", await serve({V2: None}))


class Rig:
    def __init__(self, battery, driver, clock):
        self.battery, self.driver, self.clock = battery, driver, clock
        self.stored = []
        self.remote = Remote(driver.api, None, self.remember, clock)

    async def remember(self, mode):
        self.stored.append((mode, self.battery.mode))

    async def follow(self, watts):
        await self.remote.set_power(watts, await self.driver.read())
        await self.remote.switch(True)

    async def wait(self, seconds, may_renew=True):
        for _ in range(seconds // 5):
            self.clock.now += 5
            await self.remote.steer(await self.driver.read(), may_renew=may_renew)

    def commands(self):
        sent = [f"{path.split('/', 3)[3]} {body}".strip() for path, body in self.battery.commands]
        self.battery.commands.clear()
        return [command.removeprefix("battery/") for command in sent]


@pytest.fixture
async def rig(request):
    clock = Clock()
    battery = SonnenBattery(rest=getattr(request, "param", "v2") == "rest", clock=clock)
    async with battery, aiohttp.ClientSession() as session:
        driver = sonnen.Sonnen(session, parse_link(await battery.start()))
        await driver.identify()
        yield Rig(battery, driver, clock)


both = pytest.mark.parametrize("rig", ["v2", "rest"], indirect=True)
rest = pytest.mark.parametrize("rig", ["rest"], indirect=True)


async def test_failures_back_off_and_a_success_resets_that(rig):
    waits = []
    for failures in (7, 1):
        rig.battery.failures.extend([500] * failures)
        for _ in range(failures):
            with pytest.raises(DriverError) as failure:
                await rig.driver.read()
            waits.append(failure.value.retry_after_s)
        await rig.driver.read()
    assert waits == [0, 5, 10, 20, 40, 60, 60, 0]


async def test_the_own_mode_is_stored_first_and_dropped_last(rig):
    rig.battery.mode = 10
    await rig.follow(-1500)
    await rig.wait(25)
    await rig.follow(700)
    await rig.remote.switch(False)
    assert rig.commands() == [
        'configurations {"EM_OperatingMode": "1"}',
        "setpoint/charge/1500",
        "setpoint/discharge/700",
        "setpoint/discharge/0",
        "setpoint/charge/0",
        'configurations {"EM_OperatingMode": "10"}',
    ]
    assert rig.stored == [(10, 10), (None, 10)]


@rest
async def test_the_rest_takeover_waits_and_its_setpoint_is_renewed(rig):
    await rig.follow(-1500)
    await rig.wait(10)
    assert (rig.commands(), rig.remote.control) == (["C06 10", "C06 55"], "taking_over")
    await rig.wait(200)
    assert rig.commands() == ["C24 1500"] * 7
    assert (rig.battery.power_w, rig.remote.control) == (-1500, "following")


@rest
async def test_trickle_charge_is_left_by_a_short_charge(rig):
    rig.battery.mode = 42
    await rig.follow(800)
    await rig.wait(25)
    assert rig.commands() == ["C06 55", "C24 500"]
    await rig.wait(5)
    assert rig.commands() == ["C23 800"]


@both
async def test_a_full_battery_is_automatic_until_it_is_under_95_percent(rig):
    automatic = rig.battery.mode
    await rig.follow(-1000)
    seen = []
    for rig.battery.soc_pct in (94, 99, 100, 95, 94):
        await rig.wait(20)
        seen.append((rig.remote.control, rig.battery.mode == automatic))
    assert seen == [("following", False)] * 2 + [("full", True)] * 2 + [("following", False)]
    assert rig.battery.power_w == -1000


async def test_a_manual_mode_of_the_owners_comes_back_even_after_a_full_battery(rig):
    rig.battery.mode = 1
    await rig.follow(-1000)
    rig.battery.soc_pct = 100
    await rig.wait(5)
    rig.commands()
    await rig.wait(60)
    assert (rig.battery.mode, rig.commands()) == (2, [])
    await rig.remote.switch(False)
    assert (rig.battery.mode, rig.battery.setpoint_w, rig.remote.control) == (1, 0, "off")


@both
async def test_control_ends_when_the_site_is_no_longer_healthy(rig):
    automatic = rig.battery.mode
    await rig.follow(2000)
    await rig.wait(20)
    await rig.wait(5, may_renew=False)
    assert (rig.battery.mode, rig.remote.control, rig.remote.setpoint_w) == (automatic, "off", 0)


async def test_control_is_taken_again_after_the_battery_dropped_it(rig):
    rig.battery.mode = 10
    await rig.follow(2000)
    rig.battery.mode, rig.battery.setpoint_w = 2, 0
    await rig.wait(30)
    assert rig.battery.power_w == 2000
    await rig.remote.switch(False)
    assert rig.battery.mode == 10


@pytest.mark.parametrize(
    ("setting", "value", "cause"),
    [
        ("write_api", False, "write API"),
        ("virtual_power_plant", True, "virtual power plant"),
        ("mode", None, "does not tell its mode"),
    ],
)
async def test_a_refused_takeover_is_undone(rig, setting, value, cause):
    setattr(rig.battery, setting, value)
    before = rig.battery.mode
    with pytest.raises(RefusedError, match=cause):
        await rig.follow(500)
    await rig.wait(5)
    assert (rig.battery.mode, rig.remote.control) == (before, "off")


async def test_a_command_gets_over_one_error_but_not_two(rig):
    await rig.follow(100)
    readings = await rig.driver.read()
    rig.battery.failures.append(500)
    await rig.remote.set_power(200, readings)
    assert rig.battery.power_w == 200
    rig.battery.failures.extend([500, 500])
    with pytest.raises(RefusedError, match="HTTP 500"):
        await rig.remote.set_power(300, readings)
    await rig.wait(5)
    assert rig.battery.power_w == 300


async def test_errors_on_the_way_do_not_stop_a_hand_back(rig):
    await rig.follow(3000)
    rig.battery.failures.extend([500] * 3)
    await rig.remote.switch(False)
    assert (rig.battery.mode, rig.remote.control) == (2, "off")


async def test_a_mode_that_did_not_take_is_written_again(rig, monkeypatch):
    await rig.follow(3000)
    with monkeypatch.context() as patch:
        patch.setattr(SonnenBattery, "mode", property(lambda _: 1, lambda *_: None), raising=False)
        await rig.remote.switch(False)
    assert (rig.remote.control, rig.stored) == ("handing_back", [(2, 2)])
    await rig.wait(30)
    assert (rig.battery.mode, rig.remote.control) == (2, "off")
