"""Writes docs/columns.md from the tables that the problems declare."""

import importlib
import sys

from skerry.orchestrator.settings.catalogue import problem_files
from skerry.problems.files.binding.columns import Column, Schema

_MOST_NAMES = 6


def _schemas() -> list[Schema]:
    for problem in problem_files():
        importlib.import_module(f"skerry.problems.{problem}")
    modules = [module for name, module in sys.modules.items() if name.startswith("skerry.problems.")]
    found = (value for module in modules for value in vars(module).values() if isinstance(value, Schema))
    return sorted({id(each): each for each in found if each.title}.values(), key=lambda each: each.title)


def _row(column: Column) -> str:
    own = column.role.replace("_", " ")
    names = [name for name in dict.fromkeys(" ".join(name.split()) for name in column.names) if name != own]
    names.sort(key=lambda name: name.count(" "))
    others = ", ".join(names[:_MOST_NAMES]) + (", …" if len(names) > _MOST_NAMES else "")
    states = [f"`{words[0]}`" for words in column.states.values()]
    content = column.meaning
    if states:
        content += f" It holds words such as {', '.join(states[:-1])} and {states[-1]}."
    return f"| `{column.role}` | {others} | {content} | {column.blank} |"


def column_sections() -> list[str]:
    parts = []
    for schema in _schemas():
        rows = [_row(column) for column in schema.columns if column.meaning]
        table = "\n".join(
            ["| column | other headers | content | if it is empty |", "|---|---|---|---|", *rows]
        )
        parts += [f"## {schema.title}", f"To name or ignore a column, use `{schema.key}`.", table]
    return parts
