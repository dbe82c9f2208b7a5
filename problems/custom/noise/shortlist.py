"""The points that may be the best of a noisy function, the most promising first.

The best single draw is mostly luck. The centre of many good ones averages their luck away.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from skerry.islands.contracts.calls import Row
from skerry.islands.contracts.island import Arrays
from skerry.islands.ga.genome import Bits, Choice, Integers, NamedParts, Part, Reals
from skerry.islands.ga.unseen import gene_keys
from skerry.problems.custom.evaluation.amounts import total_violations
from skerry.problems.custom.evaluation.callee import genes_in
from skerry.problems.custom.instance import Custom, rewrites
from skerry.problems.custom.noise.sampling import amounts_table

# The share of the calls that are looked at, from the latest back, and the share of those that count as good.
_WINDOWS = ((0.5, 0.4), (1.0, 0.05), (0.15, 0.6))
# How far inside a constraint a call must be, in standard deviations of its amounts.
_MARGINS = (1.0, 0.5, 0.0, 2.0, 0.25, 0.75, 1.5)


def shortlist(custom: Custom, best: Arrays, recent: Sequence[Row], count: int) -> list[Arrays]:
    """Each as a table of one row. `best` is the run's best draw."""
    points: dict[bytes, Arrays] = {}
    for point in _proposals(custom, best, [row for row in recent if np.isfinite(row["cost"])]):
        points.setdefault(gene_keys(point)[0], point)
        if len(points) == count:
            break
    return list(points.values())


def _proposals(custom: Custom, best: Arrays, rows: Sequence[Row]) -> Iterator[Arrays]:
    if not rows:
        yield best
        return
    genome = NamedParts(custom.genome)
    genes = genes_in(list(rows), genome)
    costs = _shrunk(np.array([row["cost"] for row in rows]), gene_keys(genes))
    amounts = amounts_table(rows)
    spread = amounts[len(rows) // 2 :].std(axis=0)
    margins = _MARGINS if amounts.size else _MARGINS[:1]
    orders = [np.lexsort((costs, total_violations(amounts + margin * spread))) for margin in margins]
    # A centre has never been repaired.
    has_centres = not rewrites(custom) and all(map(_is_numeric, genome.parts.values()))
    for place, (window, good) in enumerate(_WINDOWS if has_centres else ()):
        for order in orders:
            latest = order[order >= int((1 - window) * len(rows))]
            chosen = latest[: max(1, round(good * len(latest)))]
            yield {name: _centre(part, genes[name][chosen]) for name, part in genome.parts.items()}
        if not place:
            yield best
    for place, leaders in enumerate(zip(*orders, strict=True)):
        for row in leaders:
            yield {name: table[row : row + 1] for name, table in genes.items()}
        if not place:
            yield best


def _shrunk(costs: np.ndarray, keys: Sequence[bytes]) -> np.ndarray:
    """Each point's mean, with the median as one more draw: a point that did well often leads a lucky one."""
    _, points, counts = np.unique(np.array(keys), return_inverse=True, return_counts=True)
    return ((np.bincount(points, costs) + np.median(costs)) / (counts + 1))[points]


def _is_numeric(part: Part) -> bool:
    return isinstance(part, Bits | Integers | Reals)


def _centre(part: Part, rows: np.ndarray) -> np.ndarray:
    if isinstance(part, Choice):
        return np.array([[np.bincount(rows[:, 0]).argmax()]])
    return part._nearest(part._linear(rows).mean(axis=0, keepdims=True))
