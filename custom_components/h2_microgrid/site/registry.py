"""All parts of the site, in the order of their set-up."""

import pkgutil
from importlib import import_module

from . import parts
from .part import Part

_MODULES = [
    import_module(f"{parts.__name__}.{module.name}")
    for module in pkgutil.iter_modules(parts.__path__)
]
PARTS: list[type[Part]] = sorted(
    (module.PART for module in _MODULES if hasattr(module, "PART")), key=lambda part: part.order
)
