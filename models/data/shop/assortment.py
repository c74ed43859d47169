"""A list of prices, costs and demands as figures: which products compete, and which rows share a price."""

import re
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.declarations import Array, Bounded
from ...core.errors import InputError
from ...core.printing import Listing
from ...core.ranges import Range
from ...core.units import MONEY_PER_UNIT, NUMBER, SHARE, UNITS, UNITS_PER_TIME
from ..lists.columns import COST, EARLIER_COST, ELASTICITY_ENDS, PACK, PRICE_RANGE, Chosen, ListKind
from ..lists.costs import joined_costs
from ..lists.fit_list import PRICES_SEEN, SUBSTITUTION_ENDS, FitColumns
from ..lists.headings import USUAL_DEMAND, is_synonym
from ..lists.labels import is_sales_history, product_names, unused_columns
from ..lists.reading import ListRows, demand_unit
from ..sales.grouping import combined
from ..tables.cells import PerCent
from ..tables.table import Table
from .messages import message

_NEW, _OLD = (
    re.compile(rf"\(?(?<![a-z])({words})(?![a-z])\)?", re.IGNORECASE)
    for words in ("new|next|revised", "old|current|previous|prior|existing|today'?s?")
)
_PRICE, _SANE = Range(1e-6, 1e12), Range(0, 1e12)
FIELDS: Mapping[str, Bounded] = Listing(
    Bounded("price", "Price", MONEY_PER_UNIT, "Today's shelf price.", valid=_PRICE),
    Bounded(COST, "Unit cost", MONEY_PER_UNIT, "Today's cost, without sales tax.", valid=_SANE),
    Bounded("demand_rate", "Demand", UNITS_PER_TIME, "The units sold at today's prices.", valid=_SANE),
    Bounded(
        "price_elasticity", "Price elasticity", NUMBER,
        "The per cent of units lost when the price rises by 1% and the other prices stay.", valid=Range(0, 100),
    ),
    Bounded(
        "substitution", "Substitution", SHARE,
        "About this share of the shoppers whom a product loses buy another product of its category.",
        valid=Range(0, 1, open_high=True),
    ),
    Bounded("tax_rate", "Sales tax", SHARE, "The tax that shelf prices include.", valid=Range(0, 1)),
    Bounded("cost_change", "Change in cost", SHARE, "By how much the unit costs rise or fall.", valid=Range(-1, 4)),
    Bounded("new_price", "Your price", MONEY_PER_UNIT, "A shelf price that you want to try.", valid=_PRICE),
    Bounded("max_move", "Largest move", SHARE, "No best price is further than this from today's.", valid=Range(0, 100)),
    Bounded("min_price", "Lowest price", MONEY_PER_UNIT, valid=_SANE),
    Bounded("max_price", "Highest price", MONEY_PER_UNIT, valid=_PRICE),
    Bounded(PACK, "Case size", UNITS, "It converts the figures that are by the case.", valid=_SANE),
    Bounded("category", "Category"),
    Bounded("store", "Store"),
)  # fmt: skip
_USUAL = {
    "price": r"(current|today'?s?) price",
    "demand_rate": rf"{USUAL_DEMAND}|(units|qty|quantity)( sold)?|sold|volume|menge|absatz",
    "cost_change": r"cost (rise|increase)",
    "new_price": r"(proposed|planned) price",
    "category": r"(product )?(category|group)|kategorie|warengruppe|catégorie|categoría",
    "store": r"shop|branch|location|filiale",
}
PRICE_LIST = ListKind(
    FIELDS,
    results=("best_price", "price_change", "capped", "best_units", "best_gain", "your_gain", "break_even"),
    needed=("price", COST, "demand_rate"),
    defaults={"tax_rate": 0.0, "cost_change": 0.0, "max_move": 0.1},
    texts=("category", "store"),
    optional=(PACK,),
    decisions=("new_price", "demand_rate"),
    usual=_USUAL,
)


def with_costs(products: Table, costs: Table) -> Table:
    """A "New cost" beside today's cost, in either file, gives each product's change in cost.

    The prices that a fit saw are no limits, so they give way to any limits in the cost list.
    """
    seen = [
        limit
        for limit, same in zip(PRICE_RANGE, PRICES_SEEN, strict=True)
        if {limit, same} <= {*products.columns} and (products.text(limit) == products.text(same)).all()
    ]
    new = [x for x in costs.columns if _NEW.search(x) and is_synonym(COST, _NEW.sub("", x))]
    old = [x for x in costs.columns if x not in new and is_synonym(COST, _OLD.sub("", x))]
    products = products.without(seen)
    if len(new) != 1 or len(old) > 1 or "cost_change" in PRICE_LIST.match(costs):
        return joined_costs(PRICE_LIST, products, costs)
    joined = joined_costs(PRICE_LIST, products, _with_change(costs, old[0], new[0]) if old else costs)
    if not old and {EARLIER_COST, COST} <= {*joined.columns}:
        joined = _with_change(joined, EARLIER_COST, COST)
    elif not old:
        return joined
    notes = [x for x in joined.notes if getattr(x, "code", "") not in ("costs_replaced", "costs_taken_as")]
    return replace(joined, notes=(*notes, message("new_cost", column=new[0])))


def _with_change(table: Table, old: str, new: str) -> Table:
    """Today's cost and its change, in place of an `old` and a `new` cost. A cell that is no cost refuses its row."""
    before, after = table.numbers(old), table.numbers(new)
    change = (after / before.where(before > 0) - 1).round(9)
    shares = pd.Series([*map(PerCent, change)], change.index, dtype=object)
    heading = COST if old == EARLIER_COST else _OLD.sub("", old).strip(" _")
    columns = {
        heading: table.cells[old].where(table.text(old) != "", table.cells[new]),
        "cost_change": shares.where(change.notna(), table.cells[new].where(after.isna(), "")),
    }
    return replace(table, cells=table.cells.drop(columns=[old, new]).assign(**columns))


class Assortment(ListRows):
    """The cells of a price list, read once, so that it can be `filled` again and again while a slider is held.

    `fit_warnings` says why a row's fit is doubtful, and `seen` has the ends of the prices that it saw. `errors` has half the width of
    the 95% intervals of the elasticity and the substitution. Rows with the same `item` are one product in several stores.
    `keys` name the rows in a way that outlasts a new fit, which may put them in another order.
    """

    def __init__(self, table: Table, chosen: Chosen) -> None:
        super().__init__(PRICE_LIST, table, chosen)
        if is_sales_history(self.table):
            raise InputError(
                "This is a sales history, and not a list with a row for each product. Fit it first."
            )
        own, fitted = self.own, FitColumns(self.table)
        self.fit_warnings, self.seen = fitted.warnings, [*map(fitted.numbers, PRICES_SEEN)]
        # A regular price is often the highest that a fit saw. As a limit, that would forbid every rise.
        for name, seen in zip(PRICE_RANGE, self.seen, strict=True):
            if name in own and name not in chosen:
                own[name] = np.where(np.isclose(own[name], seen), np.nan, own[name])
        if (elasticity := own.get("price_elasticity")) is not None:  # A fit writes 0 where it found none.
            own["price_elasticity"] = np.where(
                (self.fit_warnings != "") & (elasticity == 0), np.nan, elasticity
            )
        self.errors = [
            np.nan_to_num(np.abs(fitted.numbers(high) - fitted.numbers(low)) / 2)
            for low, high in (ELASTICITY_ENDS, SUBSTITUTION_ENDS)
        ]
        self.period = demand_unit(PRICE_LIST, self.table, self.headings) or "period"
        self._name_rows()

    def with_substitution(self, substitution: float) -> "Assortment":
        """With this in every category, and taken as certain. If there is no category, all the products are one."""
        other, category = copy(self), self.column("category")
        category = category if (category != "").any() else category + "all"
        other.own = self.own | {"substitution": np.full(len(self), substitution), "category": category}
        other.errors = [self.errors[0], 0 * self.errors[1]]
        return other

    def filled(self, shared: Mapping[str, Any]) -> "Assortment":
        """A copy whose `values` have every field, and number each row's category as `group`."""
        other = copy(self)
        other.faults, other.notes = self.faults.copy(), [*self.notes]
        other.fill(shared)
        other.values = v = {name: other.column(name) for name in FIELDS}
        other.refuse(v["min_price"] > v["max_price"], "`min_price` is above `max_price`.")
        categories = pd.Series(v["category"], dtype=object).str.normalize("NFKC").str.casefold().to_numpy()
        v["group"] = combined(
            [pd.factorize(categories)[0], np.where(categories == "", self.item, 0)], len(self)
        )
        stated = np.where((other.faults == "") & (categories != ""), v["substitution"], np.nan)
        v["substitution"] = _commonest(stated, v["group"])
        other.refuse(
            np.abs(stated - v["substitution"]) > 1e-9,
            "`substitution` differs from that of the rest of its category.",
        )
        return other

    def _name_rows(self) -> None:
        table, used, store = self.table, list(self.columns.values()), self.column("store")
        # A fit's list has its store and category twice, and neither is part of a product's name.
        places = store, self.column("category")
        used += [
            c for c in unused_columns(table, used)[:4] if any((table.text(c) == x).all() for x in places)
        ]
        self.names = product_names(table, used)
        names = self.names.to_numpy(object)
        # Two rows of one name in one store are two products.
        turn = self.names.groupby([names, store]).cumcount().to_numpy()
        self.item = combined([pd.factorize(names)[0], turn], len(self))
        self.keys = names + "\t" + store + "\t" + turn.astype(str).astype(object)
        self.note_unused()
        if turn.any():
            self.note_repeats()


def _commonest(values: Array, groups: Any) -> Array:
    """For each row, the value that most of its group give, or the first of several such. It is 0 if none gives any."""
    rows, found = np.flatnonzero(~np.isnan(values)), np.zeros(len(values))
    pairs = combined([groups[rows], pd.factorize(values[rows])[0]], len(rows))
    rows = rows[np.lexsort((rows, -np.bincount(pairs)[pairs]))]
    named, first = np.unique(groups[rows], return_index=True)
    found[named] = values[rows[first]]
    return np.asarray(found[groups])
