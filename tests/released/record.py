"""Record what this version stores and names: `scripts/test tests/released/record.py`.

Run it for each release, after raising the manifest's version. Older recordings never change.
"""

import json

from custom_components.h2_microgrid.const import DOMAIN
from tests.devices.test_simulated_plant import CHAIN, add_plant, becomes
from tests.home import call, choose, poll, submit_device, until
from tests.site.test_flows import add_asset

from .conftest import HMS_SERIAL, TOKEN
from .names import PACKAGE, public_names
from .test_released import RECORDINGS

pytest_plugins = ["tests.broker"]
TABLE = "name,address,type,unit\nPower,0,int16,W"
ANSWERS = {
    "modbus": {"table": TABLE},
    "enertwin": {"table": TABLE},
    "guentner_gmm": {"table": TABLE},
    "sonnen": {"token": TOKEN},
    "hoymiles": {"serials": HMS_SERIAL, "prefix": "roof/"},
    "json_topic": {"topic": "lab/analyser", "values": [{"field": "power", "unit": "W"}]},
}
SECTIONS = {"mqtt_bus": {"enabled": True}, "data_log": {}, "planner": {}}
RULE = {
    "name": "Hot room",
    "entity_id": "sensor.simulated_station_max_temperature",
    "check": "above",
    "severity": "warn",
}


async def _add_devices(hass, servers):
    entries = {}
    for kind in {**servers, **ANSWERS}:
        url = servers[kind].url if kind in servers else None
        result = await submit_device(hass, kind, url, **ANSWERS.get(kind, {}))
        entries[kind] = result["result"]
    return entries


async def _configure(hass, site):
    options, subentries = hass.config_entries.options, hass.config_entries.subentries
    for section, answers in SECTIONS.items():
        form = await choose(options, await options.async_init(site.entry_id), section)
        assert (await options.async_configure(form["flow_id"], answers))["type"] == "create_entry"
        await hass.async_block_till_done()
    form = await subentries.async_init((site.entry_id, "safety_rule"), context={"source": "user"})
    for answers in (RULE, {"limit": 40}):
        form = await subentries.async_configure(form["flow_id"], answers)
    await hass.async_block_till_done()
    hass.states.async_set("switch.heater", "off")
    await add_asset(hass, site, "flexible_load", {"name": "Heater"}, {"on": "switch.heater"}, {})


async def _use(hass, plant, site, devices):
    """So that each stored file holds something that a new one would not."""
    await call(hass, plant, "weather", "select_option", option="overcast")
    await call(hass, site, "strategy", "select_option", option="hysteresis")
    await call(hass, site, "data_log", "turn_on")
    await call(hass, devices["sonnen"], "remote", "turn_on")
    for number, value in {"wallbox_1_fixed_power": 5, "simulated_inverter_min_soc": 21}.items():
        data = {"entity_id": f"number.{number}", "value": value}
        await hass.services.async_call("number", "set_value", data, blocking=True)
    await becomes(hass, CHAIN, "on")
    await poll(site)
    await hass.services.async_call(DOMAIN, "emergency_stop", {"note": "Drill"}, blocking=True)


async def test_record(hass, hass_storage, others):
    plant = await add_plant(hass)
    site = hass.config_entries.async_entry_for_domain_unique_id(DOMAIN, "site")
    devices = await _add_devices(hass, others.servers)
    await _configure(hass, site)
    await _use(hass, plant, site, devices)

    # The battery is left as a crash would leave it, and all else as a shutdown does.
    owed = f"{DOMAIN}.{devices['sonnen'].entry_id}.sonnen_mode"
    crashed = {owed: await until(lambda: hass_storage.get(owed))}
    await hass.config_entries.async_unload(plant.entry_id)
    await hass.async_block_till_done()
    stored = {key: value for key, value in hass_storage.items() if key.startswith(f"{DOMAIN}.")}
    entries = [entry.as_dict() for entry in hass.config_entries.async_entries(DOMAIN)]
    folder = RECORDINGS / json.loads((PACKAGE / "manifest.json").read_text())["version"]
    folder.mkdir(exist_ok=True)
    for name, rows in {"entries": entries, "storage": (stored | crashed).values()}.items():
        (folder / f"{name}.jsonl").write_text("".join(f"{json.dumps(row)}\n" for row in rows))

    await hass.config_entries.async_setup(plant.entry_id)
    await becomes(hass, "binary_sensor.simulated_plant_ready", "on")
    names = await public_names(hass, others.peer)
    (folder / "names.txt").write_text("".join(f"{name}\n" for name in sorted(names)))
