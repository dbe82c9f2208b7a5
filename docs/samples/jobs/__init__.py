"""Jobs of given lengths, shared among workers as evenly as possible."""

from dataclasses import dataclass

from skerry.islands.support.checks import require_number
from skerry.problems.files.binding.binder import bind
from skerry.problems.files.binding.columns import Column, Kind, Schema

from .problem import Jobs

JOBS = Schema("Jobs", (Column("hours", Kind.NUMBER, "How long the job takes.", names=("duration",)),))
EXAMPLE = {"hours": list(range(1, 16))}


@dataclass(frozen=True)
class Options:
    workers: int = 3

    def __post_init__(self):
        require_number("problem.workers", self.workers, 1, whole=True)


def load(instance, options):
    table = bind(EXAMPLE if instance is None else instance, JOBS)
    return Jobs(table.numbers("hours", low=0), options.workers)
