"""Rectangles: the gap to the best known on strips, single sheets and bin classes, beside rectpack.

    python scripts/benchmarks/rectangles.py DATA

A case is named FOLDER/INSTANCE/VARIANT, as in knapsack/okp1/fixed-guillotine.
"""

import json
import math
from pathlib import Path
from statistics import fmean

from harness import Case, Measurement, argument_parser, case_from, markdown_table, measure_all, references

import skerry

GOALS = {"strip_height": "strip", "knapsack_value": "knapsack", "bins": "sheets"}


def rectangles_case(row: dict[str, str]) -> Case:
    goal = GOALS[row["objective"]]
    rotate = row["rotation"] == "yes"
    guillotine = row["guillotine"] == "yes"
    variant = ("turned" if rotate else "fixed") + ("-guillotine" if guillotine else "")
    return case_from(
        row,
        "rectangles",
        name=f"{Path(row['file']).parent.name}/{row['instance']}/{variant}",
        seconds=30.0,
        maximise=goal == "knapsack",
        settings={"problem.goal": goal, "problem.rotate": rotate, "problem.guillotine": guillotine},
        checks={"goal": goal, "rotate": rotate},
    )


def rectpack_objective(case: Case) -> float:
    """The best of four of its settings."""
    import rectpack

    data = json.loads(Path(case.instance).read_text(encoding="utf-8"))
    items = data["Items"]
    sheet = data["Objects"][0]
    goal = case.settings["problem.goal"]
    pieces = [item for item in items for _ in range(item["DemandMax"] or item["Demand"])]
    tallest_pile = sum(max(piece["Length"], piece["Height"]) for piece in pieces)
    if case.settings["problem.guillotine"]:
        methods = [rectpack.GuillotineBssfSas, rectpack.GuillotineBafMinas]
    else:
        methods = [rectpack.MaxRectsBl, rectpack.SkylineBlWm if goal == "strip" else rectpack.MaxRectsBssf]
    objectives = []
    for method in methods:
        for order in (rectpack.SORT_AREA, rectpack.SORT_LSIDE):
            packer = rectpack.newPacker(
                pack_algo=method, sort_algo=order, rotation=case.settings["problem.rotate"]
            )
            height = tallest_pile if goal == "strip" else sheet["Height"]
            packer.add_bin(sheet["Length"], height, count=len(pieces) if goal == "sheets" else 1)
            for piece in pieces:
                packer.add_rect(piece["Length"], piece["Height"], piece["Value"])
            packer.pack()
            placed = packer.rect_list()
            top = max(y + height for _, _, y, _, height, _ in placed)
            objectives.append(
                {"sheets": len(packer), "strip": top, "knapsack": sum(put[5] for put in placed)}[goal]
            )
    return max(objectives) if case.maximise else min(objectives)


def set_gap(cases: list[Case], objectives: list[float]) -> str:
    """Sheets are compared by their total, the other goals by the mean gap."""
    if cases[0].settings["problem.goal"] != "sheets":
        return f"{fmean(map(Case.gap, cases, objectives)):z.2f}"
    total = sum(objectives)
    best = sum(case.best_known or math.nan for case in cases)
    return f"{100 * (total / best - 1):z.2f} ({total:.0f} for {best:.0f})"


def figures(runs: list[Measurement], peer: bool) -> list[object]:
    cases = [run.case for run in runs]
    return [
        set_gap(cases, [run.objective for run in runs]),
        f"{sum(run.reached for run in runs)}/{len(runs)}",
        sum(bool(run.fault) for run in runs),
        f"{fmean(run.seconds for run in runs):.2f}",
        set_gap(cases, [rectpack_objective(case) for case in cases]) if peer else "",
    ]


def main() -> None:
    parser = argument_parser(__doc__, seeds=[1], call=True)
    parser.add_argument("--peer", action="store_true", help="also run rectpack")
    parser.add_argument("--until-best-known", action="store_true", help="stop there, proven or not")
    options = parser.parse_args()
    for goal in GOALS.values():  # Loads the kernels.
        skerry.solve(
            "rectangles", "panels:5", cluster="inprocess", stop={"epochs": 1}, problem={"goal": goal}
        )
    rows = references(options.data, "rectangles")
    if options.until_best_known:
        rows = [row | {"proven_optimal": "true"} for row in rows]
    sets: dict[str, list[Measurement]] = {}
    for run in measure_all(map(rectangles_case, rows), options):
        folder, _, variant = run.case.name.split("/")
        sets.setdefault(f"{folder}, {variant}", []).append(run)
    header = ["set", "gap %", "best known reached", "faults", "mean s", "rectpack gap %"]
    print(markdown_table(header, [[name, *figures(runs, options.peer)] for name, runs in sets.items()]))


if __name__ == "__main__":
    main()
