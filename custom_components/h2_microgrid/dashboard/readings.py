"""The plant's readings for the dashboard.

They go through the site's own channels, so the dashboard shows what the energy manager sees:
the same units and signs, and the same verdict on what is missing or stale.
"""

import time
from collections.abc import Mapping
from typing import Any

from ..ems.plant import Asset, FlexibleLoad, Stack, Wallbox
from ..ems.values import Missing
from ..safety.trips import Plain, plain
from ..site.runtime import Site


def readings(site: Site) -> dict[str, Any]:
    """A missing value is its reason, as text."""
    now, assets = time.time(), site.wiring.assets.values()
    situation = site.data.situation if site.data and site.last_update_success else None
    volts = site.plant.voltage_v
    values = {
        asset.id: {role: plain(channel.read(now)) for role, channel in asset.channels.items()}
        for asset in assets
    }
    return {
        "control_failed": site.control_error is not None,
        "load_w": plain(situation.base_load_w if situation else Missing.UNAVAILABLE),
        "soc": plain(situation.soc if situation else Missing.UNAVAILABLE),
        "assets": values,
        "estimates": {
            asset.id: _estimate_w(asset.spec, values[asset.id], volts)
            for asset in assets
            if "power_w" not in asset.channels
        },
    }


def _estimate_w(spec: Asset, values: Mapping[str, Plain], volts: float) -> float | None:
    """What an asset without a meter draws, judged by what it reads back. None if that is open."""
    flags = [values[role] for role in ("on", "plugged", "charging") if role in values]
    if any(flag is False for flag in flags):
        return 0.0
    if isinstance(spec, Wallbox):
        setting, watts_each = values["current_a"], spec.phases * volts
    elif isinstance(spec, Stack | FlexibleLoad):
        setting, watts_each = values.get("rate_pct", 100.0), spec.rated_w / 100
    else:
        return None
    is_known = all(flag is True for flag in flags)
    return setting * watts_each if is_known and isinstance(setting, float) else None
