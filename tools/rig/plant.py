"""The live plant in this process, for a Home Assistant in another."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from custom_components.h2_microgrid.simulator.live.plant import LivePlant
from custom_components.h2_microgrid.simulator.live.remote import RemotePlant, control_wire


@asynccontextmanager
async def serving(plant: LivePlant) -> AsyncIterator[RemotePlant]:
    control = control_wire(plant)
    await plant.start()
    try:
        yield RemotePlant(await control.listen())
    finally:
        await control.close()
        await plant.close()


def parts[T](plant: LivePlant, kind: type[T]) -> list[T]:
    return [coupling for coupling in plant.couplings if isinstance(coupling, kind)]
