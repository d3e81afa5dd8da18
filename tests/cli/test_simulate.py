"""`h2-microgrid simulate`, as a user calls it."""

import io
import json
import re
from xml.etree import ElementTree

import pytest

from custom_components.h2_microgrid.cli import main
from tests.needs import reference_data

SERIES = {"hamburg": "bremen_2021", "la-luz": "temixco_2018", "seasonal": "bremen_2021"}


@pytest.fixture
def simulate(capsys):
    def simulate(line, *more):
        assert main(["simulate", *line.split(), *map(str, more)]) == 0
        output = capsys.readouterr().out
        return json.loads(output) if "--json" in line else output

    return simulate


@pytest.fixture
def day(tmp_path):
    """1 kW of load all day, and 10 kW of PV for six hours."""
    rows = [f"2021-06-01T{h:02}:00Z,{10000 * (9 <= h < 15)},1000" for h in range(24)]
    (tmp_path / "day.csv").write_text("\n".join(["time,pv_w,load_w", *rows]))
    return tmp_path / "day.csv"


def assert_balances_close(figures):
    assert figures["balance_error_kwh"] < 1e-3
    assert figures["hydrogen_balance_error_kg"] < 1e-5


@pytest.mark.parametrize(
    ("plant", "unserved_kwh"), [("hamburg", 1777.5), ("la-luz", 443.1), ("seasonal", 1268.1)]
)
def test_battery_only_years_match_an_independent_calculation(simulate, plant, unserved_kwh):
    data = reference_data(f"{SERIES[plant]}.csv.gz")
    figures = simulate(f"--plant {plant} --strategy none --ideal --json --data", data)
    assert figures["unserved_kwh"] == pytest.approx(unserved_kwh, abs=0.06)
    assert_balances_close(figures)


def test_a_realistic_year_on_the_grid_closes_its_balances(simulate):
    data, prices = reference_data("bremen_2021.csv.gz"), reference_data("prices.csv.gz")
    figures = simulate("--plant grid --step 1h --json --data", data, "--prices", prices)
    assert (figures["pv_kwh"], figures["load_kwh"]) == pytest.approx((14700, 6000))
    assert min(figures["hydrogen_used_kg"], figures["auxiliary_kwh"], figures["export_kwh"]) > 1
    assert_balances_close(figures)


def test_without_data_there_are_three_days_of_high_middle_and_low_pv(simulate):
    figures = simulate("--plant la-luz --strategy hysteresis --step 5min --json")
    high, middle, low = (figures["cases"][name] for name in ("high", "middle", "low"))
    assert [case["pv_kwh"] for case in (high, middle, low)] == pytest.approx([108, 54, 10.8])
    assert figures["pv_kwh"] == middle["pv_kwh"]
    assert high["hydrogen_made_kg"] > low["hydrogen_made_kg"]
    assert low["tank_end_kg"] == pytest.approx(0.145, abs=1e-3)
    for case in (high, middle, low):
        assert_balances_close(case)


def test_the_cost_of_a_day_by_hand(simulate, tmp_path, day):
    (tmp_path / "roof.toml").write_text("[pv]\n[grid]\n[tariff]\nflat_price_per_kwh = 0.1")
    figures = simulate("--strategy none --json --plant", tmp_path / "roof.toml", "--data", day)
    assert (figures["import_kwh"], figures["export_kwh"]) == (18, 54)
    assert figures["self_sufficiency_pct"] == 25
    assert figures["cost_eur"] == pytest.approx(18 * 0.3 - 54 * 0.1)


@pytest.mark.parametrize("strategy", ["none"])
def test_a_car_gets_its_energy_before_it_leaves(simulate, tmp_path, day, strategy):
    (tmp_path / "car.toml").write_text(
        '[pv]\n[grid]\n[wallbox]\ncharging.mode = "deadline"\n'
        "car = {arrives_h = 1, leaves_h = 7, daily_kwh = 12}"
    )
    line = f"--strategy {strategy} --step 1min --json --plant"
    figures = simulate(line, tmp_path / "car.toml", "--data", day)
    assert figures["steered_kwh"] == pytest.approx(12, abs=0.2)


def test_strategies_stand_side_by_side_and_in_the_plot(simulate, tmp_path, day):
    plot = tmp_path / "plot.svg"
    text = simulate("--plant hamburg --strategy none,surplus --data", day, "--plot", plot)
    assert re.search(r"Strategy +none +surplus", text)
    labels = {node.text for node in ElementTree.parse(plot).iter()}
    assert {"hamburg, surplus: storage in %", "Stacks", "Hydrogen", "01 Jun 12:00"} <= labels


def test_a_terminal_gets_a_progress_bar(simulate, monkeypatch, day):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    simulate("--plant hamburg --data", day)
    assert "/24.0" in terminal.getvalue()


def test_a_sweep_finds_the_smallest_battery_that_lasts(simulate, tmp_path, day):
    plant, report = tmp_path / "<b>hut.toml", tmp_path / "report.html"
    plant.write_text("[pv]\n[battery]\nmin_soc = 0")
    line = "--strategy none --battery-kwh 0,10,20,40 --pv-kwp 5,10 --json --plant"
    runs = simulate(line, plant, "--data", day, "--report", report)["runs"]
    # Nine hours of darkness in the morning, on half a battery that gives 95 %.
    assert [run["unserved_kwh"] for run in runs[4:]] == pytest.approx([18, 4.25, 0, 0])
    page = report.read_text()
    smallest = page.split("Smallest plants")[1].split("</table>")[0]
    assert re.findall(r"<td>none</td><td>(\d+)</td><td>(\d+)</td>", smallest) == [("5", "20")]
    assert "<b>" not in page
    assert not re.search(r"<script|src=|href=|url\(", page)


def test_a_report_of_a_year_with_tank_sizes(simulate, tmp_path):
    data, report = reference_data("bremen_2021.csv.gz"), tmp_path / "report.html"
    text = simulate("--plant hamburg --step 6h --tank-kg 0,5 --data", data, "--report", report)
    assert "Tank, kg" in text
    for words in ("None of these plants", "daily means", "Jul 2021"):
        assert words in report.read_text()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--plant mars", "'mars' is not a file, nor one of hamburg"),
        ("--plant hamburg --data gone.csv", "gone.csv: No such file"),
        ("--plant hamburg --data day.csv --report day.csv", "would overwrite"),
        ("--plant hamburg --report nowhere/a.html", "folder that exists"),
        ("--plant hamburg --plot a.png", "end its name in .svg"),
        ("--plant hamburg --data months.csv --step 1s", "the limit is 2,000,000"),
        ("--plant pvprog --tank-kg 5", "has no tank to resize"),
        ("--plant grid --pv-kwp " + ",".join(map(str, range(501))), "the limit is 500"),
    ],
    ids=range(8),
)
def test_failures_are_one_line(capsys, monkeypatch, day, line, cause):
    monkeypatch.chdir(day.parent)
    day.with_name("months.csv").write_text("time,pv_w,load_w\n2021-01-01,1,1\n2021-02-01,1,1")
    assert main(["simulate", "--timezone", "UTC", *line.split()]) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message


@pytest.mark.parametrize(
    "option",
    ["--strategy luck", "--step 0s", "--tank-kg big", "--pv-kwp 9999999", "--timezone Mars/X"],
)
def test_bad_options_are_named(capsys, option):
    with pytest.raises(SystemExit):
        main(["simulate", "--plant", "hamburg", *option.split()])
    assert f"argument {option.split()[0]}:" in capsys.readouterr().err
