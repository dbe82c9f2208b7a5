"""How a user states a problem."""

import reprlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from skerry.islands.contracts.earlier import EarlierResult as Result
from skerry.islands.contracts.island import Arrays
from skerry.islands.ga.genome import SOLE_PART, Genome, NamedParts, as_numbers
from skerry.islands.ga.population import Population
from skerry.islands.support.checks import is_list, require_positive
from skerry.islands.support.errors import InputError, require, require_choice

ROLES = ("cost", "violation", "repair", "improve")


class Known(NamedTuple):
    """Results that the user already has, each point once."""

    members: Population
    amounts: np.ndarray
    """A column for each constraint, with NaN where a row has none."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Custom:
    """A problem of your own, for `skerry.solve("custom", Custom(genome, cost))`.

    Each function takes a candidate's genes as a NumPy array; a genome of named parts arrives as keyword
    arguments. A function with a parameter named `rng` also gets a seeded `numpy.random.Generator`.
    """

    genome: Genome
    cost: Callable[..., Any]
    """Returns a number, or a dict with `cost` and perhaps `violation`, `equality` and outputs for the log."""
    _: KW_ONLY
    maximise: bool | Sequence[bool] = False
    """With several objectives, one flag for all or one for each."""
    violation: Callable[..., Any] | None = None
    """By how much a candidate breaks the constraints: one amount or several, 0 or less where they hold."""
    repair: Callable[..., Any] | None = None
    """Mends every new candidate, in place or by returning new genes."""
    improve: Callable[..., Any] | None = None
    """Local search, after `repair` and in the same form. It makes the memetic scheme the default."""
    vectorised: bool = False
    """The functions take a table, a row per candidate, and answer for each row."""
    objectives: Sequence[str] | None = None
    """The names of several objectives. `cost` then returns a number for each, and the result is a front."""
    reference_point: Sequence[float] | None = None
    """The worst value of interest in each objective, against which the front's hypervolume is measured."""
    initial: Sequence[Any] | np.ndarray | Result | None = None
    """Starting points, each as the functions would get it; a dict for a genome of named parts. A `Result`
    stands for its solution, or for its whole front.
    """
    on_error: Literal["stop", "skip"] = "stop"
    """With `skip`, a call that raises, gives NaN, crashes or times out ranks last, and the run goes on."""
    timeout: float | None = None
    """The seconds that the functions may take for one candidate, or for one table if they are vectorised."""
    tolerance: float | Sequence[float] = 1e-4
    """How far from 0 the values that `cost` returns as `equality` may be: one number, or one for each."""
    known: Any = None
    """Results that you already have: a table such as an earlier run's calls.parquet, or a list of tables."""
    noisy: bool = False
    """Calls at one point differ. The objective is then the mean of fresh calls, with a standard error."""

    def __post_init__(self) -> None:
        require("rng" not in NamedParts(self.genome).parts, "a genome's part cannot be named rng: rename it")
        for role in ROLES:
            function = getattr(self, role)
            is_absent = function is None and role != "cost"
            require(callable(function) or is_absent, f"{role} must be a function, not {function!r}")
        require(isinstance(self.vectorised, bool), "vectorised must be True or False")
        require(isinstance(self.noisy, bool), "noisy must be True or False")
        _check_tolerance(self.tolerance)
        require_choice("on_error", self.on_error, ("stop", "skip"))
        require_positive("timeout", self.timeout)
        if self.objectives is None:
            require(isinstance(self.maximise, bool), "maximise must be True or False")
            require(self.reference_point is None, "reference_point applies only with several objectives")
        else:
            _check_objectives(self, self.objectives)
        object.__setattr__(self, "initial", _without_results(self.initial, NamedParts(self.genome)))
        starting_points(self)
        known_results(self)

    @cached_property
    def _known(self) -> Known:
        """It is read once and pickled with the problem, since other nodes may not have the file."""
        if self.known is None:
            members = Population.empty(NamedParts(self.genome), 0, signs_of(self).size)
            return Known(members, np.zeros((0, 0)))
        # Imported here, so that a process that only calls the user's functions starts quickly.
        from skerry.problems.custom.reading.known import read_known

        return read_known(self)


def _check_tolerance(tolerance: Any) -> None:
    numbers = as_numbers(tolerance)
    require(
        numbers is not None
        and numbers.ndim <= 1
        and numbers.size
        and ((numbers >= 0) & (numbers < np.inf)).all(),
        f"tolerance must be a number of 0 or more, or one for each equality, not {reprlib.repr(tolerance)}",
    )


def known_results(custom: Custom) -> Known:
    return custom._known


def _without_results(initial: Any, genome: NamedParts) -> Any:
    given = [initial] if isinstance(initial, Result) else initial
    if not (isinstance(given, list | tuple) and any(isinstance(each, Result) for each in given)):
        return initial
    points = []
    for each in given:
        points += _points_of(each, genome) if isinstance(each, Result) else [each]
    return points


def _points_of(result: Result, genome: NamedParts) -> list[Any]:
    members = [result.solution]
    if "front" in result.solution and "reference_point" in result.facts:
        members = result.solution["front"]
    require(
        all(genome.parts.keys() <= member.keys() for member in members),
        f"initial is a result that lacks {', '.join(genome.parts)}: give one of a problem with this genome",
    )
    if genome.named:
        return [{name: member[name] for name in genome.parts} for member in members]
    return [member[SOLE_PART] for member in members]


def _check_objectives(custom: Custom, names: Sequence[str]) -> None:
    require(
        is_list(names) and all(isinstance(name, str) for name in names) and len(set(names)) == len(names) > 1,
        f'objectives must be two or more different names, such as ["cost", "mass"], not {names!r}',
    )
    require(
        "objectives" not in NamedParts(custom.genome).parts,
        "with several objectives, a genome's part cannot be named objectives: rename it",
    )
    flags = custom.maximise if is_list(custom.maximise) else [custom.maximise] * len(names)
    require(
        len(flags) == len(names) and all(isinstance(flag, bool) for flag in flags),
        f"maximise must be True, False, or a list of {len(names)} of them",
    )
    if custom.reference_point is not None:
        point = as_numbers(custom.reference_point)
        require(
            point is not None and point.shape == (len(names),) and np.isfinite(point).all(),
            f"reference_point must be {len(names)} finite numbers, one for each objective",
        )


def functions_of(custom: Custom) -> dict[str, Callable[..., Any]]:
    return {role: getattr(custom, role) for role in ROLES if getattr(custom, role) is not None}


def signs_of(custom: Custom) -> np.ndarray:
    """Turns objectives into costs, and back. It has the shape of one candidate's cost."""
    shape = len(custom.objectives) if custom.objectives else ()
    return np.where(custom.maximise, -1.0, np.ones(shape))


def rewrites(custom: Custom) -> bool:
    return custom.repair is not None or custom.improve is not None


def is_guarded(custom: Custom) -> bool:
    """Whether calls must run in processes that may crash or be ended."""
    return custom.on_error == "skip" or custom.timeout is not None


def starting_points(custom: Custom) -> Arrays:
    """A table for each part, checked against the genome."""
    genome = NamedParts(custom.genome)
    points: Any = () if custom.initial is None else custom.initial
    require(
        is_list(points) or np.ndim(points) > 0,
        f"initial must be a list of points, not {reprlib.repr(points)}",
    )
    tables: Arrays = {
        name: np.zeros((len(points), part.length), part.dtype) for name, part in genome.parts.items()
    }
    for number, point in enumerate(points):
        values = point if genome.named else {SOLE_PART: point}
        require(
            isinstance(values, Mapping) and values.keys() == genome.parts.keys(),
            f"initial[{number}] must be a dict with the keys {', '.join(genome.parts)}",
        )
        for name, part in genome.parts.items():
            rows = part._stored([values[name]])
            where = f"initial[{number}]"
            if genome.named:
                where += f"[{name!r}]"
            shown = reprlib.repr(values[name])
            if rows is None or rows.size != part.length:
                raise InputError(
                    f"{where} must hold {part.length} gene(s), not {shown}: initial is a list of points"
                )
            require(not (wanted := part._flaw(rows.reshape(1, -1))), f"{where} must be {wanted}, not {shown}")
            tables[name][number] = rows.ravel()
    return tables
