"""Builds layouts: from given patterns, and by first fit."""

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.problems.bars.order.layout import (
    LOOSE,
    UNUSED,
    Layout,
    Patterns,
    Shop,
    empty_layout,
    tidy,
    unused_stock,
)


def from_patterns(shop: Shop, patterns: Patterns, sequence: np.ndarray) -> Layout:
    """Cut the patterns in `sequence`, leaving out each one whose pieces or stock have run out."""
    layout = empty_layout(shop)
    _cut_patterns(shop, patterns, sequence, layout, shop.first_of_kind[:-1].copy(), shop.available.copy())
    return layout


@hot
def _cut_patterns(
    shop: Shop,
    patterns: Patterns,
    sequence: np.ndarray,
    layout: Layout,
    next_piece: np.ndarray,
    left: np.ndarray,
) -> None:
    bar = 0
    for pattern in sequence:
        kinds = patterns.kinds[patterns.starts[pattern] : patterns.starts[pattern + 1]]
        stock = patterns.stocks[pattern]
        possible = left[stock] > 0
        for kind in kinds:
            next_piece[kind] += 1
            possible &= next_piece[kind] <= shop.first_of_kind[kind + 1]
        for kind in kinds:
            next_piece[kind] -= 1
        if possible:
            for kind in kinds:
                layout.bar_of[next_piece[kind]] = bar
                next_piece[kind] += 1
            layout.stock_of[bar] = stock
            left[stock] -= 1
            bar += 1


def completed(shop: Shop, layout: Layout) -> Layout:
    """Cut the loose pieces by first fit, longest first, from the bars in use and then from new ones."""
    loose = np.flatnonzero(layout.bar_of == LOOSE)
    if len(loose):
        loads = np.bincount(layout.bar_of + 1, shop.sizes, len(layout.stock_of) + 1)[1:].astype(np.int64)
        _first_fit(shop, layout, loads, unused_stock(shop, layout), loose, np.arange(len(loose) + 1))
    return tidy(shop, layout)


@hot
def _first_fit(
    shop: Shop, layout: Layout, loads: np.ndarray, left: np.ndarray, loose: np.ndarray, skip: np.ndarray
) -> None:
    for bar in range(len(loads)):
        if layout.stock_of[bar] != UNUSED:
            _fill(shop, layout, bar, shop.capacities[layout.stock_of[bar]] - loads[bar], loose, skip, 1)
    for bar in range(len(loads)):
        if layout.stock_of[bar] != UNUSED:
            continue
        best_stock, best_price, best_share = UNUSED, np.inf, 0.0
        for stock in range(len(left)):
            load = _fill(shop, layout, bar, shop.capacities[stock], loose, skip, 0) if left[stock] > 0 else 0
            if load > 0:
                price, share = shop.prices[stock] / load, load / shop.capacities[stock]
                if price < best_price or (price == best_price and share > best_share):
                    best_stock, best_price, best_share = stock, price, share
        if best_stock == UNUSED:
            return
        layout.stock_of[bar] = best_stock
        left[best_stock] -= 1
        _fill(shop, layout, bar, shop.capacities[best_stock], loose, skip, 1)


@inlined
def _fill(
    shop: Shop, layout: Layout, bar: int, room: int, loose: np.ndarray, skip: np.ndarray, commit: int
) -> int:
    """The load that first fit adds to a bar. `skip` leads past the loose pieces that have been cut."""
    load = place = 0
    while True:
        high = len(loose)
        while place < high:
            middle = (place + high) // 2
            if shop.sizes[loose[middle]] > room - load:
                place = middle + 1
            else:
                high = middle
        while skip[place] != place:
            skip[place] = skip[skip[place]]
            place = skip[place]
        if place == len(loose):
            return load
        load += shop.sizes[loose[place]]
        if commit:
            layout.bar_of[loose[place]] = bar
            skip[place] = place + 1
        place += 1
