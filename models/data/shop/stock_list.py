"""A stock list as figures, in units and in one unit of time."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.declarations import Array, Bounded
from ...core.errors import InputError
from ...core.printing import Listing
from ...core.ranges import Range
from ...core.units import DAYS_IN, MONEY_PER_UNIT, SHARE, TIME, UNITS, UNITS_PER_TIME
from ...product.facts import PERIOD_DAYS
from ..lists.columns import COST, ON_HAND, ON_ORDER, PACK, Chosen, ListKind
from ..lists.headings import USUAL_DEMAND, includes_tax, is_by_the_case, split_unit
from ..lists.reading import Figures, Headings, ListRows, demand_unit, unknown_length
from ..sales.choices import PERIOD_DAYS as DAYS_OF
from ..tables.cells import name_key, quoted
from ..tables.table import Table

_SANE = Range(0, 1e9)
FIELDS: Mapping[str, Bounded] = Listing(
    ON_HAND,
    ON_ORDER,
    Bounded("lead_time", "Lead time", TIME, "The time from placing an order to its delivery.", valid=_SANE),
    Bounded("review_period", "Time until the next order", TIME, "The review period: how often you order.", valid=_SANE),
    Bounded("demand_rate", "Demand", UNITS_PER_TIME, "Mean sales, for a product with no sales history.", valid=_SANE),
    Bounded("demand_sd", "Standard deviation of demand", UNITS_PER_TIME, "That of one {time}'s demand.", valid=_SANE),
    Bounded(
        "service_level", "Service level", SHARE, "The probability that stock lasts until the delivery after this one.",
        valid=Range(0.5, 1, open_high=True),
    ),
    Bounded(PACK, "Case size", UNITS, "Orders come in multiples of this.", valid=_SANE),
    Bounded("min_order", "Minimum order", UNITS, "The least that the supplier will ship.", valid=_SANE),
    Bounded("shelf_life", "Shelf life", TIME, "How long a unit keeps, from its delivery.", valid=_SANE),
    Bounded(COST, "Unit cost", MONEY_PER_UNIT, "It gives each supplier's total."),
    Bounded("price", "Price", MONEY_PER_UNIT, "Today's shelf price, if it is not the regular one."),
    PERIOD_DAYS,
    Bounded("supplier", "Supplier"),
)  # fmt: skip
_IN = r"( in)?( (day|week|month)s?)?"
_PIECES = r"units?|pieces|pcs|each|items|stück"
_USUAL = {
    "on_hand": r"((qty|quantity|units|stock) )?available( (qty|quantity|stock))?|qty|quantity|count(ed)?|menge",
    "lead_time": rf"((supplier|vendor) )?(lead ?time|lead|delivery time|lieferzeit|délai( de livraison)?){_IN}",
    "review_period": rf"(review( period| interval)?|(re)?order (cycle|interval|every)){_IN}|(day|week)s between orders",
    "demand_rate": USUAL_DEMAND,
    "demand_sd": r"(demand )?(sd|std( ?dev)?|stdev|standard deviation)",
    PACK: r"(pack|box|carton) (size|qty|quantity)|(units|qty) per (pack|box)|(order )?multiple|vpe",
    "min_order": rf"(moq|min(imum)? order( qty| quantity)?|mindestbestellmenge)( (in )?(cases|{_PIECES}))?|min(imum)? cases",
    "shelf_life": rf"(shelf ?life|haltbarkeit){_IN}",
    "supplier": r"((preferred|primary|default|main) )?(supplier|vendor)( name)?|lieferant|fournisseur|proveedor|leverancier",
}
STOCK_LIST = ListKind(
    FIELDS,
    results=("expected_demand", "expected_sd", "order_up_to", "order_units", "order_cases", "order_value"),
    needed=("on_hand", "lead_time", "review_period"),
    defaults={"on_order": 0, "service_level": 0.95, PACK: 0, "min_order": 0, "shelf_life": 0},
    texts=("supplier",),
    terms=("lead_time", "review_period", "min_order", "shelf_life"),
    optional=(COST, "price"),
    usual=_USUAL,
)
_WITH_DEMAND = replace(STOCK_LIST, needed=(*STOCK_LIST.needed, "demand_rate"))


class StockList(ListRows):
    """`values` has every field. They are in the time `unit`, which is the `period` of the sales if there are any.

    `counted` is the stock as the list has it, and `on_hand` is never negative.
    """

    def __init__(
        self,
        table: Table,
        shared: Mapping[str, Any],
        chosen: Chosen,
        time_unit: str | None,
        period: str | None,
    ) -> None:
        super().__init__(STOCK_LIST if period else _WITH_DEMAND, table, chosen)
        given = {name: key for key in shared if (name := split_unit(key)[0]) in FIELDS}
        self._demand_unit = demand_unit(STOCK_LIST, self.table, given | self.headings)
        self._bare_unit, self._bare = time_unit or period or self._demand_unit or "period", dict[str, None]()
        self.unit = period if period and period != "period" else self._bare_unit
        if (
            includes_tax(self.headings.get("price", "")) is False
        ):  # It cannot be compared with the prices in the sales.
            del self.own["price"], self.headings["price"]
        self.fill(shared)
        self.check_lengths(self._bare_unit)
        self.values = {name: self.column(name) for name in FIELDS}
        self._check_minimum()
        self.values[PACK] = np.where(self.values[PACK] > 0, self.values[PACK], 1)
        self.values |= {"counted": self.values["on_hand"], "on_hand": np.maximum(self.values["on_hand"], 0)}
        if self._bare and self._bare_unit != "period":
            self.note("bare_times", unit=self._bare_unit, names=[*self._bare])
        self.note_unused()
        self.note_repeats()

    def _check_minimum(self) -> None:
        """Where goods come in cases, a heading such as "MOQ" must say what it counts. The label counts units."""
        heading = self.headings.get("min_order", "min_order")
        in_units = re.search(rf"^min(imum)? order$|\b({_PIECES})\b", name_key(heading))
        is_said = in_units or is_by_the_case(heading, is_term=True)
        has_cases = ((self.values["min_order"] > 0) & (self.values[PACK] > 1)).any()
        if has_cases and not is_said and "min_order" not in self._chosen:
            raise InputError(
                f"{quoted(heading)} may be in cases or in units. Add “(cases)” or “(units)” to its heading.",
                ("min_order",),
            )

    def _convert_times(self, figures: Figures, headings: Headings, days: Array) -> None:
        """A fit's day is an open one, and may take longer than a calendar day."""
        named, known = STOCK_LIST.time_units(headings), DAYS_OF | DAYS_IN
        for name in (name for name in headings if FIELDS[name].unit in (TIME, UNITS_PER_TIME)):
            is_length = FIELDS[name].unit == TIME
            unit = named[name] if named.get(name) in DAYS_IN else None if is_length else self._demand_unit
            if unit is None:
                unit, self._bare[f"`{name}`"] = self._bare_unit, None
            if unit != self.unit and not {unit, self.unit} <= known.keys():
                raise unknown_length(headings[name], unit, self.unit)
            ratio: Any = 1 if unit == self.unit else known[unit] / known[self.unit]
            if not is_length and self.unit in known:
                ratio = np.where(days > 0, days / known[self.unit], ratio)
            figures[name] = figures[name] * ratio ** (1 if is_length else -0.5 if name == "demand_sd" else -1)
