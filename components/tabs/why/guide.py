"""What the model says and assumes, its equations, and its symbols."""

import streamlit as st

from models.core.declarations import PERCENT

from ...bench import Bench
from ...downloads import download_table
from ...static_table import static_table
from ...text import plain


def show(bench: Bench) -> None:
    model, guide = bench.model, bench.model.presentation.guide
    st.header("The model", anchor=False)
    st.markdown(f"**{plain(model.presentation.question)}** {plain(guide.summary)}")
    lists = {"It assumes": guide.assumptions, "Do not use it for": guide.not_for}
    for column, (title, points) in zip(st.columns(2), lists.items(), strict=True):
        column.markdown(f"**{title}**\n\n" + "\n".join(f"- {plain(point)}" for point in points))
    st.header("Equations", anchor=False)
    with st.container(gap="xsmall", key="equations"):
        for caption, equation in guide.equations:
            words, maths = st.columns([1, 3], gap="xxsmall", vertical_alignment="center")
            words.markdown(plain(caption))
            maths.latex(equation)
    st.caption(plain(model.presentation.credit))
    st.header("Symbols", anchor=False)
    _symbols(bench)


def _symbols(bench: Bench) -> None:
    model, wording, plan = bench.model, bench.wording, bench.plan
    roles = {"You set it": model.inputs, "The plan sets it": model.decisions, "It follows": model.outcomes}
    listed = [(each, role) for role, group in roles.items() for each in group.values() if each.symbol]
    if not listed:
        return
    values = [plan.value(each.name) for each, _ in listed]
    rows = [
        {
            "Symbol": _typeset(each.symbol),
            "Meaning": plain(each.label),
            "Now": "not set" if value is None else plain(wording.amount(value, each.unit, 4)),
            "Role": role,
        }
        for (each, role), value in zip(listed, values, strict=True)
    ]
    static_table(rows, description="The symbols, with their current values")
    download_table(
        lambda: {
            "Symbol": [each.symbol for each, _ in listed],
            "Meaning": [each.label for each, _ in listed],
            "Value": values,
            "Unit": ["share" if each.unit == PERCENT else wording.unit(each.unit) for each, _ in listed],
        },
        name=bench.key("symbols"),
    )


def _typeset(symbol: str) -> str:
    """In the type of the equations. A subscript that Unicode lacks is declared after an underscore."""
    letter, _, subscript = symbol.partition("_")
    return f"${letter}_{{{subscript}}}$" if subscript else f"${symbol}$"
