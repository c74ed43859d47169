"""Which name in one file is which in another, where they are spelt differently."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
from rapidfuzz import fuzz, process

from ...core.progress import report_progress

_ACCENTS = re.compile("[\u0300-\u036f]")
_FIGURE = re.compile(r"\d+(?:[.,]\d+)*")
_FILLER = re.compile(r"[\s\-_'’()\[\].,]+")
_ALIKE = 80
_COMPARED_AT_ONCE = 10_000_000


def product_key(name: str) -> str:
    """What "Tea" and "TEA" share, or the codes 00123 and 123."""
    return code[1] if (code := re.fullmatch(r"0*(\d+)(\.0)?", name)) else name.casefold()


def product_keys(ours: Iterable[str], theirs: Iterable[str]) -> dict[str, str]:
    """The key of each name. Names stay apart where both files have each of them, as with "Tea" and "TEA"."""
    ours, theirs = set(ours), set(theirs)
    shared = Counter(map(product_key, ours & theirs))
    return {name: f"={name}" if shared[key := product_key(name)] > 1 else key for name in ours | theirs}


def spelling_key(name: str) -> str:
    """What "Crème fraîche 2L" and "CREME FRAICHE 2 L" share. "1.5L", "15L" and "1 5L" stay apart."""
    text = _unaccented(name)
    return "|".join([_FILLER.sub("", text), *_figures(text)])


def respellings(ours: Iterable[str], theirs: Iterable[str]) -> dict[str, str]:
    """Our name for each of theirs that differs only in accents, spaces or punctuation, and has no rival."""
    found: dict[str, tuple[set[str], set[str]]] = defaultdict(lambda: (set(), set()))
    for side, names in enumerate((ours, theirs)):
        for name in names:
            found[spelling_key(name)][side].add(name)
    return {b.pop(): a.pop() for a, b in found.values() if len(a) == len(b) == 1}


def lookalikes(ours: Iterable[str], theirs: Iterable[str]) -> dict[str, str]:
    """Our likeliest name for each of theirs, in any order of words and with the same figures.

    Only the user can say that they are the same: milk chocolate is not chocolate milk.
    """
    alike: dict[tuple[str, ...], tuple[dict[str, str], dict[str, str]]] = defaultdict(lambda: ({}, {}))
    for side, names in enumerate((ours, theirs)):
        for name in sorted(names):
            words, figures = _words(name)
            if words:
                alike[tuple(figures)][side][name] = words
    found = []
    for own, other in (sides for sides in alike.values() if all(sides)):
        names, their_names, step = list(own), list(other), _COMPARED_AT_ONCE // len(other) + 1
        for start in range(0, len(names), step):
            report_progress(start / len(names))
            part = names[start : start + step]
            scores = process.cdist(
                [own[name] for name in part],
                list(other.values()),
                scorer=fuzz.ratio,
                score_cutoff=_ALIKE,
                dtype=np.uint8,
            )
            found += [
                (row[row.argmax()], name, their_names[row.argmax()])
                for name, row in zip(part, scores, strict=True)
                if row.any()
            ]
    pairs: dict[str, str] = {}
    for _, name, their_name in sorted(found, reverse=True):
        pairs.setdefault(their_name, name)
    return pairs


def _unaccented(name: str) -> str:
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", name)).casefold()


def _figures(text: str) -> list[str]:
    return [figure.replace(",", ".") for figure in _FIGURE.findall(text)]


def _words(name: str) -> tuple[str, list[str]]:
    text = _unaccented(name)
    return " ".join(sorted(re.findall(r"[^\W\d_]+", text))), sorted(_figures(text))
