"""Analyses of any model.

Each takes `inputs`, a mapping like the arguments of `solve`: what is left out takes its default, and
a decision in it is held.
"""

from ..core.progress import progress
from .attempts import Attempt, attempt
from .break_evens import BreakEven, break_even
from .changes import price_and_promotion
from .charging import charged_price
from .describing import describe_product
from .fitted import break_even_spend
from .goals import Crossing, Goal, goal_seek
from .lessons import Finding, lesson
from .papers import CheckedRow, CheckedTable, check_paper
from .plans import PlanComparison, compare_plan
from .prices import best_price
from .risks import Risk, risk
from .sensitivities import Sensitivity, Tornado, sensitivity, tornado
from .surfaces import Surface, surface
from .sweeps import Sweep, sweep
from .two_ways import TwoWay, two_way
from .worth import Alternative, best_by_region, lever_worth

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
