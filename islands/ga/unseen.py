"""Candidates that nobody has asked about yet, for an island that proposes only known ones."""

import hashlib
from collections.abc import Collection, Iterator

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.ga.encoded import Encoded
from skerry.islands.ga.genome import NamedParts, Permutation

KEY_BYTES = 16
_NEIGHBOURS = 16
_GENES_CHANGED = (1, 2, 4)
# With this many draws for each known point, the last unknown one is missed once in 22,000 times.
_DRAWS_FOR_EACH_KNOWN = 10


def gene_keys(genes: Arrays) -> list[bytes]:
    """A hash for each row."""
    tables = [table for table in genes.values() if table.dtype != object]
    if not tables:
        texts = next(iter(genes.values()))[:, 0]
        return [hashlib.blake2b(text, digest_size=KEY_BYTES).digest() for text in texts]
    rows = np.hstack([table.view(np.uint8) for table in tables])
    return [hashlib.blake2b(row.data, digest_size=KEY_BYTES).digest() for row in rows]


def unseen(genome: NamedParts, near: Arrays, count: int, known: Collection[bytes]) -> Arrays | None:
    """Up to `count` rows, close to the one row of `near` if possible."""
    size = len(known)
    generator = np.random.default_rng([size, *gene_keys(near)[0]])
    for genes in _proposals(genome, near, count, size, generator):
        rows = {key: row for row, key in enumerate(gene_keys(genes)) if key not in known}
        if chosen := list(rows.values())[:count]:
            return {name: table[chosen] for name, table in genes.items()}
    return None


def _proposals(
    genome: NamedParts, near: Arrays, count: int, size: int, generator: np.random.Generator
) -> Iterator[Arrays]:
    count = max(2 * count, _NEIGHBOURS)
    for changes in _GENES_CHANGED:
        yield _neighbours(genome, near, count, changes, generator)
    yield genome.draw(generator, count)
    # A user's own operators may draw only a few of their solutions, however often they are called.
    if not any(isinstance(part, Encoded) for part in genome.parts.values()):
        while count < _DRAWS_FOR_EACH_KNOWN * size:
            count *= 2
            yield genome.draw(generator, count)


def _neighbours(
    genome: NamedParts, near: Arrays, count: int, changes: int, generator: np.random.Generator
) -> Arrays:
    genes = {name: table.repeat(count, axis=0) for name, table in near.items()}
    chance = changes / sum(part.length for part in genome.parts.values())
    for name, part in genome.parts.items():
        table = genes[name]
        is_changed = generator.random(table.shape) < chance
        if isinstance(part, Encoded):
            for row in np.arange(count).repeat(changes):
                table[row, 0] = part._mutated(table[row, 0], generator)
        elif isinstance(part, Permutation):
            for row, place in np.argwhere(is_changed):
                pair = [place, generator.integers(part.length)]
                table[row, pair] = table[row, pair[::-1]]
        else:
            table[is_changed] = part._draw(generator, count)[is_changed]
    return genes
