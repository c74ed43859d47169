"""Analyses of any model.

Each takes `inputs`, a mapping like the arguments of `solve`: what is left out takes its default, and
a decision in it is held.
"""

from ..core.progress import progress
from .break_evens import BreakEven, break_even
from .charging import charged_price
from .fitted import break_even_spend, describe_product
from .goals import Crossing, Goal, goal_seek
from .papers import CheckedRow, CheckedTable, check_paper
from .plans import Alternative, PlanComparison, best_by_region, compare_plan, lever_worth, price_and_promotion
from .prices import best_price
from .risks import Risk, risk
from .sensitivities import Sensitivity, Tornado, TwoWay, sensitivity, tornado, two_way
from .surfaces import Surface, surface
from .sweeps import Sweep, sweep
from .teaching import Attempt, Finding, attempt, lesson

__all__ = [
    "Alternative",
    "Attempt",
    "BreakEven",
    "CheckedRow",
    "CheckedTable",
    "Crossing",
    "Finding",
    "Goal",
    "PlanComparison",
    "Risk",
    "Sensitivity",
    "Surface",
    "Sweep",
    "Tornado",
    "TwoWay",
    "attempt",
    "best_by_region",
    "best_price",
    "break_even",
    "break_even_spend",
    "charged_price",
    "check_paper",
    "compare_plan",
    "describe_product",
    "goal_seek",
    "lesson",
    "lever_worth",
    "price_and_promotion",
    "progress",
    "risk",
    "sensitivity",
    "surface",
    "sweep",
    "tornado",
    "two_way",
]
