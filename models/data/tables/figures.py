"""A user's own numbers on their way back into a file: stored as numbers, and with a decimal point."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from .cells import Cell, Figure, name_key
from .numbers import is_number, read_number, with_point

# Zeros in front, a plus sign, more digits than a spreadsheet keeps, or a letter that passes for an exponent.
_CODE = re.compile(r"0\d|\+|\d{16}|\d+[eE]\d+$")
_NAME_OF_CODES = re.compile(
    r"(.* )?(sku|id|no|nr|ean|gtin|upc|plu|isbn|ref|version|\w*code|\w*nummer|number)|"
    r"name|item|product|article|artikel(nr)?"
)


def holds_codes(name: str, cells: NDArray[np.object_]) -> bool:
    """Whether a column may hold codes, in which 1.10 is not 1.1 and 12.345 is not 12345."""
    is_named_so = _NAME_OF_CODES.fullmatch(name_key(name))
    return bool(is_named_so) or any(isinstance(cell, str) and _CODE.match(cell) for cell in cells)


def as_figures(cells: NDArray[np.object_], values: NDArray[np.float64]) -> NDArray[np.object_]:
    """The cells, given what each was read as."""
    return np.array([_figure(*each) for each in zip(cells, values.tolist(), strict=True)], dtype=object)


def _figure(cell: Cell, value: float) -> Cell:
    if not isinstance(cell, str) or not is_number(cell):
        return cell
    if math.isnan(value):
        return f"{cell} (?)"  # Refused for its mark, it would pass for a number among the points around it.
    figure = Figure(value)
    figure.text = with_point(cell, "point" if read_number(cell).point == value else "comma")
    return figure
