import pytest

from skerry.problems.rectangles import Options, load
from tests.problems.rectangles.support import assert_valid
from tests.support import ROOT, assert_repeats, run_command, solve

SAMPLE = ROOT / "docs" / "samples" / "rectangles.csv"


def test_the_sample_gives_every_file(tmp_path):
    keys = ["problem.width=2440", "problem.height=1220", "problem.kerf=3.2", "problem.guillotine=true"]
    run = run_command(tmp_path, "problem=rectangles", f"instance={SAMPLE}", *keys, "stop.epochs=1")
    assert run.status == 0, run.output
    placements = run.result["solution"]["placements"]
    assert len(placements) == 42
    assert run.result["objective"] == len({put["sheet"] for put in placements}) <= 6
    for name in ("solution.csv", "cuts.csv", "solution.svg", "solution.dxf"):
        assert (tmp_path / name).stat().st_size


def test_a_piece_that_fits_no_sheet_is_refused_by_name(tmp_path):
    keys = [f"instance={SAMPLE}", "problem.width=1220", "problem.height=2440"]
    run = run_command(tmp_path, "problem=rectangles", *keys)
    assert run.status == 2 and "no room for 'Side'" in run.output


@pytest.mark.parametrize("name", ["paper:1", "paper:2"])
def test_a_run_ends_when_the_sheet_is_covered(name):
    result = solve("rectangles", name, stop={"seconds": 600})
    assert (result.objective, result.stop_reason) == (400, "optimal")


def test_a_strip_repeats():
    options = {"width": 2440, "kerf": 3.2, "margin": 5}
    result = assert_repeats("rectangles", SAMPLE, problem=options, **{"stop.epochs": 1})
    assert_valid(load(SAMPLE, Options(**options)).instance, result)
