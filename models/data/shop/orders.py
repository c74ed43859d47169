"""What to order today: a periodic review with an order-up-to level, net of the stock on hand and on order."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core.distributions import stock_level
from ...core.errors import InputError, joined
from ...core.wording import Wording, count, number, percent, units
from ...supplier_terms.notes import in_cases
from ...supplier_terms.scoring import order_to_place
from ..lists.columns import COST, MESSAGE, STATUS
from ..lists.reading import ListResult, notes_sheet
from ..sales.table import SalesTable
from ..tables.table import Table
from .demand import Demand
from .history import period_of
from .messages import counted_notes, row_messages
from .stock_list import StockList

ORDER_SHEET, _MOST_SUPPLIERS = "Shelflab order sheet", 4
# A row with one of the others is marked `check`.
_REMARKS = ("poisson", "open_order", "on_offer", "own_demand")


class Orders(ListResult):
    r"""Today's order for each row of a stock list, with `notes` on the whole list.

    `frame` has the user's columns and then the computed ones, indexed by row number.

    `warnings` marks the rows that have each code. `replay` says how the rule would have done on the sales, if there
    were enough. `wording` has the unit of time that the figures are in.

    >>> from shelflab.models.data import plan_orders, read_table
    >>> stock = read_table(b"Item,on_hand,demand_rate,demand_sd\nTea,30,20,4")
    >>> plan_orders(stock, {"lead_time": 1, "review_period": 1}).frame["order_up_to"].tolist()
    [50.0]
    """

    def __init__(self, stock: StockList, demand: Demand, backtest: int | None) -> None:
        self.source, self._demand, self.names, v = stock, demand, stock.names, stock.values
        self.wording = Wording(time_unit=stock.unit if stock.unit != "quarter" else "period")
        is_sound, position = stock.faults == "", v["on_hand"] + v["on_order"]
        level = np.full(len(stock), np.nan)
        level[is_sound] = stock_level(
            demand.mean[is_sound], demand.variance[is_sound], v["service_level"][is_sound]
        )
        order = order_to_place(level - position, v["min_order"], v["pack_size"])
        figures = {
            "expected_demand": demand.mean.round(4),
            "expected_sd": np.sqrt(np.where(np.isnan(demand.variance), demand.mean, demand.variance)).round(
                4
            ),
            "order_up_to": level,
            "order_units": order,
            "order_cases": (order / v["pack_size"]).round(),
        }
        if not np.isnan(v[COST]).all():
            figures["order_value"] = np.where(order > 0, order * v[COST], 0).round(2)
        # What is left when the order arrives sells before it.
        waiting = np.where(order > 0, np.maximum(position - demand.before_delivery, 0) + order, 0)
        expiring = np.maximum(waiting, v["on_hand"]) - demand.rate * v["shelf_life"]
        is_short, runs_out = (x < demand.before_delivery * (1 - 1e-9) for x in (v["on_hand"], position))
        warnings = {
            "negative_stock": v["counted"] < 0,
            "no_stock": runs_out & (position == 0),
            "runs_out": runs_out & (position > 0),
            "open_order": is_short & ~runs_out,
            "expires": (v["shelf_life"] > 0) & (expiring > 0.5),
            "poisson": np.isnan(demand.variance) & (demand.mean > 0),
            **demand.warnings,
        }
        self.warnings = {code: where & is_sound for code, where in warnings.items()}
        named = v | demand.figures | {"expiring": np.ceil(expiring - 1e-9)}
        self.frame = stock.results(
            {name: np.where(is_sound, x, np.nan) for name, x in figures.items()},
            np.any(
                [
                    demand.file_warnings != "",
                    *(x for code, x in self.warnings.items() if code not in _REMARKS),
                ],
                axis=0,
            ),
            row_messages(demand.file_warnings, self.warnings, named, self.wording),
        )
        self.replay = demand.replay(backtest)
        self.notes = (
            *stock.notes,
            *demand.notes,
            *counted_notes("rows", {"rows_poisson": self.warnings["poisson"]}),
        )

    @cached_property
    def rows(self) -> pd.DataFrame:
        """Every product's order in a buyer's words, by supplier. Those to order come first."""
        stock, frame = self.source, self.frame
        rows = pd.DataFrame({"Supplier": stock.values["supplier"], "Product": self.names})
        spellings = rows["Supplier"].groupby(rows["Supplier"].str.casefold()).transform("first")
        rows = rows.assign(Supplier=spellings, Cases=frame["order_cases"], Units=frame["order_units"])
        rows["Value"] = frame.get("order_value", np.nan)
        rows["On hand"], rows["On order"] = stock.values["on_hand"], stock.values["on_order"]
        rows["Order up to"], rows["Note"] = frame["order_up_to"], frame[MESSAGE]
        return rows.iloc[
            np.lexsort((~(rows["Units"] > 0), pd.factorize(spellings.str.casefold(), sort=True)[0]))
        ]

    @property
    def without_cases(self) -> list[str]:
        """The column of `rows` to leave out if nothing comes in cases, where a supplier could misread it."""
        return [] if (self.source.values["pack_size"] > 1).any() else ["Cases"]

    @cached_property
    def suppliers(self) -> pd.DataFrame:
        """The products, cases, units and value of each supplier's order. The value is NaN unless every cost is known."""
        orders = self.rows[self.rows["Units"] > 0].groupby("Supplier", sort=False)
        totals = orders[["Cases", "Units", "Value"]].sum()
        totals["Value"] = totals["Value"].round(2).where(orders["Value"].count() == orders.size())
        return totals.assign(Products=orders.size())

    @property
    def sheet(self) -> pd.DataFrame:
        """What to order from each supplier, with its total. A row to check or to fix is there too."""
        rows = self.rows[(self.rows["Units"] > 0) | (self.frame[STATUS] != "ok")[self.rows.index]]
        totals = self.suppliers.drop(columns="Products").reset_index().assign(Product="Total")
        sheet = pd.concat([rows, totals], ignore_index=True)
        sheet = sheet.iloc[np.argsort(pd.factorize(sheet["Supplier"])[0], kind="stable")]
        unknown = ["Value"] * ("order_value" not in self.frame) + ["Supplier"] * (not any(sheet["Supplier"]))
        return sheet.drop(columns=["On hand", "On order", "Order up to", *unknown, *self.without_cases])

    def headline(self, wording: Wording | None = None) -> str:
        r"""Each supplier's order in words, with its value in the currency of `wording`.

        >>> from shelflab.models.data import plan_orders, read_table
        >>> stock = read_table(b"Item,Supplier,on_hand,demand_rate,demand_sd\nTea,Leaf Co,30,20,4")
        >>> plan_orders(stock, {"lead_time": 1, "review_period": 1, "pack_size": 12}).headline()
        'Order 2 cases of 1 product from Leaf Co.'
        """
        parts = []
        for name, total in self.suppliers.head(_MOST_SUPPLIERS).iterrows():
            amount = count(int(total["Cases"]), "unit" if total["Cases"] == total["Units"] else "case")
            value = f" for {(wording.money if wording else number)(total['Value'])}" * bool(
                total["Value"] > 0
            )
            parts.append(
                f"{amount} of {count(int(total['Products']), 'product')}{f' from {name}' * bool(name)}{value}"
            )
        if others := len(self.suppliers) - len(parts):
            parts.append(f"from {count(others, 'more supplier')}")
        start = f"On {day:%A} {day}, order" if (day := self._demand.day) else "Order"
        statuses = self.frame[STATUS].value_counts()
        rest = "".join(
            f" {verb} {count(int(statuses[status]), 'row')}{why}."
            for status, verb, why in (("check", "Check", ""), ("error", "Fix", " that could not be planned"))
            if status in statuses
        )
        return f"{start} {joined(parts) if parts else 'nothing'}.{rest}"

    def why(self, row: int) -> str:
        r"""Why the product in this `row` orders what it does. Rows are numbered as in a spreadsheet.

        >>> from shelflab.models.data import plan_orders, read_table
        >>> stock = read_table(b"Item,on_hand,demand_rate,demand_sd\nTea,30,20,4")
        >>> print(plan_orders(stock, {"lead_time": 1, "review_period": 1, "pack_size": 12}).why(2))
        About 40 units will sell in the 2 periods until the delivery after this one. 50 units cover that with a probability of 95%. You have 30 on hand and 0 on order, so order 2 cases (24 units).
        """
        at, plan = self.frame.index.get_loc(row), self.frame.loc[row]
        if plan[STATUS] == "error":
            return str(plan[MESSAGE])
        v = {name: x.item(at) for name, x in self.source.values.items()}
        order, span = f"{number(plan['order_units'], 9)} units", v["lead_time"] + v["review_period"]
        order = f"{cases} ({order})" if (cases := in_cases(plan["order_units"], v["pack_size"])) else order
        lacking = plan["order_up_to"] - v["on_hand"] - v["on_order"]
        least = f" The minimum order is {number(v['min_order'])} units." * bool(0 < lacking < v["min_order"])
        return (
            f"{self._demand.basis(at, self.wording)}About {units(plan['expected_demand'])} units will sell in the "
            f"{self.wording.duration(span)} until the delivery after this one. {number(plan['order_up_to'])} units cover "
            f"that with a probability of {percent(v['service_level'], digits=3)}. You have {number(v['on_hand'])} on hand and "
            f"{number(v['on_order'])} on order, so order {order if plan['order_units'] else 'nothing'}.{least}"
        )

    def stock_ahead(self, row: int) -> pd.DataFrame:
        """The expected `stock` at each `time` up to the next two deliveries, and what is left of it if demand is `high`.

        High demand is that which the order-up-to level just meets. An open order is counted as if it were in stock.
        """
        at, plan = self.frame.index.get_loc(row), self.frame.loc[row]
        v = {name: x.item(at) for name, x in self.source.values.items()}
        first, second = v["lead_time"], v["lead_time"] + v["review_period"]
        times = np.r_[np.linspace(0, first, 40), np.linspace(first, second, 60)]
        sold, path = self._demand.sold_by(at, times), {"time": times}
        high = sold + (plan["order_up_to"] - sold[-1]) * np.sqrt(sold / max(sold[-1], 1e-12))
        for name, demand in (("stock", sold), ("high", high)):
            before = np.maximum(v["on_hand"] + v["on_order"] - demand[:40], 0)
            path[name] = np.r_[
                before, np.maximum(before[-1] + plan["order_units"] - demand[40:] + demand[40], 0)
            ]
        return pd.DataFrame(path)

    def _sheets(self) -> dict[str, pd.DataFrame]:
        replay = [self.replay.sentence] if self.replay else []
        return {ORDER_SHEET: self.sheet, **notes_sheet(*self.notes, *replay)}

    def _title(self) -> str:
        return f"Orders for {int((self.frame['order_units'] > 0).sum()):,} of {count(len(self.frame), 'product')}"

    def _printed(self) -> Mapping[str, Any]:
        statuses = self.frame[STATUS].value_counts().to_dict()
        return {STATUS: statuses, "replay": self.replay and self.replay.sentence, "notes": self.notes}


def plan_orders(
    table: Table,
    shared: Mapping[str, Any] | None = None,
    *,
    sales: SalesTable | None = None,
    columns: Mapping[str, str | None] | None = None,
    on: tuple[str, str] | None = None,
    time_unit: str | None = None,
    plan_for: str | date | None = None,
    backtest: int | None = None,
) -> Orders:
    r"""Today's order for each row of a stock list, by periodic review with an order-up-to level.

    The level is the service level's quantile of the demand in the lead time and the review period. The order is that
    level less the stock on hand and on order, in whole cases. A bad row never stops the others.

    Args:
        table: The stock list. A row needs `on_hand`, `lead_time`, `review_period`, and a history or a `demand_rate`.
        shared: Values for all rows. A name may have a unit after it, as in "lead_time (days)".
        sales: The sales table that holds each row's history.
        columns: The column that gives a name, where the heading does not say.
        on: The product's column in the list and in the sales.
        time_unit: That of the figures that name none. By default it is that of the sales.
        plan_for: The day of the order.
        backtest: How many last periods to replay.

    >>> from shelflab.models.data import plan_orders, read_table
    >>> stock = read_table(b"Item,on_hand,demand_rate,demand_sd\nFilter,3,1,3\nSoap,600,129,20")
    >>> plan_orders(stock, {"lead_time": 1, "review_period": 1}).frame["order_units"].tolist()
    [7.0, 0.0]
    """
    if sales is None and (on or plan_for or backtest is not None):
        raise InputError("A day to plan for, a backtest and a column to join on all need a sales file.")
    stock = StockList(table, shared or {}, columns or {}, time_unit, period_of(sales) if sales else None)
    return Orders(stock, Demand(stock, sales, on, plan_for), backtest)
