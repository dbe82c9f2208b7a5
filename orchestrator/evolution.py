"""Drives one search on its workers: epochs, the merge, checkpoints, and recovery from lost workers."""

import copy
import math
import time
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

from skerry.islands.errors import RunError
from skerry.islands.island import Arrays, Score
from skerry.islands.problem import Search
from skerry.orchestrator.backends.contract import WorkerLost
from skerry.orchestrator.checkpoints import Checkpoints, Saved
from skerry.orchestrator.course import Course
from skerry.orchestrator.crew import Crew
from skerry.orchestrator.host import NOTHING_YET, Mail
from skerry.orchestrator.progress import Progress
from skerry.orchestrator.rehearsal import Rehearsal
from skerry.orchestrator.surroundings import Surroundings

_MOST_LOSSES_IN_A_ROW = 5
_CHECKPOINT_SECONDS, _CHECKPOINT_SHARE = 10.0, 0.03
_OVERTIME_SHARE, _OVERTIME_SECONDS = 0.02, 0.7
_SECONDS_BETWEEN_HEAD_COUNTS = 3.0


class _Abandoned(Exception):
    """Work in hand is given up, because the time or the user's patience has run out."""


class Evolution:
    def __init__(
        self,
        course: Course,
        search: Search,
        rehearsal: Rehearsal | None,
        around: Surroundings,
        checkpoints: Checkpoints | None,
        fingerprint: str,
        start: Saved | Progress,
    ) -> None:
        self._course, self._search, self._rehearsal, self._around = course, search, rehearsal, around
        self._checkpoints, self._fingerprint = checkpoints, fingerprint
        self._now: Callable[[], float] = around.clock.seconds
        self._saved = start if isinstance(start, Saved) else None
        self.progress = start.progress if isinstance(start, Saved) else start
        self._beginning = None if self._saved else (copy.deepcopy(self.progress.position), self.progress.best)
        self._crew: Crew | None = None
        self._spare: tuple[Score, Arrays | None] = NOTHING_YET, None
        self._due = self._now() + self._interval(0.0)
        self._counted_at, self._cpus_at_hire = 0.0, 0
        self._warming_up = False

    @property
    def best(self) -> Arrays | None:
        """Also from work that was rolled back and not done again."""
        score, spare = self._spare
        return spare if score < self.progress.position.score else self.progress.best

    def _keep_spare(self, score: Score, solution: Arrays | None) -> None:
        if score < self._spare[0]:
            self._spare = score, solution

    def run(self) -> str:
        """Returns the reason for stopping."""
        losses, furthest, clean = 0, -1, False
        try:
            while True:
                try:
                    reason, clean = self._run_on(), True
                    return reason
                except WorkerLost as loss:
                    epoch = self.progress.position.epoch
                    losses, furthest = 1 if epoch > furthest else losses + 1, max(epoch, furthest)
                    if losses >= _MOST_LOSSES_IN_A_ROW:
                        raise RunError(f"a worker was lost {losses} times without progress: {loss}") from None
                    self._watch(patient=False)
                    self._around.display.say("A worker was lost; going back to the last checkpoint.")
                    self._roll_back()
        except _Abandoned:
            return "interrupted" if self._around.interruption.signal else "seconds"
        finally:
            self._disband(busy=not clean)

    def _run_on(self) -> str:
        course = self._course
        while True:
            position = self.progress.position
            over = course.phase_over(position, self._now())
            reason = course.goal_met(position) or (over if course.is_last(position) else None)
            if reason or (self._out_of_time() and (position.phase != "regions" or not position.phase_epoch)):
                return self._finish(reason or "seconds")
            if self._around.interruption.signal:
                return self._finish_early()
            if over:
                self._merge()
            self._evolve()
            if self._now() >= self._due:
                self._checkpoint()
            self._welcome_new_nodes()

    def _out_of_time(self, grace: bool = False) -> bool:
        """Never while there is no answer to give."""
        limit = self._course.settings.stop.seconds
        if limit is None or self.best is None or self._warming_up:
            return False
        return self._now() >= limit + grace * (_OVERTIME_SHARE * limit + _OVERTIME_SECONDS)

    def _watch(self, patient: bool = True) -> None:
        interruption = self._around.interruption
        if interruption.signal:
            self._around.display.say_once("Stopping; a second Ctrl-C skips the wait for this epoch.")
        if interruption.urgent or (interruption.signal and not patient) or self._out_of_time(grace=True):
            raise _Abandoned

    def _evolve(self) -> None:
        crew, course, position = self._hired(), self._course, self.progress.position
        if position.phase_began is None:
            position.phase_began = self._now()
        work = course.next_round(position, self._now(), crew.islands_per_worker, crew.threads)
        reports = crew.evolve(work, course.mail(self.progress))
        course.record(
            self.progress, reports, {number: crew.node_of(number) for number in reports}, self._now()
        )
        course.account(position, position.phase, self._now())
        self._around.display.update(course, position)

    def _merge(self) -> None:
        self._hired().merge(self._course.plan)
        self._course.account(self.progress.position, "merge", self._now())
        self._course.enter_global(self.progress, self._now())

    @cached_property
    def _shared_search(self) -> Any:
        return self._around.backend.share(self._search)

    def _hired(self) -> Crew:
        if self._crew:
            return self._crew
        around, position = self._around, self.progress.position
        self._cpus_at_hire = around.allowed_cpus()
        self._crew = crew = Crew(
            around.backend, self._cpus_at_hire, self._course.islands(position), self._watch
        )
        if (
            self._rehearsal
            and around.backend.has_processes
            and (around.is_job or not around.backend.one_machine)
        ):
            self._warm_up(crew, self._rehearsal)
        crew.prepare(self._shared_search)
        if position.phase == "global":
            crew.gather()
        if self._saved:
            crew.restore(self._saved.islands(), position.phase == "global")
        self._course.account(position, "setup", self._now())
        return crew

    def _warm_up(self, crew: Crew, rehearsal: Rehearsal) -> None:
        around, self._warming_up = self._around, True
        try:
            with around.off_a_jobs_clock():
                seconds = crew.warm_up(rehearsal)
        finally:
            self._warming_up = False
        if seconds > 1 and not around.is_job:
            around.display.say(f"A node compiled its kernels in {seconds:.0f} s, outside the time limit.")
            around.clock.add(-seconds)

    def _disband(self, busy: bool) -> None:
        if self._crew:
            self._crew.disband(busy)
        self._crew = None

    def _interval(self, cost: float) -> float:
        chosen = self._course.settings.checkpoint.seconds
        return max(_CHECKPOINT_SECONDS, cost / _CHECKPOINT_SHARE) if chosen is None else chosen

    def _checkpoint(self) -> None:
        if not self._checkpoints:
            self._due = math.inf
            return
        began, progress = time.monotonic(), self.progress
        if self._crew and progress.position.phase_epoch:
            states = self._crew.states()
        else:
            states = self._saved.islands() if self._saved else iter(())
        self._checkpoints.write(self._course.plan, self._fingerprint, progress, states)
        self._due = self._now() + self._interval(time.monotonic() - began)

    def _roll_back(self) -> None:
        self._disband(busy=False)
        self._keep_spare(self.progress.position.score, self.progress.best)
        self._saved = self._checkpoints.latest(self._around.display.say) if self._checkpoints else None
        if self._saved:
            self.progress = self._saved.progress
            self.reopen()
        else:
            position, best = self._beginning or (self._course.start(), None)
            self.progress = Progress(copy.deepcopy(position), best)

    def reopen(self) -> None:
        """A finished run that has other stop rules now goes on, on a schedule that starts anew."""
        position = self.progress.position
        if position.stopped_under not in (None, asdict(self._course.settings.stop)):
            position.stop_reason = position.stopped_under = None
            position.converged, position.phase_began = False, self._now()

    def _welcome_new_nodes(self) -> None:
        around, crew = self._around, self._crew
        if (
            around.backend.one_machine
            or not crew
            or self._now() < self._counted_at + _SECONDS_BETWEEN_HEAD_COUNTS
        ):
            return
        self._counted_at = self._now()
        if crew.islands_per_worker > 1 and around.allowed_cpus() > self._cpus_at_hire and self._checkpoints:
            around.display.say("The cluster has grown; sharing the islands out again.")
            self._checkpoint()
            self._roll_back()

    def _finish(self, reason: str) -> str:
        position = self.progress.position
        if not position.phases:
            self._course.account(position, "setup", self._now())
        position.stop_reason, position.stopped_under = reason, asdict(self._course.settings.stop)
        self._checkpoint()
        return reason

    def _finish_early(self) -> str:
        """Regions hold only parts, so after the checkpoint they are merged for an answer."""
        self._checkpoint()
        position, crew = self.progress.position, self._crew
        if crew and position.phase == "regions":
            crew.merge(self._course.plan)
            work = self._course.next_round(replace(position, phase="global"), self._now(), 1, crew.threads)
            (report,) = crew.evolve(replace(work, steps=1, seconds=0.0), {0: Mail([], False)}).values()
            if report.best is not None:
                self._keep_spare(report.status.best, report.best)
        return "interrupted"
