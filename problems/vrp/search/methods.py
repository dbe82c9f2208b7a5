"""The ways in which a fleet's routes are searched, with what a plan fixes for each."""

from dataclasses import dataclass
from typing import ClassVar

from skerry.islands.contracts.plan import Method


@dataclass(frozen=True)
class Memetic(Method, name="vrp.memetic"):
    """Islands of whole solutions."""

    iterations_per_stop: float
    """What an island is expected to do within the time limit; 0 without one."""
    is_elastic: bool = False
    """Whether routes may be overloaded while an annealing is warm."""


@dataclass(frozen=True)
class InRounds(Method, name="vrp.rounds"):
    """One solution that is cut into regions again and again, and cooled further in each round."""

    iterations_per_stop: float
    """What all regions are expected to do within the time limit; 0 without one."""
    round_seconds: float

    global_phase: ClassVar[str] = "global annealing"
