"""Tells our own sensors the rules' limits, so that no deadband hides a crossing."""

from functools import partial

from ....safety.rules import Check
from ....supervision import Limit
from ...quantities import Quantity
from .wiring import SafetyWiring


def limits_by_entity(wiring: SafetyWiring) -> dict[str, list[Limit]]:
    limits: dict[str, list[Limit]] = {}
    for rule in wiring.rules:
        channel = wiring.channels.get(rule.input)
        is_threshold = rule.check in (Check.ABOVE, Check.BELOW)
        if is_threshold and channel and isinstance(channel.quantity, Quantity):
            limit = partial(_side, channel.quantity, rule.limit)
            limits.setdefault(channel.entity_ids[0], []).append(limit)
    return limits


def _side(quantity: Quantity, limit: float, value: float, unit: str | None) -> int:
    converted = quantity.convert(value, unit)
    return 0 if converted is None else (converted > limit) - (converted < limit)
