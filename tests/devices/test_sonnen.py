"""A sonnenBatterie in Home Assistant."""

import pytest
from homeassistant.exceptions import ServiceValidationError

from custom_components.h2_microgrid.devices.sonnen import KIND
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.simulator.servers.sonnen import SonnenBattery
from tests.devices.test_sunspec import upkeep
from tests.home import add_device, call, poll, state, submit_device, until

TIME_OF_USE, MANUAL = 10, 1


@pytest.fixture
async def battery():
    async with SonnenBattery(token="s3cret") as battery:
        battery.load_w, battery.pv_w, battery.mode = 4000, 200, TIME_OF_USE
        await battery.start()
        yield battery


@pytest.fixture
async def entry(battery, hass):
    return await add_device(hass, "sonnen", battery.url, token="s3cret")


async def take_control(hass, entry, battery):
    await call(hass, entry, "remote", "turn_on")
    await call(hass, entry, "setpoint", "set_value", value=-1200)
    assert (battery.mode, battery.power_w) == (MANUAL, -1200)


async def restart(battery):
    await battery.start(int(battery.url.rpartition(":")[2]))


async def test_the_flow_entities_and_diagnostics(battery, hass):
    wrong = await submit_device(hass, "sonnen", battery.url, token="guess")
    assert wrong["errors"] == {"base": "invalid_auth"}
    entry = (await submit_device(hass, "sonnen", battery.url, token=" s3cret\n"))["result"]
    keys = [key for roles in KIND.roles.values() for key in roles.values()]
    shown = [state(hass, entry, key) for key in (*keys, "mode")]
    assert shown == ["50.0", "3300.0", "0", "off", "500.0", "200.0", "time_of_use"]
    assert "s3cret" not in str(await async_get_config_entry_diagnostics(hass, entry))
    with pytest.raises(ServiceValidationError):
        await call(hass, entry, "setpoint", "set_value", value=3400)
    await hass.config_entries.async_unload(entry.entry_id)
    assert not battery.commands


async def test_the_rest_interface_needs_no_token(battery, hass):
    battery.rest = True
    entry = (await submit_device(hass, "sonnen", battery.url))["result"]
    await call(hass, entry, "remote", "turn_on")
    assert [state(hass, entry, key) for key in ("power", "control")] == ["3300.0", "taking_over"]


async def test_a_new_token_is_asked_for(entry, hass, battery):
    battery.token = "new"
    await poll(entry)
    [flow] = hass.config_entries.flow.async_progress()
    answers = {"host": "127.0.0.1", "port": int(battery.url.rpartition(":")[2]), "token": "new"}
    result = await hass.config_entries.flow.async_configure(flow["flow_id"], answers)
    await hass.async_block_till_done()
    assert (result["reason"], state(hass, entry, "soc")) == ("reauth_successful", "50.0")


async def test_one_error_is_no_outage_and_more_slow_the_polls(battery, hass):
    entry = await add_device(hass, "sonnen", battery.url, token="s3cret")
    battery.failures.append(500)
    await poll(entry)
    assert state(hass, entry, "soc") == "50.0"
    battery.failures.extend([500] * 4)
    for _ in range(3):
        await poll(entry)
    entry.runtime_data.interval_s = 5
    assert state(hass, entry, "soc") == "unavailable"
    assert entry.runtime_data.next_interval_s() > 10
    await poll(entry)
    assert state(hass, entry, "soc") == "50.0"


async def test_unloading_restores_the_own_mode(entry, hass, battery):
    await take_control(hass, entry, battery)
    await hass.config_entries.async_unload(entry.entry_id)
    assert (battery.mode, battery.setpoint_w) == (TIME_OF_USE, 0)


async def test_stopping_home_assistant_restores_the_own_mode(entry, hass, battery):
    await take_control(hass, entry, battery)
    await hass.async_stop()
    assert battery.mode == TIME_OF_USE


async def test_a_full_battery_gets_its_own_mode(entry, hass, battery):
    await take_control(hass, entry, battery)
    battery.soc_pct = 100
    await poll(entry)
    await upkeep(hass)
    await until(lambda: battery.mode == TIME_OF_USE)


@pytest.mark.parametrize(
    ("stored", "left_in", "restored"),
    [(None, MANUAL, TIME_OF_USE), (None, 2, 2), ({"own_mode": "?"}, MANUAL, 2)],
    ids=["as it was left", "changed by its owner since", "unreadable storage"],
)
async def test_the_next_start_makes_up_for_a_crash(
    entry, hass, battery, hass_storage, caplog, stored, left_in, restored
):
    await take_control(hass, entry, battery)
    # Like a crash, an unload without a link hands nothing back.
    await battery.close()
    await hass.config_entries.async_unload(entry.entry_id)
    assert "may still be in manual mode" in caplog.text
    if stored:
        hass_storage[f"h2_microgrid.{entry.entry_id}.sonnen_mode"]["data"] = stored
    battery.mode = left_in
    await restart(battery)
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()
    assert (battery.mode, state(hass, entry, "control")) == (restored, "off")
