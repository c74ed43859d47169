"""All that is said about prices, past offers and orders, by code. A name in backticks is a field's."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ...core.declarations import Mask
from ...core.wording import Wording
from ..tables.messages import STYLES, message_from, written

_NOTES = {
    # One product's price.
    "doubtful": "Its fit is doubtful, so no new price is advised.",
    "no_elasticity": "It has no elasticity, so it is counted at today's price.",
    "no_price": "No other price is within its limits and endings.",
    "capped": "The best price is capped: a price beyond its limit would earn more.",
    "unseen": "The sales never had this price, so try it before you rely on it.",
    "below_cost": "The best price is below the cost.",
    "outside_limits": "Your price is outside its lowest and highest price.",
    # The totals of a price list.
    "new_cost": "The cost list's {column:quoted} is taken as the cost from now on, and not as today's or a past one.",
    "rows_left_out": "The totals leave out {rows:row} with bad input.",
    "rows_alone": "Switching between products is not counted for {rows:row}, since no competitor or no substitution "
    "is given.",
    "rows_held": "The totals count {rows:row} at today's price, for lack of an elasticity that can be trusted.",
    "rows_capped": "The best price is capped by a limit in {rows:row}.",
    "rows_unseen": "In {rows:row} the best price is one that the sales never had, so try it first.",
    # Past offers.
    "offers_alone": "Switching is not counted for {offers:past offer}, since no competing product is known.",
    "cost_unknown": "The cost is unknown for {offers:past offer}, which the totals leave out. Give a cost list, or "
    "the `margin`.",
    "cost_given": "For {offers:past offer} the sales have no cost, so the one that you gave is used.",
    "funding_unknown": "The supplier's funding is unknown for {offers:past offer}, and is taken as none.",
    "offers_doubtful": "The fit is doubtful for {offers:past offer}, so the verdict is unclear. The totals include that.",
    "dip_unfinished": "The sales end too early to show the whole dip after {offers:past offer}.",
    "cost_unusable": "{product}: {fault}",
    # One product's order.
    "negative_stock": "The stock on hand is {counted:n}, which is taken as 0. Count it again.",
    "no_stock": "There is no stock until the delivery in {lead_time:time}.",
    "runs_out": "The stock will run out in about {lasts:time}, before the delivery in {lead_time:time}.",
    "open_order": "The stock on hand lasts about {on_hand_lasts:time}, so the open order must arrive by then.",
    "expires": "About {expiring:n} units will not sell within the shelf life of {shelf_life:time}.",
    "poisson": "No standard deviation is given, so demand is taken as Poisson. If it varies more, this is too little.",
    "own_demand": "It is not in the sales file, so the list's own demand is used.",
    "short_history": "The forecast has very few periods of sales to go by, so the order may be much too large. Add "
    "earlier sales if you have them.",
    "no_recent_sales": "Its sales stop {silent:time} before the others, so the forecast uses earlier ones. Is it still "
    "sold?",
    "large_sale": "One period sold {largest:n} units, far more than any other. If that is a mistake, this is too much.",
    "on_offer": "It was last sold on offer, and the forecast is for its regular price. If the offer goes on, give its "
    "price.",
    # A stock list and its sales.
    "rows_poisson": "With no `demand_sd`, demand is taken as Poisson for {rows:product}.",
    "sales_not_joined": "{reason} The list's own demand is used.",
    "only_in_sales": "Sold, but not in the stock list, so not ordered: {products:some}.",
    "histories_added": "Where one row has several sales histories, such as those of stores, they are added up.",
    "day_chosen": "The order is for {day}.",
    "first_open_day": "The order is for {day}, the first open day after the sales.",
    "forecast_replaces": "Where a product has sales, their forecast replaces the list's own demand.",
    "no_replay": "The sales are too short for a replay, so the service level is not tested.",
}
message = partial(message_from, _NOTES)


def counted_notes(noun: str, marks: Mapping[str, Any]) -> list[str]:
    """A note for each code that marks anything. Its figure `noun` is how many it marks."""
    return [message(code, **{noun: int(where.sum())}) for code, where in marks.items() if where.any()]


def row_messages(
    first: Any, warnings: Mapping[str, Mask], figures: Mapping[str, Any], wording: Wording
) -> list[str]:
    """Each row's `first` text, and then that of each of its warnings. A figure has a value for every row."""
    messages, styles = list(first), STYLES | {"time": wording.duration}
    for code, where in warnings.items():
        names = re.findall(r"{(\w+)", text := _NOTES[code])
        for at in np.flatnonzero(where).tolist():
            messages[at] += " " + (
                written(text, {x: figures[x].item(at) for x in names}, styles) if names else text
            )
    return messages
