"""The names that users' automations, dashboards and scripts rely on, one a line."""

import argparse
import re
from importlib import import_module

import yaml
from homeassistant.helpers import entity_registry as er

from custom_components.h2_microgrid.cli import COMMANDS
from custom_components.h2_microgrid.const import DOMAIN
from custom_components.h2_microgrid.site.parts.safety.service import running_service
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
        return {m.topic for m in peer.messages if m.topic.startswith(f"{DOMAIN}/")}

    def devices(leaf):
        return sum("/device/" in topic and topic.endswith(leaf) for topic in seen())

    entries = hass.config_entries.async_entries(DOMAIN)
    for entry in entries:
        await poll(entry)
    await until(lambda: min(map(devices, ("data", "units", "availability"))) == len(entries) - 1)
    # The bus sends in order, so this event comes after all else.
    running_service(hass).async_reset()
    await until(lambda: f"{DOMAIN}/event/reset" in seen())
    return [f"topic {topic}" for topic in seen() if "/event/" not in topic]


async def public_names(hass, peer):
    """It resets the emergency stop."""
    names = {*_entities(hass), *_automation(hass), *_command_line(), *await _topics(hass, peer)}
    return {name for name in names if not _REPEAT.search(name)}
