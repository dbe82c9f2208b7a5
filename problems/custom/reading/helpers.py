"""Tells the modules that a problem's file imports from those that only lie beside it."""

import ast
import contextlib
import importlib.util
import sys
from collections.abc import Collection, Iterator, Mapping
from importlib.machinery import PathFinder
from pathlib import Path

from skerry.islands.support.errors import require


def helpers_of(path: Path, loaded: Mapping[str, Path], new: Collection[str]) -> list[Path]:
    """Of the `loaded` modules beside it. Running the file has loaded the `new` ones."""
    found = set(new)
    waiting = [("", path), *((name, loaded[name]) for name in new)]
    while waiting and len(found) < len(loaded):
        for name in (_imported_by(*waiting.pop()) & loaded.keys()) - found:
            found.add(name)
            waiting.append((name, loaded[name]))
    return sorted(loaded[name] for name in found)


def require_own_late_imports(files: list[Path], loaded: Collection[str], folders: Collection[Path]) -> None:
    """An import in a function takes the first module of its name from the `folders` of all problem files."""
    home = files[0].parent
    searched = [entry for entry in sys.path if Path(entry).absolute() in folders]
    for name in sorted(set().union(*map(_top_names_in, files)).difference(loaded)):
        own = PathFinder.find_spec(name, [str(home)])
        first = PathFinder.find_spec(name, searched)
        if own and own.origin and first and first.origin:
            require(
                Path(own.origin).read_bytes() == Path(first.origin).read_bytes(),
                f"{files[0]} imports {name} inside a function, and would get {first.origin}, which belongs "
                "to an earlier problem. Import it at the top of the file",
            )


def _top_names_in(file: Path) -> set[str]:
    """Of all its absolute imports."""
    names: list[str] = []
    with contextlib.suppress(OSError, SyntaxError, ValueError):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            if isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.append(node.module)
    return {name.partition(".")[0] for name in names}


def _imported_by(module: str, file: Path) -> set[str]:
    """With the packages above them."""
    package = module
    if file.name != "__init__.py":
        package = module.rpartition(".")[0]
    names: list[str] = []
    with contextlib.suppress(OSError, SyntaxError, ValueError):
        for node in _outside_functions(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            if isinstance(node, ast.ImportFrom):
                with contextlib.suppress(ImportError):
                    base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                    names += [f"{base}.{alias.name}" for alias in node.names]
    return {name.rsplit(".", cuts)[0] for name in names for cuts in range(name.count(".") + 1)}


def _outside_functions(node: ast.AST) -> Iterator[ast.AST]:
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef | ast.expr):
            yield child
            yield from _outside_functions(child)
