"""Which row of one file is about the same product as a row of another, also where its name is spelt differently."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import reduce

import numpy as np
import pandas as pd
from rapidfuzz import fuzz, process

from ...core.errors import InputError
from ...core.progress import report_progress
from ..sales.columns import holds_dates, holds_numbers, is_named_like
from ..tables.cells import name_key, quoted
from ..tables.table import Table
from .labels import is_named_for_product
from .messages import message

_ACCENTS = re.compile("[\u0300-\u036f]")
_FIGURE = re.compile(r"\d+(?:[.,]\d+)*")
_FILLER = re.compile(r"[\s\-_'’()\[\].,]+")
_OTHER_ROLES = (
    "category", "place", "person", "price", "other price", "units", "stock", "unit", "pack", "currency",
)  # fmt: skip
_DESCRIBING = re.compile(
    r"\b(brand|family|group|type|class|vendor|size|weight|colou?r|status|notes?|comments?|contact|e ?mail|phone)\b"
)
_ALIKE = 80
_COMPARED_AT_ONCE = 10_000_000


def pair_rows(
    products: Table,
    other: Table,
    figures: tuple[Collection[str], Collection[str]],
    on: tuple[str, str] | None = None,
    same: Mapping[str, str] | None = None,
    noun: str = "cost list",
) -> tuple[pd.Series, pd.Series, list[tuple[str, str]], list[str]]:
    """A key for each row of the two tables, which is the same for one product; the columns that were paired; and notes.

    `figures` are each table's columns that cannot name a product, and `noun` is what to call the `other` table.
    """
    pairs = (
        [(products.find(on[0]), other.find(on[1]))] if on else _shared_labels(products, other, figures, noun)
    )
    respelt = respellings(*_unpaired(products, other, pairs[0]))
    notes: list[str] = [
        message("paired", file=noun, ours=a, theirs=b) for a, b in pairs if name_key(a) != name_key(b)
    ]
    if respelt:
        notes.append(message("respelt", names=respelt))
    return *_keys(products, other, pairs, {**respelt, **(same or {})}), pairs, notes


def similar_names(
    products: Table, costs: Table, figures: tuple[Collection[str], Collection[str]]
) -> dict[str, str]:
    """Our likeliest name for each name in a cost list that `pair_rows` leaves without a partner."""
    ours, theirs = _unpaired(products, costs, _shared_labels(products, costs, figures, "cost list")[0])
    respelt = respellings(ours, theirs)
    return lookalikes({*ours} - {*respelt.values()}, {*theirs} - {*respelt})


def _unpaired(products: Table, costs: Table, pair: tuple[str, str]) -> tuple[list[str], list[str]]:
    """The names that only the one file has, and those that only the other has."""
    ours, theirs = (
        {product_key(name): name for name in table.text(column).unique() if name}
        for table, column in zip((products, costs), pair, strict=True)
    )
    return [ours[key] for key in ours if key not in theirs], [
        theirs[key] for key in theirs if key not in ours
    ]


def _keys(
    products: Table, costs: Table, pairs: list[tuple[str, str]], renamed: Mapping[str, str]
) -> tuple[pd.Series, pd.Series]:
    """A text for each row of the two tables, which is the same where they are about one product."""
    renamed = {product_key(theirs): ours for theirs, ours in renamed.items()}
    found = []
    for at, (a, b) in enumerate(pairs):
        ours, theirs = products.text(a), costs.text(b)
        if renamed and not at:
            theirs = theirs.map(lambda name: renamed.get(product_key(name), name))
        keys = product_keys(ours, theirs)
        found.append((ours.map(keys), theirs.map(keys)))
    ours, theirs = (reduce(lambda a, b: a + "\n" + b, side) for side in zip(*found, strict=True))
    return ours, theirs


def _labels(table: Table, figures: Collection[str]) -> dict[str, set[str]]:
    """The columns that could name a product, with the names in each."""
    return {
        column: {spelling_key(product_key(name)) for name in table.text(column).unique() if name}
        for column in table.columns
        if column not in figures and not column.startswith("fit_")
    }


def _naming(table: Table, labels: Mapping[str, set[str]]) -> list[str]:
    """The columns that name products. The others group them, as a category does, or say something else about them."""

    def may_name(column: str) -> bool:
        is_other = is_named_like(column, *_OTHER_ROLES) or _DESCRIBING.search(name_key(column))
        # A "Supplier code" may be the supplier's code for the product.
        is_code = is_named_like(column, "identifier") and not is_named_like(column, "category", "place")
        return (is_code or not is_other) and not holds_dates(table, column)

    named = [c for c in labels if is_named_for_product(c) or name_key(c) == "name"]
    texts = [c for c in labels if c in named or (may_name(c) and not holds_numbers(table, c))]
    most = max((len(labels[column]) for column in texts), default=0)

    def tells_apart(column: str) -> bool:
        names = table.text(column)[table.text(column) != ""]
        is_row_number = (
            name_key(column) not in ("id", "code")
            and names.eq(np.arange(1, len(names) + 1).astype(str)).all()
        )
        return not is_row_number and (len(labels[column]) > 0.8 * most or not names.duplicated().any())

    return [c for c in labels if labels[c] and (c in named or (may_name(c) and tells_apart(c)))]


def _has_names(table: Table, columns: Iterable[str]) -> bool:
    return any(is_named_like(c, "group", "identifier") or not holds_numbers(table, c) for c in columns)


def _shared_labels(
    products: Table, costs: Table, figures: tuple[Collection[str], Collection[str]], noun: str
) -> list[tuple[str, str]]:
    """The columns that name the most products in common, and more pairs while a product has several rows.

    Columns that only group products, such as the supplier, pair the rows only if a file names no products.
    """
    ours, theirs = _labels(products, figures[0]), _labels(costs, figures[1])
    common = {(a, b): len(ours[a] & theirs[b]) for a in ours for b in theirs}
    ranked = sorted((pair for pair in common if common[pair]), key=lambda pair: -common[pair])
    naming = _naming(products, ours), _naming(costs, theirs)
    pairs = [(a, b) for a, b in ranked if a in naming[0] and b in naming[1]][:1]
    if not pairs and ranked:
        a, b = ranked[0]
        if not (_has_names(products, {*naming[0]} - {a}) and _has_names(costs, {*naming[1]} - {b})):
            pairs = [(a, b)]
    if not pairs:
        shared = f" {quoted(ranked[0][1])} is in both, but does not name a product." if ranked else ""
        raise InputError(
            f"No product in the {noun} is in the product list. Both need a column with the same names or codes.{shared}"
        )
    for a, b in ranked:
        if any(a == x or b == y for x, y in pairs):
            continue
        keys, their_keys = _keys(products, costs, pairs, {})
        # One size must not take the cost of another, even if that is the only one listed. A store may.
        splits_ours = not is_named_like(a, "place") and products.text(a).groupby(keys).nunique().max() > 1
        splits_theirs = their_keys.duplicated().any() and 2 * common[a, b] > len(ours[a])
        if splits_theirs or (splits_ours and 2 * common[a, b] >= len(theirs[b])):
            pairs.append((a, b))
    return pairs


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
