"""How the worth of diversity falls, so that a population converges just as its budget ends."""

import math
from dataclasses import dataclass

from skerry.problems.tsp.search.tuning import Cooling

# Below zero, ties go to the commoner edges. Lattices are full of ties and would never converge otherwise.
CONSENSUS = -1e-6
_FEWEST_KEPT = 6


@dataclass(frozen=True)
class Schedule:
    """One island's stretch of a cooling that runs from 0 to 1."""

    start: float
    end: float
    generations: int
    """The most that the whole cooling takes; a time limit may hurry it."""
    filling: float = 0.25
    """The most of the stretch's time that may go into the initial population."""
    is_brief: bool = False
    """There are few generations, so the search keeps to the children that are likely to pay."""
    handed_on: int = 1
    """The members that matter at the end."""

    def point(self, generation: int, time_share: float) -> float:
        by_time = self.start + time_share * (self.end - self.start)
        return min(self.end, max(by_time, self.start + generation / self.generations))

    def leaders(self, point: float, members: int, cooling: Cooling) -> int | None:
        """Once it is cold, the population serves ever fewer of its members. None until then."""
        cooled_at = cooling.brief_cooled_at if self.is_brief else cooling.cooled_at
        if point < cooled_at:
            return None
        left = (1 - point) / max(1 - cooled_at, 1e-9)
        halvings = max(1, members // 2).bit_length()
        halved = members // 2 >> int((1 - left) * halvings)
        return min(members, max(self.handed_on, halved))

    def temperature(self, point: float, cooling: Cooling) -> float:
        hottest = cooling.hottest
        cooled_at = cooling.cooled_at
        if self.is_brief:
            hottest = cooling.brief_hottest
            cooled_at = cooling.brief_cooled_at
        if point >= cooled_at:
            return CONSENSUS
        # Rounded, because the last digit of a power differs between machines.
        return round(hottest * (cooling.coldest / hottest) ** (point / cooled_at), 9)

    def affordable(self, crossings_per_cooling: float, cooling: Cooling) -> int:
        """The members that could converge. The generations that they need grow with their number."""
        per_member = cooling.brief_generations_per_member if self.is_brief else cooling.generations_per_member
        return max(_FEWEST_KEPT, math.ceil(math.sqrt(crossings_per_cooling / per_member)))
