"""Prices, against the formula written out and every combination of allowed prices."""

import json

import numpy as np
import pandas as pd
import pytest

from models import InputError, Wording
from models.analysis.prices import Cents, Endings
from models.cli import main
from models.data import as_product_list, fit_price, plan_prices, read_table, sample_history
from models.data.shop.prices import PricePlans
from models.data.shop.substitution import Shelf, best_prices
from models.sharing.prices import price_report
from tests.notes import by_code

JUICES = pd.DataFrame(
    {
        "Item": ["Own", "Brand", "Fresh"], "price": [1.99, 2.99, 3.49], "unit_cost": [1.0, 1.7, 1.5],
        "demand_rate": [300.0, 200, 50], "price_elasticity": [2.5, 3.0, 3.5], "category": "Juice", "substitution": 0.5,
    }
)  # fmt: skip


def margin(p, price, cost, demand, elasticity, delta, tax=0.0):
    v = demand * (p / price) ** -(elasticity / (1 - delta * demand / demand.sum()))
    q = v * (v.sum(axis=-1, keepdims=True) / demand.sum()) ** -delta
    return (q * (p / (1 + tax) - cost)).sum(axis=-1)


def figures(frame):
    return [frame[x].to_numpy() for x in ("price", "unit_cost", "demand_rate", "price_elasticity")]


def planned(frame, shared=None, **options):
    return plan_prices(read_table(frame), shared, **options)


@pytest.mark.parametrize("endings", [None, (0.49, 0.99), (0.09, 0.29, 0.59, 0.79)])
@pytest.mark.parametrize("costs", [(0.1, 0.9), (0.3, 1.6)])
def test_the_best_prices_match_brute_force(endings, costs):
    rng, grid = np.random.default_rng(1), Endings.of(endings) if endings else Cents()
    for _ in range(60):
        size, move = (rng.integers(2, 5), 0.4) if endings else (rng.integers(2, 4), 0.08)
        price, demand = rng.uniform(1, 4, size).round(2), rng.lognormal(3, 1.2, size)
        cost, elasticity, delta = (
            price * rng.uniform(*costs, size),
            rng.uniform(0.3, 6, size),
            rng.uniform(0, 0.95),
        )
        cents = np.arange(1, 600)
        cents = cents[np.isin(cents % 100, np.round(100 * np.array(endings)))] if endings else cents
        allowed = [[p, *cents[np.abs(cents / 100 / p - 1) <= move + 1e-12] / 100] for p in price]
        given = price, cost, demand, elasticity, delta, 0.1
        most = margin(np.stack(np.meshgrid(*allowed), axis=-1), *given).max()
        shelf = Shelf(
            price, cost, demand, elasticity, np.full(size, delta), np.full(size, 0.1), np.zeros(size, int)
        )
        best, _ = best_prices(shelf, price * (1 - move), price * (1 + move), grid)
        assert all(np.isclose(p, each).any() for p, each in zip(best, allowed, strict=True))
        assert margin(best, *given) == pytest.approx(most, rel=1e-10)


def test_the_five_totals_follow_the_formula():
    plans = planned(JUICES.assign(new_price=[None, 2.79, None]), {"cost_change": 0.08, "tax_rate": 0.2})
    price, cost, *rest = figures(JUICES)
    prices = {"hold": price, "pass_on": 1.08 * price, "yours": np.array([1.99, 2.79, 3.49])}
    prices["best"] = plans.frame["best_price"].to_numpy()
    expected = {plan: margin(p, price, 1.08 * cost, *rest, 0.5, 0.2) for plan, p in prices.items()}
    assert plans.totals == pytest.approx(expected | {"today": margin(price, price, cost, *rest, 0.5, 0.2)})
    own, others = plans.effect(1)
    assert others < 0 and own + others == pytest.approx(expected["yours"] - expected["hold"])
    assert plans.by_cost([0.08]).iloc[0].to_dict() == pytest.approx(
        {x: expected[x] for x in ("hold", "pass_on", "best")}
    )
    x, y = np.linspace(3, 4, 9), np.linspace(1, 3, 5)
    z = plans.surface({2: x, 0: y})
    assert z[3, 7] == pytest.approx(
        margin(np.array([y[3], prices["best"][1], x[7]]), price, 1.08 * cost, *rest, 0.5, 0.2)
    )


def test_categories_in_any_order_are_planned_as_if_each_were_alone():
    other = JUICES.assign(Item=["a", "b", "c"], category="Tea", substitution=0.2, unit_cost=0.9)
    mixed = planned(pd.concat([JUICES, other]).sort_index(kind="stable"), {"max_move": 0.6}).frame[
        "best_price"
    ]
    for at, frame in enumerate((JUICES, other)):
        assert mixed.tolist()[at::2] == planned(frame, {"max_move": 0.6}).frame["best_price"].tolist()


def test_a_doubtful_row_stays_in_the_totals_and_an_inelastic_one_is_capped():
    plans = planned(
        JUICES.assign(fit_doubt=["", "Too few prices.", ""], price_elasticity=[0.4, 3, None]),
        {"cost_change": 0.1},
    )
    assert plans.frame["best_price"].tolist() == [2.18, 2.99, 3.49]
    assert plans.frame["capped"].tolist() == [True, False, False]
    assert plans.frame["plan_status"].tolist() == ["ok", "check", "ok"]
    assert plans.totals["today"] == planned(JUICES).totals["today"]
    assert plans.frame["break_even"].iloc[2] == pytest.approx((3.49 - 1.65) / (3.839 - 1.65) - 1, abs=1e-6)


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        ("price", "soon"),
        ("price", 0),
        ("unit_cost", None),
        ("demand_rate", -1),
        ("substitution", 0.3),
        ("cost_change", 8),
    ],
)
def test_a_bad_row_is_named_and_the_others_are_planned(column, cell):
    frame = JUICES.assign(cost_change=0.0).astype(object)
    frame.loc[0, column] = cell
    plans = planned(frame)
    assert plans.frame["plan_status"].tolist() == ["error", "ok", "ok"]
    assert plans.frame["plan_message"].iloc[0].startswith(f"Row 2: “{column}”")
    assert plans.totals == planned(JUICES[1:]).totals


def test_the_interval_holds_the_true_gain_about_95_times_in_100():
    ends = {
        "fit_elasticity_low": JUICES["price_elasticity"] - 0.4,
        "fit_elasticity_high": JUICES["price_elasticity"] + 0.4,
    }
    plans = planned(JUICES.assign(**ends, fit_substitution_low=0.45, fit_substitution_high=0.55))
    rng, (price, cost, demand, elasticity) = np.random.default_rng(0), figures(JUICES)
    drawn = rng.normal(elasticity, 0.4 / 1.96, (4000, 3)), rng.normal(0.5, 0.05 / 1.96, (4000, 1))
    gains = margin(plans.prices["best"], price, cost, demand, *drawn) - plans.totals["hold"]
    low, high = plans.summary.loc["best", ["low", "high"]]
    assert ((low < gains) & (gains < high)).mean() == pytest.approx(0.95, abs=0.015)


def test_a_chain_has_one_price_unless_each_store_is_asked_for():
    south = JUICES.assign(Store="South", demand_rate=[100.0, 250, 80], price_elasticity=[3.2, 3.4, 4.5])
    chain = pd.concat([JUICES.assign(Store="North"), south])
    one, each = (planned(chain, {"max_move": 0.3}, per_store=x) for x in (False, True))
    assert one.prices["best"][:3].tolist() == one.prices["best"][3:].tolist()
    assert each.prices["best"][3:].tolist() == planned(south, {"max_move": 0.3}).prices["best"].tolist()
    allowed = [np.arange(np.ceil(70 * p), 130 * p, 2) / 100 for p in JUICES["price"]]
    every = np.stack(np.meshgrid(*allowed), axis=-1)
    most = sum(margin(every, *figures(store), 0.5) for store in (JUICES, south)).max()
    assert one.totals["best"] == pytest.approx(most, rel=1e-3) and one.totals["best"] < each.totals["best"]


def test_the_command_plans_its_own_output_again(tmp_path, capsys):
    JUICES.to_csv(source := tmp_path / "list.csv", index=False)
    expected = planned(JUICES, {"cost_change": 0.08}, endings=[0.19, 0.99])
    for file, out in ((source, "a.xlsx"), (tmp_path / "a.xlsx", "b.csv"), (tmp_path / "b.csv", "c.csv")):
        assert (
            main(
                [
                    "prices",
                    str(file),
                    "--json",
                    "cost_change=8%",
                    "--endings",
                    "0.19,0.99",
                    "-o",
                    str(tmp_path / out),
                ]
            )
            == 0
        )
        printed = json.loads(capsys.readouterr().out)
        assert printed["totals"] == expected.totals
        assert [row["best_price"] for row in printed["rows"]] == expected.prices["best"].tolist()
    JUICES.assign(price="?").to_csv(source, index=False)
    assert main(["prices", str(source), "--json"]) == 2
    with pytest.raises(InputError, match="unit_cost"):
        planned(JUICES.drop(columns="unit_cost"))


def test_the_prices_that_a_fit_saw_are_no_limit_but_the_users_own_are():
    fitted = as_product_list(fit_price(read_table(sample_history("category")), category="Category"))
    free = planned(fitted.drop(columns=["min_price", "max_price"]), {"cost_change": 0.3})
    assert planned(fitted, {"cost_change": 0.3}).totals == free.totals
    assert (free.prices["best"] > fitted["max_price"] + 0.05).all() and free.warnings["unseen"].all()
    raised = fitted.assign(max_price=fitted["max_price"] + 0.05)
    assert planned(raised, {"cost_change": 0.3}).prices["best"] == pytest.approx(raised["max_price"])
    limits = read_table(raised[["Product", "max_price"]].assign(cost_change=0.3))
    assert planned(fitted, costs=limits).prices["best"] == pytest.approx(raised["max_price"])
    named = planned(fitted, {"cost_change": 0.3}, columns={"max_price": "max_price"})
    assert named.prices["best"] == pytest.approx(fitted["max_price"])


@pytest.mark.parametrize(("heading", "name"), [("Cost increase", "cost_change"), ("new_price", "new_price")])
def test_a_second_list_of_changes_is_not_taken_for_costs(heading, name):
    changes = read_table(JUICES[["Item"]].assign(**{heading: [0.1, 0.5, 0.9]}))
    assert planned(JUICES, costs=changes).totals == planned(JUICES.assign(**{name: [0.1, 0.5, 0.9]})).totals


def test_a_price_list_is_read_as_any_other_list():
    in_cases = JUICES.rename(columns={"demand_rate": "Demand (cases)"}).assign(pack_size=6, VAT=0.4)
    plans = planned(in_cases)
    assert plans.totals == pytest.approx(planned(JUICES.assign(demand_rate=6 * JUICES["demand_rate"])).totals)
    assert by_code(plans.source.notes)["unused_columns"] == {"columns": ["VAT"]}
    assert by_code(planned(JUICES.assign(price=[1.99, 0, 0])).notes)["rows_left_out"] == {"rows": 2}


def test_a_suppliers_own_words_are_not_taken_for_the_shops():
    costs = read_table(
        b"Item,Qty,Trade price,Your price\nOwn,1,2,1\nOwn,100,2,0.9\nBrand,1,3,1.7\nFresh,1,3,1.5"
    )
    assert planned(JUICES.assign(unit_cost=1.9), costs=costs).totals == planned(JUICES).totals


def test_the_command_takes_a_cost_list(tmp_path, capsys):
    JUICES.drop(columns="unit_cost").to_csv(source := tmp_path / "list.csv", index=False)
    (costs := tmp_path / "costs.csv").write_text("Name;Cost\nFRESH;1,50\nown;1,00\nBrand;1,70\n")
    assert main(["prices", str(source), "--costs", str(costs), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["totals"] == planned(JUICES).totals
    assert main(["prices", str(source), "--costs", str(costs), "-o", str(costs)]) == 2


def test_the_report_has_the_plans_and_keeps_names_as_text():
    plans = planned(JUICES.assign(Item=["<b>Own</b>", "Brand", "Fresh"]), {"cost_change": 0.08})
    html = price_report(plans, Wording(), "<i>list")
    assert "&lt;b&gt;Own" in html and "<b>" not in html and "<i>" not in html
    assert all(Wording().money(total) in html for total in plans.totals.values())
    assert all(Wording().price(price) in html for price in plans.prices["best"])


@pytest.mark.parametrize(
    "labels",
    [
        {"Title": [*"abcdefghijkl"]},
        {"ISBN": range(9780000000100, 9780000000112)},
        {"Title": [*"abcdefghijkl"], "Brand": [*"xy"] * 6},
        {"Title": [*"abcdefghijkl"], "Store": [*"NS"] * 6},
        {"Item": [*"abc"] * 4, "Store": sorted("NSEW" * 3)},
    ],
)
def test_a_list_with_a_date_in_each_row_is_no_sales_history(labels):
    figures = {
        "price": 10,
        "unit_cost": 6,
        "Units sold": 20,
        "Last updated": pd.date_range("2025-03-01", periods=12),
    }
    assert planned(pd.DataFrame(labels | figures)).totals["today"] == 12 * 20 * 4


@pytest.mark.parametrize(
    "labels",
    [
        {},
        {"Title": [*"ab"] * 6},
        {"Item": [*"ab"] * 6, "Ref": [*"abcdefghijkl"]},
        {"Title": "a", "Order": [*"abcdefghijkl"]},
    ],
)
def test_a_sales_history_is_no_list(labels):
    figures = {"Date": pd.date_range("2025-03-01", periods=12), "price": 10, "unit_cost": 6, "Units sold": 20}
    with pytest.raises(InputError, match="sales history"):
        planned(pd.DataFrame(labels | figures))


@pytest.mark.parametrize(
    ("heading", "text", "change"),
    [
        ("cost_change", "3", None),
        ("cost_change", "-3", None),
        ("cost_change", "3%", 0.03),
        ("cost_change", "150%", 1.5),
        ("cost_change", "0.03", 0.03),
        ("cost_change (%)", "3", 0.03),
        ("cost_change (%)", "-3", -0.03),
        ("cost_change (%)", "-0.5", None),
    ],
)
def test_a_share_for_all_rows_is_read_as_its_cell_is(tmp_path, capsys, heading, text, change):
    JUICES.to_csv(bare := tmp_path / "bare.csv", index=False)
    JUICES.assign(**{heading: text}).to_csv(whole := tmp_path / "whole.csv", index=False)
    for words in ([str(bare), f"{heading}={text}"], [str(whole)]):
        assert main(["prices", *words, "--json"]) == (0 if change else 2)
        printed = capsys.readouterr()
        if change:
            assert json.loads(printed.out)["totals"] == planned(JUICES, {heading: text}).totals
        else:
            assert f"“{text}”" in printed.err
    for value in (text, *([] if "%" in text else [float(text), np.float32(text)])):
        if change:
            assert planned(JUICES, {heading: value}).source.values["cost_change"] == pytest.approx(change)
        else:
            with pytest.raises(InputError, match="`cost_change` is “"):
                planned(JUICES, {heading: value})


def test_a_largest_move_above_one_needs_its_sign_except_from_a_box_in_per_cent():
    with pytest.raises(InputError, match=r"`max_move`.*not a share"):
        planned(JUICES, {"max_move": 10})
    plans = planned(JUICES, {"max_move": "150%"})
    assert plans.limits == PricePlans(plans.source, {"max_move": 1.5}).limits
    assert "at most 150%" in plans.limits


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Old cost", "New cost"),
        ("Cost", "New cost"),
        ("Current cost ex VAT", "New cost ex VAT"),
        (None, "Cost (new)"),
    ],
)
def test_a_new_cost_beside_todays_is_each_products_change_in_cost(old, new):
    costs = pd.DataFrame(
        {"Item": JUICES["Item"], new: [1.15, "", 3.3]} | ({old: JUICES["unit_cost"]} if old else {})
    )
    plans = planned(JUICES.drop(columns="unit_cost") if old else JUICES, costs=read_table(costs))
    today = 300 * 0.99 + 200 * 1.29 + 50 * 1.99
    assert plans.totals["today"] == pytest.approx(today)
    assert plans.totals["hold"] == pytest.approx(today - 300 * 0.15 - 50 * 1.8)
    assert plans.prices["pass_on"] == pytest.approx([1.99 * 1.15, 2.99, 3.49 * 2.2])


def test_a_new_cost_that_is_no_number_refuses_its_row():
    costs = read_table(b"Item,Old cost,New cost\nOwn,1,tbc\nBrand,1.7,1.8\nFresh,1.5,1.6")
    assert planned(JUICES.drop(columns="unit_cost"), costs=costs).is_sound.tolist() == [False, True, True]
