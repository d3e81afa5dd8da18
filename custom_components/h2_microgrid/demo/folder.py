"""The configuration folder of a Home Assistant that listens on loopback only."""

import fcntl
import json
import os
import secrets
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

from . import DemoError

HOST = "127.0.0.1"
USERNAME = "demo"
_DASHBOARD = "h2-microgrid"
# Without default_config, which would search the network for devices.
CONFIGURATION = """\
frontend:
config:
energy:
history:
logbook:
sun:
automation: !include automations.yaml
script: !include scripts.yaml
"""


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().absolute()
        self.token_file = self.path / "token"
        self.log_file = self.path / "home-assistant.log"
        self._password_file = self.path / "password"
        self._lock: IO[str] | None = None

    def claim(self, configuration: str) -> None:
        """Create the folder, or take up one made earlier. Its configuration is then kept."""
        settings = self.path / "configuration.yaml"
        storage = self.path / ".storage"
        if not self._password_file.exists() and (settings.exists() or storage.exists()):
            raise DemoError(f"{self.path} belongs to another Home Assistant; choose a new folder")
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._lock = (self.path / ".demo.lock").open("w")
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            self.release()
            raise DemoError(f"a demo is already running in {self.path}") from error
        if not self._password_file.exists():
            write_private(self._password_file, secrets.token_hex(6))
        storage.mkdir(exist_ok=True)
        files = {"configuration.yaml": configuration, "automations.yaml": "[]", "scripts.yaml": ""}
        for name, text in files.items():
            if not (self.path / name).exists():
                (self.path / name).write_text(text)
        if not (storage / "onboarding").exists():
            # The steps that are skipped would set up cloud services.
            self._store("onboarding", 4, 1, {"done": ["core_config", "analytics", "integration"]})
            self._store("frontend.system_data", 1, 1, {"core": {"default_panel": _DASHBOARD}})

    def release(self) -> None:
        if self._lock:
            self._lock.close()
            self._lock = None

    @property
    def password(self) -> str:
        return self._password_file.read_text().strip()

    def listen_on(self, port: int) -> None:
        """`http:` in YAML is only a trial, after which HA would listen on every interface."""
        stable = {
            "server_host": [HOST],
            "server_port": port,
            "cors_allowed_origins": [],
            "login_attempts_threshold": -1,
            "ip_ban_enabled": False,
            "ssl_profile": "modern",
            "use_x_frame_options": True,
            "created_at": datetime.now(UTC).isoformat(),
            "error": None,
            "error_message": None,
        }
        self._store("http", 2, 2, {"stable": stable, "pending": None, "yaml_migration_done": True})
        # Its mDNS resolver then joins no network. The name is lo0 on macOS.
        self._store("core.network", 1, 1, {"configured_adapters": ["lo", "lo0"]})

    def _store(self, key: str, version: int, minor_version: int, data: object) -> None:
        content = {"version": version, "minor_version": minor_version, "key": key, "data": data}
        write_private(self.path / ".storage" / key, json.dumps(content))


def write_private(path: Path, text: str) -> None:
    """The file is whole or not there, and at no time readable by others."""
    draft = path.with_name(f".{path.name}.new")
    draft.unlink(missing_ok=True)
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        file.write(text)
    draft.replace(path)
