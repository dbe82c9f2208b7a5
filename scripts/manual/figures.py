"""Copies the measured figures into the marked blocks of the README and the pages."""

import re
from pathlib import Path
from typing import Any

import yaml

from scripts.manual.declarations import ROOT

BLOCK = re.compile(r"(<!-- figures: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)
HEADLINES = {
    "tours": "[Tours](docs/tsp-benchmarks.md#beside-other-solvers)",
    "large-maps": "[Large maps](docs/tsp-benchmarks.md#large-maps)",
    "huge-maps": "[Huge maps](docs/tsp-benchmarks.md#huge-maps)",
    "time-windows": "[Time windows](docs/tsptw-benchmarks.md)",
    "fleets": "[Fleets](docs/vrp-benchmarks.md)",
    "facility": "[Facility location](docs/facility-benchmarks.md)",
    "centres": "[Supply centres](docs/centres-benchmarks.md)",
    "bars": "[Bars](docs/bars-benchmarks.md)",
    "panel-saw": "[Rectangles](docs/rectangles-benchmarks.md#two-and-three-stages)",
    "nesting": "[Nesting](docs/nesting-benchmarks.md)",
    "real-genes": "[Your own problem](docs/engine-benchmarks.md#real-genes)",
}

Figures = dict[str, Any]


def stored_figures() -> dict[str, Figures]:
    return yaml.safe_load((ROOT / "scripts/benchmarks/figures.yaml").read_text(encoding="utf-8"))


def pages() -> dict[Path, str]:
    files = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    return {file: file.read_text(encoding="utf-8") for file in files}


def _measurement(figures: Figures) -> str:
    setting = f"Release {figures['release']} on {figures['machine']}"
    if figures["peers"]:
        setting += f", with {' and '.join(figures['peers'])}"
    commands = [f"python scripts/benchmarks/{command}" for command in figures["commands"]]
    console = "\n".join(["```console", *commands, "```"])
    return "\n\n".join([figures["sample"], figures["table"], f"{setting}:", console])


def _headlines(stored: dict[str, Figures]) -> str:
    lines = ["| problem | result | conditions | release |", "|---|---|---|---|"]
    for name, link in HEADLINES.items():
        cells = [stored[name][key] for key in ("claim", "conditions", "release")]
        lines.append(f"| {link} | {' | '.join(cells)} |")
    return "\n".join(lines)


def filled(texts: dict[Path, str], stored: dict[str, Figures]) -> dict[Path, str]:
    """The pages that have blocks of figures, as they should be."""
    blocks = {name: _measurement(figures) for name, figures in stored.items()}
    blocks["headlines"] = _headlines(stored)

    def block(old: re.Match[str]) -> str:
        opening, name, closing = old.groups()
        if name not in blocks:
            raise ValueError(f"there are no figures {name}. Measure them with scripts/benchmarks/record.py")
        return f"{opening}\n{blocks[name]}\n\n{closing}"

    return {file: BLOCK.sub(block, text) for file, text in texts.items() if BLOCK.search(text)}
