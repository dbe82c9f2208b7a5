"""The travelling salesman problem: closed tours and open paths, symmetric or not."""

from dataclasses import replace
from functools import partial

from skerry.islands.contracts.problem import Problem
from skerry.problems.files.scope import reading_scope
from skerry.problems.roads.network import named_server
from skerry.problems.tsp.options import Options
from skerry.problems.tsp.problem import Tsp
from skerry.problems.tsp.reading.instances import by_road, read_instance
from skerry.problems.tsp.reading.tours import read_tour
from skerry.problems.tsp.route import Route, find_city

_EXAMPLE = "uniform:50000"
_FIRST_RELEASES_EXAMPLE = "uniform:5000"


def load(instance: object, options: Options) -> Problem:
    with reading_scope(options.encoding) as warnings:
        cities = read_instance(
            _EXAMPLE if instance is None else instance, metric=options.metric, columns=options.columns
        )
        initial = None
        if options.initial is not None:
            initial = read_tour(options.initial, cities)
        start = find_city(cities, "problem.start", options.start)
        end = find_city(cities, "problem.end", options.end)
        if server := named_server(options.roads):
            cities = by_road(cities, server)
    cities = replace(cities, remarks=cities.remarks.with_warnings(warnings))
    earlier = None
    if instance is None:
        earlier = partial(load, _FIRST_RELEASES_EXAMPLE, options)
    return Tsp(Route(cities, options.closed, start, end), initial, earlier)
