"""What one cycle knows. `survey.py` fills it in, and every later stage reads it."""

from dataclasses import dataclass, field

from .advice import Advice
from .decision import Reason
from .settings import Override, Restrictions, Settings
from .values import NOT_MAPPED, Value

# Meters and inverters wander by about this much around zero.
NOISE_W = 100.0
_LONG_CYCLE_S = 60.0


@dataclass(slots=True)
class Gap:
    """An input that has no value, and until when what runs may carry on without it."""

    name: str
    hold_until: float
    reason: Reason = Reason.INPUT_MISSING


@dataclass(slots=True)
class View:
    cycle_s: float
    now: float = 0.0
    dt: float = 0.0
    """Since the last cycle; 0 across a restart or a jump of the clock."""
    starting_until: float = 0.0
    settings: Settings = field(default_factory=Settings)
    restrictions: Restrictions = field(default_factory=Restrictions)
    advice: Advice | None = None
    automatic: bool = False
    hysteresis: bool = False

    islanded: bool = False
    on_grid: bool = False
    """Known to be on the grid. Neither this nor `islanded` holds while that is unknown."""
    grid_w: Value = NOT_MAPPED
    new_sample: bool = True
    pv_w: Value = NOT_MAPPED
    base_load_w: Value = NOT_MAPPED
    net_w: Value = NOT_MAPPED
    """PV less base load: what there is to share, or, below zero, what is lacking."""
    steered_w: float = 0.0
    """What the consumers that the EMS switched on draw now."""
    guessed_w: float = 0.0
    """The part of that which no meter shows."""
    fuel_cells_w: float = 0.0
    curtailed: bool = False
    """A limit on the inverters binds."""
    gap: Gap | None = None
    """Set while `net_w` or the state of charge is missing."""
    soc_gap: Gap | None = None

    # All batteries as one. Energies and powers are on the AC side.
    soc: Value = NOT_MAPPED
    floor_soc: float = 0.0
    top_soc: float = 100.0
    wh_per_pct: float = 0.0
    battery_w: Value = NOT_MAPPED
    stored_wh: float = 0.0
    """Above the floor."""
    room_wh: float = 0.0
    take_w: float = 0.0
    """The most they can take throughout this cycle."""
    give_w: float = 0.0

    @property
    def long_cycle(self) -> bool:
        """The cycle stands for many short ones, so what is commanded holds for all of it."""
        return self.cycle_s >= _LONG_CYCLE_S

    def continued(self, gap: Gap | None, name: str, hold_s: float) -> Gap:
        """A gap that lasts keeps its first end, unless the clock was set back."""
        if gap is None or gap.hold_until > max(self.now + hold_s, self.starting_until):
            return self.gap_for(name, hold_s)
        over = self.now >= gap.hold_until
        return Gap(name, gap.hold_until, Reason.INPUT_MISSING if over else gap.reason)

    def gap_for(self, name: str, hold_s: float) -> Gap:
        if self.now < self.starting_until:
            return Gap(name, self.starting_until, Reason.STARTING_UP)
        return Gap(name, self.now + hold_s)

    def override(self, asset_id: str) -> Override | None:
        override = self.settings.overrides.get(asset_id)
        return override if override and self.now < override.until else None

    def forbidden(self, asset_id: str) -> Reason | None:
        if self.restrictions.emergency:
            return Reason.EMERGENCY_STOP
        return Reason.SAFETY_STOP if asset_id in self.restrictions.stopped else None
