"""Why the plan is where it is: the worked solution, the breakdown, and the model's assumptions and equations."""

from ...bench import Bench
from ...browser import add_style
from . import breakdown, guide, printed, worked


def show(bench: Bench) -> None:
    add_style("why")
    worked.show(bench)
    printed.show(bench)
    breakdown.show(bench)
    guide.show(bench)
