"""A memoised solve gives what a fresh one gives."""

import numpy as np
import pytest

from models import MODELS, InputError
from models.core.memo import solve_again

DISPLAY = MODELS["display"]


@pytest.mark.parametrize(
    "given",
    [{}, {"pack_size": 24}, {"ads": 2}, {"max_ads": 2}, {"ads_counted": "per_time"}, {"reorder_level": 0}],
    ids=str,
)
def test_a_remembered_plan_has_the_figures_and_notes_of_a_fresh_one(given):
    costs = DISPLAY.defaults["order_cost"] * np.array([0.9, 1.1, -1])
    many = solve_again(DISPLAY, {**given, "order_cost": costs})
    assert many.ok.tolist() == [True, True, False]
    for cost, profit in zip(costs[:2], many.profit, strict=False):
        again = solve_again(DISPLAY, {**given, "order_cost": cost})
        fresh = DISPLAY.solve(**given, order_cost=cost)
        assert again.profit == pytest.approx(fresh.profit, rel=1e-12) == profit
        assert again.decisions == pytest.approx(fresh.decisions)
        assert again.notes == fresh.notes


def test_a_plan_that_a_visitor_sent_is_not_remembered_for_others():
    inputs = {**DISPLAY.defaults, "order_cost": 77.7}
    poor = DISPLAY.evaluate(**inputs, ads=1, start_stock=30, reorder_level=0)
    assert solve_again(DISPLAY, inputs, known=poor).profit == poor.profit
    assert solve_again(DISPLAY, inputs).profit == DISPLAY.solve(**inputs).profit > poor.profit


def test_inputs_with_no_plan_are_refused_each_time():
    for _ in range(2):
        with pytest.raises(InputError) as refusal:
            solve_again(DISPLAY, {"start_stock": 10, "reorder_level": 20})
        assert "reorder_level" in refusal.value.names
