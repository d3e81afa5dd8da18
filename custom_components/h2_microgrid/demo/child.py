"""A Python module as a child process that cannot outlive us."""

import asyncio
import os
import signal
import site
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

_IMPORT_ROOT = Path(__file__).parents[3]
_POLL_S = 0.05


class Child:
    """It is tied to no event loop, so one loop may start it and another stop it."""

    def __init__(
        self,
        module: str,
        arguments: Sequence[str],
        output: Path,
        environment: Mapping[str, str] | None = None,
        python: Path | None = None,
    ) -> None:
        """It finds custom components beside `output`, and this one unless `python` is given."""
        paths = [str(output.parent)]
        if python is None:
            if str(_IMPORT_ROOT) not in site.getsitepackages():
                paths.append(str(_IMPORT_ROOT))
            paths.append(os.environ.get("PYTHONPATH", ""))
        variables = {"PYTHONPATH": os.pathsep.join(filter(None, paths)), **(environment or {})}
        tether = str(Path(__file__).with_name("tethered.py"))
        self.output = output
        with output.open("wb") as file:
            self._process = subprocess.Popen(
                [python or sys.executable, "-P", tether, module, *arguments],
                stdin=subprocess.PIPE,
                stdout=file,
                stderr=subprocess.STDOUT,
                env=os.environ | variables,
                # Ctrl-C then reaches only us, and we stop the children in order.
                start_new_session=True,
            )

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def exit_code(self) -> int | None:
        return self._process.poll()

    def last_words(self) -> str:
        lines = self.output.read_text(errors="replace").strip().splitlines()
        return lines[-1] if lines else "no output"

    async def ended(self) -> int:
        while (code := self.exit_code) is None:  # noqa: ASYNC110 - Popen has no event
            await asyncio.sleep(_POLL_S)
        return code

    async def stop(self, patience_s: float = 30.0) -> None:
        """Ask it to end, and then end what is left of it and of its own children."""
        self._process.terminate()
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(self.ended(), patience_s)
        finally:
            self.kill()

    def kill(self) -> None:
        tether = self._process.stdin
        if tether is None or tether.closed:
            return
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        self._process.wait()
        tether.close()
