"""Writes the shared keys' configs, the manual's pages of keys, columns and public names, and its figures."""

import ast
import inspect
import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import skerry
from scripts.manual.columns import column_sections
from scripts.manual.declarations import ROOT, written_files
from scripts.manual.figures import filled, pages, stored_figures
from scripts.manual.tunings import tuning_section
from skerry.orchestrator.run.callback import Update

NOTICE = "<!-- Written by `scripts/docs reference` from {}. Edit those, not this page. -->"

_ENTRY = re.compile(r"(?P<indent> *)(?P<choice>- )?(?P<name>\w+):(?: +(?P<value>.*?))?(?: +# (?P<note>.*))?")
_NOT_FOR_USERS = ("hydra.", "cluster.kind", "problem.name", "problem.package")
_GROUPS = {
    "": ("The run", "These keys say what to solve and where."),
    "stop": ("Stopping", "The first of these rules to hold [ends the run](settings.md#when-a-run-ends)."),
    "islands": ("Islands", "[Islands and migration](islands.md) explains the terms."),
    "migration": ("Migration", "These keys say which members travel between islands, and how often."),
    "divide": ("Regions", "A large instance of some problems is divided into [regions](islands.md#regions)."),
    "ga": (
        "Genetic algorithm",
        "These keys set up [the GA](engine.md#the-genetic-algorithm). The defaults that they name are those "
        "of `problem=custom`; a paper's method has the paper's. A key without a use gives a warning.",
    ),
    "checkpoint": (
        "Checkpoints",
        "A checkpoint lets a run [be resumed](cluster.md#checkpoints-and-resuming).",
    ),
    "output": ("Output", "These keys decide what goes into [the run folder](settings.md#the-run-folder)."),
    "sweep": ("Sweeps", "A [sweep](sweeps.md) makes many runs from one command."),
    "cluster": ("Cluster", "[Laptops and clusters](cluster.md) has a recipe for each kind of machine."),
}
_API = {
    "Solving": ("solve", "load", "compare", "Result", "Update", "InputError"),
    "Your own problem": ("Custom", "Bits", "Integers", "Reals", "Permutation", "Choice", "Plugin"),
    "Your own divided problem": ("Divisible", "Region"),
    "Cutting bars as they arrive": ("BarCutter",),
}
_WIDEST_SIGNATURE = 88


class Key(NamedTuple):
    name: str
    default: str
    description: str


def keys_in(file: Path, prefix: str = "") -> Iterator[Key]:
    """A key's description is the comment above it, or beside it."""
    group = ""
    comments = []
    for line in file.read_text(encoding="utf-8").splitlines():
        if line.lstrip().startswith("#"):
            comments.append(line.lstrip("# "))
            continue
        entry = _ENTRY.fullmatch(line)
        if entry and not entry["indent"]:
            group = "" if entry["value"] else f"{entry['name']}."
        if entry and entry["value"]:
            name = prefix + ("" if entry["choice"] else group) + entry["name"]
            if not name.startswith(_NOT_FOR_USERS):
                description = " ".join(comments) or entry["note"]
                if not description:
                    raise ValueError(f"{file}: {name} has no description. Write a comment above it")
                yield Key(name, entry["value"], description)
        comments = []


def _table(keys: list[Key]) -> str:
    rows = [
        f"| `{name}` | {'' if default in ('null', '{}') else f'`{default}`'} | {description} |"
        for name, default, description in keys
    ]
    return "\n".join(["| key | default | meaning |", "|---|---|---|", *rows])


def keys_page() -> str:
    conf = ROOT / "conf"
    shared = [*keys_in(conf / "config.yaml"), *keys_in(conf / "cluster/auto.yaml", "cluster.")]
    parts = [
        NOTICE.format("the keys' declarations and the comments in conf/"),
        "# Every key",
        "A key is set on the command line as `key=value`, and in Python as an argument of `solve`. Where the "
        "default is empty, the key is unset, and its meaning says what happens then. "
        "[Settings and output](settings.md) is the introduction.",
    ]
    for group, keys in groupby(shared, lambda key: key.name.rpartition(".")[0]):
        title, introduction = _GROUPS[group]
        parts += [f"## {title}", introduction, _table(list(keys))]
    for file in sorted((conf / "problem").glob("*.yaml")):
        parts += [
            f"## `problem={file.stem}`",
            f"[The problem's page]({file.stem}.md) shows these keys in use.",
            _table(list(keys_in(file, "problem."))),
        ]
    return "\n\n".join([*parts, *tuning_section()]) + "\n"


def _docstring(node: Any) -> str:
    if not (text := ast.get_docstring(node)):
        raise ValueError(f"{node.name} is public, but has no docstring")
    return text


def _signature(name: str, parameters: list[str], returns: str = "") -> str:
    line = f"{name}({', '.join(parameters)}){returns}"
    if len(line) > _WIDEST_SIGNATURE:
        line = "\n".join([f"{name}(", *(f"    {each}," for each in parameters), f"){returns}"])
    return f"```py\n{line}\n```"


def _parameters(subject: Any) -> list[str]:
    """Without their types, many of which are private."""
    signature = inspect.signature(subject)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return str(inspect.Signature([each for each in bare if each.name != "self"]))[1:-1].split(", ")


def _fields(node: ast.ClassDef) -> Iterator[str]:
    for entry, following in pairwise([*node.body, None]):
        if isinstance(entry, ast.AnnAssign) and not (name := ast.unparse(entry.target)).startswith("_"):
            note = ast.literal_eval(following.value) if isinstance(following, ast.Expr) else ""
            yield f"- `{name}: {ast.unparse(entry.annotation)}`{note and '. '}{' '.join(note.split())}"


def _methods(node: ast.ClassDef, subject: type) -> Iterator[str]:
    for entry in node.body:
        if isinstance(entry, ast.FunctionDef) and not entry.name.startswith("_"):
            method = getattr(subject, entry.name)
            call = f"({', '.join(_parameters(method))})" if inspect.isfunction(method) else ""
            yield f"- `{entry.name}{call}`. {' '.join(_docstring(entry).split())}"


def _entry(name: str) -> list[str]:
    subject = Update if name == "Update" else getattr(skerry, name)
    (node,) = ast.parse(inspect.getsource(subject)).body
    if isinstance(node, ast.FunctionDef):
        signature = _signature(name, _parameters(subject), f" -> {ast.unparse(node.returns)}")
        return [f"### `{name}`", signature, _docstring(node)]
    # Users never construct the others.
    is_constructed = name not in ("Result", "Update", "InputError", "Plugin", "Divisible", "Region")
    introductions = {
        "Result": "What `solve` and `load` return. Its fields are the keys of `result.json`.",
        "Update": "What the `callback` of `solve` is given after each epoch. It is not imported by name.",
    }
    return [
        f"### `{name}`",
        _signature(name, _parameters(subject)) if is_constructed else "",
        introductions.get(name) or _docstring(node),
        "\n".join([*_fields(node), *_methods(node, subject)]),
    ]


def api_page() -> str:
    if unplaced := set(skerry.__all__).difference(*_API.values()):
        raise ValueError(f"{__file__}: add {', '.join(sorted(unplaced))} to a section")
    parts = [
        NOTICE.format("the docstrings"),
        "# API reference",
        "These are all the public names of the package `skerry`. [Using Python](python.md) and "
        "[your own problem](custom.md) show them in use.",
    ]
    for title, names in _API.items():
        parts += [f"## {title}", *(part for name in names for part in _entry(name) if part)]
    return "\n\n".join(parts) + "\n"


def columns_page() -> str:
    parts = [
        NOTICE.format("the tables' declarations"),
        "# Every column",
        "These are the columns that each kind of table may have. [Input files](files.md#tables) says how "
        "headers and units are read, and what happens to any other column.",
    ]
    return "\n\n".join([*parts, *column_sections()]) + "\n"


PAGES = {"keys.md": keys_page, "columns.md": columns_page, "api.md": api_page}

if __name__ == "__main__":
    for path, content in written_files().items():
        (ROOT / path).write_text(content, encoding="utf-8")
    for page, text in PAGES.items():
        (ROOT / "docs" / page).write_text(text(), encoding="utf-8")
    for file, content in filled(pages(), stored_figures()).items():
        file.write_text(content, encoding="utf-8")
