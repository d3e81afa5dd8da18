"""Every form, entity, action, error and dashboard text has its words and its icon.

English stands for both languages: scripts/strings refuses a text that lacks its German.
"""

import ast
import json
import re
from pathlib import Path

import hass_frontend
import pytest
from homeassistant.config_entries import SOURCE_USER
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import SelectSelector
from PIL import Image
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components import h2_microgrid
from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.devices.registry import KINDS
from custom_components.h2_microgrid.drivers.base import DriverError
from custom_components.h2_microgrid.ems.values import Missing
from custom_components.h2_microgrid.safety.rules import Check, Severity
from custom_components.h2_microgrid.safety.watch import RuleState
from custom_components.h2_microgrid.simulator.servers.hoymiles import HmsInverter, OpenDtu
from custom_components.h2_microgrid.simulator.servers.janitza import JanitzaMeter
from custom_components.h2_microgrid.simulator.servers.modbus import ModbusServer
from custom_components.h2_microgrid.simulator.servers.sonnen import SonnenBattery
from custom_components.h2_microgrid.simulator.servers.sunspec import Meter, SolarEdgeInverter
from custom_components.h2_microgrid.site.assets import ASSET_TYPES
from tests.devices.test_simulated_plant import add_plant
from tests.home import add_device, choose, submit_device
from tests.site.rig import add_site, asset

pytest_plugins = ["tests.broker"]

PACKAGE = Path(h2_microgrid.__file__).parent
TEXTS = json.loads((PACKAGE / "translations/en.json").read_text())
ICONS = json.loads((PACKAGE / "icons.json").read_text())
SCRIPTS = "\n".join(path.read_text() for path in (PACKAGE / "frontend").rglob("*.js"))


def absent(tree, *paths):
    """Those of the dotted paths that lead nowhere."""

    def leads(path):
        node = tree
        for key in path.split("."):
            node = node.get(key) if isinstance(node, dict) else None
        return bool(node)

    return [path for path in paths if not leads(path)]


def gaps_of_step(flow, result):
    step = f"{flow}.step.{result['step_id']}"
    paths = [f"{step}.title"]
    if result["type"] is FlowResultType.MENU:
        paths += [f"{step}.menu_options.{option}" for option in result["menu_options"]]
        return absent(TEXTS, *paths)
    for field, selector in result["data_schema"].schema.items():
        paths += [f"{step}.data.{field}", f"{step}.data_description.{field}"]
        if isinstance(selector, SelectSelector) and (key := selector.config.get("translation_key")):
            paths += [f"selector.{key}.options.{option}" for option in selector.config["options"]]
    return absent(TEXTS, *paths)


async def gaps_of_menus(flows, flow, start, *way):
    """Of each menu and form that can be reached by choosing."""
    result = await choose(flows, await start(), *way)
    flows.async_abort(result["flow_id"])
    gaps = gaps_of_step(flow, result)
    for option in result.get("menu_options", ()):
        gaps += await gaps_of_menus(flows, flow, start, *way, option)
    return gaps


async def test_each_set_up_form_has_a_name_and_help_for_each_field(hass):
    flows = hass.config_entries.flow

    def start():
        return flows.async_init(DOMAIN, context={"source": SOURCE_USER})

    assert await gaps_of_menus(flows, "config", start) == []


async def test_each_options_form_has_them(hass):
    flows, entries, gaps = hass.config_entries.options, [await add_site(hass)], []
    for kind in KINDS:
        entries.append(MockConfigEntry(domain=DOMAIN, data={"kind": kind}))
        entries[-1].add_to_hass(hass)
    for entry in entries:
        gaps += await gaps_of_menus(flows, "options", lambda e=entry: flows.async_init(e.entry_id))
    assert gaps == []


async def test_each_form_for_an_asset_or_a_rule_has_them(hass):
    site = await add_site(hass, asset("stack", "Stack", {"on": "switch.stack"}))
    ways = [
        (
            key,
            {"name": "New"},
            {n: f"{r.domains[0]}.{n}" for n, r in kind.roles.items() if r.required},
        )
        for key, kind in ASSET_TYPES.items()
    ]
    rule = {"name": "New", "entity_id": "sensor.any", "severity": "stop_asset"}
    ways += [("safety_rule", {**rule, "check": check}) for check in (*Check, "equals")]
    assert {way[0] for way in ways} == set(site.supported_subentry_types)
    flows, gaps = hass.config_entries.subentries, []
    for key, *answers in ways:
        flow = f"config_subentries.{key}"
        gaps += absent(TEXTS, f"{flow}.entry_type", f"{flow}.initiate_flow.user")
        result = await flows.async_init((site.entry_id, key), context={"source": SOURCE_USER})
        gaps += gaps_of_step(flow, result)
        for answer in answers:
            result = await flows.async_configure(result["flow_id"], answer)
            assert not result["errors"]
            gaps += gaps_of_step(flow, result)
    assert gaps == []


def gaps_of_entities(hass):
    """Disabled ones too. A device class brings an icon, but for an enum."""
    gaps, entities = [], er.async_get(hass).entities.values()
    assert entities
    for entity in entities:
        own = f"entity.{entity.domain}.{entity.translation_key}"
        options = (entity.capabilities or {}).get("options", ())
        gaps += absent(TEXTS, *(f"{own}.state.{option}" for option in options))
        if not (entity.original_name or entity.domain == "weather"):
            gaps.append(f"{own}.name")
        if entity.original_device_class in (None, "enum") and entity.domain != "weather":
            gaps += [f"icon of {path}" for path in absent(ICONS, own)]
    return sorted(set(gaps))


async def test_each_entity_of_a_whole_plant_has_a_name_states_and_an_icon(hass):
    entry = await add_plant(hass)
    assert gaps_of_entities(hass) == []
    await hass.config_entries.async_remove(entry.entry_id)


async def test_so_have_those_of_the_devices_that_the_plant_lacks(broker, mqtt_entry, hass):
    inverter, serial = SolarEdgeInverter(), "116400000001"
    inverter.meters = [Meter("A", 6900, 12, 34)]
    async with (
        ModbusServer({1: inverter, 2: JanitzaMeter()}) as server,
        SonnenBattery(token="t") as battery,
        OpenDtu([HmsInverter(serial)], "solar/") as dtu,
    ):
        url = await server.start()
        await battery.start()
        await dtu.start(broker.host, broker.port)
        dtu.publish()
        entries = [
            await add_device(hass, "sunspec", url, unit=1, options={"power_limit": True}),
            await add_device(hass, "janitza", url, unit=2),
            await add_device(hass, "sonnen", battery.url, token="t"),
            (await submit_device(hass, "hoymiles", serials=serial))["result"],
        ]
        assert all(entry.runtime_data.data for entry in entries)
        assert gaps_of_entities(hass) == []
        for entry in entries:
            await hass.config_entries.async_unload(entry.entry_id)


async def test_each_action_has_its_words_and_icon(hass):
    await add_site(hass)
    gaps = []
    for name, action in hass.services.async_services_for_domain(DOMAIN).items():
        schema = getattr(action.schema, "schema", None)
        fields = [str(field) for field in schema] if isinstance(schema, dict) else []
        own = f"services.{name}"
        gaps += absent(TEXTS, f"{own}.name", f"{own}.description") + absent(ICONS, own)
        gaps += absent(TEXTS, *(f"{own}.fields.{field}.description" for field in fields))
    assert gaps == []


def keys_in_source():
    """(function, key) for each call in the package that names a text by a literal."""
    positions = {"translated": 1, "FormError": 0, "_Issue": 0, "_Problem": 0}
    for path in PACKAGE.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text())):
            if not isinstance(call, ast.Call):
                continue
            name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
            found = call.args[positions[name] :][:1] if name in positions else []
            if name == "async_abort":
                found = [each.value for each in call.keywords if each.arg == "reason"]
            yield from ((name, key.value) for key in found if isinstance(key, ast.Constant))


def test_each_error_that_the_source_names_has_a_text():
    flows = [TEXTS["config"], TEXTS["options"], *TEXTS["config_subentries"].values()]
    flows += [issue["fix_flow"] for issue in TEXTS["issues"].values() if "fix_flow" in issue]
    known = {
        "translated": TEXTS["exceptions"],
        "FormError": {key for flow in flows for key in flow.get("error", ())},
        "async_abort": {key for flow in flows for key in flow.get("abort", ())},
        "_Issue": TEXTS["issues"],
        "_Problem": TEXTS["issues"],
    }
    used = set(keys_in_source())
    assert {name for name, _ in used} == set(known)
    for error in DriverError.__subclasses__():
        used |= {("translated", error.key), ("FormError", error.key)}
    assert sorted((name, key) for name, key in used if key not in known[name]) == []


def test_the_dashboard_has_each_text_that_it_asks_for_and_no_other():
    """A text that is named less directly is caught in the browser, as a console error."""
    asked = set(re.findall(r'\b(?:t\(|empty\("mdi:[\w-]+",) ?"(\w+)"', SCRIPTS))
    asked |= {f"missing_{reason.value}" for reason in Missing}
    asked |= {f"rule_{state}" for state in RuleState}
    asked |= {f"safety_{severity}" for severity in ("ok", *Severity)}
    asked |= {f"node_{asset_type}" for asset_type in ASSET_TYPES}
    assert asked - TEXTS["common"].keys() == set()
    words = set(re.findall(r'"(\w+)"', SCRIPTS)) | asked
    families = ("view_", "span_", "rows_", "dialect_", "logbook_")
    assert [key for key in TEXTS["common"] if not (key in words or key.startswith(families))] == []


def test_each_icon_exists():
    listed = json.loads((hass_frontend.where() / "static/mdi/iconList.json").read_text())
    used = set(re.findall(r'"mdi:([^"]*)"', json.dumps(ICONS) + SCRIPTS))
    assert used - {icon["name"] for icon in listed} == set()


@pytest.mark.parametrize(("name", "side"), [("icon.png", 256), ("icon@2x.png", 512)])
def test_the_brand_icon_has_the_size_that_home_assistant_wants(name, side):
    with Image.open(PACKAGE / "brand" / name) as image:
        assert image.size == (side, side)
