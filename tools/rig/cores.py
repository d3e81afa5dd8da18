"""Sets up the machine's cores for measuring latency."""

import multiprocessing
import os
from collections.abc import Iterator
from contextlib import contextmanager


def _idle_on(core: int, parent: int) -> None:
    os.sched_setaffinity(0, {core})
    os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    while os.getppid() == parent:
        os.sched_yield()


@contextmanager
def cores_awake() -> Iterator[None]:
    """As Linux's `idle=poll`: a virtual core that has halted waits for its host to wake it.

    Any other work comes before the processes that idle.
    """
    context = multiprocessing.get_context("spawn")
    idlers = [
        context.Process(target=_idle_on, args=(core, os.getpid()), daemon=True)
        for core in os.sched_getaffinity(0)
    ]
    for idler in idlers:
        idler.start()
    try:
        yield
    finally:
        for idler in idlers:
            idler.kill()
            idler.join()


@contextmanager
def apart_from(pid: int) -> Iterator[None]:
    """That process's main thread gets a core on which this one does not run."""
    cores = os.sched_getaffinity(0)
    theirs = {max(cores)}
    os.sched_setaffinity(pid, theirs)
    os.sched_setaffinity(0, cores - theirs or cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
