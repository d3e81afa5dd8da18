"""The Hoymiles driver against literal topics and payloads."""

import pytest

from custom_components.h2_microgrid.drivers.base import NoAnswerError, RefusedError
from custom_components.h2_microgrid.drivers.hoymiles import Hoymiles
from tests.clock import Clock

SERIAL = "116491234567"
COMMAND = "solar/116491234567/cmd/limit_nonpersistent_absolute"
INTERVAL = {
    "status/reachable": "1",
    "status/limit_relative": "50.00",
    "status/last_update": "1700000000",
    "0/power": "612.4",
    "0/yieldtotal": "29.470",
    "2/voltage": "41.3",
}


class Rig:
    def __init__(self, **options):
        self.clock, self.sent = Clock(), []
        self.driver = Hoymiles("solar/", [SERIAL], 1600, self.publish, clock=self.clock, **options)

    async def publish(self, topic, payload):
        self.sent.append((topic, payload))

    def hear(self, changes=None, *, retained=False):
        for name, payload in (INTERVAL | (changes or {})).items():
            self.driver.receive(f"solar/{SERIAL}/{name}", payload, retained=retained)

    async def wait(self, seconds, changes=None, *, may_renew=True):
        for _ in range(seconds // 5):
            self.clock.now += 5
            self.hear(changes)
            await self.driver.keep_limit(may_renew=may_renew)


@pytest.fixture
def rig():
    rig = Rig()
    rig.hear()
    return rig


async def test_readings(rig):
    readings = await rig.driver.read()
    assert (readings.power_w, readings.energy_kwh, readings.limit_w) == (612.4, 29.47, 800)
    assert readings.inverter[1].input[2]["voltage_v"] == 41.3


async def test_retained_power_is_not_a_measurement():
    rig = Rig()
    rig.hear(retained=True)
    await rig.driver.identify()
    assert (await rig.driver.read()).power_w is None
    rig.clock.now = 60
    rig.hear(retained=True)
    with pytest.raises(NoAnswerError):
        await rig.driver.read()


@pytest.mark.parametrize("payload", ["", "nan", "inf", "12,5", "{}"])
async def test_a_bad_payload_is_no_value(rig, payload):
    rig.hear({"0/power": payload})
    assert (await rig.driver.read()).power_w is None


async def test_power_with_a_frozen_time_stamp_goes_stale(rig):
    await rig.wait(60)
    assert (await rig.driver.read()).power_w is None
    rig.hear({"status/last_update": "1700000060"})
    assert (await rig.driver.read()).power_w == 612.4


@pytest.mark.parametrize(("zero", "power_w"), [(False, None), (True, 0)])
async def test_the_last_power_of_an_unreachable_inverter_is_dropped(zero, power_w):
    rig = Rig(zero_when_unreachable=zero)
    rig.hear({"status/reachable": "0"})
    readings = await rig.driver.read()
    assert (readings.power_w, readings.energy_kwh) == (power_w, 29.47)


@pytest.mark.parametrize("watts", [-1, 1601, float("nan")])
async def test_a_limit_out_of_range_is_never_sent(rig, watts):
    with pytest.raises(RefusedError):
        await rig.driver.set_limit(watts)
    assert not rig.sent


async def test_a_limit_is_sent_until_it_shows_and_then_no_more(rig):
    await rig.driver.set_limit(333.33)
    await rig.wait(60, may_renew=False)
    assert rig.sent == [(COMMAND, "333.3")]
    await rig.wait(35)
    assert len(rig.sent) == 3
    await rig.wait(600, {"status/limit_absolute": "332.8"})
    assert len(rig.sent) == 3


async def test_a_limit_is_sent_anew_after_a_loss_of_power_whatever_the_gateway_shows(rig):
    await rig.driver.set_limit(800)
    await rig.wait(60)
    await rig.wait(60, {"status/reachable": "0"})
    assert len(rig.sent) == 1
    await rig.wait(60)
    assert rig.sent == [(COMMAND, "800.0")] * 2
