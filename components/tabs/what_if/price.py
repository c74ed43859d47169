"""Price: profit, units and revenue at each selling price, and the best one in a range."""

from contextlib import suppress

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError, Result, analysis
from models.core.values import Array
from models.figures.what_if import price_figure

from ...bench import Bench
from ...charts import chart
from ...downloads import download_table
from ...jobs import long_job
from ...text import plain
from . import elasticity, options, words
from .today import adopt, open_to_price, today

_LOW = options.price_field("low", "Lowest price")
_HIGH = options.price_field("high", "Highest price")
_POINTS = 41


def show(bench: Bench, answer: DeltaGenerator) -> None:
    model, given, now = bench.model, open_to_price(bench), today(bench)
    price = now.value("price")
    usual = words.observed(bench) or (options.rounded(0.7 * price), options.rounded(1.5 * price))
    controls = st.container(horizontal=True, vertical_alignment="center", key="what_if_row_price")
    with controls:
        low, high = options.ask(bench, _LOW, usual[0]), options.ask(bench, _HIGH, usual[1])
    low, high = options.checked(_LOW, low), options.checked(_HIGH, high)

    def work() -> tuple[Result, Array, Result]:
        best = analysis.best_price(model, low, high, inputs=given)
        prices = np.union1d(np.linspace(low, high, _POINTS), best.value("price"))
        return best, prices, model.solve_at_price(prices, **given)

    found = long_job("Planning again at each price", work, key=bench.key("price"))
    if found is None:
        return
    best, prices, curve = found
    replanned = None
    with suppress(InputError):
        replanned = model.solve_at_price(price, **given)
    trusted = not any(note.code in ("price_at_end", "ignores_price") for note in best.notes)
    with answer:
        _answer(bench, best, now, replanned, (low, high))
        elasticity.offer(bench)
    names = ("profit", "units_sold", "revenue", *model.decisions)
    titled = bench.wording.titled
    with controls:
        if trusted and st.button(plain(f"Apply {bench.wording.money(best.value('price'))} to the page")):
            adopt(bench, best)
            st.rerun()
        download_table(
            lambda: (
                {titled(model.quantities["price"]): prices}
                | {titled(model.quantities[name]): curve.value(name) for name in names}
            ),
            name="price",
        )
    label = "Best price" if trusted else "Highest profit in this range"
    figure = price_figure(
        model,
        prices,
        curve,
        bench.wording,
        today=replanned,
        best=(label, best),
        observed=words.observed(bench),
    )
    chart(
        figure, key=bench.key("price"), description="Profit, units sold and revenue at each price", height=310
    )
    if not curve.ok.all():
        st.caption(
            plain(f"The curves stop where no plan exists: {model.in_words(curve.errors[~curve.ok][0])}")
        )


def _answer(
    bench: Bench, best: Result, now: Result, replanned: Result | None, ends: tuple[float, float]
) -> None:
    wording, price, codes = bench.wording, best.value("price"), {note.code for note in best.notes}
    earns = f"It makes {wording.earning(best.profit)}"
    if replanned:
        earns += f", {words.compared(bench, best.profit, replanned.profit)} the best plan at today's "
        earns += wording.money(now.value("price"))
    if "price_at_end" in codes:
        end = "top" if price > np.mean(ends) else "bottom"
        span = "the prices observed" if ends == words.observed(bench) else "this range"
        headline = f"Profit is highest at {wording.money(price)}, the {end} of {span}: not a recommendation."
    elif "ignores_price" in codes:
        headline = f"Profit is highest at {wording.money(price)}: not a recommendation."
    else:
        headline = f"The best price is {wording.money(price)}."
    verdict, needs = words.price_test(bench, now, price / now.value("price") - 1)
    words.say(
        f"{headline} {verdict}",
        f"{earns}.",
        needs if verdict else "",
        words.holding(bench, open_to_price(bench)),
    )
    words.warn(
        words.beyond_observed(bench, price),
        *(
            note.text
            for note in best.notes
            if note.code in ("price_at_edge", "limit") and note not in bench.best.notes
        ),
    )
