"""Past offers, on made-up categories in which the true gain of each is known."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from models import MODELS, InputError
from models.cli import main
from models.data import (
    as_product_list,
    fit_price,
    past_promotions,
    plan_products,
    read_table,
    sample_history,
    to_csv,
)
from models.product.describing import Draft, begun, in_model, with_fit
from tests.data.fits.competing import COLUMNS, Category, offer_scores, table_of
from tests.notes import by_code


def reviewed(frame, shared=None, **options):
    return past_promotions(table_of(frame), shared, **{**COLUMNS, "category": "Shelf", **options})


@cache
def sample():
    return past_promotions(read_table(sample_history("category")), category="Category")


@pytest.mark.parametrize("shape", [{}, {"days": 1, "periods": 420}], ids=["weeks", "days"])
def test_the_offers_are_found_and_valued(shape):
    scores = offer_scores(range(4), **shape)
    assert scores["found"] >= 0.95 and scores["invented"] <= 0.05
    assert scores["sign"] >= 0.95 and scores["error"] <= 0.4 and scores["held"] >= 0.85


def test_without_noise_each_gain_is_the_true_one():
    made = Category(noise=0, size=1e5)
    gains, truth = reviewed(made.frame()).frame.set_index(["group", "start"])["gain"], pd.Series(made.gains())
    # The sales cannot show the regular price of an offer that begins as that price rises.
    errors = (gains - truth.rename_axis(gains.index.names)).drop(f"{made.dates[65]:%Y-%m-%d}", level="start")
    assert errors.abs().max(skipna=False) < 0.03 * truth.abs().mean()


def test_with_no_side_effects_none_is_invented():
    frame = reviewed(Category(0, 0).frame()).frame
    assert (frame["cannibalisation"] + frame["dip"]).sum() < 0.1 * frame["own_gain"].abs().sum()


def test_a_lasting_change_of_price_is_no_offer_and_a_display_alone_is_one():
    made = Category()
    made.prices, made.display = made.regular[:, ::-1], 0 * made.display
    assert reviewed(made.frame()).frame.empty and reviewed(made.frame()).to_xlsx()
    made.display[2, 30:32] = 1
    (offer,) = reviewed(made.frame()).to_list()
    assert [offer[x] for x in ("group", "start", "periods", "discount")] == ["Juice 2", "2023-07-31", 2, 0]


def test_with_no_category_switching_is_not_counted_and_that_is_said():
    found = reviewed(Category().frame(), category=None)
    assert (found.frame["cannibalisation"].abs() < 1e-6).all() and (found.frame["dip"] > 0).all()
    assert all("stands_alone" in [x.code for x in fit.findings] for fit in found.fits)
    assert by_code(found.notes)["offers_alone"] == {"offers": len(found.frame)}
    assert "offers_alone" not in by_code(sample().notes)


def test_the_funding_that_was_needed_breaks_even():
    made = Category()
    made.prices[1:], made.display[1:] = made.regular[1:], 0
    worst = reviewed(made.frame()).frame.iloc[-1]
    assert worst["verdict"] == "lost" and np.isnan(worst["funding"])
    funded = reviewed(made.frame(), {"supplier_funding": worst["break_even_funding"]}).frame.set_index(
        "start"
    )
    assert funded.loc[worst["start"], "gain"] == pytest.approx(0, abs=0.01)
    frame = made.frame()
    frame.loc[(made.prices < made.regular).ravel(), "Unit cost"] -= worst["break_even_funding"]
    shown = reviewed(frame).frame.set_index("start").loc[worst["start"]]
    assert [shown["gain"], shown["funding"]] == pytest.approx([0, worst["break_even_funding"]], abs=0.01)


def test_tax_and_the_cost_of_running_an_offer_are_taken_off():
    frame = Category().frame()
    net, taxed = (
        reviewed(frame),
        reviewed(frame.assign(Price=frame["Price"] * 1.2), {"tax_rate": 0.2, "offer_cost": 30}),
    )
    assert list(taxed.frame["gain"]) == pytest.approx(list(net.frame["gain"] - 30), abs=0.01)


def test_without_costs_the_offers_are_listed_and_a_margin_values_them():
    made = Category()
    made.cost = 0.6 * made.usual
    bare = made.frame().drop(columns="Unit cost")
    assert {(x["gain"], x["interval"], x["verdict"]) for x in reviewed(bare).to_list()} == {
        (None, None, "unclear")
    }
    assert list(reviewed(bare, {"margin": 0.4}).frame["gain"]) == pytest.approx(
        list(reviewed(made.frame()).frame["gain"])
    )
    for shared in ({"margin": 40}, {"margins": 0.4}, {"margin": 0.4, "unit_cost": 1}):
        with pytest.raises(InputError, match="margin"):
            reviewed(bare, shared)


def test_a_cost_list_fills_only_the_costs_that_the_sales_lack():
    made = Category()
    names, frame = made.frame()[COLUMNS["by"]].unique(), made.frame()
    gains = list(reviewed(frame).frame["gain"])
    taxed = frame.drop(columns="Unit cost").assign(Price=frame["Price"] * 1.2)
    costs = pd.DataFrame({"Name": names, "Cost incl. VAT": 1.2 * made.cost.ravel(), "tax_rate": 0.2})[::-1]
    assert list(reviewed(taxed, costs=read_table(costs)).frame["gain"]) == pytest.approx(gains, abs=0.01)
    today = read_table(pd.DataFrame({"Name": names, "Cost": 9}))
    assert list(reviewed(frame, costs=today).frame["gain"]) == gains
    some = reviewed(taxed, costs=read_table(costs[1:])).frame
    assert set(some["group"][some["gain"].isna()]) == {names[-1]}


def test_the_sums_and_the_timeline_agree_with_the_offers():
    found = sample()
    assert found.frame["gain"].is_monotonic_decreasing
    for sums in (found.by_product, found.by_depth):
        assert sums["gain"].sum() == pytest.approx(found.frame["gain"].sum())
        assert sums[["paid", "lost", "unclear"]].to_numpy().sum() == sums["offers"].sum() == len(found.frame)
    for offer in (0, 20, 47):
        own = found.timeline(offer).query(f"offer_row == {offer}")[["units", "baseline_units"]].sum()
        assert list(own) == pytest.approx(list(found.frame.loc[offer, own.index]))


def test_an_offer_planned_again_has_its_side_effects_and_about_its_gain():
    found = sample()
    for offer in (0, 10, 40):
        row, product = found.frame.iloc[offer], found.plan_again(offer)
        inputs, fit = product.inputs, found.fits[found.places[offer]]
        assert inputs["price_elasticity"] == pytest.approx(fit.figures["elasticity"])
        assert min(inputs[x] for x in ("switch_share", "stockpile_share", "other_margin")) > 0
        assert (inputs["offer_length"], product.current["discount"]) == (
            row["periods"],
            round(row["discount"], 2),
        )
        again = MODELS["offer"].solve(**{**inputs, **product.current})
        assert again.outcomes["gain"] == pytest.approx(row["gain"], rel=0.2)
        assert again.outcomes["sellout_chance"] < 0.4


def test_leftovers_of_a_fitted_product_keep_their_worth_unless_the_user_says_otherwise():
    offer, fit = MODELS["offer"], sample().fits[0]
    facts = {"unit_cost": 2, "offer:offer_length": 2}
    product, told = (begun(offer, Draft(fit.estimate, facts=facts | x)) for x in ({}, {"salvage_value": 0.5}))
    moved = in_model(begun(MODELS["promotion"], Draft(fit.estimate, facts=facts)), offer)
    assert product.inputs["salvage_value"] == moved.inputs["salvage_value"] == pytest.approx(1.9)
    assert told.inputs["salvage_value"] == with_fit(told, product).inputs["salvage_value"] == 0.5
    assert "salvage_value" in product.assumed and "salvage_value" not in told.assumed
    assert replace(product, changes={"unit_cost": 1}).inputs["salvage_value"] == pytest.approx(0.95)
    assert product.stating({"salvage_value": 0}).inputs["salvage_value"] == 0
    table = read_table(
        to_csv(as_product_list(fit_price(read_table(sample_history("category")), category="")))
    )
    kept, dumped = (
        plan_products(offer, table, {"offer_length": 2, **x}).frame["best_order_quantity"]
        for x in ({}, {"salvage_value": 0})
    )
    assert (kept > dumped).all()


def test_the_command_gives_the_same_offers(tmp_path, capsys):
    (file := tmp_path / "sales.csv").write_bytes(sample_history("category"))
    assert main(["promotions", str(file), "--json", "-o", str(tmp_path / "out.xlsx")]) == 0
    assert json.loads(capsys.readouterr().out) == sample().to_list()
    assert main(["promotions", str(file), "offer_cost=10", "--json", "tax_rate=0%"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["gain"] == pytest.approx(sample().frame["gain"][0] - 10)
    assert (
        main(["promotions", str(file), "-o", str(file)]) == main(["promotions", str(file), "tax_rate=x"]) == 2
    )
