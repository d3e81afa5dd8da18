"""The names that users' automations, dashboards and scripts rely on, one a line."""

import argparse
import re
from importlib import import_module

import yaml
from homeassistant.helpers import entity_registry as er

from custom_components.h2_microgrid.cli import COMMANDS
from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.site.runtime import loaded_site
from tests.home import poll, until
from tests.needs import ROOT

PACKAGE = ROOT / "custom_components" / DOMAIN
# Further stacks and wallboxes only repeat the first.
_REPEAT = re.compile(r"(stack|electrolyser|wallbox)_[2-9]")


def _entities(hass):
    for entry in hass.config_entries.async_entries(DOMAIN):
        for entity in er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id):
            unique_id = entity.unique_id.replace(entry.entry_id, "ENTRY")
            unique_id = unique_id.replace(entity.config_subentry_id or "\0", "ASSET")
            yield f"entity {entity.entity_id} {unique_id}"
            if options := (entity.capabilities or {}).get("options"):
                yield from (f"state {entity.translation_key} {option}" for option in options)


def _automation(hass):
    yield from (f"action {name}" for name in hass.services.async_services_for_domain(DOMAIN))
    for kind in ("service", "trigger", "condition"):
        for name, spec in yaml.safe_load((PACKAGE / f"{kind}s.yaml").read_text()).items():
            label = f"{kind.replace('service', 'action')} {name}"
            yield label
            yield from (f"{label} {field}" for field in (spec or {}).get("fields", ()))
    for source in PACKAGE.rglob("*.py"):
        for name in re.findall(
            r'^EVENT_\w+ = f"\{DOMAIN\}(\w+)"', source.read_text(), re.MULTILINE
        ):
            yield f"event {DOMAIN}{name}"
    yield from (f"blueprint {path.name}" for path in PACKAGE.glob("blueprints/**/*.yaml"))


def _command_line():
    for name in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"custom_components.{DOMAIN}.cli.{name}").add_arguments(parser)
        for flag in re.findall(
            r"^ +(?:-\w(?: \S+)?, )?(--[\w-]+)", parser.format_help(), re.MULTILINE
        ):
            yield f"command {name} {flag}"


async def _topics(hass, peer):
    def seen():
        topics = {message.topic for message in peer.messages}
        return {t for t in topics if t.startswith(f"{DOMAIN}/") and "/event/" not in t}

    def count(leaf):
        return sum(topic.endswith(leaf) for topic in seen())

    entries = hass.config_entries.async_entries(DOMAIN)
    for entry in entries:
        await poll(entry)
    feeds = len(entries) + len(loaded_site(hass).wiring.assets)
    wanted = {"/data": feeds, "/units": feeds, "/availability": len(entries) - 1, "/status": 1}
    await until(lambda: all(count(leaf) >= least for leaf, least in wanted.items()), 120)
    return [f"topic {topic}" for topic in seen()]


async def public_names(hass, peer):
    names = {*_entities(hass), *_automation(hass), *_command_line(), *await _topics(hass, peer)}
    return {name for name in names if not _REPEAT.search(name)}
