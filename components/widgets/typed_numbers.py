"""The text in a number box: read as a file's cell is, and written with the visitor's decimal mark."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from babel import Locale, UnknownLocaleError
from babel.numbers import get_decimal_symbol

from models import InputError
from models.core.declarations import Quantity
from models.core.errors import quoted
from models.core.wording import exact
from models.data.tables.numbers import PER_CENT_SIGNS, DecimalMark, read_number


class Typed(NamedTuple):
    """`value` is None for an empty box. `other` is the reading not taken, where there are two."""

    value: float | None
    other: float | None = None


@lru_cache(maxsize=64)
def decimal_mark(language: str | None) -> DecimalMark:
    """The decimal mark of a browser's language.

    >>> decimal_mark("de-DE"), decimal_mark("de-CH"), decimal_mark(None)
    ('comma', 'point', 'point')
    """
    for name in (language, language.partition("-")[0]) if language else ():
        try:
            return "comma" if get_decimal_symbol(Locale.parse(name, sep="-")) == "," else "point"
        except (ValueError, UnknownLocaleError):
            continue
    return "point"


def read_typed(text: str, quantity: Quantity, mark: DecimalMark) -> Typed:
    """What a box for `quantity` holds. `mark` settles a text such as 1,500.

    5% is 5 in a box labelled (%), and 0.05 in a box for a share or a rate.

    >>> read_typed("1,500", Quantity("stock", "Stock"), "point")
    Typed(value=1500.0, other=1.5)
    """
    if not (text := text.strip()):
        return Typed(None)
    reading = read_number(text)
    if math.isnan(value := reading.value(mark)):
        raise InputError(f"{quoted(text)} is not a number.")
    other = (reading.point if value == reading.comma else reading.comma) if reading.is_ambiguous else None
    if any(sign in text for sign in PER_CENT_SIGNS):
        if quantity.unit.style == "percent":
            return read_typed("".join(x for x in text if x not in PER_CENT_SIGNS), quantity, mark)
        if quantity.whole or quantity.unit.is_amount:
            raise InputError(f"{quoted(text)} is a share, and this box takes an amount.")
    return Typed(int(value) if quantity.whole and value.is_integer() else value, other)


def read_relative(
    text: str, mark: DecimalMark, start: float | None, bases: Mapping[str, float]
) -> float | None:
    """An amount of money that is typed as a per cent: a change from `start`, or a share of one of the `bases`.

    Any other text gives None.

    >>> read_relative("-10%", "point", 5, {}), read_relative("15% of the cost", "point", None, {"cost": 2})
    (4.5, 0.3)
    """
    if not (parts := re.fullmatch(f"(.+[{''.join(PER_CENT_SIGNS)}])(.*)", text.strip())):
        return None
    if math.isnan(share := read_number(parts[1]).value(mark)):
        return None
    words = re.findall(r"\w+", parts[2].casefold())
    if len(named := [x for name, x in bases.items() if name in words]) == 1 and share >= 0:
        return float(f"{share * named[0]:.12g}")
    if start and parts[1][0] in "+-−–" and not words:
        return float(f"{start * (1 + share):.12g}")
    size = parts[1].lstrip("+-−–")
    ways = [f"“{size} of the {name}”" for name in bases] + [f"“+{size}” or “-{size}” for a change"] * bool(
        start
    )
    if not ways:
        return None
    raise InputError(f"{quoted(text.strip())} does not say of what it is a share. Type {', or '.join(ways)}.")


def box_text(value: float | None, mark: DecimalMark) -> str:
    """A typed value in full, and a computed one to five digits. No thousands are marked, so it reads one way.

    >>> box_text(1200.5, "comma"), box_text(1 / 3, "point")
    ('1200,5', '0.33333')
    """
    if value is None:
        return ""
    text = exact(value)
    if "e" not in text and (decimals := len(text.partition(".")[2])) > 7:
        needed = max(4 - math.floor(math.log10(abs(value))), 2)
        text = f"{value:.{min(needed, decimals)}f}"
    return text.replace(".", ",") if mark == "comma" else text
