"""A supplier's terms on a model's page, in cases and days."""

import pytest

from tests.notes import mentioned, mentions

from .running import box, charts, open_page, ran, type_in, words

YOGHURT = {"price": 2.49, "unit_cost": 1.6, "order_cost": 40, "holding_cost": 0.01, "demand_rate": 600}
YOGHURT |= {"max_promotion": 1, "_time_unit": "week"}
FOLD = "promotion-group-Supplier's terms"


def enter(app, **typed):
    for name, value in typed.items():
        app.session_state[FOLD] = True
        ran(app).session_state[FOLD] = True
        type_in(app, f"promotion-box-{name}", value)
    return app.session_state["bench-promotion"].scenario.inputs


def test_the_closed_fold_draws_no_box():
    app = open_page("promotion")
    assert not [each.key for each in app.text_input if "pack_size" in each.key or "shelf_life" in each.key]


def test_cases_and_days_become_units_and_weeks_in_any_order():
    app = open_page("promotion", **YOGHURT)
    inputs = enter(app, min_order=5, pack_size=12, bulk_quantity=20, bulk_discount="8%", shelf_life=6)
    assert [inputs[name] for name in ("min_order", "bulk_quantity", "bulk_discount")] == [60, 240, 0.08]
    assert inputs["shelf_life"] == pytest.approx(6 / 7)
    assert box(app, "promotion-box-shelf_life").value == "6"
    state = app.session_state["bench-promotion"]
    (cost,) = (note for note in state.plan.notes if note.amount and "shelf_life" in note.names)
    assert cost.worded(state.wording) in words(app) and mentions(cost.worded(state.wording))[0] == 6
    assert "Can be ordered" in str(charts(app))
    assert enter(app, shelf_life=None)["shelf_life"] == 0


def test_a_bad_figure_is_refused_and_a_conflict_loses_nothing():
    app = open_page("promotion", **YOGHURT, pack_size=12, shelf_life=0.5)
    assert enter(app, bulk_discount=150)["bulk_discount"] == 0
    assert mentioned(app.toast)[0][1:] == [150, 0, 100]
    assert enter(app, min_order=100)["min_order"] == 1200
    assert "Shelf life" in mentioned(app.error)[0] and not app.metric
