"""One fit on the page: its estimates, its chart, and what to know before trusting it."""

from collections.abc import Callable, Iterator

import streamlit as st

from models.core.declarations import MONEY_PER_UNIT, Quantity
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
_AT = {
    "price": "At today's price, with no promotion.",
    "ads": "At the usual advertising.",
    "demand": None,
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
    with left:
        if fit.rows_used:
            description = "The sales in the file, with the fitted curve."
            chart(
                fit_figure(fit, state.wording),
                key="fit",
                description=description,
                about=f"From the file {state.name}.",
                height=340,
            )
        _evidence(state, fit)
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


def _evidence(state: ShopState, fit: Fit) -> None:
    if fit.backtest and fit.evidence:
        st.markdown(f"**Does it predict?** {plain(fit.evidence)}")
        description = "Sales in the periods held out, beside the fit's prediction and a recent average."
        chart(
            backtest_figure(fit.backtest, state.wording),
            key="backtest",
            description=description,
            about=f"From the file {state.name}.",
            height=240,
        )


def _cards(fit: Fit, wording: Wording) -> Iterator[tuple[str, str, str, str | None]]:
    figures, rows = fit.figures, f"from {fit.extent}"
    per_time = wording.fill(" (units {a_time})")
    for name, label, sign, explanation in (
        ("elasticity", "Elasticity", "", _HELP.get(fit.kind)),
        ("lasting_elasticity", "Lasting elasticity", "", "The same for a change of the regular price."),
        (
            "substitution",
            "Substitution",
            "",
            "At 0 no shopper switches. Near 1, an offer only takes from the others.",
        ),
        ("stockpiling", "Stockpiling", "", "The part of the response to a price that does not last."),
        ("ad_elasticity", "Elasticity to ads", "", _HELP["ads"]),
        ("price_elasticity", LABELS["price_elasticity"], "", _HELP["price"]),
        ("demand", f"Demand{per_time}", "", _AT[fit.kind]),
        ("promo_multiplier", "Lift from promotion", "×", "At the most promotion in these rows."),
        ("mean", LABELS["mean"] + per_time, "", None),
        ("recent_mean", LABELS["recent_mean"], "", "The level that a plan will use."),
        ("sd", "Spread (units)", "", "The standard deviation of demand."),
    ):
        ends = fit.intervals.get(name)
        if figures.get(name) is not None and (name, ends) != ("substitution", (0, 0)):
            detail = f"95%: {number(round(ends[0], 4))} to {number(ends[1])}" if ends else "no interval"
            yield label, number(figures[name]) + sign, detail, explanation
    if figures.get("distribution"):
        gap = percent(figures["largest_gap"])
        explanation = f"Its chance of selling out is at most {gap} from that in the data."
        yield (
            LABELS["distribution"],
            distribution_name(figures["distribution"]).capitalize(),
            rows,
            explanation,
        )
    if figures.get("r_squared") is not None:
        explanation = "The share of the ups and downs in sales that the fit accounts for (R²)."
        yield LABELS["r_squared"], percent(figures["r_squared"]), rows, explanation
