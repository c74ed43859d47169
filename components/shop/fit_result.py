"""One fit on the page: its estimates, its chart, and what to know before trusting it."""

from collections.abc import Callable, Iterator
from functools import partial

import streamlit as st

from models.core.declarations import Quantity
from models.core.units import MONEY_PER_UNIT
from models.core.wording import Wording, number, percent
from models.data import Fit
from models.data.fits.distributions import distribution_name
from models.data.fits.fit import CAVEATS, LABELS, headline
from models.figures.fits import backtest_figure, fit_figure

from ..widgets.charts import chart
from ..widgets.controls import number_box
from ..widgets.text import plain
from .shop_state import ShopState

_BASES = {
    "regular": "The regular price",
    "last": "The last price",
    "mean": "The mean price",
    "weighted": "The mean paid",
}
_TODAY = Quantity(
    "price", "Today's price", MONEY_PER_UNIT, "Demand and the verdict on a cut are given at this price."
)
_HELP = {
    "price": "The per cent of sales lost for each 1% rise in price.",
    "ads": "The per cent of sales gained for each 1% more advertising.",
}
_AT = {"price": "At today's price, with no promotion.", "ads": "At the usual advertising."}
_CARDS = {
    "lasting_elasticity": "The elasticity for a change of the regular price.",
    "substitution": "At 0 no shopper switches. Near 1, an offer only takes sales from competing products.",
    "stockpiling": "The part of the response to a price that does not last.",
    "ad_elasticity": _HELP["ads"],
    "price_elasticity": _HELP["price"],
    "demand": None,
    "promo_multiplier": "At the largest promotion in these rows.",
    "mean": None,
    "recent_mean": "The level that a plan will use.",
    "sd": "How much demand varies from one period to the next, in units.",
}


def price_basis(state: ShopState) -> str:
    return str(state.choices.get("today", "regular"))


def ask_price_basis(state: ShopState) -> None:
    state.pick("today", "Today's price, unless you type one", _BASES, "regular")


def typed_prices(state: ShopState, groups: list[str | None]) -> dict[str | None, float]:
    return {group: price for group in groups if (price := state.choices.get(f"typed-{group}")) is not None}


def ask_todays_price(state: ShopState, fit: Fit) -> None:
    if not fit.rows_used:
        return
    slot = f"typed-{fit.group}"
    typed: float | None = state.choices.get(slot)
    price = fit.figures["price"]
    number_box(
        _TODAY,
        state.wording,
        round(price, 2 if price >= 1 else 4) if typed is None else typed,
        lambda entered: state.choices.update({slot: entered}),
        key=state.key("typed"),
    )


def show(state: ShopState, fit: Fit, beside: Callable[[], None], shown: list[str]) -> None:
    """The remarks in `shown` stand above already, with the sales table."""
    if said := headline(fit, state.wording):
        st.markdown(f"**{plain(said)}**")
    if fit.doubts:
        st.warning("  \n".join(map(plain, fit.doubts)))
    for column in [note.figures["column"] for note in fit.warnings if note.code == "omitted_column"]:
        _ask_about(state, column)
    with st.container(horizontal=True, gap="xsmall", key="cards"):
        for label, value, detail, explanation in _cards(fit, state.wording):
            st.metric(
                plain(label), plain(value), plain(detail),
                delta_color="off", delta_arrow="off", help=explanation, border=True,
            )  # fmt: skip
    left, right = st.columns([1.35, 1], gap="medium")
    show_chart = partial(chart, about=f"From the file {state.name}.")
    with left:
        if fit.rows_used:
            description = "The sales in the file, with the fitted curve."
            show_chart(fit_figure(fit, state.wording), key="fit", description=description, height=340)
        if fit.backtest and fit.evidence:
            st.markdown(f"**Does it predict?** {plain(fit.evidence)}")
            description = "Sales in the periods held out, beside the fit's prediction and a recent average."
            figure = backtest_figure(fit.backtest, state.wording)
            show_chart(figure, key="backtest", description=description, height=240)
        for note in [*(x for x in fit.remarks if x not in shown), *fit.omissions, CAVEATS[fit.kind]]:
            st.caption(plain(note))
    with right:
        beside()


def _ask_about(state: ShopState, column: str) -> None:
    """Only the user can tell whether a column that explains sales is their cause."""
    answers: dict[str, dict[str, object]] = {
        f"“{column}” is a cause: allow for it": {"control": [*state.choices.get("control", ()), column]},
        "It is not a cause": {"confirmed": {**state.choices.get("confirmed", {}), column: column}},
    }
    with st.container(horizontal=True):
        for label, choices in answers.items():
            st.button(plain(label), on_click=state.choices.update, kwargs=choices)


def _cards(fit: Fit, wording: Wording) -> Iterator[tuple[str, str, str, str | None]]:
    figures, rows = fit.figures, f"from {fit.extent}"
    explanations = {"elasticity": _HELP.get(fit.kind)} | _CARDS | {"demand": _AT.get(fit.kind)}
    for name, explanation in explanations.items():
        ends = fit.intervals.get(name)
        if figures.get(name) is not None and (name, ends) != ("substitution", (0, 0)):
            label = LABELS[name] + wording.fill(" (units {a_time})") * (name in ("demand", "mean"))
            detail = f"95%: {number(round(ends[0], 4))} to {number(ends[1])}" if ends else "no interval"
            yield label, number(figures[name]) + "×" * (name == "promo_multiplier"), detail, explanation
    if figures.get("distribution"):
        gap = percent(figures["largest_gap"])
        explanation = f"Its probability of selling out is at most {gap} from that in the data."
        name = distribution_name(figures["distribution"]).capitalize()
        yield LABELS["distribution"], name, rows, explanation
    if figures.get("r_squared") is not None:
        explanation = "The share of the variation in sales that the fit explains (R²)."
        yield LABELS["r_squared"], percent(figures["r_squared"]), rows, explanation
