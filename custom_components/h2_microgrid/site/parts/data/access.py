"""Who may download, and links that a browser can follow without a header."""

from collections.abc import Iterable
from datetime import timedelta
from urllib.parse import quote

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components.http.auth import SIGN_QUERY_PARAM, async_sign_path
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import Unauthorized

_LINK_VALID = timedelta(hours=1)
DOWNLOAD_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "sandbox",
    "X-Content-Type-Options": "nosniff",
}


def require_reader(user: User | None, entity_ids: Iterable[str] | None = None) -> None:
    """Without `entity_ids`, of all entities: a file may hold any."""
    if user is None or user.permissions.access_all_entities(POLICY_READ):
        return
    if entity_ids is None:
        raise Unauthorized(user_id=user.id, permission=POLICY_READ)
    for entity_id in entity_ids:
        if not user.permissions.check_entity(entity_id, POLICY_READ):
            raise Unauthorized(user_id=user.id, entity_id=entity_id, permission=POLICY_READ)


def signed_link(hass: HomeAssistant, link: str) -> str:
    """Home Assistant gives the link back unquoted, so only its signature is taken."""
    signature = async_sign_path(hass, link, _LINK_VALID).rpartition(f"{SIGN_QUERY_PARAM}=")[2]
    return f"{link}{'&' if '?' in link else '?'}{SIGN_QUERY_PARAM}={signature}"


def attachment(filename: str) -> dict[str, str]:
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(filename, safe='')}"}
