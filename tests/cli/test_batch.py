import pandas as pd
import pytest

from models import MODELS
from models.cli import main
from models.data import read_table, sample_products, to_csv
from tests.notes import is_mentioned
from tests.reference.budget import best_within, grocery


def batch(*words):
    return main(["batch", *map(str, words)])


def test_a_cost_list_and_a_budget_give_a_workbook_that_plans_the_same_again(tmp_path, capsys):
    products, (file, costs, out) = grocery(6), (tmp_path / name for name in ("a.csv", "b.csv", "c.xlsx"))
    file.write_bytes(to_csv(products.drop(columns=["unit_cost", "order_cost"])))
    costs.write_bytes(to_csv(products[["product", "unit_cost"]][::-1].set_axis(["Item", "Cost"], axis=1)))
    assert batch("promotion", file, "order_cost=40", "--costs", costs, "--budget", 300, "-o", out) == 0
    said, first = capsys.readouterr().err, read_table(out).numbers("best_profit")
    assert is_mentioned(said, 300, 300)  # The spend and the budget.
    assert first.sum() == pytest.approx(best_within(products, 300)[0], rel=1e-6)
    assert batch("promotion", out, "-o", out) == 0
    pd.testing.assert_series_equal(read_table(out).numbers("best_profit"), first)
    assert batch("promotion", file, "--costs", costs, "-o", costs) == 2


def test_slots_cap_the_offers_and_standard_output_holds_only_the_table(tmp_path, capfd):
    (file := tmp_path / "offers.csv").write_bytes(sample_products(MODELS["offer"]))
    assert batch("offer", file, "--slots", 3, "--budget", 500) == 0
    table = read_table(capfd.readouterr().out.encode())
    assert (len(table), table.notes, (table.text("plan_run") == "yes").sum()) == (12, (), 3)


def test_a_run_that_plans_nothing_leaves_the_output_alone(tmp_path):
    (file := tmp_path / "bad.csv").write_bytes(to_csv(grocery(2).assign(price="free")))
    (out := tmp_path / "plans.csv").write_text("the old plans")
    assert batch("promotion", file, "-o", out) == 2
    assert out.read_text() == "the old plans"


def test_a_bare_lift_above_one_is_refused_and_a_per_cent_is_kept_in_the_workbook(tmp_path, capsys):
    (file := tmp_path / "list.csv").write_text("Item,price,unit_cost,demand_rate\nTea,4,2,100")
    words = "promotion", file, "order_cost=9", "holding_cost=0.1", "promotion_spend=40", "max_promotion=1"
    assert batch(*words, "promotion_lift=20") == 2
    assert is_mentioned(capsys.readouterr().err, "20")
    assert batch(*words, "promotion_lift=150%", "-o", out := tmp_path / "plans.xlsx") == 0
    assert batch("promotion", out) == 0
    assert capsys.readouterr().err.count("promotion_lift=1.5") == 2
