"""How large maps are searched, with what a plan fixes for each way. Other plans have no method."""

from dataclasses import dataclass

from skerry.islands.contracts.plan import Method


@dataclass(frozen=True)
class Summarised(Method, name="centres.summarised"):
    """Islands of whole solutions, which breed on a summary of the customers."""

    cells: int


@dataclass(frozen=True)
class InRounds(Method, name="centres.rounds"):
    """One solution that is cut into regions again and again."""

    overlap: float
    """In typical distances between neighbouring centres."""
    round_seconds: float
