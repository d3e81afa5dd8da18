"""The event loop that does not sleep."""

import asyncio
import selectors

from custom_components.h2_microgrid.awake import staying_awake


def test_the_loop_sleeps_only_outside_and_timers_still_fire():
    waits = []

    class Watched(selectors.SelectSelector):
        def select(self, timeout=None):
            waits.append(timeout)
            return super().select(timeout)

    async def sleep_twice():
        with staying_awake():
            await asyncio.sleep(0.02)
        assert not any(waits)
        await asyncio.sleep(0.5)
        assert any(waits)

    loop = asyncio.SelectorEventLoop(Watched())
    try:
        loop.run_until_complete(sleep_twice())
    finally:
        loop.close()
