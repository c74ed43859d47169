"""The display model against its literal equations, a dense search, and what its declarations promise."""

import itertools
import math

import numpy as np
import pytest

from models import MODELS, InputError
from models.core.wording import Wording
from tests.reference.display import profit as literal_profit
from tests.sampling import rival_plan, shortfall

MODEL = MODELS["display"]
DECISIONS = tuple(MODEL.decisions)
PET_FOOD = {**MODEL.defaults, **MODEL.examples[0].inputs}
MAY_BE_ZERO = (
    "decay_scale", "impatience", "truck_cost", "holding_cost", "backlog_cost", "display_response",
    "price_response", "ad_elasticity", "ad_cost", "display_min", "max_stockout_time",
)  # fmt: skip
# A start stock and a reorder level in each pattern, for the paper's band of 50 to 250.
PATTERNS = {
    1: (40, 10), 2: (40, -30), 3: (200, 80), 4: (200, 20), 5: (200, -30),
    6: (730, 100), 7: (730, 20), 8: (730, 300), 9: (730, -60),
}  # fmt: skip


def drawn(seed, factor):
    """Inputs up to `factor` times above and below an example's, some of them 0."""
    rng = np.random.default_rng(seed)
    while True:
        base = {
            name: x for name, x in (PET_FOOD if seed % 2 else MODEL.defaults).items() if name != "ads_counted"
        }
        inputs = {name: x * factor ** (rng.uniform(-1, 1) * (rng.random() < 0.6)) for name, x in base.items()}
        inputs |= {name: 0 for name in MAY_BE_ZERO if rng.random() < 0.08}
        inputs["max_ads"] = math.ceil(inputs["max_ads"])
        buyers = inputs["base_demand"] > inputs["price_response"] * inputs["price"]
        valid = all(MODEL.inputs[name].valid.holds(x) for name, x in inputs.items())
        if valid and buyers and inputs["display_min"] <= inputs["display_max"]:
            return inputs


def dense_search(inputs, held=None, pattern=None):
    """The best profit on a grid of ads, reorder levels and lots, zoomed in on its best few points."""
    inputs = {**MODEL.defaults, **inputs}
    held, size, most = held or {}, inputs["truck_capacity"], inputs["max_stock"]

    def best_of(ads, reorder, lot, count):
        ads, reorder, lot = (x.ravel() for x in np.broadcast_arrays(ads, reorder, lot))
        lot = np.concatenate([lot, np.maximum(np.round(lot / size), 1) * size])
        ads, reorder = np.tile(ads, 2), np.tile(reorder, 2)
        start = np.clip(held.get("reorder_level", reorder) + lot, 0, most)
        plan = {"ads": np.clip(ads, 1, inputs["max_ads"]), "start_stock": start}
        plan["reorder_level"] = np.where(start == most, most - lot, reorder)
        if "start_stock" in held:
            plan["reorder_level"] = held["start_stock"] - lot
        plans = np.unique(np.broadcast_arrays(*{**plan, **held}.values()), axis=1)
        plans = plans[:, plans[1] > plans[2]]
        result = MODEL.evaluate(**inputs, **dict(zip(DECISIONS, plans, strict=True)))
        fits = result.allowed & (result.outcomes["stock_pattern"] == pattern if pattern else True)
        profit = np.where(fits, result.profit, -np.inf)
        top = np.argsort(-profit)[:count]
        return plans[:, top], profit[top[0]]

    ads = np.round(np.geomspace(1, inputs["max_ads"], 8))
    reorder = np.append(inputs["display_max"] * np.linspace(0, 1.2, 7), -most * np.geomspace(1e-4, 1, 7))
    plans, profit = best_of(ads[:, None, None], reorder[:, None], most * np.geomspace(1e-3, 2, 22), 3)
    for width in 0.5 ** np.arange(1, 10):
        ads, start, reorder = plans[:, :, None, None, None]
        steps, lot = np.linspace(-width, width, 5), start - reorder
        ads = ads + np.array([-1, 0, 1])[:, None, None] * np.ceil(ads * width)
        plans, profit = best_of(ads, reorder + steps[:, None] * lot / 2, lot * (1 + steps), 3)
    return profit


def assert_unbeaten(result, rival):
    assert math.isfinite(rival)
    assert result.profit >= rival - 1e-7 * abs(rival)


@pytest.mark.parametrize("shape", [0.05, 0.5, 1, 2.5, 40])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_each_pattern_earns_what_the_literal_equations_say(pattern, shape):
    start, reorder = PATTERNS[pattern]
    result = MODEL.evaluate(
        decay_scale=0.6, decay_shape=shape, ads=4, start_stock=start, reorder_level=reorder
    )
    assert result.outcomes["stock_pattern"] == pattern
    assert result.profit == pytest.approx(literal_profit(**result.inputs, **result.decisions), rel=1e-8)


@pytest.mark.parametrize(
    ("start", "reorder", "pattern"), [(50, 0, 1), (250, 50, 3), (250, 0, 4), (600, 250, 6), (600, 0, 7)]
)
def test_the_lowest_pattern_names_a_plan_on_an_edge(start, reorder, pattern):
    assert (
        MODEL.evaluate(ads=1, start_stock=start, reorder_level=reorder).outcomes["stock_pattern"] == pattern
    )


def test_outcomes_without_decay_or_display_match_a_hand_calculation():
    result = MODEL.evaluate(
        base_demand=100, price_response=0, display_response=0, decay_scale=0, impatience=1,
        ads=1, start_stock=300, reorder_level=-100 * math.log(2),
    )  # fmt: skip
    expected = {
        "time_to_display_max": 0.5, "time_to_display_min": 2.5, "time_in_stock": 3, "cycle_length": 4,
        "stockout_time": 1, "sales_lost": 25 * (1 - math.log(2)), "units_sold": 75 + 25 * math.log(2),
        "units_spoiled": 0, "trucks": 4, "truck_fill": (3 + math.log(2)) / 4, "markup": 1.3,
    }  # fmt: skip
    assert {name: result.outcomes[name] for name in expected} == pytest.approx(expected)


def test_rounding_does_not_hire_an_extra_truck():
    reorder = np.linspace(-60, 200, 501)
    result = MODEL.evaluate(
        truck_capacity=70.1, part_load_rate=1e18, ads=5, start_stock=reorder + 7 * 70.1, reorder_level=reorder
    )
    assert (result.outcomes["order_quantity"] > 7 * 70.1).any()
    assert (result.outcomes["trucks"] == 7).all()
    assert result.breakdown["freight"] * result.outcomes["cycle_length"] == pytest.approx(-700)


@pytest.mark.parametrize(
    ("seed", "factor"), [(seed, 8) for seed in range(12)] + [(seed, 1000) for seed in range(4)]
)
@pytest.mark.thorough
def test_a_dense_search_finds_nothing_better(seed, factor):
    inputs = drawn(seed, factor)
    best = MODEL.solve(**inputs)
    assert_unbeaten(best, dense_search(inputs))
    assert best.profit == pytest.approx(literal_profit(**inputs, **best.decisions), rel=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_ads_counted_by_the_calendar_are_paid_all_the_time(seed):
    inputs = {**drawn(seed, 8), "ads_counted": "per_time"}
    best = MODEL.solve(**inputs)
    assert_unbeaten(best, dense_search(inputs))
    assert best.breakdown["advertising"] == pytest.approx(-inputs["ad_cost"] * best.decisions["ads"])
    assert best.profit == pytest.approx(literal_profit(**inputs, **best.decisions), rel=1e-7)


@pytest.mark.parametrize("names", [c for count in (1, 2) for c in itertools.combinations(DECISIONS, count)])
def test_any_decisions_can_be_held(names):
    held = {name: {"ads": 4, "start_stock": 333, "reorder_level": -21}[name] for name in names}
    best = MODEL.solve(**PET_FOOD, **held)
    assert {name: best.decisions[name] for name in held} == held
    assert_unbeaten(best, dense_search(PET_FOOD, held))


@pytest.mark.parametrize("pattern", PATTERNS)
def test_the_best_plan_of_a_pattern_lies_in_it_and_is_unbeaten_there(pattern):
    best = MODEL.solve_in_region(pattern)
    edges = (-math.inf, 0, 50, 250, math.inf)
    for name, example in zip(DECISIONS[1:], PATTERNS[pattern], strict=True):
        zone = np.searchsorted(edges, example)
        assert edges[zone - 1] <= best.decisions[name] <= edges[zone]
    assert_unbeaten(best, dense_search({}, pattern=pattern))


def test_a_pattern_that_the_limits_rule_out_has_no_plan():
    with pytest.raises(InputError, match="max_stock"):
        MODEL.solve_in_region(8, max_stock=200)


@pytest.mark.parametrize(
    ("inputs", "plan"),
    [
        # Profit bends without limit near no stock, which hides how far off the top is.
        (
            {"price": 76.3, "unit_cost": 102, "order_cost": 323, "holding_cost": 0, "base_demand": 232,
             "display_response": 0.0616, "display_min": 122, "display_max": 1140, "decay_shape": 0.194,
             "backlog_cost": 21.3, "impatience": 0.349, "part_load_rate": 1e5, "max_stockout_time": 2.48, "ads": 3},
            (3, 22, -178),
        ),
        # The stock is so large that a step of its size in the backlog would overflow.
        ({"holding_cost": 0, "decay_scale": 0, "impatience": 11, "max_stock": 1e9}, (60, 1e9, 300)),
        # Only a narrow range of backlogs pays for its ads.
        (
            {"price": 8.02, "unit_cost": 4.07, "base_demand": 4450, "ad_cost": 11100, "ad_elasticity": 23.6,
             "backlog_cost": 0.344, "impatience": 769, "truck_capacity": 10200, "truck_cost": 40100,
             "part_load_rate": 9.34, "max_ads": 2, "max_stock": 1380, "max_stockout_time": 641},
            (2, 1380, 1380 - 2000 * 10200),
        ),
        # One ad beats a few, but many beat one.
        ({"ad_elasticity": 1.3, "ad_cost": 3000, "base_demand": 20, "max_stock": 1e5}, (60, 1e5, 0)),
    ],
)  # fmt: skip
def test_awkward_surfaces(inputs, plan):
    known = MODEL.evaluate(**{**inputs, **dict(zip(DECISIONS, plan, strict=True))})
    assert known.allowed
    assert_unbeaten(MODEL.solve(**inputs), known.profit)


@pytest.mark.filterwarnings("error")
def test_extreme_inputs_get_a_plan_within_the_limits_or_a_reason():
    rows = [drawn(seed, 1000) for seed in range(100, 220)]
    inputs = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    best = MODEL.solve(**inputs)
    assert all("ad_elasticity" in message for message in best.errors[~best.ok])
    assert best.ok.sum() > 100
    assert MODEL.evaluate(**inputs, **best.decisions).allowed[best.ok].all()
    for row in np.flatnonzero(best.ok)[:10]:
        assert MODEL.solve(**rows[row]).profit == pytest.approx(best.profit[row], rel=1e-9)


def test_limits_that_do_not_bind_may_be_huge():
    assert MODEL.solve(max_ads=10**12, max_stock=1e15).profit == pytest.approx(MODEL.solve().profit, rel=1e-9)


def test_tiny_trucks_cost_the_full_truck_rate():
    tiny = MODEL.solve(truck_capacity=1e-4, truck_cost=1e-4, max_stock=1e12)
    assert tiny.profit == pytest.approx(MODEL.solve(part_load_rate=1).profit, rel=1e-9)


def test_a_product_with_neutral_inputs_gets_the_economic_order_quantity():
    cheese = {"price": 3.2, "unit_cost": 2.1, "order_cost": 80, "holding_cost": 0.01, "base_demand": 40_000}
    best = MODEL.solve(**MODEL.own_product(**cheese).inputs)
    lot = math.sqrt(2 * 80 * 40_000 / 0.01)
    assert best.decisions == pytest.approx({"ads": 1, "start_stock": lot, "reorder_level": 0}, rel=1e-6)
    assert {note.code for note in best.notes} == {"switched_off"}


def test_among_equal_plans_less_wins():
    flat = {"holding_cost": 0, "decay_scale": 0, "display_response": 0, "ad_elasticity": 0, "ad_cost": 0}
    best = MODEL.solve(**flat, max_stock=650, max_stockout_time=0, part_load_rate=100, order_cost=1)
    assert best.decisions == pytest.approx({"ads": 1, "start_stock": 600, "reorder_level": 0})


def test_when_every_plan_loses_money_the_least_loss_is_found_and_noted():
    best = MODEL.solve(price=20)
    assert "loss" in {note.code for note in best.notes}
    assert_unbeaten(best, dense_search({"price": 20}))


def test_a_held_backlog_needs_enough_ads_for_the_longest_stock_out():
    best = MODEL.solve(ad_cost=5000, reorder_level=-300)
    assert best.decisions["ads"] == math.ceil((300 / (255.25 * math.log(2.5) / 1.5)) ** (1 / 0.3))


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({"price": 900}, "price"),
        ({"display_min": 300}, "display_min"),
        ({"start_stock": 10, "reorder_level": 10}, "reorder_level"),
        ({"reorder_level": 5000}, "max_stock"),
        ({"reorder_level": -5000}, "max_stockout_time"),
        ({"max_stock": 0, "max_stockout_time": 0}, "max_stock"),
        ({"ad_elasticity": 50}, "max_ads"),
        ({"ads": 2.5}, "ads"),
    ],
)
def test_conflicts_are_named(given, name):
    with pytest.raises(InputError) as error:
        MODEL.solve(**given)
    assert name in error.value.names


@pytest.mark.parametrize(
    ("given", "code"),
    [
        ({**PET_FOOD, "start_stock": 900, "reorder_level": 200}, "leftover_as_fresh"),
        ({"part_load_rate": 0}, "free_freight"),
        ({"unit_cost": 0}, "no_markup"),
    ],
)
def test_doubtful_assumptions_are_noted(given, code):
    assert code in {note.code for note in MODEL.solve(**given).notes}
    assert not MODEL.solve().notes


def test_a_price_fit_becomes_its_tangent():
    inputs = MODEL.mapping.fits["price"]({"price": 30, "demand": 400, "elasticity": 2})
    sold = MODEL.evaluate(**inputs | {"price": [30, 30.3]}, ads=1, start_stock=500, reorder_level=0)
    assert sold.outcomes["units_sold"] == pytest.approx([400, 392])


def test_the_picture_encloses_the_stock_and_backlog_that_are_paid_for():
    best = MODEL.solve()
    (picture,) = MODEL.presentation.pictures(best)
    time, stock, length = picture.lines[0].x, picture.lines[0].y, best.outcomes["cycle_length"]
    assert (time[0], time[-1]) == pytest.approx((0, length))
    assert np.trapezoid(np.maximum(stock, 0), time) == pytest.approx(
        -best.breakdown["holding"] * length, rel=1e-3
    )
    assert np.trapezoid(np.minimum(stock, 0), time) * 20 == pytest.approx(
        best.breakdown["backlog"] * length, rel=1e-3
    )
    assert [band.axis for band in picture.bands] == ["y", "x"]


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        (PET_FOOD, "still on the shelf"),
        ({}, "out of stock"),
        ({"max_stockout_time": 0}, "as the shelf empties"),
    ],
)
def test_the_sentence_says_when_to_reorder(inputs, words):
    assert words in MODEL.sentence(MODEL.solve(**inputs), Wording())


def test_a_top_that_is_many_doublings_of_demand_away_is_reached():
    inputs = {"ad_elasticity": 11, "max_ads": 60, "display_max": 40_000, "max_stockout_time": 0}
    best = MODEL.solve(**inputs)
    assert best.decisions["ads"] == 60
    assert shortfall(best, rival_plan(MODEL, best, np.random.default_rng(0))[1]) < 1e-9
