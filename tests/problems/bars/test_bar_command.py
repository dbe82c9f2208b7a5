import pytest

import skerry
from tests.support import ROOT, assert_repeats, run_command, solve

SAMPLES = ROOT / "docs" / "samples"


def test_the_sample_order_is_cut_within_its_stock(tmp_path):
    order, stock = SAMPLES / "bars.csv", SAMPLES / "bars_stock.csv"
    keys = [f"instance={order}", f"problem.stock={stock}", "problem.kerf=3", "problem.trim=10"]
    run = run_command(tmp_path, "problem=bars", *keys, "stop.epochs=2")
    assert run.status == 0, run.output
    bars = run.result["solution"]["bars"]
    assert sum(len(bar["cuts"]) for bar in bars) == 130
    assert all(sum(bar["cuts"]) + 3 * (len(bar["cuts"]) - 1) + 20 <= bar["stock"] for bar in bars)
    assert sum(bar["stock"] == 2500 for bar in bars) <= 3
    prices = {6000: 21.5, 4800: 17.9, 2500: 0}
    assert run.result["objective"] == pytest.approx(sum(prices[bar["stock"]] for bar in bars))
    assert "Gate stile" in (tmp_path / "solution.csv").read_text("utf-8")
    assert (tmp_path / "solution.png").stat().st_size


@pytest.mark.parametrize(
    ("stock", "status", "message"),
    [("2300", 2, "no stock fits 'Top rail'"), ("[{length:6000,quantity:2}]", 3, "feasible")],
)
def test_stock_that_will_not_do(tmp_path, stock, status, message):
    keys = [f"instance={SAMPLES / 'bars.csv'}", f"problem.stock={stock}", "stop.epochs=1"]
    run = run_command(tmp_path, "problem=bars", *keys)
    assert run.status == status and message in run.output


def test_a_run_ends_at_the_bound():
    result = solve("bars", [(0.1, 9)], problem={"stock": 0.3}, stop={"seconds": 600})
    assert (result.objective, result.stop_reason) == (3, "optimal")


@pytest.mark.parametrize("algorithm", ["balanced", "ahead"])
def test_the_sample_mix_is_the_papers_third_case(algorithm):
    bars = [123, 131, 137, 145, 151]
    result = solve(
        "bars", SAMPLES / "bars_mix.csv", algorithm=algorithm, problem={"goal": "mix", "stock": bars}
    )
    assert (result.facts["made"], result.facts["waste"]) == ([17, 15, 8, 8], 1)
    assert [bar["stock"] for bar in result.solution["bars"]] == bars


def test_a_run_repeats():
    assert_repeats("bars", SAMPLES / "bars.csv", problem={"stock": str(SAMPLES / "bars_stock.csv")})


def test_the_cutter_is_public():
    assert skerry.BarCutter([3, 4]).cut(7) == [3, 4]
