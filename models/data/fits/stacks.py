"""Products' periods side by side, so that every step of a fit is an operation on arrays.

An array's first axis is the product, and its last the period. Shorter histories are padded at their start. The
periods without sales exist only in the stack at hand, so memory follows the file's lines. A product that sold
in few of its periods has the empty ones merged, so that it takes little time however long its history is.
"""

from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from ...core.declarations import Array, Mask
from ...core.progress import report_progress
from ..sales.choices import PERIOD_DAYS, as_list
from ..sales.grouping import Places as Places
from ..sales.grouping import ranges, sums
from ..sales.table import Periods, SalesTable
from ..tables.cells import name_key

# These bound the memory, and the time between two reports of progress.
_MOST_PRODUCTS, _MOST_PERIODS = 2000, 250_000
_MOST_CENSORED = 100  # Imputing what sold out is slow, and progress should be seen.
LEAST_FOR_CALENDAR = 12
"""Periods with sales. With fewer, no calendar is fitted."""
_LEAST_TO_MERGE, _SPARSE = 200, 20
_NEVER_FITTED = ("takings", "shelf_price", "regular_price", "cost", "lines", "zeros")
_BY_PERIOD = (
    "used", "units", "rows", "days", "price", "is_priced", "promo", "ads", "sold_out", "weekdays",
    "regressors", "controls", "adstock", "unused", "starts", "offsets", "guess_errors", "spans",
)  # fmt: skip


@dataclass(frozen=True)
class ByProduct:
    """Arrays that each have a row for every product."""

    def _items(self) -> Iterator[tuple[str, Any]]:
        return ((name, x) for name in self.__dataclass_fields__ if (x := getattr(self, name)) is not None)

    def take(self, which: Places | Mask) -> Self:
        if which.dtype == bool and which.all():
            return self
        part = copy(self)  # What has been worked out already is by product too, and is kept.
        for name, x in vars(self).items():
            vars(part)[name] = x.take(which) if isinstance(x, ByProduct) else None if x is None else x[which]
        return part


_Rows = TypeVar("_Rows", bound=ByProduct)


def concatenated(parts: Sequence[_Rows]) -> _Rows:
    if len(parts) == 1:
        return parts[0]
    joined: dict[str, Any] = {}
    for name, first in parts[0]._items():
        every = [getattr(part, name) for part in parts]
        joined[name] = concatenated(every) if isinstance(first, ByProduct) else np.concatenate(every)
    return replace(parts[0], **joined)


@dataclass(frozen=True, kw_only=True)
class Stack(ByProduct):
    """`groups` are positions in the sales table, and `used` is False in the padding, where `units` are 0 and all
    else repeats the first period. `days` count from 1970, and are None where the calendar is not allowed for.

    `regressors`, `controls`, `unused` and `adstock` have a middle axis for their columns. `inflation` multiplies
    variances, for what had to be imputed. `held_out` has the periods that a backtest predicts. `offsets` are
    known terms of ln units, in two rows: from the whole history, and without the periods held out. For
    `guess_errors`, see `with_guessed_prices`. Where empty periods are merged, `spans` has how many each one stands for.
    """

    groups: Places
    used: Mask
    units: Array
    rows: NDArray[np.int64]
    starts: NDArray[np.int64] | None = None
    days: Array | None = None
    price: Array | None = None
    is_priced: Mask | None = None
    promo: Array | None = None
    ads: Array | None = None
    sold_out: Mask | None = None
    weekdays: NDArray[Any] | None = None
    regressors: Array
    controls: Array
    unused: Array
    adstock: Array | None = None
    offsets: Array | None = None
    guess_errors: Array | None = None
    spans: Array | None = None
    inflation: Array
    held_out: "Stack | None" = None

    def __len__(self) -> int:
        return len(self.groups)

    @cached_property
    def sizes(self) -> Places:
        """How many periods each product has."""
        return np.asarray(self.weights.sum(axis=1), dtype=np.intp)

    @cached_property
    def selling(self) -> Places:
        """How many periods sold something."""
        return np.count_nonzero(self.units, axis=1)

    @property
    def ones(self) -> Array:
        """1 for a period, and 0 for the padding."""
        return self.weights if self.spans is None else self.used.astype(float)

    @cached_property
    def weights(self) -> Array:
        return self.used.astype(float) if self.spans is None else self.used * self.spans

    def for_squares(self, values: Array, power: float = 0.5) -> Array:
        """Values scaled so that a sum of their squares counts every period. The power -0.5 is for sums over a span."""
        if self.spans is None:
            return values
        return values * (self.spans[:, None] if values.ndim == 3 else self.spans) ** power

    @cached_property
    def are_whole(self) -> Mask:
        return (self.units == np.rint(self.units)).all(axis=1)

    @cached_property
    def varies(self) -> Mask:
        """For each regressor."""
        return np.ptp(self.regressors, axis=2) > 1e-9

    @cached_property
    def centred_regressors(self) -> Array:
        return self.centred(self.regressors) * self.varies[..., None]

    def mean(self, values: Array | Mask) -> Array:
        if values.ndim == 3:
            return np.vecdot(values, self.weights[:, None]) / self.sizes[:, None]
        return np.vecdot(values, self.weights) / self.sizes

    def centred(self, values: Array) -> Array:
        """Distances from the mean, and 0 in the padding."""
        gaps: Array = values - self.mean(values)[..., None]
        gaps *= self.ones[:, None] if values.ndim == 3 else self.ones
        return gaps

    def sd(self, values: Array, ddof: int = 0) -> Array:
        gaps = self.for_squares(self.centred(values))
        return np.sqrt(np.vecdot(gaps, gaps) / np.maximum(self.sizes - ddof, 1))

    def ranked(self, values: Array, ranks: Places) -> Array:
        """Every product's value of its rank from the lowest. `ranks` may have several rows."""
        values = np.where(self.used, values, np.inf)
        if self.spans is not None:
            ends = np.take_along_axis(self.weights, values.argsort(axis=1), axis=1).cumsum(axis=1)
            ranks = (ends <= ranks[..., None]).sum(axis=-1)
        return np.sort(values, axis=1)[np.arange(len(self)), ranks]

    def median(self, values: Array) -> Array:
        return self.ranked(values, np.array([self.sizes - 1, self.sizes]) // 2).mean(axis=0)

    @property
    def offset(self) -> Array:
        return np.zeros_like(self.units) if self.offsets is None else self.offsets[:, 0]

    def without_offsets(self) -> "Stack":
        if self.offsets is None:
            return self
        return replace(self, units=self.units * np.exp(-self.offset), offsets=None)

    def only(self, periods: Mask) -> "Stack":
        """These periods alone, of the products that have any."""
        periods = periods & self.used
        if (periods == self.used).all():
            return self
        has_any = np.asarray(periods.any(axis=1))
        stack, periods = self.take(has_any), periods[has_any]
        places, used = _padded(np.r_[0, periods.sum(axis=1).cumsum()])
        places = periods.nonzero()[1][places]
        arrays: dict[str, Any] = {
            name: np.take_along_axis(x, places if x.ndim == 2 else places[:, None], axis=-1)
            for name, x in stack._items()
            if name in _BY_PERIOD
        }
        arrays.update(used=used, units=arrays["units"] * used)
        return replace(stack, **arrays)

    def holding_out(self, periods: int) -> "Stack":
        """Without the last periods, which are kept apart. Every product must have more than so many."""

        def part(which: slice) -> Stack:
            return replace(self, **{name: x[..., which] for name, x in self._items() if name in _BY_PERIOD})

        return replace(part(slice(-periods)), held_out=part(slice(-periods, None)))


def _padded(bounds: Places) -> tuple[Places, Mask]:
    """For runs that lie between `bounds`, a row of positions each, and which of those are not padding."""
    places = bounds[1:, None] + np.arange(-np.diff(bounds).max(initial=1), 0)
    return np.maximum(places, bounds[:-1, None]), places >= bounds[:-1, None]


def _merged(sales: SalesTable, apart: int | None) -> Mask:
    """The groups whose empty periods are merged: nothing that is fitted for them changes from day to day."""
    stored = sales.stored
    if apart is None or sales.controls or stored.ads is not None or stored.sold_out is not None:
        return np.zeros(len(sales), dtype=bool)
    return (np.diff(stored.bounds) < LEAST_FOR_CALENDAR) & (sales.sizes >= _LEAST_TO_MERGE + apart)


def batches(sales: SalesTable, apart: int | None) -> Iterator[Places]:
    """The groups that have periods, in batches of about one length, for `stack_of`. Progress is reported."""
    merged = _merged(sales, apart)
    lengths = np.where(merged, _LEAST_TO_MERGE // 2 + (apart or 0), sales.sizes)
    most = _MOST_PRODUCTS if sales.stored.sold_out is None else min(_MOST_PRODUCTS, _MOST_CENSORED)
    # What a sparse history costs depends on its sales: they set its merged periods, or the terms that it could show.
    selling = np.diff(sales.stored.bounds)
    is_sparse, done = ~merged & (_SPARSE * selling < lengths) & (lengths >= 2 * _LEAST_TO_MERGE), 0
    for kind, key in ((~merged & ~is_sparse, lengths), (is_sparse, selling), (merged, selling)):
        order = np.argsort(-key * kind, kind="stable")[: np.count_nonzero(lengths * kind)]
        while len(order):
            report_progress(done / lengths.sum())
            groups, order = np.split(order, [min(_MOST_PERIODS // lengths[order].max() + 1, most)])
            done += lengths[groups].sum()
            yield groups


def _merged_periods(sales: SalesTable, groups: Places, apart: int) -> tuple[Periods, Array]:
    """The periods and their spans. Those double with the distance from a line, but the last `apart` are single."""
    stored, calendar = sales.stored, sales.calendar
    assert calendar is not None
    rows = ranges(stored.bounds[groups], stored.bounds[groups + 1])[1]
    lengths, ends = stored.zeros[rows, None] + 1, np.r_[0, sales.sizes[groups].cumsum()]
    # These are positions among all of the periods, end to end.
    firsts, steps = lengths.cumsum() - lengths[:, 0], 2 ** np.arange(int(lengths.max()).bit_length())
    steps = np.where(2 * steps <= lengths, steps, 0)
    cuts = firsts[:, None] + np.c_[steps, (lengths + 1 - steps) % lengths * (steps > 1)]
    cuts = np.sort(np.r_[firsts, cuts.ravel(), (ends[1:, None] - np.arange(apart + 1)).clip(0).ravel()])
    cuts, spans = cuts[:-1][np.diff(cuts) > 0], np.diff(cuts)[np.diff(cuts) > 0]
    owner = firsts.searchsorted(cuts, "right") - 1
    source, step = rows[owner], cuts - firsts[owner] + spans // 2
    arrays = {name: x[source] for name in ("price", "promo") if (x := getattr(stored, name)) is not None}
    for name in ("units", "row_numbers", "is_priced"):
        if (values := getattr(stored, name)) is not None:
            arrays[name] = values[source] * (step == 0)
    starts = calendar.starts[calendar.table.period(source, step)]
    others = dict.fromkeys(stored.others, np.full(len(cuts), np.nan))
    bounds = np.asarray(cuts.searchsorted(ends))
    periods = replace(stored, bounds=bounds, starts=starts, weekdays=None, others=others, **arrays)
    return periods, spans * 1.0


def unused_keys(sales: SalesTable) -> list[str]:
    """The columns of `Stack.unused`. Nothing is asked about one that the user said to keep as it is."""
    kept = set(map(name_key, as_list(sales.choices.get("keep"))))
    keys = [key for key in sales.stored.others if name_key(sales.other_columns[key]) not in kept]
    return [] if sales.plain else [key for key in keys if key not in sales.controls]


def stack_of(
    sales: SalesTable, groups: Places, without: Collection[str] = (), apart: int | None = None
) -> Stack:
    """These groups' periods, as yet with no regressors. Empty periods may be merged, if it is said how many of the
    last ones must stay `apart`."""
    if apart is not None and _merged(sales, apart)[groups].all():
        periods, spans = _merged_periods(sales, groups, apart)
    else:
        periods, spans = sales.filled(groups, {*_NEVER_FITTED, *without} - {"starts"}), None
    places, used = _padded(periods.bounds)
    names = ("starts", "price", "is_priced", "promo", "ads", "sold_out", "weekdays")
    arrays = {name: x[places] for name in {*names} - {*without} if (x := getattr(periods, name)) is not None}

    def columns(keys: Sequence[str]) -> Array:
        values = np.array([periods.others[key][places] for key in keys]).reshape(len(keys), *places.shape)
        return values.swapaxes(0, 1)

    days = None
    if periods.starts is not None and not (sales.plain or sales.counter):
        if sales.is_dated:
            days = days_of(periods.starts, sales.period)[places]
        elif sales.period:
            days = periods.starts[places].astype(float) * PERIOD_DAYS[sales.period]
    return Stack(
        groups=groups,
        used=used,
        units=periods.units[places] * used,
        rows=periods.row_numbers[places],
        days=days,
        regressors=columns([]),
        controls=columns(sales.controls),
        unused=columns(unused_keys(sales)),
        inflation=np.ones(len(groups)),
        spans=None if spans is None else spans[places],
        **arrays,
    )


def days_of(seconds: NDArray[np.int64], period: str | None) -> Array:
    """Days since 1970. Months count as equally long, so that each falls on one point of the season."""
    if PERIOD_DAYS.get(period or "", 0) >= PERIOD_DAYS["month"]:
        months = seconds.astype("datetime64[s]").astype("datetime64[M]")
        return months.astype(float) * PERIOD_DAYS["month"]
    return seconds // 60 / 1440


def cells_of(codes: Places, size: int) -> Places:
    """The codes end to end, with `size` numbers of its own for each product."""
    return np.ravel(codes + size * np.arange(len(codes))[:, None])


def totals(codes: Places, values: Array | Mask, size: int) -> Array:
    """For each product, the sum of the `values` that have each of `size` codes."""
    return sums(cells_of(codes, size), values.ravel(), size * len(codes)).reshape(-1, size)


def combined(amounts: Array, rows: Array) -> Array:
    """For each product, the sum of so much of each row."""
    return np.einsum("...k,...kn->...n", amounts, rows)


def inner(rows: Array, others: Array) -> Array:
    """For each product, the inner product of each row with each other. A matrix product is slow for so few."""
    if rows.shape[1] * others.shape[1] < 40:
        return np.vecdot(rows[:, :, None], others[:, None])
    return rows @ others.mT


def diagonals(matrices: Array) -> Array:
    """A view, which can be written to."""
    return np.einsum("...ii->...i", matrices)


def inverted(gram: Array, known: Mask) -> Array:
    """The inverse for the columns that are `known`, and 0 for the rest."""
    both, eye = known[:, None] & known[..., None], np.eye(known.shape[1])
    gram = np.where(both, gram * (1 + 1e-14 * eye) + 1e-100 * eye, eye)
    return (1 / gram if len(eye) < 2 else np.linalg.inv(gram)) * both
