"""The simulated plant inside Home Assistant: devices on real sockets, entities, EMS, writes."""

from homeassistant.config_entries import ConfigEntryState

from custom_components.h2_microgrid.const import DOMAIN
from tests.home import choose, until


async def submit(hass, **answers):
    flows = hass.config_entries.flow
    result = await flows.async_init(DOMAIN, context={"source": "user"})
    result = await choose(flows, result, "simulated_plant")
    return await flows.async_configure(result["flow_id"], answers)


async def becomes(hass, entity_id, wanted, timeout=90):
    await until(lambda: hass.states.is_state(entity_id, wanted), timeout)


async def ready(hass):
    await becomes(hass, "binary_sensor.simulated_plant_ready", "on", 20)


async def test_up(hass):
    entry = (await submit(hass))["result"]
    await ready(hass)
    entries = hass.config_entries.async_entries(DOMAIN)
    assert {e.state for e in entries} == {ConfigEntryState.LOADED}
    await hass.config_entries.async_reload(entry.entry_id)
    await ready(hass)
    assert {e.state for e in entries} == {ConfigEntryState.LOADED}
    await hass.config_entries.async_remove(entry.entry_id)
    assert not hass.config_entries.async_entries(DOMAIN)
