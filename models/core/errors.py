"""The one error that bad input raises."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A value, name or combination that cannot be used, and what would do instead.

    `names` lists the inputs and decisions at fault. The message writes them in backticks, which
    `Model.in_words` turns into on-screen labels.

    >>> from shelflab.models import InputError
    >>> try:
    ...     MODELS["promotion"].solve(decay_rate=-1)
    ... except InputError as error:
    ...     print(error.names)
    ('decay_rate',)
    """

    def __init__(self, message: str, names: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.names = tuple(names)


def unknown_name(name: str, known: Iterable[str], what: str) -> InputError:
    """The error for a name that is not `what`, suggesting the nearest one that is."""
    options = list(known)
    nearest = get_close_matches(name.lower(), options, n=1)
    choices = f"Choose from {listed(options)}." if options else "There are none."
    hint = f"Did you mean `{nearest[0]}`?" if nearest else choices
    return InputError(f"{quoted(name)} is not {what}. {hint}", (name,))


def check_known(names: Iterable[str], known: Collection[str], what: str) -> None:
    for name in names:
        if name not in known:
            raise unknown_name(name[:100], known, what)


def joined(parts: Iterable[str], last: str = "and") -> str:
    """As a list in a sentence: "a, b and c"."""
    *others, final = parts
    return f"{', '.join(others)} {last} {final}" if others else final


def listed(names: Iterable[str], last: str = "and") -> str:
    """Names in backticks, as a list in a sentence."""
    return joined((f"`{name}`" for name in names), last)


def quoted(value: object) -> str:
    """A user's value, cut short enough for a message."""
    text = str(value)
    return f"“{text if len(text) <= 40 else text[:39] + '…'}”"
