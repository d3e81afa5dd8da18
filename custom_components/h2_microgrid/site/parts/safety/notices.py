"""Tells people what the safety service has found: events, repair issues, entities and the log."""

from collections.abc import Iterator
from typing import NamedTuple

from homeassistant.core import callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
from homeassistant.util import slugify

from ....const import DOMAIN, LOGGER
from ....ems.values import NOT_MAPPED
from ....local_time import local
from ....safety.rules import Cause, Severity
from ....safety.trips import Trip, plain
from ....safety.watch import Watch
from .overview import trip_summary
from .service import SafetyService

EVENT_TRIP = f"{DOMAIN}_trip"
EMERGENCY_ISSUE = "emergency_stop"
_UNCONFIRMED_S = 30.0


class _Issue(NamedTuple):
    key: str
    severity: ir.IssueSeverity
    placeholders: dict[str, str]


class Notices:
    def __init__(self, service: SafetyService) -> None:
        self._service, self._hass, self._wiring = service, service.hass, service.wiring
        self._active = {watch.id for watch in service.safety.watches if watch.active}
        self._shown: object = None
        self._raised: dict[str, _Issue] = {}

    @callback
    def async_review(self) -> None:
        service = self._service
        trips = service.safety.take_new_trips()
        standing = (service.standing, service.outputs.unconfirmed_stops(_UNCONFIRMED_S))
        if standing == self._shown and not trips:
            return
        self._shown = standing
        active = [watch for watch in service.safety.watches if watch.active]
        known, self._active = self._active, {watch.id for watch in active}
        known |= {trip.rule for trip in trips if trip.rule}
        # Stops of single assets say nothing new while everything is stopped.
        unrecorded = [
            self._as_trip(watch)
            for watch in active
            if watch.id not in known and watch.rule.severity is not Severity.STOP_ASSET
        ]
        service.site.async_update_listeners()
        self._show(dict(self._issues(active)))
        for trip in (*trips, *unrecorded):
            self._announce(trip)

    @callback
    def async_withdraw(self) -> None:
        # A latch outlasts the site's unloading, and so does its issue.
        self._show({key: issue for key, issue in self._raised.items() if key == EMERGENCY_ISSUE})

    def _as_trip(self, watch: Watch) -> Trip:
        rule = watch.rule
        now = dt_util.utcnow().timestamp()
        trip = Trip(at=now, cause=rule.cause, severity=rule.severity, rule=watch.id)
        reading = self._service.safety.inputs.get(rule.input, NOT_MAPPED)
        trip.input, trip.value = rule.input, plain(reading)
        return trip

    def _announce(self, trip: Trip) -> None:
        latch = self._service.safety.latch
        follows = latch.cause.value if latch and latch is not trip else None
        cause = self._wiring.describe(trip.cause, trip.input)
        LOGGER.warning("Safety rule tripped, severity %s: %s", trip.severity, cause)
        self._hass.bus.async_fire(
            EVENT_TRIP, trip_summary(self._service, trip) | {"follows": follows}
        )

    def _issues(self, active: list[Watch]) -> Iterator[tuple[str, _Issue]]:
        service, wiring = self._service, self._wiring
        if latch := service.safety.latch:
            at = local(latch.at)
            texts = {"cause": wiring.describe(latch.cause, latch.input), "time": f"{at:%F %T}"}
            yield EMERGENCY_ISSUE, _Issue(EMERGENCY_ISSUE, ir.IssueSeverity.CRITICAL, texts)
        if names := service.outputs.unconfirmed_stops(_UNCONFIRMED_S):
            texts = {"entities": ", ".join(sorted(wiring.entity_id(name) or "" for name in names))}
            yield "stop_unconfirmed", _Issue("stop_unconfirmed", ir.IssueSeverity.CRITICAL, texts)
        # One issue for each cause, so that a gateway with thirty stacks does not raise thirty.
        groups: dict[str, list[Watch]] = {}
        for watch in active:
            rule = watch.rule
            if rule.severity is Severity.WARN or (
                rule.severity is Severity.STOP_ASSET and not latch
            ):
                own = rule.input.partition(".")[0] if rule.cause is Cause.USER_RULE else ""
                key = slugify(f"safety {rule.severity} {rule.cause} {own}")
                groups.setdefault(key, []).append(watch)
        for key, watches in groups.items():
            yield key, self._rule_issue(watches)
        yield from self._gaps()

    def _rule_issue(self, watches: list[Watch]) -> _Issue:
        wiring, rules = self._wiring, [watch.rule for watch in watches]
        sources = filter(None, (wiring.entity_id(r.input) or wiring.owner(r.input) for r in rules))
        texts = {
            "cause": wiring.title(rules[0].cause, rules[0].input),
            "sources": ", ".join(dict.fromkeys(sources)) or self._service.site.name,
        }
        if rules[0].severity is Severity.WARN:
            return _Issue("safety_warning", ir.IssueSeverity.WARNING, texts)
        assets = self._service.site.wiring.assets
        texts["assets"] = ", ".join(sorted({assets[a].name for r in rules for a in r.assets}))
        key = "safety_stop_latched" if rules[0].latches else "safety_stop"
        return _Issue(key, ir.IssueSeverity.ERROR, texts)

    def _gaps(self) -> Iterator[tuple[str, _Issue]]:
        plant, protection = self._service.site.plant, self._wiring.protection
        if (plant.stacks or plant.fuel_cells or plant.tank) and not protection.gas_alarms:
            yield "no_gas_alarm", _Issue("no_gas_alarm", ir.IssueSeverity.ERROR, {})
        if (tank := plant.tank) and (limit := protection.pressure_limit_bar(tank)) <= tank.full_bar:
            texts = {"limit": f"{limit:g}", "full": f"{tank.full_bar:g}"}
            yield "pressure_limit_low", _Issue("pressure_limit_low", ir.IssueSeverity.ERROR, texts)

    def _show(self, issues: dict[str, _Issue]) -> None:
        before, self._raised = self._raised, issues
        for issue_id in (before.keys() | {EMERGENCY_ISSUE}) - issues.keys():
            ir.async_delete_issue(self._hass, DOMAIN, issue_id)
        for issue_id, issue in issues.items():
            if before.get(issue_id) != issue:
                ir.async_create_issue(
                    self._hass,
                    DOMAIN,
                    issue_id,
                    is_fixable=issue_id == EMERGENCY_ISSUE,
                    severity=issue.severity,
                    translation_key=issue.key,
                    translation_placeholders=issue.placeholders,
                )
