"""The connection's limits on what is steered: fuses, import, and the grid operator's."""

from math import inf

from .ceilings import Ceiling, fit
from .decision import AssetDecision, Reason
from .external_limit import ExternalLimit
from .plant import Grid
from .snapshot import GridReading
from .survey import HOLD_S
from .timers import Peak
from .unit import Load
from .values import NOT_MAPPED, Missing, is_lost
from .view import Gap, View

# Room on a line is handed out only once it has been there this long.
_PEAK_S = 30.0
_NO_LIMIT = (inf, Reason.IDLE)


class GridLimits:
    def __init__(self, grid: Grid, loads: list[Load], view: View) -> None:
        self.external = ExternalLimit(grid, view)
        self.gap: Gap | None = None
        self._grid = grid
        self._loads = loads
        self._view = view
        self._peaks = [Peak(), Peak(), Peak()]
        self._others_w = [0.0, 0.0, 0.0]

    def observe(self, reading: GridReading) -> None:
        self.external.observe(reading)
        if self._grid.fuse_a is not None and not self._view.islanded:
            self._read_lines(reading)

    def _read_lines(self, reading: GridReading) -> None:
        """What each line carries besides the steered loads."""
        view, grid = self._view, self._grid
        absent = None
        for line, amps in enumerate(
            (reading.current_l1_a, reading.current_l2_a, reading.current_l3_a)
        ):
            if not isinstance(amps, Missing):
                other_w = self._without_steered_w(amps * grid.voltage_v, line)
            elif amps is not NOT_MAPPED:
                absent = f"{grid.id}.current_l{line + 1}_a"
                continue
            elif not isinstance(view.grid_w, Missing):
                # All that is not steered may be on this one line.
                base_w = 0.0 if isinstance(view.base_load_w, Missing) else view.base_load_w
                other_w = max(view.grid_w - view.steered_w, base_w)
            elif view.grid_w is not NOT_MAPPED:
                absent = f"{grid.id}.power_w"
                continue
            else:
                other_w = 0.0
            peak_w = self._peaks[line].over(_PEAK_S, other_w, view.now)
            self._others_w[line] = peak_w if view.new_sample else max(peak_w, self._others_w[line])
        self.gap = None if absent is None else view.continued(self.gap, absent, HOLD_S)

    def _without_steered_w(self, line_w: float, line: int) -> float:
        ceiling = Ceiling(0.0, Reason.FUSE_LIMIT, line)
        sure_w = guessed_w = 0.0
        for load in self._loads:
            if load.metered and load.lines:
                sure_w += ceiling.part(load) * load.drawn_w
            else:
                guessed_w += ceiling.part(load) * load.drawn_w
        # A guess may be too high, so it never makes a line look as if it fed in.
        return max(line_w - sure_w - guessed_w, min(line_w - sure_w, 0.0))

    def narrow(self, auxiliary_w: float, pumps_w: float) -> tuple[float, Reason]:
        """`auxiliary_w` comes with the stacks; `pumps_w` is what heat pumps draw by themselves.

        Returns how much more than now the batteries may take, and the limit that says so.
        """
        view, grid = self._view, self._grid
        if not self._loads and grid.fuse_a is None and self.external.limit_w == inf:
            return _NO_LIMIT
        net_w, own_w = self._without_grid_w()
        ceilings = [Ceiling(grid.max_import_w + own_w - auxiliary_w, Reason.IMPORT_LIMIT)]
        if (limit_w := self.external.limit_w) < inf:
            room_w = limit_w + max(net_w, -pumps_w) - auxiliary_w
            ceilings.append(Ceiling(room_w, Reason.EXTERNAL_LIMIT))
        if grid.fuse_a is not None:
            for load in self._loads:
                if self.gap and load.run:
                    load.forgo(self.gap, view)
            fuse_w = grid.fuse_a * grid.voltage_v
            ceilings += [
                Ceiling(fuse_w - other_w, Reason.FUSE_LIMIT, line)
                for line, other_w in enumerate(self._others_w)
            ]
        if view.gap and is_lost(view.grid_w):
            for load in self._loads:
                load.hold_level(view.gap)
        if len(ceilings) == 1:
            most_w = 0.0
            for load in self._loads:
                most_w += max(load.want_w, load.drawn_w, load.stuck_w)
            if most_w <= ceilings[0].room_w:
                return _NO_LIMIT
        fit(self._loads, ceilings)
        return self._left_to_batteries(ceilings[1:])

    def _without_grid_w(self) -> tuple[float, float]:
        """What the site itself has for steered loads: without the batteries' help, and with it."""
        view = self._view
        if not isinstance(view.net_w, Missing):
            net_w = view.net_w + view.fuel_cells_w
            return net_w, max(net_w, min(net_w + view.give_w, 0.0))
        # A battery whose meter is lost is part of the load.
        net_w = 0.0 if isinstance(view.grid_w, Missing) else view.steered_w - view.grid_w
        return net_w, net_w

    def _left_to_batteries(self, ceilings: list[Ceiling]) -> tuple[float, Reason]:
        battery_w = self._view.battery_w
        charging_w = 0.0 if isinstance(battery_w, Missing) else -battery_w
        left = [(0.0, self.gap.reason) if self.gap else _NO_LIMIT]
        for ceiling in ceilings:
            # A line's reading holds the battery's present flow; the surplus does not.
            room_w = ceiling.room_w - (charging_w if ceiling.line is None else 0.0)
            left.append((room_w, ceiling.reason))
        return min(left)

    def decision(self) -> AssetDecision:
        """With `external_limit`, the power is that limit."""
        external = self.external
        if self._view.islanded:
            return AssetDecision(reason=Reason.IDLE)
        if external.limit_w < inf:
            return AssetDecision(
                reason=Reason.EXTERNAL_LIMIT,
                power_w=external.limit_w,
                until=external.failsafe_until,
            )
        if self.gap:
            return AssetDecision(reason=self.gap.reason, missing_input=self.gap.name)
        return AssetDecision(reason=Reason.FEED_IN_LIMIT if self._view.curtailed else Reason.IDLE)
