"""Turns a limit on the 10-minute mean of feed-in into a limit on its momentary value."""

from bisect import bisect_right
from math import exp

WINDOW_S = 600.0
_PROPORTIONAL = 3.0
_INTEGRAL_PER_S = 1 / 300
_DERIVATIVE_S = 30.0
# The inverter needs time to follow, so the mean is also checked this far ahead.
_LOOK_AHEAD_S = (10.0, 20.0, 40.0)


class FeedInMean:
    """A PID controller on the running mean, under a cap that the window's energy sets."""

    def __init__(self, limit_w: float, cycle_s: float) -> None:
        self._limit_w = limit_w
        self._cycle_s = cycle_s
        self._times: list[float] = []
        self._fed_ws: list[float] = []
        self._integral_ws = 0.0

    def allowed_w(self, now: float, export_w: float) -> float:
        """Takes this cycle's feed-in. Time that was not seen counts as spent at the limit."""
        limit_w, times, fed_ws = self._limit_w, self._times, self._fed_ws
        dt = now - times[-1] if times else -1.0
        if not 0 <= dt < WINDOW_S:
            times[:], fed_ws[:] = [now - WINDOW_S, now], [0.0, limit_w * WINDOW_S]
            self._integral_ws = dt = 0.0
        elif dt:
            seen_s = min(dt, 2 * self._cycle_s)
            times.append(now)
            fed_ws.append(fed_ws[-1] + max(export_w, 0.0) * seen_s + limit_w * (dt - seen_s))
            old = bisect_right(times, now - WINDOW_S) - 1
            del times[:old], fed_ws[:old]

        error_w = limit_w - self._fed_since_ws(now - WINDOW_S) / WINDOW_S
        # The integral forgets at the window's pace, so that a night does not wind it up.
        self._integral_ws = self._integral_ws * exp(-dt / WINDOW_S) + error_w * dt
        rooms_w = []
        for look_ahead_s in _LOOK_AHEAD_S:
            ahead_s = min(max(look_ahead_s, self._cycle_s), WINDOW_S)
            staying_ws = self._fed_since_ws(now - WINDOW_S + ahead_s)
            rooms_w.append((limit_w * WINDOW_S - staying_ws) / ahead_s)
        leaving_w = rooms_w[-1] - error_w * WINDOW_S / ahead_s
        slope_w_s = (leaving_w - max(export_w, 0.0)) / WINDOW_S
        pid_w = (
            _PROPORTIONAL * error_w
            + _INTEGRAL_PER_S * self._integral_ws
            + _DERIVATIVE_S * slope_w_s
        )
        return max(min(limit_w + pid_w, *rooms_w), 0.0)

    def _fed_since_ws(self, moment: float) -> float:
        times, fed_ws = self._times, self._fed_ws
        after = min(max(bisect_right(times, moment), 1), len(times) - 1)
        part = (moment - times[after - 1]) / (times[after] - times[after - 1])
        return fed_ws[-1] - fed_ws[after - 1] - part * (fed_ws[after] - fed_ws[after - 1])
