"""Compare: today's plan, the user's own and the best, as boxes to type in, a table of money and a chart."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError, Result, analysis
from models.analysis.fitted import fitted_promotion
from models.core.declarations import MONEY_ON_BASIS, PROFIT, UNITS, Bounded, Quantity
from models.core.problem import PRICE
from models.core.wording import number, on_screen, percent
from models.product import plans
from models.product.comparison import compare_by_model
from models.product.facts import SPEND, key_for
from models.product.sentences import plan_answer
from models.product.what_ifs import spend_of
from models.sharing.report import report_of

from ... import surface
from ...bench import Bench
from ...downloads import download_report, download_table
from ...static_table import static_table
from ...text import plain
from ...widgets import bound, view_option
from . import nearby, price, words, worksheets
from .rows import Cell, box_rows

Plans = dict[str, Result]


def show(bench: Bench, answer: DeltaGenerator) -> None:
    left, right = st.columns([10, 12])
    found: Plans = {}
    with suppress(InputError):  # The boxes stay, so that the user can mend what they typed.
        found = _plans(bench)
    with left:
        box_rows(bench, "plan", ("Today", "Yours", "Hold at"), _rows(bench, found))
    advice, scenario = bench.advice, bench.scenario
    with answer:
        _say(bench)
    with left:
        if len(found) > 1:
            _table(bench, found)
        download_report(bench.model.id, lambda: report_of(compare_by_model([scenario])))
    with right.container(gap="xsmall"):
        if bench.model.presentation.calculators:
            worksheets.show(bench)
        elif (view := _choose_chart(bench)) == "price":
            price.show(bench)
        elif view == "together":
            nearby.show(bench, found.get("Today"))
        else:
            marks = {label: [plan] for label, plan in advice.on_the_surface.items()}
            surface.show(bench, plans=marks or None, flat=True, height=300)


def _plans(bench: Bench) -> Plans:
    advice = bench.advice
    today = advice.today
    if not (today or bench.model.gain or advice.problem):
        today = plans.todays_plan(bench.scenario)
    found = {"Today": today, "Yours": advice.yours, "Best": advice.best}
    return {label: plan for label, plan in found.items() if plan}


def _say(bench: Bench) -> None:
    advice, scenario, model = bench.advice, bench.scenario, bench.model
    if advice.today:
        words.show(plan_answer(advice))
    elif not advice.yours:
        opening = (
            "Type the deal on the table under “Yours”."
            if model.fixed_spend
            else "Type what you do today, or a change of your own."
        )
        words.say(opening, "Hold a decision that you cannot change, and the rest are solved around it.")
    promoting = fitted_promotion(model, scenario.fit)
    if scenario.fit and promoting and promoting[1] not in (*scenario.stated, *scenario.changed):
        most = analysis.break_even_spend(model, scenario.fit, inputs=scenario.inputs)
        pays = f"It pays if it costs under {bench.wording.amount(most, MONEY_ON_BASIS)}."
        lift = f"Today's promotion lifts demand by {percent(scenario.fit.values['promotion'] - 1)}."
        st.info(
            plain(
                f"{lift} {pays if most > 0 else 'It would not pay even if it were free.'} Type its cost under “Today”."
            )
        )


def _choose_chart(bench: Bench) -> str:
    model, charts = bench.model, {"plan": "Plans"}
    if model.advises_on_price:
        charts |= {
            "price": "Best price",
            "together": "Price and promotion" if model.promotion else "Price change",
        }
    chosen = view_option(bench, "question", charts)
    binding = bound(bench.key("view", "chart"), chosen, lambda name: bench.view.update(question=name))
    st.segmented_control(
        "Chart",
        list(charts),
        format_func=charts.__getitem__,
        required=True,
        label_visibility="collapsed",
        **binding,
    )
    return chosen


def _rows(bench: Bench, found: Plans) -> Iterator[tuple[Quantity, list[Cell | None]]]:
    """A box that is empty shows the plan's own figure in grey."""
    model, scenario = bench.model, bench.scenario
    typed = {**(scenario.current if model.fixed_spend else {}), **scenario.tried, **scenario.changed}

    def hint(label: str, field: Quantity) -> str:
        if label not in found:
            return ""
        x = found[label].value(field.name)
        return number(
            on_screen(field, x), 2 if abs(x) >= 10 and field.unit == UNITS else 4 if field is PRICE else 3
        )

    def yours(field: Quantity, start: float | None = None) -> Cell:
        return Cell(typed.get(field.name), partial(_yours, bench, field.name), hint("Yours", field), start)

    def hold(field: Quantity) -> Cell:
        return Cell(scenario.held.get(field.name), partial(_hold, bench, field.name), hint("Best", field))

    if model.has_price:
        today = Cell(scenario.todays_price, partial(_todays_price, bench))
        yield (
            PRICE,
            [today, yours(PRICE, scenario.todays_price), hold(PRICE) if model.price_decision else None],
        )
    for name, decision in model.decisions.items():
        today = Cell(scenario.current.get(name), partial(_today, bench, name), hint("Today", decision))
        yield decision, [None if model.fixed_spend else today, yours(decision), hold(decision)]
    if model.promotion:
        outcome, key = (
            spend_of(model, scenario.inputs),
            key_for(model, SPEND.name) if model.promotion.lift_cost else "",
        )
        spend = Bounded(outcome.name, outcome.label, outcome.unit)
        spent = found["Today"].value(spend.name) if "Today" in found else None
        asks = fitted_promotion(model, scenario.fit)
        today = Cell(
            scenario.facts.get(key),
            lambda x: bench.move_to(bench.scenario.stating({key: x})),
            hint("Today", spend),
        )
        if asks or model.promotion.decision not in scenario.holds:
            yield spend, [today if asks else None, yours(spend, spent), None]


def _todays_price(bench: Bench, value: float | None) -> None:
    if value is not None:
        bench.move_to(bench.scenario.stating({"price": value}))


def _today(bench: Bench, name: str, value: float | None) -> None:
    bench.update(current=plans.with_value(bench.scenario.current, name, value))


def _yours(bench: Bench, name: str, value: float | None) -> None:
    bench.move_to(plans.with_decision(bench.scenario, name, value))


def _hold(bench: Bench, name: str, value: float | None) -> None:
    scenario = bench.scenario
    bench.move_to(replace(scenario, held=plans.with_value(scenario.held, name, value)))


def _table(bench: Bench, found: Plans) -> None:
    model, wording = bench.model, bench.wording
    lines = {
        line.label: [plan.breakdown[name] for plan in found.values()]
        for name, line in model.breakdown.items()
    }
    lines = {label: amounts for label, amounts in lines.items() if any(amounts)}
    lines[PROFIT.label] = [plan.profit for plan in found.values()]
    heading = wording.unit(PROFIT.unit)
    rows = [
        dict(zip((heading, *found), map(plain, (label, *map(wording.money, amounts))), strict=True))
        for label, amounts in lines.items()
    ]
    with st.container(key="money_table"):
        static_table(rows, description="Each line of the profit, in each plan")
    columns = {heading: list(lines)} | dict(zip(found, zip(*lines.values(), strict=True), strict=True))
    download_table(lambda: columns, name="compared-plans")
