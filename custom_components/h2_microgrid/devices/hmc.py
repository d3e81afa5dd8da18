"""What the forms and entities of the two HMC instruments share."""

from collections.abc import Callable, Mapping
from typing import Any

import voluptuous as vol
from homeassistant.const import EntityCategory
from homeassistant.helpers import selector

from ..const import CONF_SERIAL
from ..descriptions import Button, Description, Sensor
from ..drivers.scpi import MayWrite, Plausible, Scpi
from ..errors import FormError
from ..forms import number
from .context import DeviceContext
from .readouts import flag, measurement, message, problem

CONF_CLAMP = "clamp_factor"
CLAMP_FIELD = {vol.Optional(CONF_CLAMP): number(-1e6, 1e6)}
ZERO_FIELD = {vol.Required("zero_is_fault", default=False): selector.BooleanSelector()}


def limit_fields(quantity: str, unit: str | None = None) -> dict[Any, Any]:
    ends = ("lowest", "highest")
    return {vol.Optional(f"{end}_{quantity}"): number(-1e12, 1e12, unit) for end in ends}


def plausible(data: Mapping[str, Any], quantity: str) -> Plausible:
    """Raises FormError."""
    lowest, highest = data.get(f"lowest_{quantity}"), data.get(f"highest_{quantity}")
    if lowest is not None and highest is not None and lowest >= highest:
        raise FormError("hmc_limits", field=f"lowest_{quantity}")
    return Plausible(lowest, highest, zero=not data.get("zero_is_fault"))


def check_clamp(data: Mapping[str, Any]) -> None:
    if data.get(CONF_CLAMP) == 0:
        raise FormError("hmc_clamp_zero", field=CONF_CLAMP)


def open_scpi(context: DeviceContext) -> Scpi:
    scpi = Scpi(context.link)
    context.cleanup.callback(scpi.close)
    return scpi


def may_write(context: DeviceContext) -> MayWrite:
    """Not in a flow's test, and never to a colleague's instrument that took over the address."""
    serial = context.data.get(CONF_SERIAL)
    return lambda identity: context.entry is not None and serial in (None, identity.serial)


def reading(key: str, value_fn: Callable[[Any], Any], unit: str | None, **more: Any) -> Sensor:
    """An instrument may be watching millivolts, so no change is too small to show."""
    usual = {"deadband": 0.0, "suggested_display_precision": 3, "translation_key": f"hmc_{key}"}
    return measurement(key, value_fn, unit, **usual | more)


def status_entities() -> list[Description]:
    def messages(readings: Any) -> list[str]:
        return [*readings.objections, *readings.errors]

    return [
        problem("problem", lambda r: bool(messages(r)), messages, translation_key="hmc_problem"),
        flag("overload", "overload", translation_key="hmc_overload"),
        message(messages, translation_key="hmc_message"),
        Button(
            key="apply_settings",
            translation_key="hmc_apply_settings",
            press_fn=lambda instrument: instrument.apply_settings(),
            entity_category=EntityCategory.CONFIG,
        ),
    ]
