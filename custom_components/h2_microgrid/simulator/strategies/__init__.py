"""The strategies of `simulate`: one module each, found by name.

Each has `run(case: Case, progress: Progress | None = None) -> Result`.
"""

from importlib import import_module
from pkgutil import iter_modules

from ..result import Case, Progress, Result


class UnsuitableError(ValueError):
    """The strategy cannot run this plant or series. The message says why."""


def names() -> list[str]:
    return [module.name for module in iter_modules(__path__) if not module.name.startswith("_")]


def run(name: str, case: Case, progress: Progress | None = None) -> Result:
    result: Result = import_module(f"{__name__}.{name}").run(case, progress)
    return result
