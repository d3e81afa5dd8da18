"""Any Modbus device, from a register table that the user uploads or pastes."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.components.file_upload import process_uploaded_file
from homeassistant.core import HomeAssistant
from homeassistant.helpers import selector
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN
from ..drivers.base import BadLinkError
from ..drivers.register_table.addresses import Numbering
from ..drivers.register_table.driver import TableDevice, with_writes
from ..drivers.register_table.presets import PRESETS, Limits, Preset
from ..drivers.register_table.reader import LONGEST_READ, read_registers
from ..drivers.register_table.register import Register
from ..drivers.register_table.rows import MOST_BYTES
from ..errors import FormError
from ..forms import choice, number, whole_number
from ..tables import TableError, read_text
from .context import DeviceContext
from .kind import DeviceKind
from .leftovers import async_remove_leftovers
from .table_entities import table_entities

CONF_TABLE = "table"
CONF_TABLE_FILE = "table_file"
_UPLOADS_KEPT = 4


def table_kind(key: str, title: str) -> DeviceKind:
    """The kind for one of the presets, which are its form's defaults."""
    preset = PRESETS[key]
    limits, rules = preset.limits, preset.rules
    return DeviceKind(
        key=key,
        title=title,
        schemes=("tcp", "rtu+tcp", "serial"),
        modbus=rules,
        fields={
            vol.Optional(CONF_TABLE_FILE): selector.FileSelector(
                selector.FileSelectorConfig(accept=".csv,.tsv,.txt,.yaml,.yml,.json")
            ),
            vol.Optional(CONF_TABLE): selector.TextSelector(
                selector.TextSelectorConfig(multiline=True)
            ),
            vol.Required("numbering", default="auto"): choice("numbering", map(str, Numbering)),
            vol.Required("max_registers", default=limits.max_registers): whole_number(
                1, LONGEST_READ
            ),
            vol.Required("max_gap", default=limits.max_gap): whole_number(0, LONGEST_READ - 2),
            vol.Required("timeout_s", default=rules.timeout_s): number(0.05, 60, "s"),
            vol.Required("request_spacing_s", default=rules.spacing_s): number(0, 10, "s"),
        },
        prepare=partial(_prepare, preset),
        connect=partial(_connect, preset),
        entities=lambda device: table_entities(device.driver.registers),
        after_setup=async_remove_leftovers,
        fastest_poll_s=0.1,
    )


def _limits(preset: Preset, data: Mapping[str, Any]) -> Limits:
    given = {name: data[name] for name in ("max_registers", "max_gap") if name in data}
    return replace(preset.limits, **given)


def _registers(preset: Preset, data: Mapping[str, Any]) -> list[Register]:
    numbering = Numbering(data.get("numbering", Numbering.AUTO))
    registers = read_registers(data[CONF_TABLE], numbering, _limits(preset, data).max_registers)
    table_entities(registers)
    if not any(register.readable for register in registers):
        raise TableError("no register can be read, so nothing would show that the device is there")
    return registers


@singleton(f"{DOMAIN}_uploaded_tables")
def _uploads(hass: HomeAssistant) -> dict[str, str]:
    """An upload can be opened only once, but its form is sent again after each error."""
    return {}


def _read_upload(hass: HomeAssistant, file_id: str) -> str:
    try:
        with process_uploaded_file(hass, file_id) as path:
            return read_text(path, MOST_BYTES)
    except TableError:
        raise
    except ValueError as error:
        raise TableError("the upload is gone; choose the file again") from error


async def _prepare(preset: Preset, hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    file_id = data.pop(CONF_TABLE_FILE, None)
    if not file_id and not data.get(CONF_TABLE, "").strip():
        raise FormError("no_register_table", field=CONF_TABLE)
    try:
        if file_id:
            uploads = _uploads(hass)
            if file_id not in uploads:
                uploads[file_id] = await hass.async_add_executor_job(_read_upload, hass, file_id)
            data[CONF_TABLE] = uploads[file_id]
            for old in list(uploads)[:-_UPLOADS_KEPT]:
                del uploads[old]
        await hass.async_add_executor_job(_registers, preset, data)
    except TableError as error:
        raise FormError("bad_register_table", str(error)) from error
    return data


async def _connect(preset: Preset, context: DeviceContext) -> TableDevice:
    data = context.data
    try:
        registers = await context.hass.async_add_executor_job(_registers, preset, data)
    except TableError as error:
        raise BadLinkError(f"its register table, {error}") from error
    rules = replace(
        with_writes(preset.rules, registers),
        timeout_s=data.get("timeout_s", preset.rules.timeout_s),
        spacing_s=data.get("request_spacing_s", preset.rules.spacing_s),
    )
    unit = await context.modbus(rules)
    return TableDevice(unit, registers, _limits(preset, data), preset.identity)


KIND = table_kind("modbus", "Modbus device")
