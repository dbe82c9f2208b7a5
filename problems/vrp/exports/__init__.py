"""A timetable for each driver, a summary for each vehicle, maps, and a VRPLIB solution."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from skerry.islands.contracts.problem import Export
from skerry.problems.files.writing import as_exports
from skerry.problems.roads.network import shapes_file
from skerry.problems.routing.sheets import MOST_STOPS_ON_SHEETS, SHEETS, write_sheets
from skerry.problems.vrp.exports.maps import write_map, write_tracks
from skerry.problems.vrp.exports.sheets import every_sheet
from skerry.problems.vrp.exports.solved import Solved
from skerry.problems.vrp.exports.tables import write_sol, write_summaries, write_timetables


def fleet_exports(solved: Solved) -> dict[str, Export]:
    instance = solved.instance
    writers: dict[str, Callable[[Solved, Path], None]] = {
        "solution.csv": write_timetables,
        "vehicles.csv": write_summaries,
        "solution.sol": write_sol,
    }
    if len(instance.stops) <= MOST_STOPS_ON_SHEETS:
        writers[SHEETS] = _write_sheets
    if instance.geographic:
        writers |= {"solution.geojson": write_map, "solution.gpx": write_tracks}
    files = as_exports({name: partial(write, solved) for name, write in writers.items()})
    return files | shapes_file(instance.roads, map(solved.path, solved.checked.trips))


def _write_sheets(solved: Solved, path: Path) -> None:
    write_sheets(path, every_sheet(solved))
