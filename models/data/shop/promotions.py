"""Which past offers paid, after what they took from other products and from later sales."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ...catalog import MODELS
from ...catalog.sales_tax import TAX_RATE
from ...core.checks import check_value
from ...core.declarations import Array, Bounded
from ...core.errors import InputError
from ...core.printing import Listing, Printable
from ...core.ranges import Range
from ...core.units import MONEY, MONEY_PER_UNIT, SHARE
from ...core.wording import TIME_UNITS, Wording, count, number, percent, units
from ...product.describing import Draft, new_product
from ...product.facts import key_for
from ...product.scenario import Scenario
from ..fits.categories import Category, chosen_category
from ..fits.fit import Fit
from ..fits.price import JointFit
from ..fits.results import Method, as_sales
from ..lists.columns import COST, ListKind
from ..lists.fit_list import as_product_list
from ..sales.choices import Choices
from ..sales.table import SalesTable
from ..tables.table import Table, read_table
from ..tables.writing import to_csv, to_xlsx
from .assortment import Assortment, with_costs
from .messages import counted_notes, message
from .offers import Offers

_FIELDS: Mapping[str, Bounded] = Listing(
    Bounded(
        "margin", "Usual margin", SHARE,
        "For products with no cost in the sales: the share of the regular price, less tax, that you keep.",
        valid=Range(0, 1),
    ),
    Bounded("unit_cost", "Unit cost", MONEY_PER_UNIT, "For products with no cost in the sales.", valid=Range(0, 1e12)),
    TAX_RATE,
    Bounded(
        "supplier_funding", "Supplier's funding", MONEY_PER_UNIT,
        "What suppliers paid back for each unit sold on offer, beyond any lower cost that the sales show.",
        valid=Range(0, 1e12),
    ),
    Bounded("offer_cost", "Cost of running an offer", MONEY, "Signs, leaflets and labour.", valid=Range(0, 1e12)),
)  # fmt: skip
SETTINGS = ListKind(_FIELDS)
VERDICTS = ("paid", "lost", "unclear")
MONEY_COLUMNS = ("own_gain", "cannibalisation", "dip", "gain")
_DEPTHS = {0: "Under 5%", 4.5: "5% to 14%", 14.5: "15% to 24%", 24.5: "25% to 34%", 34.5: "35% or more"}
# These warnings are about the elasticity or about today. The baseline does not rest on them.
_HARMLESS = {
    "inelastic", "no_clear_effect", "rises_with_price", "few_price_changes", "price_with_promotion",
    "unclear_substitution", "price_outside", "stopped_selling",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class OfferHistory:
    """The slow part: the joint fit, and the offers in each batch of its markets."""

    sales: SalesTable
    fits: list[Fit]
    batches: list[Offers]


def offer_history(
    sales: SalesTable,
    category: Category | None = None,
    today: str | float = "regular",
    prices: Mapping[str | None, float] | None = None,
    **method: Any,
) -> OfferHistory:
    joint = JointFit(sales, chosen_category(sales, category) or {}, Method(**method), today, prices or {})
    if not joint.markets:
        raise InputError("No row has both a sale and a price, so there is no offer to find.")
    promo = joint.names.index("promotion") if "promotion" in joint.names else None
    return OfferHistory(sales, joint.fits(), [Offers(sales, markets, promo) for markets in joint.markets])


def past_promotions(
    table: Table | SalesTable,
    shared: Mapping[str, float] | None = None,
    *,
    costs: Table | None = None,
    today: str | float = "regular",
    shared_slope: bool = False,
    borrow: bool = False,
    backtest: int | str | None = None,
    plan_for: str | date | None = None,
    **choices: Unpack[Choices],
) -> "Promotions":
    """Find each offer in the sales, and say what it gained.

    `table` has the sales, with their prices and dates. `shared` may give `tax_rate` (a share), `supplier_funding`
    (money per unit) and `offer_cost` (money per offer). For products with no cost in the sales it may give
    `unit_cost`, or `margin` as a share of the regular price less tax. A cost list, `costs`, comes before those: it
    gives each product's cost where the sales have none, and may give its `tax_rate`.

    `today`, `shared_slope`, `borrow`, `backtest`, `plan_for` and the columns in `choices` are as in `fit_price`.
    Without a category, switching is not counted.

    >>> from shelflab.models.data import past_promotions, read_table, sample_history
    >>> offers = past_promotions(read_table(sample_history("category")), category="Category").frame
    >>> len(offers), bool(offers["gain"].sum() < offers["own_gain"].sum())
    (48, True)
    """
    category: Category | None = choices.get("category")
    if isinstance(table, SalesTable) or not isinstance(category, str):
        choices.pop("category", None)
    method = {"shared_slope": shared_slope, "borrow": borrow, "backtest": backtest, "plan_for": plan_for}
    return Promotions(
        offer_history(as_sales(table, **choices), category, today, None, **method), shared or {}, costs
    )


class Promotions(Printable):
    """`frame` has a row for each offer, from the highest gain down. Money is net of tax, and NaN is unknown.

    >>> from shelflab.models.data import past_promotions, read_table, sample_history
    >>> found = past_promotions(read_table(sample_history("category")), category="Category")
    >>> int(found.by_product["offers"].sum()), found.to_list()[0]["verdict"]
    (48, 'paid')
    """

    def __init__(
        self, history: OfferHistory, shared: Mapping[str, float], costs: Table | None = None
    ) -> None:
        if {"margin", "unit_cost"} <= shared.keys():
            raise InputError("Give `margin` or `unit_cost`, not both.")
        self.history, self.sales, self.fits = history, history.sales, history.fits
        self.shared = {
            (each := SETTINGS.named(name)).name: float(check_value(each, x)) for name, x in shared.items()
        }
        given = {name: self.shared.get(name, 0.0) for name in ("tax_rate", "supplier_funding", "offer_cost")}
        known, tax = self.sales.unit_cost, self.sales.tax_rate
        self.tax_rates = np.where(np.isnan(tax), given["tax_rate"], tax)
        self._list_notes: list[str] = []
        if costs is not None:
            bare = read_table(as_product_list([replace(fit, unit_cost=None) for fit in self.fits]))
            listed = Assortment(with_costs(bare, costs), {})
            if COST not in listed.columns:
                raise InputError("The cost list has no column of costs. Name one `unit_cost`.", (COST,))
            listed = listed.filled({"tax_rate": self.shared.get("tax_rate")})
            known = np.where(np.isnan(known) & (listed.faults == ""), listed.values[COST], known)
            self.tax_rates = np.where(listed.faults == "", listed.values["tax_rate"], self.tax_rates)
            faults = zip(listed.names, listed.faults * np.isnan(known), strict=True)
            self._list_notes = (
                listed.notes + [message("cost_unusable", product=x, fault=y) for x, y in faults if y][:5]
            )
        self._net_prices = self.sales.regular_price / (1 + self.tax_rates)
        assumed = self.shared.get(COST, self._net_prices * (1 - self.shared.get("margin", np.nan)))
        self.costs: Array = np.where(np.isnan(known), assumed, known)
        parts = [pd.DataFrame(x.gains(self.costs, self.tax_rates, given)) for x in history.batches]
        frame = pd.concat(parts).sort_values(["gain", "place", "start"], ascending=[False, True, True])
        self.places = frame.pop("place").to_numpy()
        frame = frame.reset_index(drop=True)
        frame.insert(0, "group", pd.Series(self.sales.names, dtype=object).to_numpy()[self.places])
        frame["start"] = self._written(frame["start"].to_numpy())
        if "supplier_funding" in self.shared:
            frame["funding"] = frame["funding"].fillna(0).where(frame["gain"].notna())
        reasons = [" ".join(x for x in fit.warnings if x.code not in _HARMLESS) for fit in self.fits]
        doubt = np.array(reasons, dtype=object)[self.places]
        cases = [doubt != "", frame["gain_low"] > 0, frame["gain_high"] < 0]
        frame["verdict"], frame["fit_doubt"] = np.select(cases, ["unclear", "paid", "lost"], "unclear"), doubt
        self.frame = frame

    def _written(self, starts: Any) -> Any:
        if not self.sales.is_dated:
            return starts
        return np.datetime_as_string(
            starts.astype("datetime64[s]"), "m" if self.sales.period == "hour" else "D"
        )

    def to_list(self) -> list[dict[str, Any]]:
        """The offers as plain values, ready for JSON.

        >>> from shelflab.models.data import past_promotions, read_table, sample_history
        >>> len(past_promotions(read_table(sample_history("category"))).to_list()[0]["interval"])
        2
        """
        offers: list[dict[Any, Any]] = (
            self.frame.astype(object).where(self.frame.notna(), None).to_dict("records")
        )
        for offer in offers:
            ends = [offer.pop("gain_low"), offer.pop("gain_high")]
            offer["interval"] = None if None in ends else ends
        return offers

    def to_csv(self) -> bytes:
        """The offers.

        >>> from shelflab.models.data import past_promotions, read_table, sample_history
        >>> b"verdict" in past_promotions(read_table(sample_history("category"))).to_csv()
        True
        """
        return to_csv(self.frame)

    def to_xlsx(self) -> bytes:
        """A workbook of the offers, their sums and the notes.

        >>> from shelflab.models.data import past_promotions, read_table, sample_history, sheet_names
        >>> sheet_names(past_promotions(read_table(sample_history("category"))).to_xlsx())[1:]
        ['By product', 'By depth of cut', 'Notes']
        """
        sums = {"By product": self.by_product.reset_index(), "By depth of cut": self.by_depth.reset_index()}
        return to_xlsx(self.frame, sums | {"Notes": pd.DataFrame({"note": self.notes})})

    def _sums(self, by: Any) -> pd.DataFrame:
        counts = {"offers": 1} | {name: self.frame["verdict"] == name for name in VERDICTS}
        frame = self.frame.assign(**counts)[[*counts, "units", "baseline_units", *MONEY_COLUMNS]]
        return frame.groupby(by, observed=True).sum(min_count=1)

    @cached_property
    def by_product(self) -> pd.DataFrame:
        """The sums for each product over its stores, from the highest gain down."""
        sums = self._sums(np.array(self.sales.products, dtype=object)[self.places])
        return sums.sort_values("gain", ascending=False).rename_axis("product")

    @cached_property
    def by_depth(self) -> pd.DataFrame:
        """The sums for each depth of cut."""
        depths = pd.cut(
            100 * self.frame["discount"], [*_DEPTHS, np.inf], right=False, labels=[*_DEPTHS.values()]
        )
        return self._sums(depths.rename(None)).rename(index=str).rename_axis("discount")

    def headline(self, wording: Wording | None = None) -> str:
        """How many offers paid, and what they gained together, in the currency of `wording`.

        >>> from shelflab.models.data import past_promotions, read_table, sample_history
        >>> past_promotions(read_table(sample_history("category"))).headline()[:17]
        'Of 48 past offers'
        """
        frame, offers = self.frame, count(len(self.frame), "past offer")
        if frame.empty:
            return "No offer was found: no price was 5% or more below the regular one, and no promotion was marked."
        if frame["gain"].isna().all():
            return f"The sales show {offers}. Without costs, nothing can be said about what they gained."
        paid, lost, unclear = (int((frame["verdict"] == name).sum()) for name in VERDICTS)
        own, others, later, gain = (
            _gained(x, wording) for x in frame[[*MONEY_COLUMNS]].sum() * [1, -1, -1, 1]
        )
        return (
            f"Of {offers}, {paid:,} paid, {lost:,} lost money and {unclear:,} {'is' if unclear == 1 else 'are'} "
            f"unclear. In all they {gain}: the products on offer {own}, competing products {others}, and later "
            f"sales {later}."
        )

    @cached_property
    def notes(self) -> list[str]:
        """What the totals leave out or assume, and how the cost list was read."""
        frame, has_gain = self.frame, self.frame["gain"].notna()
        alone = np.array([any(x.code == "stands_alone" for x in fit.findings) for fit in self.fits])
        offers = {
            "offers_alone": alone[self.places],
            "cost_unknown": ~has_gain,
            "cost_given": np.isnan(self.sales.unit_cost[self.places]) & has_gain,
            "funding_unknown": frame["funding"].isna() & has_gain,
            "offers_doubtful": frame["fit_doubt"] != "",
            "dip_unfinished": frame["unfinished"],
        }
        return counted_notes("offers", offers) + self._list_notes

    def explain(self, offer: int, wording: Wording) -> str:
        """The account of the `offer` in that row of `frame`, in the currency of `wording`.

        >>> from shelflab.models import Wording
        >>> from shelflab.models.data import past_promotions, read_table, sample_history
        >>> past_promotions(read_table(sample_history("category"))).explain(0, Wording())[:11]
        'With a cut '
        """
        row, money = self.frame.iloc[offer], wording.money
        what = f"a cut of {percent(row.discount)}" if row.discount >= 0.005 else "a promotion"
        said = (
            f"With {what} for {count(row.periods, self.sales.period or 'period')}, it sold {number(row.units, 5)} "
            f"units, against {units(row.baseline_units)} expected without the offer."
        )
        if np.isnan(row.gain):
            return said
        said += (
            f" Its own margin {'rose' if row.own_gain >= 0 else 'fell'} by {money(abs(row.own_gain))}. Other products "
            f"lost {money(row.cannibalisation)}, and its own later sales lost {money(row.dip)}. So it "
            f"{_gained(row.gain, wording)}, with a 95% interval from {money(row.gain_low, signed=True)} to "
            f"{money(row.gain_high, signed=True)}."
        )
        if row.break_even_funding > 0:
            had = "" if np.isnan(row.funding) else f" The funding was {wording.price(row.funding)}."
            said += f" To break even it needed {wording.price(row.break_even_funding)} per unit from the supplier.{had}"
        return said

    def _batch_of(self, offer: int) -> tuple[Offers, int]:
        place = self.places[offer]
        batch = next(x for x in self.history.batches if place in x.markets.stack.groups)
        return batch, int((batch.markets.stack.groups == place).argmax())

    def timeline(self, offer: int) -> pd.DataFrame:
        """Every period of the `offer`'s product, with its baseline and the row of any offer that it belongs to.

        >>> from shelflab.models.data import past_promotions, read_table, sample_history
        >>> list(past_promotions(read_table(sample_history("category"))).timeline(0))
        ['period', 'units', 'baseline_units', 'price', 'offer_row', 'verdict']
        """
        batch, row = self._batch_of(offer)
        stack, own = batch.markets.stack, self.frame[self.places == self.places[offer]]
        assert stack.starts is not None
        columns = {"period": self._written(stack.starts[row]), "units": batch.units[row]}
        frame = pd.DataFrame(columns | {"baseline_units": batch.baselines[row], "price": batch.price[row]})
        rows = (
            frame["period"]
            .map(dict(zip(own["start"], own.index, strict=True)))
            .ffill()
            .where(batch.is_on[row])
        )
        frame = frame.assign(offer_row=rows, verdict=rows.map(own["verdict"]))
        return frame[stack.used[row]].reset_index(drop=True)

    def plan_again(self, offer: int, currency: str = "$") -> Scenario:
        """The product in the Offer model, with its fitted side effects and this `offer` as the deal, in that `currency`.

        >>> from shelflab.models.data import past_promotions, read_table, sample_history
        >>> found = past_promotions(read_table(sample_history("category")), category="Category")
        >>> found.plan_again(0).inputs["switch_share"] > 0
        True
        """
        row, place, (batch, at) = self.frame.iloc[offer], self.places[offer], self._batch_of(offer)
        if (estimate := (fit := self.fits[place]).estimate) is None:
            raise InputError(f"These sales give nothing to plan on. {' '.join(fit.doubts)}")
        model = next(x for x in MODELS.values() if "switch_share" in x.inputs)
        margins = self._net_prices - self.costs
        if (rivals := batch.markets.rivals_mean(margins[batch.markets.stack.groups])[at]) >= 0:
            estimate = replace(estimate, values={**estimate.values, "other_margin": float(rivals)})
        facts = {"unit_cost": self.costs[place], "offer_length": row.periods, "supplier_funding": row.funding}
        facts |= {
            "tax_rate": self.tax_rates[place] or np.nan,
            "offer_cost": self.shared.get("offer_cost", np.nan),
        }
        facts |= {"feature_lift": 1} if "promo_multiplier" in estimate.values and not row.promoted else {}
        facts = {key_for(model, name): round(float(x), 4) for name, x in facts.items() if not np.isnan(x)}
        origin = (
            f"Fitted from {fit.extent}, as on offer from {row.start}{', a doubtful fit' * bool(fit.doubts)}"
        )
        unit = fit.period if fit.period in TIME_UNITS else "period"
        product = new_product(model, Draft(estimate, fit.group or "", origin, facts, currency, str(unit)))
        return replace(product, current={"discount": round(float(row.discount), 2)})

    def _title(self) -> str:
        return self.headline()

    def _printed(self) -> Mapping[str, Any]:
        return {"notes": self.notes}


def _gained(amount: float, wording: Wording | None) -> str:
    return f"{'gained' if amount > 1e-6 else 'lost'} {(wording.money if wording else number)(round(abs(amount), 2))}"
