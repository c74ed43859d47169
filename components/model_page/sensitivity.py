"""Which inputs move the profit and the plan: curves, a tornado, a table of steps, or two inputs at once."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
import streamlit as st

from models import InputError, analysis
from models.analysis import Sensitivity
from models.analysis.prices import IGNORES_PRICE
from models.analysis.sensitivities import difference, refusals, tornado_from, uncertain_fields
from models.analysis.surfaces import fixed_decisions
from models.catalog.common import METHOD_GROUP
from models.core.checks import check_labelled, with_labels
from models.core.declarations import Bounded, Quantity
from models.core.input_mapping import REFERENCE_PRICE
from models.core.ranges import Range
from models.core.units import PERCENT
from models.core.wording import MISSING, exact, percent
from models.data.tables.numbers import DecimalMark
from models.figures.pictures import tornado_figure
from models.figures.two_ways import two_way_figure
from models.product.grammar import parse
from models.product.uncertainty import facts_price

from ..page_state import PageState
from ..runtime.binding import bound
from ..runtime.jobs import long_job
from ..widgets.charts import chart
from ..widgets.controls import choose, number_box, varying_inputs, visitors_mark
from ..widgets.downloads import download_table, for_file
from ..widgets.text import plain, static_table
from ..widgets.typed_numbers import box_text, read_typed
from . import curves

T = TypeVar("T")

VIEWS = {"curves": "Curves", "tornado": "Tornado", "table": "Table", "pair": "Two inputs"}
_HEIGHT = 380
_USUAL_STEPS = (-20.0, -10.0, 10.0, 20.0)
_MOST_STEPS = 12
_STEP = Bounded("steps", "Steps", PERCENT, valid=Range(-100, 1000))
_BY = Bounded("by", "Change", PERCENT, whole=True, valid=Range(1, 100))
_REACH = Bounded("reach", "Range of each, up and down", PERCENT, whole=True, valid=Range(1, 500))
_POINTS = Bounded("points", "Values of each", whole=True, valid=Range(3, 61))


def show(state: PageState) -> None:
    controls = st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="sensitivity")
    with controls:
        view = choose(state, "sensitivity", "Sensitivity", VIEWS, label_visibility="collapsed", width=118)
    if view == "curves":
        curves.show(state, controls)
        return
    if view == "table":
        with controls:
            steps = [step / 100 for step in _own_steps(state)]
            st.caption("Each input that is not 0 changes alone, and the plan is re-optimised.")
    else:
        with controls:
            options = {each.name: f"Effect on {each.label.lower()}" for each in _targets(state)}
            of = choose(state, "effect_on", "Effect on", options, label_visibility="collapsed", width=230)
        if view == "pair":
            _pair(state, state.model.quantities[of])
            return
        with controls:
            st.caption("±", width="content")
            step = _whole_number(state, _BY, 10, label_visibility="collapsed", width=60) / 100
            st.caption("%", width="content")
        steps = [-step, step]
    price = facts_price(state.scenario)
    if found := _solved(state, "Solving again at each step", analysis.sensitivity, steps, todays_price=price):
        _table(state, found) if view == "table" else _tornado(state, found, of)
        _warn(state, found.names, refusals(found.names, found.steps, found.results))


def _own_steps(state: PageState) -> Sequence[float]:
    """The table's steps in per cent, which the address holds as `_steps=-5,5`."""
    mark = visitors_mark()
    try:
        steps = _read_steps(state.view.get("steps", ""), "point")
    except InputError as error:
        st.toast(plain(f"The link's steps were not used. {error}"))
        steps = _USUAL_STEPS
        del state.view["steps"]

    def take(text: str) -> None:
        try:
            state.view["steps"] = ",".join(map(exact, _read_steps(text, mark)))
        except InputError as error:
            st.toast(plain(f"{error} The steps stay as they were."))

    shown = "; ".join(box_text(step, mark) for step in steps)
    binding = bound(state.key("view", "steps"), shown, take)
    st.text_input("Steps (%)", shown, label_visibility="collapsed", width=230, **binding)
    return steps


def _read_steps(text: str, mark: DecimalMark) -> Sequence[float]:
    """A comma between two digits is a decimal mark if the visitor uses one, unless other commas show a list."""
    decimal_commas = ";" in text or (mark == "comma" and not re.search(r",[-+−]|,\d+,\d", text))
    text = text if mark == "comma" else re.sub(r"(?<=\d),(?=000)", "", text)
    parts = re.split(r"[;\s%]+|,(?!\d)" if decimal_commas else r"[,\s%]+", text)
    steps = sorted({x for part in parts if (x := read_typed(part, _STEP, mark).value) is not None})
    if len(steps) > _MOST_STEPS or not all(map(_STEP.valid.holds, steps)):
        raise InputError(f"Give 1 to {_MOST_STEPS} steps, each from −100% to 1000%.")
    return steps or _USUAL_STEPS


def _targets(state: PageState) -> list[Quantity]:
    """The model's answer and its profit, each decision that is on, and whatever else the model puts on a card."""
    model, off = state.model, fixed_decisions(state.model, state.best)
    names = dict.fromkeys((model.answer, "profit", *model.decisions, *model.presentation.cards))
    return [model.quantities[name] for name in names if name not in off]


def _whole_number(state: PageState, field: Bounded, default: int, **layout: Any) -> int:
    """A view option. A link can hold anything, so it is checked before it sizes any work."""
    try:
        value = check_labelled(field, parse(state.view.get(field.name, str(default))))
    except InputError as error:
        st.toast(plain(f"The link's value was not used. {error}"))
        value, _ = default, state.view.pop(field.name)

    def take(typed: float | None) -> None:
        state.view[field.name] = str(check_labelled(field, typed))

    number_box(field, state.wording, value, take, key=state.key("view", field.name), **layout)
    return value


def _solved(
    state: PageState, label: str, work: Callable[..., T], *arguments: Any, **options: Any
) -> T | None:
    """The last result is kept, since choosing what to look at needs no solving."""
    key, given = state.key("matters"), state.scenario.given
    options["answers"] = state.scenario.answers
    asked = (work, given, arguments, options)
    if st.session_state.get(key, (None,))[0] != asked:
        job = partial(work, state.model, *arguments, inputs=given, **options)
        if (found := long_job(label, job, key=key)) is None:
            return None
        st.session_state[key] = asked, found
    return st.session_state[key][1]


def _warn(state: PageState, moved: Sequence[str], warnings: Iterable[str]) -> None:
    """Only what would make a reader misread the view: a gap in it, or a price that demand ignores."""
    model, pricing = state.model, state.model.pricing
    ignored = pricing and not pricing.responds(state.scenario.inputs) and pricing.inputs[0] not in moved
    if ignored and "price" in moved:
        warnings = [IGNORES_PRICE, *warnings]
    fields = list(uncertain_fields(model).values())
    if texts := [plain(model.in_words(with_labels(each, fields))) for each in warnings]:
        st.caption("  \n".join(texts))


def _tornado(state: PageState, found: Sensitivity, of: str) -> None:
    # These only say how the inputs are stated and the profit is counted, so nobody could act on their bars.
    notation = [REFERENCE_PRICE, *(name for name, x in state.model.inputs.items() if x.group == METHOD_GROUP)]
    tornado, what = tornado_from(found, of, notation), state.model.quantities[of].label.lower()
    if not (felt := int((tornado.swings > 0).sum())):
        st.info(plain(f"No input moves the {what} at ±{percent(tornado.step)}."))
        return
    st.markdown("Each bar changes one input, and the plan is re-optimised. An input that is 0 has no bar.")
    figure, title = (
        tornado_figure(state.model, tornado, state.wording),
        f"How far each input moves the {what}",
    )
    table = partial(_steps_columns, state, found)
    chart(figure, key=state.key("tornado"), description=title, height=90 + 24 * max(felt, 4), table=table)


def _table(state: PageState, found: Sensitivity) -> None:
    wording, targets = state.wording, _targets(state)
    moves = {each.name: (found.results.value(each.name), found.difference(each.name)) for each in targets}
    rows = []
    for (row, column), value in np.ndenumerate(found.values):
        field = uncertain_fields(state.model)[found.names[row]]
        cells = {
            "Input": "" if column else f"**{plain(wording.titled(field))}**",
            "Step": plain(percent(found.steps[column], signed=True)),
            "Value": plain(wording.bare(value, field.unit, 4)),
        }
        for each in targets:
            after, moved = (float(x[row, column]) for x in moves[each.name])
            cells[wording.titled(each)] = _moved(state, each, found.base.value(each.name), after, moved)
        rows.append(cells)
    static_table(rows, description="The best plan at each step of each input", height=_HEIGHT)
    download_table(partial(_steps_columns, state, found), name=state.key("steps"))


def _moved(state: PageState, target: Quantity, before: float, after: float, moved: float) -> str:
    if math.isnan(after):
        return "No plan" if target.name == "profit" else MISSING
    if not moved:
        return ":gray[no change]"
    change = percent(moved / abs(before), signed=True) if before else "from 0"
    return f"{plain(change)} :gray[{plain(f'({state.wording.bare(after, target.unit)})')}]"


def _steps_columns(state: PageState, found: Sensitivity) -> dict[str, Any]:
    model, wording = state.model, state.wording
    columns: dict[str, Any] = {
        "Input": [wording.titled(uncertain_fields(model)[name]) for name in found.names for _ in found.steps],
        "Step (%)": np.tile(np.multiply(found.steps, 100).round(10), len(found.names)),
        "Value": found.values.ravel(),
    }
    for each in _targets(state):
        columns[wording.titled(each)] = for_file(each, found.results.value(each.name))
        columns[f"Change in {each.label.lower()} (%)"] = 100 * found.change(each.name).ravel()
    return columns | {"Problem": [model.in_words(error) for error in found.results.errors.flat]}


def _pair(state: PageState, target: Quantity) -> None:
    model, wording, options = state.model, state.wording, varying_inputs(state)
    if len(options) < 2:
        st.info("This needs two numeric inputs.")
        return
    side, main = st.columns([1, 3])
    with side.container(gap="xsmall"):
        first = choose(state, "across", "First input", options)
        others = {name: label for name, label in options.items() if name != first}
        unlike = [name for name in others if model.inputs[name].group != model.inputs[first].group]
        second = choose(state, "along", "Second input", others, default=next(iter(unlike or others)))
        looks = {"3d": "3-D", "map": "Heat map"}
        flat = choose(state, "grid", "Chart", looks, buttons=True) == "map"
        reach, points = _whole_number(state, _REACH, 20), _whole_number(state, _POINTS, 15)
    with main.container(gap="xsmall"):
        grid = _solved(
            state, "Solving every cell", analysis.two_way, first, second, reach=reach / 100, points=points
        )
        if grid is None:
            return
        moves = difference(grid.base.value(target.name), grid.results.value(target.name))
        if np.nan_to_num(moves).any():
            figure = two_way_figure(model, grid, target.name, wording, flat=flat)
            over = f"{options[first]} and {options[second]}".lower()
            # Another surface gets another chart, so that it opens facing the viewer.
            key = state.key("pair", first, second, target.name)
            chart(figure, key=key, description=f"{target.label} of the best plan over {over}", height=_HEIGHT)
        else:
            st.info(plain(f"Neither input moves the {target.label.lower()} in this range."))
        _warn(state, (first, second), grid.remarks)
