"""The ways to search, as a plan stores them. A plan without one searches a cost matrix."""

from dataclasses import dataclass

from skerry.islands.contracts.plan import Method


@dataclass(frozen=True)
class Guided(Method, name="facility.guided"):
    """For a large map without capacities."""


@dataclass(frozen=True)
class InWindows(Method, name="facility.windows"):
    """For a large map with capacities. Earlier releases also planned it for those without."""


@dataclass(frozen=True)
class InRounds(Method, name="facility.rounds"):
    """A large map in regions."""

    overlap: float
    """In distances between neighbouring open sites."""
    round_seconds: float


@dataclass(frozen=True)
class Thesis(Method, name="facility.thesis"):
    patience: int
    """Steps without gain after which the method ends."""
