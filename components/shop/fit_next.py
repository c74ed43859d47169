"""What follows from a fit: the verdict on a price cut, and the ways into a model and a product list."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import PurePath

import streamlit as st

from models import MODELS, InputError, Model
from models.catalog.sales_tax import TAX_RATE
from models.core.declarations import Quantity
from models.core.estimate import Estimate
from models.core.units import MONEY_PER_UNIT
from models.data import Fit
from models.data.lists.fit_list import likeliest_model, models_fed_by
from models.product import Draft
from models.product.describing import new_product, with_fit
from models.product.sentences import cut_answer, paragraph

from ..page_state import latest_product, open_draft
from ..widgets.controls import number_box, value_box
from ..widgets.text import plain
from .products_page import hand_over
from .shop_state import ShopState

_COST = Quantity("unit_cost", "Unit cost", MONEY_PER_UNIT, "What you pay the supplier for one unit.")
_CUTS = {share / 100: f"{share}%" for share in (2, 5, 10, 15, 20, 25, 30, 40, 50)}


def show(state: ShopState, fit: Fit, fits: list[Fit]) -> None:
    if fit.estimate and fit.kind == "price" and fit.figures["elasticity"] is not None:
        _price_cut(state, fit)
    if not (model := _model(state, fits)):
        return
    with st.container(border=True, gap="xsmall"):
        titles = {each.id: each.title for each in models_fed_by(fit.kind)}
        state.pick("model", "Plan with the model", titles, model.id)
        st.caption(plain(model.presentation.question))
        if fit.estimate:
            label = "Use this fit"
            if fit.kind == "price":
                label = f"Confirm {state.wording.price(fit.figures['price'])} and use this fit"
            leads = len(fits) == 1 and not fit.doubts
            if st.button(plain(label), type="primary" if leads else "secondary", width="stretch"):
                _describe(state, model, fit, fit.estimate)


def plan_all(state: ShopState, fits: list[Fit]) -> None:
    model = _model(state, fits)
    explanation = "Go on to add your costs, and get an order and a price for each."
    if model and len(fits) > 1 and st.button(f"Plan all {len(fits):,}", type="primary", help=explanation):
        hand_over(state, [replace(each, unit_cost=_cost(state, each)) for each in fits], model)


def _model(state: ShopState, fits: list[Fit]) -> Model | None:
    """The one chosen, or else the likeliest. None if no fit has anything to plan on."""
    estimate = next((each.estimate for each in fits if each.estimate), None)
    if estimate is None:
        return None
    chosen = MODELS.get(state.choices.get("model", ""))
    return chosen if chosen and estimate.kind in chosen.mapping.fits else likeliest_model(estimate)


def _describe(state: ShopState, model: Model, fit: Fit, estimate: Estimate) -> None:
    """Open "Describe your product", with nothing to type again."""
    cost = _cost(state, fit)
    facts = {"unit_cost": cost, TAX_RATE.name: _tax(state, fit)}
    origin = f"Fitted from {fit.extent} of {state.name}{', a doubtful fit' if fit.doubts else ''}"
    name, wording = fit.group or PurePath(state.name).stem, state.wording
    fitted = new_product(model, Draft(estimate, name, origin, facts, wording.currency, wording.time_unit))
    # A new fit of the product that was last on screen keeps what else is known of it.
    known = latest_product()
    with suppress(InputError):
        fitted = with_fit(known, fitted) if known and known.product == name else fitted
    open_draft(fitted)


def _product_key(fit: Fit) -> str:
    """A filter can pick another product under the same name, which its last price tells apart."""
    return f"{fit.group} at {fit.figures.get('last_price')}"


def _cost(state: ShopState, fit: Fit) -> float | None:
    """The one typed for this product, or else that in the file."""
    typed = state.choices.get("costs", {}).get(_product_key(fit))
    return fit.unit_cost if typed is None else typed


def _tax(state: ShopState, fit: Fit) -> float | None:
    """That in the file, or else the one typed."""
    return state.choices.get(TAX_RATE.name) if fit.tax_rate is None else fit.tax_rate


def _price_cut(state: ShopState, fit: Fit) -> None:
    st.markdown("**Would a price cut pay?**")
    cost, wording = _cost(state, fit), state.wording

    def keep(typed: float | None) -> None:
        state.choices["costs"] = {**state.choices.get("costs", {}), _product_key(fit): typed}

    with st.container(horizontal=True):
        number_box(_COST, wording, cost, keep, key=state.key("cost"))
        tax = _tax(state, fit)
        if fit.tax_rate is None:
            take = partial(state.choices.__setitem__, TAX_RATE.name)
            value_box(TAX_RATE, wording, tax, take, key=state.key("tax"), placeholder="0")
        cut = state.pick("cut", "Cut", _CUTS, 0.1, width=90)
    if cost is None or cost < 0:
        st.caption("Enter what a unit costs you, to find out.")
        return
    answer = cut_answer(wording, fit.figures["price"], cost, cut, fit.estimate, tax or 0)
    st.markdown(f"**{plain(answer.headline)}** {plain(paragraph(answer.detail, answer.warning))}")
    if fit.estimate and fit.estimate.values.get("switch_share", 0) >= 0.05:
        st.caption("This counts the product alone. The Prices page also counts what competing products lose.")
