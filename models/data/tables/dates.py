"""Dates in their usual spellings. Like numbers, each is read in both of the possible ways.

Beside plain dates it reads `Fri 14/03/2025`, `w/c 10/03/2025`, `2025-03-10/2025-03-16`, and times such as `09:30`,
`9:30:15 PM` or `09.30` before or after the date. A column that is named as a date or a time may also hold
`20250314093000`, or Unix time (UTC) in seconds or milliseconds.
"""

import datetime as dt
import re
import unicodedata
from collections import Counter
from functools import cache, lru_cache
from typing import Any, Literal

from babel.dates import get_day_names, get_month_names

from .cells import Cell, as_text

DateOrder = Literal["day-first", "month-first"]
YEARS = range(1800, 2201)
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d.*$")
_DAY_AND_HOUR = re.compile(r"(?:(.*?)[T ,]+)?(\d\d?)")
_AFTER_HOUR = re.compile(r"([0-5]\d)(?::([0-5]\d))?(?:[.,]\d+)? ?(?:([ap])\.? ?m\b)?", re.IGNORECASE)
# Where two share a name, the earlier wins. Croatian is left out: its listopad is a month before the Polish.
LANGUAGES = "en de de_AT fr es it nl pt pl cs sk sl hu ro sv da nb fi tr el ru uk bg ca id et lv lt"
# Abbreviations that Windows and Excel write, and Babel does not have.
_OTHER_NAMES = {"sept": 9, "mrz": 3, "maerz": 3}
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[.日]?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?) ?[-/.] ?(\d\d?) ?[-/.] ?(\d{4}|\d\d)")
_YEAR_AND_MONTH = re.compile(r"(\d{4})[-/M](\d\d?)|(\d\d?)[-/](\d{4})")
_YEAR_AND_WEEK = re.compile(r"(\d{4})[-/ ]?W(\d\d?)", re.IGNORECASE)
_YEAR_AND_QUARTER = re.compile(r"(\d{4})[-/ ]?Q([1-4])|Q([1-4])[-/ ]?(\d{4})", re.IGNORECASE)
# A spreadsheet counts days from here. Counts are taken as dates from 1954 to 2119.
_SERIAL_ZERO, _SERIALS = dt.date(1899, 12, 30), range(20_000, 80_000)
_NUMERIC = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?"
_OTHER_SPELLINGS = (
    (re.compile(rf"({_NUMERIC})(?:/| ?[-–~] ?| to ){_NUMERIC}"), r"\1"),  # A week, by its first day.
    (re.compile(rf"({_CLOCK}),? (.*\d.*\d\d)"), r"\2 \1"),  # 09:30 14/03/2025
    (re.compile(rf"(\D+ \d\d?) ({_CLOCK})(?: \S+)? (\d{{4}})"), r"\1 \3 \2"),  # Fri Mar 14 09:30:00 UTC 2025
    (re.compile(rf"({_NUMERIC})(?: - |[-_:]| klo )(\d\d?)[:.](\d\d.*)"), r"\1 \2:\3"),
    (re.compile(rf"({_NUMERIC}) (\d\d?)[.h](\d\d)(?:\.\d\d)?"), r"\1 \2:\3"),
)
_AMONG_WORDS = re.compile(rf"(\D*)({_NUMERIC}|\d{{4}}年\d\d?月\d\d?日)(\D*)")
_NAMES_A_WEEK = re.compile("[wce]|w[cek]|week|of|ending|commencing|starting|beginning")
_STAMP = re.compile(r"((?:19|20)\d{6})T?(\d\d)(\d\d)(?:\d\d)?|(1\d{9})(?:\d{3}|\.\d+)?")


def respelled(text: str) -> str:
    """A date and its time in the usual order, with a colon in the time.

    >>> respelled("Fri Mar 14 09:30:00 2025")
    'Fri Mar 14 2025 09:30:00'
    """
    for spelling, usual in _OTHER_SPELLINGS:
        if match := spelling.fullmatch(text[:64]):
            return match.expand(usual)
    return text


def unstamped(text: str) -> str:
    """20250314093000, or the seconds or milliseconds since 1970, as a date and time. Only for a known
    column of dates, since a product's code can look the same.
    """
    if not (match := _STAMP.fullmatch(text)):
        return text
    if match[4]:
        return str(dt.datetime(1970, 1, 1) + dt.timedelta(seconds=int(match[4])))
    return match.expand(r"\1 \2:\3")


def without_time(cell: Cell) -> str:
    return _TIME.sub("", respelled(as_text(cell)[:64]))


def read_date(cell: Cell) -> tuple[dt.date | None, dt.date | None]:
    """The cell's date if the day comes first, and if the month does."""
    text = without_time(cell)
    if (match := _AMONG_WORDS.fullmatch(text)) and (words := _words(f"{match[1]} {match[3]}")):
        text = match[2] if all(map(_NAMES_A_WEEK.fullmatch, words)) or _weekdays().issuperset(words) else text
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = match.groups()
        return _date(year, second, first), _date(year, first, second)
    if match := _YEAR_FIRST.fullmatch(text):
        date = _date(*filter(None, match.groups()))
    elif match := _YEAR_AND_MONTH.fullmatch(text):
        date = _date(match[1] or match[4], match[2] or match[3], "1")
    elif match := _YEAR_AND_QUARTER.fullmatch(text):
        date = _date(match[1] or match[4], str(3 * int(match[2] or match[3]) - 2), "1")
    elif match := _YEAR_AND_WEEK.fullmatch(text):
        date = _monday(match[1], int(match[2]))
    elif re.fullmatch(r"\d{5}(\.\d+)?", text) and int(text[:5]) in _SERIALS:
        date = _SERIAL_ZERO + dt.timedelta(int(text[:5]))
    else:
        date = _with_month_name(text)
    return date, date


def read_time(cell: Cell) -> int | None:
    """The seconds since midnight of a cell that holds only a time of day.

    >>> read_time("1:30 PM")
    48600
    """
    hour, _, rest = as_text(cell).partition(":")
    after = after_hour(rest)
    return seconds_of(int(hour), *after) if after and re.fullmatch(r"\d\d?", hour) else None


def before_minutes(text: str) -> tuple[str, int]:
    """The date and the hour in what stands before a time's first colon. The hour is -1 if there is none."""
    match = _DAY_AND_HOUR.fullmatch(text[:64])
    return (match[1] or "", int(match[2])) if match else (text, -1)


def after_hour(text: str) -> tuple[int, int] | None:
    """The seconds past the hour in what follows that colon, and 0 for am, 12 for pm or -1 for neither."""
    match = _AFTER_HOUR.match(text)
    if match is None:
        return None
    return 60 * int(match[1]) + int(match[2] or 0), {"a": 0, "p": 12}.get((match[3] or "").lower(), -1)


def seconds_of(hour: Any, past: Any, half: Any) -> Any:
    """The seconds since midnight, for numbers or arrays."""
    return 3600 * ((half < 0) * hour + (half >= 0) * (hour % 12 + half)) + past


def _monday(year: str, week: int) -> dt.date | None:
    in_week_one = _date(year, "1", "4")
    if in_week_one is None or not 1 <= week <= 53:
        return None
    return in_week_one + dt.timedelta(7 * (week - 1) - in_week_one.weekday())


def _with_month_name(text: str) -> dt.date | None:
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 2:
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    elif len(numbers) == 1 and (len(numbers[0]) == 4 or re.fullmatch(r"\D+[-'’]\d\d", text)):
        year, day = numbers[0], "1"  # Jan-24 is how a spreadsheet shows a month.
    else:
        return None
    if _date(year, "1", day) is None:
        return None
    words = _words(text)
    # Of "4 mars 2025 (sam.)" the month is the word before the year, if that is one.
    before = _words(text[: text.rfind(numbers[-1])])
    month = _month(tuple(before)) or _month(tuple(words))
    return _date(year, str(month), day) if month else None


def _date(year: str, month: str, day: str) -> dt.date | None:
    century = 0 if len(year) > 2 else 2000 if int(year) < 69 else 1900
    try:
        date = dt.date(century + int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date if date.year in YEARS else None


@cache
def _months(language: str) -> dict[str, int]:
    months = dict(_OTHER_NAMES)
    for width in ("wide", "abbreviated"):
        for context in ("format", "stand-alone"):  # Many languages decline a month that follows a day.
            for month, name in get_month_names(width, context, language).items():
                months.update(dict.fromkeys(_words(name)[-1:], month))
    starts = {(name[:3], month) for name, month in months.items()}
    shared = Counter(start for start, _ in starts)
    return {start: month for start, month in starts if shared[start] == 1} | months


@cache
def _weekdays() -> set[str]:
    languages = f"{LANGUAGES} zh zh_Hant ja ko th vi ms hi ar fa he".split()
    names = (get_day_names(width, locale=x) for x in languages for width in ("wide", "abbreviated"))
    return {word for days in names for name in days.values() for word in _words(name)}


def _words(text: str) -> list[str]:
    """The words in small letters and without accents, which exports often drop."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return re.findall(r"[^\W\d_]+", "".join(c for c in letters if not unicodedata.combining(c)))


@lru_cache(maxsize=4096)
def _month(words: tuple[str, ...]) -> int | None:
    """The last month that is named, as the Spanish Tuesday in "mar, 4 feb" comes first."""
    for word in reversed(words):
        for language in LANGUAGES.split():
            if word in _months(language):
                return _months(language)[word]
    return None
