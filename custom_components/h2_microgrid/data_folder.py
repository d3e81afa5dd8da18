"""`<config>/h2_microgrid/`: no name leads out of it, and nothing in it fills the disk.

Whatever touches the file system here blocks, so Home Assistant calls it in an executor.
"""

import errno
import itertools
import re
import shutil
import unicodedata
from pathlib import Path
from typing import Final, TextIO

from .const import DOMAIN

RESERVE_BYTES: Final = 200_000_000
"""Left free for Home Assistant's own database and storage."""
_LONGEST_STEM = 60


class OutsideFolderError(ValueError):
    """A name would lead out of the folder."""


class DiskFullError(OSError):
    """Less than the reserve is free."""


def data_folder(config_dir: str | Path, *parts: str) -> Path:
    return Path(config_dir, DOMAIN, *parts)


def inside(folder: Path, name: str) -> Path:
    """The real path of a relative name, which need not exist, if that lies within the folder."""
    if "\0" not in name and "\\" not in name and not Path(name).is_absolute():
        root = folder.resolve()
        path = (root / name).resolve()
        if root in path.parents:
            return path
    raise OutsideFolderError(f"{name[:80]!r} is not a file in the data folder")


def file_stem(text: str, fallback: str) -> str:
    """A user's words as part of a file name that every file system takes."""
    stem = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", text)).strip("_-")
    return stem.encode()[:_LONGEST_STEM].decode(errors="ignore") or fallback


def create_file(folder: Path, stem: str, suffix: str, encoding: str = "utf-8") -> TextIO:
    """Open a new file, numbered if the name is taken. Its `name` is its path."""
    folder.mkdir(parents=True, exist_ok=True)
    numbers = itertools.count(2)
    name = f"{stem}{suffix}"
    while True:
        try:
            return inside(folder, name).open("x", encoding=encoding, newline="")
        except FileExistsError:
            name = f"{stem}_{next(numbers)}{suffix}"


def require_free_space(folder: Path, reserve_bytes: int = RESERVE_BYTES) -> None:
    """Raises DiskFullError. The folder need not exist yet."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    free = shutil.disk_usage(existing).free
    if free < reserve_bytes:
        raise DiskFullError(
            errno.ENOSPC,
            f"only {free / 1e6:.0f} MB of the disk are free, and {reserve_bytes / 1e6:.0f} MB "
            "must stay so",
        )
