"""Whether a number is a share or a per cent: the one rule for a list, a cost list, an export and a command."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...core.declarations import Array, Mask
from .cells import Cell, PerCent, name_key
from .numbers import PER_CENT_SIGNS


class Shares(NamedTuple):
    """`values` are shares, apart from those that are `unclear`. `per_cents` takes each bare number as a per cent."""

    values: Array
    unclear: Mask
    per_cents: Array


def read_shares(values: Array, has_sign: Mask, heading: str) -> Shares:
    """A number with a per cent sign is certain. A bare one is certain if its size agrees with its heading.

    Under "Discount %", 0.5 could be 0.5% or 50%, unless another bare number is above 1. Under "Discount", 25 could be
    25% or 25 times.
    """
    bare, per_cents = np.where(has_sign, 0, np.abs(values)), np.where(has_sign, values, values / 100)
    if not says_per_cent(heading):
        return Shares(values, bare > 1, per_cents)
    is_sure = (bare > 1).any()
    return Shares(per_cents if is_sure else values, (bare > 0) & ~is_sure, per_cents)


def says_per_cent(heading: str) -> bool:
    return bool(re.search(r"%|per ?cent|pct|prozent", name_key(heading)))


def per_cent_signs(cells: Iterable[Cell]) -> Mask:
    """The cells that are written with a per cent sign, or that a workbook shows with one."""
    sign = re.compile("|".join(PER_CENT_SIGNS))
    return np.array([sign.search(x) if isinstance(x, str) else isinstance(x, PerCent) for x in cells], bool)
