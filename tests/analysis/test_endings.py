import numpy as np
import pytest

from models import MODELS, InputError, analysis
from models.analysis.prices import Endings

PROMOTION = MODELS["promotion"]
YOGHURT = PROMOTION.examples[0].inputs


@pytest.mark.parametrize("terms", [{}, {"pack_size": 24, "min_order": 48}])
@pytest.mark.parametrize("name", ["promotion", "markup", "newsvendor"])
def test_no_other_price_with_these_endings_earns_more(name, terms):
    model = MODELS[name]
    inputs = {**model.examples[1].inputs, **terms}
    free = analysis.best_price(model, 1, 150, inputs=inputs)
    best = analysis.best_price(model, 1, 150, inputs=inputs, endings=(0.49, 0.99))
    prices = (np.arange(2, 300) * 50 + 49) / 100
    every = model.solve_at_price(prices, **{x: inputs[x] for x in inputs if x != "price"}).profit
    assert best.value("price") == pytest.approx(prices[np.nanargmax(every)], rel=1e-12)
    (note,) = (note for note in best.notes if note.code == "price_ending")
    assert note.amount == pytest.approx(free.profit - best.profit, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "prices"),
    [
        (".49 or .99", [8.49, 8.99, 9.49]),
        ("0,49; 0,99", [8.49, 8.99, 9.49]),
        ("0.49,0.99", [8.49, 8.99, 9.49]),
        ("0,49 0.99", [8.49, 8.99, 9.49]),
        (",99", [8.99, 9.99, 10.99]),
        ("9", [9, 19, 29]),
        ("49, 99", [49, 99, 149]),
        ("5,99", [15, 25, 35]),
        (".00", [9, 10, 11]),
    ],
)
def test_endings_are_read_as_typed(text, prices):
    endings = Endings.read(text)
    assert endings.price(endings.first_from(np.array(8.49)) + np.arange(3)).tolist() == prices


def test_a_range_without_such_a_price_is_refused_by_itself():
    with pytest.raises(InputError, match=r"No price from 2.5 to 2.9 ends in \.49 or \.99"):
        analysis.best_price(PROMOTION, 2.5, 2.9, inputs=YOGHURT, endings=(0.49, 0.99))
    many = analysis.best_price(PROMOTION, [2.5, 2.49], 2.9, inputs=YOGHURT, endings=(0.49, 0.99))
    assert many.ok.tolist() == [False, True]
    assert many.inputs["price"][1] == 2.49


@pytest.mark.parametrize("endings", [(), (-0.01,), (float("nan"),), ".99", ("a",)])
def test_bad_endings_are_refused_by_name(endings):
    with pytest.raises(InputError, match="endings"):
        analysis.best_price(PROMOTION, 2, 4, inputs=YOGHURT, endings=endings)
