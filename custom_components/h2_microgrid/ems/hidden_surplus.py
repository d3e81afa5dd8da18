"""Finds the surplus that a throttled inverter hides.

While PV is throttled, the estimate only grows, and so consumers step up. Once they take more
than there is, the battery gives power, PV is no longer throttled, and its reading is the truth.
"""

from ..units import HOUR_S
from .plant import Plant
from .values import Missing
from .view import NOISE_W, View

_FULL_WITHIN_PCT = 1.0
# A clear morning's rise, as a part of rated PV power an hour.
_RISE_PER_H = 0.25
_STEP_S = 30.0
_STEP_W = 250.0
_MOST_HALVINGS = 3


def island_is_throttled(view: View) -> bool:
    """A full battery that rests while the load is carried: PV gives only what is asked."""
    if not view.islanded or isinstance(view.soc, Missing) or isinstance(view.net_w, Missing):
        return False
    if view.soc < view.top_soc - _FULL_WITHIN_PCT or view.fuel_cells_w:
        return False
    if not isinstance(view.pv_w, Missing) and view.pv_w <= 0:
        return False
    return abs(view.net_w - view.steered_w) <= NOISE_W


class HiddenSurplus:
    def __init__(self, plant: Plant, first_step_w: float, grain_w: float) -> None:
        """`first_step_w` is tried when PV has not been seen unthrottled yet.

        Consumers that move in steps leave up to `grain_w` of what they are offered.
        """
        self._grain_w = grain_w + _STEP_W
        self._rated_w = sum(pv.rated_w for pv in plant.pvs) or 4 * first_step_w
        self._first_step_w = first_step_w
        self._estimate_w: float | None = None
        self._seen_w = 0.0
        self._searching = False
        self._halvings = 0

    def estimate_w(self, view: View, net_w: float, throttled: bool) -> float:
        if not throttled:
            if self._searching:
                # Less than before the search: the sun is sinking, so try less often.
                fell = net_w <= self._seen_w + NOISE_W
                self._halvings = min(self._halvings + 1, _MOST_HALVINGS) if fell else 0
            elif view.room_wh > view.stored_wh / 4:
                self._halvings = 0
            self._searching = False
            self._estimate_w = self._seen_w = net_w
            return net_w

        self._searching = True
        if self._estimate_w is None:
            estimate_w = net_w + (0.0 if view.steered_w > NOISE_W else self._first_step_w)
        elif view.steered_w > NOISE_W and net_w > max(
            self._estimate_w - self._grain_w, self._seen_w + NOISE_W
        ):
            # All that was offered is taken, and it is more than was last seen.
            step_w = min(_STEP_W * view.dt / _STEP_S, self._first_step_w)
            estimate_w = max(self._estimate_w, net_w) + step_w
        else:
            rise_w = self._rated_w * _RISE_PER_H * view.dt / HOUR_S / 2**self._halvings
            estimate_w = self._estimate_w + rise_w
        base_w = 0.0 if isinstance(view.base_load_w, Missing) else view.base_load_w
        self._estimate_w = max(min(estimate_w, self._rated_w - base_w), net_w)
        return self._estimate_w
