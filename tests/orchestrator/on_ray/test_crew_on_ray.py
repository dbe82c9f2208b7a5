"""Real actors check and format the answer."""

import signal

import pytest
from matplotlib.figure import Figure

from skerry.orchestrator.actors.crew import Crew
from tests.orchestrator.on_ray.support import on_ray, process_of
from tests.orchestrator.support import shrink_blocks


def test_the_actors_format_the_answer_though_one_of_them_is_killed(backend, monkeypatch, tmp_path):
    keys = {"stop.target": 1e12}
    on_ray(backend, tmp_path / "alone", **keys)
    outcome = Crew._outcome
    helpers = []

    def with_a_kill(crew, actor, *arguments):
        helpers.append(actor)
        if len(helpers) == 12:
            process_of(actor).kill()
        return outcome(crew, actor, *arguments)

    shrink_blocks(monkeypatch)
    monkeypatch.setattr(
        Crew, "actors", property(lambda crew: [each.handle for each in crew._placement.actors])
    )
    monkeypatch.setattr(Crew, "_outcome", with_a_kill)
    on_ray(backend, tmp_path / "helped", **keys)
    assert len(set(helpers)) == 3 and 12 <= len(helpers) < 24
    for name in ("solution.csv", "solution.tour"):
        assert (tmp_path / "helped" / name).read_bytes() == (tmp_path / "alone" / name).read_bytes()


@pytest.mark.parametrize("mishap", [None, "kill", "signal"])
def test_a_huge_tour_is_drawn_whatever_befalls_the_merge_actor(backend, monkeypatch, tmp_path, mishap):
    begin = Crew.begin
    processes = []
    drawn_here = []

    def with_a_mishap(crew, errand):
        if not processes:
            processes.append(process_of(crew._placement.merger))
        outcome = begin(crew, errand)
        if mishap == "kill" and processes[0].is_running():
            processes[0].kill()
        if mishap == "signal":
            crew._interruption.signal = signal.SIGINT
        return outcome

    savefig = Figure.savefig
    monkeypatch.setattr(
        Figure, "savefig", lambda *given, **named: drawn_here.append(savefig(*given, **named))
    )
    monkeypatch.setattr("skerry.problems.tsp.drawing.tours._MOST_DRAWN", 100)
    monkeypatch.setattr("skerry.problems.tsp.drawing.tours._PART_DRAWN", 50)
    monkeypatch.setattr("skerry.orchestrator.actors.crew._PATIENCE_SECONDS", 60)
    monkeypatch.setattr(
        Crew, "actors", property(lambda crew: [each.handle for each in crew._placement.actors])
    )
    monkeypatch.setattr(Crew, "begin", with_a_mishap)
    on_ray(backend, tmp_path, **{"output.report": True})
    for name in ("solution.png", "merge.png"):
        assert (tmp_path / name).read_bytes().startswith(b"\x89PNG")
    assert len(drawn_here) == (2 if mishap else 0)
