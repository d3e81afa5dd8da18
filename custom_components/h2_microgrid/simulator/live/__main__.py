"""The live plant as a process of its own, which outlives a Home Assistant that is killed."""

import argparse
import asyncio
from contextlib import suppress

from .layout import MAX_SCALE
from .plant import LivePlant
from .remote import control_wire
from .world import World


async def serve(scale: int, port: int) -> None:
    plant = LivePlant(World(scale))
    control = control_wire(plant)
    await plant.start()
    try:
        print(f"port: {await control.listen(port)}", flush=True)  # noqa: T201
        await asyncio.Event().wait()
    finally:
        await control.close()
        await plant.close()


if __name__ == "__main__":  # pragma: no cover - only ever a child process
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=int, default=1, choices=range(1, MAX_SCALE + 1))
    parser.add_argument("--port", type=int, default=0, help="for steering (default: a free one)")
    arguments = parser.parse_args()
    with suppress(KeyboardInterrupt):
        asyncio.run(serve(arguments.scale, arguments.port))
