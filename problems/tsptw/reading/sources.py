"""Tells generators, folders, the text formats and tables apart."""

import math
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from skerry.islands.support.checks import listed
from skerry.islands.support.errors import InputError, require
from skerry.problems.files.formats.delimited import grid_of_text
from skerry.problems.files.formats.text import suffix
from skerry.problems.files.formats.tokens import floats
from skerry.problems.files.formats.tsplib import is_tsplib
from skerry.problems.files.opening import grid_or_text
from skerry.problems.files.scope import reading_scope
from skerry.problems.files.tables.grid import Grid
from skerry.problems.routing.solomon import DEMAND_COLUMN, read_solomon
from skerry.problems.tsptw.instance import Instance
from skerry.problems.tsptw.options import Options
from skerry.problems.tsptw.reading.benchmark import is_benchmark, read_benchmark
from skerry.problems.tsptw.reading.generators import generated
from skerry.problems.tsptw.reading.stops import Routes, read_stops, refuse
from skerry.problems.tsptw.reading.vrplib import read_vrplib, warn_of_fleet

_NOT_ROUTES = (".md", ".pdf", ".png", ".jpg", ".html", ".yaml", ".ini", ".db")


def read_routes(source: object, options: Options) -> Instance | Routes:
    """One route, or a reader for each of many."""
    if instance := generated(source):
        return _complete(instance, options)
    if not isinstance(source, str | os.PathLike):
        return _with_warnings(partial(read_stops, source, options), options.encoding)
    path = Path(source)
    if path.is_dir():
        return _read_folder(path, options)
    return _with_warnings(partial(_read_file, path, options), options.encoding)


def _complete(instance: Instance, options: Options) -> Instance:
    for key in ("speed", "matrix", "roads", "depot", "time_unit"):
        require(
            getattr(options, key) is None,
            f"{instance.source}: has its own times and depot: leave problem.{key} unset",
        )
    return instance


def _read_file(path: Path, options: Options) -> Instance | Routes:
    text = grid_or_text(path, (options.columns or {}).get("sheet"))
    source = str(path)
    if isinstance(text, Grid):
        return read_stops(text, options)
    if solomon := read_solomon(text, source):
        demands = floats(solomon.stops.column(DEMAND_COLUMN))[1:]
        warn_of_fleet(source, demands.sum(), solomon.capacity or math.inf)
        ignored = [*listed(options.columns.get("ignore")), "demand"]
        return read_stops(solomon.stops, replace(options, columns={**options.columns, "ignore": ignored}))
    if is_tsplib(text):
        return _complete(read_vrplib(text, source), options)
    if is_benchmark(text):
        return _complete(read_benchmark(text, source), options)
    return read_stops(grid_of_text(text, source), options)


def _with_warnings(read: Callable[[], Instance | Routes], encoding: str | None) -> Instance | Routes:
    with reading_scope(encoding) as warnings:
        routes = read()
    if isinstance(routes, Instance):
        return _warned(routes, warnings)
    return {name: partial(_read_later, reader, warnings) for name, reader in routes.items()}


def _read_later(read: Callable[[], Instance], earlier_warnings: list[str]) -> Instance:
    with reading_scope() as warnings:
        instance = read()
    return _warned(instance, [*earlier_warnings, *warnings])


def _warned(instance: Instance, warnings: list[str]) -> Instance:
    return replace(instance, remarks=instance.remarks.with_warnings(warnings))


def _read_folder(folder: Path, options: Options) -> Routes:
    matrix = Path(options.matrix).resolve() if isinstance(options.matrix, str | os.PathLike) else None
    try:
        files = [
            path for path in sorted(folder.iterdir()) if _may_be_route(path) and path.resolve() != matrix
        ]
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    require(files, f"{folder}: holds no files of routes. Folders inside it are not searched")
    unique = len({path.stem.casefold() for path in files}) == len(files)
    return {path.stem if unique else path.name: _reader(path, options) for path in files}


def _may_be_route(path: Path) -> bool:
    return not (path.is_dir() or path.name.startswith((".", "~$")) or suffix(path) in _NOT_ROUTES)


def _reader(path: Path, options: Options) -> Callable[[], Instance]:
    """Files are read here and now, because a worker on another machine may not see them."""
    try:
        routes = _with_warnings(partial(_read_file, path, options), options.encoding)
        if isinstance(routes, Instance):
            return partial(_given, routes)
        require(len(routes) == 1, f"{path}: holds {len(routes)} routes: give it as the instance by itself")
        return next(iter(routes.values()))
    except InputError as error:
        return partial(refuse, str(error))


def _given(instance: Instance) -> Instance:
    return instance
