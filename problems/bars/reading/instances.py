"""Chooses the reader, and brings the pieces, the stock and the settings into one unit."""

import os
from fractions import Fraction
from pathlib import Path

from skerry.islands.support.errors import require
from skerry.problems.bars.instance import Instance
from skerry.problems.bars.options import Options
from skerry.problems.bars.reading.benchmark_files import read_benchmark
from skerry.problems.bars.reading.generators import generated
from skerry.problems.bars.reading.tables import Reading, read_table_of_pieces
from skerry.problems.common.remarks import Remarks
from skerry.problems.cutting.lengths import Length
from skerry.problems.cutting.stock import BARS, read_stock
from skerry.problems.cutting.units import check_kerf, check_stock_size, read_setting, working_unit


def read_instance(given: object, options: Options) -> Instance:
    source, pieces, stock, unit, remarks = _read_pieces(given, options)
    if options.stock is not None:
        stock, stock_remarks = read_stock(options.stock, options.columns, BARS)
        require(stock, "problem.stock has no rows, so there is nothing to cut from")
        remarks += stock_remarks
    require(
        stock,
        f"{source} does not say what to cut from: set problem.stock to a length, "
        "a list such as [6000,4800], or a table with length, quantity and price",
    )
    kerf, trim, offcut = (read_setting(options, key) for key in ("kerf", "trim", "min_offcut"))
    unit = working_unit(unit, [kerf.unit, trim.unit, offcut.unit, *(row.unit for row in stock)], source)
    if options.stock is not None and (longest := max(piece.length for piece in pieces)):
        largest = max((Length(row.length, row.unit) for row in stock), key=lambda size: size.to(unit))
        total = sum((piece.length * piece.copies for piece in pieces), Fraction(0))
        check_stock_size(largest, unit, longest, total if options.goal == "order" else None, "problem.stock")
    check_kerf(kerf, unit)
    least_offcut = None if options.min_offcut is None else offcut.to(unit)
    stock = [row.in_unit(unit) for row in stock]
    return Instance(source, pieces, stock, kerf.to(unit), trim.to(unit), unit, least_offcut, remarks)


def _read_pieces(given: object, options: Options) -> Reading:
    if order := generated(given, options.goal):
        return Reading(str(given), *order)
    if isinstance(given, str | os.PathLike) and (benchmark := read_benchmark(Path(given))):
        pieces, stock, layout = benchmark
        return Reading(str(given), pieces, stock, remarks=Remarks((f"read as a {layout} file",)))
    return read_table_of_pieces(given, options.goal, options.columns)
