"""Link settings and limits of devices whose addresses come from their owner's manual."""

from dataclasses import dataclass, field

from ..base import Identity
from ..modbus import ModbusRules


@dataclass(frozen=True, kw_only=True)
class Limits:
    max_registers: int = 125
    max_gap: int = 16
    """So many unlisted registers may be read along, to save a request."""


@dataclass(frozen=True, kw_only=True)
class Preset:
    identity: Identity = field(default_factory=Identity)
    rules: ModbusRules = field(default_factory=ModbusRules)
    limits: Limits = field(default_factory=Limits)


PRESETS = {
    "modbus": Preset(),
    # A request takes 98 ms whatever its length, so any gap is worth bridging.
    "enertwin": Preset(
        identity=Identity(manufacturer="MTT", model="EnerTwin"),
        rules=ModbusRules(baud=19200),
        limits=Limits(max_registers=80, max_gap=78),
    ),
    # A request takes 34 ms and each register 10 ms, so a gap of more than three costs time.
    "guentner_gmm": Preset(
        identity=Identity(manufacturer="Güntner", model="GMM"),
        rules=ModbusRules(baud=9600, timeout_s=1.0),
        limits=Limits(max_registers=20, max_gap=3),
    ),
}
