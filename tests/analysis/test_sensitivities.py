"""The tornado, the table of steps and the two-way table, against one solve at a time."""

import numpy as np
import pytest

from models import MODELS, InputError, analysis
from tests.notes import all_mentions, mentions

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
PROMOTION = MODELS["promotion"]
# With no spoilage or promotion, the order is √(2·K·r/h) and the profit (p − c)·r − √(2·K·r·h).
CLASSIC = {"decay_rate": 0, "max_promotion": 1}


@every_model
@pytest.mark.parametrize("example", [0, pytest.param(-1, marks=pytest.mark.thorough)])
def test_every_input_is_solved_again_or_named(model, example):
    given = {**model.defaults, **model.examples[example].inputs}
    found = analysis.sensitivity(model, inputs=given)
    assert found.steps == (-0.2, -0.1, 0.1, 0.2)
    for name, field in model.inputs.items():
        assert field.choices or name in found.names or f"`{name}`" in " ".join(found.remarks)
    for row, name in enumerate(found.names):
        column = row % 4
        value = given[name] * (1 + found.steps[column])
        value = round(value) if model.inputs[name].whole else value
        assert found.values[row, column] == pytest.approx(value)
        if found.results.ok[row, column]:
            alone = model.solve(**{**given, name: value})
            assert found.results.profit[row, column] == pytest.approx(alone.profit, rel=1e-8)
        else:
            with pytest.raises(InputError):
                model.solve(**{**given, name: value})


def test_the_table_follows_the_square_root_law():
    found = analysis.sensitivity(PROMOTION, inputs=CLASSIC)
    change = dict(zip(found.names, found.change("order_quantity"), strict=True))
    factors = np.array([0.8, 0.9, 1.1, 1.2])
    assert change["order_cost"] == pytest.approx(factors**0.5 - 1, abs=1e-6)
    assert change["holding_cost"] == pytest.approx(factors**-0.5 - 1, abs=1e-6)
    assert change["price"].tolist() == [0, 0, 0, 0]


def test_a_price_step_agrees_with_a_solve_where_no_reference_price_is_set():
    model = MODELS["markdown"]
    found = analysis.sensitivity(model, [0.1])
    profit = found.results.profit[found.names.index("price"), 0]
    assert profit == pytest.approx(model.solve(price=110).profit)
    grid = analysis.two_way(model, "price", "unit_cost", values={"price": [110], "unit_cost": [30]})
    assert grid.results.profit.item() == pytest.approx(profit)


def test_zeros_signs_and_steps_out_of_range_are_said():
    found = analysis.sensitivity(MODELS["newsvendor"], inputs={"salvage_value": 9, "shortage_cost": 0})
    remarks = " ".join(found.remarks)
    assert "`shortage_cost` is 0" in remarks
    assert "`market_sd` is not in use" in remarks
    assert "`response_quadratic` is below 0" in remarks
    assert ["salvage_value", 20] in [named[:2] for named in all_mentions(found.remarks)]
    assert np.isnan(found.change()[found.names.index("salvage_value")]).tolist() == [False] * 3 + [True]


def test_a_smaller_loss_is_a_rise_and_a_change_from_0_has_no_per_cent():
    model = MODELS["newsvendor"]
    found = analysis.sensitivity(model, [-0.1], inputs=model.examples[2].inputs)
    assert found.base.profit < 0
    assert found.change()[found.names.index("effort_cost")] == pytest.approx(0.1)
    assert np.isnan(found.change("order_quantity")).all()


@every_model
def test_the_tornado_is_ranked_for_the_profit_and_a_decision(model):
    given = model.examples[0].inputs
    for of in ("profit", next(iter(model.decisions))):
        found = analysis.tornado(model, 0.15, of=of, inputs=given)
        assert (np.diff(found.swings) <= 0).all() and found.swings[0] > 0
        ends = model.solve(**{**given, found.names[0]: found.values[0]}).value(of)
        assert found.ends[0] == pytest.approx(ends, rel=1e-5)
        assert found.swings[0] == pytest.approx(np.ptp([*ends, found.base.value(of)]), rel=1e-5)


def test_the_tornado_matches_a_hand_calculation_and_keeps_a_held_decision():
    found = analysis.tornado(PROMOTION, inputs=CLASSIC)
    assert found.names[:2] == ("price", "unit_cost")
    assert found.swings[:2] == pytest.approx([0.2 * 125 * 1200, 0.2 * 100 * 1200])
    held = analysis.tornado(PROMOTION, of="order_quantity", inputs={"order_quantity": 500})
    assert not held.swings.any()


@every_model
def test_each_cell_of_a_two_way_table_is_solved_again(model):
    given = {**model.defaults, **model.examples[0].inputs}
    first, second = [name for name, x in given.items() if isinstance(x, int | float) and x][:2]
    grid = analysis.two_way(model, first, second, points=3, reach=0.1, inputs=given)
    assert grid.axes[first] == pytest.approx(np.multiply(given[first], [0.9, 1, 1.1]))
    corner = model.solve(**{**given, first: grid.axes[first][2], second: grid.axes[second][0]})
    assert grid.results.profit[0, 2] == pytest.approx(corner.profit, rel=1e-8)
    assert grid.results.profit[1, 1] == pytest.approx(grid.base.profit, rel=1e-8)


def test_a_two_way_table_gives_the_classic_orders():
    values = {"order_cost": [50, 200, 800], "holding_cost": [2, 8]}
    grid = analysis.two_way(PROMOTION, *values, values=values, inputs=CLASSIC)
    expected = [[(2 * fee * 1200 / holding) ** 0.5 for fee in (50, 200, 800)] for holding in (2, 8)]
    assert grid.results.decisions["order_quantity"] == pytest.approx(np.array(expected), rel=1e-6)


@pytest.mark.parametrize(
    ("model_id", "names", "options", "remark"),
    [
        ("promotion", ("price_elasticity", "price"), {}, "`price_elasticity` is 0"),
        ("promotion", ("price", "order_cost"), {"reach": 2}, "`order_cost` is cut short"),
        ("display", ("max_ads", "ad_cost"), {"reach": 1}, "`max_ads` is cut short"),
    ],
)
def test_a_range_that_had_to_change_is_said_and_stays_even(model_id, names, options, remark):
    grid = analysis.two_way(MODELS[model_id], *names, points=4, **options)
    assert remark in " ".join(grid.remarks)
    assert grid.results.ok.all()
    for values in grid.axes.values():
        assert np.diff(values) == pytest.approx(values[1] - values[0])


def test_cells_with_no_plan_are_counted():
    values = {"unit_cost": [6, 10], "salvage_value": [5, 7]}
    grid = analysis.two_way(MODELS["newsvendor"], *values, values=values)
    assert grid.results.ok.tolist() == [[True, True], [False, True]]
    assert mentions(grid.remarks[0])[:2] == [1, 4]


def test_a_long_table_reports_progress_and_can_be_stopped():
    def stop(done):
        raise InterruptedError(done)

    with analysis.progress(stop), pytest.raises(InterruptedError) as stopped:
        analysis.two_way(MODELS["display"], "price", "ad_cost", points=61)
    assert 0 < stopped.value.args[0] < 0.5


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: analysis.sensitivity(PROMOTION, 0.1), "`steps`"),
        (lambda: analysis.sensitivity(PROMOTION, ["much"]), "`steps`"),
        (lambda: analysis.sensitivity(PROMOTION, inputs={"prize": 3}), "Did you mean `price`"),
        (lambda: analysis.sensitivity(PROMOTION, inputs={"price": [120, 130]}), "one value"),
        (lambda: analysis.tornado(PROMOTION, 0), "`step`"),
        (lambda: analysis.tornado(PROMOTION, of="proft"), "Did you mean `profit`"),
        (lambda: analysis.two_way(PROMOTION, "price", "price"), "two different"),
        (lambda: analysis.two_way(PROMOTION, "price", "objective"), "numeric input"),
        (lambda: analysis.two_way(PROMOTION, "price", "unit_cost", points=10**6), "`points`"),
        (lambda: analysis.two_way(PROMOTION, "price", "unit_cost", reach=np.nan), "`reach`"),
    ],
)
def test_a_bad_argument_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_two_ways_keep_a_case_of_whole_units_whole():
    inputs = {"distribution": "poisson", "market_mean": 30, "pack_size": 12}
    grid = analysis.two_way(MODELS["newsvendor"], "pack_size", "unit_cost", points=7, inputs=inputs)
    assert grid.axes["pack_size"].tolist() == list(range(9, 16)) and grid.results.ok.all()
