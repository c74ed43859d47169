import json

import pytest

from models.cli import main


def test_json_has_the_promised_keys(capsys):
    assert main(["solve", "promotion", "decay_rate=0", "--json", "promotion=1"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert list(printed) == ["inputs", "decisions", "profit", "outcomes", "breakdown", "notes"]
    assert printed["decisions"] == {"order_quantity": pytest.approx(309.8387), "promotion": 1}


def test_an_argument_takes_a_number_as_a_cell_does(capsys):
    typed = [
        "price=$125,50",
        "decay_rate=5%",
        "demand_rate=1 200",
        "order_cost=1.234,5",
        "holding_cost=1.500",
    ]
    assert main(["solve", "promotion", *typed, "--json"]) == 0
    inputs = json.loads(capsys.readouterr().out)["inputs"]
    assert [inputs[each.partition("=")[0]] for each in typed] == [125.5, 0.05, 1200, 1234.5, 1.5]


def test_text_leads_with_the_plan_and_compares_the_users_own(capsys):
    assert main(["solve", "promotion", "current_order_quantity=220", "current_promotion=1"]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("Order 13,298 units")
    assert "Today's plan makes a profit of $27,806" in printed


def test_a_part_of_a_plan_or_a_price_is_enough_for_today(capsys):
    settings = ["solve", "promotion", "max_promotion=1", "decay_rate=0", "--json"]
    assert main([*settings, "current_order_quantity=500", "current_price=120"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["current"]["profit"] == pytest.approx((120 - 100 - 200 / 500) * 1200 - 5 * 500 / 2)
    assert printed["gain"] == pytest.approx(printed["profit"] - printed["current"]["profit"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["promo"], "Did you mean `promotion`"),
        (["promotion", "price"], "name=value"),
        (["promotion", "price=12k"], "`price` is the text “12k”"),
        (["promotion", "demand_rate=1,200"], "could be 1200 or 1.2"),
        (["promotion", "holding_cost=20%"], "not a per cent"),
        (["promotion", "current_price=20％"], "not a per cent"),
        (["promotion", "prize=9"], "Did you mean `price`"),
        (["promotion", "price=9", "price=10"], "twice"),
        (["markdown", "peak_time=4"], "season_length"),
        (["display", "price=900"], "price"),
    ],
)
def test_bad_arguments_give_a_message_and_status_2(capsys, words, message):
    assert main(["solve", *words]) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert not printed.out
