"""A list of prices, costs and demands as figures: which products compete, and which rows share a price."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.checks import check_value
from ...core.declarations import MONEY_PER_UNIT, NUMBER, SHARE, UNITS, UNITS_PER_TIME, Array, Bounded, Range
from ...core.errors import InputError, joined, listed
from ...core.printing import Listing
from ..lists.columns import COST, DOUBT, ELASTICITY_ENDS, MESSAGE, STATUS, includes_tax, is_named_for
from ..lists.fields import field_named, first_faults, match_fields, read_figures
from ..lists.fit_list import FIT_STORE, SUBSTITUTION_ENDS
from ..lists.labels import is_sales_history, listed_twice, product_names
from ..lists.units import PACK, is_cost_of_a_case
from ..tables.cells import MAX_PRODUCTS, check_shape, quoted, some
from ..tables.table import Table
from .stock_list import USUAL_DEMAND, demand_unit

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
NEEDED, TEXTS = ("price", COST, "demand_rate"), ("category", "store")
SEEN = ("fit_min_price", "fit_max_price")
DEFAULTS = {"tax_rate": 0.0, "cost_change": 0.0, "max_move": 0.1}
COMPUTED = ("best_price", "price_change", "capped", "best_units", "best_gain", "your_gain", "break_even", STATUS, MESSAGE)  # fmt: skip
_USUAL = {
    "price": r"(current|today'?s?) price",
    "demand_rate": rf"{USUAL_DEMAND}|(units|qty|quantity)( sold)?|sold|volume|menge|absatz",
    "cost_change": r"cost (rise|increase)",
    "new_price": r"(proposed|planned) price",
    "category": r"(product )?(category|group)|kategorie|warengruppe|catégorie|categoría",
    "store": r"shop|branch|location|filiale",
}


def price_columns(table: Table, chosen: Mapping[str, str | None] | None = None) -> dict[str, str]:
    fitted = {"store": FIT_STORE} if FIT_STORE in table.columns else {}
    return match_fields(FIELDS, table, {**fitted, **(chosen or {})}, _USUAL)


class Assortment:
    """The cells of a list, read once. `values` has an array for every figure, with NaN where a row gives none.

    `faults` has each bad row's reason, and `doubts` the reason why a row's fit is doubtful. `errors` has half the width of
    the 95% intervals of the elasticity and the substitution. Rows with the same `item` are one product in several stores.
    `keys` name the rows in a way that outlasts a new fit, which may put them in another order.
    """

    def __init__(self, table: Table, chosen: Mapping[str, str | None] | None = None) -> None:
        check_shape(len(table), len(table.columns), MAX_PRODUCTS, spare_rows=0)
        computed, self.notes = [c for c in table.columns if c in COMPUTED], list(table.notes)
        if STATUS in computed:  # Its commas are ours, and say nothing about the user's decimals.
            table = replace(table, is_comma_separated=False)
        elif computed:
            self.notes.append(
                f"Left out, since results go under such names: {some([*map(quoted, computed)])}."
            )
        self.table = table = table.without(computed)
        if is_sales_history(table):
            raise InputError(
                "This is a sales history, and not a list with a row for each product. Fit it first."
            )
        self.faults, self.columns = first_faults(table), price_columns(table, chosen)
        self.values = {name: self._read(name) for name in FIELDS if name not in TEXTS}
        self.category, self.store = (self._text(self.columns.get(name)) for name in TEXTS)
        self.doubts = self._text(DOUBT)
        self.seen = [self._numbers(name) for name in SEEN]
        if DOUBT in table.columns and "max_price" in self.columns and SEEN[1] not in table.columns:
            self.notes.append(
                "A fit's list keeps the best prices to those that were seen, which may forbid every rise. "
                "To allow higher ones, ignore the column max_price."
            )
        self.errors = [
            np.nan_to_num(np.abs(self._numbers(high) - self._numbers(low)) / 2)
            for low, high in (ELASTICITY_ENDS, SUBSTITUTION_ENDS)
        ]
        v, heading = self.values, self.columns.get(COST, "")
        # A fit writes 0 where it found no elasticity.
        v["price_elasticity"] = np.where(
            (self.doubts != "") & (v["price_elasticity"] == 0), np.nan, v["price_elasticity"]
        )
        if heading and is_cost_of_a_case(heading, v[COST], v[PACK], v["price"]):
            self.notes.append(f"{quoted(heading)} is taken as the cost of a case.")
            refuse(self.faults, ~(v[PACK] > 0), f"`{COST}` is for a case, so it needs a `{PACK}`.")
            v[COST] = v[COST] / np.where(v[PACK] > 0, v[PACK], 1)
        self.period = demand_unit(table, self.columns.get("demand_rate", "")) or "period"
        self._name_rows(chosen or {})

    def with_substitution(self, substitution: float) -> "Assortment":
        """With this in every category, and taken as certain. If there is no category, all the products are one."""
        other = copy(self)
        other.values = self.values | {"substitution": np.full(len(self.table), substitution)}
        other.errors = [self.errors[0], 0 * self.errors[1]]
        other.category = self.category if (self.category != "").any() else self.category + "all"
        return other

    def filled(self, shared: Mapping[str, Any]) -> tuple[dict[str, Array], Any, Any, list[str]]:
        """The figures with `shared` in their empty cells, each row's category, the faults, and notes."""
        given = {field_named(FIELDS, name).name: x for name, x in shared.items() if x is not None}
        if "store" in given:
            raise InputError("The store must be a column of the list.", ("store",))
        if lacking := [name for name in NEEDED if name not in {*self.columns, *given}]:
            raise InputError(
                f"There is no column for {listed(lacking)}. Add one, or give one value for all rows.", lacking
            )
        notes = [
            f"The value of `{name}` for all rows is used only where its column is empty."
            for name in given
            if name in self.columns
        ]
        category = np.where(self.category == "", str(given.pop("category", "")), self.category)
        v, faults = dict(self.values), self.faults.copy()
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
            refuse(faults, np.isnan(v[name]), f"`{name}` is empty.")
        refuse(faults, v["min_price"] > v["max_price"], "`min_price` is above `max_price`.")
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
        refuse(
            faults,
            np.abs(stated - v["substitution"]) > 1e-9,
            "`substitution` differs from that of the rest of its category.",
        )
        return v, category, faults, notes

    def _read(self, name: str) -> Array:
        if name not in self.columns:
            return np.full(len(self.table), np.nan)
        faults = self.faults.copy() if name == PACK else self.faults
        return read_figures(self.table, FIELDS[name], self.columns[name], faults)

    def _text(self, column: str | None) -> Any:
        is_there = column in self.table.columns
        return (
            self.table.text(str(column)).to_numpy(object)
            if is_there
            else np.full(len(self.table), "", object)
        )

    def _numbers(self, column: str) -> Array:
        is_there = column in self.table.columns
        return self.table.numbers(column).to_numpy() if is_there else np.full(len(self.table), np.nan)

    def _name_rows(self, chosen: Mapping[str, str | None]) -> None:
        table, used = self.table, list(self.columns.values())
        spare = [c for c in table.columns if c not in used and not c.startswith("fit_")]
        used += [c for c in spare[:4] if any((self._text(c) == x).all() for x in (self.store, self.category))]
        self.names = product_names(table, used).to_numpy(object)
        # Two rows of one name in one store are two products.
        turn = pd.Series(self.names).groupby(numbered(self.names, self.store)).cumcount()
        self.item = numbered(self.names, turn.to_numpy())
        self.keys = self.names + "\t" + self.store + "\t" + turn.to_numpy().astype(str).astype(object)
        if taken := [
            f"{quoted(column)} is taken as `{name}`"
            for name, column in self.columns.items()
            if name not in chosen and column != FIT_STORE and not is_named_for(FIELDS[name], column)
        ]:
            self.notes.append(f"The column {joined(taken)}.")
        if DOUBT not in table.columns and (unused := [quoted(c) for c in spare if c not in used][1:]):
            self.notes.append(f"Not used: {some(unused, 10)}.")
        if turn.any() and (twice := listed_twice(table, used)):
            self.notes.append(f"Listed more than once: {twice}.")


def refuse(faults: Any, where: Any, reason: str) -> None:
    faults[where & (faults == "")] = reason


def numbered(*keys: Any) -> Any:
    """A number from 0 for each different combination of the keys, in the order in which they first come."""
    codes = np.zeros(len(keys[0]), int)
    for key in keys:
        codes = pd.factorize(codes * len(codes) + pd.factorize(key)[0])[0]
    return codes
