"""The parameters of a fleet's search."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, get_type_hints

import numpy as np

from skerry.islands.contracts.tuning import Tuning, parameter


@dataclass(frozen=True)
class CoolingTuning(Tuning):
    group = "cooling"

    first: float = parameter(1.5, 0.001, 100)
    """The first temperature, as a multiple of the cost of a typical leg."""
    last: float = parameter(0.03, 0.0001, 10)
    """The last temperature."""
    first_with_windows: float = parameter(2.5, 0.1, 10)
    """The factor on the first temperature where windows, shifts or durations bind."""
    last_with_windows: float = parameter(2.0, 0.1, 10)
    """The factor on the last temperature there."""
    long_route: float = parameter(15.0, 1, 1000)
    """Without windows, routes of more stops than this start hotter, by the root of their size."""
    most_route_heat: float = parameter(3.0, 1, 10)
    """The largest factor for long routes."""
    short_run: float = parameter(500.0, 1, 100_000)
    """A cooling of fewer iterations for each stop starts colder, since it could not recover."""
    child_heat: float = parameter(0.6, 0, 10)
    """The share of the first temperature for a child of two members."""
    given_plan_heat: float = parameter(0.3, 0, 10)
    """The share of the first temperature for `problem.initial`."""
    absences_until: float = parameter(0.6, 0, 1)
    """The share of a cooling in which stops that are hard to place push others out."""

    def first_for(self, route_size: float, has_windows: bool) -> float:
        if has_windows:
            return self.first * self.first_with_windows
        return self.first * min(max(route_size / self.long_route, 1.0) ** 0.5, self.most_route_heat)

    def last_for(self, has_windows: bool) -> float:
        if has_windows:
            return self.last * self.last_with_windows
        return self.last


@dataclass(frozen=True)
class ElasticTuning(Tuning):
    group = "elastic"

    route_size: float = parameter(120.0, 1, 10**6)
    """Routes with at least so many stops may be overloaded for a while, in a run with a time limit."""
    least_iterations: float = parameter(800.0, 1, 10**9)
    """That needs time for so many iterations for each stop on one core."""
    most_regions: int = parameter(4, 1, 10**6)
    """Such a run is not divided, unless that would give it more regions than this."""
    until: float = parameter(0.8, 0.01, 0.95)
    """The share of a cooling in which routes may be overloaded."""
    most_overload: float = parameter(0.1, 0.001, 1)
    """As a share of the capacity."""
    first_stiffness: float = parameter(0.02, 0.0001, 100)
    """What an overload of one usual demand costs at first, in typical legs. It grows with the square."""
    last_stiffness: float = parameter(5.0, 0.0001, 100)
    """What it costs at last."""
    price_rate: float = parameter(0.2, 0, 1)
    """How quickly the price of a route's room follows its overload."""

    def stiffness_at(self, share: float) -> float:
        growth = self.last_stiffness / self.first_stiffness
        return float(self.first_stiffness * growth ** ((share / self.until) ** 3))


@dataclass(frozen=True)
class RuinTuning(Tuning):
    group = "ruin"

    mean_removed: float = parameter(12.0, 1, 100)
    """About how many stops an iteration removes."""
    longest_string: int = parameter(12, 1, 1000)
    """The most stops in one removed string."""
    split_rate: float = parameter(0.5, 0, 1)
    """How often a string keeps some stops in its middle, and so cuts a route at two places."""
    mean_kept: float = parameter(33.0, 0, 1000)
    """About how many stops such a string keeps."""
    revisit_rate: float = parameter(0.3, 0, 1)
    """How often a long route may lose more than one string."""
    whole_route_rate: float = parameter(0.01, 0, 1)
    """How often the first route loses all its stops."""
    tail_exchange_rate: float = parameter(0.3, 0, 1)
    """How often the ends of two gaps are joined the other way round."""
    long_routes: int = parameter(80, 0, 10**6)
    """For two routes with more stops than this together, the new legs are measured first."""
    tail_allowance: float = parameter(0.7, 0, 10)
    """They may then cost this share of what the removal has saved."""
    route_split_rate: float = parameter(0.005, 0, 1)
    """How often the stops after a gap get a vehicle of their own."""
    random_kind_rate: float = parameter(0.1, 0, 1)
    """How often a ruined route tries another type of vehicle."""
    missing_seed_rate: float = parameter(0.5, 0, 1)
    """While a required stop is left out, how often the removal is centred on it."""


@dataclass(frozen=True)
class RecreateTuning(Tuning):
    group = "recreate"

    blink_rate: float = parameter(0.01, 0, 0.5)
    """How often the best place so far is overlooked."""
    neighbours: int = parameter(64, 4, 256)
    """The length of each stop's list of neighbours, along which strings are removed too."""
    neighbours_with_room: int = parameter(4, 1, 256)
    """Once a place is found, the search ends after this many neighbours whose routes have room."""
    routes_with_room: int = parameter(3, 1, 256)
    """With further rules, whole routes are searched, and the search ends after this many."""
    priced_offers: int = parameter(4, 1, 32)
    """With breaks or several windows, so many of the places that look cheapest may be priced in full."""
    usual_neighbours: int = parameter(12, 0, 256)
    """Once a place is found, the search also ends at this rank in the list."""
    changed_routes: int = parameter(16, 0, 100)
    """The most routes, among those just changed, whose legs to the depots are tried."""
    poor_share: float = parameter(0.5, 0, 1)
    """A place that costs this share of a route of its own is poor, and other routes are searched too."""
    sampled_routes: int = parameter(30, 1, 1000)
    """How many other routes are searched then."""
    new_route_rate: float = parameter(0.01, 0, 1)
    """How often the first stop opens a route, whatever that costs."""
    ignored_prizes_rate: float = parameter(0.3, 0, 1)
    """How often optional stops are inserted whatever their prizes, since a group may pay together."""
    most_retried: int = parameter(20, 1, 256)
    """The most stops, among those left out earlier, that an iteration tries again."""


@dataclass(frozen=True)
class SkillTuning(Tuning):
    group = "skills"

    mean_removed: float = parameter(15.0, 1, 100)
    """What takes the place of `ruin.mean_removed` where skills and locks are the only further rules."""
    longest_string: int = parameter(8, 1, 1000)
    """What takes the place of `ruin.longest_string`."""
    routes_with_room: int = parameter(2, 1, 256)
    """What takes the place of `recreate.routes_with_room`."""
    poor_share: float = parameter(0.25, 0, 1)
    """What takes the place of `recreate.poor_share`."""


@dataclass(frozen=True)
class PairTuning(Tuning):
    group = "pairs"

    first_heat: float = parameter(0.6, 0.01, 100)
    """The factor on the first temperature where all stops are in pairs, and the vehicles are alike."""
    last_heat: float = parameter(2.5, 0.01, 100)
    """The factor on the last temperature there."""
    mean_removed: float = parameter(11.0, 1, 100)
    """About how many stops the strings of an iteration hold. Their partners go too."""
    longest_string: int = parameter(10, 1, 1000)
    """The most stops in one string."""
    split_rate: float = parameter(0.5, 0, 1)
    """How often a string keeps some stops in its middle."""
    mean_kept: float = parameter(10.0, 0, 1000)
    """About how many stops such a string keeps."""
    window_weight: float = parameter(0.3, 0, 100)
    """What the time between two stops' windows adds to their travel time, when neighbours are chosen."""
    blink_rate: float = parameter(0.01, 0, 0.5)
    """How often the best places so far are overlooked."""
    missing_seed_rate: float = parameter(0.5, 0, 1)
    """While a pair is left out, how often the removal is centred on it."""
    most_retried: int = parameter(4, 1, 256)
    """The most pairs, among those left out, that an iteration tries again."""
    least_price: float = parameter(0.4, 0, 100)
    """What leaving a pair out costs at first with no vehicle spare, as a share of a route of its own."""
    price_rise: float = parameter(0.005, 0.0001, 100)
    """What an iteration adds to the prices of all pairs that are left out together, in typical legs."""
    urgency: float = parameter(50.0, 1, 10_000)
    """Until a plan serves all pairs, that rise grows by this factor over a cooling."""
    price_decay: float = parameter(0.02, 0, 1)
    """The share of the added prices that is lost after a batch that ends with all pairs served."""
    absent_until: float = parameter(0.9, 0, 1)
    """The share of a cooling in which a pair may be left out to save distance."""

    def heat_at(self, share: float) -> float:
        return float(self.first_heat * (self.last_heat / self.first_heat) ** min(share, 1.0))


@dataclass(frozen=True)
class CrossoverTuning(Tuning):
    group = "crossover"

    most_given: float = parameter(0.5, 0, 1)
    """The largest share of its routes that the second parent gives."""
    neighbours: int = parameter(10, 1, 256)
    """Routes are adjacent if one serves any of this many neighbours of the other's stops."""
    replaced_share: float = parameter(0.5, 0, 1)
    """A route of the first parent is dropped if the given routes serve this share of its stops."""
    duplicate_distance: float = parameter(0.05, 0, 0.5)
    """Of two members that differ in at most this share of their legs, only the better stays."""


@dataclass(frozen=True)
class SizingTuning(Tuning):
    group = "sizing"

    population_from: float = parameter(10_000.0, 0, 10**9)
    """With time for fewer iterations for each stop, an island anneals just one solution."""
    initial_time_share: float = parameter(0.45, 0.01, 0.95)
    """The most of the time limit that the first members take together."""
    initial_iterations: int = parameter(10_000, 10, 10**9)
    """In a timed run, the most iterations for each stop of one of the first members."""
    child_time_share: float = parameter(0.06, 0.001, 0.95)
    """The most of the time limit that one child takes."""
    child_iterations: int = parameter(4000, 10, 10**9)
    """In a timed run, the most iterations for each stop of a child."""
    untimed_iterations: int = parameter(2000, 10, 10**9)
    """Without a time limit, each member gets twice the iterations for each stop of the last, up to this."""


@dataclass(frozen=True)
class DivisionTuning(Tuning):
    group = "division"

    whole_from: float = parameter(36_000.0, 0, 10**9)
    """With time for more iterations for each stop on one core, a run is not divided by default."""
    pairs_whole_from: float = parameter(5000.0, 0, 10**9)
    """The same where all stops are in pairs, since a tight fleet needs all its routes to fit them in."""
    untimed_stops: int = parameter(2000, 1, 10**9)
    """Without a time limit, a run is divided by default from this many stops."""
    least_stops: int = parameter(200, 1, 10**6)
    """The fewest stops for each region by default."""
    least_routes: int = parameter(8, 1, 10**6)
    """The fewest routes for each region by default."""
    fewest_rounds: int = parameter(8, 1, 1000)
    """A timed run has at least this many rounds, unless they would be too short to pay."""
    most_rounds: int = parameter(200, 1, 100_000)
    """A timed run has at most this many rounds, unless `fewest_rounds` is larger."""
    border_width: float = parameter(5.0, 0.5, 100)
    """The width, in stops, of the borders whose routes the merge anneals."""
    most_border_stops: int = parameter(5000, 10, 100_000)
    """The most stops on all borders together."""


@dataclass(frozen=True)
class FleetTuning:
    cooling: CoolingTuning
    elastic: ElasticTuning
    ruin: RuinTuning
    recreate: RecreateTuning
    skills: SkillTuning
    pairs: PairTuning
    crossover: CrossoverTuning
    sizing: SizingTuning
    division: DivisionTuning

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "FleetTuning":
        return cls(*(group.of(values) for group in FLEET_TUNINGS))

    def for_kernels(self, has_skills: bool) -> np.ndarray:
        record = as_record(self.ruin, self.recreate)
        if has_skills:
            for name, value in asdict(self.skills).items():
                record[name] = value
        return record


def as_record(*groups: Tuning) -> np.ndarray:
    """One record with all their fields. Its type does not depend on their values."""
    values = {name: value for group in groups for name, value in asdict(group).items()}
    return np.array([tuple(values.values())], [(name, type(value)) for name, value in values.items()])


FLEET_TUNINGS: tuple[type[Any], ...] = tuple(get_type_hints(FleetTuning).values())
