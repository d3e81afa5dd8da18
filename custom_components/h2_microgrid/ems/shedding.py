"""On an island: switches loads off, the last rank first, before the battery is empty."""

from collections.abc import Sequence
from typing import Any

from .ceilings import Ceiling, fit
from .decision import Reason
from .heat_pump import Pump
from .stored import Stored, flag
from .unit import Load
from .values import Missing, is_lost
from .view import NOISE_W, View

# Points of charge above the battery's floor.
_FIRST_RANK_PCT = 3.0
_LAST_RANK_PCT = 8.0
_RETURN_PCT = 5.0


class Shedding:
    def __init__(self, loads: Sequence[Load], pumps: Sequence[Pump], view: View) -> None:
        self._loads = loads
        self._pumps = pumps
        self._view = view
        self._low: set[str] = set()

    def narrow(self, surplus_w: float, fuel_cells_w: float) -> None:
        """`fuel_cells_w` is what they could give."""
        view = self._view
        if view.soc_gap:
            for load in self._loads:
                if load.run and load.reason is not Reason.MANUAL:
                    load.forgo(view.soc_gap, view)
            return
        if view.gap and is_lost(view.net_w):
            for load in self._loads:
                load.hold_level(view.gap)
        wanted_w = 0.0
        for load in self._loads:
            wanted_w += load.want_w
        if not isinstance(view.soc, Missing):
            above_pct = view.soc - view.floor_soc
            if above_pct >= _LAST_RANK_PCT + _RETURN_PCT:
                self._low.clear()
            elif wanted_w or self._pumps or self._low:
                self._spare_battery(above_pct, surplus_w, fuel_cells_w)
        supply_w = surplus_w + view.give_w + fuel_cells_w + NOISE_W
        if wanted_w and wanted_w > supply_w and not view.gap:
            fit(self._loads, [Ceiling(supply_w, Reason.LOAD_SHED)])

    def dump(self) -> dict[str, Any]:
        return {load.id: load.id in self._low for load in self._loads}

    def restore(self, stored: Stored) -> None:
        self._low = {load.id for load in self._loads if flag(stored, load.id)}

    def _spare_battery(self, above_pct: float, surplus_w: float, fuel_cells_w: float) -> None:
        """A load whose level is reached runs on sun, or on hydrogen if it may, or not at all."""
        ranks = sorted({load.rank for load in self._loads})
        step_pct = (_LAST_RANK_PCT - _FIRST_RANK_PCT) / max(len(ranks) - 1, 1)
        left_w = surplus_w + NOISE_W / 2
        for load in sorted(self._loads, key=lambda load: (load.rank, not load.switch.on)):
            level_pct = _FIRST_RANK_PCT + step_pct * ranks.index(load.rank)
            if above_pct <= level_pct:
                self._low.add(load.id)
            elif above_pct >= level_pct + _RETURN_PCT:
                self._low.discard(load.id)
            if load.id in self._low and load.want_w:
                most_w = left_w + (fuel_cells_w if load.may_use_storage else 0.0)
                if load.want_w > most_w:
                    load.cut(most_w, Reason.LOAD_SHED)
            left_w -= load.want_w
        for pump in self._pumps:
            if pump.id in self._low and left_w + fuel_cells_w < pump.max_w:
                pump.shed(short=left_w + fuel_cells_w < NOISE_W)
