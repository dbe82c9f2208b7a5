"""The one declaration of the keys that all problems share: name, type, default, limits and description.

`scripts/docs reference` writes conf/config.yaml, conf/cluster/, keywords.py and the manual's list from it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from skerry.islands.own.parts import is_own_part
from skerry.islands.support.errors import require, require_choice
from skerry.islands.support.topology import check_topology
from skerry.orchestrator.settings.declaring import Group, number
from skerry.orchestrator.settings.traits import merge_names

ClusterKind = Literal["auto", "local", "attach", "slurm", "inprocess"]


def _require_part(key: str, value: object, built_in: Sequence[str]) -> None:
    if not is_own_part(value):
        require_choice(key, value, built_in)


@dataclass(frozen=True)
class Stop(Group):
    seconds: float | None = number(0.001)
    """The time limit. It counts from launch, so reading the instance and starting Ray are inside it."""
    epochs: int | None = number(0)
    """The most epochs, in all phases together. Each phase gets at least one. With 0, a fleet's
    `problem.initial` is scored as it stands.
    """
    stall: int | None = number(1)
    """Ends a phase after this many epochs without a better solution. The rounds of a global GA are one phase.
    """
    target: float | None = number()
    """Ends the run as soon as a feasible solution has this objective or a better one. Regions give one only
    when merged.
    """
    evaluations: int | None = number(1, 10**15)
    """The number of candidates to score. For your own problem it is the most calls of the cost function, or
    rows if it is vectorised, with the last call, which checks the answer. In the other problems, each island
    finishes the generation that it is in.
    """

    def __post_init__(self) -> None:
        if isinstance(self.evaluations, float) and self.evaluations.is_integer():  # As in 1e6.
            object.__setattr__(self, "evaluations", int(self.evaluations))
        super().__post_init__()


@dataclass(frozen=True)
class Islands(Group):
    count: int | None = number(1, 100_000)
    """The number of islands, or in a divided run the number in each region. By default the problem chooses.
    """
    population: int | None = number(2, 1_000_000)
    """The number of members on each island. By default the problem chooses."""
    topology: Literal["ring", "torus", "full", "random", "none"] | str | Sequence[Sequence[int]] = "ring"
    """Which islands send migrants to which. `ring` sends one way round a circle, `torus` to four neighbours
    on the squarest grid, `full` to all others, `random` round a new ring in each epoch, and `none` nowhere. A
    list of `[source,target]` pairs gives your own links, and `module:function` your own rule.
    """
    free_running: bool = False
    """Makes every epoch a slice of time, in which a quick node fits more generations than a slow one. Such a
    run is not repeatable.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        check_topology(self.topology, self.count)


@dataclass(frozen=True)
class Migration(Group):
    interval: int | None = number(1)
    """The number of generations in an epoch. By default the problem chooses, or a timed run uses slices of
    time.
    """
    count: int = number(0, default=1)
    """The number of members that are sent along each link after an epoch. 0 turns migration off."""
    choice: Literal["best", "random"] | str = "best"
    """Which members are sent: the `best`, `random` ones, or those that your `module:function` chooses."""
    replacement: Literal["worst", "random", "similar"] | str = "worst"
    """Which member a migrant replaces: the `worst`, a `random` one, the most `similar`, or the one that your
    `module:function` chooses.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_part("migration.choice", self.choice, ("best", "random"))
        _require_part("migration.replacement", self.replacement, ("worst", "random", "similar"))


@dataclass(frozen=True)
class Divide(Group):
    regions: int | None = number(1)
    """The number of regions into which a divisible instance is cut. 1 leaves it whole. By default it
    follows the instance's size and the CPUs.
    """
    overlap: float | None = number(0)
    """For the TSP and the location problems, how far a region reaches past each cut, in typical distances
    between neighbouring cities, open sites or centres.
    """
    merge: str = "guided"
    """How the regions' solutions are joined: a name from the problem's page, or for the TSP your own
    `module:function`.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_part("divide.merge", self.merge, merge_names())


@dataclass(frozen=True)
class Ga(Group):
    """A list deals its values out to the islands, and a mapping to the parts of a genome.

    The engine checks these keys, since their defaults and their use depend on the problem.
    """

    scheme: str | Sequence[str] | None = None
    """How one generation follows another: `generational`, `steady` or `memetic`. The default is
    `generational`, or `memetic` if the problem has `improve`.
    """
    selection: str | Sequence[str] | None = None
    """How parents are chosen: by `tournament`, which is the default, by linear `rank`, or by `roulette`,
    where a member weighs what it saves against the worst. The memetic scheme has its own selection.
    """
    tournament: int | Sequence[int] | None = None
    """The number of entrants in a tournament, drawn with replacement. The default is 3, or 2 with several
    objectives.
    """
    pressure: float | Sequence[float] | None = None
    """Under `rank` selection, the best member's chance divided by the mean chance, from 1 to 2. The default
    is 1.5.
    """
    elite: int | Sequence[int] | None = None
    """How many of the best members always survive. Under `memetic`, it is about how many survive however
    alike they are. The default is 1.
    """
    crossover: str | Sequence[Any] | Mapping[str, str] | None = None
    """The operator that combines two parents. `auto`, the default, suits the genome, and `none` turns
    crossover off. `module:function` is your own.
    """
    crossover_rate: float | Sequence[Any] | Mapping[str, float] | None = None
    """The chance that a child comes from crossover, instead of starting as a copy of one parent. The default
    is 0.9.
    """
    mutation: str | Sequence[Any] | Mapping[str, str] | None = None
    """The operator that changes a child at random. `auto`, the default, suits the genome, and `none` turns
    mutation off. `module:function` is your own.
    """
    mutation_rate: float | Sequence[Any] | Mapping[str, float] | None = None
    """For `flip` and `polynomial`, the chance for each gene, by default 1 / length. For the other operators,
    the chance for each child, by default 0.3. With several parts, the defaults are divided by their number.
    """
    restart: int | Sequence[int] | None = None
    """After this many generations without gain, an island keeps its best member and draws the rest anew. By
    default it never does.
    """
    cache: int | Sequence[int] | None = None
    """How many recent costs an island remembers, so as not to ask for them again. Checkpoints keep them. The
    default is 0.
    """


@dataclass(frozen=True)
class Cluster(Group):
    is_incidental = True

    kind: ClusterKind = "auto"
    """Chosen with `cluster=KIND`."""
    cpus: int | None = number(1, 1_000_000)
    """The number of CPUs to use. By default it is all that are free. A cluster that has fewer is asked for
    the rest.
    """
    address: str | None = None
    """The head's `HOST:PORT`, for `cluster=attach`. By default it comes from `RAY_ADDRESS`, or from a node
    that runs on this machine.
    """
    wait: float | None = number(0)
    """The seconds to wait while a cluster has no CPU at all for the run. By default it is 20, or 600 if
    `cluster.cpus` is set.
    """

    def __post_init__(self) -> None:
        require_choice("cluster", self.kind, get_args(ClusterKind))
        super().__post_init__()
        require(self.address is None or self.kind == "attach", "cluster.address needs cluster=attach")


@dataclass(frozen=True)
class Checkpoint(Group):
    is_incidental = True

    seconds: float | None = number(0)
    """A fixed time between checkpoints. By default one is written every 10 s, or less often so as to take at
    most 3% of the time.
    """


@dataclass(frozen=True)
class Output(Group):
    is_incidental = True

    report: bool | None = None
    """Whether to draw `solution.png` and `report.html`. By default they are drawn, except for jobs under 10 s
    in a sweep or a batch.
    """
    calls: bool = False
    """Logs every call of your own cost function in `calls.parquet`."""
    population: bool = False
    """Stores the members of the islands at the end, in `population.parquet`."""
    preview: bool = False
    """Only reads the instance, says what was read, and draws it as `preview.png` and `preview.html`."""


@dataclass(frozen=True)
class Sweep(Group):
    is_incidental = True

    job_cpus: int | None = number(1)
    """The CPUs that each job of a sweep holds. By default a timed job takes all of them, and an untimed job
    takes one.
    """
    best_known: str | None = None
    """A CSV file with each instance's name and best known objective, from which a sweep or a comparison
    measures its gaps.
    """


GROUPS: dict[str, type[Group]] = {
    group.__name__.lower(): group
    for group in (Stop, Islands, Migration, Divide, Ga, Cluster, Checkpoint, Output, Sweep)
}
