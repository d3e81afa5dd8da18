"""Rows streamed to a CSV file. The disk is only touched from a thread, so it cannot cost a tick."""

import asyncio
import errno
import os
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import TextIO

from ..csv_text import Cell, Dialect
from ..data_folder import require_free_space
from .run import Capture
from .sheet import Row

DEFAULT_MAX_MB = 1000
_WRITE_EVERY_S = 1.0
_SYNC_EVERY_S = 5.0
_LONGEST_BACKLOG = 50_000_000


def timestamp(capture: Capture, row: Row) -> str:
    """Counted from the start, so that a step of the system's clock moves nothing."""
    at = datetime.fromtimestamp((capture.started_at or 0.0) + capture.elapsed_s(row), UTC)
    return at.isoformat(timespec="microseconds")


class Recording:
    def __init__(self, capture: Capture, file: TextIO, dialect: Dialect, max_mb: float) -> None:
        """It takes the open file over."""
        self.path = Path(file.name)
        self._capture, self._file, self._dialect, self._max_mb = capture, file, dialect, max_mb
        header = ["index", "elapsed_s", "time"]
        for source in capture.sources:
            header += [
                f"{source.name}.{key} ({unit})" if unit else f"{source.name}.{key}"
                for key, unit in source.units.items()
            ]
            header += [f"{source.name}:status", f"{source.name}:age_s"]
        self._lines = [dialect.row(header)]
        self._length = self._length_taken = self._whole_bytes = 0
        self._ended = asyncio.Event()
        capture.listeners.append(self._add)

    def _add(self, row: Row) -> None:
        capture = self._capture
        cells: list[Cell] = [row.tick, capture.elapsed_s(row), timestamp(capture, row)]
        for values, status, age in row.samples:
            age_s = age and round(age / capture.settings.rate_hz, 9)
            cells += (*values, status, age_s)
        self._lines.append(line := self._dialect.row(cells))
        self._length += len(line)
        if self._length > self._max_mb * 1e6:
            capture.stop("size", f"the file has reached its limit of {self._max_mb:g} MB")
        elif self._length - self._length_taken > _LONGEST_BACKLOG:
            capture.stop("disk", "the disk does not keep up")

    async def run(self) -> None:
        """Run the capture. However it ends, what was sampled is written."""
        writer = asyncio.create_task(self._write_until_end())
        try:
            await self._capture.run()
        finally:
            self._ended.set()
            await asyncio.shield(writer)

    async def _write_until_end(self) -> None:
        now = asyncio.get_running_loop().time
        synced_at, is_last = now(), False
        try:
            while not is_last:
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._ended.wait(), _WRITE_EVERY_S)
                is_last = self._ended.is_set()
                lines, self._lines, self._length_taken = self._lines, [], self._length
                if sync := is_last or now() - synced_at >= _SYNC_EVERY_S:
                    synced_at = now()
                await asyncio.to_thread(self._write, "".join(lines), sync)
        except OSError as error:
            self._capture.stop("disk", f"{self.path.name}: {error.strerror or error}")
        finally:
            await asyncio.to_thread(self._close)

    def _write(self, text: str, sync: bool) -> None:
        self._file.write(text)
        self._file.flush()
        status = os.fstat(self._file.fileno())
        if not status.st_nlink:
            raise OSError(errno.ENOENT, "the file was deleted")
        self._whole_bytes = status.st_size
        if sync:
            os.fsync(self._file.fileno())
        require_free_space(self.path.parent)

    def _close(self) -> None:
        with suppress(OSError):
            self._file.close()
        with suppress(OSError):
            if not self._capture.sheet.rows:
                self.path.unlink()
            elif self.path.stat().st_size > self._whole_bytes:
                # A write that failed half-way must not leave half a number.
                os.truncate(self.path, self._whole_bytes)
