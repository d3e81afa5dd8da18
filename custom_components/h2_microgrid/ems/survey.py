"""Makes sense of a snapshot: the batteries as one, and the power that there is to share."""

import numpy as np

from ..units import HOUR_S
from .forecast.sun import sun_height
from .plant import Plant
from .snapshot import GridReading, Snapshot
from .timers import Delay
from .values import NOT_MAPPED, Missing, Value, is_lost
from .view import View

HOLD_S = 60.0
# Meters sample at different moments, so they may disagree by this much without a fault.
_DISAGREEMENT_W = 500.0
_CONTRADICTION_S = 60.0
_SILENT = (Missing.UNAVAILABLE, Missing.STALE)
# An array that last gave more than this part of its rating has not gone to sleep: it is lost.
_DUSK_SHARE = 0.1


class Survey:
    def __init__(self, plant: Plant, view: View) -> None:
        self._plant = plant
        self._view = view
        self._reported_at: float | None = None
        self._giving: dict[str, bool] = {}
        self._contradiction = Delay()
        self.contradicted = False
        # Nothing but a grid can carry a site that has no battery, even if none is set up.
        self._unmetered_grid = view.on_grid = plant.grid is None and not plant.batteries
        view.islanded = plant.grid is None and not self._unmetered_grid
        if batteries := plant.batteries:
            self._capacity_kwh = total = sum(b.capacity_kwh for b in batteries)
            view.wh_per_pct = total * 10
            view.floor_soc = sum(b.min_soc * b.capacity_kwh for b in batteries) / total
            view.top_soc = sum(b.max_soc * b.capacity_kwh for b in batteries) / total
        else:
            view.battery_w = 0.0

    def read(self, snapshot: Snapshot) -> None:
        """Needs the view's `steered_w` and `fuel_cells_w`."""
        view = self._view
        if snapshot.grid:
            self._read_grid(snapshot.grid)
        if self._plant.batteries:
            self._read_batteries(snapshot)
        view.pv_w = self._pv_w(snapshot)

        net_w = self._net_w(snapshot)
        if isinstance(net_w, Missing):
            view.net_w = net_w
            view.gap = view.continued(view.gap, self._name_absent(snapshot), HOLD_S)
            self.contradicted = self._contradiction.passed(False, view, _CONTRADICTION_S)
            return
        # An old sample knows nothing of what was switched since: it must not count twice.
        if view.new_sample or isinstance(view.net_w, Missing):
            view.net_w = net_w
        view.gap = view.soc_gap

    def _pv_w(self, snapshot: Snapshot) -> Value:
        """Many inverters sleep at night. What they give then is known all the same."""
        total = 0.0
        for pv in self._plant.pvs:
            power_w = snapshot.pvs[pv.id].power_w
            if not isinstance(power_w, Missing):
                total += power_w
                self._giving[pv.id] = power_w > _DUSK_SHARE * pv.rated_w
            elif power_w not in _SILENT or self._giving.get(pv.id) or not self._is_night():
                return power_w
        return total if snapshot.pvs else NOT_MAPPED

    def _is_night(self) -> bool:
        place = (self._plant.latitude, self._plant.longitude)
        if place == (0.0, 0.0):  # not given
            return False
        return bool(sun_height(np.array([self._view.now]), *place)[0] <= 0)

    def _read_grid(self, grid: GridReading) -> None:
        view = self._view
        if isinstance(grid.off_grid, Missing):
            view.on_grid = grid.off_grid is NOT_MAPPED
        else:
            view.islanded = grid.off_grid
            view.on_grid = not grid.off_grid
        view.grid_w = grid.power_w
        reported_at = grid.reported_at
        view.new_sample = view.islanded or reported_at is None or reported_at != self._reported_at
        self._reported_at = reported_at

    def _read_batteries(self, snapshot: Snapshot) -> None:
        view = self._view
        per_cycle = HOUR_S / view.cycle_s
        charge = power = stored_wh = room_wh = take_w = give_w = 0.0
        no_soc = no_power = None
        name = ""
        for battery in self._plant.batteries:
            reading = snapshot.batteries[battery.id]
            if isinstance(reading.power_w, Missing):
                no_power = reading.power_w
            else:
                power += reading.power_w
            soc = reading.soc
            if isinstance(soc, Missing):
                no_soc, name = soc, f"{battery.id}.soc"
                continue
            kwh = battery.capacity_kwh
            charge += soc * kwh
            if reading.fault is True:
                continue
            if soc > battery.min_soc:
                wh = (soc - battery.min_soc) * kwh * battery.discharge_efficiency_pct / 10
                stored_wh += wh
                give_w += min(wh * per_cycle, battery.max_discharge_w)
            if soc < battery.max_soc:
                wh = (battery.max_soc - soc) * kwh * 1000 / battery.charge_efficiency_pct
                room_wh += wh
                take_w += min(wh * per_cycle, battery.max_charge_w)
        view.battery_w = power if no_power is None else no_power
        view.stored_wh, view.room_wh, view.take_w, view.give_w = stored_wh, room_wh, take_w, give_w
        if no_soc is None:
            view.soc, view.soc_gap = charge / self._capacity_kwh, None
        else:
            view.soc, view.soc_gap = no_soc, view.continued(view.soc_gap, name, HOLD_S)

    def _net_w(self, snapshot: Snapshot) -> Value:
        """From the flows at the grid and the batteries; from PV and load where none is mapped."""
        view = self._view
        pv_w, load_w, battery_w = view.pv_w, snapshot.load_w, view.battery_w
        if self._unmetered_grid and not snapshot.pvs:
            pv_w = 0.0
        grid_w = 0.0 if view.islanded else view.grid_w
        base_w = view.base_load_w = (
            load_w if isinstance(load_w, Missing) else max(load_w - view.steered_w, 0.0)
        )
        if isinstance(grid_w, Missing) or isinstance(battery_w, Missing):
            for absent in (grid_w, battery_w):
                if is_lost(absent):
                    return absent
            if not isinstance(pv_w, Missing) and not isinstance(base_w, Missing):
                return pv_w - base_w
            if self._unmetered_grid:
                return pv_w if base_w is NOT_MAPPED or isinstance(pv_w, Missing) else base_w
            if isinstance(grid_w, Missing) or view.islanded:
                return NOT_MAPPED
            battery_w = 0.0  # a battery without a meter is part of the load
        net_w = view.steered_w - view.fuel_cells_w - battery_w - grid_w
        if isinstance(pv_w, Missing):
            return net_w

        impossible = net_w - view.guessed_w > pv_w + _DISAGREEMENT_W
        self.contradicted = self._contradiction.passed(impossible, view, _CONTRADICTION_S)
        if isinstance(base_w, Missing):
            view.base_load_w = Missing.IMPLAUSIBLE if impossible else max(pv_w - net_w, 0.0)
        elif view.islanded or net_w > pv_w - base_w + _DISAGREEMENT_W:
            return min(net_w, pv_w - base_w)
        return min(net_w, pv_w)

    def _name_absent(self, snapshot: Snapshot) -> str:
        """A mapped input that has no value, or else the one that would have to be mapped."""
        inputs = [(f"{key}.power_w", r.power_w) for key, r in snapshot.batteries.items()]
        if self._plant.grid and not self._view.islanded:
            inputs.insert(0, (f"{self._plant.grid.id}.power_w", self._view.grid_w))
        inputs += [(f"{key}.power_w", r.power_w) for key, r in snapshot.pvs.items()]
        inputs.append(("load_w", snapshot.load_w))
        absent = [(value is NOT_MAPPED, n) for n, value in inputs if isinstance(value, Missing)]
        return min(absent, key=lambda item: item[0])[1]
