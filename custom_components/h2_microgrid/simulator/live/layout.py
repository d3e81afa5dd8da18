"""What the live plant is built from. Its timers are short, so that a visitor need not wait."""

from typing import Any

from ...ems.plant import Battery, FuelCell, Grid, HeatPump, Plant, Pv, Stack, Tank, Wallbox

MAX_SCALE = 10
STACKS = 3
WALLBOXES = 5
MEAN_LOAD_W = 2200.0
_QUICK: dict[str, Any] = {"min_run_s": 20.0, "min_rest_s": 10.0, "max_starts_per_day": 50}


def live_plant(scale: int = 1) -> Plant:
    """`scale` multiplies stacks, wallboxes, inverters and load, and enlarges tank and grid."""

    def ids(name: str, count: int = 1) -> list[str]:
        return [f"{name}_{number + 1}" for number in range(count * scale)]

    return Plant(
        batteries=tuple(
            Battery(
                id=name,
                capacity_kwh=11.5,
                max_charge_w=6000,
                max_discharge_w=6000,
                has_setpoint=True,
            )
            for name in ids("battery")
        ),
        pvs=tuple(Pv(id=name, rated_w=15000) for name in ids("pv")),
        stacks=tuple(Stack(id=name, ramp_s=20.0, **_QUICK) for name in ids("stack", STACKS)),
        fuel_cells=(FuelCell(id="fuel_cell", **_QUICK),),
        wallboxes=tuple(
            Wallbox(id=name, start_delay_s=10.0, stop_delay_s=30.0)
            for name in ids("wallbox", WALLBOXES)
        ),
        heat_pumps=(HeatPump(id="heat_pump", rated_w=1600, min_run_s=30.0),),
        tank=Tank(id="tank", volume_l=850.0 * scale, has_inlet_valve=True, has_outlet_valve=True),
        grid=Grid(id="grid", max_import_w=24000.0 * scale),
    )
