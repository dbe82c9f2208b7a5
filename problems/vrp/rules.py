"""The rules that most instances lack. Stops and depots go by their rows, and vehicles by their numbers."""

import math
from dataclasses import dataclass, field

import numpy as np

Window = tuple[float, float]
Vehicles = tuple[range, ...]
"""Some of the fleet's numbers."""


@dataclass(frozen=True)
class Breaks:
    """A break may be taken on the road or while waiting, but not during a service."""

    duration: float = 0.0
    opens: float = 0.0
    closes: float = math.inf
    """One break starts in this window, if the route starts before it and ends after it."""
    after: float = math.inf
    """The most driving, service and loading without a break."""

    @property
    def has_window(self) -> bool:
        return self.closes < math.inf

    def __bool__(self) -> bool:
        return self.has_window or self.after < math.inf


@dataclass(frozen=True)
class DrivenPart:
    """The start of a route, which can no longer change."""

    departure: float
    stops: tuple[int, ...]
    """A depot's row among them is a reload."""


@dataclass(frozen=True)
class Rules:
    pickups: np.ndarray | None = None
    """What each stop hands over, with a column for each kind of load."""
    receivers: dict[int, int] = field(default_factory=dict)
    """The stop that gets another's pickup. All other pickups go to the depot."""
    pickups_last: bool = False
    """On a trip, no delivery from the depot follows a pickup for the depot."""
    delivers_first: bool = False
    """No trip only collects."""
    releases: np.ndarray | None = None
    """When each stop's goods are ready for loading."""
    windows: dict[int, tuple[Window, ...]] = field(default_factory=dict)
    """Of the stops that have several, in order and apart. The instance's own window spans them."""
    skills: dict[int, frozenset[str]] = field(default_factory=dict)
    locks: dict[int, Vehicles] = field(default_factory=dict)
    """The vehicles of which one must serve the stop."""
    depot_capacities: dict[int, tuple[float, ...]] = field(default_factory=dict)
    """The most that all routes from a depot deliver together."""
    driven: dict[int, DrivenPart] = field(default_factory=dict)
    """By vehicle."""
    promised: dict[int, int] = field(default_factory=dict)
    """Each stop's vehicle in the earlier plan, where a change costs something."""
    change_cost: float = 0.0

    def __bool__(self) -> bool:
        return any(isinstance(rule, np.ndarray) or rule for rule in vars(self).values())
