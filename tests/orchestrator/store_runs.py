"""Writes the runs that later versions must be able to resume: python -m tests.orchestrator.store_runs

Each is interrupted after its second epoch, the first of its global GA, or the one that `MOMENTS` names.
Runs that are already stored are left alone. Names as arguments choose some of the runs.
"""

import shutil
import signal
import sys
import tempfile
from pathlib import Path

import pytest

from skerry.orchestrator.checkpoints.contents import FORMAT_VERSION
from tests.orchestrator.stored_code import PROBLEMS
from tests.orchestrator.support import before_each_epoch
from tests.support import solve

SMALL = {"islands.count": 2, "islands.population": 4, "migration.interval": 1, "stop.epochs": 4}
STOCK = [{"length": 4100, "price": 43}, {"length": 5300, "price": 53.7}, {"length": 6000, "price": 61.3}]
SHEETS = [{"width": 130, "height": 110, "price": 14.1}, {"width": 90, "height": 90, "price": 8.2}]
RUNS = {
    "tsp-regions": ("tsp", "uniform:120", {"divide.regions": 2, "stop.epochs": 6}),
    "tsp-global": ("tsp", "uniform:120", {}),
    "tsp-genitor": ("tsp", "uniform:30", {"algorithm": "genitor"}),
    "tsptw": ("tsptw", "strong:30", {}),
    "tsptw-paper": ("tsptw", "strong:30", {"algorithm": "lsdc"}),
    "vrp": ("vrp", "windows:30", {"migration.interval": 25}),
    "vrp-regions": ("vrp", "uniform:80", {"divide.regions": 2, "islands.population": None, "stop.epochs": 6}),
    "facility": ("facility", "uniform:100", {}),
    "facility-paper": ("facility", "uniform:20", {"algorithm": "ga"}),
    "centres": ("centres", "uniform:60", {"problem.count": 6}),
    "bars": ("bars", "uniform:90:80", {"problem.stock": STOCK}),
    "bars-mix": (
        "bars",
        "paper:equal",
        {
            "problem.goal": "mix",
            "algorithm": "weighted_ga",
            "islands.count": None,
            "migration.interval": None,
        },
    ),
    "rectangles": ("rectangles", "paper:1", {"problem.goal": "strip", "problem.kerf": 0.3}),
    "rectangles-materials": (
        "rectangles",
        [
            {"width": 31 + 7 * row, "height": 59 - 5 * row, "quantity": 4, "material": "AB"[row % 2]}
            for row in range(8)
        ],
        {"problem.stock": SHEETS, "problem.stages": 3},
    ),
    "nesting": ("nesting", "polygons:6", {}),
    "nesting-sheets": ("nesting", "polygons:12", {"problem.length": 30, "problem.mirror": True}),
    "neural": ("neural", "parity:3", {}),
    "custom": ("custom", None, {}),
    "facility-single": (
        "facility",
        "uniform:45",
        {"problem.capacity": "single", "problem.site_capacity": 4, "migration.interval": 10},
    ),
    "facility-windows": (
        "facility",
        "uniform:560",
        {
            "problem.capacity": "split",
            "problem.site_capacity": 20,
            "islands.count": 1,
            "islands.population": 2,
        },
    ),
    "bars-ahead": (
        "bars",
        [{"length": length, "share": 1} for length in (1131, 1373, 1797, 2011)],
        {
            "problem.goal": "mix",
            "problem.stock": [{"length": 4100 + 317 * row} for row in range(30)],
            "algorithm": "ahead",
        },
    ),
    "nesting-paper": ("nesting", "polygons:6", {"algorithm": "order_ga"}),
    "bars-materials": (
        "bars",
        [{"length": 410 + 53 * row, "quantity": 3 + row % 5, "material": "AB"[row % 2]} for row in range(40)],
        {"problem.stock": STOCK},
    ),
    "rectangles-many": (
        "rectangles",
        [
            {"width": 31 + 7 * row, "height": 59 - 5 * row, "quantity": 38, "material": "AB"[row % 2]}
            for row in range(8)
        ],
        {"problem.stock": ["130x110"], "islands.population": 2, "problem.stages": 3},
    ),
    "nesting-materials": (
        "nesting",
        {
            "items": [
                {
                    "shape": {
                        "type": "polygon",
                        "data": {"outer": [[0, 0], [9 + row, 0], [7, 6 + 2 * row], [1, 8]]},
                    },
                    "demand": 3,
                    "material": "AB"[row % 2],
                }
                for row in range(4)
            ]
        },
        {"problem.width": 20, "problem.length": 30},
    ),
}
GENITOR = {"algorithm": "genitor", "divide.regions": 3, "stop.epochs": 12}
ROUNDS = {"divide.regions": 2, "islands.count": 1, "migration.interval": 6, "stop.epochs": None}
SLICED = ROUNDS | {"tuning.tour_rounds.most_teams": 1}
TILED = ROUNDS | {"tuning.tour_rounds.largest_region": 8}
RUNS["tsp-tiled-regions"] = ("tsp", "uniform:300", TILED | {"migration.interval": 1})
RUNS["tsp-paper-regions"] = ("tsp", "uniform:60", GENITOR)
IN_THE_GLOBAL_GA = {
    "tsp-paper-global": ("tsp", "uniform:60", GENITOR),
    "tsp-teams": ("tsp", "clustered:300", ROUNDS),
    "tsp-between-rounds": ("tsp", "uniform:300", SLICED),
    "tsp-slices": ("tsp", "uniform:300", SLICED | {"migration.interval": 1}),
    "tsp-windows": ("tsp", "uniform:2200", TILED | {"islands.population": 2, "migration.interval": 3}),
    "vrp-global": ("vrp", "windows:90", {"divide.regions": 3, "islands.population": None, "stop.epochs": 8}),
}

STOPS = {
    "name": ["depot", *(f"stop {row}" for row in range(1, 13))],
    "x": [row * 37 % 50 for row in range(13)],
    "y": [row * row * 11 % 47 for row in range(13)],
}
LOADS = STOPS | {"demand": [0] + [1, 2, 3] * 4}
VANS = {"name": ["van", "lorry"], "count": [3, 2], "capacity": [6, 9]}
PAIRS = STOPS | {"pickup": [0] + [2] * 6 + [0] * 6, "deliver to": ["", *STOPS["name"][7:]] + [""] * 6}
FLEET = {"migration.interval": 25}
RUNS |= {
    "vrp-rules": ("vrp", LOADS, FLEET | {"problem.vehicles": VANS | {"max stops": [3, 4]}}),
    "vrp-pairs": ("vrp", PAIRS, FLEET | {"problem.capacity": 4}),
    "vrp-skills": (
        "vrp",
        LOADS | {"skills": [""] + ["crane", "", ""] * 4},
        FLEET | {"problem.vehicles": VANS | {"skills": ["", "crane"]}},
    ),
    "facility-guided": ("facility", "uniform:560", {"islands.population": None}),
    "centres-summarised": ("centres", "uniform:20000", {"problem.count": 5}),
    "vrp-elastic": (
        "vrp",
        "uniform:60",
        {
            "islands.population": None,
            "stop.seconds": 20,
            "tuning.elastic.route_size": 3,
            "tuning.elastic.least_iterations": 1,
        },
    ),
    "centres-capacity": ("centres", "uniform:60", {"problem.count": 4, "problem.capacity": 1000}),
}

IN_REGIONS = {"divide.regions": 2, "islands.count": 1, "islands.population": None, "stop.epochs": 8}
DIVIDED = {
    "facility": ("facility", "uniform:200", IN_REGIONS | {"problem.count": 30}),
    "facility-split": (
        "facility",
        "uniform:120",
        IN_REGIONS | {"problem.capacity": "split", "problem.site_capacity": 8},
    ),
    "centres": ("centres", "uniform:200", IN_REGIONS | {"problem.count": 20}),
    "divisible": ("tests.orchestrator.stored_code:Line", "40", IN_REGIONS),
}
RUNS |= {f"{name}-regions": run for name, run in DIVIDED.items()}
IN_THE_GLOBAL_GA |= {f"{name}-global": run for name, run in DIVIDED.items()}

SIZED_BY_BUDGET = dict.fromkeys(SMALL)
RUNS |= {
    name: ("custom", PROBLEMS[name], SIZED_BY_BUDGET | settings)
    for name, settings in {
        "custom-portfolio": {"algorithm": "portfolio", "islands.count": 4, "stop.evaluations": 300},
        "custom-mixed": {"algorithm": "portfolio", "stop.evaluations": 300},
        "custom-models": {"algorithm": "models", "migration.interval": 3, "stop.evaluations": 40},
        "custom-axes": {"algorithm": "models", "migration.interval": 1, "stop.evaluations": 50},
        "custom-quasi-newton": {"algorithm": "portfolio", "islands.count": 2, "stop.evaluations": 300},
        "custom-front": {"islands.count": 2, "stop.evaluations": 200},
        "custom-noisy": {"algorithm": "cmaes", "stop.evaluations": 200},
        "custom-journal": {"algorithm": "de", "output.calls": True, "stop.evaluations": 120},
    }.items()
}
RUNS["plugin"] = ("tests.orchestrator.stored_code:Coins", "24", {})

RUNS |= {
    "tsp-islands": ("tsp", "uniform:200", {"stop.epochs": 20}),
    "tsp-contracted": ("tsp", "uniform:600", ROUNDS | {"islands.population": 8, "migration.interval": 2}),
    "vrp-first-regions": RUNS["vrp-regions"],
    "centres-first-regions": RUNS["centres-regions"],
}
MOMENTS = {
    **dict.fromkeys(IN_THE_GLOBAL_GA, lambda position: position.phase == "global"),
    "tsp-contracted": lambda position: position.round == 2,
    **dict.fromkeys(("vrp-first-regions", "centres-first-regions"), lambda position: position.epoch == 0),
    "custom-quasi-newton": lambda position: position.epoch == 6,
}


def store(target, problem, instance, settings):
    is_due = MOMENTS.get(target.name, lambda position: position.epoch == 1)

    def interrupt(run, count):
        if is_due(run.position):
            signal.raise_signal(signal.SIGINT)

    with tempfile.TemporaryDirectory() as scratch, pytest.MonkeyPatch.context() as patch:
        folder = Path(scratch) / "run"
        patch.setattr("socket.gethostname", lambda: "example")
        # Code is signed with a key that is thrown away, so the run is someone else's on every machine.
        patch.setenv("XDG_STATE_HOME", scratch)
        before_each_epoch(patch, interrupt)
        result = solve(problem, instance, folder=folder, output={"report": False}, **SMALL | settings)
        assert result.stop_reason == "interrupted", f"{target.name} ended by itself: {result.stop_reason}"
        left_out = shutil.ignore_patterns(".lock", "progress.json", "solution.*", "sheet_*", "*.html")
        shutil.copytree(folder, target, ignore=left_out)


if __name__ == "__main__":
    runs = RUNS | IN_THE_GLOBAL_GA
    for name in sys.argv[1:] or runs:
        if not (target := Path(__file__).parent / "stored" / f"format{FORMAT_VERSION}" / name).exists():
            store(target, *runs[name])
