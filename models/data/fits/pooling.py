"""A sign that the rows of one fit mix several products."""

import numpy as np

from ...core.values import Array


def split_prices(prices: Array) -> list[str]:
    """A remark if the prices form two clusters too far apart for one product."""
    ordered = np.sort(prices)
    fifth = max(len(ordered) // 5, 2)
    middle = ordered[fifth - 1 : len(ordered) - fifth + 1]
    gap = (middle[1:] / middle[:-1]).max() if len(middle) > 1 else 1
    # Two fixed prices may be one product and its half-price offer. Two clouds of prices are not.
    if gap < 1.6 or (gap < 2.2 and len(np.unique(prices)) <= 6):
        return []
    return ["The prices fall into clusters far apart, so several products may be pooled."]
