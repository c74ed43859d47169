"""All that a fit can say beside its figures, by code."""

from collections.abc import Callable
from typing import Any

from ...core.errors import joined
from ...core.wording import number
from ..sales import messages as sales
from ..tables.cells import quoted
from ..tables.messages import STYLES, Message, written

FEW_ROWS = 12
_NAME_THE_DATE = (
    "To allow for that, name {column:quoted} as the date, with the year if it starts again each year."
)
_EMPTY = (
    "Nothing was sold in {periods:period} that should have sold well, and that counts as no demand. "
    "If you were closed or had no stock, filter those out."
)
_SOLD_OUT = "{marked:,} of {periods:period} sold out"
_HALVES = "Demand averages {first:n} in the first half of the rows and {second:n} in the second."
_UNTESTED = "The fit could not be tested on its last {periods:period}, since"
_UNSEEN = "The file shows no price for the periods without a sale"

WARNINGS = {
    **sales.WARNINGS,
    # What keeps a fit from being made.
    "no_sales": "No row has sales above zero, so nothing can be fitted.",
    "no_demand": "Every row has zero sales, so there is no demand to plan for.",
    "too_few_rows": "Too few rows: {rows:,} can be used, and at least {least} are needed.",
    "too_few_sales": "Too few periods have any sales: {rows:,} do, and at least {least} are needed.",
    "one_price_sold": "Only one of the prices ever sold anything, so these rows cannot measure what a price "
    "change does.",
    "steady_ads": "Advertising never varies in the rows with sales, so they cannot show what it does.",
    "price_with_promotion": "Price and promotion always change together, so their effects cannot be told apart. "
    "Fit without the promotion column to see the two as one.",
    "ads_with_price": "Advertising and price always change together, so their effects cannot be told apart.",
    "fixed_by_controls": "The {regressor} only changes with {columns:names}, so their effects cannot be told apart.",
    # The history.
    "few_rows": f"Only {{rows:{{noun}}}} can be used, too few to rely on. Gather {FEW_ROWS} or more.",
    "zeros_left_out": "{rows:,} rows have zero sales. Leaving so many out overstates demand and biases the "
    "elasticity. Filter out closed days, or add the rows up into longer periods.",
    "outlier": "The {what} in {rows:rows} is far from all the others, and changes the fit a lot. "
    "Correct it if it is a mistake, or filter it out.",
    "many_empty_periods": _EMPTY,
    "piled_sales": "Sales are exactly {units:any} in {share:%} of the periods, as if you sold out. If so, demand "
    "is higher than this. Add a column that marks the sold-out periods.",
    "always_sold_out": f"{_SOLD_OUT}, and the rest cannot show how much more was wanted. Demand is at least this.",
    "mostly_sold_out": f"{_SOLD_OUT}, so most of the demand is inferred. Stock more for a while to see it.",
    "mostly_unseen_prices": f"{_UNSEEN}, and the price changes too often to tell what it was. Use a file that "
    "has the shelf price of every period.",
    "few_price_changes": "The elasticity rests on only {rows:row} with an unusual price.",
    "price_outside": "Today's price of {price:n} lies outside those observed, {low:n} to {high:n}, so demand at "
    "it is a guess.",
    "always_promoted": "The promotion column is never near 0, so demand without it is a guess.",
    # What else may have moved sales.
    "collinear": "The {regressor} moves with {part}, so their effects cannot be told apart. Change the "
    "{regressor} at other times too, and back again.",
    "omitted_column": "The column {column:quoted} is not used, but it explains sales and moves with the "
    "{regressor}. With it, the elasticity would be about {elasticity:n2}. If it is a cause of sales, name it as a "
    "control.",
    "omitted_calendar": "A trend or a season distorts this fit: with it, the elasticity would be about "
    f"{{elasticity:n2}}. {_NAME_THE_DATE}",
    # The estimates.
    "rises_with_price": "Sales rise with price in these rows, so there is no best price to find. Something else, "
    "such as a season, probably moved both.{own:own}",
    "inelastic": "The elasticity of {elasticity:n} is below 1: a higher price would always pay, which cannot hold "
    "far beyond the prices observed.{own:own}",
    "no_clear_effect": "The elasticity could be anything from {low:n} to {high:n}, so these rows do not show that "
    "{regressor} matters at all.{own:own}",
    "no_rise_with_ads": "Sales do not rise with advertising here, so there is nothing to plan on.{own:own}",
    "ads_always_pay": "Sales rise at least in step with advertising, so more would always pay. More likely the "
    "budget followed the sales.{own:own}",
    "absurd_ads": "The estimated effect of advertising is impossibly large, so something else changed the sales.",
    "demand_too_far": "Demand at today's price with no promotion cannot be estimated, since no row is similar.",
    "steady_sales": "Sales never vary. They may show what was stocked, not what was wanted.",
    "moving_demand": "Demand is not steady: it shows {parts:parts}, between {low:n} and {high:n}. It averaged "
    "{mean:n} over the whole history, and a plan will use the recent level of {now:n}.",
    "halves_differ_by_number": f"{_HALVES} {_NAME_THE_DATE}",
    "unclear_substitution": "Substitution in this category could be anything from {low:n2} to {high:n2}, so these "
    "sales do not show how many shoppers switch. Change the prices of its products at different times.",
    # The backtest.
    "lost_backtest": "On periods that it had not seen, the fit predicted worse than a plain average of recent "
    "sales: it missed by {error:%}, against {naive_error:%}.",
    "stopped_selling": "Nothing was sold in the last {periods:period}, where the earlier ones predicted "
    "{expected:n} units. Check that it is still on sale.",
}
"""The reasons not to plan on a fit, by code."""

REMARKS = {
    **sales.REMARKS,
    "steady_price": "The price never varies, or only by rounding, so these rows cannot show what a price change "
    "does. A plan keeps this price. To learn more, try another price for a while.",
    "regular_price": "Today's price is the regular one, {regular:n}. The last {period} had a price of {last:n}.",
    "last_price_is_offer": "The last {period} looks like an offer: its price, {last:n}, is taken as today's, "
    "while the regular price is {regular:n}. Give today's price if the offer has ended.",
    "unseen_prices": f"{_UNSEEN}. The fit allows for that, and its interval is wider.",
    "price_clusters": "The prices fall into clusters far apart, so the rows may be of several products.",
    "empty_periods": _EMPTY,
    "sold_out": f"{_SOLD_OUT}. Demand in those is inferred, as at least what was sold.",
    "unusable_column": "{column:quoted} is not allowed for, since some of its cells cannot be used, and this may "
    "bias the estimate. Name it as the column of {role} to fit the other rows with it.",
    "ads_with_offers": "Advertising only changes with the price or promotion, so it counts as part of them.",
    "steady_promotion": "The promotion column never varies, so its lift cannot be estimated.",
    "allowed_for": "The fit allows for {parts:parts}.",
    "allowed_for_beside_plain": "The fit allows for {parts:parts}. A plain fit gives an elasticity of {plain:n}.",
    "pay_days": "Sales are higher from day {first} to day {last} of each month, as after a pay day.",
    "carry_over": "About {retention:%} of the effect of advertising is left one {period} later. The elasticity to "
    "advertising is that of a lasting change.",
    "shrunk": "The elasticity is {own:n} from this product alone, and {elasticity:n} after shrinkage toward the "
    "others.",
    "stands_alone": "No other product competes with this one, so switching is not counted.",
    "autocorrelated": "Neighbouring rows lie on the same side of the curve, as with a trend or a season. The true "
    "uncertainty is wider than the interval shown.",
    "may_be_inelastic": "The elasticity may be below 1, where a higher price always pays.",
    "no_lift": "Sales were no higher with promotion, so a plan will use none.",
    "lift_by_chance": "The lift from {regressor} could be chance: its interval includes no lift at all.",
    "with_ads": "Advertising, from {column:quoted}, is fitted together with the price. Demand is at the usual "
    "{ads:n} each {period}.",
    "with_price": "The price is fitted together with the advertising, and demand is at today's price.",
    "no_price_effect": "These rows do not show that a higher price sells less, so a plan keeps the price.",
    "level_now": "Demand is the level at the end of the history, {last}, not the average.",
    "no_dates_to_plan": "The fit has no dates, so demand is no different for {date}.",
    "planned_date": "Demand is for {date}, from the level at {last}. No trend is carried forward.",
    "too_short_for_season": "It takes a year of sales to show a season.",
    "halves_differ": f"{_HALVES} If it has moved for good, fit only the recent rows.",
    "weekdays_differ": "Demand depends on the weekday. On {day:quoted} it averages {own:n}, and an order of the "
    "overall mean, {mean:n}, would sell out on {share:%} of those days. Fit each weekday by itself.",
    "poor_distribution": "The {best} distribution does not fit closely. Look at the chart.",
    "no_close_distribution": "None of the five distributions fits closely. Look at the chart.",
    "too_short_to_test": f"{_UNTESTED} the earlier ones are too few, or too alike, to fit alone.",
    "nothing_to_test": f"{_UNTESTED} nothing was sold in them.",
    "lost_by_chance": "In the test, the fit missed by more than the plain average, but chance can explain that.",
}
"""The other things to know, by code."""

NAME_THE_PERIOD = {code for code, text in (WARNINGS | REMARKS).items() if "{period}" in text}
_PARTS = {
    "hour": "the hour of the day",
    "weekday": "the weekday",
    "pay day": "the day of the month",
    "season": "a yearly season",
    "trend": "a trend",
    "drift": "a level that drifts",
    "carry-over": "ads that carry over",
    "zeros": "periods with no sales",
    "selling out": "selling out",
    "other prices": "earlier and competing prices",
}
_STYLES: dict[str, Callable[[Any], str]] = {
    **STYLES,
    "n2": lambda value: number(value, 2),
    "any": lambda values: " or ".join(number(x, 5) for x in values),
    "names": lambda names: joined(map(quoted, names)),
    "parts": lambda parts: joined(_PARTS.get(part) or quoted(part) for part in parts),
    "own": lambda is_own: " That is from this product's own sales, before shrinkage." if is_own else "",
}


def message(code: str, /, **figures: Any) -> Message:
    return Message.of(code, written(WARNINGS.get(code) or REMARKS[code], figures, _STYLES), **figures)
