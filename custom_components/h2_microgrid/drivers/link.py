"""Where a device is, written as a URL. The command line and stored entries share the syntax."""

from dataclasses import dataclass, replace
from urllib.parse import parse_qsl, quote, unquote, urlencode, urlsplit

from .base import BadLinkError

NETWORK_SCHEMES = ("tcp", "rtu+tcp", "http", "socketcand")
_LOCAL_SCHEMES = ("serial", "slcan", "socketcan", "gpio")
_CHOICES = {"parity": ("N", "E", "O"), "stopbits": ("1", "2")}
_MAX_BAUD = 12_000_000


@dataclass(frozen=True, kw_only=True)
class Link:
    scheme: str
    host: str = ""
    port: int | None = None
    path: str = ""
    """A serial port, a CAN interface or a GPIO chip."""
    baud: int | None = None
    parity: str | None = None
    stopbits: int | None = None

    def with_defaults(
        self, *, port: int = 502, baud: int = 9600, parity: str = "N", stopbits: int = 1
    ) -> Link:
        """Fill in what the URL left out."""
        if self.scheme in NETWORK_SCHEMES:
            return replace(self, port=self.port or port)
        if self.scheme != "serial":
            return self
        return replace(
            self,
            baud=self.baud or baud,
            parity=self.parity or parity,
            stopbits=self.stopbits or stopbits,
        )

    @property
    def is_rtu(self) -> bool:
        """Whether Modbus on this link is framed as RTU."""
        return self.scheme in ("rtu+tcp", "serial")

    @property
    def address(self) -> str:
        """Host and port as a URL writes them."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{host}:{self.port}" if self.port else host

    def __str__(self) -> str:
        path = quote(self.path, safe="/:")
        if self.host and path:
            path = f"/{path}"
        settings = {"baud": self.baud, "parity": self.parity, "stopbits": self.stopbits}
        query = urlencode({key: value for key, value in settings.items() if value})
        return f"{self.scheme}://{self.address}{path}{'?' * bool(query)}{query}"


def parse_link(url: str) -> Link:
    try:
        parts = urlsplit(url.strip())
        is_network = parts.scheme in NETWORK_SCHEMES
        port = parts.port if is_network else None
    except ValueError as error:
        raise BadLinkError(f"{url!r} is not a valid address: {error}") from error

    if is_network:
        host = parts.hostname
        if not host or port == 0 or parts.username or not _is_host_name(host):
            raise BadLinkError(f"{url!r} needs a host and a port, as in {parts.scheme}://host:502")
        link = Link(scheme=parts.scheme, host=host, port=port, path=unquote(parts.path).strip("/"))
    elif parts.scheme in _LOCAL_SCHEMES:
        link = Link(scheme=parts.scheme, path=unquote(parts.netloc + parts.path))
        if not link.path:
            raise BadLinkError(f"{url!r} names no port, as serial:///dev/ttyUSB0 does")
    else:
        known = ", ".join(f"{scheme}://" for scheme in (*NETWORK_SCHEMES, *_LOCAL_SCHEMES))
        raise BadLinkError(f"{url!r} must start with one of {known}")
    return _with_settings(link, dict(parse_qsl(parts.query, keep_blank_values=True)))


def require_scheme(link: Link, *schemes: str) -> None:
    if link.scheme not in schemes:
        usable = " or ".join(f"{scheme}://" for scheme in schemes)
        raise BadLinkError(f"this device is reached by {usable}, not by {link.scheme}://")


def _is_host_name(host: str) -> bool:
    try:
        host.encode("idna")
    except UnicodeError:
        return False
    return not any(character.isspace() for character in host)


def _with_settings(link: Link, settings: dict[str, str]) -> Link:
    if unknown := settings.keys() - {"baud", *_CHOICES}:
        raise BadLinkError(f"unknown setting {min(unknown)!r}; there are baud, parity and stopbits")
    for name, choices in _CHOICES.items():
        if name in settings and settings[name].upper() not in choices:
            raise BadLinkError(f"{name} must be {' or '.join(choices)}, not {settings[name]!r}")
    baud = settings.get("baud")
    if baud is not None and not (baud.isdecimal() and 0 < int(baud) <= _MAX_BAUD):
        raise BadLinkError(f"baud must be a whole number such as 19200, not {baud!r}")
    return replace(
        link,
        baud=int(baud) if baud else None,
        parity=settings.get("parity", "").upper() or None,
        stopbits=int(settings.get("stopbits", 0)) or None,
    )
