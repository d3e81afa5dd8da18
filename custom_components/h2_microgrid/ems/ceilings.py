"""Fits what the loads want under several ceilings at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from .decision import Reason
from .unit import Load

_TINY_W = 1e-6


@dataclass(slots=True)
class Ceiling:
    room_w: float
    """For all steered loads together."""
    reason: Reason
    line: int | None = None
    """None: the sum over all lines."""

    def part(self, load: Load) -> float:
        """How much of the load's power counts here."""
        if self.line is None or not load.lines:
            return 1.0
        return 1 / len(load.lines) if self.line in load.lines else 0.0


def fit(loads: Sequence[Load], ceilings: Sequence[Ceiling]) -> None:
    """Cut loads from the last rank up, evenly within a rank. Each ceiling keeps what is left."""
    steerable = [load for load in loads if not load.stuck_w]
    for ceiling in ceilings:
        ceiling.room_w -= sum(ceiling.part(load) * load.stuck_w for load in loads)
    wanting = [load for load in steerable if load.want_w]
    wanting.sort(key=lambda load: (load.rank, not load.switch.on))
    rooms_w = [ceiling.room_w for ceiling in ceilings]
    for _, same_rank in groupby(wanting, lambda load: load.rank):
        _share(list(same_rank), ceilings)

    # What was just cut still draws, so nothing rises into its room before it has gone.
    for ceiling, room_w in zip(ceilings, rooms_w, strict=True):
        ceiling.room_w = room_w - sum(ceiling.part(load) * _kept_w(load) for load in steerable)
    for load in wanting:
        kept_w = _kept_w(load)
        if load.want_w > min(load.set_w, kept_w):
            free_w, tightest = _free_w(load, ceilings)
            if load.want_w > kept_w + max(free_w, 0.0) + _TINY_W:
                load.cut(kept_w + max(free_w, 0.0), tightest.reason)
            _spend(load, max(load.want_w - kept_w, 0.0), ceilings)


def _kept_w(load: Load) -> float:
    return max(load.drawn_w, min(load.want_w, load.set_w))


def _free_w(load: Load, ceilings: Sequence[Ceiling]) -> tuple[float, Ceiling]:
    """The most that `load` could add, and the ceiling that says so."""
    parts = ((ceiling.part(load), ceiling) for ceiling in ceilings)
    return min(((c.room_w / part, c) for part, c in parts if part), key=lambda pair: pair[0])


def _spend(load: Load, power_w: float, ceilings: Sequence[Ceiling]) -> None:
    for ceiling in ceilings:
        ceiling.room_w -= ceiling.part(load) * power_w


def _share(loads: list[Load], ceilings: Sequence[Ceiling]) -> None:
    """Serve minimums in the given order, then raise all alike until each meets a ceiling."""
    shares_w: dict[Load, float] = {}
    for load in loads:
        least_w = min(load.min_w, load.want_w)
        free_w, tightest = _free_w(load, ceilings)
        if free_w + _TINY_W < least_w:
            load.stop(tightest.reason)
        else:
            shares_w[load] = least_w
            _spend(load, least_w, ceilings)
    while shares_w:
        rise_w = min(load.want_w - share_w for load, share_w in shares_w.items())
        for ceiling in ceilings:
            if parts := sum(ceiling.part(load) for load in shares_w):
                rise_w = min(rise_w, max(ceiling.room_w, 0.0) / parts)
        for load in shares_w:
            shares_w[load] += rise_w
            _spend(load, rise_w, ceilings)
        for load, share_w in list(shares_w.items()):
            free_w, tightest = _free_w(load, ceilings)
            if share_w + _TINY_W >= load.want_w:
                del shares_w[load]
            elif free_w <= _TINY_W:
                load.cut(shares_w.pop(load), tightest.reason)
