"""Cutting bars: an order from the cheapest stock, or given bars to a product mix."""

from dataclasses import dataclass
from typing import Any

from skerry.islands.errors import require, require_choice
from skerry.islands.problem import Problem
from skerry.problems.bars.job import Job
from skerry.problems.bars.mix.problem import MixProblem
from skerry.problems.bars.order.problem import OrderProblem
from skerry.problems.bars.reading import read_pieces, read_stock
from skerry.problems.files.decimals import exact

_EXAMPLES = {"order": "uniform:200:12", "mix": "paper:2211"}


@dataclass(frozen=True)
class Options:
    goal: str = "order"
    stock: Any = None
    kerf: float | str = 0
    trim: float | str = 0
    balance: float = 1.0
    columns: dict[str, str | int] | None = None

    def __post_init__(self) -> None:
        require_choice("problem.goal", self.goal, _EXAMPLES)


def load(instance: object, options: Options) -> Problem:
    given = _EXAMPLES[options.goal] if instance is None else instance
    source, pieces, stock, notes = read_pieces(given, options.goal, options.columns)
    if options.stock is not None:
        stock, stock_notes = read_stock(options.stock, options.columns)
        notes += stock_notes
    require(
        stock,
        f"{source} does not say what to cut from: set problem.stock to a length, "
        "a list such as [6000,4800], or a table with length, quantity and price",
    )
    kerf, trim = exact(options.kerf, "problem.kerf"), exact(options.trim, "problem.trim")
    job = Job(source, pieces, stock, kerf, trim, notes)
    return OrderProblem(job) if options.goal == "order" else MixProblem(job, options.balance)
