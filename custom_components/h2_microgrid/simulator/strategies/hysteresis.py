"""Stacks and fuel cell switch at fixed states of charge."""

from ...ems.settings import Strategy
from ..result import Case, Progress, Result
from ..year import run_managed


def run(case: Case, progress: Progress | None = None) -> Result:
    return run_managed(case, Strategy.HYSTERESIS, progress=progress)
