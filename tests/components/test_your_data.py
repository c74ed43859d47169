"""Both pages without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from models import MODELS
from tests.browser.driving import ROOT
from tests.notes import is_mentioned

from .running import box, press, type_in


def opened(page, name=None, data=None):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60).run()
    app.switch_page(f"pages/{page}.py").run()
    if data:
        app.file_uploader[0].upload(name, data).run()
    assert not app.exception
    return app


def choose(app, key, value):
    app.selectbox(key).set_value(value).run()
    assert not app.exception


def cards(app):
    return {card.label.replace("\\", ""): card.value.replace("\\", "") for card in app.metric}


def words(app):
    return " ".join(each.value for each in (*app.markdown, *app.warning, *app.info, *app.error)).replace(
        "\\", ""
    )


@pytest.mark.parametrize(("kind", "card"), [("demand", "Mean demand (units a day)"), ("ads", "Elasticity")])
def test_a_sample_is_fitted_with_no_choices_to_make(kind, card):
    app = opened("fit")
    press(app, f"Try the {kind} sample")
    assert float(cards(app)[card]) == pytest.approx({"demand": 63.4, "ads": 0.25}[kind], rel=0.1)
    assert "not real sales" in app.caption[0].value


def test_the_verdict_on_a_cut_follows_the_cost_and_todays_price():
    app = opened("fit")
    press(app, "Try the price sample")
    type_in(app, "fit-typed", 2.49)
    for cost, verdict in [
        (0.5, "very likely pays"),
        (1.45, "too close to call"),
        (2, "does not pay"),
        (2.3, "cannot pay"),
    ]:
        type_in(app, "fit-cost", cost)
        assert verdict in words(app)
    box(app, "fit-cost").set_value("0.5")
    type_in(app, "fit-typed", 2.0)
    assert "outside the prices observed" in words(app)


def test_an_ambiguous_file_is_asked_about_and_closed_days_are_left_out():
    app = opened("fit", "days.csv", b"units;shut\n1,000;0\n3,000;0\n0;1\n0;1\n")
    assert is_mentioned(words(app), "1,000", 1000) and not app.metric
    press(app, "A point")
    assert cards(app)["Mean demand (units a week)"] == "2,000"
    app.button_group("fit-marked-shut-1").set_value("sold").run()
    assert cards(app)["Mean demand (units a week)"] == "1,000"


def test_a_list_asks_for_what_it_lacks_and_lets_a_column_be_matched():
    app = opened(
        "products", "list.csv", b"name,price,unit_cots,demand_rate,order_cost\nA,5,3,400,50\nB,,3,9,50\n"
    )
    choose(app, "products-model", "promotion")
    assert is_mentioned(words(app), "unit_cots", "Unit cost")
    choose(app, "products-column-promotion-unit_cost", "unit_cots")
    type_in(app, "products-shared-holding_cost", 0.04)
    assert cards(app) == {"Best profit (a week)": "$760", "To check": "0", "Refused": "1"}
    press(app, "Open in")
    assert cards(app)["Profit (a week)"] == "$760"


def test_the_tables_on_the_page_cannot_be_exported_as_formulas():
    app = opened("products", "list.csv", b"=name,price,unit_cost,market_mean,market_sd\n=1+1,5,3,400,50\n")
    as_read, grid, planned = (each.value for each in app.dataframe)
    assert (
        as_read["\u2060=name"].item() == grid["Product"].item() == planned["Product"].item() == "\u2060=1+1"
    )


def test_the_sample_list_follows_the_model():
    app = opened("products")
    press(app, "Try a made-up list")
    for model in MODELS:
        choose(app, "products-model", model)
        assert cards(app)["Refused"] == "0"
        assert len(app.dataframe[-1].value) == 12


@pytest.mark.parametrize(
    ("kind", "model"), [(kind, each) for each in MODELS for kind in MODELS[each].mapping.fits]
)
def test_every_fit_opens_every_model_that_it_feeds(kind, model):
    app = opened("fit")
    press(app, f"Try the {kind} sample")
    choose(app, "fit-model", MODELS[model].title)
    press(app, "se this fit")
    assert any("From your sales" in each.value for each in app.caption)
    assert app.session_state[f"bench-{model}"].draft.estimate.kind == kind
