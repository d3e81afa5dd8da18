"""Drives firmware/host: the real core on a simulated board, in simulated time."""

import subprocess
import threading

from custom_components.h2_microgrid.drivers.station.frames import (
    Frame,
    FrameParser,
    Type,
    decode_status,
    encode,
)
from custom_components.h2_microgrid.drivers.station.status import Output
from tests.needs import ROOT, program

# Pins of firmware/station/station_config.h.
CHAIN, FEEDBACK, FIRE, LED = 8, 7, 6, 13
GAS_ALARM, GAS_LEVEL, LOUDNESS, PRESSURE = 42, 54, 63, 65
SDA, SCL, ONE_WIRE = 22, 23, 5
RELAY_SDA, RELAY_SCL = 20, 21
CLOCK, RESET = 2, 3

RELAYS = list(Output)[1:-1]
WARM_UP_MS = 5000


def make(target, compiler, folder):
    program(compiler)
    command = [program("make"), "-C", ROOT / "firmware", f"BUILD={folder}", target]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return folder


def counts(milliamperes):
    """At the 150 ohm shunt."""
    return round(milliamperes * 0.150 / 3.3 * 4096)


class Firmware:
    def __init__(self, binary):
        self._process = subprocess.Popen(
            [binary], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self._lock = threading.Lock()
        self._parser = FrameParser()
        self._sequence = 0
        self._payload = None
        self.frames = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.communicate()
        assert self._process.returncode == 0, "a sanitizer objected"

    def ask(self, *words):
        with self._lock:
            print(*words, file=self._process.stdin, flush=True)
            answer = self._process.stdout.readline()
        assert answer not in ("", "error\n"), words
        return answer.strip()

    def configure(self, name, index=0, value=0):
        self.ask("configure", name, index, int(value))

    def set(self, name, index, value):
        self.ask("set", name, index, int(value))

    def get(self, name, index=0):
        return int(self.ask("get", name, index))

    @property
    def status(self):
        return decode_status(self._payload)

    @property
    def chain(self):
        return bool(self.get("level", CHAIN))

    def reading(self, key):
        reading = self.status.channels[key]
        return reading.health, reading.value

    def run(self, ms):
        """Returns what the station sent meanwhile."""
        sent = bytes.fromhex(self.ask("run", round(ms * 1000)))
        for frame in self._parser.feed(sent):
            self._payload = frame.payload
            self.frames += 1
        return sent

    def run_supervised(self, seconds):
        for _ in range(seconds):
            self.heartbeat()
            self.run(1000)

    def boot(self):
        self.configure("warm_up_ms", value=WARM_UP_MS)
        self.ask("boot")
        self.run(WARM_UP_MS + 100)

    def receive(self, data):
        self.ask("receive", data.hex())

    def send(self, frame_type, *payload):
        self._sequence += 1
        self.receive(encode(Frame(1, frame_type, self._sequence, bytes(payload))))

    def heartbeat(self):
        self.send(Type.HEARTBEAT)

    def acknowledge(self):
        self.send(Type.ACKNOWLEDGE, 0xFF)

    def switch(self, output, on=True):
        self.send(Type.SET, list(Output).index(output), on)

    def arm(self):
        self.heartbeat()
        for output in (Output.CHAIN, *RELAYS):
            self.switch(output)
        self.run(100)
        assert self.status.outputs == {Output.CHAIN, *RELAYS}
