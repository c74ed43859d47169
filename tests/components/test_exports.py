"""The fit page takes an export as it is."""

import pytest

from .test_your_data import cards, choose, opened, press, words


def test_the_page_finds_the_shape_of_an_export_and_lets_it_be_changed():
    app = opened("fit")
    press(app, "Try the till sample")
    assert "lines became 154 days of sales for each of 4 products" in words(app)
    a_day = float(cards(app)["Demand (units a day)"])
    choose(app, "fit-period", "Weeks")
    assert "lines became 26 weeks" in words(app)
    assert float(cards(app)["Demand (units a week)"]) == pytest.approx(6 * a_day, rel=0.05)
    choose(app, "fit-period", "As in the file")
    choose(app, "fit-by-2", "weekday")
    assert len(app.selectbox("fit-group").options) == 24


@pytest.mark.parametrize(
    ("text", "card", "mean"),
    [
        ("Item,W1,W2,W3,W4,W5,W6,Total\nA,10,20,30,10,20,30,120\nB,1,1,1,1,1,1,6", "week", "20"),
        (
            "When,Tea,Jam\n"
            + "".join(f"2025-03-1{i // 24} {i % 24:02}:00,{i % 3},{i % 5}\n" for i in range(72)),
            "day",
            "24",
        ),
        (
            "Date,Item,Qty,Status\n"
            + "".join(f"2025-03-1{i // 3},A,2,{'Paid' if i % 3 else 'Void'}\n" for i in range(27)),
            "day",
            "4",
        ),
    ],
)
def test_wide_hourly_and_cancelled_rows_need_no_choices(text, card, mean):
    assert cards(opened("fit", "sales.csv", text.encode()))[f"Mean demand (units a {card})"] == mean


def test_a_fit_is_said_in_plain_words():
    rows = (
        f"{price},{1000 * (price / 2) ** -2 + i % 3:.0f}\n" for i, price in enumerate([1.5, 2, 1.8, 2.5] * 9)
    )
    app = opened("fit", "sales.csv", ("Price,Units sold\n" + "".join(rows)).encode())
    assert "a week at $2.50. A price 10% lower would sell about 23% more" in words(app)  # 0.9 ** -2


def test_the_columns_are_folded_away_unless_one_is_lacking():
    app = opened("fit", "days.csv", b"Units sold\n4\n6\n5\n")
    for is_open in (False, True):
        assert next(each for each in app.expander if "columns" in each.label).proto.expanded == is_open
        choose(app, "fit-kind", "How sales respond to price")


def lines_with(column, usual, rare):
    rows = (
        f"2025-03-{10 + i // 5} {9 + i % 5}:{i % 60:02},A,2,{usual if i % 5 else rare}\n" for i in range(100)
    )
    return (f"Date,Item,Qty,{column}\n" + "".join(rows)).encode()


def test_a_question_comes_before_the_fit_and_a_click_answers_it():
    app = opened("fit", "sales.csv", lines_with("tila", "valmis", "peruttu"))
    assert ("“tila”" in words(app), cards(app)) == (True, {})
    app.button_group("fit-marked-tila-peruttu").set_value("left out").run()
    assert cards(app) == {}
    press(app, "Go on")
    assert cards(app)["Mean demand (units a day)"] == "8"
    assert app.dataframe[1].value["Lines"].tolist() == ["100", "-20", "80"]
    app.button_group("fit-marked-tila-peruttu").set_value("subtracted").run()
    assert cards(app)["Mean demand (units a day)"] == "6"


def test_lines_that_were_left_out_can_be_counted_again():
    app = opened("fit", "sales.csv", lines_with("Status", "Paid", "Void"))
    for counted, mean in (("sold", "10"), ("left out", "8")):
        app.button_group("fit-marked-Status-Void").set_value(counted).run()
        assert cards(app)["Mean demand (units a day)"] == mean


def test_a_wrong_column_gives_its_cause_and_can_be_changed_back():
    app = opened("fit", "sales.csv", lines_with("Status", "Paid", "Void"))
    for column, cause in (("Status", "No cell of “Status” is a number"), ("(none)", "Choose the column")):
        choose(app, "fit-units", column)
        assert cause in words(app)
    choose(app, "fit-units", "Qty")
    assert cards(app)["Mean demand (units a day)"] == "8"


def test_exports_that_overlap_are_joined_and_a_bad_one_is_named():
    def export(days):
        return ("Date,Qty\n" + "".join(f"2025-03-{day:02},{day}\n" for day in days)).encode()

    def given(**files):
        app = opened("fit")
        uploads = [(f"{name}.csv", data, "text/csv") for name, data in files.items()]
        return app.file_uploader[0].set_value(uploads).run()

    whole = cards(opened("fit", "all.csv", export(range(1, 29))))
    assert whole and cards(given(early=export(range(1, 22)), late=export(range(15, 29)))) == whole
    assert "late.csv" in given(early=export(range(1, 22)), late=b" ").error[0].value.replace("\\", "")
