"""Reads the results that a user already has: an earlier calls.parquet, or a table of their own."""

import json
import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from skerry.islands.contracts.calls import LOG_COLUMNS, add_column
from skerry.islands.ga.encoded import Encoded
from skerry.islands.ga.evaluator import padded
from skerry.islands.ga.genome import Choice, NamedParts, Part, as_numbers
from skerry.islands.ga.population import Population
from skerry.islands.ga.unseen import gene_keys
from skerry.islands.support.errors import InputError, require
from skerry.problems.custom.evaluation.amounts import total_violations, within_tolerance
from skerry.problems.custom.instance import Custom, Known, signs_of
from skerry.problems.files.opening import as_grid
from skerry.problems.files.tables.table import Table, header_and_body


class _Headings(NamedTuple):
    costs: list[tuple[str, str]]
    """For each objective, that in a log and that in a table of one's own."""
    violation: str
    parts: dict[str, str]
    constraints: str
    equality: str


class _Record(NamedTuple):
    where: str
    cells: Mapping[str, Any]
    is_text: bool = False

    @property
    def is_logged(self) -> bool:
        return all(name in self.cells for name in LOG_COLUMNS)

    def has(self, name: str) -> bool:
        """A cell that is not empty."""
        cell = self.cells.get(name)
        return bool(cell) if isinstance(cell, str) else cell is not None

    def column(self, *names: str) -> str:
        """The first of them that the table has."""
        for name in names:
            if name in self.cells:
                return name
        present = ", ".join(map(str, list(self.cells)[:20]))
        raise InputError(f"{self.where}: there is no column {' or '.join(names)}, only {present}")

    def value(self, name: str) -> Any:
        """Text is read as JSON, where it is that."""
        cell = self.cells[name]
        if not self.is_text:
            return cell
        try:
            return json.loads(cell)
        except ValueError:
            return cell

    def numbers(self, name: str) -> np.ndarray:
        """An empty cell is NaN."""
        cell = self.cells[name]
        numbers = as_numbers(cell)
        if isinstance(cell, str):
            words = (cell or "nan").split(",")
            if cell.startswith("["):  # NumPy writes no commas.
                words = cell.strip("[]").replace(",", " ").split()
            try:
                numbers = np.array([float(word) for word in words if word])
            except ValueError:
                numbers = None
        if numbers is None:
            raise InputError(f"{self.where}: {name} must be a number or a list of them, not {cell!r:.80}")
        return numbers.ravel()


def read_known(custom: Custom) -> Known:
    """Failed calls are left out, so that they may be tried again. Of the same points, the last counts."""
    genome = NamedParts(custom.genome)
    headings = _headings(custom)
    records = [each for each in _records(custom.known) if (_costs(custom, headings, each) > -math.inf).all()]
    members = Population.empty(genome, len(records), signs_of(custom).size)
    amounts = [_amounts(custom, headings, record) for record in records]
    is_inside = np.ones(len(records), bool)
    for row, record in enumerate(records):
        members.costs[row] = _costs(custom, headings, record).reshape(signs_of(custom).shape)
        members.violations[row] = total_violations(amounts[row])
        for name, part in genome.parts.items():
            logged = headings.parts[name]
            genes = _genes(part, logged if logged in record.cells else name, record)
            if part._flaw(genes):
                is_inside[row] = False
            else:
                members.genes[name][row] = genes[0]
    rows = list({key: row for row, key in enumerate(gene_keys(members.genes)) if is_inside[row]}.values())
    warnings: tuple[str, ...] = ()
    if not is_inside.all():
        first = records[int(is_inside.argmin())].where
        warnings = (
            f"{(~is_inside).sum()} known result(s) lie outside the genome and are left out, from {first}",
        )
    return Known(members.rows(np.array(rows, int)), padded([amounts[row].tolist() for row in rows]), warnings)


def _records(source: Any) -> Iterator[_Record]:
    if isinstance(source, Mapping):
        sizes = {len(column) if hasattr(column, "__len__") else -1 for column in source.values()}
        require(len(sizes) == 1 and sizes != {-1}, "known: a dict must hold columns of one length")
        source = [dict(zip(source, row, strict=True)) for row in zip(*source.values(), strict=True)]
    if isinstance(source, list | tuple):
        for number, entry in enumerate(source):
            if isinstance(entry, Mapping):
                yield _Record(f"known[{number}]", entry)
            else:
                yield from _records(entry)
        return
    is_path = isinstance(source, str | os.PathLike)
    require(
        is_path or hasattr(source, "__arrow_c_stream__"),
        f"known must be a file, a data frame or a list of dicts, not {source!r:.80}",
    )
    if is_path and Path(source).is_dir():
        source = Path(source) / "calls.parquet"
        require(
            source.exists(),
            f"known: there is no {source}. Resume that run with output.calls=true to get its slow calls",
        )
    header, body = header_and_body(as_grid(source).without_titles(), 0)
    table = Table(body, header, {}, None)
    columns = {name: _texts(table, place) for place, name in enumerate(header)}
    for row in range(len(table)):
        yield _Record(table.where(row), {name: cells[row] for name, cells in columns.items()}, is_text=True)


def _texts(table: Table, place: int) -> list[str]:
    """Only in a text file can a number have a decimal comma."""
    texts = table.texts(place)
    if table.body.delimiter and all(text[:1] in "+-−.,0123456789" for text in texts):
        return table.numerals(place)
    return texts


def _headings(custom: Custom) -> _Headings:
    """In the order of the columns of calls.parquet, where a name that is taken has a suffix."""
    columns = dict.fromkeys(LOG_COLUMNS)

    def heading(name: str) -> str:
        add_column(columns, name, None)
        return next(reversed(columns))

    costs = [(heading(name), name) for name in custom.objectives or ()] or [(heading("objective"), "cost")]
    violation = heading("violation")
    parts = {name: heading(name) for name in NamedParts(custom.genome).parts}
    return _Headings(costs, violation, parts, heading("constraints"), heading("equality"))


def _costs(custom: Custom, headings: _Headings, record: _Record) -> np.ndarray:
    names = [record.column(*dict.fromkeys(choices)) for choices in headings.costs]
    values = np.concatenate([record.numbers(name) for name in names])
    require(len(values) == len(names), f"{record.where}: {' and '.join(names)} must be one number")
    return signs_of(custom) * values


def _amounts(custom: Custom, headings: _Headings, record: _Record) -> np.ndarray:
    """The log has each constraint's amount beside their sum, unless a call had none."""
    amounts = np.zeros(0)
    if record.has(headings.constraints):
        amounts = record.numbers(headings.constraints)
    elif custom.violation or headings.violation in record.cells:
        amounts = record.numbers(record.column(headings.violation))
        if record.is_logged and not (custom.violation or amounts.any()):
            amounts = amounts[:0]
    if record.has(headings.equality) or (headings.equality in record.cells and not record.is_logged):
        pairs = within_tolerance(record.numbers(headings.equality)[None], np.array(custom.tolerance))
        if pairs is None:
            raise InputError(f"{record.where}: equality must have a number for each tolerance")
        amounts = np.concatenate([amounts, pairs[0]])
    require((amounts < math.inf).all(), f"{record.where}: a constraint's amount is missing or not finite")
    return amounts


def _genes(part: Part, name: str, record: _Record) -> np.ndarray:
    """One row. An array is one cell with a list, or the columns name[0], name[1] and so on."""
    if isinstance(part, Choice):
        place = part._place(record.cells[record.column(name)])
        if place < 0:
            place = part._place(record.value(name))
        return np.array([[place]])
    if isinstance(part, Encoded):
        genes = part._stored([record.value(record.column(name))])
    elif record.column(name, f"{name}[0]") == name:
        genes = record.numbers(name)[None]
    else:
        columns = [record.column(f"{name}[{place}]") for place in range(part.length)]
        genes = np.concatenate([record.numbers(column) for column in columns])[None]
    if genes is None or genes.shape != (1, part.length):
        raise InputError(f"{record.where}: {name} must hold {part.length} gene(s)")
    return genes
