"""A user's evaluation as work for the run's pool of calls."""

import hashlib
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from skerry.islands.contracts.calls import NO_ISLAND, Call, Callee, Row, add_column
from skerry.islands.contracts.island import Arrays
from skerry.islands.ga.genome import NamedParts
from skerry.islands.own.faults import UserCodeError
from skerry.problems.custom.evaluation.function import Stream, UserFunction
from skerry.problems.custom.evaluation.scoring import Evaluated, Scorer
from skerry.problems.custom.exports import cell
from skerry.problems.custom.instance import is_guarded, signs_of
from skerry.problems.custom.reading.source import Source


def _as_json(table: np.ndarray) -> list[Any]:
    """An encoded solution is one gene, of bytes."""
    if table.dtype == object:
        return [[text.decode()] for (text,) in table]
    return table.tolist()


def _from_json(rows: list[Any], dtype: Any) -> np.ndarray:
    if dtype is object:
        rows = [[text.encode()] for (text,) in rows]
    return np.array(rows, dtype)


def digest_of(keys: Sequence[bytes]) -> str:
    """Names a call's argument, from its rows' `gene_keys`."""
    return hashlib.blake2b(b"".join(keys), digest_size=12).hexdigest()


def as_rows(genes: Arrays, evaluated: Evaluated) -> list[Row]:
    tables = {name: _as_json(table) for name, table in genes.items()}
    scores = zip(evaluated.costs.tolist(), evaluated.violations.tolist(), strict=True)
    rows = [
        {"genes": {name: table[row] for name, table in tables.items()}, "cost": cost, "violation": violation}
        for row, (cost, violation) in enumerate(scores)
    ]
    for key, table in {"amounts": evaluated.amounts, "equality": evaluated.equalities}.items():
        if table is not None:
            for row, values in zip(rows, table.tolist(), strict=True):
                row[key] = values
    for row, outputs in zip(rows, evaluated.outputs or (), strict=False):
        if outputs:
            row["outputs"] = outputs
    return rows


def genes_in(rows: list[Row], genome: NamedParts) -> Arrays:
    tables = {name: [row["genes"][name] for row in rows] for name in genome.parts}
    return {name: _from_json(tables[name], part.dtype) for name, part in genome.parts.items()}


class CustomCallee(Callee):
    """A call's argument is a table of genes. A failed candidate's cost and violation are infinite."""

    def __init__(self, source: Source, seed: int) -> None:
        self._source = source
        self._seed = seed
        custom = source.custom
        self.is_guarded = is_guarded(custom)
        self.skips_failures = custom.on_error == "skip"
        self.timeout = custom.timeout

    def __reduce__(self) -> tuple[Any, ...]:
        """The user's code may travel only inside the `Source`, which sends it by value."""
        return CustomCallee, (self._source, self._seed)

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self._source.custom)

    def __call__(self, call: Call) -> list[Row]:
        genes = {name: table.copy() for name, table in call.argument.items()}
        stream = Stream(self._seed, call.island, call.number)
        faults = dict[int, str]()
        try:
            if call.island != NO_ISLAND:  # An answer is checked as it stands.
                self._scorer.rewrite(genes, stream)
            evaluated = self._scorer.score(genes, stream, faults)
        except UserCodeError as error:
            return self._failures(genes, str(error))
        rows = as_rows(genes, evaluated)
        for row, message in faults.items():
            candidate = {name: table[row : row + 1] for name, table in genes.items()}
            rows[row].pop("amounts", None)
            rows[row] |= self._failures(candidate, message)[0]
        return rows

    def _failures(self, genes: Arrays, message: str) -> list[Row]:
        size = len(next(iter(genes.values())))
        costs = np.full((size, *signs_of(self._source.custom).shape), math.inf)
        rows = as_rows(genes, Evaluated(costs, np.full(size, math.inf)))
        return [row | {"error": message} for row in rows]

    def failed(self, call: Call, cause: str) -> list[Row]:
        row_at_fault = 0 if call.size == 1 else None
        message = UserFunction("cost", self._source.custom).fault(cause, call.argument, row_at_fault)
        return self._failures(call.argument, message)

    def logged(self, row: Row) -> dict[str, Any]:
        custom = self._source.custom
        genome = NamedParts(custom.genome)
        names = [*(custom.objectives or ["objective"]), "violation"]
        values = [*np.ravel(signs_of(custom) * row["cost"]).tolist(), row["violation"]]
        if "error" in row:
            values = [math.nan] * len(values)
        columns: dict[str, Any] = dict(zip(names, values, strict=True))
        for name, (genes,) in genes_in([row], genome).items():
            value = genome.parts[name]._plain(genes)
            if not genome.parts[name]._is_array:
                value = str(cell(value))
            add_column(columns, name, value)
        if "amounts" in row:
            # Equalities are logged without their tolerance, so that a later run may have another.
            equalities = row.get("equality", [])
            add_column(columns, "constraints", row["amounts"][: len(row["amounts"]) - 2 * len(equalities)])
            if equalities:
                add_column(columns, "equality", equalities)
        for name, value in row.get("outputs", {}).items():
            add_column(columns, name, value)
        return columns
