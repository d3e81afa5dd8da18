"""What a person must be told of, though nothing stops for it."""

from .decision import Alarm
from .gas import Gas
from .survey import Survey
from .values import Missing
from .view import View

_CRITICAL_CLEARS_PCT = 2.0
_NONE: frozenset[Alarm] = frozenset()


class Alarms:
    def __init__(self, view: View, gas: Gas, survey: Survey) -> None:
        self._view, self._gas, self._survey = view, gas, survey
        self._critical = False

    def raised(self) -> frozenset[Alarm]:
        """While either store cannot be read, the critical alarm stays as it was."""
        soc, level_pct = self._view.soc, self._gas.level_pct
        if not isinstance(level_pct, Missing) and not isinstance(soc, Missing):
            settings = self._view.settings
            band = _CRITICAL_CLEARS_PCT if self._critical else 0.01
            self._critical = (
                soc <= settings.critical_soc + band
                and level_pct <= settings.critical_hydrogen_pct + band
            )
        alarms = _NONE
        if self._critical:
            alarms |= {Alarm.STORES_CRITICAL}
        if self._survey.contradicted:
            alarms |= {Alarm.SIGN_CONTRADICTION}
        return alarms
