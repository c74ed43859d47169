"""The best plan within the terms, against trying every number of cases."""

import numpy as np
import pytest

from models import MODELS, InputError
from tests.sampling import shortfall, solvable_inputs
from tests.supplier import CHOOSING, best_by_brute_force, random_deal
from tests.trials import trials


@pytest.mark.parametrize("model", CHOOSING, ids=lambda model: model.id)
@pytest.mark.thorough
def test_no_multiple_of_the_case_beats_the_best(model):
    solved, far = 0, 0
    for seed in range(20):
        inputs, free = random_deal(model, np.random.default_rng(seed))
        rival = best_by_brute_force(model, inputs)
        try:
            best = model.solve(**inputs)
        except InputError as error:
            assert rival == -np.inf, (seed, error)
            assert set(error.names) & set(model.terms.names)
            continue
        assert shortfall(best, rival) < 1e-7, seed
        assert model.evaluate(**inputs, **best.decisions).allowed
        solved += 1
        far += best.decisions["order_quantity"] > 1.5 * max(free, inputs["min_order"], inputs["pack_size"])
    assert solved > 12
    assert far or not model.terms.tiers


@pytest.mark.parametrize("model", CHOOSING, ids=lambda model: model.id)
@pytest.mark.thorough
def test_a_term_costs_what_lifting_it_gains(model):
    noted = set()
    for seed in range(20):
        inputs, _ = random_deal(model, np.random.default_rng(seed))
        try:
            best = model.solve(**inputs)
        except InputError:
            continue
        costs = {note.names: note.amount for note in best.notes if note.code == "term_cost"}
        for name in set(model.terms.lifted) - ({"pack_size"} if inputs["pack_size"] == 1 else set()):
            gain = model.solve(**inputs | {name: 0}).profit - best.profit
            assert costs.get((name,), 0) == pytest.approx(
                gain, abs=1e-7 * sum(map(abs, best.breakdown.values()))
            )
        noted |= set(costs)
    assert {(name,) for name in model.terms.lifted} <= noted


@pytest.mark.parametrize("model", [m for m in MODELS.values() if m.terms], ids=lambda model: model.id)
def test_an_array_of_terms_equals_a_loop(model):
    shared = model.examples[0].inputs
    rows = [random_deal(model, np.random.default_rng(seed), shared)[0] for seed in range(7)] + [shared]
    columns = {name: [row.get(name, model.defaults[name]) for row in rows] for name in model.terms.names}
    many = model.solve(**shared, **columns)
    for at, row in enumerate(rows):
        try:
            one = model.solve(**row)
        except InputError as error:
            assert many.errors[at] == str(error)
            continue
        assert many.profit[at] == pytest.approx(one.profit, rel=1e-9)
        assert [note.worded(row=at) for note in many.notes if note.where[at]] == [n.text for n in one.notes]


MARKDOWN, DISPLAY = MODELS["markdown"], MODELS["display"]


def in_cases(model, seed, spread=2.5):
    """A random product whose order is from half a case to about twenty, and its best plan without cases."""
    rng = np.random.default_rng(seed)
    while True:
        inputs = solvable_inputs(model, rng, spread)[0] | {"pack_size": 0}
        free = model.solve(**inputs)
        if 3 < (order := free.value("order_quantity")) < 1e8:
            return inputs | {"pack_size": float(np.ceil(order * 10 ** rng.uniform(-1.3, 0.3)))}, free


def best_season(inputs, held):
    """For each cut on a grid: a grid of promotions, and the one that fills each number of cases. Also the converse."""
    price, pack = inputs["price"], inputs["pack_size"]
    prices = np.atleast_1d(held.get("markdown_price", np.linspace(0, price, 301)))[:, None]
    lifts = np.atleast_1d(held.get("promotion", np.linspace(1, inputs["max_promotion"], 41)))
    orders = pack * np.arange(1, 61)

    def scored(price, lift, pack=pack):
        return MARKDOWN.evaluate(**inputs | {"pack_size": pack}, markdown_price=price, promotion=lift)

    def filling(ends, order_at):
        first, second = (order_at(end).value("order_quantity") for end in ends)
        with np.errstate(all="ignore"):
            return np.nan_to_num(ends[0] + (orders - first) / (second - first) * (ends[1] - ends[0]))

    lift = filling((1, 2), lambda x: scored(prices, x, 0)).clip(lifts.min(), lifts.max())
    cut = filling((price, 0), lambda x: scored(x, lifts[:, None], 0)).clip(prices.min(), prices.max())
    return max(
        np.nanmax(scored(*plan).profit) for plan in ((prices, lifts), (prices, lift), (cut, lifts[:, None]))
    )


@pytest.mark.parametrize("seed", range(12))
def test_no_number_of_cases_beats_a_season_s_plan(seed):
    inputs, free = in_cases(MARKDOWN, seed)
    inputs["tax_rate"] = 0.2 * (seed % 2)
    for held in ({}, {"promotion": free.value("promotion")}, {"markdown_price": 0.8 * inputs["price"]}):
        best = MARKDOWN.solve(**inputs, **held)
        assert best.outcomes["cases"] % 1 == 0
        assert shortfall(best, best_season(inputs, held)) < 1e-8


def best_shelf(inputs, best, held=(), rounds=5):
    """Every number of cases with every number of ads, each with its stock on an ever closer grid."""
    cases = np.arange(1, max(2 * best.value("cases"), 8) + 1)
    ads = [best.value("ads")] if "ads" in held else np.geomspace(1, inputs["max_ads"], 14).round()
    ads = (
        ads
        if "ads" in held
        else np.append(ads, best.value("ads") + np.arange(-2, 3)).clip(1, inputs["max_ads"])
    )
    lots, ads = (x.reshape(-1, 1) for x in np.meshgrid(inputs["pack_size"] * cases, np.unique(ads)))
    highest = np.minimum(inputs["max_stock"], lots + inputs["display_max"])
    edges = np.array([0, inputs["display_min"], inputs["display_max"]])
    starts = np.sort(
        np.minimum(np.c_[highest * np.linspace(0, 1, 17), lots + edges, edges + 0 * lots], highest)
    )
    if "start_stock" in held or "reorder_level" in held:
        starts, rounds = best.value(held[0]) + lots * (held[0] == "reorder_level"), 1
    most = -np.inf
    for _ in range(rounds):
        plans = DISPLAY.evaluate(**inputs, ads=ads, start_stock=starts, reorder_level=starts - lots)
        profits = np.where(plans.allowed, plans.profit, -np.inf)
        most, kept = max(most, profits.max()), np.argsort(-profits.max(axis=1))[:20]
        at, lots, ads = profits.argmax(axis=1)[kept], lots[kept], ads[kept]
        ends = (starts[kept, np.clip(at + side, 0, starts.shape[1] - 1)] for side in (-1, 1))
        starts = np.linspace(*ends, 17).T
    return most


@pytest.mark.parametrize("seed", trials(range(10), quick=2))
def test_no_number_of_cases_beats_a_shelf_s_plan(seed):
    inputs, free = in_cases(DISPLAY, seed)
    for held in ((), (list(DISPLAY.decisions)[seed % 3],)):
        try:
            best = DISPLAY.solve(**inputs, **{name: free.value(name) for name in held})
        except InputError as error:
            assert "pack_size" in error.names
            assert best_shelf(inputs, free, held) == -np.inf
            continue
        assert DISPLAY.evaluate(**inputs, **best.decisions).allowed
        assert shortfall(best, best_shelf(inputs, best, held)) < 1e-7


def test_cases_that_seldom_fill_a_truck_are_found_among_thousands():
    inputs = {
        **DISPLAY.defaults, "holding_cost": 1e-5, "decay_scale": 0, "display_response": 0, "max_stock": 1e9,
        "max_ads": 1, "max_stockout_time": 0, "truck_capacity": 100.37, "part_load_rate": 50, "pack_size": 99,
    }  # fmt: skip
    every = DISPLAY.evaluate(**inputs, ads=1, start_stock=99.0 * np.arange(1, 5000), reorder_level=0)
    best = DISPLAY.solve(**inputs)
    assert best.value("cases") > 500
    assert abs(shortfall(best, every.profit.max())) < 1e-9


@pytest.mark.parametrize("model", [MARKDOWN, DISPLAY], ids=repr)
def test_cases_cost_what_lifting_them_gains(model):
    best = model.solve(pack_size=360)
    (note,) = (note for note in best.notes if note.code == "term_cost")
    assert note.amount == pytest.approx(model.solve().profit - best.profit)
