"""Numbers as people write them: 9,99 and 1 234.5, $3, 5% and (12).

Each text is read twice, once with a decimal point and once with a decimal comma. Nearly always
only one reading is well formed, or both agree. The rest, such as 1,234, need evidence.
"""

import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from babel import Locale
from babel.numbers import NumberFormatError, list_currencies, parse_decimal

from .cells import Cell

DecimalMark = Literal["point", "comma"]
PER_CENT_SIGNS = ("%", "％", "٪")

# India groups its digits in twos.
_LOCALES = {".": ("en_US", "en_IN"), ",": ("de_DE",)}
_HOME_LOCALES = ("en", "sv_SE", "pl_PL", "cs_CZ", "hu_HU", "id_ID", "ms_MY")
_PARTS = re.compile(
    r"(?P<before>[^0-9]*?)(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?)"
    r"(?P<exponent>[eE][-+]?[0-9]{1,3})?(?P<after>[^0-9]*)"
)
# Most cells, which need none of the work below. Three decimals could be thousands.
PLAIN = re.compile(r"-?[0-9]+(\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_DASH = re.compile(r"([^-–—−\s\d]*)\s*[-–—−]\s*([^-–—−\s\d]*)")
_PLAIN_FORMS = str.maketrans("−–’٫٬٪", "--'.,%")
_DIGIT_SHAPES = str.maketrans("023456789", "111111111")


class Reading(NamedTuple):
    """A cell's value under each decimal mark: NaN where it is not well formed."""

    point: float
    comma: float

    @property
    def is_ambiguous(self) -> bool:
        return self.point != self.comma and not math.isnan(self.point + self.comma)

    def value(self, mark: DecimalMark | None = None) -> float:
        if math.isnan(self.point) or (mark == "comma" and not math.isnan(self.comma)):
            return self.comma
        return self.point


_NOT_A_NUMBER = Reading(math.nan, math.nan)


def read_number(cell: Cell) -> Reading:
    if isinstance(cell, str):
        return _read_text(cell) if len(cell) < 64 else _NOT_A_NUMBER
    if isinstance(cell, int | float) and abs(cell) < 1e308:
        return Reading(float(cell), float(cell))
    return _NOT_A_NUMBER


def is_number(cell: Cell) -> bool:
    return not math.isnan(read_number(cell).value())


def is_dash(cell: Cell) -> bool:
    """Whether a cell is the dash with which accounts write 0, with or without its currency."""
    if not isinstance(cell, str) or len(cell) > 16 or not (dash := _DASH.fullmatch(cell)):
        return False
    unit = dash[1] + dash[2]
    return not unit or _is_currency(unit)


def with_point(text: str, mark: DecimalMark) -> str:
    """A number that was typed with this decimal mark, with a point and no separators of thousands.

    >>> with_point("1.234,50 €", "comma")
    '1234.50 €'
    """
    grouping, decimal = ".," if mark == "comma" else ",."
    return re.sub(rf"[{decimal}](?=[\d-])", ".", re.sub(rf"(?<=\d)[{grouping}'’\s](?=\d)", "", text))


def _read_text(text: str) -> Reading:
    if plain := PLAIN.fullmatch(text):
        return Reading(float(text), math.nan if plain[1] else float(text))
    if not text.isascii():
        if any(unicodedata.category(letter) == "No" for letter in text):
            return _NOT_A_NUMBER  # Normalising would turn 10² into 102.
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN_FORMS)
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    parts = _PARTS.fullmatch(text.strip())
    if parts is None:
        return _NOT_A_NUMBER
    before, digits, exponent, after = parts.groups("")
    affixes = _read_affixes(before, after)
    if affixes is None:
        return _NOT_A_NUMBER
    sign, shift = affixes
    power = f"e{int(exponent[1:] or 0) + shift}"
    point, comma = (_read_digits(digits, mark, bool(exponent)) for mark in ".,")
    reading = Reading(*(float(sign + plain + power) if plain else math.nan for plain in (point, comma)))
    return _NOT_A_NUMBER if math.isinf(reading.point) or math.isinf(reading.comma) else reading


def _read_digits(digits: str, mark: str, has_exponent: bool) -> str | None:
    """The digits in Python's spelling, if they are well formed with this decimal mark."""
    whole, _, fraction = digits.partition(mark)
    if fraction and not fraction.isdigit():
        return None
    if whole and not whole.isdigit():
        if has_exponent or whole[0] == "0" or not _is_grouped(whole.translate(_DIGIT_SHAPES), mark):
            return None
        whole = re.sub("[^0-9]", "", whole)
    return f"{whole}.{fraction}"


@lru_cache(maxsize=1024)
def _is_grouped(shape: str, mark: str) -> bool:
    """Whether thousands separators stand where they belong. This keeps 9,99 from being 999."""
    if len(set(shape)) > 2 or len(shape) > 24:
        return False
    for locale in _LOCALES[mark]:
        try:
            parse_decimal(re.sub("[ ']", "," if mark == "." else ".", shape), locale, strict=True)
        except NumberFormatError:
            continue
        return True
    return False


@lru_cache(maxsize=1024)
def _read_affixes(before: str, after: str) -> tuple[str, int] | None:
    """The sign and the power of ten that the text around the digits stands for."""
    around = re.sub(r"^[.,](--?)?(?=\s|$)", "", after)  # Whole prices: 12,- and 12.
    around = {"cr": "-", "dr": ""}.get(around.strip(" .").lower(), around)  # A ledger's credit and debit.
    around = f"{before}|{around}".replace(" ", "")
    signs = re.sub(r"[^-+()|]", "", around)
    if signs not in ("|", "+|", "-|", "|-", "(|)"):
        return None
    unit = re.sub(r"[-+()|]", "", around)
    if unit not in ("", "%") and not _is_currency(unit):
        return None
    return "" if signs in ("|", "+|") else "-", -2 if unit == "%" else 0


def _is_currency(unit: str) -> bool:
    if len(unit) == 1:
        # Cents are no unit of their own, and a lone letter may mean thousands or be a code.
        return (unicodedata.category(unit) == "Sc" and unit != "¢") or unit in "円元원"
    return unit.rstrip(".") in _currency_names()


@cache
def _currency_names() -> frozenset[str]:
    names = set(list_currencies()) | {"Fr", "Rs", "US$", "руб", "грн", "TL", "Euro", "euro"}
    for locale in _HOME_LOCALES:
        names.update(symbol.rstrip(".") for symbol in Locale.parse(locale).currency_symbols.values())
    return frozenset(names)
