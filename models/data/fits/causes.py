"""The columns that explain sales, and what keeps them from being told apart."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ...core.values import Array
from ..sales.roles import guess_columns
from ..sales.timeline import date_column
from ..tables.cells import AmbiguousError, name_key, quoted
from ..tables.table import Table
from .fit import NO_LOGARITHM, too_few_rows
from .group import Group
from .regression import LEAST_SPARE_ROWS
from .series import Series


def companion(
    table: Table, role: str, taken: Iterable[Any], shape: Mapping[str, Any]
) -> tuple[str | None, list[str]]:
    """The column of prices or of ads in a dated file, if one is named so, is free, and would lose no row.

    One that is passed over for its cells gets a remark, since the estimate may then hold its effect too.
    """
    if shape.get("plain") or shape.get("across") or not (shape.get("date") or date_column(table)):
        return None, []
    column = guess_columns(table)[role]
    names = [name for each in (*taken, *shape.values()) for name in _names(each)]
    if column is None or name_key(column) in map(name_key, names):
        return None, []
    with suppress(AmbiguousError):
        values = table.numbers(column)
        if (values > 0 if role == "price" else values >= 0).all():
            return column, []
    return None, [
        f"{quoted(column)} is not allowed for, since some of its cells cannot be used, and this may bend the "
        f"estimate. Name it as the column of {'prices' if role == 'price' else 'ads'} to fit the other rows with it."
    ]


def _names(given: Any) -> list[str]:
    return [given] if isinstance(given, str) else list(given) if isinstance(given, list | tuple) else []


def without_zeros(group: Group, units: str) -> tuple[Group, list[str]]:
    """The periods with sales, and a doubt if so many had none that the rest mislead."""
    zeros = group.units < 1e-15
    sold = group.without(zeros, f"{quoted(units)} is zero, {NO_LOGARITHM}")
    if not 0 < len(sold) < 5 * zeros.sum():
        return sold, []
    return sold, [
        f"{zeros.sum():,} rows have zero sales. Leaving so many out overstates demand and bends the "
        "elasticity. Filter out closed days, or add the rows up into longer periods."
    ]


def ad_columns(ads: Array, usual: float | None = None) -> Array:
    """ln ads, and a mark on the periods with none. With `usual`, the one row for that much advertising."""
    unit = ads[(ads > 0).argmax()] or 1 if len(ads) else 1
    levels = ads if usual is None else np.array([usual])
    return np.column_stack([np.log(np.where(levels > 0, levels / unit, 1)), levels <= 0])


def usual_ads(ads: Array) -> float:
    """The mean of the periods with ads, or none if most periods have none."""
    running = ads[ads > 0]
    return float(running.mean()) if 2 * len(running) >= len(ads) > 0 else 0.0


def hardly_varies(prices: Array) -> bool:
    """Under 1% from lowest to highest, or a cent either way on a small price."""
    low, high = prices.min(), prices.max()
    return bool(high < 1.01 * low or (high < 1.025 * low and high - low < 0.0201))


def varying(together: Sequence[Array]) -> Array:
    """The columns that vary, each product's about its own means."""
    causes = np.concatenate([each - each.sum(axis=0) / len(each) for each in together])
    return causes.compress(np.abs(causes).max(axis=0) > 1e-9, axis=1)


def move_together(causes: Array) -> bool:
    """Whether one of the columns from `varying` is all but fixed by the others."""
    if causes.shape[1] < 2:
        return False
    scaled = causes / np.sqrt(np.vecdot(causes.T, causes.T))
    return bool(np.linalg.eigvalsh(scaled.T @ scaled)[0] < 0.001)


def lack_of_rows(together: Sequence[Series], causes: Array) -> str | None:
    """`causes` come from `varying`. A period without sales says too little to count."""
    rows = sum(int(np.count_nonzero(each.units)) for each in together)
    least = len(together) + max(causes.shape[1], 1) + LEAST_SPARE_ROWS
    if rows >= least:
        return None
    if rows < len(causes):
        return f"Too few periods have any sales: {rows:,} do, and it takes at least {least} to tell."
    return too_few_rows(rows, least)
