"""Today's price and plan on the page, and moving the page to another."""

from models import Result
from models.core.declarations import Inputs
from models.sharing.scenario import CURRENT_PRICE
from models.sharing.today import moved_to, open_to_price, todays_plan, todays_price

from ...bench import Bench
from ...widgets import number_box


def today(bench: Bench) -> Result:
    return todays_plan(bench.scenario, bench.best)


def shown_price(bench: Bench) -> float | None:
    """A bad one stays in its box, to be put right."""
    typed = bench.scenario.current_price
    return todays_price(bench.scenario) if typed is None else typed


def ask_price(bench: Bench) -> None:
    if "price" in bench.model.inputs:
        number_box(
            CURRENT_PRICE,
            bench.wording,
            shown_price(bench),
            lambda price: bench.update(current_price=price),
            key=bench.key("current-price"),
        )


def free_to_price(bench: Bench) -> Inputs:
    return open_to_price(bench.scenario, bench.best)


def adopt(bench: Bench, plan: Result, *hold: str) -> None:
    moved = moved_to(bench.scenario, bench.best, plan, *hold)
    if "price" in moved.inputs:
        bench.set_inputs({"price": moved.inputs["price"]})
    bench.update(held=moved.held, current=moved.current, current_price=moved.current_price)
