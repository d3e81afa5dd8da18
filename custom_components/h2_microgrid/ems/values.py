"""An input is a value or a named reason why there is none. Missing is never zero."""

from enum import Enum


class Missing(Enum):
    """Why an input has no value."""

    NOT_MAPPED = "not_mapped"
    UNAVAILABLE = "unavailable"
    STALE = "stale"
    NOT_A_NUMBER = "not_a_number"
    WRONG_UNIT = "wrong_unit"
    IMPLAUSIBLE = "implausible"

    def __bool__(self) -> bool:
        """Refuse `if reading:`, which would read a missing input as on or as off."""
        raise TypeError("a missing input is neither true nor false")


type Value = float | Missing
type Flag = bool | Missing

NOT_MAPPED = Missing.NOT_MAPPED


def is_lost(reading: Value | Flag) -> bool:
    """Mapped, and without a value."""
    return isinstance(reading, Missing) and reading is not NOT_MAPPED
