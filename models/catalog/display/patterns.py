"""The paper's nine stock patterns: where the start stock and the reorder level lie against the display band."""

import numpy as np

from ...core.values import Array
from .cycle import Shop

# Zones of stock: 0 is a backlog, 1 is below the band, 2 is in it and 3 is above it.
ZONES = {1: (1, 1), 2: (1, 0), 3: (2, 2), 4: (2, 1), 5: (2, 0), 6: (3, 2), 7: (3, 1), 8: (3, 3), 9: (3, 0)}
_STARTS = {1: "Starts low", 2: "Starts with the display part full", 3: "Starts with the display full"}
_ENDS = ("runs out", "ends low", "ends with it part full", "keeps it full")
LABELS = {pattern: f"{_STARTS[start]} and {_ENDS[end]}" for pattern, (start, end) in ZONES.items()}
BORDERS = {"start_stock": ("display_min", "display_max"), "reorder_level": (0, "display_min", "display_max")}


def pattern_bounds(shop: Shop, patterns: list[int]) -> tuple[Array, Array]:
    """The least and the most (S, R) of each pattern, indexed by decision, pattern and row."""
    zero = np.zeros_like(shop.price)
    edges = np.array([zero - np.inf, zero, shop.display_min, shop.display_max, zero + np.inf])
    zones = np.array([ZONES[pattern] for pattern in patterns]).T
    return edges[zones], edges[zones + 1]


def stock_pattern(shop: Shop, start: Array, reorder: Array) -> Array:
    """The lowest pattern that holds each plan."""
    low, high = pattern_bounds(shop, list(ZONES))
    plan = np.array([start, reorder])[:, None]
    return ((low <= plan) & (plan <= high)).all(axis=0).argmax(axis=0) + 1.0
