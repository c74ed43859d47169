"""`to_frame()` and `plot()`, and what a model says of itself at the prompt."""

import pickle
import pydoc

import numpy as np
import plotly.graph_objects as go
import pytest

from models import MODELS, InputError, Wording, analysis
from models.figures.surfaces import surface_figure

MODEL, DISPLAY = MODELS["promotion"], MODELS["display"]
PLAN = {"order_quantity": 5000, "promotion": 3}
ANALYSES = {
    "solve": (MODEL.solve, 1),
    "array": (lambda: MODEL.solve(decay_rate=[0, -1, 0.05, 0.1]), 4),
    "best_price": (lambda: analysis.best_price(MODELS["markdown"], 80, 120), 1),
    "price_and_promotion": (lambda: analysis.price_and_promotion(MODEL, [120, 125, 130], [[0], [500]]), 6),
    "surface": (lambda: analysis.surface(MODEL, points=10), 100),
    "curve": (lambda: analysis.surface(MODEL, ["promotion"], points=10), 10),
    "sweep": (lambda: analysis.sweep(MODEL, "decay_rate", [0, 0.05]), 2),
    "tornado": (lambda: analysis.tornado(MODEL), None),
    "sensitivity": (lambda: analysis.sensitivity(MODEL), None),
    "two_way": (lambda: analysis.two_way(MODEL, "price", "order_cost", points=3), 9),
    "goal_seek": (lambda: analysis.goal_seek(MODEL, "unit_cost", 50_000, 100, 120), None),
    "risk": (lambda: analysis.risk(MODEL, {"unit_cost": (90, 100, 110)}, draws=128), 128),
    "compare_plan": (lambda: analysis.compare_plan(MODEL, PLAN), 2),
    "break_even": (lambda: analysis.break_even(5, 3, -0.1), 1),
    "attempt": (lambda: analysis.attempt(MODEL, PLAN), 1),
    "lever_worth": (lambda: analysis.lever_worth(MODEL), 1),
    "best_by_region": (lambda: analysis.best_by_region(DISPLAY), 9),
    "lesson": (lambda: analysis.lesson(MODEL)[0], 2),
    "check_paper": (lambda: analysis.check_paper(MODEL)[0], 3),
}


@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_is_a_table_and_a_figure(name):
    make, rows = ANALYSES[name]
    found = make()
    frame, figure = found.to_frame(), found.plot()
    assert len(frame) == rows if rows else len(frame) > 5
    assert isinstance(figure, go.Figure) and len(figure.data[0].x)


def test_each_row_of_a_frame_is_what_the_model_gives_for_it():
    for row in analysis.surface(MODEL, points=4).to_frame().itertuples():
        plan = {name: getattr(row, name) for name in MODEL.decisions}
        assert row.profit == pytest.approx(MODEL.evaluate(**plan).profit)
    values = {"price": [120, 130], "order_cost": [100, 200, 300]}
    for row in analysis.two_way(MODEL, *values, values=values).to_frame().itertuples():
        assert row.profit == pytest.approx(MODEL.solve(price=row.price, order_cost=row.order_cost).profit)
    for row in analysis.sensitivity(MODEL, [-0.1, 0.05]).to_frame().itertuples():
        assert row.value == pytest.approx((1 + row.step) * MODEL.defaults[row.input])
        assert row.profit == pytest.approx(MODEL.solve(**{row.input: row.value}).profit)
    for row in analysis.tornado(MODEL).to_frame().itertuples():
        assert row.profit_at_high == pytest.approx(MODEL.solve(**{row.input: row.high}).profit)


def test_a_row_that_has_no_plan_says_why():
    row = MODEL.solve(decay_rate=[0, -1]).to_frame().iloc[1]
    assert np.isnan(row["profit"]) and "decay_rate" in row["error"]


def test_a_plot_is_the_pages_figure_in_the_users_units():
    surface = analysis.surface(MODEL, points=10)
    drawn = surface.plot(currency="€", time_unit="day")
    page = go.Figure(surface_figure(MODEL, surface, Wording("€", "day")))
    assert drawn.layout.scene == page.layout.scene and "€" in drawn.layout.scene.zaxis.title.text
    assert [each.name for each in drawn.data] == [each.name for each in page.data]


def test_arrays_are_drawn_over_the_inputs_that_change_along_them():
    found = MODEL.solve(price=[120, 125, 130], order_cost=[[100], [200]])
    cells = found.plot(of="order_quantity").data[0]
    assert (list(cells.x), list(cells.y)) == ([120, 125, 130], [100, 200])
    assert np.array_equal(cells.z, found.decisions["order_quantity"])
    with pytest.raises(InputError, match="to_frame"):
        MODEL.solve(price=[[120, 125], [130, 135]]).plot()


def test_a_result_can_still_be_pickled():
    sweep = analysis.sweep(MODEL, "decay_rate", [0, 0.05])
    assert pickle.loads(pickle.dumps(sweep)).to_frame().equals(sweep.to_frame())


def test_a_printed_result_names_the_inputs_that_took_the_papers_figures():
    model = MODELS["newsvendor"]
    given = {
        "price": 10,
        "unit_cost": 6,
        "salvage_value": 2,
        "market_mean": 100,
        "market_sd": 20,
        "effort": 0,
    }
    found = model.solve(**given)
    assert "shortage_cost=4" in repr(found) and set(found.defaults).isdisjoint([*given, "pack_size"])
    assert "defaults" not in repr(model.solve(**found.inputs))


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_help_is_a_short_table_of_the_inputs(model):
    text = pydoc.render_doc(model, renderer=pydoc.plaintext)
    rows = {line.split()[0]: line.split() for line in text.splitlines() if line.strip()}
    assert len(text) < 5000 and set(model.inputs) | set(model.decisions) <= set(rows)
    cost = model.inputs[model.mapping.cost_input]
    assert {f"{cost.default:g}", "$"} <= set(rows[cost.name]) and cost.symbol in " ".join(rows[cost.name])
    assert str(model.inputs).splitlines()[0].split()[:4] == ["name", "symbol", "unit", "default"]
