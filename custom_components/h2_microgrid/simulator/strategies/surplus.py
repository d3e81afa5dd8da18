"""The battery first; stacks take true surplus, and the fuel cell covers what is left."""

from ...ems.settings import Strategy
from ..result import Case, Progress, Result
from ..year import run_managed


def run(case: Case, progress: Progress | None = None) -> Result:
    return run_managed(case, Strategy.SURPLUS, progress=progress)
