"""The statistics, tables and curves in the summary of a sweep."""

import math
from dataclasses import replace
from xml.etree import ElementTree

import moocore
import numpy as np
import pytest
from scipy import stats

from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.study import curves, statistics
from skerry.orchestrator.sweep.study.best_known import read_best_known
from skerry.orchestrator.sweep.study.figures import figures_of
from skerry.orchestrator.sweep.study.formats import as_latex
from skerry.orchestrator.sweep.study.printed import printed_rows
from skerry.orchestrator.sweep.study.study import study_of
from skerry.orchestrator.sweep.study.tables import comparison_rows, rank_rows, shown_rows
from tests.orchestrator.outcomes import columns, runs
from tests.orchestrator.support import PLANTED
from tests.support import run_command


@pytest.mark.parametrize(
    ("count", "ends", "confidence"),
    [(5, (1, 5), 30 / 32), (6, (1, 6), 62 / 64), (10, (2, 9), 1002 / 1024), (20, (6, 15), 0.95861)],
)
def test_the_medians_interval_is_that_of_the_binomial_table(count, ends, confidence):
    assert statistics.median_interval(range(count, 0, -1)) == pytest.approx((*ends, confidence), abs=1e-5)


def test_holms_correction_steps_down():
    assert statistics.holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


@pytest.mark.parametrize("sign", [1, -1])
def test_settings_are_tested_against_the_best(sign):
    samples = {"ring": [10, 12, 14, 16, 18, 20], "full": [11, 13, 15, 17, 19, 21], "none": range(30, 36)}
    outcomes = [
        run
        for name, values in samples.items()
        for run in runs(sign * np.array(values), {"islands.topology": name}, maximise=sign < 0)
    ]
    ring, full, none = comparison_rows(study_of(outcomes))
    assert (ring["median"], ring["low"], ring["high"]) == (sign * 15, *sorted([sign * 10, sign * 20]))
    assert [row["verdict"] for row in (ring, full, none)] == ["best", "no clear difference", "worse"]
    assert none["p_value"] == pytest.approx(2 * 2 / math.comb(12, 6)) and math.isnan(ring["p_value"])
    assert (ring["gap"], none["gap"]) == (50, 225)


def test_the_printed_table_begins_with_the_columns_of_the_releases():
    def typed(objectives, **keys):
        return [replace(run, keys=keys, seconds=1.5) for run in runs(objectives, keys)]

    gaps = ["best gap %", "mean gap %", "worst gap %"]
    outcomes = typed([10, 20, None], algorithm="x", instance="a") + typed([30], algorithm="y", instance="a")
    refused = Outcome({"algorithm": "z", "instance": "a"}, [], "9", "refused")
    x, y, z = printed_rows(study_of([*outcomes, refused]))
    assert list(x)[:9] == ["algorithm", "feasible", "best", "mean", "worst", *gaps, "seconds"]
    assert list(x.values())[:9] == ["x", "2/3", "10", "15", "20", "0", "50", "100", "1.5"]
    assert (x["verdict"], y["median"], list(z.values())[:3]) == ("best", 30, ["z", "0/1", "nan"])
    outcomes += typed([4], algorithm="x", instance="b") + typed([8], algorithm="y", instance="b")
    x, y = printed_rows(study_of(outcomes))
    assert list(y)[:5] == ["algorithm", "feasible", *gaps]
    assert (list(y.values())[:5], y["mean_rank"]) == (["y", "2/2", "150", "150", "150"], 2)


def test_three_seeds_tell_nothing_even_with_ties():
    study = study_of(runs([1, 1, 1]) + runs([2, 2, 2], {"islands.population": 8}))
    assert [row["verdict"] for row in comparison_rows(study)] == ["best", "too few seeds"]
    assert comparison_rows(study)[1]["p_value"] == 0.1
    assert any("at least 4" in doubt for doubt in study.doubts)


@pytest.mark.parametrize(
    ("first", "second"),
    [([1] * 6, [1, 1, 2, 2, 2, 2]), ([3, 1, 2, 2], [2, 5, 3, 3, math.inf, 4]), ([9, 8, 4], [1, 2, 5, 3])],
)
def test_the_rank_test_is_exact_with_ties(first, second):
    exact = stats.mannwhitneyu(first, second, method=stats.PermutationMethod()).pvalue
    assert statistics.rank_test(first, second) == pytest.approx(exact)


def test_a_setting_whose_runs_tend_to_be_better_is_not_called_worse():
    def verdicts(first, second):
        return columns(runs(first) + runs(second, {"ga.elite": 9}), "verdict")

    assert verdicts([5] * 20, [4] * 8 + [5] * 11 + [99]) == [("worse",), ("best",)]
    assert verdicts([5] * 31 + [9] * 30, [1] * 30 + [6] * 31) == [("best",), ("no clear difference",)]


@pytest.mark.parametrize(("third", "verdict"), [([7, 8], "too few seeds"), ([1, 2], "best")])
def test_settings_that_tie_are_all_the_best(third, verdict):
    outcomes = runs([1, 2]) + runs([2, 1], {"ga.elite": 8}) + runs(third, {"ga.elite": 9})
    assert columns(outcomes, "verdict") == [("best",), ("best",), (verdict,)]


def test_no_setting_is_the_best_where_none_is_feasible():
    outcomes = runs([None, None]) + runs([None, None], {"ga.elite": 9})
    assert columns(outcomes, "verdict") == [("",), ("",)]
    assert any("no run is feasible" in doubt for doubt in study_of(outcomes).doubts)


def test_an_infeasible_run_counts_against_its_setting():
    outcomes = runs([1, None, None], {"algorithm": "lucky"}) + runs([5, 6, None], {"algorithm": "steady"})
    found = columns(outcomes, "runs", "feasible", "median", "verdict")
    assert found == [(3, 1, math.inf, "too few seeds"), (3, 2, 6, "best")]
    assert all(ElementTree.fromstring(figure.svg) is not None for figure in figures_of(study_of(outcomes)))


def test_mean_ranks_are_over_the_instances_that_all_settings_have():
    medians = {"a": (1, 2, 3), "b": (10, 30, 20), "c": (7, 7, 9), "d": (5,)}
    outcomes = [
        run
        for instance, values in medians.items()
        for algorithm, value in zip("xyz", values, strict=False)
        for run in runs([value], {"instance": instance, "algorithm": algorithm})
    ]
    outcomes += [run for name in "xyz" for run in runs([None], {"instance": "e", "algorithm": name})]
    study = study_of(outcomes)
    found = [(row["algorithm"], row["mean_rank"], row["first"]) for row in rank_rows(study)]
    assert found == [("x", 1.167, 3), ("y", 2.167, 1), ("z", 2.667, 0)]
    assert any("leave out 2 instance" in doubt for doubt in study.doubts)
    assert any("mean ranks apart. That takes at least 7" in doubt for doubt in study.doubts)


def test_a_key_without_effect_is_named():
    def doubts(key, values, objectives, **fields):
        pairs = zip(values, objectives, strict=True)
        outcomes = [run for value, each in pairs for run in runs([each], {key: value}, **fields)]
        return " ".join(study_of(outcomes).doubts)

    assert "no migrant moved" in doubts("islands.topology", ["full", "none"], [1, 2], migrants=0)
    assert "ga.elite had no effect" in doubts("ga.elite", [1, 2], [5, 5])
    assert "no effect" not in doubts("ga.elite", [1, 2], [5, 6]) + doubts("migration.count", [1, 2], [5, 6])
    ignored = ["this search does not use ga.elite. The setting is ignored"]
    assert "ignored it" in doubts("ga.elite", [1, 2], [5, 6], warnings=ignored)


@pytest.mark.parametrize("signs", [(1, 1), (-1, 1)])
def test_fronts_are_measured_from_one_point(signs):
    def front(name, points, reference, volume):
        turned = {
            "front": np.multiply(points, signs).tolist(),
            "reference_point": np.multiply(reference, signs),
        }
        turned["reference_point"] = turned["reference_point"].tolist()
        return runs([volume], {"algorithm": name}, maximise=True, **turned)

    near, far = [[0, 5], [5, 0]], [[1, 10], [10, 1]]
    outcomes = front("near", near, [6, 6], 11) + front("far", far, [50, 50], 2320)
    expected = [moocore.hypervolume(points, ref=[11, 11]) for points in (near, far)]
    assert columns(outcomes, "median", "verdict") == [(expected[0], "best"), (expected[1], "too few seeds")]


def test_a_band_holds_a_runs_last_value_and_waits_for_half_of_them():
    lines = [[(1, 9), (3, 1)], [(2, 6)], [(4, 2)]]
    band = curves.band("", 0, lines, math.inf, is_held=True)
    assert (band.places.tolist(), band.middle.tolist()) == ([2, 3, 4], [9, 6, 2])


def test_each_instance_weighs_the_same_in_the_share_of_targets():
    times = curves.hitting_times([(1, 9), (3, 4)], 1, np.array([9, 5, 4, 3]))
    assert times.tolist() == [1, 3, 3, math.inf]
    share = curves.share_reached("", 0, [times, np.array([2])], np.array([1, 2, 3]))
    assert share.middle.tolist() == [0.125, 0.625, 0.875]


@pytest.mark.parametrize("text", ["a,80\n", "name,optimum\na.tsp,80\n", "instance,problem,best\na,tsp,80\n"])
def test_gaps_are_from_the_best_known_value(tmp_path, text):
    (tmp_path / "best.csv").write_text(text)
    known = read_best_known(tmp_path / "best.csv")
    outcomes = runs([100], {"instance": "data/a.tsp"}) + runs([7], {"instance": "b"})
    assert columns(outcomes, "gap", best_known=known) == [(25,), (0,)]
    assert any("is listed for instance=b" in doubt for doubt in study_of(outcomes, known).doubts)


@pytest.mark.parametrize(
    "text", [None, "", "a 80\n", "a,80\nb,many\n", "a,80\na,81\n", "name,size,best\na,1,2\n"]
)
def test_a_bad_file_of_best_values_is_refused_before_any_job(tmp_path, text):
    if text is not None:
        (tmp_path / "best.csv").write_text(text)
    run = run_command(tmp_path / "s", "-m", *PLANTED, f"sweep.best_known={tmp_path / 'best.csv'}")
    assert run.status == 2 and "best.csv" in run.output and not (tmp_path / "s/0").exists()


def test_latex_escapes_names_and_writes_powers():
    outcomes = runs([1e-20], {"algorithm": "a_b&c"}) + runs([2], {"algorithm": "d"})
    text = as_latex(shown_rows(study_of(outcomes))).decode()
    assert r"a\_b\&c & $1$ & {\boldmath$1 \times 10^{-20}$}" in text and r"gap \%" in text
