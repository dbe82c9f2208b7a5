"""What an island tells the run of its calls, and what it hears of other results."""

from collections.abc import Iterable, Iterator, Sequence

from skerry.islands.contracts.calls import Row
from skerry.islands.ga.evaluator import Remembered
from skerry.islands.ga.unseen import gene_keys
from skerry.problems.custom.instance import Known


def for_memory(asked: Sequence[bytes], scored: Sequence[bytes], rows: Sequence[Row]) -> Iterator[Row]:
    """The keys are those of the genes before and after `repair` and `improve`."""
    for before, after, row in zip(asked, scored, rows, strict=True):
        result = [row["cost"], row["violation"], row.get("amounts", [])]
        yield {"asked": before.hex(), "scored": after.hex(), "result": result}


def heard(news: Iterable[Row]) -> Iterator[tuple[bytes, Remembered]]:
    return ((bytes.fromhex(row["scored"]), Remembered(*row["result"])) for row in news)


def given(known: Known) -> Iterator[tuple[bytes, Remembered]]:
    members = known.members
    results = map(Remembered, members.costs.tolist(), members.violations.tolist(), known.amounts.tolist())
    return zip(gene_keys(members.genes), results, strict=True)


def for_shortlist(rows: Iterable[Row]) -> Iterator[Row]:
    return ({key: row[key] for key in row if key != "outputs"} for row in rows if "error" not in row)
