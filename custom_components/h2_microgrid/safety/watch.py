"""One rule over time: its delay, its second occurrence, its hold and its latch."""

from dataclasses import asdict
from enum import IntEnum, StrEnum
from typing import Any

from ..ems.values import NOT_MAPPED, Missing
from .checks import Memory, Moment, condition
from .rules import LASTING_S, Check, Reading, Rule, Severity, Unknown

_WITHOUT_MEMORY = frozenset({Check.ON, Check.OFF, Check.ABOVE, Check.BELOW, Check.MISSING})


class Urgency(IntEnum):
    """What one new reading asks for."""

    NONE = 0
    EVALUATE = 1
    EMERGENCY = 2
    """The next evaluation that sees it will latch, so the stop need not wait for that."""


class RuleState(StrEnum):
    OK = "ok"
    NO_DATA = "no_data"
    SUSPENDED = "suspended"
    PENDING = "pending"
    ACTIVE = "active"
    LATCHED = "latched"
    """The cause has gone, and the rule waits for a reset."""


class Watch:
    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.id = rule.id
        self.latches = rule.latches or rule.severity is Severity.EMERGENCY
        self.active = False
        self.present: bool | None = None
        """Whether the condition held at the last evaluation; None when that is unknown."""
        self._suspended = False
        self._arrived = False
        self._memory = Memory()
        self._since: float | None = None
        self._counted = False
        self._first_at: float | None = None
        self._present_at = 0.0

    def update(self, moment: Moment, *, starting: bool, commissioning: bool) -> bool:
        """Evaluate the rule. True when it has just become active."""
        rule = self.rule
        self._suspended = commissioning and rule.off_in_commissioning
        self.present = self._condition(moment)
        if self.present is None and rule.unknown is not Unknown.CLEARS:
            # A gap does not restart the delay, or a flickering sensor would never trip.
            return False
        if not self.present:
            self._since, self._counted = None, False
            if self.active and not self.latches:
                self.active = moment.clock - self._present_at < rule.hold_s
            return False
        self._present_at = moment.clock
        if starting and rule.check is Check.MISSING and not self._arrived:
            return False
        if self._since is None:
            self._since = moment.clock
        lasted_s = moment.clock - self._since - rule.delay_s
        if self.active or lasted_s < 0:
            return False
        self.active = self._counts(moment.clock, lasted_s)
        return self.active

    def urgency(self, reading: Reading) -> Urgency:
        """Judge a new reading of the rule's input, and change nothing."""
        rule = self.rule
        if self._suspended or rule.check not in _WITHOUT_MEMORY or rule.only_while:
            return Urgency.NONE
        moment = Moment({rule.input: reading}, 0.0, 0.0)
        present = bool(condition(rule, self._since is not None, self._memory, moment))
        if present == bool(self.present):
            return Urgency.NONE
        waits = rule.delay_s or rule.repeat_window_s or rule.check is Check.MISSING
        if present and not waits and rule.severity is Severity.EMERGENCY:
            return Urgency.EMERGENCY
        return Urgency.EVALUATE

    def _condition(self, moment: Moment) -> bool | None:
        rule = self.rule
        if not self._arrived:
            self._arrived = not isinstance(moment.inputs.get(rule.input, NOT_MAPPED), Missing)
        gate = moment.inputs.get(rule.only_while, NOT_MAPPED) if rule.only_while else True
        if self._suspended or gate is not True:
            if self._memory.value is not None:
                self._memory = Memory()
            return None if isinstance(gate, Missing) and not self._suspended else False
        return condition(rule, self._since is not None, self._memory, moment)

    def _counts(self, clock: float, lasted_s: float) -> bool:
        window_s = self.rule.repeat_window_s
        if not window_s or lasted_s >= min(window_s, LASTING_S):
            return True
        if self._counted:
            return False
        repeated = self._first_at is not None and clock - self._first_at <= window_s
        self._counted, self._first_at = True, clock
        return repeated

    @property
    def blocks_reset(self) -> bool:
        if self.present is None:
            return self.rule.unknown is Unknown.BLOCKS_RESET
        return self.present and not self.rule.reset_forgives

    @property
    def waits_for_reset(self) -> bool:
        """A reset would end it. One that is only sitting out its hold ends by itself."""
        held_open = self.present is None and self.rule.unknown is Unknown.KEEPS
        return self.active and not self.blocks_reset and (self.latches or held_open)

    @property
    def state(self) -> RuleState:
        if self.active:
            return RuleState.LATCHED if self.waits_for_reset else RuleState.ACTIVE
        if self._suspended:
            return RuleState.SUSPENDED
        if self.present is None:
            return RuleState.NO_DATA
        return RuleState.PENDING if self.present else RuleState.OK

    def reset(self) -> None:
        self.active = self._counted = False
        self._since = self._first_at = None
        if self.present:
            self.present, self._memory = False, Memory()

    def forget_trend(self) -> None:
        """Take the next reading as it comes, unless it is in doubt already."""
        if self.rule.check in (Check.JUMPS, Check.FALLS) and self._since is None:
            self._memory = Memory()

    def dump(self) -> dict[str, Any] | None:
        """None when there is nothing to remember."""
        if not self.active and self._since is self._first_at is self._memory.value is None:
            return None
        return {
            "active": self.active,
            "since": self._since,
            "counted": self._counted,
            "first_at": self._first_at,
            "present_at": self._present_at,
            "memory": asdict(self._memory),
        }

    def restore(self, stored: dict[str, Any]) -> None:
        memory = stored["memory"]
        self.active = bool(stored["active"])
        self._since = optional_number(stored["since"])
        self._counted = bool(stored["counted"])
        self._first_at = optional_number(stored["first_at"])
        self._present_at = float(stored["present_at"])
        self._memory = Memory(
            optional_number(memory["value"]),
            float(memory["at"]),
            float(memory["total"]),
            [float(value) for value in memory["history"]],
        )


def optional_number(stored: Any) -> float | None:
    return None if stored is None else float(stored)
