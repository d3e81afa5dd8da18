"""Runs in EMHASS's own environment: one problem a line in, one timed plan a line out."""

import json
import logging
import sys
from importlib import import_module, resources
from time import process_time
from typing import Any

pandas = import_module("pandas")
numpy = import_module("numpy")


def _optimiser(problem: dict[str, Any]) -> Any:
    defaults = resources.files("emhass") / "data" / "config_defaults.json"
    settings = json.loads(defaults.read_text()) | problem["settings"]
    settings["optimization_time_step"] = pandas.Timedelta(minutes=15)
    settings["time_zone"] = "UTC"
    return import_module("emhass.optimization").Optimization(
        *[settings] * 3,
        *("unit_load_cost", "unit_prod_price", "profit", {}, logging.getLogger("emhass")),
        num_timesteps=len(problem["buy"]),
    )


def main() -> None:
    # Kept between plans, as its server does, so that it need not build its model again.
    optimiser = None
    for line in sys.stdin:
        problem = json.loads(line)
        optimiser = optimiser or _optimiser(problem)
        series = [numpy.array(problem[key]) for key in ("pv_w", "load_w", "buy", "sell")]
        times = pandas.date_range("2026-01-01", periods=len(series[0]), freq="15min", tz="UTC")
        frame = pandas.DataFrame({"unit_load_cost": series[2], "unit_prod_price": series[3]}, times)
        began = process_time()
        plan = optimiser.perform_optimization(frame, *series, *problem["socs"])
        answer = {"seconds": process_time() - began, "status": optimiser.optim_status}
        answer |= {"grid_w": plan["P_grid"].tolist(), "battery_w": plan["P_batt"].tolist()}
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
