"""Writes a result into the run's folder, with its exports, pictures and report."""

import contextlib
import functools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Answer, Drawing, Export
from skerry.islands.support.errors import RunError
from skerry.islands.support.spreading import aside
from skerry.orchestrator.calls.run_calls import CALL_TABLES
from skerry.orchestrator.checkpoints.files import Checkpoints
from skerry.orchestrator.output.folder import CHECKPOINTS, RESULTS, RunFolder
from skerry.orchestrator.output.picture import picture
from skerry.orchestrator.output.result import Result
from skerry.orchestrator.output.shared_folder import write_runs_report
from skerry.orchestrator.report.run_page import run_page
from skerry.orchestrator.run.end.population import POPULATION, write_population
from skerry.orchestrator.run.subject import Subject, with_warnings
from skerry.orchestrator.settings.run_settings import Settings
from skerry.orchestrator.state.progress import Phase, Progress

# Drawing would take longer than a shorter job of a sweep does.
_SHORTEST_REPORTED_JOB = 10.0
_PICTURES = ("solution.png", "merge.png", "report.html", "run-report.html")


def wants_report(settings: Settings, is_job: bool, seconds: float) -> bool:
    """Whether a run of that length draws its pictures and its report, if it has a folder."""
    if settings.output.report is not None:
        return settings.output.report
    return not is_job or seconds >= _SHORTEST_REPORTED_JOB


class _Failures(list[str]):
    @contextlib.contextmanager
    def noted(self, name: str) -> Iterator[None]:
        try:
            yield
        except RunError as error:
            self.append(str(error))
        except Exception as error:
            self.append(f"{name} failed: {error!r}")


@dataclass(frozen=True)
class Outputs:
    folder: RunFolder
    subject: Subject
    plan: Plan
    is_job: bool
    earlier: Result | None
    """What a resumed run has found in the folder."""

    def names(self, first: Answer | None) -> list[str]:
        """Of the files beside the result, as far as they are known before the search."""
        problem = self.subject.problem
        names = list(problem.certain_exports)
        if first:
            names += problem.exports(first)
        if self._wants_report(self.subject.settings.stop.seconds or 0.0):
            names += ["solution.png", "report.html"]
        if self.subject.settings.output.population:
            names.append(POPULATION)
        return names

    def write(self, result: Result, answer: Answer, progress: Progress) -> Result:
        """An output that fails costs no other. The failures are raised together at the end."""
        folder = self.folder
        folder.written.clear()
        failures = _Failures()
        exports: dict[str, Export] = {}
        with failures.noted("the exports"):
            exports.update(self.subject.problem.exports(answer))
        # An actor may draw while the files are written.
        drawings = {}
        is_reported = self._wants_report(self._full_length(result))
        if is_reported:
            with failures.noted("the pictures"):
                drawings = self._drawings(answer, progress)
        result = with_warnings(result, folder.detours([*RESULTS, *exports]))
        folder.write_result(result)
        for name, export in exports.items():
            with failures.noted(name):
                if warning := folder.export(name, export):
                    result = with_warnings(result, [warning])
                    folder.write_result(result)
        if self.subject.settings.output.population and (best := progress.held):
            with failures.noted(POPULATION):
                checkpoints = Checkpoints(folder.path / CHECKPOINTS)
                folder.write(
                    POPULATION, functools.partial(write_population, self.subject.problem, checkpoints, best)
                )
        if is_reported:
            self._write_report(result, answer, drawings, failures)
        with failures.noted("tidying up"):
            self._tidy(result)
        if failures:
            raise RunError("\n".join([*failures, f"The result and the other outputs are in {folder.path}"]))
        return result

    def write_in_haste(self, result: Result, answer: Answer) -> None:
        """Without pictures."""
        self.folder.written.clear()
        self.folder.write_result(result)
        for name, export in self.subject.problem.exports(answer).items():
            self.folder.export(name, export)
        self._tidy(result)

    def _write_report(
        self, result: Result, answer: Answer, drawings: Mapping[str, Callable[[], bytes]], failures: _Failures
    ) -> None:
        images: dict[str, bytes] = {}
        for name, drawing in drawings.items():
            with failures.noted(name):
                images[name] = drawing()
                self.folder.write_bytes(name, images[name])
        markup = None
        with failures.noted("the report's map"):
            markup = self.subject.problem.interactive_picture(answer)
        sections: Mapping[str, str] = {}
        with failures.noted("the report's tables"):
            sections = self.subject.problem.report_sections(answer)
        with failures.noted("report.html"):
            write_runs_report(
                self.folder, run_page(result, self.subject.description, images, markup, sections)
            )

    def _tidy(self, result: Result) -> None:
        kept: tuple[str, ...] = CALL_TABLES
        if self.earlier and self.earlier.solution == result.solution:
            kept += _PICTURES
        self.folder.forget_earlier_answer(keep=kept)

    def _full_length(self, result: Result) -> float:
        """As the plan had it: a search that ended early to leave time for pictures must get them."""
        return min(result.seconds + self.plan.closing_seconds, self.subject.settings.stop.seconds or math.inf)

    def _wants_report(self, seconds: float) -> bool:
        return wants_report(self.subject.settings, self.is_job, seconds)

    def _drawings(self, answer: Answer, progress: Progress) -> dict[str, Callable[[], bytes]]:
        problem = self.subject.problem
        lists = [each for each in answer.solution.values() if isinstance(each, list)]
        parts = max(map(len, lists), default=0)
        migrants = {}
        draw: Drawing = functools.partial(problem.draw, answer, self.plan)
        draw_merge: Drawing | None = None
        if progress.sketch:
            migrants = _migrants_between_regions(progress, self.plan)
            draw_merge = functools.partial(problem.draw_merge, progress.sketch, migrants)
        if portable := problem.portable_drawings(answer, self.plan, progress.sketch or {}, migrants):
            draw, draw_merge = portable
        drawings: dict[str, Callable[[], bytes]] = {"solution.png": functools.partial(picture, draw, parts)}
        if draw_merge:
            drawings["merge.png"] = functools.partial(picture, draw_merge)
        if portable:
            return {name: aside(drawing) for name, drawing in drawings.items()}
        return drawings


def _migrants_between_regions(progress: Progress, plan: Plan) -> dict[tuple[int, int], int]:
    log = progress.migrations.table().to_pydict()
    rows = zip(log["phase"], log["accepted"], log["source"], log["target"], strict=True)
    links = (
        (source // plan.islands, target // plan.islands)
        for phase, accepted, source, target in rows
        if phase == Phase.REGIONS and accepted
    )
    return Counter((source, target) for source, target in links if source != target)
