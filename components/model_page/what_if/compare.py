"""Compare: today's plan, the user's own and the best, as boxes to type in, a table of money and a chart."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError, Result, analysis
from models.analysis.plans import gain_over
from models.core.declarations import MONEY_ON_BASIS, UNITS, Bounded, Quantity
from models.core.input_mapping import SPEND, fitted_lift_cost
from models.core.problem import PRICE
from models.core.wording import number, on_screen, percent, units
from models.figures.what_if import change_figure, grid_figure
from models.product import Appraisal, plans
from models.product.comparison import compare_by_model
from models.product.facts import key_for
from models.product.price_verdicts import price_change
from models.product.sentences import plan_answer, profit_lines, profit_table
from models.product.what_ifs import nearby_changes, spend_of
from models.sharing.report import report_of

from ...page_state import PageState
from ...runtime.binding import bound
from ...runtime.jobs import long_job
from ...widgets.charts import chart
from ...widgets.controls import view_option
from ...widgets.downloads import download_report, download_table
from ...widgets.text import plain, static_table
from .. import surface
from . import calculators, price, questions
from .questions import Cell, box_rows

Plans = dict[str, Result]


def show(state: PageState, answer: DeltaGenerator) -> None:
    left, right = st.columns([10, 12])
    found: Plans = {}
    with suppress(InputError):  # The boxes stay, so that the user can mend what they typed.
        found = state.advice.compared
    with left:
        box_rows(state, "plan", ("Today", "Yours", "Hold at"), _rows(state, found))
    advice, scenario = state.advice, state.scenario
    with answer:
        _say(state)
    with left:
        if len(found) > 1:
            _table(state.advice)
        download_report(state.model.id, lambda: report_of(compare_by_model([scenario])))
    with right.container(gap="xsmall"):
        if state.model.presentation.calculators:
            calculators.show(state)
        elif (view := _choose_chart(state)) == "price":
            price.show(state)
        elif view == "together":
            questions.offer_elasticity(state)
            _nearby(state, found.get("Today"))
        else:
            if advice.today and advice.yours and price_change(state.model, advice.today, advice.yours):
                with answer:
                    questions.offer_elasticity(state)
            marks = {label: [plan] for label, plan in advice.on_the_surface.items()}
            surface.show(state, plans=marks or None, flat=True, height=300)


def _say(state: PageState) -> None:
    advice, scenario, model = state.advice, state.scenario, state.model
    if advice.today:
        questions.show_answer(plan_answer(advice))
    elif not advice.yours:
        opening = (
            "Type the deal on the table under “Yours”."
            if scenario.is_deal
            else "Type what you do today, or a change of your own."
        )
        questions.say(opening, "Hold a decision that you cannot change, and the rest are solved around it.")
    promoting = fitted_lift_cost(model, scenario.fit)
    if scenario.fit and promoting and promoting not in (*scenario.stated, *scenario.changed):
        most = analysis.break_even_spend(model, scenario.fit, inputs=scenario.inputs)
        pays = f"It pays if it costs under {state.wording.amount(most, MONEY_ON_BASIS)}."
        lift = f"Today's promotion lifts demand by {percent(scenario.fit.values['promotion'] - 1)}."
        st.info(
            plain(
                f"{lift} {pays if most > 0 else 'It would not pay even if it were free.'} Type its cost under “Today”."
            )
        )


def _choose_chart(state: PageState) -> str:
    model, charts = state.model, {"plan": "Plans"}
    if model.advises_on_price:
        charts |= {
            "price": "Best price",
            "together": "Price and promotion" if model.promotion else "Price change",
        }
    chosen = view_option(state, "question", charts)
    binding = bound(state.key("view", "chart"), chosen, lambda name: state.view.update(question=name))
    st.segmented_control(
        "Chart",
        list(charts),
        format_func=charts.__getitem__,
        required=True,
        label_visibility="collapsed",
        **binding,
    )
    return chosen


def _rows(state: PageState, found: Plans) -> Iterator[tuple[Quantity, list[Cell | None]]]:
    """A box that is empty shows the plan's own figure in grey."""
    model, scenario = state.model, state.scenario
    typed = {**scenario.deal, **scenario.tried, **scenario.changed}

    def hint(label: str, field: Quantity) -> str:
        if label not in found:
            return ""
        x = on_screen(field, found[label].value(field.name))
        return units(x) if field.unit == UNITS else number(x, 4 if field is PRICE else 3)

    def yours(field: Quantity, start: float | None = None) -> Cell:
        return Cell(typed.get(field.name), partial(_yours, state, field.name), hint("Yours", field), start)

    def hold(field: Quantity) -> Cell:
        return Cell(scenario.held.get(field.name), partial(_hold, state, field.name), hint("Best", field))

    if model.has_price:
        today = Cell(scenario.todays_price, partial(_todays_price, state))
        yield (
            PRICE,
            [today, yours(PRICE, scenario.todays_price), hold(PRICE) if "price" in model.holdable else None],
        )
    for name, decision in model.decisions.items():
        today = Cell(scenario.current.get(name), partial(_today, state, name), hint("Today", decision))
        yield decision, [None if scenario.is_deal else today, yours(decision), hold(decision)]
    if model.promotion:
        outcome, key = (
            spend_of(model, scenario.inputs),
            key_for(model, SPEND.name) if model.promotion.lift_cost else "",
        )
        spend = Bounded(outcome.name, outcome.label, outcome.unit)
        spent = found["Today"].value(spend.name) if "Today" in found else None
        asks = fitted_lift_cost(model, scenario.fit)
        today = Cell(
            scenario.facts.get(key),
            lambda x: state.move_to(state.scenario.stating({key: x})),
            hint("Today", spend),
        )
        if asks or model.promotion.decision not in scenario.holds:
            yield spend, [today if asks else None, yours(spend, spent), None]


def _todays_price(state: PageState, value: float | None) -> None:
    if value is not None:
        state.move_to(state.scenario.stating({"price": value}))


def _today(state: PageState, name: str, value: float | None) -> None:
    state.update(current=plans.with_value(state.scenario.current, name, value))


def _yours(state: PageState, name: str, value: float | None) -> None:
    state.move_to(plans.with_decision(state.scenario, name, value))


def _hold(state: PageState, name: str, value: float | None) -> None:
    scenario = state.scenario
    state.move_to(replace(scenario, held=plans.with_value(scenario.held, name, value)))


def _table(advice: Appraisal) -> None:
    table, lines = profit_table(advice), profit_lines(advice)
    rows = [dict(zip(table.headings, map(plain, row), strict=True)) for row in table.rows]
    with st.container(key="money_table"):
        static_table(rows, description="Each line of the profit, in each plan")
    columns = dict(zip(table.headings, (list(lines), *zip(*lines.values(), strict=True)), strict=True))
    download_table(lambda: columns, name="compared-plans")


def _nearby(state: PageState, today: Result | None) -> None:
    model, scenario, yours = state.model, state.scenario, state.advice.yours
    if today is None:
        return
    grid = long_job(
        "Planning again in each cell",
        lambda: nearby_changes(scenario, today, yours),
        key=state.key("together"),
    )
    if grid is None:
        return
    change = (yours or today).value("price") / today.value("price") - 1
    if grid.spends is None:
        asked = (change, gain_over(yours, today)) if yours else None
        figure = change_figure(grid.changes, grid.gain, state.wording, asked=asked)
    else:
        spend = spend_of(model, scenario.inputs)
        figure = grid_figure(
            spend, grid.changes, grid.spends.ravel(), grid.gain, state.wording,
            today=today.value(spend.name), asked=(change, yours.value(spend.name)) if yours else None,
        )  # fmt: skip
    description = "Profit against today's, for each change of price and promotion spend"
    chart(figure, key=state.key("together"), description=description, height=320)
