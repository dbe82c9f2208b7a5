"""The choices of a plan for a user's problem. Checkpoints store them."""

from dataclasses import dataclass, field

from skerry.islands.contracts.calling import Spending
from skerry.islands.contracts.plan import Method, Plan


@dataclass(frozen=True, kw_only=True)
class CustomMethod(Method):
    lookahead: int = 0
    """Candidates that an island breeds before the costs of the last ones are known."""
    spending: Spending = field(default_factory=Spending)


@dataclass(frozen=True)
class Genetic(CustomMethod, name="custom.genetic"):
    """A GA on every island."""


@dataclass(frozen=True)
class Role:
    optimiser: str
    """`cmaes`, `small_cmaes`, `de`, `local` or `ga`."""
    horizon: int | None
    """The evaluations that it can expect, where there is a budget."""


@dataclass(frozen=True)
class Continuous(CustomMethod, name="custom.continuous"):
    """CMA-ES, differential evolution, or a portfolio of optimisers."""

    roles: list[Role]
    """One for each island."""


@dataclass(frozen=True)
class Modelled(CustomMethod, name="custom.modelled"):
    """Models of the function. The plan's population is the calls that an island keeps in flight."""

    budget: int | None


@dataclass(frozen=True)
class Front(CustomMethod, name="custom.front"):
    """Several objectives."""

    size: int
    """The most members that the front keeps."""


def method_of(plan: Plan) -> CustomMethod:
    assert isinstance(plan.method, CustomMethod)
    return plan.method
