"""A supplier's price list as one net cost for each product, with its quantity breaks as bulk discounts."""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import Any

import pandas as pd

from ...core.errors import InputError
from ...supplier_terms.declaration import TIERS
from ..sales.columns import holds_dates
from ..tables.cells import Cell, PerCent, as_text, name_key, quoted, some
from ..tables.numbers import PER_CENT_SIGNS, is_dash
from ..tables.shares import per_cent_signs, read_shares, says_per_cent
from ..tables.table import Table
from .messages import message

_MONEY = re.compile(r"cost|price|preis|prix|precio|prezzo|prijs|\b(net|nett|netto|list|trade|gross|brutto)\b")
_NET = re.compile(r"\b(net|nett|neto|your|our|discounted|after)\b|netto")
_SHELF = re.compile(r"retail|rrp|msrp|srp|uvp|sell|shelf|\bsales?\b|\bvk\b|verkauf|resale")
_OTHER_MONEY = re.compile(
    r"chang|increas|\bris(e|es)\b|\bdiff|\bship|freight|\bdelivery|handling|\b(old|prior|previous|earlier|former)\b"
)
_DISCOUNT = re.compile(r"\bdisc(ount|t)?\b|rabat|remise|descuento|\bdto\b|sconto|korting|% off")
_BREAK = re.compile(
    r"qty|quantit|cantidad|menge|staffel|\b(units|cases|break|from|min|minimum|moq|tier|volume|ab)\b"
)
_FROM_QUANTITY = re.compile(r"(?:\D*? )?(0|[1-9]\d*) ?(?:\+|[-–] ?(\d+))\D*")
_NO_QUANTITY = re.compile(r"\b(day|week|wk|kw|month|quarter|year|yr|fy|age|size)s?\b")
_YEAR = re.compile(
    r"(?<!\d)(?:20|fy ?|(?=[1-4]\d ?[-–/] ?[1-4]\d(?!\d)))([1-4]\d)(?: ?[-–/] ?(?:20)?(\d\d))?(?!\d)"
)
_DATED = re.compile(r"date|datum|valid|effective|updated|since|gültig|fecha")


class PriceList:
    """`cost` has each row's net cost, as a number or else as it was typed. It is None if no column gives one.

    `column` is the heading that it came from, and `used` are columns that say nothing more.
    """

    def __init__(
        self, table: Table, cost_column: str | None, taken: Collection[str], price_is_cost: bool
    ) -> None:
        self.table, self.column, self.notes = table, cost_column, list[str]()
        self._free = [column for column in table.columns if column not in taken]
        self.used: set[str] = set()
        self.cost = self._net_cost(price_is_cost)

    def _named(self, pattern: re.Pattern[str]) -> list[str]:
        return [column for column in self._free if pattern.search(name_key(column))]

    def _may_be_cost(self, column: str) -> bool:
        """A selling price, a per cent, a change, a charge for delivery or an old price is not today's cost."""
        key, has_sign = name_key(column), per_cent_signs(self.table.codes(column)[1]).any()
        return not (_SHELF.search(key) or _OTHER_MONEY.search(key) or says_per_cent(column) or has_sign)

    def _net_cost(self, price_is_cost: bool) -> pd.Series | None:
        table = self.table
        money = [c for c in self._named(_MONEY) if self._may_be_cost(c)]
        discounts = [c for c in self._named(_DISCOUNT) if c not in money and table.numbers(c).any()]
        money = [c for c in dict.fromkeys([self.column, *money]) if c and table.numbers(c).any()]
        self.used.update(discounts)
        nets = [c for c in money if _NET.search(name_key(c))]
        # The figures show a net price, whatever it is called: it is another price less the discount.
        for gross, net in ((a, b) for a in money for b in money if discounts and a != b):
            shown = table.numbers(net)
            for off in self._readings(gross, discounts):
                errors = (table.numbers(gross) * off - shown).abs()[off != 1].dropna()
                if len(errors) and (errors <= 0.011).mean() > 0.8:
                    return self._take(net, gross, off)
        if len(nets) == 1 and (
            not self.column or not (table.numbers(nets[0]) > table.numbers(self.column)).any()
        ):
            return self._take(nets[0])
        if not self.column and len(money) > 1:
            if latest := _this_years(money):
                self.notes.append(message("latest_year", column=latest))
                money = [latest]
            else:
                self.notes.append(message("several_costs", columns=money))
        is_cost = len(money) == 1 and (discounts or price_is_cost or name_key(money[0]) != "price")
        base = self.column or (money[0] if is_cost else None)
        if base is None:
            return None
        if not discounts:
            self.column = base
            return as_numbers(table, base)
        readings = self._readings(base, discounts)
        named = some([quoted(column) for column in discounts])
        if len(readings) != 1:
            raise InputError(
                f"{named} could be a per cent of {quoted(base)}, a share of it or an amount. "
                "Write its cells with % or with the currency's sign, or remove the column."
            )
        self.column = base
        self.notes.append(message("less_discounts", column=base, discounts=discounts))
        cost = as_numbers(table, base)
        is_figure = cost.map(lambda cell: isinstance(cell, float))
        net = (table.numbers(base) * readings[0]).round(6).astype(object)
        return cost.mask(is_figure, net.where(net.notna(), "a cost with a discount that is no number"))

    def _take(self, net: str, gross: str | None = None, off: Any = None) -> pd.Series:
        cost = as_numbers(self.table, net)
        if gross:
            self.used.add(gross)
            worked_out = self.table.numbers(gross) * off
            cost = cost.mask((cost == "") & worked_out.notna(), worked_out)
        if self.column != net:
            self.notes.append(message("net_price", column=net))
        self.column = net
        return cost

    def _readings(self, gross: str, discounts: list[str]) -> list[pd.Series]:
        """What is left of the price after the discounts, for each way in which they can be read."""
        price, left = self.table.numbers(gross), [pd.Series(1.0, self.table.cells.index)]
        for column in discounts[:3]:
            texts = self.table.text(column)
            given, has_sign = self.table.numbers(column).mask(texts == "", 0).abs(), per_cent_signs(texts)
            values, unclear, per_cents = read_shares(given.to_numpy(), has_sign, column)
            # No supplier gives goods away, so a discount of 1 may be 1%.
            shares = [values, per_cents] if (unclear | (values == 1)).any() else [values]
            amount = (given / price).to_numpy()
            if not (has_sign.any() or says_per_cent(column)):
                is_money = re.search("[$€£¥]|amount", " ".join([column.lower(), *texts[:50]]))
                shares = [amount] if is_money else [*shares, amount]
            left = [each * (1 - share) for each in left for share in shares if not (share >= 1).any()]
        return left

    def latest(self, keys: pd.Series) -> pd.Series:
        """Which rows hold today: of a product's several dated rows, those with the latest date that has come."""
        starts = [c for c in self._named(_BREAK) if holds_dates(self.table, c)]  # As under "From".
        for column in [*self._named(_DATED), *starts] if keys.duplicated().any() else ():
            dates = self.table.dates(column)
            last = dates.where(dates <= pd.Timestamp.now()).groupby(keys).transform("max")
            is_ending = re.search(r"\b(to|until|end|bis|expir\w*)\b", name_key(column))
            is_old = (dates.notna() & last.notna() & (dates != last))[keys.index]
            if is_old.any() and not is_ending:
                self.notes.append(message("latest_cost", column=column))
                return ~is_old
        return pd.Series(True, keys.index)

    def breaks(self, keys: pd.Series, min_order: str | None) -> tuple[pd.DataFrame, str] | None:
        """The quantity breaks, as the `row`, `quantity` and `cost` of each, and the heading that has them.

        They are several rows for a product, or several columns with headings such as "100+".
        """
        table, rows = self.table, keys.index
        if wide := _break_headings(self._free):
            self.column = min(wide, key=wide.__getitem__)
            self.used.update(wide)
            self.cost = as_numbers(table, self.column)
            parts = [pd.DataFrame({"quantity": x, "cost": table.numbers(c)[rows]}) for c, x in wide.items()]
            return pd.concat(parts).dropna().rename_axis("row").reset_index(), self.column
        if self.cost is None or not keys.duplicated().any():
            return None
        cost = pd.to_numeric(self.cost[rows], errors="coerce")
        for column in [min_order] if min_order else [c for c in self._named(_BREAK) if c != self.column]:
            if holds_dates(table, column) or all(map(_start_year, table.text(column).unique())):
                continue
            steps = pd.DataFrame({"quantity": _leading_numbers(table, column)[rows], "cost": cost}).dropna()
            ordered = steps.drop_duplicates().join(keys.rename("key")).sort_values("quantity").groupby("key")
            changes = ordered[["quantity", "cost"]].diff().dropna()
            if ((changes["quantity"] > 0) & (changes["cost"] < 0)).mean() > 0.5:
                self.used.add(column)
                return steps.rename_axis("row").reset_index(), column
        return None


def _break_headings(columns: list[str]) -> dict[str, int]:
    """Where each break starts, if several headings are ranges that follow each other, and are no years or ages."""
    found = (_FROM_QUANTITY.fullmatch(c) for c in columns if not _NO_QUANTITY.search(name_key(c)))
    ranges = sorted((int(x[1]), int(x[2] or x[1]), x[0]) for x in found if x)
    ends = [end for low, high, _ in ranges for end in (low, high)]
    is_sound = all(a <= b for a, b in pairwise(ends)) and not all(_start_year(c) for *_, c in ranges)
    return {column: low for low, _, column in ranges} if is_sound and ranges[1:] else {}


def _start_year(text: str) -> tuple[int, bool] | None:
    """The year that "2025", "2025-26", "FY25" or "25/26" names, and whether it is a financial year."""
    if not (found := _YEAR.search(text.lower())):
        return None
    is_range = int(found[2] or 0) == int(found[1]) + 1
    return (
        (2000 + int(found[1]), is_range) if is_range or found[0].startswith((f"20{found[1]}", "fy")) else None
    )


def _this_years(columns: list[str]) -> str | None:
    """Of headings that differ only in their year, the latest that has begun, if that is certain."""
    today, years = pd.Timestamp.now(), {c: year for c in columns if (year := _start_year(c))}
    if len(years) < len(columns) or len({re.sub(r"[\W\d]", "", c).lower() for c in columns}) > 1:
        return None
    last = max((year for year in years.values() if year[0] <= today.year), default=None)
    latest = [column for column in columns if years[column] == last]
    # A financial year may begin in any month up to October.
    return latest[0] if len(latest) == 1 and not (last == (today.year, True) and today.month < 10) else None


def bulk_terms(steps: pd.DataFrame, keys: pd.Series) -> tuple[pd.DataFrame, pd.Index]:
    """By row: each product's first break, which sets its cost and minimum, and the later ones as discounts.

    Also returns the rows of those later breaks. A product whose cost does not fall with the quantity is left.
    """
    steps = steps.assign(key=keys[steps["row"]].to_numpy()).sort_values("quantity", kind="stable")
    steps = steps.drop_duplicates(["key", "quantity", "cost"])
    change = steps.groupby("key")[["quantity", "cost"]].diff()
    is_odd = ((change["quantity"] == 0) | (change["cost"] > 0)).groupby(steps["key"]).transform("any")
    sound = steps["key"][~is_odd]
    steps = steps[~is_odd & (change["cost"] != 0)]
    products = steps.groupby("key")
    first = products.transform("first")
    steps = steps.assign(
        row=first["row"], tier=products.cumcount(), off=(1 - steps["cost"] / first["cost"]).round(12)
    )
    base = steps[steps["tier"] == 0].set_index("row")
    terms = pd.DataFrame({"cost": base["cost"], "min_order": base["quantity"].where(base["quantity"] > 1)})
    terms["breaks"] = steps.groupby("row")["tier"].max()
    for tier, (quantity, discount) in enumerate(TIERS, 1):
        found = steps[steps["tier"] == tier].set_index("row")
        terms[quantity.name], terms[discount.name] = found["quantity"], found["off"]
    return terms.dropna(axis=1, how="all"), keys.index[keys.isin(sound)].difference(terms.index)


def as_numbers(table: Table, column: str) -> pd.Series:
    """Read by the cost list's own decimal mark, which may not be the product list's."""

    def read(cell: Cell, x: float) -> Any:
        if is_dash(cell):
            return cell
        if pd.isna(x):
            # Bare, it might be read by the other file's mark.
            return f"{cell} (cost list)" if re.fullmatch(r"[\d.,]+", as_text(cell)) else cell
        return PerCent(x) if as_text(cell).endswith(PER_CENT_SIGNS) else x

    cells = map(read, table.cells[column], table.numbers(column).tolist())
    return pd.Series(list(cells), table.cells.index, dtype=object)


def _leading_numbers(table: Table, column: str) -> pd.Series:
    """Where a break starts: 240, "240+" or "240-959". An empty cell is from the first unit."""
    texts = table.text(column)
    starts = texts.str.extract(r"^\D*(\d+(?:[.,]\d{3})*)")[0].str.replace(r"\D", "", regex=True)
    return table.numbers(column).fillna(pd.to_numeric(starts)).mask(texts == "", 1)
