"""Writing off the stock that outlasts its shelf life.

Oldest stock sells first, and a delivery comes when the stock falls to the safety stock or expires. An order that
would last for T, behind a safety stock that takes s to sell, outlasts the shelf life L if T + s > L. Then
n = ⌈s/T⌉ earlier deliveries are on hand as the next one comes, and the time between deliveries settles at

    T′ = min(L/n, (n·T + L − s)/(n + 1)),

which is L where there is no safety stock. The part of the order that lasts for T′ earns what an order of that
size would. The rest is paid for, held until it expires, and never sold.
"""

import numpy as np

from ..declarations import Score
from ..model import Model
from ..ratios import expm1_ratio
from ..values import Array, Mask, Values
from .amounts import TOLERANCE, safety_stock, term, where_it_takes
from .declaration import Terms
from .inputs import EXPIRED, EXPIRED_LINE


def span(model: Model, scored: Values) -> Array | float:
    """The time that the profit covers. `scored` holds the outcomes too."""
    return 1.0 if model.basis(vars(scored)) == "time" else scored.cycle_length


def sales_rate(model: Model, scored: Values) -> Array:
    return scored.units_sold / span(model, scored)


def longest_wait(model: Model, scored: Values) -> Array:
    """How long the last unit of a delivery would wait, behind the safety stock, if nothing expired."""
    return scored.cycle_length + safety_stock(scored) / sales_rate(model, scored)


def outlasts(model: Model, scored: Values) -> Mask:
    life = term(scored, "shelf_life")
    if not np.count_nonzero(life):
        return life > 0
    return (life > 0) & (longest_wait(model, scored) > life * (1 + TOLERANCE))


def written_off(model: Model, terms: Terms, v: Values, score: Score) -> Score:
    """`score`, which is that of goods that keep, with what expires written off."""
    none = np.zeros_like(v.shelf_life)
    whole = Score({**score.breakdown, EXPIRED_LINE.name: none}, {**score.outcomes, EXPIRED.name: none})
    if not np.count_nonzero(v.shelf_life):
        return whole
    scored = v.replace(**score.outcomes)
    stale = outlasts(model, scored)
    if not stale.any():
        return whole
    merged = Score(*({name: x + none for name, x in figures.items()} for figures in whole))
    for figures, changed in zip(
        merged, _expiring(model, terms, v.take(stale), scored.take(stale)), strict=True
    ):
        for name, x in changed.items():
            figures[name][stale] = x
    return merged


def _expiring(model: Model, terms: Terms, v: Values, scored: Values) -> Score:
    life, lasts = v.shelf_life, scored.cycle_length
    cover = safety_stock(v) / sales_rate(model, scored)
    earlier = np.ceil(cover / lasts)
    cycle = np.minimum(life / earlier, (earlier * lasts + life - cover) / (earlier + 1))

    def part(share: Array) -> Score:
        return model.score(terms.part_of_order(v, share))

    used = where_it_takes(cycle, lambda share: part(share).outcomes["cycle_length"], cycle / lasts)
    breakdown, outcomes = map(dict, part(used))
    # Rounding must not hide that the order outlasts its shelf life.
    unused = np.maximum(1 / used - 1, 1e-15)
    expired = unused * sum(outcomes[name] for name in model.presentation.flows)
    holding = terms.carrying(scored.replace(decay_rate=0)) * life * expm1_ratio(-term(v, "decay_rate") * life)
    breakdown[EXPIRED_LINE.name] = loss = unused * breakdown["purchases"] - holding * expired
    outcomes[EXPIRED.name] = expired
    per_time = loss / span(model, v.replace(**outcomes))
    for name, basis in terms.profits.items():
        outcomes[name] = outcomes[name] + per_time * (1 if basis == "time" else cycle)
    if "spoiled_share" in outcomes:
        outcomes["spoiled_share"] = 1 - used * (1 - outcomes["spoiled_share"])
    return Score(breakdown, {name: x for name, x in outcomes.items() if name not in terms.of_whole_order})
