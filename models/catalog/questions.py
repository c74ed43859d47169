"""The plain questions that several models ask, and those that lead to a model. An answer's name is public."""

from dataclasses import replace

import numpy as np

from ..core.declarations import Input
from ..core.input_mapping import Question
from ..core.ranges import NOT_NEGATIVE, POSITIVE, Range
from ..core.units import PERCENT, Unit

SHARE_OF_STOCK = Range(0, 1, open_high=True)


def answer(name: str, label: str, unit: Unit, valid: Range = POSITIVE, *, fact: bool = False) -> Input:
    """A field in a plain question."""
    return Input(name, label, unit, group="", default=None, neutral=None, valid=valid, fact=fact)


def share_in_a_time(name: str, label: str, *, fact: bool = False) -> Input:
    """A field for the share of something that goes in each time unit, which compounds over a longer one."""
    field = answer(name, label, PERCENT, SHARE_OF_STOCK, fact=fact)
    return replace(field, in_time=lambda share, ratio, inputs: 1 - (1 - share) ** ratio)


PRICE_CUT = Question(
    text="What would a 10% price cut do to sales?",
    answers=(answer("cut_lift", "A 10% cut lifts sales by", PERCENT, NOT_NEGATIVE, fact=True),),
    gives=("price_elasticity",),
    sets=lambda inputs, answers: {"price_elasticity": np.log1p(answers["cut_lift"]) / -np.log(0.9)},
)

SPOILAGE = Question(
    text="How much of the stock spoils?",
    answers=(share_in_a_time("spoilage", "Stock that spoils in {a_time}", fact=True),),
    gives=("decay_rate",),
    sets=lambda inputs, answers: {"decay_rate": -np.log1p(-answers["spoilage"])},
)


DECIDING = "What are you deciding?"
REORDERED = "How to stock, price and promote something that I reorder"
BOUGHT_ONCE = "How much to buy, when I can order only once"

BESIDE_THE_ORDER = "What matters most, beside the size of the order?"
HOW_IT_SELLS = "How does it sell?"
