"""Calls the user's methods, checks what they return, and puts their faults in the user's terms."""

import math
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from skerry.islands.contracts.island import Score
from skerry.islands.own import pickling
from skerry.islands.own.faults import UserCodeError, described, users_traceback
from skerry.islands.own.parts import as_indexes
from skerry.problems.custom.divided.contract import Divisible, Region

_LONGEST_SHOWN = 200


@dataclass(frozen=True)
class OwnRegion:
    """Its pickles hold the user's code, for workers that do not have it."""

    region: Region
    rows: np.ndarray
    overlap: np.ndarray
    sign: int
    """-1 where the problem maximises."""
    folders: tuple[Path, ...]

    def score(self, own: np.ndarray, others: np.ndarray) -> Score:
        violation = 0.0
        if hasattr(self.region, "violation"):
            violation = max(_number(self.region.violation, own, others), 0.0)
        return Score(violation, self.sign * _number(self.region.cost, own, others))

    def score_in(self, solution: np.ndarray) -> Score:
        return self.score(solution[self.rows], solution[self.overlap])

    def mutated(self, own: np.ndarray, others: np.ndarray, generator: np.random.Generator) -> np.ndarray:
        returned = called(self.region.mutate, own.copy(), others.copy(), generator)
        values = _numbers(returned)
        if values is not None and values.shape == own.shape:
            with np.errstate(invalid="ignore", over="ignore"):
                kept = values.astype(own.dtype)
            is_rounded = own.dtype.kind == "f" and np.isfinite(kept).all()
            if is_rounded or np.array_equal(kept, values):
                return kept
        raise _wrong(self.region.mutate, returned, f"finite {own.dtype} numbers of shape {own.shape}")

    def __reduce__(self) -> tuple[object, ...]:
        with pickling.lock, pickling.by_value(pickling.modules_in(self.folders)):
            try:
                code = pickling.dumps(self.region)
            except Exception as error:
                raise UserCodeError(
                    f"your region {type(self.region).__name__} cannot be pickled for the workers: {error}. "
                    "Create that object inside its methods, or run with cluster=inprocess."
                ) from error
        return _unpickled, (code, self.rows, self.overlap, self.sign, self.folders)


def _unpickled(
    code: bytes, rows: np.ndarray, overlap: np.ndarray, sign: int, folders: tuple[Path, ...]
) -> OwnRegion:
    pickling.search_last(folders)
    try:
        return OwnRegion(pickle.loads(code), rows, overlap, sign, folders)
    except Exception as error:
        raise UserCodeError(
            f"a worker cannot load your region: {error}. Install what it needs on every node"
        ) from error


@dataclass(frozen=True)
class OwnProblem:
    problem: Divisible
    folders: tuple[Path, ...]
    """Those of the user's own modules."""

    @property
    def sign(self) -> int:
        return -1 if getattr(self.problem, "maximise", False) else 1

    def created(self, generator: np.random.Generator) -> np.ndarray:
        returned = called(self.problem.create, generator)
        solution = _numbers(returned)
        if solution is None or solution.shape[:1] != (self.problem.size,):
            raise _wrong(
                self.problem.create, returned, f"an array of finite numbers with {self.problem.size} rows"
            )
        return solution.copy()

    def parts(self, solution: np.ndarray, count: int, generator: np.random.Generator) -> list[np.ndarray]:
        """The rows of each region that is not empty."""
        returned = called(self.problem.cut, solution.copy(), count, generator)
        homes = as_indexes(returned, count)
        if homes is None or homes.shape != (len(solution),):
            wanted = f"an integer from 0 to {count - 1} for each of the {len(solution)} rows"
            raise _wrong(self.problem.cut, returned, wanted)
        return [np.flatnonzero(homes == home) for home in np.unique(homes)]

    def region(self, rows: np.ndarray) -> OwnRegion:
        method = self.problem.region
        region = called(method, rows.copy())
        if not isinstance(region, Region):
            raise _wrong(method, region, "a skerry.Region")
        listed = getattr(region, "overlap", None)
        overlap = as_indexes(listed, self.problem.size)
        is_list = overlap is not None and overlap.ndim == 1
        if overlap is None or not is_list or len(np.union1d(rows, overlap)) < len(rows) + len(overlap):
            wanted = "a region whose attribute overlap is a list or array of rows outside it, each once"
            raise _wrong(method, listed, wanted)
        return OwnRegion(region, rows, overlap, self.sign, self.folders)


def called(method: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return method(*arguments)
    except (Exception, SystemExit) as error:
        raise UserCodeError(f"{named(method)} failed\n{users_traceback(error)}") from error


def named(method: Callable[..., Any]) -> str:
    return described(getattr(method, "__name__", "own"), method)


def _wrong(method: Callable[..., Any], returned: object, wanted: str) -> UserCodeError:
    shown = " ".join(repr(returned).split())[:_LONGEST_SHOWN]
    if isinstance(returned, np.ndarray):
        shown += f" of shape {returned.shape}"
    return UserCodeError(f"{named(method)} must return {wanted}, but gave {shown}")


def _number(method: Callable[..., Any], own: np.ndarray, others: np.ndarray) -> float:
    returned = called(method, own.copy(), others.copy())
    if not (isinstance(returned, Real | np.bool_) and math.isfinite(returned)):
        raise _wrong(method, returned, "a finite number")
    return float(returned)


def _numbers(returned: Any) -> np.ndarray | None:
    try:
        values = np.asarray(returned)
    except (TypeError, ValueError):
        return None
    return values if values.dtype.kind in "biuf" and np.isfinite(values).all() else None
