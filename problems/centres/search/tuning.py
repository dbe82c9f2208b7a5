"""The parameters of the search for centres on large maps."""

from dataclasses import dataclass

from skerry.islands.contracts.tuning import Tuning, parameter


@dataclass(frozen=True)
class WindowTuning(Tuning):
    group = "windows"

    centres: int = parameter(64, 2, 1000)
    """The centres of a window, which is the part of a region that is searched at one time."""
    capacitated_centres: int = parameter(24, 2, 50)
    """The same with capacities."""
    trials: float = parameter(1.0, 0, 100)
    """The relocations that a window tries, for each of its centres."""
    patience: float = parameter(6.0, 0, 1000)
    """A relocation is given up once it is behind by this many times what its last steps gained."""
    trade_share: float = parameter(0.2, 0, 1)
    """The share of windows that join a cheap part of the map to a costly one, so that centres move far."""
    cells: int = parameter(60, 2, 10_000)
    """A window with many more customers than this for each centre is first searched as so many cells."""
    heat: float = parameter(0.01, 0, 1)
    """At first, a relocation may be kept at a loss of about this share of its centre's cost."""
    cold_from: float = parameter(0.75, 0.01, 1)
    """The share of the run after which only gains are kept."""
