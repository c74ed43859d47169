"""Compare: today's plan, the user's own and the best, as boxes to type in, a table of money and a chart."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError, Result, analysis
from models.core.declarations import Bounded, Quantity
from models.core.input_mapping import SPEND, fitted_lift_cost
from models.core.problem import PRICE
from models.core.units import MONEY_ON_BASIS, UNITS
from models.core.wording import exact, number, on_screen, percent, units
from models.figures.two_ways import gain_figure
from models.product import Appraisal, plans
from models.product.comparison import compare_by_model
from models.product.price_verdicts import price_change
from models.product.sentences import plan_answer, profit_lines, profit_table
from models.product.what_ifs import nearby_changes, spend_of
from models.sharing.report import report_of

from ...page_state import PageState
from ...runtime.jobs import long_job
from ...widgets.charts import chart
from ...widgets.controls import choose
from ...widgets.downloads import download_report, download_table
from ...widgets.text import plain, show_table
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
            _table(advice)
        download_report(scenario.product or state.model.id, lambda: report_of(compare_by_model([scenario])))
    with right.container(gap="xsmall"):
        if state.model.presentation.calculators:
            calculators.show(state)
        elif (view := _choose_chart(state)) == "price":
            price.show(state)
        elif view == "together":
            questions.offer_elasticity(state)
            if "Today" in found:
                _nearby(state, found["Today"])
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
        asked = (
            "the deal on the table under “Yours”"
            if scenario.is_deal
            else "what you do today, or a change of your own"
        )
        questions.say(
            f"Type {asked}.", "Hold a decision that you cannot change, and the rest are solved around it."
        )
    promoting = fitted_lift_cost(model, scenario.fit)
    if scenario.fit and promoting and promoting not in (*scenario.stated, *scenario.changed):
        most = analysis.break_even_spend(model, scenario.fit, inputs=scenario.inputs)
        pays = f"It pays if it costs under {state.wording.amount(most, MONEY_ON_BASIS)}."
        pays = pays if most > 0 else "It would not pay even if it were free."
        lift = percent(scenario.fit.values["promotion"] - 1)
        st.info(plain(f"Today's promotion lifts demand by {lift}. {pays} Type its cost under “Today”."))


def _choose_chart(state: PageState) -> str:
    together = "Price and promotion" if state.model.promotion else "Price change"
    on_price = {"price": "Best price", "together": together} if state.model.advises_on_price else {}
    return choose(state, "question", "Chart", {"plan": "Plans", **on_price}, buttons=True, widget="chart")


def _rows(state: PageState, found: Plans) -> Iterator[tuple[Quantity, list[Cell | None]]]:
    """An empty box of Today or Yours shows that plan's own figure in grey."""
    model, scenario = state.model, state.scenario
    typed = {**scenario.deal, **scenario.tried, **scenario.changed}

    def hint(label: str, field: Quantity) -> str:
        if label not in found:
            return ""
        x = on_screen(field, found[label].value(field.name))
        return (
            units(x)
            if field.unit == UNITS
            else exact(round(x, 2))
            if field is PRICE and x >= 0.1
            else number(x)
        )

    def yours(field: Quantity, start: float | None = None) -> Cell:
        def enter(x: float | None) -> None:
            state.move_to(plans.with_decision(state.scenario, field.name, x))

        example = "e.g. -10%" if field is PRICE and not scenario.is_deal else ""
        return Cell(typed.get(field.name), enter, hint("Yours", field) or example, start)

    def decided(part: str, field: Quantity, placeholder: str = "not held") -> Cell:
        def enter(x: float | None) -> None:
            state.update(**{part: plans.with_value(getattr(state.scenario, part), field.name, x)})

        return Cell(getattr(scenario, part).get(field.name), enter, placeholder)

    def state_fact(key: str, x: float | None) -> None:
        if x is not None or key != "price":  # Today's price cannot be taken back.
            yours = {key: state.scenario.changed[key]} if key in state.scenario.changed else {}
            stated = state.scenario.stating({key: x})
            state.move_to(stated.trying(yours) if yours and stated.is_complete else stated)

    if model.has_price:
        price = Cell(scenario.todays_price, partial(state_fact, "price"))
        held = decided("held", PRICE) if model.price_decision else None
        yield PRICE, [price, yours(PRICE, scenario.todays_price), held]
    for each in model.decisions.values():
        today = None if scenario.is_deal else decided("current", each, hint("Today", each))
        yield each, [today, yours(each), decided("held", each)]
    is_fitted = fitted_lift_cost(model, scenario.fit)
    if model.promotion and (is_fitted or model.promotion.decision not in scenario.holds):
        outcome, key = spend_of(model, scenario.inputs), f"{model.id}:{SPEND.name}"
        spend = Bounded(outcome.name, outcome.label, outcome.unit)
        spent = found["Today"].value(spend.name) if "Today" in found else None
        today = Cell(scenario.facts.get(key), partial(state_fact, key), hint("Today", spend))
        yield spend, [today if is_fitted else None, yours(spend, spent), None]


def _table(advice: Appraisal) -> None:
    table, lines = profit_table(advice), profit_lines(advice)
    with st.container(key="money_table"):
        show_table(table, "Each line of the profit, in each plan")
    rows = [dict(zip(table.headings, (label, *amounts), strict=True)) for label, amounts in lines.items()]
    download_table(lambda: rows, name="compared-plans")


def _nearby(state: PageState, today: Result) -> None:
    work, key = partial(nearby_changes, state.scenario, today, state.advice.yours), state.key("together")
    if grid := long_job("Planning again in each cell", work, key=key):
        description = "Profit against today's, for each change of price and promotion spend"
        chart(gain_figure(grid, state.wording), key=key, description=description, height=320)
