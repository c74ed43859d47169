"""The clearance model against a linear programme, every plan on its ladders, and its own definitions."""

import numpy as np
import pytest
from scipy.optimize import linprog

from models import MODELS, InputError, analysis
from models.core.problem import values_of
from models.core.wording import Wording
from tests.sampling import rival_plan, shortfall

clearance = MODELS["clearance"]


def random_stock(seed):
    rng = np.random.default_rng(seed)
    return {
        "stock": rng.uniform(200, 2500),
        "price_elasticity": rng.uniform(0.5, 5),
        "salvage_value": rng.uniform(-60, 50),
        "fade_rate": rng.uniform(0, 0.4),
        "relabel_cost": rng.choice([0, 40, 400]),
        "demand_spread": rng.choice([0, 0.02, 0.3, 1.5]),
        "discount_so_far": rng.choice([0, 0, 0.15]),
    }


@pytest.mark.parametrize("seed", range(12))
def test_no_schedule_of_any_number_of_prices_beats_two(seed):
    sure = {"demand_spread": 0, "fade_rate": 0, "relabel_cost": 0, "time_step": 0, "discount_so_far": 0}
    best = clearance.solve(**random_stock(seed) | sure, unit_cost=0)
    v, cuts = best.inputs, np.arange(8) / 10
    # One variable for the share of each of the 8 weeks that is spent at each price.
    rates = np.tile(35 * (1 - cuts) ** -v["price_elasticity"], 8)
    worth = np.tile(120 * (1 - cuts) - v["salvage_value"], 8) * rates
    found = linprog(-worth, np.vstack([rates, np.kron(np.eye(8), np.ones(8))]), [v["stock"], *[1] * 8])
    assert best.profit == pytest.approx(v["salvage_value"] * v["stock"] - found.fun, rel=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_the_plan_is_the_best_of_every_plan_on_the_ladders(seed):
    inputs = random_stock(seed) | {"discount_step": 0.05, "time_left": 8.5}
    first, later, time = np.meshgrid(np.arange(15) / 20, np.arange(15) / 20, [*range(9), 8.5])
    every = clearance.evaluate(**inputs, discount=first, later_discount=later, cut_time=time)
    best = clearance.solve(**inputs)
    assert best.allowed
    assert best.profit == pytest.approx(every.profit[every.allowed].max(), rel=1e-10)


@pytest.mark.parametrize("steps", [(0, 0), (0, 1), (0, 0.1), (0.002, 1), (0.1, 0)], ids=str)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.thorough
def test_a_dense_search_finds_nothing_better_with_fine_steps_or_none(seed, steps):
    best = clearance.solve(**random_stock(seed), discount_step=steps[0], time_step=steps[1])
    assert best.allowed
    assert shortfall(best, rival_plan(clearance, best, np.random.default_rng(seed))[1]) < 1e-7


def test_a_held_later_cut_that_does_not_pay_is_put_off_to_the_end():
    sure = {"demand_spread": 0, "discount_step": 0, "relabel_cost": 0}
    held = clearance.solve(**sure, later_discount=0.7)
    assert (held.decisions["cut_time"], held.profit) == pytest.approx((8, clearance.solve(**sure).profit))


def test_what_the_stock_cost_moves_the_profit_and_never_the_plan():
    plans = clearance.solve(unit_cost=[0, 55, 1e9])
    assert [set(x) for x in plans.decisions.values()] == [{0.3}, {0.5}, {7}]
    assert plans.profit[0] - plans.profit[1] == pytest.approx(55 * 600)


def test_the_gain_is_over_never_cutting():
    never = clearance.evaluate(discount=0, later_discount=0, cut_time=8)
    best = clearance.solve()
    assert never.outcomes["gain"] == 0
    assert best.outcomes["gain"] == pytest.approx(best.profit - never.profit)


def test_a_cut_already_made_is_never_undone_and_costs_nothing_to_keep():
    best = clearance.solve(stock=150, discount_so_far=0.25)
    assert (best.decisions["discount"], best.breakdown["relabelling"], best.outcomes["gain"]) == (0.25, 0, 0)
    assert best.allowed
    assert clearance.sentence(best, Wording()).startswith("Stay at 25% off to the end.")


@pytest.mark.parametrize(
    ("given", "start"),
    [
        ({}, "30% off now, 50% off from week 7, with 1 week to go."),
        ({"stock": 150}, "Stay at full price to the end."),
        ({"relabel_cost": 2000}, "30% off now, and no further cut."),
        ({"discount": 0, "later_discount": 0.4, "cut_time": 2.5}, "Full price now, 40% off after 2.5 weeks,"),
    ],
)
def test_the_headline_is_a_calendar(given, start):
    assert clearance.sentence(clearance.solve(**given), Wording()).startswith(start)


def test_the_picture_and_the_random_profit_agree_with_the_plan():
    best = clearance.solve()
    (picture,) = clearance.presentation.pictures(best)
    plan, uncut = picture.lines
    assert (plan.y[0], plan.y[-1]) == pytest.approx((600, best.outcomes["leftovers"]))
    assert uncut.y[-1] == pytest.approx(600 - 35 * (1 - np.exp(-0.4)) / 0.05, rel=1e-4)
    assert picture.ribbons[0].low[40] < plan.y[40] < picture.ribbons[0].high[40]
    profits = clearance.random.profit(values_of(best), (np.arange(20_000) + 0.5) / 20_000)
    assert profits.mean() == pytest.approx(best.profit, rel=1e-4)


def test_a_surface_shows_the_steps_and_a_plan_held_between_them_is_still_solved():
    assert analysis.surface(clearance).axes["discount"][:3] == pytest.approx([0, 0.1, 0.2])
    held = clearance.solve(discount=0.25)
    assert [note.names for note in held.notes if note.code == "off_step"] == [("discount_step", "discount")]
    assert np.isfinite(analysis.surface(clearance, inputs={"discount": 0.25}).profit).any()


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"discount": 0.4, "later_discount": 0.3}, "later_discount"),
        ({"cut_time": 9}, "time_left"),
        ({"discount": 0.8}, "max_discount"),
        ({"discount_so_far": 0.8}, "max_discount"),
        ({"discount_so_far": 0.3, "later_discount": 0.2}, "discount_so_far"),
        ({"stock": 0}, "stock"),
    ],
)
def test_a_conflict_is_refused_by_name(given, named):
    with pytest.raises(InputError, match=f"`{named}`"):
        clearance.solve(**given)
