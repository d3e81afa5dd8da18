"""What some tests need from outside the checkout. They skip, with a reason, without it."""

import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def reference_data(name):
    """A year-long series whose licence keeps it out of the project."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the reference series {name} is not in ../shared/data")
    return path


def program(name):
    """A program from a system package."""
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if path is None:
        pytest.skip(f"{name} is not installed")
    return path
