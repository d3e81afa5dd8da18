"""Copies the blueprints to where Home Assistant finds them, which HACS does not.

A copy is replaced only while it is, byte for byte, what was put there.
"""

import hashlib
from collections.abc import Mapping
from pathlib import Path

from homeassistant.const import SERVICE_RELOAD
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.storage import Store
from homeassistant.setup import async_when_setup
from homeassistant.util.file import write_utf8_file_atomic

from .const import DOMAIN, LOGGER

SHIPPED = Path(__file__).with_name("blueprints")
_AUTOMATION = "automation"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _copy(folder: Path, known: Mapping[str, str]) -> tuple[dict[str, str], bool]:
    """Gives the digests of what has been put there, and whether a file was replaced."""
    # A blueprint that the user deletes stays deleted. Deleting the folder brings all back.
    installed, replaced = dict(known) if folder.exists() else {}, False
    for source in sorted(SHIPPED.glob("*.yaml")):
        target, content = folder / source.name, source.read_bytes()
        try:
            present = _digest(target.read_bytes()) if target.exists() else None
            if present != _digest(content):
                if target.is_symlink() or present != installed.get(source.name):
                    continue
                folder.mkdir(parents=True, exist_ok=True)
                write_utf8_file_atomic(str(target), content, mode="wb")
                replaced = replaced or present is not None
        except (OSError, HomeAssistantError) as error:
            LOGGER.warning("Cannot install the blueprint %s: %s", target, error)
        else:
            installed[source.name] = _digest(content)
    return installed, replaced


async def async_install(hass: HomeAssistant) -> None:
    store = Store[dict[str, str]](hass, 1, f"{DOMAIN}.blueprints", atomic_writes=True)
    stored = await store.async_load()
    known = stored if isinstance(stored, dict) else {}
    folder = Path(hass.config.path("blueprints", _AUTOMATION, DOMAIN))
    installed, replaced = await hass.async_add_executor_job(_copy, folder, known)
    if installed != known:
        await store.async_save(installed)
    if replaced:
        await hass.services.async_call(_AUTOMATION, SERVICE_RELOAD)


@callback
def async_install_when_started(hass: HomeAssistant) -> None:
    """Not sooner: Home Assistant adds its own examples only if it finds no such folder."""

    async def automation_is_there(hass: HomeAssistant, _: str) -> None:
        async_at_started(hass, async_install)

    async_when_setup(hass, _AUTOMATION, automation_is_there)
