"""Fits: 200 made-up products of each kind, beside the truth and beside a plain fit."""

from collections.abc import Iterator

from models.core.wording import number, percent
from tests.data.fits.simulated import KINDS, fitted, products, score

from .measures import Measure

_PRODUCTS = 200


def measure() -> Iterator[Measure]:
    for name, kind in KINDS.items():
        table = products(kind.make, seed=1, count=_PRODUCTS)
        (mean, held), (plain, plain_held) = (score(kind, fitted(kind, table, plain=x)) for x in (False, True))
        detail = f"{number(mean)} for {number(kind.truth)}; plain {number(plain)}"
        error = abs(mean / kind.truth - 1)
        yield Measure("Fits: error of the mean estimate", detail, error, at_most=0.06, case=name)
        detail = f"plain {percent(plain_held)}"
        yield Measure("Fits: intervals that hold the truth", detail, held, at_least=0.85, case=name)
