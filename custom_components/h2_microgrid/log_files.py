"""The data log's files: whole rows only, rotated, and within a size cap. All of it blocks."""

import io
import os
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from .data_folder import create_file, require_free_space

_OWN_NAME = re.compile(r"log_\d{8}_\d{6}(_\d+)?\.csv")
_SYNC_AFTER_S = 2.0
_BLOCK_BYTES = 65536


class Row(NamedTuple):
    local_time: datetime
    header: str
    text: str


class LogFiles:
    def __init__(self, folder: Path, encoding: str, file_bytes: int, total_bytes: int) -> None:
        self._folder, self._encoding = folder, encoding
        self._file_bytes, self._total_bytes = file_bytes, total_bytes
        self._file: io.FileIO | None = None
        self._begun_with: tuple[date, str] | None = None
        self._size = 0
        self._synced_at = -_SYNC_AFTER_S

    def append(self, rows: Iterable[Row]) -> None:
        """Raises DiskFullError or another OSError. What was written before stays readable."""
        require_free_space(self._folder)
        if self._file and not Path(self._file.name).exists():
            self.close()
        try:
            for row in rows:
                self._append(row)
            if self._file and time.monotonic() - self._synced_at >= _SYNC_AFTER_S:
                self._synced_at = time.monotonic()
                os.fsync(self._file.fileno())
        except OSError:
            self.close()
            raise

    def close(self) -> None:
        file, self._file = self._file, None
        if file:
            with suppress(OSError), file:
                if self._size:
                    file.truncate(self._size)  # drops what a failed write left of its row
                    os.fsync(file.fileno())
                else:
                    Path(file.name).unlink()

    def mend(self) -> None:
        """Cut the newest file after its last whole row: a power loss may have torn the next."""
        for path, stat in self._own_files()[-1:]:
            with path.open("r+b") as file:
                end = stat.st_size
                while end:
                    start = file.seek(max(0, end - _BLOCK_BYTES))
                    whole = file.read(end - start).rfind(b"\n") + 1
                    end = start + whole
                    if whole:
                        break
                if end < stat.st_size:
                    file.truncate(end)
            if not end:
                path.unlink()

    def _append(self, row: Row) -> None:
        data, begins_with = row.text.encode(), (row.local_time.date(), row.header)
        if begins_with != self._begun_with or self._size + len(data) > self._file_bytes:
            self.close()
        if self._file is None:
            self._make_room()
            with create_file(self._folder, f"log_{row.local_time:%Y%m%d_%H%M%S}", ".csv") as new:
                self._file = io.FileIO(new.name, "a")
            self._size, self._begun_with = 0, begins_with
            data = row.header.encode(self._encoding) + data
        written = 0
        while written < len(data):
            written += self._file.write(data[written:])
        self._size += written

    def _make_room(self) -> None:
        """Delete the oldest files until one more of full size fits under the cap."""
        files = self._own_files()
        excess = sum(stat.st_size for _, stat in files) + self._file_bytes - self._total_bytes
        for path, stat in files:
            if excess > 0:
                path.unlink(missing_ok=True)
                excess -= stat.st_size

    def _own_files(self) -> list[tuple[Path, os.stat_result]]:
        """Oldest first. A file that someone has renamed is theirs to keep."""
        files = [
            (path, path.stat())
            for path in self._folder.glob("log_*.csv")
            if _OWN_NAME.fullmatch(path.name) and not path.is_symlink() and path.is_file()
        ]
        return sorted(files, key=lambda file: (file[1].st_mtime_ns, file[0].stem))
