"""Configs of one's own, and the advice on mistakes with them."""

import json

import pytest

import skerry
from tests.orchestrator.outcomes import comparison
from tests.orchestrator.support import PLANTED
from tests.support import call_main, run_command


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["compare=[nowhere]"], "no folder nowhere"),
        (["compare=[.]"], "holds no result"),
        (["compare=[]"], "at least one"),
        (["compare=a,b"], "in brackets"),
        (["compare=[.]", "seed=1"], "leave out seed"),
        (["compare=[.]", "-m"], "leave out -m"),
        (["--config-dir", "conf", "--config-name", "mien"], "mine"),
        (["--config-dir", "conf", "+experiment=topoo"], "topology"),
        (["--config-path", "nowhere"], "no folder of configs"),
        (["problem.file=a.py"], "but of custom"),
        (["problem.package=5"], "a module's name"),
        (["problem.package=no.such"], "cannot be imported"),
        (["problem.package=json"], "no problem's package"),
    ],
)
def test_mistakes_get_the_right_advice(tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "conf/experiment").mkdir(parents=True)
    (tmp_path / "conf/mine.yaml").touch()
    (tmp_path / "conf/experiment/topology.yaml").touch()
    run = run_command(tmp_path / "out", *words)
    assert run.status == 2 and message in run.output, run.output


@pytest.mark.parametrize("edit", [{"problem": 3}, {"problem": ["tsp"]}, {"problem.package": 5}])
def test_edited_settings_are_refused(tmp_path, edit):
    content = {"format_version": 1, "settings": {"problem": "tsp"} | edit}
    (tmp_path / "settings.json").write_text(json.dumps(content))
    status, output = call_main([f"resume={tmp_path}"])
    assert status == 2 and "must be a" in output


def test_config_path_keeps_skerrys_configs_and_a_swept_problem_its_keys(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "conf/problem").mkdir(parents=True)
    (tmp_path / "conf/mine.yaml").write_text("defaults: [config, _self_]\nseed: 3\nstop: {epochs: 2}\n")
    for name, gain in (("a", 1), ("b", 2)):
        (tmp_path / f"conf/problem/{name}.yaml").write_text(f"defaults: [custom]\ngain: {gain}\n")
    own = ("--config-path", "conf", "--config-name", "mine")
    for _ in range(2):
        run = run_command("s", *own, "-m", "problem=a,b", PLANTED[1])
        assert [(row["problem"], row["median"]) for row in comparison(run.folder)] == [("a", -2), ("b", -4)]
    assert call_main(["--config-path", "s/1/.hydra", "hydra.run.dir=again", "output.report=false"])[0] == 0
    assert (skerry.load("again").seed, skerry.load("again").objective) == (3, -4)
