"""Built-in instances: random orders, and the three cases of Ono and Watanabe (1995)."""

import re
from fractions import Fraction

import numpy as np

from skerry.islands.errors import require, require_choice
from skerry.problems.bars.job import MOST_PIECES, Piece, Stock

_MIXED_BARS, _MIXED_LENGTHS = (123, 131, 137, 145, 151), (11, 13, 17, 21)
_PAPER: dict[str, tuple[tuple[int, ...], dict[int, int | None]]] = {
    "paper:single": ((123, 147, 214, 258, 458), dict.fromkeys((12, 19, 28, 31))),
    "paper:equal": (_MIXED_BARS, dict.fromkeys(_MIXED_LENGTHS, 1)),
    "paper:2211": (_MIXED_BARS, dict(zip(_MIXED_LENGTHS, (2, 2, 1, 1), strict=True))),
}
_BAR, _SHORTEST, _LONGEST = 6000, 300, 3000


def is_generator(text: str) -> bool:
    return text.startswith(("paper:", "uniform:"))


def generate(text: str, goal: str) -> tuple[list[Piece], list[Stock]]:
    if text.startswith("uniform:"):
        return _random_order(text)
    require_choice("instance", text, _PAPER)
    require(goal == "mix", f"instance={text} is a product mix: add problem.goal=mix")
    bars, shares = _PAPER[text]
    pieces = [
        Piece(str(length), Fraction(length), Fraction(share) if share else None)
        for length, share in shares.items()
    ]
    return pieces, [Stock(str(length), Fraction(length)) for length in bars]


def _random_order(text: str) -> tuple[list[Piece], list[Stock]]:
    parts = re.fullmatch(r"uniform:(\d{1,9})(?::(\d{1,9}))?(?::(\d{1,9}))?", text)
    require(
        parts,
        f"instance={text} should look like uniform:PIECES, perhaps with :LENGTHS and then :SEED",
    )
    assert parts
    count, kinds = int(parts[1]), int(parts[2] or 50)
    require(1 <= count <= MOST_PIECES, f"instance={text}: the pieces must number from 1 to {MOST_PIECES:,}")
    require(
        1 <= kinds <= _LONGEST - _SHORTEST,
        f"instance={text}: the lengths must number from 1 to {_LONGEST - _SHORTEST:,}",
    )
    generator = np.random.default_rng(int(parts[3] or 0))
    lengths = (_SHORTEST + np.argsort(generator.random(_LONGEST - _SHORTEST))[:kinds]).tolist()
    counts = np.bincount((generator.random(count) * kinds).astype(np.int64), minlength=kinds).tolist()
    pieces = [
        Piece(str(length), Fraction(length), Fraction(count))
        for length, count in zip(lengths, counts, strict=True)
    ]
    return pieces, [Stock(str(_BAR), Fraction(_BAR))]
