"""The safety service's state as plain data, for `get_safety`, events and diagnostics."""

from typing import Any

from homeassistant.util import dt as dt_util

from ....ems.values import NOT_MAPPED
from ....safety.rules import Cause, Check, Severity
from ....safety.trips import Trip, plain
from ....safety.watch import Watch
from ...quantities import Quantity
from .service import SafetyService

OK = "ok"
NO_CAUSE = "none"


def _iso(timestamp: float | None) -> str | None:
    return None if timestamp is None else dt_util.utc_from_timestamp(timestamp).isoformat()


def gravest(service: SafetyService) -> tuple[str, Cause | None, str | None]:
    """The worst severity in force or `ok`, with its cause and its input."""
    if latch := service.safety.latch:
        return Severity.EMERGENCY.value, latch.cause, latch.input
    # The watches are in the order of their severity.
    rule = next((watch.rule for watch in service.safety.watches if watch.active), None)
    return (rule.severity.value, rule.cause, rule.input) if rule else (OK, None, None)


def _source(service: SafetyService, name: str | None) -> dict[str, Any]:
    channel = service.wiring.channels.get(name or "")
    unit = channel.quantity.unit if channel and isinstance(channel.quantity, Quantity) else None
    wiring = service.wiring
    return {"entity_id": wiring.entity_id(name), "source": wiring.owner(name), "unit": unit}


def _asset_names(service: SafetyService, asset_ids: Any) -> list[str]:
    assets = service.site.wiring.assets
    return [assets[asset_id].name for asset_id in asset_ids if asset_id in assets]


def trip_summary(service: SafetyService, trip: Trip) -> dict[str, Any]:
    return {
        "at": _iso(trip.at),
        "cause": trip.cause.value,
        "name": service.wiring.title(trip.cause, trip.input),
        "severity": trip.severity.value,
        "rule": trip.rule,
        **_source(service, trip.input),
        "value": trip.value,
        "assets": _asset_names(service, trip.assets),
        "note": trip.note,
    }


def _trip(service: SafetyService, trip: Trip, with_readings: bool) -> dict[str, Any]:
    record = trip_summary(service, trip) | {
        "ended_at": _iso(trip.ended_at),
        "followed_by": list(trip.followed_by),
    }
    if not with_readings:
        return record
    return record | {
        "times": [_iso(at) for at in trip.times],
        "readings": [
            {"input": name, **_source(service, name), "values": values}
            for name, values in trip.readings.items()
        ],
    }


def _rule(service: SafetyService, watch: Watch) -> dict[str, Any]:
    rule = watch.rule
    return {
        "id": watch.id,
        "cause": rule.cause.value,
        "name": service.wiring.title(rule.cause, rule.input),
        "severity": rule.severity.value,
        "state": watch.state.value,
        "check": rule.check.value,
        **_source(service, rule.input),
        "value": plain(service.safety.inputs.get(rule.input, NOT_MAPPED)),
        "limit": None if rule.check in (Check.ON, Check.OFF, Check.MISSING) else rule.limit,
        "delay_s": rule.delay_s,
        "assets": _asset_names(service, rule.assets),
    }


def _chain(service: SafetyService) -> dict[str, Any] | None:
    wiring = service.wiring
    if not (feedback := wiring.protection.chain_closed or wiring.chain):
        return None

    def flag(name: str | None) -> bool | None:
        reading = service.safety.inputs.get(name or "")
        return reading if isinstance(reading, bool) else None

    return {
        "entity_id": wiring.chain,
        "wanted": service.verdict.chain,
        "output": flag(wiring.chain),
        "closed": flag(feedback),
    }


def overview(service: SafetyService, *, with_readings: bool = True) -> dict[str, Any]:
    safety, wiring = service.safety, service.wiring
    state, cause, _ = gravest(service)
    blockers = safety.reset_blockers() if safety.latch else []
    return {
        "state": state,
        "emergency": safety.latch is not None,
        "cause": cause.value if cause else None,
        "chain": _chain(service),
        "stopped": sorted(_asset_names(service, service.verdict.stopped)),
        "unconfirmed": [wiring.entity_id(name) for name in service.outputs.unconfirmed_stops()],
        "reset_blocked_by": list(dict.fromkeys(map(service.obstacle, blockers))),
        "local_reset_only": wiring.local_reset_only,
        "commissioning_until": _iso(safety.commissioning_until),
        "rules": [_rule(service, watch) for watch in safety.watches],
        "trips": [_trip(service, trip, with_readings) for trip in reversed(safety.trips)],
    }
