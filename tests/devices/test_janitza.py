"""A Janitza meter in Home Assistant."""

import pytest

from custom_components.h2_microgrid.devices.janitza import KIND
from custom_components.h2_microgrid.diagnostics import async_get_config_entry_diagnostics
from custom_components.h2_microgrid.simulator.servers.janitza import JanitzaMeter
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from tests.home import add_device, entity_id, poll, state, submit_device


@pytest.fixture
def meter():
    meter = JanitzaMeter()
    meter.line_power_w, meter.import_kwh, meter.export_kwh = (2300, -460, 0), 29.47, 7
    return meter


@pytest.fixture
async def server(meter):
    async with ModbusServer({1: meter}) as server:
        await server.start()
        yield server


@pytest.mark.parametrize("backwards", [False, True])
async def test_field_case_22_invert_flips_power_and_swaps_counters(server, hass, meter, backwards):
    meter.backwards = backwards
    entry = (await submit_device(hass, "janitza", server.url, invert=backwards))["result"]
    keys = [*KIND.roles["grid"].values(), "energy_import", "energy_export"]
    assert [float(state(hass, entry, key)) for key in keys] == [1840, 10, -2, 0, 29.47, 7]
    counter = hass.states.get(entity_id(hass, entry, "energy_import")).attributes
    assert (counter["device_class"], counter["state_class"]) == ("energy", "total_increasing")
    assert hass.states.get(entity_id(hass, entry, "voltage_l1")) is None


@pytest.mark.parametrize("restart", [False, True])
async def test_field_case_7_a_zero_after_an_outage_is_not_counted(server, hass, meter, restart):
    entry = await add_device(hass, "janitza", server.url)
    await server.close()
    await poll(entry)
    assert state(hass, entry, "energy_import") == "unavailable"
    meter.import_kwh = 0
    await server.start(port=int(server.url.rpartition(":")[2]))
    if restart:
        await hass.config_entries.async_reload(entry.entry_id)
    await poll(entry)
    assert state(hass, entry, "energy_import") == "29.47"
    meter.import_kwh = 29.48
    await poll(entry)
    report = await async_get_config_entry_diagnostics(hass, entry)
    assert report["readings"]["energy_import_kwh"] == 29.48
    meter.import_kwh = 29.58
    await poll(entry)
    assert state(hass, entry, "energy_import") == "29.58"
