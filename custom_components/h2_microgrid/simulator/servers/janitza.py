"""A Janitza UMG meter on a balanced three-phase line."""

import struct
from collections.abc import Sequence

from .modbus import ILLEGAL_FUNCTION, RefusalError, SimulatedUnit


class JanitzaMeter(SimulatedUnit):
    """Set the attributes to what flows; power is positive on import."""

    def __init__(self) -> None:
        super().__init__()
        self.power_w = 0.0
        self.line_power_w: tuple[float, float, float] | None = None
        """For an unbalanced load, in place of `power_w`."""
        self.voltage_v = 230.0
        self.frequency_hz = 50.0
        self.import_kwh = 0.0
        self.export_kwh = 0.0
        self.backwards = False

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        if function not in (3, 4):
            raise RefusalError(ILLEGAL_FUNCTION)
        for start, values in self._blocks().items():
            words = struct.unpack(f">{2 * len(values)}H", struct.pack(f">{len(values)}f", *values))
            self.holding.update(enumerate(words, start))
        return super().read(3, address, count)

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        raise RefusalError(ILLEGAL_FUNCTION)

    def _blocks(self) -> dict[int, list[float]]:
        sign = -1 if self.backwards else 1
        watts = [sign * line for line in self.line_power_w or [self.power_w / 3] * 3]
        apparent = [abs(line) for line in watts]
        amperes = [line / self.voltage_v if self.voltage_v else 0.0 for line in apparent]
        consumed, delivered = [1000 * self.import_kwh, 1000 * self.export_kwh][::sign]
        energies = (consumed - delivered, consumed, delivered)
        return {
            19000: [self.voltage_v] * 3 + [self.voltage_v * 3**0.5] * 3,
            19012: [*amperes, 0.0],
            19020: [*watts, sum(watts), *apparent, sum(apparent), 0.0, 0.0, 0.0, 0.0],
            19044: [1.0, 1.0, 1.0, self.frequency_hz],
            19054: [wh / share for wh in energies for share in (3, 3, 3, 1)],
        }
