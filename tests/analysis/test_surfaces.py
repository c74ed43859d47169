"""A point on a surface is made a plan that can be ordered."""

import pytest

from models import MODELS
from models.analysis.surfaces import nearest_plan


@pytest.mark.parametrize("name", [name for name, model in MODELS.items() if model.terms])
def test_a_point_near_the_best_plan_is_in_whole_cases(name):
    model = MODELS[name]
    best = model.solve(pack_size=12)
    point = {name: 1.037 * x for name, x in best.decisions.items()}
    plan = nearest_plan(model, best, point)
    cases = model.solve(**{**best.inputs, **plan}).value("order_quantity") / 12
    assert cases == pytest.approx(round(cases))
    assert plan == pytest.approx(point, rel=0.2)
