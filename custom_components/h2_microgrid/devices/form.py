"""A device's set-up form, and the way between its answers and the stored entry."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_NAME, CONF_PORT
from homeassistant.helpers import selector

from ..const import CONF_KIND, CONF_POLL_INTERVAL, CONF_UNIT, CONF_URL
from ..drivers.link import NETWORK_SCHEMES, Link, parse_link
from ..forms import choice, number, whole_number
from .kind import DeviceKind

_LINK_FIELDS = (CONF_HOST, CONF_PORT, CONF_DEVICE, "interface", "baud", "parity", "stopbits")


def step_id(kind: DeviceKind, scheme: str | None) -> str:
    return (
        f"{kind.key}_{scheme.replace('+', '_')}" if len(kind.schemes) > 1 and scheme else kind.key
    )


def device_form(kind: DeviceKind, scheme: str | None, *, with_name: bool) -> vol.Schema:
    fields: dict[Any, Any] = {}
    if with_name:
        fields[vol.Required(CONF_NAME, default=kind.title)] = selector.TextSelector()
    rules = kind.modbus
    if scheme in NETWORK_SCHEMES:
        fields[vol.Required(CONF_HOST)] = selector.TextSelector()
        port = rules.port if rules else kind.port
        fields[vol.Required(CONF_PORT, default=port)] = whole_number(1, 65535)
    if scheme in ("serial", "slcan"):
        fields[vol.Required(CONF_DEVICE)] = selector.SerialPortSelector()
    if scheme in ("socketcan", "socketcand", "gpio"):
        default = "/dev/gpiochip0" if scheme == "gpio" else "can0"
        fields[vol.Required("interface", default=default)] = selector.TextSelector()
    if scheme == "serial":
        baud = rules.baud if rules else kind.baud
        fields[vol.Required("baud", default=baud)] = whole_number(300, 4_000_000)
    if scheme == "serial" and rules:
        fields[vol.Required("parity", default=rules.parity.lower())] = choice("parity", "neo")
        fields[vol.Required("stopbits", default=rules.stopbits)] = whole_number(1, 2)
    if rules:
        fields[vol.Required(CONF_UNIT, default=rules.unit)] = whole_number(
            int(scheme != "tcp"), 255
        )
    return vol.Schema({**fields, **kind.link_fields.get(scheme or "", {}), **kind.fields})


def options_form(kind: DeviceKind) -> vol.Schema:
    interval = number(kind.fastest_poll_s, max(3600, kind.poll_s), "s")
    return vol.Schema(
        {vol.Required(CONF_POLL_INTERVAL, default=kind.poll_s): interval, **kind.options}
    )


def entry_data(kind: DeviceKind, scheme: str | None, answers: Mapping[str, Any]) -> dict[str, Any]:
    """Raises BadLinkError."""
    data = {key: value for key, value in answers.items() if key not in (CONF_NAME, *_LINK_FIELDS)}
    if scheme:
        link = Link(
            scheme=scheme,
            host=_bare_host(answers.get(CONF_HOST, "")),
            port=answers.get(CONF_PORT),
            path=(answers.get(CONF_DEVICE) or answers.get("interface", "")).strip(),
            baud=answers.get("baud"),
            parity=answers.get("parity", "").upper() or None,
            stopbits=answers.get("stopbits"),
        )
        data[CONF_URL] = str(parse_link(str(link)))
    return {CONF_KIND: kind.key, **data}


def answers_of(data: Mapping[str, Any]) -> dict[str, Any]:
    """What the form showed when these data were stored."""
    if CONF_URL not in data:
        return dict(data)
    link = parse_link(data[CONF_URL])
    parity = (link.parity or "").lower()
    values = (link.host, link.port, link.path, link.path, link.baud, parity, link.stopbits)
    return {
        **data,
        **{key: value for key, value in zip(_LINK_FIELDS, values, strict=True) if value},
    }


def _bare_host(text: str) -> str:
    """People paste an address from the browser, with its scheme and a slash."""
    return text.strip().rpartition("://")[2].partition("/")[0].strip("[]")
