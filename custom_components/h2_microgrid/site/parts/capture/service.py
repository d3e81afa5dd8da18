"""The one capture that Home Assistant runs at a time."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from enum import StrEnum
from typing import Any, TextIO

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HassJob, HomeAssistant, ServiceCall
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.singleton import singleton
from homeassistant.util import dt as dt_util

from ....capture.recording import Recording
from ....capture.run import Capture, Settings
from ....capture.sources import Source
from ....capture.timing import measure
from ....const import DOMAIN, LOGGER
from ....csv_text import DIALECTS
from ....data_folder import create_file, data_folder, file_stem, require_free_space
from ....errors import translated
from .outputs import async_connect_outputs
from .signals import async_connect_signals

EVENT_ENDED = f"{DOMAIN}_capture_ended"
FOLDER = "captures"


class State(StrEnum):
    IDLE = "idle"
    CHECKING = "checking"
    WAITING = "waiting"
    RUNNING = "running"
    FAILED = "failed"


class CaptureService:
    def __init__(self, hass: HomeAssistant) -> None:
        self.hass = hass
        self.state = State.IDLE
        self.capture: Capture | None = None
        """The present one, or the last."""
        self.on_change: Callable[[], None] = lambda: None
        self._file: str | None = None
        self._ended = asyncio.Event()

    @property
    def is_busy(self) -> bool:
        return self.state not in (State.IDLE, State.FAILED)

    def require_idle(self) -> None:
        if self.is_busy:
            raise translated(ServiceValidationError, "capture_busy")

    def result(self) -> dict[str, Any]:
        return {"file": self._file, **self.capture.summary()} if self.capture else {}

    def attributes(self) -> dict[str, Any]:
        """Counts show only at the end, as each change of them would be a recorder row."""
        shown = ("file", "rate_hz", *(() if self.is_busy else ("samples", "ended_by", "error")))
        return {key: value for key, value in self.result().items() if key in shown}

    def _become(self, state: State) -> None:
        self.state = state
        self.on_change()

    async def async_start(
        self, call: ServiceCall, entries: Sequence[ConfigEntry], sources: Sequence[Source]
    ) -> dict[str, Any]:
        self.require_idle()
        capture = Capture(sources, _settings(call))
        before = self.capture, self._file, self.state
        self.capture, self._file = capture, None
        ended = self._ended = asyncio.Event()
        self._become(State.CHECKING)
        try:
            with ExitStack() as stack:
                for entry in entries:
                    stack.callback(entry.async_on_state_change(_stopper(capture, entry)))
                async_connect_outputs(stack, capture, call)
                report = {} if call.data["force"] else await _checked(capture)
                recording = await self._async_open(capture, call)
                self._file = f"{FOLDER}/{recording.path.name}"
                capture.on_start = lambda: self._become(State.RUNNING)
                self.state = State.WAITING
                async_connect_signals(stack, capture, call)
                stack.callback(self.hass.async_add_shutdown_job(HassJob(self._async_shut_down)))
                work = self._async_run(capture, recording, stack.pop_all())
        except BaseException:
            self.capture, self._file, state = before
            self._become(state)
            ended.set()
            raise
        self.hass.async_create_background_task(work, f"{DOMAIN} capture")
        self.on_change()
        return {"file": self._file, **report}

    async def _async_open(self, capture: Capture, call: ServiceCall) -> Recording:
        dialect = DIALECTS[call.data["dialect"]]
        folder = data_folder(self.hass.config.config_dir, FOLDER)
        stem = f"{file_stem(call.data['name'], 'capture')}_{dt_util.now():%Y-%m-%d_%H-%M-%S}"

        def create() -> TextIO:
            require_free_space(folder)
            return create_file(folder, stem, ".csv", dialect.encoding)

        try:
            file = await self.hass.async_add_executor_job(create)
        except OSError as error:
            cause = error.strerror or error
            raise translated(HomeAssistantError, "capture_not_saved", cause=cause) from error
        return Recording(capture, file, dialect, call.data["max_mb"])

    async def _async_run(self, capture: Capture, recording: Recording, stack: ExitStack) -> None:
        try:
            with stack:
                await recording.run()
        except Exception as error:
            LOGGER.exception("Unexpected error in a capture")
            capture.stop("error", repr(error))
        finally:
            if not capture.sheet.rows:
                self._file = None
            if capture.failure:
                LOGGER.warning("The capture ended early: %s", capture.failure)
            self._ended.set()
            self._become(State.FAILED if capture.failure else State.IDLE)
            self.hass.bus.async_fire(EVENT_ENDED, self.result())

    async def async_stop(self, by: str) -> dict[str, Any]:
        """Returns once the file is closed. Without a capture, it tells of the last."""
        if self.is_busy and self.capture:
            self.capture.stop(by)
            await self._ended.wait()
        return self.result()

    async def _async_shut_down(self) -> None:
        await self.async_stop("shutdown")


@singleton(f"{DOMAIN}_capture")
def capture_service(hass: HomeAssistant) -> CaptureService:
    return CaptureService(hass)


def _settings(call: ServiceCall) -> Settings:
    return Settings(
        rate_hz=call.data["rate_hz"],
        samples=call.data.get("samples"),
        duration_s=call.data.get("duration_s"),
        gated="gate_entity" in call.data,
        triggered="trigger_entity" in call.data,
        clocked="clock_entity" in call.data,
    )


def _stopper(capture: Capture, entry: ConfigEntry) -> Callable[[], None]:
    return lambda: capture.stop("device", f"{entry.title} was reloaded or removed")


async def _checked(capture: Capture) -> dict[str, Any]:
    timing = await measure(capture.sources, capture.settings.rate_hz)
    if not timing.is_usable:
        raise translated(ServiceValidationError, "capture_too_fast", cause=timing.verdict())
    if not timing.fits:
        LOGGER.warning("Capture: %s", timing.verdict())
    return timing.report()
