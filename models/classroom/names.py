"""Students' names."""

import re
import unicodedata
from collections.abc import Iterable

from ..core.errors import InputError, quoted

LONGEST_NAME = 40
# Some scripts and emoji need these two. Other unseen signs could hide a name or turn a line around.
_JOINERS = "\u200c\u200d"


def clean_name(text: str) -> str:
    """One line, without signs that cannot be seen. Anything else is kept as typed.

    >>> clean_name("  Team\\t<b>2</b> ")
    'Team <b>2</b>'
    """
    seen = (
        x for x in text if x.isspace() or x in _JOINERS or unicodedata.category(x) not in ("Cc", "Cf", "Cs")
    )
    name = unicodedata.normalize("NFC", " ".join("".join(seen).split()))
    if not name.strip(_JOINERS + " "):
        raise InputError("Give a name.")
    if len(name) > LONGEST_NAME:
        raise InputError(f"The name {quoted(name)} is too long. Keep it to {LONGEST_NAME} characters.")
    return name


def distinct_name(name: str, taken: Iterable[str]) -> str:
    """A second of the same name gets a number.

    >>> distinct_name("red", ["Red", "Red (2)"])
    'red (3)'
    """
    folded, free, count = {each.casefold() for each in taken}, name, 1
    while free.casefold() in folded:
        count += 1
        free = f"{name} ({count})"
    return free


def is_named(seated: str, typed: str) -> bool:
    """Whether a student who typed one name may have been given the other.

    >>> is_named("Red (2)", "red"), is_named("Red", "Red (2)"), is_named("Reda", "Red")
    (True, False, False)
    """
    return bool(re.fullmatch(rf"{re.escape(typed.casefold())}( \(\d+\))?", seated.casefold()))
