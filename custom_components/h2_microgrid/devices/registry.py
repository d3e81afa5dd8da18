"""All kinds of device: each module in this package that has a `KIND`."""

import pkgutil
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from .kind import DeviceKind

_MODULES = [
    import_module(f"{__package__}.{module.name}")
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
    if module.name != "flow"  # it imports this registry
]
KINDS: Mapping[str, DeviceKind] = {
    module.KIND.key: module.KIND for module in _MODULES if hasattr(module, "KIND")
}
