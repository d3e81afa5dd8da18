"""A rolling plan of 48 hours, from the run's own past and the prices published by then."""

import math

from ...ems.advice import Advice, Situation
from ...ems.forecast import Forecaster
from ...ems.planner.advisor import Predictive
from ...ems.planner.plan import solve
from ...ems.planner.prices import Curve, Tariff
from ...ems.planner.programme import SolverError
from ...ems.planner.seasons import Seasons
from ...ems.settings import Settings, Strategy
from ...units import DAY_S, Floats
from ..result import Case, Progress, Result
from ..year import run_managed
from . import UnsuitableError

PUBLISHED_AT_S = 13 * 3600.0
"""By the site's clock, the next day's prices are known from then."""
RENEW_S = 7200.0
"""A site renews its plan more often. Errors of the forecast renew it sooner in both."""


class _Planner:
    def __init__(self, case: Case) -> None:
        plant = case.design.plant
        self._case = case
        self._forecaster = Forecaster(plant)
        self._predictive = Predictive(plant, self._forecaster.forecast, Seasons(plant), RENEW_S)
        self._known_until = -math.inf

    def advise(self, situation: Situation, settings: Settings) -> Advice | None:
        predictive = self._predictive
        self._forecaster.observe(situation)
        self._publish_prices(situation.now)
        predictive.observe(situation, settings)
        if task := predictive.due():
            predictive.accept(solve(task, predictive.plan))
        return predictive.advise(situation, settings)

    def _publish_prices(self, now: float) -> None:
        case, series = self._case, self._case.series
        day = (now + series.utc_offset_s - PUBLISHED_AT_S) // DAY_S
        until = (day + 2) * DAY_S - series.utc_offset_s
        if until == self._known_until:
            return
        self._known_until = until
        first = max(math.floor((until - 2 * DAY_S - series.start) / series.step_s), 0)
        end = min(math.ceil((until - series.start) / series.step_s), len(series))
        edges = tuple(series.start + step * series.step_s for step in range(first, end + 1))

        def known(prices: Floats) -> Curve:
            return Curve(edges, tuple(prices[first:end].tolist()))

        self._predictive.tariff = Tariff(
            buy=known(case.buy_price),
            sell=known(case.sell_price),
            spare_hydrogen=case.design.tariff.hydrogen_per_kg,
        )


def run(case: Case, progress: Progress | None = None) -> Result:
    try:
        return run_managed(case, Strategy.PREDICTIVE, _Planner(case), progress)
    except SolverError as error:
        raise UnsuitableError(
            f"predictive needs the HiGHS solver, which failed: {error}"
        ) from error
