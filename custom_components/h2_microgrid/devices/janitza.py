"""Janitza UMG meters."""

from ..drivers.janitza import RULES, Janitza
from .ac_meter import CONF_INVERT, INVERT_FIELD, grid_roles, meter_sensors
from .context import DeviceContext
from .kind import DeviceKind


async def _connect(context: DeviceContext) -> Janitza:
    return Janitza(await context.modbus(RULES), invert=context.data.get(CONF_INVERT, False))


KIND = DeviceKind(
    key="janitza",
    title="Janitza",
    schemes=("tcp", "rtu+tcp", "serial"),
    modbus=RULES,
    fields=INVERT_FIELD,
    connect=_connect,
    entities=lambda _: meter_sensors(lambda readings: readings, "power"),
    poll_s=2.0,
    fastest_poll_s=0.2,
    roles={"grid": grid_roles("power")},
)
