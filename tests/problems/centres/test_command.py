import pytest

from tests.support import ROOT, assert_repeats

SAMPLES = ROOT / "docs" / "samples"


def test_the_default_run_finds_746_834(command):
    run = command("problem=centres")
    assert run.status == 0, run.output
    assert run.result["objective"] == pytest.approx(746.834, abs=5e-4)
    assert [15, 29] in run.result["solution"]["centres"]
    assert (run.folder / "solution.png").read_bytes().startswith(b"\x89PNG")


def test_the_papers_preset_runs_its_ga(command):
    run = command("+experiment=centres_paper", "output.report=false")
    assert run.status == 0, run.output
    assert len(run.result["solution"]["shipments"]) == 2
    assert run.result["objective"] > 746.946


def test_a_list_of_capacities_sets_the_count(command):
    instance = f"instance={SAMPLES / 'facility_customers.csv'}"
    run = command("problem=centres", instance, "problem.capacity=[70,40,25]", "stop.epochs=2")
    assert run.status == 0, run.output
    rows = [line.split(",") for line in (run.folder / "centres.csv").read_text().splitlines()[1:]]
    assert [float(row[4]) <= limit for row, limit in zip(rows, [70, 40, 25], strict=True)] == [True] * 3
    assert all(6 < x < 14 and 47 < y < 55 for x, y in run.result["solution"]["centres"])


def test_more_centres_than_customers_end_with_the_cause(command):
    run = command("problem=centres", "problem.count=6")
    assert run.status == 2
    assert "more centres than customers" in " ".join(run.output.split())


def test_a_run_repeats_on_any_number_of_cpus():
    assert_repeats("centres", "clustered:200", **{"problem.count": 9, "stop.epochs": 2})
