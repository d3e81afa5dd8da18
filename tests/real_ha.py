"""A real Home Assistant process for tests. One start costs about 10 CPU-seconds: share it.

    async with running_plant(tmp_path) as ha:
        await becomes(ha, "switch.simulated_electrolyser_1_production", "on")

Neither the process nor its client is tied to an event loop, so a module's fixture may start
it with `asyncio.run`.
"""

from contextlib import asynccontextmanager

from custom_components.h2_microgrid.demo.home_assistant import HomeAssistantProcess
from custom_components.h2_microgrid.demo.plant import add_plant


@asynccontextmanager
async def running_plant(folder, external=None):
    """With a `PlantProcess` as `external`, the devices are outside Home Assistant's process."""
    async with HomeAssistantProcess(folder) as ha:
        await add_plant(ha, external and external.remote)
        yield ha


async def becomes(ha, entity_id, wanted, timeout_s=120):
    async def is_so():
        return await ha.client.state(entity_id) == wanted

    await ha.until(is_so, f"make {entity_id} {wanted}", timeout_s)
