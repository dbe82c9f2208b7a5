"""Which runs count as one instance or one setting, and `compare`."""

import csv
import importlib
import sys

import pytest

import skerry
from tests.orchestrator.outcomes import columns, comparison, runs
from tests.orchestrator.support import PLANTED
from tests.support import run_command


def test_a_problems_key_makes_an_instance_only_if_it_changes_the_instance():
    def gaps(problem, second_fingerprint):
        first = runs([10], {"problem": problem, "problem.size": 1})
        return columns(
            first + runs([20], {"problem": problem, "problem.size": 2}, **second_fingerprint), "gap"
        )

    assert gaps("tsp", {}) == [(0,), (100,)]
    assert gaps("tsp", {"fingerprint": "other"}) == gaps("purse:Coins", {}) == [(0,), (0,)]


def test_an_edited_instance_is_not_pooled_with_its_earlier_version():
    assert columns(runs([1, 2]) + runs([50], fingerprint="edited"), "version", "runs") == [(1, 2), (2, 1)]
    assert columns(runs([1]) + runs([7], asked_at=1.0), "runs", "median") == [(1, 7)]


def test_a_releases_fingerprint_is_the_same_instance():
    old, _ = runs([1, 2], fingerprint="released")
    _, new = runs([1, 2], former_fingerprints=["released"])
    assert columns([old, new], "runs") == [(2,)]


def test_ones_own_problems_have_a_row_and_figures_each(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "problem").mkdir()
    for name, cost in (("low", 1), ("high", 1000)):
        (tmp_path / f"{name}.py").write_text(
            f"import skerry\ngenome = skerry.Bits(3)\ncost = lambda x: {cost}"
        )
        (tmp_path / f"problem/{name}.yaml").write_text(f"defaults: [custom]\nfile: {name}.py\n")
    run = run_command("s", "--config-dir", tmp_path, "-m", "problem=low,high", "stop.evaluations=30")
    found = [
        (row["problem"], row["problem.file"], row["median"], row["gap"]) for row in comparison(run.folder)
    ]
    assert found == [("low", "low.py", 1, 0), ("high", "high.py", 1000, 0)]
    assert len(list(run.folder.glob("figures/[12]-*-evaluations.svg"))) == 2


def test_compare_gives_a_sweeps_table_from_its_parts(tmp_path):
    words = (*PLANTED, "+problem.gain=1", "output.report=false")
    run_command(tmp_path / "a", "-m", *words, "stop.epochs=2,3", "seed=1,2")
    run_command(tmp_path / "b", *words, "stop.epochs=3", "seed=3")
    sources = [tmp_path / "a", tmp_path / "b"]
    before = {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}
    with pytest.warns(UserWarning, match="too few"):
        assert skerry.compare(sources[:1]) == comparison(tmp_path / "a")
    with pytest.warns(UserWarning, match="too few|same settings and seed"):
        rows = skerry.compare([*sources, tmp_path / "a/0"])
    assert [(row["stop.epochs"], row["runs"], row["median"]) for row in rows] == [(2, 2, -2), (3, 3, -3)]
    run = run_command(tmp_path / "c", f"compare=[{sources[0]},{sources[1]}]")
    assert run.status == 0 and comparison(run.folder) == rows
    with (run.folder / "comparison.csv").open(newline="") as file:
        assert [row["median"] for row in csv.DictReader(file)] == ["-2", "-3"]
    assert all(file.read_bytes() == content for file, content in before.items())
    assert run_command(sources[1], f"compare={sources[0]}").status == 2


def test_the_same_job_with_two_results_makes_each_folder_a_setting():
    assert columns(runs([1], source="old") + runs([2], source="new"), "source") == [("old",), ("new",)]


def test_seeds_that_ran_with_an_edited_part_are_another_setting(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for seed, pair in enumerate(("(0, 1)", "(1, 0), (0, 1)")):
        (tmp_path / "edited_links.py").write_text(f"def links(count, epoch, rng): return [{pair}]")
        sys.modules.pop("edited_links", None)
        importlib.invalidate_caches()
        words = ("islands.count=2", "islands.topology=edited_links:links", f"seed={seed}")
        run = run_command(tmp_path / "s", "-m", *PLANTED, *words)
        assert run.status == 0, run.output
    assert [(row["revision"], row["runs"]) for row in comparison(run.folder)] == [(1, 1), (2, 1)]


def test_a_part_beside_the_problems_file_leaves_the_instance_the_same(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    files = {
        "sizes/__init__.py": "from .bits import BITS",
        "sizes/bits.py": "BITS = 3",
        "links_beside.py": "import sizes\ndef links(count, epoch, rng): return []",
        "mine.py": "import skerry\nfrom sizes import BITS\ngenome = skerry.Bits(BITS)\ncost = sum",
    }
    (tmp_path / "sizes").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    words = ("-m", "problem=custom", "problem.file=mine.py", "stop.evaluations=20")
    run_command("s", *words)
    run_command("s", *words, "islands.topology=links_beside:links")
    for name in ("sizes", "sizes.bits", "links_beside"):
        sys.modules.pop(name, None)
    importlib.import_module("links_beside")
    assert "already done" in run_command("s", *words).output
    assert ["version" in row for row in comparison(tmp_path / "s")] == [False, False]
    (tmp_path / "sizes/bits.py").write_text("BITS = 3  # Edited.")
    assert "already done" not in run_command("s", *words).output
