"""Measure one of the manual's tables, and store it in figures.yaml.

    python scripts/benchmarks/record.py NAME --data DATA

measurements.toml has the commands and the sample of each NAME. `scripts/docs reference` then writes the new
figures into the pages and the README.
"""

import argparse
import os
import platform
import re
import shlex
import subprocess
import sys
import tomllib
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

import yaml
from claims import CLAIMS, Row
from harness import markdown_table

HERE = Path(__file__).parent
FIGURES = HERE / "figures.yaml"
NOTICE = "# Written by record.py. `scripts/docs reference` copies these figures into the manual.\n"


@dataclass(frozen=True)
class Recipe:
    """An entry of measurements.toml, which explains the fields."""

    commands: list[str]
    sample: str
    columns: list[str]
    total: str = "shown"
    peers: list[str] = field(default_factory=list)
    conditions: str = ""


def recipes() -> dict[str, Recipe]:
    entries = tomllib.loads((HERE / "measurements.toml").read_text(encoding="utf-8"))
    return {name: Recipe(**entry) for name, entry in entries.items()}


def printed_by(command: str, options: argparse.Namespace) -> str:
    """The output is shown too, so that a run which cannot be recorded is not lost."""
    script, *words = shlex.split(command)
    words = [word.replace("DATA", str(options.data)) for word in words]
    words = [options.peer_python if word == "PYTHON" else word for word in words]
    ended = subprocess.run([sys.executable, HERE / script, *words], stdout=subprocess.PIPE, text=True)
    print(ended.stdout, flush=True)
    if ended.returncode:
        raise SystemExit(f"{script} ended with status {ended.returncode}, so nothing is recorded")
    return ended.stdout


def rows_in(printed: str) -> list[Row]:
    """Those of all its Markdown tables, each with its own table's headers."""
    rows = []
    for is_table, lines in groupby(printed.splitlines(), lambda line: line.startswith("|")):
        if is_table:
            header, _, *body = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
            rows += [dict(zip(header, cells, strict=True)) for cells in body]
    return rows


def chosen_rows(printed: str, recipe: Recipe) -> list[Row]:
    rows = rows_in(printed)
    if any(row.get("faults", "0") != "0" for row in rows):
        raise SystemExit("a run failed or its answer was refused, so nothing is recorded")
    rows = [row for row in rows if set(recipe.columns) <= set(row)]
    if recipe.total == "hidden":
        rows = [row for row in rows if row[recipe.columns[0]] != "all"]
    if recipe.total == "alone":
        rows = [row for row in rows if row[recipe.columns[0]] == "all"]
    if not rows:
        raise SystemExit(f"no table has rows with the columns {recipe.columns}, so nothing is recorded")
    return rows


def peer_versions(recipe: Recipe, peer_python: str) -> list[str]:
    python = sys.executable
    if any("PYTHON" in command for command in recipe.commands):
        python = peer_python
    versions = []
    for package in recipe.peers:
        program = f"from importlib.metadata import version; print(version({package!r}))"
        asked = subprocess.run([python, "-c", program], capture_output=True, text=True)
        if asked.returncode:
            raise SystemExit(f"{python} lacks the package {package}")
        versions.append(f"{package} {asked.stdout.strip()}")
    return versions


def machine() -> str:
    processor = platform.processor() or platform.machine()
    if (cpuinfo := Path("/proc/cpuinfo")).exists():
        processor = next(iter(re.findall(r"model name\s*: (.*)", cpuinfo.read_text())), processor)
    return f"{os.cpu_count()} cores of an {processor}"


def figures_of(name: str, recipe: Recipe, printed: str) -> dict[str, Any]:
    rows = chosen_rows(printed, recipe)
    table = markdown_table(recipe.columns, [[row[column] for column in recipe.columns] for row in rows])
    figures = {"commands": recipe.commands, "sample": recipe.sample, "table": table.replace(" nan |", " |")}
    if name not in CLAIMS:
        return figures
    claim = CLAIMS[name](rows)
    if re.search(r"\bnan\b", claim):
        raise SystemExit(f"a figure is missing, so nothing is recorded: {claim}")
    return {"claim": claim, "conditions": recipe.conditions} | figures


class _Dumper(yaml.SafeDumper):
    """Keeps the lines of a table."""

    def represent_scalar(self, tag: str, value: str, style: str | None = None) -> yaml.ScalarNode:
        return super().represent_scalar(tag, value, "|" if "\n" in value else style)


def store(name: str, figures: dict[str, Any], file: Path) -> None:
    stored = yaml.safe_load(file.read_text(encoding="utf-8")) | {name: figures}
    text = yaml.dump(stored, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)
    file.write_text(NOTICE + text, encoding="utf-8")


def main(arguments: list[str]) -> None:
    known = recipes()
    project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("name", choices=known)
    add("--data", type=Path, default=Path("DATA"), help="holds the folders of instances, such as tsp and vrp")
    add("--peer-python", default=sys.executable, metavar="PYTHON", help="one that has packingsolver")
    add("--release", default=project["version"], help="that of the code, if pyproject.toml does not say yet")
    add("--printed", type=Path, metavar="FILE", help="run nothing, and take the commands' saved output")
    add("--figures", type=Path, default=FIGURES, metavar="FILE", help="the data file")
    options = parser.parse_args(arguments)
    recipe = known[options.name]
    setting = {
        "release": options.release,
        "machine": machine(),
        "peers": peer_versions(recipe, options.peer_python),
    }
    if options.printed:
        printed = options.printed.read_text(encoding="utf-8")
    else:
        printed = "\n".join(printed_by(command, options) for command in recipe.commands)
    store(options.name, setting | figures_of(options.name, recipe, printed), options.figures)


if __name__ == "__main__":
    main(sys.argv[1:])
