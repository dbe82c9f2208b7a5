"""The parameters of the engine's searches, which are shared by the problems that use them."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from skerry.islands.contracts.tuning import Tuning, parameter

UNTUNED: Mapping[str, Any] = MappingProxyType({})


@dataclass(frozen=True)
class OperatorTuning(Tuning):
    """The operators for real genes."""

    group = "operators"

    sbx_index: float = parameter(15.0, 0, 1000)
    """The distribution index of the `sbx` crossover. A higher one keeps children nearer their parents."""
    polynomial_index: float = parameter(20.0, 0, 1000)
    """The distribution index of the `polynomial` mutation. A higher one makes smaller steps."""


@dataclass(frozen=True)
class MemeticTuning(Tuning):
    """Selection and survival by cost and by diversity."""

    group = "memetic"

    diversity_weight: float = parameter(1.0, 0, 100)
    """How much a member's rank by diversity counts beside its rank by cost."""
    elite: int = parameter(4, 0, 10_000)
    """About this many of the best survive however alike they are, unless the problem or `ga.elite` says."""
    neighbours: int = parameter(3, 1, 10_000)
    """A member's diversity is its distance to this many nearest others; for a genome it is always three."""


@dataclass(frozen=True)
class ParetoTuning(Tuning):
    """How a search for several objectives makes children of real genes."""

    group = "pareto"

    genetic_share: float = parameter(0.5, 0, 1)
    """In a portfolio, the share of crossover and mutation among the children that are not dense."""
    least_dense_share: float = parameter(0.03, 0, 1)
    """The least share of dense children, in which a differential step moves all genes."""
    further_dense_share: float = parameter(0.27, 0, 1)
    """What is added to that with two objectives."""
    most_dense_share: float = parameter(0.5, 0, 1)
    """The greatest share of dense children."""
    opening_generations: int = parameter(80, 0, 1_000_000)
    """With two objectives, how many generations' calls go to an opening that keeps linked genes together."""
    dense_handicap: float = parameter(12.0, 0.001, 1e6)
    """The squared lead in survival that dense children need to get half of a generation."""
    memory: float = parameter(0.9, 0, 1)
    """How much of the record of survival is kept from one generation to the next."""


@dataclass(frozen=True)
class CmaTuning(Tuning):
    """CMA-ES and its restarts. Lengths are shares of a gene's range."""

    group = "cmaes"

    step_size: float = parameter(0.2, 1e-6, 1)
    """A run's first step size."""
    step_size_from_start: float = parameter(0.1, 1e-6, 1)
    """The first step size where the search begins at a given point."""
    largest_deviation: float = parameter(0.5, 0.001, 1)
    """The widest spread of a gene."""
    most_doublings: int = parameter(8, 0, 16)
    """How many restarts double the population before it returns to its first size."""
    far_behind: float = parameter(30.0, 0.001, 1e12)
    """A run ends when it needs this many times its recent progress to reach the best."""
    near_elite_share: float = parameter(0.5, 0, 1)
    """The share of restarts with a small population that begin at the best point."""
    small_step_decades: float = parameter(2.0, 0, 6)
    """Such restarts draw their step size from this many powers of ten below `step_size`."""


@dataclass(frozen=True)
class DeTuning(Tuning):
    """Differential evolution."""

    group = "de"

    memories: int = parameter(6, 1, 1000)
    """How many successful pairs of a scale and a crossover rate are remembered."""
    elite_share: float = parameter(0.11, 0, 1)
    """A trial is drawn towards a member from this best share of the population."""
    rate_spread: float = parameter(0.1, 0.001, 1)
    """How widely a trial's scale and crossover rate scatter round the remembered ones."""
    archive_ratio: int = parameter(2, 1, 100)
    """The size of the archive of replaced members, in populations."""
    patience: int = parameter(100, 1, 10**9)
    """Generations without gain after which the population is drawn anew."""


@dataclass(frozen=True)
class LocalTuning(Tuning):
    """The local searches for real and whole genes: along the axes, and by quasi-Newton descent."""

    group = "local"

    samples: int = parameter(8, 1, 10_000)
    """A descent starts from the best of this many random points."""
    hop_share: float = parameter(0.3, 0, 1)
    """The share of starts that differ from the best point in only a gene or two."""
    far_behind: float = parameter(30.0, 0.001, 1e12)
    """A descent ends when it needs this many times its recent progress to reach the best."""
    first_step: float = parameter(0.1, 1e-6, 1)
    """The length of a descent's first step, as a share of a gene's range."""
    memory: int = parameter(100, 2, 10_000)
    """How many past steps a descent estimates the curvature from."""
    line_batches: int = parameter(4, 1, 10)
    """The most batches of three points that are tried along one direction."""
    axis_setbacks: int = parameter(2, 1, 1000)
    """The search along the axes ends once their best values have failed together this often."""
    axis_patience: int = parameter(40, 1, 10_000)
    """Rounds without gain after which it ends."""
    axis_rounds: int = parameter(400, 1, 10_000)
    """The most rounds that it takes."""
    axis_depth: float = parameter(0.05, 0, 10)
    """How far below the best value it aims, as a share of that value's distance from the median."""


@dataclass(frozen=True)
class ModelTuning(Tuning):
    """The models of a costly function. Lengths are shares of a gene's range."""

    group = "models"

    few_genes: int = parameter(6, 0, 10_000)
    """With more genes, all real, the search opens along the axes and with a descent, not with the models."""
    surrogate_share: float = parameter(0.6, 0, 1)
    """The surrogate's share of the calls that it and the trust region propose."""
    wide_surrogate_share: float = parameter(0.3, 0, 1)
    """That share with more than `few_genes`, all real."""
    spared: int = parameter(2, 0, 10_000)
    """With so many genes, a descent leaves this many fewer calls in flight at the end of a batch."""
    patience: float = parameter(3.0, 0.1, 1000)
    """A descent begins after this many calls without gain for each gene, and for three more."""
    longest_turn: float = parameter(0.5, 0.01, 1)
    """It also begins when the models have had this share of the budget since the last one."""
    least_gain: float = parameter(0.01, 0, 10)
    """What counts as a gain, as a share of the spread of the best few costs."""
    ambition: float = parameter(0.3, 0, 10)
    """The largest gain that the surrogate aims at, as a share of the way from the median cost to the best."""
    radius: float = parameter(0.2, 1e-6, 0.5)
    """The trust region's first radius, and the length of the first steps along the axes."""
    shrinkage: float = parameter(0.8, 0.1, 0.99)
    """What is left of the radius after a step that fails."""
    shape_rate: float = parameter(0.05, 0, 1)
    """How far the trust region takes on the shape of the cost's contours with each call."""
    points_per_term: float = parameter(1.2, 0.1, 10)
    """The calls to which a quadratic is fitted, for each of its terms."""
    novelty: float = parameter(0.7, 0, 10)
    """A step must be this many of its lengths away from every pending call."""
    exploration: float = parameter(0.5, 0.001, 10)
    """Otherwise the call is made this many lengths beside it."""
    margin: float = parameter(1.0, 0, 100)
    """A step keeps this many standard deviations of a constraint's model inside it."""


ENGINE_TUNINGS: tuple[type[Tuning], ...] = (
    OperatorTuning,
    MemeticTuning,
    ParetoTuning,
    CmaTuning,
    DeTuning,
    LocalTuning,
    ModelTuning,
)
