"""The form for prices and values, and the tariff that follows from it."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant

from .... import forms
from ....ems.planner.prices import Price, Tariff
from ....errors import FormError
from .price_lists import UNITS
from .price_source import PriceSource, unit_factor

ENTITY_KEYS = ("import_entity", "export_entity")
_DEFAULT = Tariff()
_HIGHEST = 1e5


def options_form(hass: HomeAssistant) -> vol.Schema:
    currency = hass.config.currency
    entity = forms.entity("sensor", "input_number", "number", "event")
    price = forms.number(-_HIGHEST, _HIGHEST, f"{currency}/kWh")
    return vol.Schema(
        {
            vol.Required("import_price", default=_DEFAULT.buy): price,
            vol.Optional("import_entity"): entity,
            vol.Required("import_surcharge", default=0): price,
            vol.Required("import_tax_pct", default=0): forms.number(0, 100, "%"),
            vol.Required("export_price", default=_DEFAULT.sell): price,
            vol.Optional("export_entity"): entity,
            vol.Required("export_fee", default=0): price,
            vol.Optional("price_unit"): forms.choice("price_unit", UNITS),
            vol.Required("spare_hydrogen", default=_DEFAULT.spare_hydrogen): forms.number(
                0, 100 * _HIGHEST, f"{currency}/kg"
            ),
            vol.Required("lost_load", default=_DEFAULT.lost_load): forms.number(
                0.01, 10 * _HIGHEST, f"{currency}/kWh"
            ),
        }
    )


def check_options(hass: HomeAssistant, answers: Mapping[str, Any]) -> None:
    for key in ENTITY_KEYS:
        state = hass.states.get(answers[key]) if key in answers else None
        if state and unit_factor(state, answers.get("price_unit")) is None:
            unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or "–"
            raise FormError("price_unit", str(unit), key)


class Tariffs:
    def __init__(self, hass: HomeAssistant, options: Mapping[str, Any]) -> None:
        self._options = options
        # Import and export often follow one entity, which is then asked once.
        self.sources = {
            options[key]: PriceSource(hass, options[key], options.get("price_unit"))
            for key in ENTITY_KEYS
            if key in options
        }
        self.fixed = Tariff(
            buy=options.get("import_price", _DEFAULT.buy),
            sell=options.get("export_price", _DEFAULT.sell),
            spare_hydrogen=options.get("spare_hydrogen", _DEFAULT.spare_hydrogen),
            lost_load=options.get("lost_load", _DEFAULT.lost_load),
        )

    def at(self, now: float) -> Tariff | None:
        """None if an entity has given no price for this moment."""
        options, fixed = self._options, self.fixed
        for source in self.sources.values():
            source.read(now)
        buy: Price | None = fixed.buy
        sell: Price | None = fixed.sell
        if entity_id := options.get("import_entity"):
            taxed = 1 + options.get("import_tax_pct", 0) / 100
            buy = self.sources[entity_id].curve(now, taxed, options.get("import_surcharge", 0))
        if entity_id := options.get("export_entity"):
            sell = self.sources[entity_id].curve(now, surcharge=-options.get("export_fee", 0))
        if buy is None or sell is None:
            return None
        return Tariff(
            buy=buy, sell=sell, spare_hydrogen=fixed.spare_hydrogen, lost_load=fixed.lost_load
        )

    def dump(self) -> dict[str, Any]:
        return {
            entity_id: {"listed": list(source.listed.items()), "seen": list(source.seen.items())}
            for entity_id, source in self.sources.items()
        }

    def restore(self, stored: Mapping[str, Any]) -> None:
        for entity_id, source in self.sources.items():
            if known := stored.get(entity_id):
                source.listed = {int(q): float(price) for q, price in known["listed"]}
                source.seen = {int(q): float(price) for q, price in known["seen"]}
