"""What a three-phase meter reads, whoever made it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

_LINES = ("l1", "l2", "l3")
_DIRECTED = ("power_w", "reactive_power_var", *(f"power_{line}_w" for line in _LINES))


@dataclass(frozen=True, kw_only=True)
class MeterReadings:
    """Power and currents are positive on import."""

    power_w: float | None = None
    power_l1_w: float | None = None
    power_l2_w: float | None = None
    power_l3_w: float | None = None
    current_l1_a: float | None = None
    current_l2_a: float | None = None
    current_l3_a: float | None = None
    voltage_l1_v: float | None = None
    voltage_l2_v: float | None = None
    voltage_l3_v: float | None = None
    apparent_power_va: float | None = None
    reactive_power_var: float | None = None
    frequency_hz: float | None = None
    energy_import_kwh: float | None = None
    energy_export_kwh: float | None = None


def tidy(value: float | None, scale: float = 1.0) -> float | None:
    """Without the digits that a float32 does not have, and without infinities."""
    if value is None or not math.isfinite(value):
        return None
    return round(value * scale, 3) + 0.0


def meter_readings(
    raw: Mapping[str, float | None], *, export_positive: bool = False, invert: bool = False
) -> MeterReadings:
    """From a meter's values by field name, but with its counters as `import_wh` and `export_wh`.

    `export_positive` is a maker's habit and leaves the counters alone; `invert` is a meter fitted
    backwards, whose counters are swapped too.
    """
    sign = -1 if export_positive != invert else 1
    values = {
        name: tidy(raw.get(name), sign if name in _DIRECTED else 1)
        for name in MeterReadings.__dataclass_fields__
    }
    for line in _LINES:
        # Meters disagree on the sign of a current, so it takes that of its line's power.
        if amperes := values[f"current_{line}_a"]:
            values[f"current_{line}_a"] = math.copysign(amperes, values[f"power_{line}_w"] or 1)
    counters = ("export_wh", "import_wh") if invert else ("import_wh", "export_wh")
    for name, counter in zip(("energy_import_kwh", "energy_export_kwh"), counters, strict=True):
        kwh = tidy(raw.get(counter), 0.001)
        values[name] = kwh and abs(kwh)
    return MeterReadings(**values)
