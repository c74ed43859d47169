"""A stock list as figures, in units and in one unit of time."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.checks import check_value
from ...core.declarations import (
    DAYS_IN,
    MONEY_PER_UNIT,
    SHARE,
    TIME,
    UNITS,
    UNITS_PER_TIME,
    Array,
    Bounded,
    Range,
)
from ...core.errors import InputError, listed
from ...core.printing import Listing
from ...product.facts import PERIOD_DAYS
from ..lists.columns import COST, FIT_PERIOD, ON_HAND, ON_ORDER, includes_tax, split_unit
from ..lists.fields import read_figures
from ..lists.rows import headings_of
from ..lists.units import PACK, is_by_the_case, is_cost_of_a_case
from ..sales.choices import PERIOD_DAYS as DAYS_OF
from ..sales.columns import holds_numbers
from ..tables.cells import name_key, quoted
from ..tables.table import Table
from .shop_list import USUAL_DEMAND, ShopList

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
NEEDED = ("on_hand", "lead_time", "review_period", "demand_rate")
DEFAULTS = {"on_order": 0, "service_level": 0.95, PACK: 1, "min_order": 0, "shelf_life": 0}

_IN = r"( in)?( (day|week|month)s?)?"
_USUAL = {
    "on_hand": r"((qty|quantity|units|stock) )?available( (qty|quantity|stock))?|qty|quantity|count(ed)?|menge",
    "lead_time": rf"((supplier|vendor) )?(lead ?time|lead|delivery time|lieferzeit|délai( de livraison)?){_IN}",
    "review_period": rf"(review( period| interval)?|(re)?order (cycle|interval|every)){_IN}|(day|week)s between orders",
    "demand_rate": USUAL_DEMAND,
    "demand_sd": r"(demand )?(sd|std( ?dev)?|stdev|standard deviation)",
    PACK: r"(pack|box|carton) (size|qty|quantity)|(units|qty) per (pack|box)|(order )?multiple|vpe",
    "min_order": r"moq( cases)?|min(imum)? (order( qty| quantity| cases)?|cases)|mindestbestellmenge",
    "shelf_life": rf"(shelf ?life|haltbarkeit){_IN}",
    "supplier": r"((preferred|primary|default|main) )?(supplier|vendor)( name)?|lieferant|fournisseur|proveedor|leverancier",
}
_UNIT = re.compile(r"\b(hour|day|dai|week|month|year)(?:s|ly)?\b")


def unit_in(heading: str) -> str | None:
    """The unit of time that a heading names, as "Weekly sales" and "Lead time (days)" do."""
    found = _UNIT.search(split_unit(heading)[1]) or _UNIT.search(name_key(heading))
    return found[1].replace("dai", "day") if found else None


def demand_unit(table: Table, heading: str) -> str | None:
    """As the heading of the demand says, or the fit that made the list."""
    fitted = set(table.text(FIT_PERIOD)) & DAYS_IN.keys() if FIT_PERIOD in table.columns else set()
    return unit_in(heading) or (fitted.pop() if len(fitted) == 1 else None)


def lacks_unit(name: str, heading: str, own: str) -> bool:
    """A "Lead time" could be in days or in the list's `own` unit. A column named lead_time is in the list's."""
    return FIELDS[name].unit == TIME and own != "day" and not unit_in(heading) and name not in heading.lower()


class StockList(ShopList):
    """`values` has an array for every field, with NaN where neither a row nor `shared` gives it and it has no default.

    They are in the time `unit`, which is the sales' `period` if there is one.
    """

    fields, texts, usual = FIELDS, ("supplier",), _USUAL
    computed = ("expected_demand", "expected_sd", "order_up_to", "order_units", "order_cases", "order_value")

    def __init__(
        self,
        table: Table,
        shared: Mapping[str, Any],
        chosen: Mapping[str, str | None],
        time_unit: str | None,
        period: str | None,
    ) -> None:
        super().__init__(table, chosen)
        given = self.given(shared, NEEDED[: 3 if period else 4])
        headings = headings_of(self.columns, chosen)
        self._demand_unit = demand_unit(table, headings.get("demand_rate", given.get("demand_rate", "")))
        self._own = time_unit or period or self._demand_unit or "period"
        self.unit = period if period not in (None, "period") else self._own
        self.values: dict[str, Array] = {name: np.full(len(table), np.nan) for name in FIELDS}
        self._bare: list[str] = []
        # The case size and the length of a period come first, since other figures are converted by them.
        for name in sorted(
            FIELDS.keys() - {"supplier"}, key=lambda x: (x not in (PACK, PERIOD_DAYS.name), x != "price", x)
        ):
            if name in headings:
                self._read(name, headings[name], is_chosen=any(split_unit(x)[0] == name for x in chosen))
            if name in given:
                value = np.full(len(table), check_value(FIELDS[name], shared[given[name]]), dtype=float)
                self._fill(name, self._converted(name, given[name], value))
        for name, default in DEFAULTS.items():
            self._fill(name, np.full(len(table), float(default)))
        self.values[PACK] = np.where(self.values[PACK] > 0, self.values[PACK], 1)
        for name in NEEDED[:3]:
            self.refuse(np.isnan(self.values[name]), f"`{name}` is empty.")
        if self._bare and self._own != "period":
            self.notes.append(f"The unit of time is the {self._own} for {listed(dict.fromkeys(self._bare))}.")
        self.note_unused([c for c in self.table.columns if c not in self.labels])

    @property
    def labels(self) -> list[str]:
        """The columns that name a product: the first unused one, and the next if it is text."""
        unused = [c for c in self.table.columns if c not in self.columns.values()]
        return unused[:1] + [c for c in unused[1:2] if not holds_numbers(self.table, c)]

    def _read(self, name: str, heading: str, *, is_chosen: bool) -> None:
        if not is_chosen and lacks_unit(name, heading, self._own):
            raise InputError(
                f"{quoted(heading)} does not say its unit. Add one to the heading, such as "
                f"{quoted(heading + ' (days)')}, or name the column {name} if it is in {self._own}s.",
                (name,),
            )
        field, dash = FIELDS[name], 0 if name in ("on_hand", "on_order", "demand_rate") else np.nan
        # An order needs no cost or price, so a bad one refuses nothing.
        faults = self.faults.copy() if field.unit == MONEY_PER_UNIT else self.faults
        values = read_figures(self.table, field, self.columns[name], faults, heading=heading, dash=dash)
        if name == COST and is_cost_of_a_case(heading, values, self.values[PACK], self.values["price"]):
            self.notes.append(f"{quoted(heading)} is taken as the cost of a case.")
            heading += " (per case)"
        if name != "price" or includes_tax(heading) is not False:
            self.values[name] = np.where(faults == "", self._converted(name, heading, values), np.nan)

    def _fill(self, name: str, values: Array) -> None:
        self.values[name] = np.where(np.isnan(self.values[name]), values, self.values[name])

    def _converted(self, name: str, heading: str, values: Array) -> Array:
        unit, pack = FIELDS[name].unit, self.values[PACK]
        # A unit of time that was chosen stands after the heading's own brackets.
        in_cases = any(
            is_by_the_case(x, is_term=name == "min_order") for x in (heading, split_unit(heading)[0])
        )
        if name != PACK and unit != TIME and in_cases:
            size = np.where(pack > 0, pack, 1)
            if unit != MONEY_PER_UNIT:
                self.refuse((values > 0) & ~(pack > 0), f"`{name}` is in cases, so it needs a `{PACK}`.")
            values = values / size if unit == MONEY_PER_UNIT else values * size
        if unit not in (TIME, UNITS_PER_TIME):
            return values
        named = unit_in(heading) or (self._demand_unit if unit == UNITS_PER_TIME else None)
        self._bare += [name] * (named is None)
        stated, days = named or self._own, DAYS_OF | DAYS_IN
        if stated != self.unit and not {stated, self.unit} <= days.keys():
            raise InputError(
                f"{quoted(heading)} is in {stated}s, and nothing says how long a {self.unit} is. "
                "Name the time unit that demand is given in, such as week.",
                ("time_unit",),
            )
        ratio: Any = 1 if stated == self.unit else days[stated] / days[self.unit]
        if unit == TIME:
            return np.asarray(values * ratio)
        if self.unit in days:  # A fit's day is an open one, and may take longer than a calendar day.
            own = self.values[PERIOD_DAYS.name]
            ratio = np.where(own > 0, own / days[self.unit], ratio)
        return np.asarray(values / ratio ** (0.5 if name == "demand_sd" else 1))
