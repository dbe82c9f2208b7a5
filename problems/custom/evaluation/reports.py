"""What an island tells the run of its calls, and what it hears of other results."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from skerry.islands.contracts.calls import Row
from skerry.islands.ga.evaluator import Remembered, padded
from skerry.islands.ga.genome import NamedParts
from skerry.islands.ga.population import Population
from skerry.islands.ga.unseen import gene_keys
from skerry.problems.custom.evaluation.callee import genes_in
from skerry.problems.custom.instance import Known

_FOR_THE_LOG = ("outputs", "equality")


def for_memory(
    asked: Sequence[bytes], scored: Sequence[bytes], rows: Sequence[Row], with_genes: bool
) -> Iterator[Row]:
    """The keys are those of the genes before and after `repair` and `improve`."""
    for before, after, row in zip(asked, scored, rows, strict=True):
        result = [row["cost"], row["violation"], row.get("amounts", [])]
        report = {"asked": before.hex(), "scored": after.hex(), "result": result}
        if with_genes:
            report["genes"] = row["genes"]
        yield report


def heard(news: Iterable[Row]) -> Iterator[tuple[bytes, Remembered]]:
    """Of the points that were scored as they stood, for the reason given in the `Evaluator`."""
    unchanged = (row for row in news if row["asked"] == row["scored"])
    return ((bytes.fromhex(row["scored"]), Remembered(*row["result"])) for row in unchanged)


def heard_calls(genome: NamedParts, news: Sequence[Row]) -> tuple[Population, np.ndarray]:
    """From reports with genes. The amounts of their constraints come second."""
    costs, violations, amounts = zip(*(row["result"] for row in news), strict=True)
    return Population(genes_in(list(news), genome), np.array(costs), np.array(violations)), padded(amounts)


def given(known: Known) -> Iterator[tuple[bytes, Remembered]]:
    members = known.members
    results = map(Remembered, members.costs.tolist(), members.violations.tolist(), known.amounts.tolist())
    return zip(gene_keys(members.genes), results, strict=True)


def for_shortlist(rows: Iterable[Row]) -> Iterator[Row]:
    return ({key: row[key] for key in row if key not in _FOR_THE_LOG} for row in rows if "error" not in row)
