"""Jobs that a launcher plug-in runs in other processes. They report through files in the sweep's folder."""

import functools
import json
import shutil
import signal
from collections.abc import Collection
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from skerry.islands.support.errors import InputError, RunError
from skerry.orchestrator.cluster.choice import choose_backend
from skerry.orchestrator.output.atomic import write_json
from skerry.orchestrator.runtime import compilation
from skerry.orchestrator.runtime.display import Display, Lines
from skerry.orchestrator.runtime.interruption import Interruption, submitits_notice
from skerry.orchestrator.settings.run_settings import Settings
from skerry.orchestrator.sweep.claims import claim_on
from skerry.orchestrator.sweep.folders import JobFolders
from skerry.orchestrator.sweep.job import Job
from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.request import JobRequest

UNFINISHED = "the job had not finished when the sweep ended"


@dataclass(frozen=True)
class Records:
    """The outcomes of one launch. Those of an earlier one in the same folder must not count."""

    sweep_folder: Path
    launch: str

    @property
    def _folder(self) -> Path:
        return self.sweep_folder / ".outcomes" / self.launch

    def claim(self, number: int, name: str) -> bool:
        """Of the jobs that want a folder, the first gets it, also when it has been queued again."""
        file = self._folder / claim_on(name)
        self._folder.mkdir(parents=True, exist_ok=True)
        with suppress(FileExistsError), file.open("x", encoding="utf-8") as stream:
            stream.write(f"{number}\n")
        return file.read_text(encoding="utf-8") == f"{number}\n"

    def write(self, number: int, outcome: Outcome) -> None:
        write_json(self._folder / f"{number}.json", asdict(outcome))

    def read(self, without: Collection[int] = ()) -> dict[int, Outcome]:
        files = {int(file.stem): file for file in self._folder.glob("[0-9]*.json") if file.stem.isdecimal()}
        numbers = sorted(number for number in files if number not in without)
        return {number: Outcome(**json.loads(files[number].read_bytes())) for number in numbers}

    def collect(self) -> list[Outcome]:
        outcomes = list(self.read().values())
        shutil.rmtree(self._folder, ignore_errors=True)
        with suppress(OSError):
            self._folder.parent.rmdir()
        return outcomes


def run_launched(request: JobRequest, share: int, records: Records, number: int) -> Outcome:
    """`share` is the CPUs that the launcher has for this job."""
    unfinished = replace(request.blank(), folder="", error=UNFINISHED)
    records.write(number, unfinished)
    folders = JobFolders(request.sweep, functools.partial(records.claim, number))
    display = Lines()
    with Interruption().listening() as interruption:
        job = Job(request, folders, display, interruption)
        try:
            settings = job.prepare()
            records.write(number, replace(unfinished, folder=job.likely_folder, settings=settings.stored()))
            outcome = _run(job, settings, share, display)
        except (InputError, RunError, KeyboardInterrupt) as error:
            outcome = job.failed(error)
        # A job that is preempted may get SIGTERM first.
        notice = submitits_notice()
        if notice in interruption.received and outcome.status == "interrupted":
            outcome = replace(outcome, notice=notice)
        records.write(number, outcome)
    if outcome.notice:
        # Submitit's own handler queues the job again and exits. Its refusal must not fail the whole sweep.
        with suppress(RuntimeError):
            signal.raise_signal(outcome.notice)
    return outcome


def _run(job: Job, settings: Settings, share: int, display: Display) -> Outcome:
    cluster = settings.cluster
    say = display.say_once
    cpus = settings.sweep.job_cpus or cluster.cpus
    if cluster.kind != "attach":
        cpus = cpus or share
    # The job has a process of its own already.
    kind = cluster.kind
    if (cluster.kind, cpus) == ("auto", 1):
        kind = "inprocess"
    backend = choose_backend(replace(cluster, kind=kind, cpus=cpus), settings.stop.seconds, say)
    with closing(backend), compilation.announced(say):
        return job.run(settings, backend, backend.expected_cpus())
