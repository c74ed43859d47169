"""Why the best plan is where it is, and what the model assumes."""

from ..bench import Bench
from . import breakdown, guide


def show(bench: Bench) -> None:
    breakdown.show(bench)
    guide.show(bench)
