"""The site's safety options: its own inputs and outputs, and its limits. The keys are stored."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant
from homeassistant.helpers import selector

from .... import forms
from ....const import DOMAIN, SITE
from ....errors import FormError
from ....safety.defaults import Protection
from ...assets import ASSET_TYPES
from ...devices import entities_by_key
from ...quantities import NO_STATE, TEMPERATURE

STATION = "station"
ALARMS = ("gas_alarms", "fire_alarms", "stop_buttons", "sensor_faults", "pressure_alarms")
ROOM_TEMPERATURES = "room_temperatures"
INVERTED = "inverted"
CHAIN, LAMP, FIRST_FILL = OUTPUTS = ("chain", "lamp", "first_fill")
CHAIN_CLOSED = "chain_closed"
LOCAL_RESET = "local_reset"
LOCAL_RESET_ONLY = "local_reset_only"

_FLAGS = ("binary_sensor", "input_boolean", "switch")
_SWITCHES = ("switch", "input_boolean")
_LIMITS = {
    "min_pressure_bar": forms.number(0, 1000, "bar"),
    "max_room_c": forms.number(20, 150, "°C"),
    "max_stack_c": forms.number(20, 200, "°C"),
    "max_fuel_cell_c": forms.number(20, 200, "°C"),
    "max_battery_c": forms.number(20, 150, "°C"),
    "blind_limit_min": forms.number(0, 1440, "min"),
    "leak_check": selector.BooleanSelector(),
    "latch_when_empty": selector.BooleanSelector(),
}
_FROM_STATION = {
    "gas_alarms": "gas_alarm",
    "fire_alarms": "fire_alarm",
    "sensor_faults": "sensor_fault",
    "pressure_alarms": "pressure_alarm",
    ROOM_TEMPERATURES: "max_temperature",
    **{key: key for key in (*OUTPUTS, CHAIN_CLOSED)},
}


def form() -> vol.Schema:
    stations = selector.DeviceSelectorConfig(
        filter={"integration": DOMAIN}, entity={"domain": "binary_sensor", "device_class": "gas"}
    )
    entities = {
        STATION: selector.DeviceSelector(stations),
        **dict.fromkeys((*ALARMS, INVERTED), forms.entity(*_FLAGS, multiple=True)),
        ROOM_TEMPERATURES: forms.entity("sensor", "input_number", multiple=True),
        CHAIN: forms.entity(*_SWITCHES),
        CHAIN_CLOSED: forms.entity(*_FLAGS),
        LAMP: forms.entity(*_SWITCHES, "light", "siren"),
        FIRST_FILL: forms.entity(*_SWITCHES),
        LOCAL_RESET: forms.entity(*_FLAGS),
    }
    return vol.Schema(
        {
            **{vol.Optional(key): picker for key, picker in entities.items()},
            vol.Required(LOCAL_RESET_ONLY, default=False): selector.BooleanSelector(),
            vol.Optional("max_pressure_bar"): forms.number(1, 1100, "bar"),
            **{
                vol.Required(key, default=getattr(Protection, key)): field
                for key, field in _LIMITS.items()
            },
        }
    )


def with_station(hass: HomeAssistant, device_id: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options with a station's entities added. What is chosen already stays."""
    entities = entities_by_key(hass, device_id)
    if CHAIN not in entities:
        raise FormError("not_a_station", field=STATION)
    filled = dict(options)
    for option, key in _FROM_STATION.items():
        if key not in entities:
            continue
        if option in (*ALARMS, ROOM_TEMPERATURES):
            filled[option] = list(dict.fromkeys([*filled.get(option, ()), entities[key]]))
        else:
            filled.setdefault(option, entities[key])
    return filled


def checked(hass: HomeAssistant, answers: dict[str, Any]) -> dict[str, Any]:
    # Entities are stored, not the device: one that is disabled later must show as lost.
    if device_id := answers.pop(STATION, None):
        answers = with_station(hass, device_id, answers)
    if answers[LOCAL_RESET_ONLY] and LOCAL_RESET not in answers:
        raise FormError("no_local_reset", field=LOCAL_RESET)
    if answers["min_pressure_bar"] >= answers.get("max_pressure_bar", float("inf")):
        raise FormError("pressure_limits_crossed", field="min_pressure_bar")
    flags = {entity for key in ALARMS for entity in answers.get(key, ())}
    flags |= {answers.get(CHAIN_CLOSED), answers.get(LOCAL_RESET)} - {answers.get(CHAIN)}
    if strays := set(answers.get(INVERTED, ())) - flags:
        raise FormError("inverted_is_no_input", min(strays), INVERTED)
    for entity_id in answers.get(ROOM_TEMPERATURES, ()):
        if (state := hass.states.get(entity_id)) and state.state not in NO_STATE:
            unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
            if TEMPERATURE.convert(1.0, unit) is None:
                raise FormError("not_a_temperature", entity_id, ROOM_TEMPERATURES)
    _check_outputs(hass, answers, flags)
    return answers


def _check_outputs(hass: HomeAssistant, answers: Mapping[str, Any], inputs: set[str]) -> None:
    """The service switches its outputs on, so none may be anything else of the site."""
    taken = set(inputs)
    site = hass.config_entries.async_entry_for_domain_unique_id(DOMAIN, SITE)
    for subentry in site.subentries.values() if site else ():
        if subentry.subentry_type in ASSET_TYPES:
            taken |= {each for each in subentry.data["entities"].values() if isinstance(each, str)}
    for key in OUTPUTS:
        if entity_id := answers.get(key):
            if entity_id in taken:
                raise FormError("output_in_use", entity_id, key)
            taken.add(entity_id)


def protection(options: Mapping[str, Any]) -> Protection:
    """The site's own inputs are named by their entity ids."""
    lists = {key: tuple(options.get(key, ())) for key in (*ALARMS, ROOM_TEMPERATURES)}
    others = (CHAIN, CHAIN_CLOSED, "max_pressure_bar", *_LIMITS)
    given: dict[str, Any] = lists | {key: options[key] for key in others if key in options}
    return Protection(**given)
