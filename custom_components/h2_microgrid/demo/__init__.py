"""Runs a real Home Assistant as a child process, for the demo, tests and benchmarks."""


class DemoError(Exception):
    """The message names the cause."""
