"""Real actors check and format the answer."""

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
