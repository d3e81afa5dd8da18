"""Whether a rule's condition holds now: true, false, or None when an input is missing."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ..ems.values import NOT_MAPPED, Missing
from .rules import Check, Inputs, Rule

_SLICES = 6
"""`falls` keeps one value for each of this many slices of its window."""


@dataclass(slots=True)
class Memory:
    """What a check keeps between evaluations. It is stored, so a restart hides nothing."""

    value: float | None = None
    at: float = 0.0
    total: float = 0.0
    history: list[float] = field(default_factory=list)


@dataclass(slots=True)
class Moment:
    inputs: Inputs
    clock: float
    elapsed_s: float


def _above(rule: Rule, value: float, holds: bool, _: Memory, __: Moment) -> bool:
    return value > rule.limit - rule.margin * holds


def _below(rule: Rule, value: float, holds: bool, _: Memory, __: Moment) -> bool:
    return value < rule.limit + rule.margin * holds


def _disagrees(rule: Rule, value: float, holds: bool, _: Memory, moment: Moment) -> bool | None:
    other = moment.inputs.get(rule.other or "", NOT_MAPPED)
    if isinstance(other, Missing):
        return None
    return abs(value - other) > rule.limit - rule.margin * holds


def _stuck(rule: Rule, value: float, _: bool, memory: Memory, moment: Moment) -> bool:
    rate = moment.inputs.get(rule.other, NOT_MAPPED) if rule.other else 1.0
    if value != memory.value:
        memory.value, memory.total = value, 0.0
    elif not isinstance(rate, Missing):
        memory.total += rate * moment.elapsed_s
    return abs(memory.total) > rule.limit


def _jumps(rule: Rule, value: float, _: bool, memory: Memory, moment: Moment) -> bool:
    # `value` and `at` are the last reading that was believed.
    if (
        memory.value is not None
        and abs(value - memory.value) > rule.limit
        and moment.clock - memory.at <= rule.window_s
    ):
        return True
    memory.value, memory.at = value, moment.clock
    return False


def _falls(rule: Rule, value: float, _: bool, memory: Memory, moment: Moment) -> bool:
    # Each slice counts with its lowest reading, so that a spike upwards is no fall afterwards.
    age_s = moment.clock - memory.at
    if memory.value is None or age_s > rule.window_s:
        memory.value, memory.at, memory.history = value, moment.clock, []
    elif age_s >= rule.window_s / _SLICES:
        kept = max(1, round(rule.window_s / age_s))
        memory.history = [*memory.history, memory.value][-kept:]
        memory.value, memory.at = value, moment.clock
    else:
        memory.value = min(memory.value, value)
    return max(memory.history, default=value) - value > rule.limit


_ON_VALUES: dict[Check, Callable[[Rule, float, bool, Memory, Moment], bool | None]] = {
    Check.ABOVE: _above,
    Check.BELOW: _below,
    Check.DISAGREES: _disagrees,
    Check.STUCK: _stuck,
    Check.JUMPS: _jumps,
    Check.FALLS: _falls,
}


def condition(rule: Rule, holds: bool, memory: Memory, moment: Moment) -> bool | None:
    """`holds` is the last answer, from which a margin counts."""
    reading = moment.inputs.get(rule.input, NOT_MAPPED)
    if rule.check is Check.MISSING:
        return isinstance(reading, Missing)
    if isinstance(reading, Missing):
        return None
    if rule.check is Check.ON:
        return bool(reading)
    if rule.check is Check.OFF:
        return not reading
    return _ON_VALUES[rule.check](rule, reading, holds, memory, moment)
