"""Names stay inside the data folder, and the disk keeps its reserve."""

from pathlib import Path

import pytest

from custom_components.h2_microgrid.data_folder import (
    DiskFullError,
    OutsideFolderError,
    create_file,
    data_folder,
    file_stem,
    inside,
    require_free_space,
)


@pytest.mark.parametrize("name", ["../x", "a/../../x", "/x", "", ".", "a\\b", "a\0", "link/x"])
def test_no_name_leads_outside(tmp_path, name):
    folder = data_folder(tmp_path)
    folder.mkdir()
    (folder / "link").symlink_to(tmp_path)
    with pytest.raises(OutsideFolderError):
        inside(folder, name)


def test_a_name_within_is_found(tmp_path):
    assert inside(tmp_path, "captures/a.csv") == tmp_path.resolve() / "captures/a.csv"


def test_words_become_a_file_name():
    assert file_stem("../Kühler: run 1/2", "x") == "Kühler_run_1_2"
    assert file_stem("...", "capture") == "capture"
    assert len(file_stem("ü" * 300, "x").encode()) == 60


def test_no_file_is_overwritten(tmp_path):
    for expected in ("a.csv", "a_2.csv", "a_3.csv"):
        with create_file(tmp_path / "new", "a", ".csv") as file:
            assert Path(file.name).name == expected


def test_the_reserve_is_kept(tmp_path):
    require_free_space(tmp_path / "not" / "yet", 1)
    with pytest.raises(DiskFullError, match="MB of the disk are free"):
        require_free_space(tmp_path, 10**18)
