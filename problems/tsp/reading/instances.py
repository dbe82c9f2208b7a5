"""Reads cities from files, tables, generators and arrays."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from skerry.islands.support.errors import InputError, require, require_choice
from skerry.problems.common.generators import parse_recipe, scattered_points
from skerry.problems.files.formats.blocks import MOST_PLACES
from skerry.problems.files.formats.delimited import grid_of_text
from skerry.problems.files.formats.foreign import refuse_median_graph
from skerry.problems.files.formats.text import suffix
from skerry.problems.files.formats.tsplib import TsplibFile, is_tsplib
from skerry.problems.files.opening import as_grid, grid_or_text
from skerry.problems.files.tables.grid import Grid
from skerry.problems.roads.network import Server, needs_degrees
from skerry.problems.tsp.checking import in_degrees
from skerry.problems.tsp.instance import Instance
from skerry.problems.tsp.reading.arrays import as_numbers, from_array
from skerry.problems.tsp.reading.large import read_large
from skerry.problems.tsp.reading.tables import from_grid

_METRICS = ("euclidean", "manhattan", "chebyshev", "great_circle", "matrix")


def read_instance(source: object, *, metric: str | None, columns: Mapping[str, Any]) -> Instance:
    if metric is not None:
        require_choice("problem.metric", metric, _METRICS)
    return _measured(_read(source, metric, columns), metric)


def by_road(instance: Instance, server: Server) -> Instance:
    if not instance.geographic:
        raise needs_degrees(instance.name)
    points = in_degrees(instance)
    roads = server.roads(instance.name, points, True, instance.labels())
    return replace(instance, metric="matrix", points=points, matrix=roads.kilometres(), roads=roads)


def _read(source: object, metric: str | None, columns: Mapping[str, Any]) -> Instance:
    if recipe := parse_recipe(source, ("uniform", "clustered"), MOST_PLACES):
        return Instance(str(source), "EUC_2D", scattered_points(*recipe))
    if (numbers := as_numbers(source)) is not None:
        return from_array(numbers, metric)
    name = "cities"
    if isinstance(source, str | os.PathLike):
        name = Path(source).stem
    content = read_large(source, name, metric, columns) or _content(source, columns.get("sheet"))
    if isinstance(content, Instance):
        return content
    if isinstance(content, Grid):
        return from_grid(content, name, metric, columns)
    read = content.instance(barred=True, own_metric=metric not in (None, "matrix"))
    kind = read.metric if read.matrix is None else "matrix"
    if kind == "EXACT_2D":
        kind = "euclidean"
    return Instance(read.name or name, kind, read.points, read.matrix, read.names, read.fixed_edges)


def _content(source: object, sheet: object) -> Grid | TsplibFile:
    if not isinstance(source, str | os.PathLike):
        return as_grid(source)
    path = Path(source)
    text = grid_or_text(path, sheet)
    if isinstance(text, Grid):
        return text
    if is_tsplib(text) or suffix(path) in (".tsp", ".atsp"):
        return TsplibFile(text, str(path))
    refuse_median_graph(text, str(path))
    return grid_of_text(text, str(path))


def _measured(instance: Instance, metric: str | None) -> Instance:
    """The same cities under the metric that the user asked for."""
    if metric in (None, instance.metric):
        return instance
    points = instance.points
    if points is None or metric == "matrix":
        has = "coordinates" if instance.matrix is None else "a matrix"
        raise InputError(
            f"problem.metric={metric} does not suit {instance.name}, which has {has}: leave it unset"
        )
    if metric == "great_circle":
        points = in_degrees(instance)
        require(
            points.shape[1] == 2, "problem.metric=great_circle needs two coordinates, latitude and longitude"
        )
        for axis, (name, limit) in enumerate([("latitude", 90), ("longitude", 360)]):
            row = int(np.abs(points[:, axis]).argmax())
            value = points[row, axis]
            require(
                abs(value) <= limit,
                f"city {row + 1} has {name} {value:g}, beyond ±{limit}: check problem.metric",
            )
    return replace(instance, metric=str(metric), points=points, matrix=None)
