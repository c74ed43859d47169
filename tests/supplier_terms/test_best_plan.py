"""The best plan within the terms, against trying every multiple of the case."""

import numpy as np
import pytest

from models import MODELS, InputError
from tests.sampling import shortfall
from tests.supplier import CHOOSING, best_by_brute_force, random_deal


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
