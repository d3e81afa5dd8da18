"""The battery saves its room for the midday peak, by a forecast from the run's own past."""

from ...ems.advice import Advice, Situation
from ...ems.forecast import Forecaster
from ...ems.plant import Plant
from ...ems.pvprog import PvProg
from ...ems.settings import Settings, Strategy
from ..result import Case, Progress, Result
from ..year import run_managed


class _LearningPvProg(PvProg):
    def __init__(self, plant: Plant) -> None:
        self._forecaster = Forecaster(plant)
        super().__init__(plant, self._forecaster.forecast)

    def advise(self, situation: Situation, settings: Settings) -> Advice | None:
        self._forecaster.observe(situation)
        return super().advise(situation, settings)


def run(case: Case, progress: Progress | None = None) -> Result:
    plant = case.design.plant
    return run_managed(case, Strategy.PVPROG, _LearningPvProg(plant), progress)
