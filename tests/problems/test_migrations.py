"""The plans and islands that the releases stored."""

import json
import shutil

import pytest

import skerry
from skerry.islands.support.errors import RunError
from skerry.problems.bars.problem.mix import MixProblem
from skerry.problems.bars.problem.order import OrderProblem
from skerry.problems.bars.search.order.material import Grouping
from skerry.problems.facility.problem import Facility
from skerry.problems.facility.search.methods import InWindows, Thesis
from skerry.problems.nesting.paper import Scanning
from skerry.problems.nesting.problem.sheets import SheetNesting
from skerry.problems.nesting.problem.strip import StripNesting
from skerry.problems.rectangles.problem import Rectangles
from skerry.problems.rectangles.search.memetic import IgnoringLastSheet
from skerry.problems.tsp.search.tuning import Division
from skerry.problems.tsptw.problem import RouteProblem
from tests.support import ROOT, call_main

STORED = ROOT / "tests" / "orchestrator" / "stored"
RUNS = {
    # The problem, and the method of its plan or those of its materials.
    "bars": (OrderProblem, Grouping(None)),
    "bars-materials": (OrderProblem, [Grouping(None)] * 2),
    "bars-mix": (MixProblem, None),
    "bars-ahead": (MixProblem, None),
    "facility": (Facility, None),
    "facility-paper": (Facility, Thesis(1000)),
    "facility-single": (Facility, None),
    "facility-windows": (Facility, InWindows()),
    "nesting": (StripNesting, None),
    "nesting-paper": (StripNesting, Scanning(1.0)),
    "nesting-sheets": (SheetNesting, None),
    "nesting-materials": (SheetNesting, [None] * 2),
    "rectangles": (Rectangles, None),
    "rectangles-materials": (Rectangles, [None] * 2),
    "rectangles-many": (Rectangles, [IgnoringLastSheet()] * 2),
    "tsptw": (RouteProblem, None),
    "tsptw-paper": (RouteProblem, None),
}
FOLDERS = sorted(
    f"{path.parent.name}/{path.name}" for path in STORED.glob("format[12]/*") if path.name in RUNS
)
# Today's search takes other steps from the start than these did. Whoever changes a search adds its runs.
SEARCHED_OTHERWISE = {
    "format1/facility-single",
    "format1/facility-windows",
    "format2/facility-single",
    "format2/facility-windows",
    "format1/bars",
    "format1/nesting",
    "format1/rectangles",
    "format1/tsptw-paper",
    "format2/rectangles-materials",
}


def resume_a_copy(name, tmp_path):
    folder = shutil.copytree(STORED / name, tmp_path / "run")
    call_main([f"resume={folder}", "cluster=inprocess", "output.report=false"])
    return folder


@pytest.mark.parametrize("name", FOLDERS)
def test_a_stored_run_gets_its_method_and_its_islands_back(tmp_path, monkeypatch, name):
    kind, method = RUNS[name.partition("/")[2]]
    upgrade = kind.upgraded
    methods = []
    statuses = []

    def watched(problem, old):
        run = upgrade(problem, old)
        plans = getattr(run.plan.method, "plans", None)
        methods.append([plan.method for plan in plans] if plans else run.plan.method)
        search = problem.search(run.plan)
        for number, state in run.islands.items():
            island = search.island(number)
            island.restore({key: values.copy() for key, values in state.items()})
            statuses.append(island.status())
        raise RunError("seen enough")

    monkeypatch.setattr(kind, "upgraded", watched)
    resume_a_copy(name, tmp_path)
    history = skerry.load(STORED / name).history
    last = [row for row in history if row["epoch"] == history[-1]["epoch"]]
    assert methods == [method]
    assert [status.evaluations for status in statuses] == [row["evaluations"] for row in last]
    assert [status.best.cost for status in statuses] == pytest.approx([row["best"] for row in last])


@pytest.mark.parametrize(
    "name",
    [
        # These have the same states in format 2.
        pytest.param(name, marks=[pytest.mark.slow] if name.startswith("format1") else [])
        for name in FOLDERS
        if name not in SEARCHED_OTHERWISE
    ],
)
def test_a_stored_run_ends_as_one_that_was_never_interrupted(tmp_path, name):
    settings = json.loads((STORED / name / "settings.json").read_text(encoding="utf-8"))["settings"]
    unbroken = skerry.solve(settings.pop("problem"), settings.pop("instance"), **settings)
    result = skerry.load(resume_a_copy(name, tmp_path))
    assert result.objective == pytest.approx(unbroken.objective)
    assert work_of(result) == pytest.approx(work_of(unbroken))
    assert len(result.tables["solution"]) == len(unbroken.tables["solution"]) > 0
    assert result.tables["solution"].schema.names == unbroken.tables["solution"].schema.names


def work_of(result):
    """A release's sums may differ in their last digit."""
    return [row[key] for row in result.history for key in ("epoch", "island", "evaluations", "best", "mean")]


def test_a_stored_tour_keeps_its_tiles_whatever_their_size_is_today(tmp_path, monkeypatch):
    usual = skerry.load(resume_a_copy("format2/tsp-regions", tmp_path / "usual"))
    smaller = {"tour_division.tile_cities": 16}
    read = Division.of
    monkeypatch.setattr(Division, "of", lambda values: read(smaller | dict(values)))
    result = skerry.load(resume_a_copy("format2/tsp-regions", tmp_path / "smaller"))
    first_phase = [
        [row["best"] for row in run.history if row["phase"] == "regions"] for run in (usual, result)
    ]
    assert first_phase[0] == first_phase[1]
