"""What a change of prices or costs does to a shop's margin: today, hold, pass on, yours and best."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.prices import Cents, Endings
from ...core.declarations import Array, Mask
from ...core.wording import Wording, count, percent
from ..lists.columns import COST, MESSAGE
from ..lists.reading import ListResult, as_share, notes_sheet
from ..sales.grouping import combined
from ..tables.table import Table
from .assortment import PRICE_LIST, Assortment, with_costs
from .messages import counted_notes, row_messages
from .substitution import Shelf, best_chain_prices, best_prices

PLANS = {"today": "Today", "hold": "Hold", "pass_on": "Pass on", "yours": "Yours", "best": "Best"}
PRICE_SHEET = "Shelflab price list"


class PricePlans(ListResult):
    r"""The five plans for a list. `totals` has the margin of each, and `summary` also its units, takings and gain.

    `frame` has the user's columns and then the computed ones, indexed by row number. `warnings` marks the rows that have
    each code. The arrays in `prices` and `shelf` have only the rows that are `is_sound`.

    >>> from shelflab.models.data import plan_prices, read_table
    >>> plans = plan_prices(read_table(b"Item,price,unit_cost,demand_rate,price_elasticity\nTea,4,2.1,100,2"))
    >>> plans.frame["best_price"].tolist(), round(plans.totals["today"])
    ([4.2], 190)
    """

    source: Assortment

    def __init__(
        self, source: Assortment, shared: Mapping[str, Any], endings: Endings | None = None, per_store: bool = False,
        typed: Mapping[str, float] | None = None,
    ) -> None:  # fmt: skip
        """`typed` has the user's own prices by the `keys` of the source. They replace those in the list."""
        self.source = source = source.filled(shared)
        if typed:
            source.values["new_price"] = np.array([*map(typed.get, source.keys, source.values["new_price"])])
        self._endings, self._grid = endings, endings or Cents()
        self.is_sound = sound = source.faults == ""
        self._values = v = {name: x[sound] for name, x in source.values.items()}
        self._group, price = pd.factorize(v["group"])[0], v["price"]
        self.item = (
            np.arange(len(price)) if per_store else combined([source.item[sound], self._group], len(price))
        )
        self._is_known = ~np.isnan(v["price_elasticity"])
        self._is_free = self._is_known & (source.fit_warnings[sound] == "")
        self._low = np.fmax(price * np.maximum(1 - v["max_move"], 1e-3), v["min_price"])
        self._high = np.fmin(price * (1 + v["max_move"]), v["max_price"])
        self.shelf = Shelf(
            price, v[COST] * (1 + v["cost_change"]), v["demand_rate"], np.nan_to_num(v["price_elasticity"]),
            v["substitution"], v["tax_rate"], combined([self._group, pd.factorize(v["store"])[0]], len(price)),
        )  # fmt: skip
        best, self._is_capped = self._best(self.shelf)
        yours = np.where(self._is_known & (v["new_price"] > 0), v["new_price"], price)
        self.prices = dict(
            zip(PLANS, (price, price, self._passed_on(v["cost_change"]), yours, best), strict=True)
        )

    def _passed_on(self, change: Any) -> Array:
        return np.asarray(self.shelf.price * np.where(self._is_free, np.maximum(1 + change, 1e-3), 1))

    def _best(self, shelf: Shelf) -> tuple[Array, Mask]:
        if not len(shelf.price):
            return shelf.price, self._is_free
        # A row that must stay has no allowed price but today's.
        low, high = np.where(self._is_free, self._low, 2), np.where(self._is_free, self._high, 1)
        if self.item.max() + 1 == len(low):
            return best_prices(shelf, low, high, self._grid)
        return best_chain_prices(
            shelf,
            low,
            high,
            self._grid,
            combined([self.item, self._is_free.astype(np.intp)], len(low)),
            self._group,
        )

    @cached_property
    def units(self) -> dict[str, Array]:
        return {plan: self.shelf.units(prices) for plan, prices in self.prices.items()}

    @cached_property
    def margins(self) -> dict[str, Array]:
        today = replace(self.shelf, cost=self._values[COST])
        return {
            plan: (today if plan == "today" else self.shelf).margins(x) for plan, x in self.prices.items()
        }

    @property
    def totals(self) -> dict[str, float]:
        return {plan: float(x.sum()) for plan, x in self.margins.items()}

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each plan. Takings include tax. `gain` is over holding, and `low` and `high` are its 95% interval."""
        rows = {}
        for plan, margin in self.totals.items():
            takings, gain = self.units[plan] * self.prices[plan], margin - self.totals["hold"]
            net, error = (takings / (1 + self.shelf.tax_rate)).sum(), self._error(self.prices[plan]) or np.nan
            rows[plan] = {
                "units": self.units[plan].sum(), "takings": takings.sum(), "margin": margin,
                "margin_share": margin / net if net else np.nan, "gain": gain, "low": gain - error, "high": gain + error,
            }  # fmt: skip
        return pd.DataFrame.from_dict(rows, orient="index")

    def _error(self, prices: Array) -> float:
        """Half the 95% interval of the margin, by the delta method. A product's errors in several stores add up."""
        shelf = self.shelf
        elasticity, substitution = (x[self.is_sound] for x in self.source.errors)
        slope = shelf.units(prices) * (shelf.unit_margin(prices) - shelf.opportunity_cost(prices))
        own = slope * np.log(prices / shelf.price) * elasticity / shelf.damping
        step = 1e-4 * substitution * ("substitution" in self.source.columns)
        shared = 1e4 * (
            replace(shelf, substitution=shelf.substitution - step).margins(prices) - shelf.margins(prices)
        )
        parts = np.r_[np.bincount(self.source.item[self.is_sound], own), np.bincount(self._group, shared)]
        return float(np.sqrt((parts**2).sum()))

    @cached_property
    def warnings(self) -> dict[str, Mask]:
        v, yours, best = self._values, self.prices["yours"], self.prices["best"]
        lowest, highest = (x[self.is_sound] for x in self.source.seen)
        has_none = self._grid.first_from(self._low) > self._grid.last_up_to(self._high)
        found = {
            "doubtful": self.source.fit_warnings[self.is_sound] != "",
            "no_elasticity": ~self._is_known,
            "no_price": self._is_free & has_none & (v["max_move"] > 0),
            "capped": self._is_capped,
            "unseen": (best != v["price"]) & ((best < lowest) | (best > highest)),
            "below_cost": self.shelf.unit_margin(best) < 0,
            "outside_limits": (yours != v["price"]) & ((yours < v["min_price"]) | (yours > v["max_price"])),
        }
        return {code: self._on_all_rows(where) == 1 for code, where in found.items()}

    def _on_all_rows(self, values: Any) -> Array:
        spread = np.full(len(self.is_sound), np.nan)
        spread[self.is_sound] = values
        return spread

    @cached_property
    def frame(self) -> pd.DataFrame:
        v, shelf, source, best = self._values, self.shelf, self.source, self.prices["best"]
        tried = np.where(v["new_price"] > 0, v["new_price"], shelf.price * (1 + v["cost_change"]))
        now, then = shelf.unit_margin(shelf.price), shelf.unit_margin(tried)
        can_pay = (tried != shelf.price) & (now > 0) & (then > 0)
        figures = {
            "best_price": best,
            "price_change": (best / shelf.price - 1).round(6),
            "capped": self._is_capped,
            "best_units": self.units["best"].round(4),
            "best_gain": (self.margins["best"] - self.margins["hold"]).round(4),
            "your_gain": (self.margins["yours"] - self.margins["hold"]).round(4),
            "break_even": (now / np.where(can_pay, then, np.nan) - 1).round(6),
        }
        figures = {name: self._on_all_rows(x) + 0.0 for name, x in figures.items()}
        messages = row_messages(source.fit_warnings, self.warnings, {}, Wording())
        to_check = self.warnings["doubtful"] | self.warnings["below_cost"]
        return source.results(figures | {"capped": self.warnings["capped"]}, to_check, messages)

    @cached_property
    def sheet(self) -> pd.DataFrame:
        """The price list to act on, in a shopkeeper's words."""
        source, done, v = self.source, self.frame, self._values
        yours = np.where(v["new_price"] > 0, v["new_price"], np.nan)
        is_asked = self._on_all_rows((yours > 0) | ~self._is_known) == 1
        sheet = pd.DataFrame(
            {
                "Product": source.names, "Store": source.values["store"], "Category": source.values["category"],
                "Today's price": self._on_all_rows(v["price"]), "Best price": done["best_price"],
                "Change (%)": (100 * done["price_change"]).round(1), "Gain": done["best_gain"].round(2),
                "Your price": self._on_all_rows(yours), "Your gain": done["your_gain"].round(2).where((yours > 0).any() & self.is_sound),
                "Break-even change in units (%)": (100 * done["break_even"]).round(1).where(is_asked), "Note": done[MESSAGE],
            }
        )  # fmt: skip
        return sheet.loc[:, (sheet.notna() & (sheet != "")).any()]

    @cached_property
    def items(self) -> pd.Series:
        """The name of each thing that has a price of its own, by its number in `item`. The largest takings come first."""
        first = np.unique(self.item, return_index=True)[1]
        names, stores = self.source.names.to_numpy(object)[self.is_sound][first], self._values["store"][first]
        names = pd.Series(names).where(
            ~pd.Series(names).duplicated(keep=False) | (stores == ""), names + ", " + stores
        )
        rows = self.source.table.cells.index[self.is_sound][first].astype(str).to_numpy(object)
        names = names.where(~names.duplicated(keep=False), names + " (row " + rows + ")")
        return names.iloc[
            np.argsort(-np.bincount(self.item, self.shelf.demand * self.shelf.price), kind="stable")
        ]

    @cached_property
    def moved(self) -> list[int]:
        """The `items` whose best price is not today's."""
        is_moved = np.bincount(self.item, self.prices["best"] != self.shelf.price) > 0
        return list(self.items.index[is_moved[self.items.index]])

    def keys_of(self, item: int) -> list[str]:
        return list(self.source.keys[self.is_sound][self.item == item])

    def price_of(self, item: int, plan: str) -> float:
        """The mean over its stores, by their demand."""
        rows = self.item == item
        return round(float(np.average(self.prices[plan][rows], weights=self.shelf.demand[rows] + 1e-12)), 9)

    def effect(self, item: int) -> tuple[float, float]:
        """What the user's price for this item gains on it and on its neighbours, with their other prices in place."""
        rows, yours = self.item == item, self.prices["yours"]
        change = self.margins["yours"] - self.shelf.margins(np.where(rows, self.shelf.price, yours))
        return float(change[rows].sum()), float(change[~rows].sum())

    def effect_in_words(self, item: int, wording: Wording) -> str:
        """Empty if the user has no price for this item."""
        rows = (self.item == item) & (self._values["new_price"] > 0)
        if not rows.any():
            return ""
        at, (own, others) = np.flatnonzero(rows)[0], self.effect(item)
        start = f"At {wording.price(self._values['new_price'][at])}, {self.items[item]}"
        if self._is_known[rows].any():
            verbs = ("gains" if own >= 0 else "loses"), ("gain" if others >= 0 else "lose")
            neighbours = f", and the other products {verbs[1]} {wording.money(abs(others))}" * (
                abs(others) > 1e-9
            )
            doubt = " Its fit is doubtful, so this may be far off." * (not self._is_free[rows].all())
            return (
                f"{start} {verbs[0]} {wording.money(abs(own))} {wording.fill('{a_time}')}{neighbours}.{doubt}"
            )
        needed = self.frame["break_even"].to_numpy()[self.is_sound][at]
        if np.isnan(needed):
            return (
                f"{start} has no break-even, since the price is today's or one of the two leaves no margin."
            )
        return f"{start} earns as much as at today's price if its units change by {percent(needed, signed=True)}."

    def surface(self, prices: Mapping[int, Array]) -> Array:
        """The margin of two items' categories, with the other prices at their best.

        It has a column for each price of the first item, and a row for each of the second.
        """
        near = np.isin(self._group, self._group[np.isin(self.item, [*prices])])
        shelf, item, best = self.shelf.of(near), self.item[near], self.prices["best"][near]

        def sums(rows: Mask, tried: Array) -> Array:
            """V and M of these rows, for each price and nest."""
            at = np.where(self._is_known[near][rows], tried, best[rows])
            v, nest = shelf.attraction(at, rows), shelf.nest[rows]
            parts = v, v * shelf.unit_margin(at, rows)
            return np.array([[np.bincount(nest, x, len(shelf.usual)) for x in part] for part in parts])

        across, along = (sums(item == each, x[:, None]) for each, x in prices.items())
        rest = ~np.isin(item, [*prices])
        total, earned = across[:, None] + along[:, :, None] + sums(rest, best[rest][None])[:, None]
        return np.asarray((earned * shelf.crowding(total)).sum(axis=-1))

    @property
    def limits(self) -> str:
        moves = np.unique(self._values["max_move"])
        most = percent(moves[0]) if len(moves) == 1 else "each row's largest move"
        return f"The best prices move by at most {most}" + (
            f", and end in {self._endings}." if self._endings else "."
        )

    def by_cost(self, changes: Iterable[float]) -> pd.DataFrame:
        """The margin of holding, passing on and the best prices, if every cost changes by each of these shares."""
        rows = {}
        for change in changes:
            shelf = replace(self.shelf, cost=self._values[COST] * (1 + change))
            plans = {"hold": shelf.price, "pass_on": self._passed_on(change), "best": self._best(shelf)[0]}
            rows[change] = {plan: shelf.margins(prices).sum() for plan, prices in plans.items()}
        return pd.DataFrame.from_dict(rows, orient="index")

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the totals leave out or assume."""
        rows = {
            "rows_left_out": ~self.is_sound,
            "rows_alone": (self.shelf.delta[self.shelf.nest] == 0) & (len(self.items) > 1),
            "rows_held": ~self._is_free,
            "rows_capped": self.warnings["capped"],
            "rows_unseen": self.warnings["unseen"],
        }
        return tuple(counted_notes("rows", rows))

    def sentence(self, wording: Wording) -> str:
        r"""The answer in words, with the currency and the unit of time of `wording`.

        >>> from shelflab.models import Wording
        >>> from shelflab.models.data import plan_prices, read_table
        >>> plans = plan_prices(read_table(b"Item,price,unit_cost,demand_rate,price_elasticity\nTea,4,2,100,2"))
        >>> plans.sentence(Wording())
        "Today's prices are the best within the limits."
        """
        s, a_time, money = self.summary.to_dict("index"), wording.fill("{a_time}"), wording.money
        parts, changes = [], np.unique(self._values["cost_change"])
        if changes.any():
            by = " to ".join(dict.fromkeys(percent(x, signed=True) for x in changes[[0, -1]]))
            way, amount = "falls" if s["today"]["gain"] > 0 else "rises", money(abs(s["today"]["gain"]))
            parts.append(
                f"Costs change by {by}. If you hold your prices, the margin {way} by {amount} {a_time}."
            )
        subjects = {
            "pass_on": "Passing it on earns",
            "yours": "Your prices earn",
            "best": "The best prices earn",
        }
        for plan, subject in subjects.items():
            if (self.prices[plan] != self.shelf.price).any():
                gain = f"{money(abs(s[plan]['gain']))} {a_time} {'more' if s[plan]['gain'] >= 0 else 'less'}"
                units = percent(s[plan]["units"] / (s["hold"]["units"] or np.nan) - 1, signed=True)
                parts.append(f"{subject} {gain} than holding, and units change by {units}.")
        if not self._is_free.any():
            parts.append("No price can be advised without an elasticity that can be trusted.")
        elif not self.moved:
            parts.append("Today's prices are the best within the limits.")
        if s["pass_on"]["margin"] > s["best"]["margin"] + 1e-9 * abs(s["best"]["margin"]):
            parts.append("Passing it on earns more only because it ignores your limits and endings.")
        return " ".join(parts)

    def _sheets(self) -> dict[str, pd.DataFrame]:
        sentence = self.sentence(Wording("¤", self.source.period)).replace("¤", "")
        return {PRICE_SHEET: self.sheet, **notes_sheet(sentence, *self.notes, *self.source.notes)}

    def _title(self) -> str:
        return f"Prices for {count(len(self.is_sound), 'row')}"

    def _printed(self) -> Mapping[str, Any]:
        return {"totals": self.totals, "notes": self.notes}


def plan_prices(
    table: Table,
    shared: Mapping[str, Any] | None = None,
    *,
    costs: Table | None = None,
    endings: Iterable[float] | float | None = None,
    columns: Mapping[str, str | None] | None = None,
    per_store: bool = False,
) -> PricePlans:
    r"""The prices of a list: today's, held, with costs passed on, the user's own, and the best under a nested logit.

    A bad row never stops the others. The interval of a gain comes from the fit's 95% intervals of the elasticities
    and the substitution by the delta method, with different products' errors taken as independent.

    Args:
        table: The list. A row needs `price`, `unit_cost`, `demand_rate`, and a `price_elasticity` for its price to move.
        shared: Values for all rows, by name. A share is written as in a cell: 0.08 or "8%", and "150%" but not 1.5.
        costs: A cost list, which is joined as by `join_costs`.
        endings: The endings that a best price may have, such as (0.49, 0.99). By default it is in whole cents.
        columns: The column that gives a name, where the heading does not say.
        per_store: Whether a product may have another price in each store.

    >>> from shelflab.models.data import plan_prices, read_table
    >>> juices = read_table(b"Item,price,unit_cost,demand_rate\nOwn,2,1.2,300\nBrand,3,2,100")
    >>> shared = {"price_elasticity": 2.5, "category": "all", "substitution": 0.5, "cost_change": 0.08}
    >>> plan_prices(juices, shared, endings=[0.09, 0.19, 0.29]).frame["best_price"].tolist()
    [2.19, 3.29]
    """
    source = Assortment(table if costs is None else with_costs(table, costs), columns or {})
    shared = {name: as_share(PRICE_LIST, name, x) for name, x in (shared or {}).items()}
    return PricePlans(source, shared, None if endings is None else Endings.of(endings), per_store)
