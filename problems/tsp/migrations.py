"""Reads the plans and islands of checkpoint formats 1 and 2.

Those did not store their regions, so these are cut again. A test compares them with the releases' cuts:
whoever changes how the search cuts keeps the old way here.
"""

from collections.abc import Callable
from dataclasses import replace

from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import Method, Plan
from skerry.islands.contracts.problem import Search
from skerry.islands.contracts.regions import DividedSearch
from skerry.islands.contracts.upgrading import OldRun, UpgradedRun
from skerry.islands.migrations.prefixes import part
from skerry.islands.migrations.states import upgraded_state
from skerry.islands.support.storing import packed
from skerry.problems.tsp.search.divided.first_regions import FirstRegion
from skerry.problems.tsp.search.divided.island import OpenTile, RegionState, tiles_of
from skerry.problems.tsp.search.divided.part import Part
from skerry.problems.tsp.search.divided.windows import Window
from skerry.problems.tsp.search.eax.island import EaxState
from skerry.problems.tsp.search.methods import Focus, PaperDivision, PlannedRound, Tiled, WholeEax
from skerry.problems.tsp.search.tuning import Division

# Format 2 stores no tiles, so they are cut again as they were then.
_RELEASED_TILES = Division(tile_cities=40_000, smallest_tile=9000, tile_overlap=6.0)


def upgraded(old: OldRun, search_for: Callable[[Plan], Search]) -> UpgradedRun:
    plan = replace(old.plan, method=_method(old))
    is_tiled = isinstance(plan.method, Tiled)
    cut = None
    if old.islands and plan.regions > 1 and (is_tiled or old.round.number == 0):
        search = search_for(plan)
        assert isinstance(search, DividedSearch)
        cut = search.cut(old.whole, old.round)
    islands = {}
    for number, state in old.islands.items():
        if cut and isinstance(region := cut.regions[number // cut.islands], FirstRegion | Window):
            islands[number] = _region_state(state, region.part)
        elif "champion" in state:
            islands[number] = _eax_state(state)
        else:
            islands[number] = upgraded_state(state, old.format_version)
    return UpgradedRun(plan, islands, cut)


def _method(old: OldRun) -> Method | None:
    details = old.details
    if "rounds" in details:
        rounds = [PlannedRound(Focus(focus), work) for focus, work in details["rounds"]]
        return replace(Tiled(**details), rounds=rounds)
    eax = None
    if "handover_at" in details:
        population = details.get("global_population", old.plan.population)
        eax = WholeEax(details["generations"], details["handover_at"], details["global_from"], population)
    if old.plan.regions > 1:
        return PaperDivision(details["overlap"], details["merge"], eax)
    return eax


def _eax_state(state: Arrays) -> Arrays:
    generation, evaluations, is_filled = state["counts"].tolist()
    start, point, filled_at = state["schedule"].tolist()
    return packed(
        EaxState(
            orders=state["orders"],
            lengths=state["lengths"],
            best=state["champion"],
            rng=state["rng"],
            generation=generation,
            evaluations=evaluations,
            is_filled=bool(is_filled),
            start=start,
            point=point,
            filled_at=filled_at,
        )
    )


def _region_state(state: Arrays, region: Part) -> Arrays:
    done, evaluations, *sent = state["counts"].tolist()
    began, ends = state["time_span"].tolist()
    tile = None
    if "tile_agreed" in state:
        tile = OpenTile(state["tile_agreed"], _eax_state(part("tile", state)))
    return packed(
        RegionState(
            tour=state["tour"],
            tiles=tiles_of(region, _RELEASED_TILES),
            done=done,
            evaluations=evaluations,
            sent_up_to=dict(zip(region.shared, sent, strict=True)),
            time_span=(began, ends),
            agreed=state["agreed"],
            tile=tile,
        )
    )
