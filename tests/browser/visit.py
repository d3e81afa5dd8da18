"""A real Chromium, logged in to a real Home Assistant, that reaches nothing but loopback."""

import json
import re
from contextlib import asynccontextmanager
from dataclasses import dataclass, field

from playwright.async_api import Page, async_playwright, expect

from tests.needs import program

DESKTOP = {"width": 1440, "height": 900}
PHONE = {"width": 375, "height": 812}
PATIENCE_MS = 90_000
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_OTHER_BRANDS = re.compile(r"/api/brands/(?!integration/h2_microgrid/)")
_BLANK = '<svg xmlns="http://www.w3.org/2000/svg"/>'

# Home Assistant rejects with plain objects, which Playwright reports only as "Object".
_TELL_REJECTIONS = """addEventListener("unhandledrejection", ({ reason }) =>
  console.error(`rejected at ${location.pathname}: ${JSON.stringify(reason)}`))"""

expect.set_options(timeout=PATIENCE_MS)


@dataclass
class Visit:
    page: Page
    url: str
    errors: list[str] = field(default_factory=list)
    """Console errors, uncaught exceptions, and requests to anywhere else."""

    async def open(self, path):
        await self.page.goto(self.url + path)

    async def view(self, title):
        await self.page.get_by_role("tab", name=title).click()

    def card(self, name):
        return self.page.locator(f"h2-microgrid-{name}")


@asynccontextmanager
async def visit(url, token, *, size=DESKTOP, theme="light", language="en", **options):
    tokens = {"access_token": token, "hassUrl": url, "expires": 9e12, "expires_in": 1e9}
    stored = {"hassTokens": tokens, "selectedLanguage": language}
    items = [{"name": name, "value": json.dumps(value)} for name, value in stored.items()]
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=program("chromium"), args=_FLAGS)
        context = await browser.new_context(
            viewport=size,
            color_scheme=theme,
            timezone_id="Europe/Berlin",
            service_workers="block",
            storage_state={"cookies": [], "origins": [{"origin": url, "localStorage": items}]},
            **{"reduced_motion": "reduce", **options},
        )
        context.set_default_timeout(PATIENCE_MS)
        # Home Assistant would fetch other integrations' logos from the internet.
        await context.route(
            _OTHER_BRANDS, lambda route: route.fulfill(body=_BLANK, content_type="image/svg+xml")
        )
        await context.add_init_script(_TELL_REJECTIONS)
        here = Visit(await context.new_page(), url)
        _note_errors(here)
        try:
            yield here
        finally:
            await browser.close()


def _note_errors(here):
    def on_console(message):
        if message.type == "error":
            here.errors.append(f"{message.text} ({message.location['url']})")

    def on_request(request):
        if not request.url.startswith((here.url, "blob:", "data:")):
            here.errors.append(f"asked for {request.url}")

    here.page.on("console", on_console)
    here.page.on("pageerror", lambda error: here.errors.append(f"{error.message} {error.stack}"))
    here.page.on("request", on_request)
