"""The labels that a pivot table writes only on the first of their rows."""

import numpy as np
import pandas as pd

from .grid import Cells

_MOST_LEVELS, _FIRST_ROWS = 4, 20_000


def fill_labels(body: Cells) -> int:
    """Repeat a pivot table's outer labels in the empty cells beneath them. Returns how many columns have such.

    They stand at the left, and each appears once under its own outer label. The innermost label is on every
    row, once in a group, and comes again in other groups. Cells that are simply missing do not fit all that.
    """
    has_gaps = (body[:_FIRST_ROWS, : _MOST_LEVELS + 1] == "").any(axis=0)
    levels = int(has_gaps.argmin())
    if not levels:
        return 0
    is_filled = body[:, : levels + 1] != ""
    if not (is_filled[0].all() and is_filled[:, -1].all() and (is_filled[:, :-1] <= is_filled[:, 1:]).all()):
        return 0
    groups = np.zeros(len(body), dtype=int)
    for j, rows in enumerate(is_filled.T):
        if pd.DataFrame({"group": groups[rows], "label": body[rows, j]}).duplicated().any():
            return 0
        groups = rows.cumsum()
    if len(pd.unique(body[:, levels])) > 0.75 * len(body):
        return 0
    for j, rows in enumerate(is_filled.T[:-1]):
        body[:, j] = body[rows, j][rows.cumsum() - 1]
    return levels
