"""The lines on a surface are where the model says they are."""

import numpy as np
import pytest

from models import MODELS, Wording, analysis
from models.analysis.surfaces import decision_bounds, regions_frame, surface_around
from models.figures.surfaces import surface_figure
from models.figures.sweeps import sweep_figure

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def opening(model):
    return analysis.surface(model, inputs=model.examples[0].inputs)


def scored(model, best, path, names):
    shown = np.isfinite(path["profit"])
    plans = {name: path[name][shown] for name in names}
    return model.evaluate(**{**best.inputs, **best.decisions, **plans}), path["profit"][shown]


@every_model
def test_no_plan_on_the_surface_beats_the_ridge_at_its_level_of_the_other_decision(model):
    surface = opening(model)
    if not (ridge := surface.landmarks.ridge):
        assert len(surface.axes) == 1
        return
    plans, heights = scored(model, surface.best, ridge, surface.axes)
    assert len(heights) > 3 and plans.profit == pytest.approx(heights, rel=1e-9)
    rows = surface.profit if surface.landmarks.across == next(iter(surface.axes)) else surface.profit.T
    assert (heights >= np.nanmax(rows[np.isfinite(ridge["profit"])], axis=1)).all()
    assert heights.max() == pytest.approx(surface.best.profit, rel=1e-9)


def test_the_ridge_is_the_best_order_with_the_promotion_held():
    model = MODELS["promotion"]
    ridge = opening(model).landmarks.ridge
    held = model.solve(**model.examples[0].inputs, promotion=ridge["promotion"])
    assert ridge["order_quantity"] == pytest.approx(held.decisions["order_quantity"], rel=0.005)


@pytest.mark.parametrize("decisions", [None, ["order_quantity"]])
@pytest.mark.parametrize("model_id", ["promotion", "newsvendor", "markup"])
def test_the_outline_runs_through_plans_that_earn_one_per_cent_less(model_id, decisions):
    model = MODELS[model_id]
    surface = analysis.surface(model, decisions, inputs=model.examples[0].inputs)
    plans, _ = scored(model, surface.best, surface.landmarks.near_best, surface.axes)
    edge = plans.profit[[0, -1]] if decisions else plans.profit
    assert edge / surface.best.profit == pytest.approx(0.99, abs=0.001)


def test_all_nine_stock_patterns_are_labelled_and_the_pattern_changes_at_each_border():
    model, pair = MODELS["display"], ("start_stock", "reorder_level")
    best = model.solve()
    found = surface_around(model, best, pair, frame=regions_frame(model, best, pair)).landmarks
    assert sorted(found.regions["region"]) == list(range(1, 10))
    sides = [
        model.evaluate(**{**best.decisions, **{name: found.borders[name] + nudge for name in pair}})
        for nudge in (-1e-6, 1e-6)
    ]
    both = sides[0].ok & sides[1].ok
    assert both.sum() > 100
    assert (sides[0].value("stock_pattern") != sides[1].value("stock_pattern"))[both].all()


@every_model
@pytest.mark.parametrize("whole_range", [False, True])
def test_a_loss_has_the_darkest_colour(model, whole_range):
    best = model.solve(**model.examples[0].inputs)
    surface = surface_around(
        model, best, points=20, frame=decision_bounds(model, best) if whole_range else None
    )
    assert surface_figure(model, surface, Wording())["data"][0].get("cmin", 0) >= 0


def test_a_decision_that_is_off_has_no_panel():
    model = MODELS["promotion"]

    def panels(name, **inputs):
        drawn = sweep_figure(model, analysis.sweep(model, name, inputs=inputs), Wording())
        return list(drawn["layout"]["meta"]["ranges"])

    assert panels("order_cost", max_promotion=1) == ["profit", "order_quantity"]
    assert panels("max_promotion", max_promotion=1) == ["profit", "order_quantity", "promotion"]
