"""Conversions, and the array type, that all layers share."""

from typing import TYPE_CHECKING, Final

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

type Floats = NDArray[np.float64]

HOUR_S: Final = 3600
DAY_S: Final = 86400.0
WS_PER_KWH: Final = 3.6e6
NOMINAL_V: Final = 230.0
