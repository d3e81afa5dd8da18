"""The dashboard's place in Home Assistant's frontend."""

import pytest
from homeassistant.components import frontend
from homeassistant.setup import async_setup_component

from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.dashboard.panel import URL_PATH
from tests.home import until
from tests.site.rig import add_site


@pytest.fixture
async def ask(hass, hass_ws_client):
    assert await async_setup_component(hass, "frontend", {})
    # Unlike the real server, the test's takes no new routes once it has started.
    assert await async_setup_component(hass, DOMAIN, {})
    await hass.async_block_till_done()
    client = await hass_ws_client(hass)

    async def ask(command, **fields):
        await client.send_json_auto_id({"type": command, **fields})
        return (await client.receive_json())["result"]

    return ask


async def open_once(hass, hass_ws_client):
    """As the stand-in panel does before it reloads its page."""
    page = await hass_ws_client(hass)
    await page.send_json_auto_id({"type": f"{DOMAIN}/opened"})
    assert (await page.receive_json())["success"]
    await page.close()
    await until(lambda: f"{DOMAIN}_opener" not in hass.data)


async def test_it_comes_with_the_first_entry_and_goes_with_the_last(
    hass, ask, hass_ws_client, hass_client_no_auth
):
    site = await add_site(hass)
    assert (await ask("get_panels"))[URL_PATH]["component_name"] == "custom"
    await open_once(hass, hass_ws_client)
    assert (await ask("get_panels"))[URL_PATH]["component_name"] == "lovelace"
    config = await ask("lovelace/config", url_path=URL_PATH)
    assert config == {"strategy": {"type": "custom:h2-microgrid"}}
    [module] = hass.data[frontend.DATA_EXTRA_MODULE_URL].urls
    response = await (await hass_client_no_auth()).get(module)
    assert "ll-strategy-dashboard-h2-microgrid" in await response.text()
    await hass.config_entries.async_reload(site.entry_id)
    assert URL_PATH in await ask("get_panels")
    await hass.config_entries.async_remove(site.entry_id)
    assert URL_PATH not in await ask("get_panels")
    assert URL_PATH not in [each["url_path"] for each in await ask("lovelace/dashboards/list")]


async def test_a_users_dashboard_at_the_same_address_is_left_alone(hass, ask, hass_ws_client):
    await ask("lovelace/dashboards/create", url_path=URL_PATH, title="Mine")
    site = await add_site(hass)
    await open_once(hass, hass_ws_client)
    await hass.config_entries.async_remove(site.entry_id)
    assert (await ask("get_panels"))[URL_PATH]["title"] == "Mine"
