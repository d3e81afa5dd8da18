"""List and download what is in the data folder: logs, captures and reports."""

import shutil
import stat
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import voluptuous as vol
from aiohttp import web
from homeassistant.components.http import KEY_HASS, KEY_HASS_USER, HomeAssistantView
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ....const import DOMAIN
from ....data_folder import OutsideFolderError, data_folder, inside
from ....errors import translated
from ...caller import async_caller
from .access import DOWNLOAD_HEADERS, attachment, require_reader, signed_link

_PREFIX = f"/api/{DOMAIN}/files/"
_SCHEMA = vol.Schema(
    {
        vol.Optional("folder", default=""): vol.All(cv.string, vol.Length(max=255)),
        vol.Optional("limit", default=200): vol.All(vol.Coerce(int), vol.Range(min=1, max=1000)),
    }
)


class _File(NamedTuple):
    modified: float
    name: str
    size_bytes: int


def _is_shown(name: str) -> bool:
    """Not hidden, and spelled so that a URL and a JSON answer can hold it."""
    return name.isprintable() and "\\" not in name and not name.startswith(".")


def _find(root: Path, folder: str) -> tuple[list[_File], int]:
    """The files, newest first, and the disk's free bytes. Links are not followed."""
    root, files = root.resolve(), []
    for parent, folders, names in (inside(root, folder) if folder else root).walk():
        folders[:] = filter(_is_shown, folders)
        for name in filter(_is_shown, names):
            with suppress(OSError):  # rotated away meanwhile
                found = (parent / name).lstat()
                if stat.S_ISREG(found.st_mode):
                    relative = (parent / name).relative_to(root).as_posix()
                    files.append(_File(found.st_mtime, relative, found.st_size))
    return sorted(files, reverse=True), shutil.disk_usage(root if files else root.parent).free


async def _async_list(call: ServiceCall) -> dict[str, Any]:
    hass = call.hass
    require_reader(await async_caller(call))
    try:
        files, free_bytes = await hass.async_add_executor_job(
            _find, data_folder(hass.config.config_dir), call.data["folder"].strip()
        )
    except OutsideFolderError as error:
        folder = call.data["folder"]
        raise translated(ServiceValidationError, "outside_data_folder", folder=folder) from error
    return {
        "files": [
            {
                "name": file.name,
                "size_bytes": file.size_bytes,
                "modified": dt_util.utc_from_timestamp(round(file.modified)).isoformat(),
                "path": _PREFIX + quote(file.name),
                "url": signed_link(hass, _PREFIX + quote(file.name)),
            }
            for file in files[: call.data["limit"]]
        ],
        "total": len(files),
        "free_bytes": free_bytes,
    }


def _locate(root: Path, name: str) -> Path | None:
    with suppress(OutsideFolderError, OSError):
        if all(map(_is_shown, name.split("/"))) and (path := inside(root, name)).is_file():
            return path
    return None


class FileView(HomeAssistantView):
    url = _PREFIX + "{name:.+}"
    name = f"api:{DOMAIN}:files"

    async def get(self, request: web.Request, name: str) -> web.FileResponse:
        hass = request.app[KEY_HASS]
        require_reader(request[KEY_HASS_USER])
        path = await hass.async_add_executor_job(_locate, data_folder(hass.config.config_dir), name)
        if path is None:
            raise web.HTTPNotFound(text="There is no such file in the data folder.")
        # A report opens in the browser, where the sandbox keeps it from running scripts.
        disposition = {} if path.suffix == ".html" else attachment(path.name)
        return web.FileResponse(path, headers=DOWNLOAD_HEADERS | disposition)


@callback
def register_files(hass: HomeAssistant) -> None:
    hass.services.async_register(DOMAIN, "list_files", _async_list, _SCHEMA, SupportsResponse.ONLY)
    hass.http.register_view(FileView)
