"""Sums and other operations by group, on arrays in which a code says to which group each element belongs."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.declarations import Array, Mask

Places = NDArray[np.intp]


def combined(parts: Iterable[Places], size: int) -> Places:
    """A number for each combination, in the order in which they first appear."""
    codes = np.zeros(size, dtype=np.intp)
    for part in parts:
        codes = pd.factorize(codes * (int(part.max(initial=0)) + 1) + part)[0]
    return codes


def ranked(keys: Places) -> tuple[Places, Places]:
    """The distinct keys in order, and each key's place among them. Close keys are counted, not sorted."""
    if keys.max(initial=0) > 4 * len(keys):
        return np.unique(keys, return_inverse=True)
    distinct = np.flatnonzero(one_of(keys, np.ones(len(keys), dtype=bool)))
    return distinct, one_of(distinct, np.arange(len(distinct)))[keys]


def sums(codes: Places, amounts: Array | Mask | Places, size: int = 0) -> Array:
    return np.bincount(codes, amounts, size).astype(float, copy=False)


def one_of(codes: Places, values: np.ndarray, size: int = 0) -> np.ndarray:
    """The last value that has each code."""
    one = np.zeros(max(size, int(codes.max(initial=-1)) + 1), dtype=values.dtype)
    one[codes] = values
    return one


def is_fixed(values: np.ndarray, codes: Places) -> bool:
    """Whether all places with the same code have the same value."""
    return bool((one_of(codes, values)[codes] == values).all())


def share_explained(kinds: Places, measure: Array, group: Places, groups: int) -> Array:
    """In each group, the share of the variance that lies between its `kinds`, less what chance puts there."""
    cell = combined([group, kinds], len(group))
    many = np.bincount(one_of(cell, group), minlength=groups)
    rows = np.bincount(group, minlength=groups)
    total, within = (
        sums(group, (measure - (sums(x, measure) / np.bincount(x).clip(1))[x]) ** 2, groups)
        for x in (group, cell)
    )
    spare = (rows - many).clip(1)
    share = 1 - (within / spare) / (total / (rows - 1).clip(1)).clip(1e-300)
    return np.where((total > 1e-12) & (rows > many), share - 3 * np.sqrt(2 * many) / spare, 0)


def weighted_mean(values: Array, weights: Array | Mask, places: Places, size: int) -> Array:
    """A mean for each place, or NaN. It is exact where a place's values are all the same."""
    known = (weights > 0) & ~np.isnan(values)
    if not known.all():
        places, values, weights = places[known], values[known], weights[known]
    one = np.full(size, np.nan)
    one[places] = values
    if len(odd := np.flatnonzero(values != one[places])):
        gaps, weight = values[odd] - one[places[odd]], sums(places, weights, size)
        one += sums(places[odd], weights[odd] * gaps, size) / np.where(weight, weight, 1)
    return one


def carried(values: Array, owner: Places) -> Array:
    """Each NaN replaced by its group's last value before it, or failing that by the first after it."""
    filled, known, gaps = values.copy(), np.flatnonzero(~np.isnan(values)), np.flatnonzero(np.isnan(values))
    for near in known.take(known.searchsorted(gaps) - np.c_[[0, 1]], mode="clip") if len(known) else ():
        filled[gaps] = np.where(owner[near] == owner[gaps], values[near], filled[gaps])
    return filled


def runs_of(marked: Mask, group: Places) -> tuple[Places, Places]:
    """The first place and the length of each run of marked places within a group."""
    goes_on = np.r_[False, marked[1:] & marked[:-1] & (group[1:] == group[:-1])]
    firsts = np.flatnonzero(marked & ~goes_on)
    return firsts, np.flatnonzero(marked & ~np.r_[goes_on[1:], False]) - firsts + 1


def over_ranges(reduce: np.ufunc, values: np.ndarray, firsts: Places, ends: Places) -> np.ndarray:
    """The maximum, or another reduction, of each `values[first:end]`. No range may be empty.

    NumPy also reduces the stretch from each range to the next, so they are taken in order.
    """
    order = np.argsort(firsts.astype(np.min_scalar_type(len(values))), kind="stable")
    result = np.empty(len(firsts), dtype=values.dtype)
    result[order] = reduce.reduceat(
        np.r_[values, values[:1]], np.column_stack([firsts, ends])[order].ravel()
    )[::2]
    return result


def ranges(firsts: Places, ends: Places) -> tuple[Places, Places]:
    """Every position in these ranges, after the number of its range."""
    sizes = ends - firsts
    which = np.arange(len(sizes)).repeat(sizes)
    return which, np.arange(len(which)) + (ends - sizes.cumsum())[which]
