"""Errors as Home Assistant shows them: translated, with the cause."""

from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError

from .const import DOMAIN
from .drivers.base import DEVICE_ERRORS, explain


def translated[E: HomeAssistantError](error_type: type[E], key: str, **placeholders: object) -> E:
    """An error whose message is `exceptions.<key>` in the strings."""
    return error_type(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


@contextmanager
def device_errors(
    device: str, error_type: type[HomeAssistantError] = HomeAssistantError
) -> Iterator[None]:
    """Turn whatever talking to a device raises into a translated error."""
    try:
        yield
    except DEVICE_ERRORS as error:
        cause = explain(error)
        raise translated(error_type, cause.key, device=device, cause=cause) from error


class FormError(Exception):
    """Shows `<flow>.error.<key>` on a form's field, with `{cause}` filled in."""

    def __init__(self, key: str, cause: str = "", field: str = "base") -> None:
        super().__init__(cause or key)
        self.key, self.cause, self.field = key, cause, field
