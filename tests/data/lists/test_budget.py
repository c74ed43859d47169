import itertools

import numpy as np
import pandas as pd
import pytest

from models import MODELS, InputError
from models.data import plan_products, read_table, sample_products
from models.data.lists.spend_options import Knapsack
from models.data.lists.summary import budget_sentences
from models.product import appraise
from tests.data.lists.planned import values_in
from tests.reference.budget import best_within, grocery, promoted_profit

PROMOTION, OFFER = MODELS["promotion"], MODELS["offer"]


def plan(model, frame, shared=None, **options):
    return plan_products(model, read_table(frame), shared, **options)


def varied(model, size, seed, **columns):
    """The first example, with its demand and its costs up to a third off."""
    random, inputs = np.random.default_rng(seed), {**model.defaults, **model.examples[0].inputs}
    frame = pd.DataFrame([{name: x for name, x in inputs.items() if x is not None}] * size)
    for name in (
        "demand_rate",
        "market_mean",
        "unit_cost",
        "offer_cost",
        model.promotion and model.promotion.rate,
    ):
        if name in frame:
            frame[name] = frame[name] * random.uniform(0.75, 1.05, size)
    return frame.assign(**columns)


@pytest.mark.parametrize("size", [1, 20, 300])
def test_a_budget_is_shared_as_a_separate_calculation_shares_it(size):
    products = grocery(size)
    free = plan(PROMOTION, products)
    limit = 0.4 * free.spend["time"]
    plans = plan(PROMOTION, products, budget=limit)
    profit, marginal = best_within(products, limit)
    assert 0.995 * limit <= plans.spend["time"] <= limit
    assert plans.frame["best_promotion_spend"].sum() == pytest.approx(plans.spend["time"])
    assert plans.totals["time"].profit == pytest.approx(profit, rel=2e-4 if size > 200 else 1e-6)
    budget = plans.budget
    assert (budget.profit, budget.spend) == pytest.approx((plans.totals["time"].profit, plans.spend["time"]))
    assert budget.marginal == pytest.approx(marginal, rel=0.02)
    assert budget.enough == pytest.approx(free.spend["time"])
    sales, own = products["price"] * products["demand_rate"], free.frame["plan_spend"].to_numpy()
    for found, shares in ((budget.equally, limit / size), (budget.by_sales, limit * sales / sales.sum())):
        assert found == pytest.approx(promoted_profit(products, np.minimum(shares, own)).sum(), rel=1e-6)


def test_the_curve_has_the_best_profit_at_each_budget():
    products = grocery(20)
    budgets, profits = plan(PROMOTION, products, budget=2000).budget.curve
    assert budgets[0] == 0
    assert len(budgets) > 10
    assert list(profits[::4]) == pytest.approx([best_within(products, x)[0] for x in budgets[::4]], rel=1e-4)


def test_a_budget_of_nothing_promotes_nothing_and_a_large_one_changes_nothing():
    products = grocery(5)
    assert list(plan(PROMOTION, products, budget=0).frame["best_promotion"]) == [1] * 5
    ample, free = plan(PROMOTION, products, budget=1e9), plan(PROMOTION, products)
    pd.testing.assert_frame_equal(ample.frame, free.frame)
    assert ample.budget.marginal == 0
    assert "Spending more would not pay" in next(budget_sentences(ample))


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("display", {}),
        ("markdown", {}),
        ("promotion", {"promotion_charged": "per_cycle", "max_order": 3000}),
        ("promotion", {"pack_size": 200, "bulk_quantity": 800, "bulk_discount": 0.05, "shelf_life": 1.5}),
        ("newsvendor", {}),
        (
            "newsvendor",
            {"response_quadratic": 2e-5, "response_linear": 0, "effort_cost": 1, "max_effort": 400},
        ),
    ],
)
@pytest.mark.thorough
def test_no_combination_of_held_levels_beats_the_sharing(name, columns):
    model = MODELS[name]
    products, level = varied(model, 3, 1, **columns), model.decisions[model.promotion.decision]
    free = plan(model, products)
    low, options = level.valid.low, []
    for row in free.frame.index:
        best = free.frame[f"best_{level.name}"][row]
        levels = np.arange(low, best + 1) if level.whole else np.linspace(low, best, 60)
        held = model.solve(**values_in(free, row), **{level.name: levels})
        options.append(np.c_[-held.breakdown[model.promotion.line], held.profit])
    a, b, c = options
    spend, profit = (a[:, None, None] + b[None, :, None] + c[None, None]).reshape(-1, 2).T
    assert spend.max() > spend.min()
    for share in (0.4,) if level.whole else (0.2, 0.6):
        limit = spend.min() + share * (spend.max() - spend.min())
        plans = plan(model, products, budget=limit)
        assert plans.frame["plan_spend"].sum() <= limit
        assert plans.frame["best_profit"].sum() >= profit[spend <= limit].max() * (1 - 2e-4)
        assert appraise(plans.scenario(3)).best.profit == pytest.approx(plans.frame["best_profit"][3])


def test_a_budget_sets_each_price_again():
    products = grocery(2).assign(
        price_elasticity=3, reference_price=lambda x: x["price"], min_price=1, max_price=30
    )
    plans = plan(PROMOTION, products, budget=100)
    prices, spends = np.geomspace(1, 30, 3000)[:, None], np.linspace(0, 100, 201)
    each = []
    for row in products.to_dict("records"):
        scaled = {
            name: row[name] * (prices / row["price"]) ** -3 for name in ("demand_rate", "promotion_spend")
        }
        each.append(promoted_profit({**row, **scaled, "price": prices}, spends))
    assert plans.spend["time"] <= 100
    assert plans.totals["time"].profit == pytest.approx(
        (each[0].max(0) + each[1].max(0)[::-1]).max(), rel=1e-4
    )


def test_rows_in_doubt_or_error_get_no_budget_and_a_held_level_is_paid_first():
    products = (
        grocery(4)
        .astype({"price": object})
        .assign(fit_doubt=["Odd.", "", "", ""], promotion=["", "", 1.02, ""])
    )
    products.loc[1, "price"] = "x"
    frame = plan(PROMOTION, products, budget=100).frame
    assert list(frame["plan_status"]) == ["check", "error", "ok", "ok"]
    assert all("no budget" in message for message in frame["plan_message"][:2])
    assert (frame["plan_spend"][2], frame["best_promotion"][4]) == (0, 1.02)
    assert frame["plan_spend"].sum() == pytest.approx(100)
    with pytest.raises(InputError, match=r"too small.*Give at least"):
        plan(PROMOTION, products, budget=0.01)


@pytest.mark.parametrize(("budget", "slots"), [(400, None), (None, 2), (520, 3), (0, None), (None, 0)])
def test_offers_are_picked_as_trying_every_set_picks_them(budget, slots):
    offers = varied(
        OFFER,
        9,
        2,
        max_discount=0.35,
        supplier_funding=np.linspace(0, 0.8, 9),
        offer_cost=np.arange(330, 59, -30)[[3, 8, 1, 6, 4, 7, 5, 0, 2]],
    )
    frame = plan(OFFER, offers).frame
    assert set(frame["plan_status"]) == {"ok"}
    gain, cost = frame["best_gain"].to_numpy(), offers["offer_cost"].to_numpy()
    sets = np.array(list(itertools.product((0, 1), repeat=9)))
    allowed = sets[
        (sets @ cost <= (np.inf if budget is None else budget))
        & (sets.sum(1) <= (9 if slots is None else slots))
    ]
    plans = plan(OFFER, offers, budget=budget, slots=slots)
    assert list(plans.frame["plan_run"] == "yes") == list(allowed[(allowed @ gain).argmax()] == 1)
    assert plans.totals["offer"].gain == pytest.approx((allowed @ gain).max())
    assert plans.spend["offer"] == cost[plans.frame["plan_run"] == "yes"].sum()


@pytest.mark.parametrize("seed", range(20))
def test_a_knapsack_is_solved_exactly(seed):
    random = np.random.default_rng(seed)
    spend = np.c_[np.zeros(5), random.integers(1, 9, (5, 3))]
    knapsack, limit = (
        Knapsack(spend, spend * random.uniform(0.7, 1.3, (5, 4)), seed % 4 or None),
        random.integers(3, 20),
    )
    every = [
        np.array(x) for x in itertools.product(range(4), repeat=5) if np.count_nonzero(x) <= (seed % 4 or 5)
    ]
    best = max(profit for spent, profit in map(knapsack.totals, every) if spent <= limit)
    spent, profit = knapsack.totals(knapsack.choose(limit, 1e-9).taken)
    assert spent <= limit
    assert profit == pytest.approx(best)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("markup", {"budget": 5}, "takes no budget"),
        ("promotion", {"slots": 5}, "takes no slots"),
        ("clearance", {"endings": [0.99]}, "takes no endings"),
        ("promotion", {"budget": -5}, "`budget` is -5"),
        ("offer", {"slots": 1.5}, "whole"),
    ],
)
def test_what_a_model_cannot_take_is_refused_by_name(name, options, words):
    with pytest.raises(InputError, match=words):
        plan(MODELS[name], sample_products(MODELS[name]), **options)


def test_todays_plan_is_not_kept_where_it_spends_more_than_the_budget():
    inputs = PROMOTION.examples[0].inputs
    best = PROMOTION.solve(**inputs)
    today = {"current_order_quantity": 674, "current_promotion": best.decisions["promotion"] + 0.03}
    frame, spend = pd.DataFrame([inputs | today]), best.outcomes["promotion_spend"]
    tight, loose = (plan(PROMOTION, frame, budget=x).to_do.iloc[0] for x in (spend + 1, 2 * spend))
    assert tight["Promotion spend ($ a period)"] == pytest.approx(spend, abs=0.01)
    assert (tight["What to do"], loose["What to do"]) == ("Follow the plan", "Keep what you do")
