"""Drive Home Assistant in tests as a user would."""

import asyncio

from homeassistant.config_entries import SOURCE_USER, ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.devices.form import answers_of, step_id
from custom_components.h2_microgrid.devices.registry import KINDS
from custom_components.h2_microgrid.drivers.link import parse_link


async def until(condition, timeout=30):
    """Wait for something to become true. The limit is generous, for loaded machines."""
    async with asyncio.timeout(timeout):
        while not (result := condition()):  # noqa: ASYNC110
            await asyncio.sleep(0.01)
    return result


async def choose(flows, result, *steps):
    for step in steps:
        result = await flows.async_configure(result["flow_id"], {"next_step_id": step})
    return result


async def submit_device(hass, kind, url=None, **answers):
    """Go through the flow for a device at `url`, and return its last result."""
    flows = hass.config_entries.flow
    result = await flows.async_init(DOMAIN, context={"source": SOURCE_USER})
    result = await choose(flows, result, "device", kind)
    if result["type"] is FlowResultType.MENU:
        result = await choose(flows, result, step_id(KINDS[kind], parse_link(url).scheme))
    fields = result["data_schema"].schema
    link = answers_of({"url": url} if url else {})
    answers = {key: value for key, value in link.items() if key in fields} | answers
    result = await flows.async_configure(result["flow_id"], answers)
    await hass.async_block_till_done()
    if (entry := result.get("result")) and entry.state is ConfigEntryState.SETUP_RETRY:
        # On a busy machine the first set-up can fail. Home Assistant tries again within seconds.
        await until(lambda: entry.state is ConfigEntryState.LOADED)
        await hass.async_block_till_done()
    return result


async def add_device(hass, kind, url=None, *, name=None, options=None, **data):
    """Load a device's entry without the flow. It polls only on `poll`, unless options say so."""
    entry = MockConfigEntry(
        domain=DOMAIN,
        title=name or KINDS[kind].title,
        data={"kind": kind, **({"url": url} if url else {}), **data},
        options={"poll_interval_s": 3600, **(options or {})},
    )
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()
    return entry


async def poll(entry):
    await entry.runtime_data.async_refresh()
    await entry.runtime_data.hass.async_block_till_done()


def entity_id(hass, entry, key):
    """The entity with this key; for a sub-device or an asset, `<its key or id>_<key>`."""
    [found] = [
        entity.entity_id
        for entity in er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
        if entity.unique_id == f"{entry.entry_id}_{key}"
    ]
    return found


def state(hass, entry, key):
    return hass.states.get(entity_id(hass, entry, key)).state


async def call(hass, entry, key, action, **data):
    """Call an action of the entity's own domain."""
    target = entity_id(hass, entry, key)
    data = {"entity_id": target, **data}
    await hass.services.async_call(target.partition(".")[0], action, data, blocking=True)
