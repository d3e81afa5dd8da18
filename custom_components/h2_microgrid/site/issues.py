"""Repair issues for what only a person can mend. Each goes by itself once its cause has."""

from collections.abc import Iterator
from typing import NamedTuple

from homeassistant.core import callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from ..ems.decision import Alarm, Decision
from ..ems.snapshot import Snapshot
from ..ems.values import Missing
from .runtime import Site

_REVIEW_EVERY_S = 5.0
# Other integrations may take this long to start, or to come back from a reload.
_ABSENT_FOR_S = 300.0
_BAD_VALUE_FOR_S = 60.0
_PATIENCE_S = {
    Missing.WRONG_UNIT: 0.0,
    Missing.NOT_A_NUMBER: _BAD_VALUE_FOR_S,
    Missing.IMPLAUSIBLE: _BAD_VALUE_FOR_S,
    Missing.STALE: _ABSENT_FOR_S,
}


class _Problem(NamedTuple):
    key: str
    entity: str = ""
    cause: str = ""
    patience_s: float = 0.0


class Issues:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._since: dict[str, float] = {}
        self._raised: set[str] = set()
        self._reviewed_at = -_REVIEW_EVERY_S
        site.config_entry.async_on_unload(lambda: self._withdraw(set(self._raised)))

    @callback
    def async_review(self, snapshot: Snapshot, decision: Decision) -> None:
        now = self._site.hass.loop.time()
        if now - self._reviewed_at < _REVIEW_EVERY_S:
            return
        self._reviewed_at = now
        problems = {
            f"{problem.key}_{problem.entity}".rstrip("_"): problem
            for problem in self._problems(snapshot.now, decision)
        }
        self._since = {issue_id: self._since.get(issue_id, now) for issue_id in problems}
        self._withdraw(self._raised - problems.keys())
        for issue_id, problem in problems.items():
            if issue_id not in self._raised and now - self._since[issue_id] >= problem.patience_s:
                self._raise(issue_id, problem)

    def _problems(self, now: float, decision: Decision) -> Iterator[_Problem]:
        site = self._site
        for alarm in decision.alarms:
            yield _Problem(alarm.value)
        for name, channel in site.wiring.channels():
            reading = channel.read(now)
            if not isinstance(reading, Missing):
                continue
            if reading in _PATIENCE_S:
                label = site.wiring.label(name)
                yield _Problem(f"input_{reading.value}", label, "", _PATIENCE_S[reading])
            for entity_id in channel.entity_ids:
                if site.hass.states.get(entity_id) is None:
                    yield _Problem("input_removed", entity_id, "", _ABSENT_FOR_S)
        for asset_id, actuator in site.actuators.by_asset.items():
            for role, cause in actuator.ignored.items():
                yield _Problem("command_ignored", site.wiring.label(f"{asset_id}.{role}"), cause)

    def _raise(self, issue_id: str, problem: _Problem) -> None:
        self._raised.add(issue_id)
        is_critical = problem.key == Alarm.STORES_CRITICAL
        ir.async_create_issue(
            self._site.hass,
            DOMAIN,
            issue_id,
            is_fixable=False,
            severity=ir.IssueSeverity.CRITICAL if is_critical else ir.IssueSeverity.ERROR,
            translation_key=problem.key,
            translation_placeholders={"entity": problem.entity, "cause": problem.cause},
        )

    def _withdraw(self, issue_ids: set[str]) -> None:
        for issue_id in issue_ids:
            ir.async_delete_issue(self._site.hass, DOMAIN, issue_id)
        self._raised -= issue_ids
