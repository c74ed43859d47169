"""The joint fit of products that compete, on made-up categories with known answers."""

import json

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
    sales_table,
    sample_history,
    to_csv,
)
from models.data.fits import categories
from tests.data.fits.competing import COLUMNS, Category, table_of


def fitted(*frames, **options):
    return {
        fit.group: fit for fit in fit_price(table_of(*frames), **{**COLUMNS, "category": "Shelf", **options})
    }


def holds(fit, name, truth):
    return fit.intervals[name][0] <= truth <= fit.intervals[name][1]


def test_each_category_gets_its_own_substitution_and_stockpiling():
    truths = [(0, 0), (0.5, 0), (0, 0.3), (0.7, 0.2)]
    made = [Category(*truth, seed=at, name=f"C{at}", noise=0.07) for at, truth in enumerate(truths)]
    fits = fitted(*(each.frame() for each in made))
    for each in made:
        figures = fits[each.items[0]].figures
        assert figures["category"] == each.name
        assert figures["substitution"] == pytest.approx(each.substitution, abs=0.05)
        assert figures["stockpiling"] == pytest.approx(each.stockpiling, abs=0.05)
        assert figures["lasting_elasticity"] == pytest.approx(
            figures["elasticity"] * (1 - figures["stockpiling"])
        )


@pytest.mark.thorough
@pytest.mark.parametrize(
    "shape", [{}, {"days": 1, "periods": 364, "size": 8}], ids=["weeks", "days with zeros"]
)
def test_the_intervals_hold_the_truth(shape):
    made = [Category(seed=seed, name=f"C{seed}", **shape) for seed in range(40)]
    fits = fitted(*(each.frame() for each in made))
    for name in ("substitution", "stockpiling"):
        assert np.mean([holds(fits[x.items[0]], name, getattr(x, name)) for x in made]) >= 0.85
    truths = {item: e for each in made for item, e in zip(each.items, each.elasticities, strict=True)}
    for name, lasts in (("elasticity", 1), ("lasting_elasticity", 0.8)):
        assert np.mean([holds(fits[item], name, e * lasts) for item, e in truths.items()]) >= 0.85


@pytest.mark.parametrize(("truth", "most"), [((0.5, 0.2), 0.85), ((0, 0), 1.01)])
def test_it_predicts_no_worse_than_separate_fits(truth, most):
    frames = [Category(*truth, seed=seed, name=f"C{seed}").frame() for seed in range(8)]
    joint, separate = (
        np.mean([fit.backtest.error for fit in fitted(*frames, category=x, backtest=20).values()])
        for x in ("Shelf", "")
    )
    assert joint <= most * separate


@pytest.mark.parametrize("method", [{}, {"borrow": True}, {"shared_slope": True}, {"today": "weighted"}])
def test_nothing_held_out_reaches_the_fit(method):
    frame = Category().frame()
    is_late = frame["Date"] >= sorted(set(frame["Date"]))[-13]
    changed = frame.assign(Units=frame["Units"] + is_late * np.arange(len(frame)))
    before, after = (fitted(x, backtest=13, **method)["Juice 1"].backtest for x in (frame, changed))
    assert after.predicted == pytest.approx(before.predicted) and after.actual != before.actual


def test_products_compete_only_within_a_store_and_may_come_and_go():
    frames = [Category(seed=seed).frame().assign(Branch=f"B{seed}") for seed in range(3)]
    frames[0] = frames[0][(frames[0]["Item"] != "Juice 2") | (frames[0]["Date"] > "2023-09")]
    fits = fitted(*frames, store="Branch", category="all", backtest=13)
    assert len({fit.figures["substitution"] for fit in fits.values()}) == 1
    assert fits["B1 / Juice 0"].figures["substitution"] == pytest.approx(0.5, abs=0.05)
    assert set(as_product_list(list(fits.values()))["fit_store"]) == {"B0", "B1", "B2"}


def test_a_product_with_no_category_stands_alone():
    fits = fitted(Category().frame(), category=dict.fromkeys(["Juice 0", "Juice 1", "Juice 2"], "Mine"))
    assert fits["Juice 0"].figures["substitution"] > 0.1
    alone = fits["Juice 5"]
    assert (alone.figures["category"], alone.figures["substitution"]) == (None, 0)
    assert "stands_alone" in [note.code for note in alone.findings]


def test_prices_that_move_together_cannot_show_switching():
    made = Category()
    made.prices, made.display = (made.usual * made.prices[1] / made.usual[1]).round(2), 0 * made.display
    made.units = (made.means(made.prices, made.display) * made.luck).round()
    assert all(
        "unclear_substitution" in [x.code for x in fit.warnings] for fit in fitted(made.frame()).values()
    )


def test_awkward_products_leave_the_others_fitted():
    frame = Category().frame()
    one = frame[frame["Item"] == "Juice 0"]
    odd = [
        one.assign(Item="Steady", Price=3, Display=0, Units=5),
        one.assign(Item="Never sold", Units=0),
        one.tail(2).assign(Item="New"),
        one.assign(Item="Tied", Price=3 - one["Display"], Units=3 + 3 * one["Display"]),
    ]
    fits = fitted(frame, *odd, backtest="auto")
    assert fits["Juice 3"].figures["substitution"] == pytest.approx(0.5, abs=0.1)
    assert [fits[x].figures["elasticity"] for x in ("Steady", "Never sold", "New", "Tied")] == [None] * 4
    assert len(as_product_list(list(fits.values()))) == 10


def test_what_cannot_be_fitted_jointly_is_refused(monkeypatch):
    frame = Category().frame()
    with pytest.raises(InputError, match="same period"):
        fitted(frame.drop(columns="Date"))
    with pytest.raises(InputError, match="changes within most products"):
        fitted(frame.assign(Shelf=np.where(frame["Display"], "End", "Aisle")))
    with pytest.raises(InputError, match="Juice 9"):
        fitted(frame, category={"Juice 9": "Mine"})
    with pytest.raises(InputError, match="sales_table"):
        fit_price(sales_table(table_of(frame), **COLUMNS), category="Shelf")
    monkeypatch.setattr(categories, "MOST_CATEGORY_PERIODS", 500)
    with pytest.raises(InputError, match="limit is 500"):
        fitted(frame)


def test_the_shares_of_an_offer_are_those_of_the_equations():
    made = Category(periods=6)
    made.levels, made.regular = made.demand * np.ones(6), made.usual * np.ones(6)
    prices = made.regular.copy()
    prices[0, 1:3] *= 0.8
    change = made.means(prices, 0) - made.levels
    share, extra = made.demand[:1, 0] / made.demand.sum(), change[0, 1:3].sum()
    found = categories.offer_shares(made.elasticities[:1], share, np.array([0.5]), np.array([0.2]))
    assert np.ravel(found) == pytest.approx([-change[1:].sum() / extra, -change[0, 3:].sum() / extra])


def test_the_list_gives_an_offer_the_short_run_and_other_models_the_lasting_elasticity():
    fits = fit_price(read_table(sample_history("category")), category="Category")
    table = read_table(to_csv(frame := as_product_list(fits)))
    assert list(frame["price_elasticity"]) == [fit.figures["lasting_elasticity"] for fit in fits]
    assert list(frame["offer:price_elasticity"]) == pytest.approx([fit.figures["elasticity"] for fit in fits])
    assert frame["switch_share"].between(0.2, 0.6).all() and frame["stockpile_share"].between(0.05, 0.2).all()
    margins, others = frame["price"] - frame["unit_cost"], frame["demand_rate"][1:]
    assert frame["other_margin"][0] == pytest.approx(np.average(margins[1:], weights=others), rel=0.02)
    for model, settings in (
        ("offer", {"offer_length": 2}),
        ("markup", {"order_cost": 20, "holding_cost": 0.02}),
    ):
        assert set(plan_products(MODELS[model], table, settings).frame["plan_status"]) == {"ok"}


def test_the_command_and_python_take_the_files_own_category_only_when_they_guess(tmp_path, capsys):
    (file := tmp_path / "sales.csv").write_bytes(sample_history("category"))
    named = ["--units", "Units sold", "--price", "Price", "--by", "Product"]

    def first(*flags):
        assert main(["fit", "price", str(file), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)[0]

    guessed = first()
    assert (
        guessed["substitution"]
        == first(*named, "--category", "all")["substitution"]
        == pytest.approx(0.55, abs=0.05)
    )
    table = read_table(file)
    for sales in (
        table,
        sales_table(table),
        sales_table(table, units="Units sold", price="Price", by="Product", category="Category"),
    ):
        assert fit_price(sales)[0].figures["substitution"] == pytest.approx(guessed["substitution"], abs=0.05)
        assert "substitution" not in fit_price(sales, category="")[0].figures
    assert fit_price(table)[0].to_dict() == guessed
    assert "substitution" not in fit_price(table, "Units sold", "Price", by="Product")[0].figures
    assert past_promotions(table).frame.equals(past_promotions(table, category="Category").frame)
    assert "substitution" not in first(*named) | first("--category", "")
    assert first(*named, "--category", "category", "-o", str(tmp_path / "list.csv"))["category"] == "Juice"
    assert set(pd.read_csv(tmp_path / "list.csv")["category"]) == {"Juice"}
