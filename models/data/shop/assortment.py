"""A list of prices, costs and demands as figures: which products compete, and which rows share a price."""

from collections.abc import Mapping
from copy import copy
from typing import Any

import numpy as np
import pandas as pd

from ...core.checks import check_value
from ...core.declarations import MONEY_PER_UNIT, NUMBER, SHARE, UNITS, UNITS_PER_TIME, Array, Bounded, Range
from ...core.errors import InputError
from ...core.printing import Listing
from ..lists.columns import COST, DOUBT, ELASTICITY_ENDS, PRICE_RANGE, includes_tax
from ..lists.fields import read_figures
from ..lists.fit_list import PRICES_SEEN, SUBSTITUTION_ENDS
from ..lists.labels import is_sales_history, listed_twice, product_names
from ..lists.units import PACK, is_cost_of_a_case
from ..tables.cells import quoted
from ..tables.table import Table
from .shop_list import USUAL_DEMAND, ShopList
from .stock_list import demand_unit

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
    Bounded(PACK, "Case size", UNITS, "It is used only if the cost is that of a case.", valid=_SANE),
    Bounded("category", "Category"),
    Bounded("store", "Store"),
)  # fmt: skip
NEEDED = ("price", COST, "demand_rate")
DEFAULTS = {"tax_rate": 0.0, "cost_change": 0.0, "max_move": 0.1}
_USUAL = {
    "price": r"(current|today'?s?) price",
    "demand_rate": rf"{USUAL_DEMAND}|(units|qty|quantity)( sold)?|sold|volume|menge|absatz",
    "cost_change": r"cost (rise|increase)",
    "new_price": r"(proposed|planned) price",
    "category": r"(product )?(category|group)|kategorie|warengruppe|catégorie|categoría",
    "store": r"shop|branch|location|filiale",
}


class Assortment(ShopList):
    """The cells of a list, read once. `values` has an array for every figure, with NaN where a row gives none.

    `fit_warnings` says why a row's fit is doubtful, and `seen` has the ends of the prices that it saw. `errors` has half the width of
    the 95% intervals of the elasticity and the substitution. Rows with the same `item` are one product in several stores.
    `keys` name the rows in a way that outlasts a new fit, which may put them in another order.
    """

    fields, texts, usual = FIELDS, ("category", "store"), _USUAL
    computed = ("best_price", "price_change", "capped", "best_units", "best_gain", "your_gain", "break_even")

    def __init__(self, table: Table, chosen: Mapping[str, str | None]) -> None:
        super().__init__(table, chosen)
        if is_sales_history(self.table):
            raise InputError(
                "This is a sales history, and not a list with a row for each product. Fit it first."
            )
        self.values = v = {name: self._read(name) for name in FIELDS if name not in self.texts}
        self.category, self.store = (self.text(self.columns.get(name)) for name in self.texts)
        self.fit_warnings, self.seen = self.text(DOUBT), [self._numbers(name) for name in PRICES_SEEN]
        # A regular price is often the highest that a fit saw. As a limit, that would forbid every rise.
        for name, seen in zip(PRICE_RANGE, self.seen, strict=True):
            if name not in chosen:
                v[name] = np.where(np.isclose(v[name], seen), np.nan, v[name])
        self.errors = [
            np.nan_to_num(np.abs(self._numbers(high) - self._numbers(low)) / 2)
            for low, high in (ELASTICITY_ENDS, SUBSTITUTION_ENDS)
        ]
        heading = self.columns.get(COST, "")
        # A fit writes 0 where it found no elasticity.
        v["price_elasticity"] = np.where(
            (self.fit_warnings != "") & (v["price_elasticity"] == 0), np.nan, v["price_elasticity"]
        )
        if heading and is_cost_of_a_case(heading, v[COST], v[PACK], v["price"]):
            self.notes.append(f"{quoted(heading)} is taken as the cost of a case.")
            self.refuse(~(v[PACK] > 0), f"`{COST}` is for a case, so it needs a `{PACK}`.")
            v[COST] = v[COST] / np.where(v[PACK] > 0, v[PACK], 1)
        self.period = demand_unit(self.table, self.columns.get("demand_rate", "")) or "period"
        self._name_rows()

    def with_substitution(self, substitution: float) -> "Assortment":
        """With this in every category, and taken as certain. If there is no category, all the products are one."""
        other = copy(self)
        other.values = self.values | {"substitution": np.full(len(self.table), substitution)}
        other.errors = [self.errors[0], 0 * self.errors[1]]
        other.category = self.category if (self.category != "").any() else self.category + "all"
        return other

    def filled(self, shared: Mapping[str, Any]) -> "Assortment":
        """With `shared` in the empty cells. Its `values` also number each row's category, as `group`."""
        other = copy(self)
        other.values, other.faults, other.notes = dict(self.values), self.faults.copy(), [*self.notes]
        other._fill({name: shared[key] for name, key in other.given(shared, NEEDED).items()})
        return other

    def _fill(self, given: dict[str, Any]) -> None:
        category = np.where(self.category == "", str(given.pop("category", "")), self.category)
        v, faults, notes = self.values, self.faults, self.notes
        for name, value in (DEFAULTS | given).items():
            v[name] = np.where(np.isnan(v[name]), check_value(FIELDS[name], value), v[name])
        for name, heading in self.columns.items():
            if includes_tax(heading) == (name == COST) and FIELDS[name].unit == MONEY_PER_UNIT:
                v[name] = v[name] * (1 + v["tax_rate"]) ** (-1 if name == COST else 1)
                notes.append(
                    f"{quoted(heading)} is converted at the `tax_rate`, since prices include tax and costs do not."
                )
            elif includes_tax(heading) and not v["tax_rate"].any():
                notes.append(f"{quoted(heading)} includes sales tax, which is taken as 0. Give `tax_rate`.")
        for name in NEEDED:
            self.refuse(np.isnan(v[name]), f"`{name}` is empty.")
        self.refuse(v["min_price"] > v["max_price"], "`min_price` is above `max_price`.")
        v["group"] = numbered(
            pd.Series(category, dtype=object).str.normalize("NFKC").str.casefold().to_numpy(),
            np.where(category == "", self.item, -1),
        )
        stated = np.where((faults == "") & (category != ""), v["substitution"], np.nan)
        counts = (
            pd.DataFrame({"group": v["group"], "value": stated})
            .value_counts(sort=False)
            .sort_values(ascending=False, kind="stable")
        )
        commonest = counts.index.to_frame(index=False).drop_duplicates("group").set_index("group")["value"]
        v["substitution"] = commonest.reindex(v["group"], fill_value=0).to_numpy(float)
        self.refuse(
            np.abs(stated - v["substitution"]) > 1e-9,
            "`substitution` differs from that of the rest of its category.",
        )

    def _read(self, name: str) -> Array:
        if name not in self.columns:
            return np.full(len(self.table), np.nan)
        faults = self.faults.copy() if name == PACK else self.faults
        return read_figures(self.table, FIELDS[name], self.columns[name], faults)

    def _numbers(self, column: str) -> Array:
        is_there = column in self.table.columns
        return self.table.numbers(column).to_numpy() if is_there else np.full(len(self.table), np.nan)

    def _name_rows(self) -> None:
        table, used = self.table, list(self.columns.values())
        spare = [c for c in table.columns if c not in used and not c.startswith("fit_")]
        used += [c for c in spare[:4] if any((self.text(c) == x).all() for x in (self.store, self.category))]
        self.names = product_names(table, used).to_numpy(object)
        # Two rows of one name in one store are two products.
        turn = pd.Series(self.names).groupby(numbered(self.names, self.store)).cumcount()
        self.item = numbered(self.names, turn.to_numpy())
        self.keys = self.names + "\t" + self.store + "\t" + turn.to_numpy().astype(str).astype(object)
        if DOUBT not in table.columns:
            self.note_unused([c for c in spare if c not in used][1:])
        if turn.any() and (twice := listed_twice(table, used)):
            self.notes.append(f"Listed more than once: {twice}.")


def numbered(*keys: Any) -> Any:
    """A number from 0 for each different combination of the keys, in the order in which they first come."""
    codes = np.zeros(len(keys[0]), int)
    for key in keys:
        codes = pd.factorize(codes * len(codes) + pd.factorize(key)[0])[0]
    return codes
