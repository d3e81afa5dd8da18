"""Benchmarks. Each is a module here with `measure() -> dict` of named figures."""
