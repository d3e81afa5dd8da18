"""One switched device, as it passes through a cycle's stages."""

from collections.abc import Sequence

from .decision import AssetDecision, Reason
from .timers import Switch
from .view import Gap, View

# A person's wish, and the hysteresis strategy's, which goes by the charge alone.
_NEED_NO_METER = (Reason.MANUAL, Reason.BATTERY_HIGH)


class Unit:
    """Each stage may change `want_w` and say why; the commands are made from it at the end."""

    def __init__(self, asset_id: str, switch: Switch, min_w: float, max_w: float) -> None:
        self.id = asset_id
        self.switch = switch
        self.min_w = min_w
        self.max_w = max_w
        self.present_w = 0.0
        """What it draws or gives now."""
        self.set_w = 0.0
        """What its read-back setpoint lets it draw or give."""
        self.fault = False
        self.winding_down = False
        """It is read back off, but has not finished with its gas."""
        self.run: bool | None = False
        """None leaves the device alone."""
        self.want_w = 0.0
        self.reason = Reason.IDLE
        self.until: float | None = None
        self.missing_input: str | None = None

    def within_range(self, power_w: float) -> float:
        return min(max(power_w, self.min_w), self.max_w)

    def start(self, power_w: float, reason: Reason, until: float | None = None) -> None:
        self.run, self.want_w = True, self.within_range(power_w)
        self.reason, self.until, self.missing_input = reason, until, None

    def stop(self, reason: Reason, until: float | None = None) -> None:
        self.run, self.want_w = False, 0.0
        self.reason, self.until, self.missing_input = reason, until, None

    def ride_out(self, gap: Gap, view: View) -> None:
        """Without an input nothing starts or rises, and what runs stops after a short hold."""
        if view.now < gap.hold_until and self.switch.on:
            self.run, self.want_w = None, self.set_w
            self.reason, self.until = gap.reason, gap.hold_until
        else:
            self.stop(gap.reason if view.now < gap.hold_until else Reason.INPUT_MISSING)
        self.missing_input = gap.name

    def barred(self, view: View) -> bool:
        """Settle what neither a strategy nor a person can change."""
        if reason := view.forbidden(self.id):
            self.stop(reason)
        elif not self.switch.known:
            starting = view.now < view.starting_until
            self.stop(Reason.STARTING_UP if starting else Reason.INPUT_MISSING)
            self.missing_input = f"{self.id}.on"
            if starting:
                self.run = None
        elif self.fault:
            self.stop(Reason.DEVICE_FAULT)
        else:
            return False
        return True

    def overridden(self, view: View) -> bool:
        override = view.override(self.id)
        if override is None:
            return False
        if override.on:
            power_w = self.max_w if override.power_w is None else override.power_w
            self.start(power_w, Reason.MANUAL, override.until)
        else:
            self.stop(Reason.MANUAL, override.until)
        return True

    def decision(self, commands: dict[str, bool | float]) -> AssetDecision:
        """`commands` holds the setpoints, which go before the switch."""
        self.switch.wanted = self.run
        if self.run is not None:
            commands["on"] = self.run
        return AssetDecision(
            reason=self.reason,
            commands=commands,
            power_w=self.want_w,
            until=self.until,
            missing_input=self.missing_input,
        )


class Load(Unit):
    """A unit that draws power, and so takes part in the limits."""

    def __init__(self, asset_id: str, switch: Switch, min_w: float, max_w: float) -> None:
        super().__init__(asset_id, switch, min_w, max_w)
        self.rank = 0
        self.lines: tuple[int, ...] = ()
        """The lines that it draws from evenly. Empty: one line, and not known which."""
        self.metered = False
        self.drawn_w = 0.0
        """What it has on its lines now, as far as is known."""
        self.stuck_w = 0.0
        """What it may draw whatever is decided, because its link is lost."""
        self.may_use_storage = False
        self.essential = False
        """A lost input does not switch it off."""

    def forgo(self, gap: Gap, view: View) -> None:
        """It wants to run, but the input that would say whether it may is missing."""
        if self.essential and self.switch.on:
            return
        if self.want_w > self.set_w or view.now >= gap.hold_until:
            self.ride_out(gap, view)

    def hold_level(self, gap: Gap) -> None:
        """The meter that shows the room under a limit is lost, so it neither starts nor rises."""
        if not self.run or self.want_w <= self.set_w or self.reason in _NEED_NO_METER:
            return
        if self.switch.on:
            self.start(self.set_w, gap.reason)
        else:
            self.stop(gap.reason)
        self.missing_input = gap.name

    def cut(self, most_w: float, reason: Reason) -> None:
        if most_w + 1e-6 < self.min_w:
            self.stop(reason)
        else:
            self.start(most_w, reason)


def lines_of(phases: int, phase: int) -> tuple[int, ...]:
    return tuple((phase - 1 + offset) % 3 for offset in range(phases))


def spread(units: Sequence[Unit], total_w: float, reason: Reason) -> None:
    """Run all `units` at the same part of their range, so that they add up to `total_w`."""
    low = high = 0.0
    for unit in units:
        low += unit.min_w
        high += unit.max_w
    part = (total_w - low) / (high - low) if high > low else 0.0
    for unit in units:
        unit.start(unit.min_w + part * (unit.max_w - unit.min_w), reason)
