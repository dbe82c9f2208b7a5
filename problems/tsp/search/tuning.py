"""The parameters of the tour search. Lengths are in city spacings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from skerry.islands.contracts.tuning import Tuning, parameter


@dataclass(frozen=True)
class FirstTours(Tuning):
    group = "first_tours"

    noise: float = parameter(3.0, 0, 100)
    """The most by which a random share raises an edge's cost, so that greedy tours differ."""
    brief_noise: float = parameter(0.55, 0, 100)
    """The same in a divided search. Less gives shorter tours, but they share more of their long edges."""
    refined_lead: float = parameter(0.005, 0, 1)
    """Laying tours out from coarse to fine takes twice as long, so it must shorten them by this share."""
    greedy_candidates: int = parameter(10, 1, 20)
    """The edges of each city that a greedy tour chooses from."""
    chain_depth: int = parameter(6, 1, 50)
    """The most exchanges in a Lin–Kernighan chain."""
    brief_chain_depth: int = parameter(4, 1, 50)
    """The same for the members of a divided search, where crossover makes the last small gains sooner."""
    longest_reversal: int = parameter(50_000, 10, 10**9)
    """In cities. On a huge tour, the few moves that reverse more would take most of the time."""
    long_edge: float = parameter(3.0, 1, 10**9)
    """An edge that costs this many times its city's fifth candidate may be removed by any reversal."""
    outlined_from: float = parameter(0.01, 0, 1)
    """If long edges are this share of a region's greedy tour, a coarse copy of the map is searched first."""
    cities_per_outline_cell: int = parameter(8, 2, 1000)
    """The fewest, on average, that a point of that copy stands for."""
    relaxed_share: float = parameter(0.25, 0, 1)
    """With asymmetric costs, the share of tours that are built from a cheap assignment."""


@dataclass(frozen=True)
class Crossing(Tuning):
    group = "eax"

    slack: float = parameter(0.2, 0, 100)
    """What joining subtours may be hoped to gain, so how bad a child may look and still be finished."""
    brief_slack: float = parameter(0.0, 0, 100)
    """The same in a divided search."""
    blocks_per_cycle: float = parameter(0.3, 0, 1)
    """The share of AB-cycles round which a block is grown."""
    brief_blocks_per_cycle: float = parameter(0.2, 0, 1)
    """The same in a divided search."""
    block_cycles: int = parameter(20, 1, 1000)
    """The most AB-cycles in a block."""
    touch_cost: float = parameter(0.3, 0, 100)
    """What a block is charged for each place where it may open a subtour."""
    long_cycle: int = parameter(30, 1, 10**9)
    """An AB-cycle that removes more edges is long, and always gets a block."""
    longest_centre: int = parameter(2000, 1, 10**9)
    """One that removes more than this gets none, since growing it would take too long."""
    cycles_per_edge: float = parameter(0.4, 0, 100)
    """The further AB-cycles that the block of a long one may have, for each edge that it removes."""
    long_touch_cost: float = parameter(0.8, 0, 100)
    """What takes the place of `touch_cost` in that block."""
    splice_reach: int = parameter(50, 1, 10**6)
    """The cities on each side of a cut from which a subtour may be joined to another."""
    splice_breadth: int = parameter(6, 1, 20)
    """The candidates of each such city. Further ones are tried only while nothing has been found."""
    receivers_per_immigrant: int = parameter(4, 0, 1000)
    """The members that an immigrant is crossed with."""


@dataclass(frozen=True)
class Cooling(Tuning):
    """A temperature is the length that a unit of the population's entropy is worth."""

    group = "eax_cooling"

    hottest: float = parameter(0.25, 1e-6, 100)
    """The first temperature."""
    brief_hottest: float = parameter(0.075, 1e-6, 100)
    """The same in a divided search."""
    coldest: float = parameter(0.005, 1e-6, 100)
    """The last temperature."""
    cooled_at: float = parameter(0.93, 0.01, 1)
    """The point of the cooling from which diversity is worth nothing."""
    brief_cooled_at: float = parameter(0.9, 0.01, 1)
    """The same in a divided search."""
    pace_checks: float = parameter(0.08, 0.001, 1)
    """The share of a timed cooling after which the population's size is checked against its pace."""
    generations_per_member: float = parameter(0.9, 0.01, 100)
    """A population that gets fewer generations than this loses its longest tours."""
    brief_generations_per_member: float = parameter(0.4, 0.01, 100)
    """The same in a divided search."""


@dataclass(frozen=True)
class Sizes(Tuning):
    group = "tour_sizes"

    work_per_second: float = parameter(6.5e6, 1e3, 1e10)
    """Cities × members × generations on the reference core. The machine's measured speed scales it."""
    generations_per_member: float = parameter(1.2, 0.01, 100)
    """The generations that a population is planned to get."""
    untimed_generations: int = parameter(160, 1, 10**6)
    """The generations of an undivided search without a time limit."""
    shared_first_share: float = parameter(0.3, 0.01, 0.99)
    """The islands' share of the time, where they are parts of one population."""
    separate_first_share: float = parameter(0.8, 0.01, 0.99)
    """The same where each is a search of its own."""
    least_island: int = parameter(48, 2, 1000)
    """The fewest members of such a search."""
    divided_from: int = parameter(50_000, 16, 10**9)
    """The cities from which a map is divided."""


@dataclass(frozen=True)
class Division(Tuning):
    group = "tour_division"

    tile_cities: int = parameter(20_000, 8, 10**9)
    """The most cities that a region's population searches at a time."""
    longest_centre: int = parameter(100, 1, 10**9)
    """Replaces `eax.longest_centre` in a tile, which has no time for another course round the clusters."""
    smallest_tile: int = parameter(9000, 8, 10**9)
    """Smaller tiles lose more on their rims than agreeing with the neighbours gains."""
    tile_overlap: float = parameter(6.0, 0, 100)
    """A tile's rim is poor, since the tour beyond it is. The next tile goes over this much of it again."""
    cities_per_landmark: int = parameter(16, 2, 10**9)
    """Beyond the overlap, a region sees one city in each cell of a grid. A cell has this many on average."""
    sight: float = parameter(8.0, 0, 1000)
    """How many of its cells away such a city is seen. Further off, the grid is coarser."""
    settled_at: float = parameter(0.7, 0, 1)
    """The point of a tile's cooling from which its best tour is sent to the neighbours."""
    lone_tile_settled_at: float = parameter(0.4, 0, 1)
    """The same for a region of one tile, whose neighbours need its paths while they can still change."""
    agreed_share: float = parameter(0.4, 0, 1)
    """The share of the overlap in which a neighbour's edges are taken over."""
    seam_width: float = parameter(8.0, 0.1, 1000)
    """How far to each side of a border a round along the seams reaches."""
    ample_population: int = parameter(80, 2, 1000)
    """Past this population, the time goes into another pass over the cities."""


@dataclass(frozen=True)
class Brief(Tuning):
    """The sizes of a divided search's populations."""

    group = "tour_brief"

    work_per_second: float = parameter(5.5e6, 1e3, 1e10)
    """Cities × members × generations on the reference core, once the population is built."""
    building_generations: float = parameter(26.0, 1, 1000)
    """Building a member takes as long as breeding it for this many generations."""
    generations_per_member: float = parameter(0.9, 0.01, 10)
    """The generations that a population is planned to get."""


@dataclass(frozen=True)
class Carrying(Tuning):
    group = "tour_rounds"

    handover_at: float = parameter(0.3, 0.01, 0.7)
    """The point of the cooling that two regions reach. More regions have longer borders, and stop sooner."""
    warm_cost: float = parameter(1.3, 0.1, 1.4)
    """The time for one of their generations, in average ones. Warm tours differ more."""
    between_regions_letters: float = parameter(0.1, 0.001, 1)
    """The share of the cooling after which a region sends its best tour's edges to the neighbours again."""
    between_teams_letters: float = parameter(0.04, 0, 1)
    """The same for a team of the global GA, which sends its members to the other teams."""
    most_teams: int = parameter(8, 1, 1000)
    """While the whole population is bred. Each must take in the members of all others."""
    sliced_rounds: int = parameter(3, 1, 100)
    """The rounds of a stage whose teams each have several actors, and so are cut into slices."""
    leaders_share: float = parameter(0.38, 0.01, 1)
    """The share of the population that is served at the end of the cooling, and goes on to the last stage."""
    last_share: float = parameter(0.18, 0.001, 0.99)
    """That stage's share of the time."""
    last_from: float = parameter(0.65, 0, 0.99)
    """The point of the cooling at which it starts."""
    last_generations_per_member: float = parameter(1.0, 0.01, 100)
    """The generations that it gets without a time limit."""
    moving_generations: float = parameter(15.0, 0, 1000)
    """Merging a member and loading it for the global GA take as long as this many generations."""
    building_leeway: float = parameter(1.4, 1, 10)
    """Building may take this many times as long as planned, as it does among clusters."""
    least_population: int = parameter(32, 2, 1000)
    """Where the time allows no more members, it goes into the search of one tour and not into moving many."""
    largest_region: int = parameter(400_000, 8, 10**9)
    """In cities. Larger regions are searched a tile at a time, and hand on one tour."""
    most_cities_held: int = parameter(64_000_000, 8, 10**11)
    """Cities × members of the population, which passes through the driver in each round."""


@dataclass(frozen=True)
class EaxTuning:
    """All that one population needs."""

    first_tours: FirstTours = FirstTours()
    crossing: Crossing = Crossing()
    cooling: Cooling = Cooling()

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "EaxTuning":
        return cls(FirstTours.of(values), Crossing.of(values), Cooling.of(values))


TUNINGS = (FirstTours, Crossing, Cooling, Sizes, Brief, Carrying, Division)
