"""The best price in a range, beside today's, in figures and in words."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..analysis.plans import gain_over
from ..analysis.prices import Endings, ignores_price
from ..catalog import MODELS
from ..core.declarations import Quantity
from ..core.errors import InputError
from ..core.input_mapping import without_price
from ..core.presentation import Answer, Band, Line, Mark, Picture
from ..core.problem import PRICE
from ..core.result import Result
from ..core.wording import significant
from .advice import Verdict, appraise, matters
from .plans import open_to_price, todays_plan
from .price_verdicts import price_change
from .scenario import Scenario
from .sentences import compared, holding, paragraph, price_test

_POINTS = 41


@dataclass(frozen=True)
class Repricing:
    """`curve` has the best plan at each price, and `marks` those at today's price and at the best, by label.

    `trusted` says that the price of `best` is a peak worth moving to.
    """

    best: Result
    curve: Result
    marks: Mapping[str, Result]
    observed: tuple[float, float] | None
    trusted: bool
    answer: Answer

    def picture(self, shown: Quantity) -> Picture:
        """The profit or an outcome at each price. The observed prices are shaded if the range goes beyond them."""
        prices = self.curve.value("price")
        ends = np.nanmin(prices), np.nanmax(prices)
        seen = tuple(np.clip(self.observed or ends, *ends).tolist())
        bands = (Band("Observed", "x", *seen),) if seen != ends else ()
        marks = tuple(Mark(label, x.value("price"), x.value(shown.name)) for label, x in self.marks.items())
        line = Line(shown.label, prices, self.curve.value(shown.name))
        return Picture(f"{shown.label} at each price", PRICE, shown, (line,), bands, marks)


def observed_prices(scenario: Scenario) -> tuple[float, float] | None:
    return scenario.estimate.price_range if scenario.estimate else None


def usual_prices(scenario: Scenario) -> tuple[float, float]:
    """The range to search unless the user gives one: that observed, or else one around today's price."""
    price = scenario.todays_price
    return observed_prices(scenario) or (significant(0.7 * price), significant(1.5 * price))


def reprice(scenario: Scenario, low: float, high: float, endings: Endings | None = None) -> Repricing:
    """With `endings`, only a price that ends so is advised, so today's is kept only if it does."""
    model, given, today = MODELS[scenario.model], open_to_price(scenario), todays_plan(scenario)
    wording, old = scenario.wording, today.value("price")
    # The question is about the price alone, so both prices get their best plan at the same inputs.
    unplanned = replace(
        scenario.corrected(without_price(model, scenario.changed)).back_to_today(), current={}
    )
    if unplanned.current_price is None:
        unplanned = unplanned.stating({"price": old}).corrected(unplanned.todays_inputs)
    advice = appraise(unplanned, prices=(low, high), endings=endings.given if endings else ())
    best, verdict = advice.best, advice.verdict
    price, codes = best.value("price"), {note.code for note in best.notes}
    prices, unmoved = np.union1d(np.linspace(low, high, _POINTS), price), None
    with suppress(InputError):
        unmoved = model.solve_at_price(old, **given)
    if endings and verdict == Verdict.KEEP and not endings.fit(old):
        verdict = Verdict.FOLLOW
    ending = [x.worded(wording) for x in best.notes if x.code == "price_ending" and matters(x.amount, best)]
    earns = f"It makes {wording.earning(best.profit)}"
    if unmoved:
        earns += f", {compared(wording, best.profit, unmoved.profit)} the best plan at today's {wording.price(old)}"
    highest, trusted = f"Profit is highest at {wording.price(price)}", False
    if ignores_price(model, given):
        headline = "No price can be advised while demand is taken to ignore price."
    elif unmoved and gain_over(best, unmoved) < 0:
        headline = f"Keep today's price, which earns more than any in this range. {highest}."
    elif unmoved and (verdict == Verdict.KEEP or not price_change(model, today, best)):
        headline = f"Keep today's price. {highest}."
    elif "price_at_end" in codes:
        span = "the prices observed" if (low, high) == observed_prices(scenario) else "this range"
        end = "top" if 2 * price > low + high else "bottom"
        headline = f"{highest}, the {end} of {span}: not a recommendation."
    elif verdict == Verdict.DO_NOT_STOCK:
        headline = f"Do not stock this: no price in this range makes money. {highest}."
    else:
        ends_in = f" that ends in {endings}" if endings else ""
        headline, trusted = f"The best price{ends_in} is {wording.price(price)}.", True
    test = Answer("") if verdict == Verdict.KEEP else price_test(scenario, today, best)
    on_the_page = model.solve(**scenario.given).notes
    edges = [x for x in best.notes if x.code in ("price_at_edge", "limit") and x not in on_the_page]
    detail = paragraph(f"{earns}.", *ending, test.detail if test.headline else "", holding(scenario, given))
    answer = Answer(paragraph(headline, test.headline), detail, (*test.notes, *edges))
    marks = {
        **({"Today's price": unmoved} if unmoved else {}),
        "Best price" if trusted else "Highest profit": best,
    }
    curve = model.solve_at_price(prices, **given)
    return Repricing(best, curve, marks, observed_prices(scenario), trusted, answer)
