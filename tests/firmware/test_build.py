"""The core on its real processor."""

import subprocess

from tests.needs import program

from .rig import make


def test_the_core_compiles_for_cortex_m3_without_warnings_or_a_heap(tmp_path):
    core = make("cortex-m3", "arm-none-eabi-g++", tmp_path) / "core-cortex-m3.o"
    symbols = subprocess.check_output([program("arm-none-eabi-nm"), "-C", core], text=True)
    assert "T h2::Station::poll()" in symbols
    assert "malloc" not in symbols
    assert "operator new" not in symbols
