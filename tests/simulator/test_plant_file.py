"""Plants from TOML files."""

import pytest

from custom_components.h2_microgrid.ems.settings import ChargeMode
from custom_components.h2_microgrid.simulator.plant_file import PlantFileError, read_design


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "mine.toml").write_text(text, encoding=encoding)
        return read_design(tmp_path / "mine.toml")

    return read


def test_a_file_changes_only_what_it_names(read):
    design = read(
        'base = "hamburg"\n[pv]\nrated_w = 14000\n[stack]\nrated_w = 1200\n'
        "[tank]\ncapacity_kg = 25\n[settings]\nstacks_on_soc = 70\n",
        "utf-8-sig",
    )
    assert design.name == "mine"
    assert design.yearly_pv_kwh == 27323 / 2
    assert [stack.rated_w for stack in design.plant.stacks] == [1200] * 3
    assert design.plant.tank.capacity_kg == pytest.approx(25)
    assert design.plant.batteries[0].max_soc == 80
    assert design.settings.stacks_on_soc == 70


def test_a_plant_from_nothing(read):
    design = read(
        "latitude = 48\n[pv]\n[grid]\nfuse_a = 35\n[tank]\nvolume_l = 850\nhas_inlet_valve = true\n"
        '[[wallbox]]\ncount = 2\ncar.daily_kwh = 5\ncharging.mode = "fast"\n'
        "[[wallbox]]\nphases = 1\n"
    )
    assert [box.phases for box in design.plant.wallboxes] == [3, 3, 1]
    assert design.cars["wallbox_2"].daily_kwh == 5
    assert design.settings.charging["wallbox_1"].mode is ChargeMode.FAST
    assert (design.plant.latitude, design.plant.grid.fuse_a) == (48, 35)
    assert design.plant.tank.has_inlet_valve


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[pv", "line 1|end of document"),
        ('base = "mars"', "base must be one of hamburg"),
        ("[batery]", "unknown key batery; did you mean battery"),
        ("[pv]\nzzz = 1", "unknown key pv.zzz; there are rated_w"),
        ("pv = 5", r"pv must be a table, written \[pv\]"),
        ('[pv]\nrated_w = "5 kW"', "pv.rated_w must be a number"),
        ("[pv]\nrated_w = nan", "pv.rated_w must be from"),
        ("[pv]\nhas_limit = 1", "true or false"),
        ("[pv]\ncount = 1.5", "whole number"),
        ("[[pv]]\ncount = 60\n[[pv]]\ncount = 60", "the limit is 100"),
        ("[pv]\n[battery]\nmin_soc = 90\nmax_soc = 80", "min_soc is above max_soc"),
        ('[pv]\n[wallbox]\ncharging.mode = "warp"', "must be one of off"),
        ("[pv]\n[stack]", r"need a \[tank\]"),
        ("[pv]\n[tank]\nvolume_l = 1\ncapacity_kg = 1", "not both"),
        ("[battery]", r"no \[pv\]"),
    ],
)
def test_bad_files_name_the_key_and_the_cause(read, text, cause):
    with pytest.raises(PlantFileError, match=f"mine.toml: .*({cause})"):
        read(text)


def test_a_file_copied_from_a_page(read):
    design = read('```toml\nbase = "Hamburg"\nlatitude\u00a0= 48.5\n```\n')
    assert (design.plant.latitude, design.yearly_load_kwh) == (48.5, 8468)
    with pytest.raises(PlantFileError, match=r"line 2.*'latitude = 48,5'"):
        read('base = "hamburg"\nlatitude = 48,5')
