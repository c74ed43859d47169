import numpy as np
import pytest

from models import MODELS, InputError
from tests.reference.markdown import profit as literal_profit

MODEL = MODELS["markdown"]
COATS = MODEL.examples[0].inputs
PLAIN = {"markdown_price": 180, "promotion": 1}


@pytest.mark.parametrize(
    "inputs",
    [
        {"decay_shape": 0.05, "decay_scale": 20, "peak_time": 1e-4},
        {"decay_shape": 0.3, "decay_scale": 4, "peak_time": 0.001},
        {"decay_shape": 1, "decay_scale": 13.8},
        {"decay_shape": 60, "decay_scale": 12 / 3.0**60},
        {"decay_shape": 400, "decay_scale": 5, "peak_time": 0.01, "season_length": 1},
        {"decay_scale": 1e-12, "growth_rate": 0},
        {"decay_scale": 0, "growth_rate": 1e-12, "initial_demand": 1000},
        {"growth_rate": 5000, "initial_demand": 1e-3},
        {"growth_rate": 4, "initial_demand": 1e-6},
        {"price_elasticity": 2, "reference_price": 80},
        {"price_elasticity": 0, "reference_price": 80},
    ],
    ids=str,
)
def test_profit_and_order_meet_the_literal_equations(inputs):
    plan = MODEL.evaluate(**inputs, markdown_price=75, promotion=1.3)
    literal = literal_profit(**plan.inputs, **plan.decisions)
    assert plan.profit == pytest.approx(literal, rel=1e-8)
    free_goods = literal_profit(**plan.inputs | {"unit_cost": 0}, **plan.decisions)
    assert plan.outcomes["order_quantity"] == pytest.approx((free_goods - literal) / 30, rel=1e-8)


@pytest.mark.parametrize("held", [{}, {"promotion": 1.6}, {"markdown_price": 85}])
def test_no_plan_on_a_dense_grid_beats_the_best(held):
    rng = np.random.default_rng(4)
    inputs = {
        "price_response": 10 ** rng.uniform(0, 3, 40),
        "promotion_cost_scale": 10 ** rng.uniform(0, 2.5, 40) * (rng.random(40) > 0.1),
        "unit_cost": rng.uniform(0, 110, 40),
        "growth_rate": 10 ** rng.uniform(-1, 2, 40),
        "decay_scale": 10 ** rng.uniform(-6, -3.3, 40),
        "max_promotion": 8,
    }
    best = MODEL.solve(**inputs, **held).profit
    grid = {"markdown_price": np.linspace(40, 100, 61)[:, None], "promotion": np.geomspace(1, 8, 50)}
    for row, profit in enumerate(best):
        one = {name: x[row] if np.ndim(x) else x for name, x in inputs.items()}
        highest = MODEL.evaluate(**one, **grid | held).profit.max()
        assert profit >= highest - 1e-10 * abs(highest)


def test_a_markdown_or_promotion_that_gains_nothing_is_not_made():
    free = {"relabel_cost": 0, "promotion_cost_scale": 0, "holding_cost": 0, "late_holding_cost": 0}
    best = MODEL.solve(**free, price_response=0, decay_scale=0, unit_cost=100)
    assert best.decisions == {"markdown_price": 100, "promotion": 1}


def test_a_limit_too_high_to_bind_changes_nothing():
    assert MODEL.solve(max_promotion=1e9).decisions == pytest.approx(MODEL.solve().decisions)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"peak_time": 3}, "`peak_time` of 3 must be below"),
        ({"initial_demand": 1001}, "`initial_demand` of 1001 must be at most"),
        ({"decay_scale": 13.9, "decay_shape": 1}, "one unit in a million"),
        ({"decay_shape": 8000}, "one unit in a million"),
        ({"markdown_price": 101}, "`markdown_price` of 101 must be at most"),
    ],
)
def test_a_season_that_makes_no_sense_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        MODEL.solve(**given)


def test_the_stock_picture_runs_from_the_order_to_nothing():
    best = MODEL.solve(decay_scale=0.1, decay_shape=2.5)
    demand, stock = MODEL.presentation.pictures(best)
    assert np.trapezoid(demand.lines[0].y, demand.lines[0].x) == pytest.approx(
        best.outcomes["units_sold"], rel=1e-3
    )
    line = stock.lines[0]
    assert (line.y[0], line.y[-1]) == pytest.approx((best.outcomes["order_quantity"], 0), abs=1e-6)
    late = line.x >= 2
    held = 0.05 * np.trapezoid(line.y[~late], line.x[~late]) + 2 * np.trapezoid(line.y[late], line.x[late])
    assert held == pytest.approx(-best.breakdown["holding"], rel=5e-3)


def test_the_price_fit_sets_only_the_price_and_its_response():
    fit = MODEL.mapping.fits["price"](
        {"price": 170, "demand": 55, "elasticity": np.array([1.5, 2.5]), "spread": 0.2}
    )
    assert set(fit) == {"price", "reference_price", "price_elasticity"}
    assert MODEL.solve(**COATS | fit).ok.all()
