"""Analyses of any model.

Each takes `inputs`, a mapping like the arguments of `solve`: what is left out takes its default, and
a decision in it is held.
"""

from ..core.progress import progress
from .plans import PlanComparison, compare_plan
from .prices import best_price
from .surfaces import Surface, surface
from .sweeps import Sweep, sweep

__all__ = [
    "PlanComparison",
    "Surface",
    "Sweep",
    "best_price",
    "compare_plan",
    "progress",
    "surface",
    "sweep",
]
