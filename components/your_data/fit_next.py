"""What follows from a fit: the verdict on a price cut, and the ways into a model and a product list."""

from pathlib import PurePath
from typing import Any

import streamlit as st

from models import MODELS, Model
from models.core.declarations import Quantity
from models.core.units import MONEY_PER_TIME, MONEY_PER_UNIT
from models.core.wording import percent
from models.data import Fit, as_product_list, to_csv
from models.data.fit import count
from models.data.fit_list import models_fed_by
from models.data.verdicts import break_even_spend, cut_verdict

from ..bench import Draft, bench_of, open_draft
from ..text import plain
from ..widgets import number_box
from .desk import Desk
from .products_page import hand_over

_COST = Quantity("unit_cost", "Unit cost", MONEY_PER_UNIT, "What you pay the supplier for one unit.")
_CUTS = {share / 100: f"{share}%" for share in (2, 5, 10, 15, 20, 25, 30, 40, 50)}


def show(desk: Desk, fit: Fit, fits: list[Fit]) -> None:
    if "elasticity" in fit.intervals and fit.kind == "price":
        _price_cut(desk, fit)
    if not any(each.estimate for each in fits):
        return
    with st.container(border=True, gap="xsmall"):
        models = {model.id: model for model in models_fed_by(fit.kind)}
        titles = {name: model.title for name, model in models.items()}
        model = MODELS[desk.pick("model", "Plan with the model", titles, _likeliest(models, fit))]
        st.caption(plain(model.question))
        if fit.estimate:
            label = "Use this fit"
            if fit.kind == "price":
                label = f"Confirm {desk.wording.money(fit.figures['price'])} and use this fit"
            if st.button(plain(label), type="secondary" if fit.doubts else "primary", width="stretch"):
                origin = f"Fitted from {count(fit.rows_used, 'row')} of {desk.name}"
                name = fit.group or PurePath(desk.name).stem
                draft = Draft(fit.estimate, name, origin + (", a doubtful fit" if fit.doubts else ""))
                open_draft(model, draft)
        if len(fits) > 1 and st.button(f"Plan all {len(fits):,} as a product list", width="stretch"):
            name = f"{PurePath(desk.name).stem} fits"
            hand_over(name, to_csv(as_product_list(fits)), model, _known_inputs(desk, model, fit), desk)


def _likeliest(models: dict[str, Model], fit: Fit) -> str:
    """The model that takes the most from the fit."""
    if fit.estimate is None:
        return next(iter(models))
    values = fit.estimate.values
    return max(
        models, key=lambda name: (_is_repeating(models[name]), len(models[name].fits[fit.kind](values)))
    )


def _is_repeating(model: Model) -> bool:
    return model.basis(model.defaults) == "time"


def _known_inputs(desk: Desk, model: Model, fit: Fit) -> dict[str, Any]:
    """What the user has said already, here or when describing a fitted product, so as not to ask again."""
    scenario = bench_of(model).scenario
    described = scenario.inputs if scenario.estimate and desk.name in scenario.origin else {}
    known = {name: x for name, x in described.items() if x != model.inputs[name].neutral}
    return {"unit_cost": desk.choices.get("unit_cost"), **known}


def _price_cut(desk: Desk, fit: Fit) -> None:
    st.markdown("**Would a price cut pay?**")
    cost, wording = desk.choices.get("unit_cost"), desk.wording
    with st.container(horizontal=True):
        number_box(_COST, wording, cost, lambda x: desk.choices.update(unit_cost=x), key=desk.key("cost"))
        cut = desk.pick("cut", "Cut", _CUTS, 0.1, width=90)
    if cost is None or cost < 0:
        st.caption("Enter what a unit costs you, to find out.")
        return
    verdict, reason = cut_verdict(fit, cost, cut, wording)
    st.markdown(f"**{verdict}** {plain(reason)}")
    if fit.estimate and (spend := break_even_spend(fit.estimate, cost)) > 0:
        lift = percent(fit.estimate.values["promotion"] - 1)
        most = wording.amount(spend, MONEY_PER_TIME)
        st.caption(
            plain(f"Your usual promotion lifts sales by {lift}, and breaks even at a spend of {most}.")
        )
