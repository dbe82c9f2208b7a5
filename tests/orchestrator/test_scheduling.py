"""How the jobs of a sweep share the CPUs."""

import threading
import time

import pytest

from skerry.orchestrator.jobs.scheduler import Jobs
from skerry.orchestrator.run.end.checking import Checker
from tests.orchestrator.support import PLANTED


def test_jobs_run_side_by_side_but_never_share_a_cpu():
    jobs, held, peaks, together = Jobs(), [], [], threading.Barrier(2, timeout=60)

    def job(cpus, waits):
        held.append(cpus)
        peaks.append(sum(held))
        together.wait() if waits else time.sleep(0.01)
        held.remove(cpus)

    sizes = [(1, True), (2, True), (3, False), (2, False), (2, False), (1, False), (3, False)]
    for future in [jobs.submit(lambda size=size: job(*size), size[0], lambda: 3) for size in sizes]:
        future.result()
    assert max(peaks) == 3 and len(peaks) == len(sizes)


def test_a_job_that_only_writes_lets_one_more_begin():
    jobs, events, second_began = Jobs(), [], threading.Event()

    def job(number):
        events.append(f"{number} begins")
        jobs.release_cpus()
        second_began.set() if number else second_began.wait(60)
        events.append(f"{number} ends")

    for future in [jobs.submit(lambda number=number: job(number), 1, lambda: 1) for number in range(3)]:
        future.result()
    assert events[:2] == ["0 begins", "1 begins"] and events[2].endswith("ends")


@pytest.mark.parametrize("timed", [(False, True), (True, False)])
def test_a_timed_job_shares_its_cpu_with_no_writing(timed):
    jobs, events = Jobs(), []

    def job():
        events.append("begins")
        jobs.release_cpus()
        time.sleep(0.05)
        events.append("ends")

    for future in [jobs.submit(job, 1, lambda: 1, is_timed) for is_timed in timed]:
        future.result()
    assert events == ["begins", "ends"] * 2


def test_a_job_keeps_its_cpu_for_the_final_check(command, monkeypatch):
    events = []
    verdict = Checker.verdict
    monkeypatch.setattr(Checker, "verdict", lambda *given: events.append("checks") or verdict(*given))
    monkeypatch.setattr(Jobs, "release_cpus", lambda _: events.append("releases"))
    assert command("-m", *PLANTED, "stop.epochs=2").status == 0
    assert events[-2:] == ["checks", "releases"]
