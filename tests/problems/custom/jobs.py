"""Small random problems that mix all of `Custom`'s arguments with the keys of a run."""

import json
import math
import threading
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from docs.samples import my_parts
from skerry import Bits, Choice, Integers, Permutation, Plugin, Reals
from skerry.problems.custom.reading.plugin import PluginGenes

KINDS = ("bits", "integers", "reals", "log", "permutation", "choice", "plugin")
NUMERIC = {"bits", "integers", "reals", "log"}
CHOICES = [3, 0.5, -2, 7]


class Digits(Plugin):
    def create(self, rng):
        return rng.integers(10, size=rng.integers(1, 4)).tolist()

    def mutate(self, solution, rng):
        return [*solution[-3:], int(rng.integers(10))]

    def cost(self, solution):
        raise AssertionError("the job has its own cost")


@dataclass(frozen=True)
class Shape:
    """A part of a genome, with the test's own idea of what belongs to it."""

    kind: str
    low: np.ndarray
    high: np.ndarray

    def part(self):
        length = len(self.low)
        return {
            "bits": lambda: Bits(length),
            "integers": lambda: Integers(length, self.low, self.high),
            "reals": lambda: Reals(length, self.low, self.high),
            "log": lambda: Reals(length, self.low, self.high, log=True),
            "permutation": lambda: Permutation(length),
            "choice": lambda: Choice(CHOICES),
            "plugin": lambda: PluginGenes(Digits()),
        }[self.kind]()

    def point(self, rng):
        if self.kind == "plugin":
            return Digits().create(rng)
        if self.kind == "choice":
            return pick(rng, CHOICES)
        if self.kind == "permutation":
            return rng.permutation(len(self.low)).tolist()
        if self.kind in ("reals", "log"):
            return rng.uniform(self.low, self.high).tolist()
        return rng.integers(self.low, self.high, endpoint=True).tolist()

    def holds(self, genes):
        if self.kind == "plugin":
            return 1 <= len(genes) <= 4 and set(genes) <= set(range(10))
        if self.kind == "choice":
            return genes in CHOICES
        if self.kind == "permutation":
            return sorted(genes) == list(range(len(self.low)))
        is_typed = self.kind in ("reals", "log") or all(gene == int(gene) for gene in genes)
        return is_typed and len(genes) == len(self.low) and all((self.low <= genes) & (genes <= self.high))

    def settled(self, genes, end):
        """With its first (0) or last (-1) gene put right, as `repair` and `improve` do."""
        if self.kind == "choice":
            return CHOICES[0] if genes == CHOICES[end + 2] else genes
        genes = list(genes)
        if self.kind == "permutation":
            wanted = range(len(genes))[end]
            genes[genes.index(wanted)] = genes[end]
            genes[end] = wanted
        else:
            genes[end] = 0 if self.kind == "plugin" else self.low[end].item()
        return genes


def pick(rng, values):
    return values[rng.integers(len(values))]


def _shape(rng, kind):
    length = pick(rng, [1, 2, 3, 6])
    low = rng.integers(-3, 3, length)
    span = rng.integers(0, 7, length)
    if kind == "bits":
        return Shape(kind, np.zeros(length, int), np.ones(length, int))
    if kind == "log":
        return Shape(kind, 10.0 ** (low - 2), 10.0 ** (low - 2 + span // 2))
    return Shape(kind, low, low + span)


@dataclass
class Model:
    """The user's functions. A candidate is a dict of plain values, and each call of `cost` is noted."""

    shapes: dict
    is_named: bool
    vectorised: bool
    objectives: list | None
    by_name: bool
    step: float
    """Costs are multiples of it, which makes ties."""
    limit: float | None
    failure: str | None
    notes: Path
    lock: object
    """A lock cannot be pickled, so threads then make the calls that may fail."""
    is_joint: bool = False
    """`cost` returns a dict with the constraints and an output."""
    tolerance: float | None = None
    """Of an equality, which only such a dict can hold."""

    def _numbers(self, candidate):
        return [float(gene) for name in self.shapes for gene in np.ravel(candidate[name])]

    def values(self, candidate):
        numbers = self._numbers(candidate)
        aims = range(len(self.objectives or ["cost"]))
        sums = [sum(abs(gene - (place + aim) % 3) for place, gene in enumerate(numbers)) for aim in aims]
        return [self.step * round(total / self.step) for total in sums]

    def amounts(self, candidate):
        numbers = self._numbers(candidate)
        return [] if self.limit is None else [sum(numbers) - self.limit, numbers[0] - self.limit - 1]

    def excess(self, candidate):
        excess = sum(max(amount, 0) for amount in self.amounts(candidate))
        if self.tolerance is None:
            return excess
        return excess + max(abs(self.last_gene(candidate) - 1) - self.tolerance, 0)

    def last_gene(self, candidate):
        return self._numbers(candidate)[-1]

    def further(self, candidate):
        """What a dict holds beside the costs."""
        further = {"last": self.last_gene(candidate)}
        if self.limit is not None:
            further["violation"] = self.amounts(candidate)
        if self.tolerance is not None:
            further["equality"] = self.last_gene(candidate) - 1
        return further

    def record(self, candidate):
        """A row for `known`."""
        costs = dict(zip(self.objectives or ["cost"], self.values(candidate), strict=True))
        return candidate | costs | self.further(candidate)

    def fails(self, candidate):
        weighted = sum(place * gene for place, gene in enumerate(self._numbers(candidate), 1))
        return self.failure is not None and int(7 * weighted) % 5 == 3

    def genes_of(self, record):
        return {name: record[name] for name in self.shapes}

    def settled(self, candidate, end):
        return {name: shape.settled(candidate[name], end) for name, shape in self.shapes.items()}

    def calls(self):
        return [json.loads(line) for line in self.notes.read_text().splitlines()]

    def _candidates(self, sole, parts):
        given = parts if self.is_named else {"genes": sole[0]}
        tables = given if self.vectorised else {name: [genes] for name, genes in given.items()}
        rows = zip(*tables.values(), strict=True)
        return [
            {name: np.asarray(genes).tolist() for name, genes in zip(given, row, strict=True)} for row in rows
        ]

    def cost(self, *sole, **parts):
        candidates = self._candidates(sole, parts)
        with self.notes.open("a") as notes:
            notes.write("".join(json.dumps(candidate) + "\n" for candidate in candidates))
        table = np.array([self.values(candidate) for candidate in candidates])
        failing = [self.fails(candidate) for candidate in candidates]
        if any(failing) and self.failure == "raises":
            raise ArithmeticError("no convergence")
        table[failing] = math.nan
        columns = table.T if self.vectorised else table[0]
        if self.is_joint:
            rows = [self.further(candidate) for candidate in candidates]
            further = {key: [row[key] for row in rows] for key in rows[0]} if self.vectorised else rows[0]
            return dict(zip(self.objectives or ["cost"], columns, strict=True)) | further
        if not self.objectives:
            return columns[0]
        return dict(zip(self.objectives, columns, strict=True)) if self.by_name else tuple(columns)

    def violation(self, *sole, **parts):
        amounts = [self.amounts(candidate) for candidate in self._candidates(sole, parts)]
        return amounts if self.vectorised else amounts[0]

    def _rewritten(self, end, sole, parts):
        new = [self.settled(candidate, end) for candidate in self._candidates(sole, parts)]
        tables = {name: [each[name] for each in new] for name in self.shapes}
        given = tables if self.vectorised else new[0]
        return given if self.is_named else given["genes"]

    def repair(self, *sole, **parts):
        return self._rewritten(0, sole, parts)

    def improve(self, *sole, rng, **parts):
        assert 0 <= rng.random() < 1
        return self._rewritten(-1, sole, parts)


def draw_job(seed, notes):
    """The model, the arguments of `Custom`, and the run's settings."""
    rng = np.random.default_rng([seed, 27])

    def chance(share):
        return bool(rng.random() < share)

    is_named = chance(0.35)
    names = ["a", "b", "c"][: rng.integers(1, 4)] if is_named else ["genes"]
    kinds = KINDS[:-1] if is_named else KINDS
    shapes = {name: _shape(rng, pick(rng, [*kinds, "reals"])) for name in names}
    is_plugin = any(shape.kind == "plugin" for shape in shapes.values())
    vectorised = chance(0.3) and not is_plugin
    objectives = ["mass", "price", "time"][: rng.integers(2, 4)] if chance(0.3) else None
    skips = chance(0.3)
    timeout = 600 if chance(0.05) else None
    model = Model(
        shapes,
        is_named,
        vectorised,
        objectives,
        by_name=chance(0.5),
        step=pick(rng, [2.0**-30, 2.0**-30, 1.0, 64.0]),
        limit=pick(rng, [-50, 0, 2, 6]) if chance(0.4) else None,
        failure=pick(rng, ["nan"] if vectorised else ["nan", "raises"]) if skips else None,
        notes=notes,
        lock=threading.Lock() if timeout is None and chance(0.9) else None,
    )
    parts = {name: shape.part() for name, shape in shapes.items()}
    points = [{name: shape.point(rng) for name, shape in shapes.items()} for _ in range(rng.integers(6))]
    arguments = {
        "genome": parts if is_named else parts["genes"],
        "cost": model.cost,
        "maximise": [chance(0.5) for _ in objectives] if objectives and chance(0.5) else chance(0.3),
        "violation": None if model.limit is None else model.violation,
        "repair": model.repair if chance(0.25) else None,
        "improve": model.improve if chance(0.2) else None,
        "vectorised": vectorised,
        "objectives": objectives,
        "reference_point": rng.integers(20, size=len(objectives)).tolist()
        if objectives and chance(0.5)
        else None,
        "initial": [point if is_named else point["genes"] for point in points] if chance(0.4) else None,
        "on_error": "skip" if skips else "stop",
        "timeout": timeout,
    }
    settings = _settings(rng, chance, model)
    if chance(0.4):
        model.is_joint = True
        model.tolerance = pick(rng, [None, 0.5, 2.0])
        arguments |= {"violation": None, "tolerance": model.tolerance or 1.0}
    if chance(0.25):
        known = [
            {name: shape.point(rng) for name, shape in shapes.items()} for _ in range(pick(rng, [1, 20]))
        ]
        for role, end in {"repair": 0, "improve": -1}.items():
            known = [model.settled(point, end) if arguments[role] else point for point in known]
        arguments["known"] = [model.record(point) for point in known if not model.fails(point)]
    arguments["noisy"] = chance(0.2)
    return model, arguments, settings


def _algorithms(model):
    """As the manual gives them."""
    shapes = model.shapes.values()
    varying = {shape.kind for shape in shapes if (shape.high > shape.low).any()}
    if model.objectives:
        return ["portfolio", "de"] if varying & {"reals", "log"} else []
    is_box = all(shape.kind in NUMERIC | {"choice"} for shape in shapes)
    return ["portfolio", "cmaes", "de", "models"] if is_box and varying & NUMERIC else []


def _settings(rng, chance, model):
    algorithm = pick(rng, ["auto", "ga", *_algorithms(model)])
    islands = pick(rng, [None, 1, 2, 3, 5])
    settings = {
        "seed": int(rng.integers(1000)),
        "algorithm": algorithm,
        "cluster.cpus": pick(rng, [1, 1, 2, 3]),
        "islands.count": islands,
        "islands.population": pick(rng, [None, 5, 6, 11]),
        "islands.topology": pick(rng, ["ring", "torus", "full", "random", "none"]),
        "migration.interval": pick(rng, [None, 1, 3]),
        "migration.count": pick(rng, [0, 1, 1, 7]),
        "migration.choice": pick(rng, ["best", "random"]),
        "migration.replacement": pick(rng, ["worst", "random", "similar"]),
        "output.calls": chance(0.5),
        "output.report": False,
        "stop.evaluations": (islands or 1) + pick(rng, [1, 2, 9, 30, 70, 130]),
        "stop.stall": pick(rng, [None, None, None, 1]),
        "stop.target": pick(rng, [None, None, None, 4.0]),
    }
    if chance(0.25):
        settings |= {"stop.epochs": pick(rng, [1, 2]), "migration.interval": 1, "islands.population": 6}
        settings["stop.evaluations"] = pick(rng, [None, 400])
    if algorithm == "ga":
        settings["ga.cache"] = pick(rng, [None, 3, 1000])
        settings["ga.mutation_rate"] = pick(rng, [None, 0.0, 1.0])
    if algorithm == "ga" and not model.objectives:
        settings["ga.scheme"] = pick(rng, [None, "steady", "memetic", ["generational", "steady"]])
        if settings["ga.scheme"] not in (None, "memetic"):
            settings["ga.selection"] = pick(rng, [None, "rank", "roulette"])
        if settings["ga.scheme"] != "steady":
            settings["ga.elite"] = pick(rng, [None, 0, 2])
        settings["ga.restart"] = pick(rng, [None, 1])
    settings["output.population"] = chance(0.5)
    if chance(0.3):
        settings["islands.topology"] = my_parts.star
        settings["migration.choice"] = my_parts.unlike
        if algorithm == "ga" and all(shape.kind != "plugin" for shape in model.shapes.values()):
            settings["ga.crossover"] = either_parent
        if algorithm == "ga" and not model.objectives:
            settings["migration.replacement"] = my_parts.crowding
    return {key: value for key, value in settings.items() if value is not None}


def either_parent(first, second, rng):
    return (first, second)[rng.integers(2)]
