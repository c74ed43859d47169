"""Lines that are no sales, things that differ and wrong columns are told from the data, in any words."""

import numpy as np
import pandas as pd
import pytest

from models import InputError
from tests.data.fits.made_up import panel, till
from tests.notes import by_code

from .reading import built, by_group

PRICES = {"Bread": 2.5, "Jam": 4.0, "Tea": 7.0}
_TILL = till({"Bread": 9, "Jam": 4, "Tea": 2}, days=70)
LINES = pd.DataFrame({"Date": _TILL["When"], "Item": _TILL["Item"], "Qty": _TILL["Qty"]})
PRICED = LINES.assign(Price=LINES["Item"].map(PRICES))
RARE = (np.random.default_rng(0).random(len(LINES)) < 0.12) & (LINES.index > 100)
TOTAL, REST = LINES["Qty"].sum(), LINES["Qty"][~RARE].sum()


def drawn(*values, p=None, seed=1):
    return np.random.default_rng(seed).choice(values, len(LINES), p=p)


def asked(sales):
    return [(x.code, x.column) for x in sales.account.questions]


@pytest.mark.parametrize(
    ("column", "usual", "rare", "units"),
    [
        ("State", "done", "Payment failed", REST),
        ("Voided", "FALSE", "TRUE", REST),
        ("Void reason", "", "Entry error", REST),
        ("Financial status", "paid", "refunded", REST),
        ("Kind", "Sale", "Stock transfer", REST),
        ("Belegart", "Rechnung", "Gutschrift", 2 * REST - TOTAL),
        ("Event type", "Payment", "Refund", 2 * REST - TOTAL),
        ("Is return", "0", "1", 2 * REST - TOTAL),
        ("Tender", "Card", "Transfer", TOTAL),
        ("Financial status", "paid", "partially_refunded", TOTAL),
    ],
)
def test_certain_words_need_no_question(column, usual, rare, units):
    lines = LINES.assign(**{column: np.where(RARE, rare, usual)})
    for sales in (built(lines), built(lines, units="Qty", by="Item")):
        assert (sales.account.table.units, asked(sales)) == (units, [])


def test_a_date_of_cancelling_marks_its_lines():
    lines = LINES.assign(**{"Cancelled at": LINES["Date"].astype(str).where(RARE, "")})
    assert built(lines).account.table.units == REST
    assert built(lines, keep="Cancelled at=filled").account.table.units == TOTAL


def test_a_sale_stays_where_its_refund_has_a_line_of_its_own():
    lines = LINES.assign(Status=np.where(RARE, "Refunded", "Paid"))
    refunds = lines[RARE].assign(Qty=lambda x: -x["Qty"], Status="Paid")
    assert built(pd.concat([lines, refunds])).account.table.units == REST


@pytest.mark.parametrize(
    ("column", "usual", "rare"), [("tila", "valmis", "peruttu"), ("状态", "已完成", "已取消")]
)
def test_a_status_in_unknown_words_is_asked_about(column, usual, rare):
    lines = LINES.assign(**{column: np.where(RARE, rare, usual)})
    assert asked(built(lines)) == [("kind", column)]
    assert by_code(built(lines, units="Qty", by="Item").account.about(0))["unknown_kind"]["column"] == column
    for answer, units in (
        ({"where": f"{column}!={rare}"}, REST),
        ({"returns": f"{column}={rare}"}, 2 * REST - TOTAL),
        ({"keep": column}, TOTAL),
    ):
        sales = built(lines, **answer)
        assert (sales.account.table.units, asked(sales)) == (units, [])


@pytest.mark.parametrize(
    ("usual", "rare", "value"),
    [
        ("false", "true", "true"),
        (0, 1, "1"),
        (drawn(5, 4, p=[0.8, 0.2]), 6, "6"),
        (drawn("Teslim Edildi", "Kargoda", "Yeni", p=[0.6, 0.33, 0.07]), "Vazgeçildi", "Vazgeçildi"),
        ("", LINES["Date"].astype(str), "filled"),
        ("", "Lý do " + LINES.index.astype(str), "filled"),
        (0, PRICED["Price"] * LINES["Qty"], "filled"),
        (LINES["Date"].astype(str), "", ""),
        (drawn("Vyřízena", *"ABCDEFGHIJKLMN", p=[0.86] + [0.01] * 14), "Zrušena", "Zrušena"),
    ],
    ids=[
        "yes and no",
        "a flag",
        "codes",
        "no value on most lines",
        "a date",
        "a reason",
        "the whole amount",
        "no date",
        "many values",
    ],
)
def test_a_mark_of_any_form_is_asked_about_and_can_be_answered(usual, rare, value):
    lines = PRICED.assign(Jelölés=np.where(RARE, rare, usual))
    sales = built(lines)
    assert asked(sales) == [("kind", "Jelölés")]
    assert value in [kind.value for kind in sales.account.kinds]
    left, back = built(lines, where=f"Jelölés!={value}"), built(lines, returns=f"Jelölés={value}")
    pd.testing.assert_frame_equal(
        left.frame()[["period", "units"]], built(PRICED[~RARE]).frame()[["period", "units"]]
    )
    assert (back.account.table.units, asked(left), asked(back)) == (2 * REST - TOTAL, [], [])


@pytest.mark.parametrize(
    "words", [("valmis", "peruttu"), ("Teslim", "İade", "Vazgeçildi"), tuple("甲乙丙丁")]
)
def test_unknown_words_that_are_equally_common_are_asked_about_unless_they_come_in_shifts(words):
    assert asked(built(PRICED.assign(tila=drawn(*words)))) == [("kind", "tila")]
    shift = (LINES["Date"].dt.day + (LINES["Date"].dt.hour > 12)) % len(words)
    assert asked(built(PRICED.assign(tila=np.array(words)[shift]))) == []


def test_one_status_that_is_understood_does_not_excuse_another():
    lines = LINES.assign(
        Status=drawn("Paid", "Void", p=[0.95, 0.05]), Mode=np.where(RARE, "Practice", "Live")
    )
    assert asked(built(lines)) == [("kind", "Mode")]


@pytest.mark.parametrize("column", ["current_state", "Payment result", "Sales type"])
def test_a_heading_that_only_resembles_a_harmless_one_is_asked_about(column):
    assert asked(built(PRICED.assign(**{column: np.where(RARE, "Q", "Z")}))) == [("kind", column)]


def test_the_details_of_an_order_beside_a_known_status_need_no_answer():
    lines = LINES.assign(
        Status=np.where(RARE, "Cancelled", "Paid"),
        Firm=("Co " + LINES.index.astype(str)).where(LINES.index % 9 == 0, ""),
        Labels=drawn("", "gift", p=[0.9, 0.1]),
        Province=drawn("A", "B", "C", p=[0.8, 0.1, 0.1]),
    )
    assert asked(built(lines)) == []


def test_a_second_column_with_fewer_units_is_asked_about():
    lines = PRICED.assign(Fakturiert=LINES["Qty"] * ~RARE)
    assert asked(built(lines)) == [("units", "Fakturiert")]
    sales = built(lines, guess=True, units="Fakturiert")
    assert (sales.account.table.units, asked(sales)) == (REST, [])


@pytest.mark.parametrize(("sale", "refund"), [("", " CR"), (" Cr", " Dr")])
def test_a_ledgers_credits_and_debits_have_signs(sale, refund):
    amounts = (PRICED["Price"] * LINES["Qty"]).astype(str) + np.where(RARE, refund, sale)
    assert built(LINES.assign(Amount=amounts)).account.table.units == 2 * REST - TOTAL


def test_a_report_with_a_heading_for_each_product_reads_as_its_lines():
    parts = [
        part
        for name, x in PRICED.groupby("Item")
        for part in (
            pd.DataFrame({"Item": [name]}),
            x.assign(Item=""),
            pd.DataFrame({"Item": [f"Total for {name}"], "Qty": x["Qty"].sum()}),
        )
    ]
    pd.testing.assert_frame_equal(
        built(pd.concat(parts)).frame(), built(PRICED.sort_values(["Item", "Date"])).frame()
    )


def test_waste_among_the_means_of_payment_is_asked_about():
    assert asked(built(LINES.assign(Tender=np.where(RARE, "Wastage", "Card")))) == [("kind", "Tender")]


def test_a_line_with_a_price_and_no_takings_is_no_sale():
    assert built(PRICED.assign(Total=PRICED["Price"] * LINES["Qty"] * ~RARE)).account.table.units == REST


def test_returned_units_under_any_heading_are_asked_about_and_can_be_subtracted():
    back = RARE * np.minimum(LINES["Qty"], 2)
    lines = PRICED.assign(Oddano=back)
    assert asked(built(lines)) == [("kind", "Oddano")]
    assert built(lines, returns="Oddano=filled").account.table.units == TOTAL - back.sum()


def test_figures_that_follow_from_the_rest_are_no_status():
    order = np.cumsum(drawn(1, 0, p=[0.8, 0.2]))
    lines = PRICED.assign(Pos=LINES.groupby(order).cumcount() + 1, Punkte=1 * (LINES["Qty"] > 2))
    assert asked(built(lines)) == []


def test_a_clean_file_needs_no_answer():
    lines = PRICED.assign(
        Zahlung=drawn("Karte", "Bar", p=[0.8, 0.2]),
        Served=drawn("Ann", "Bo", "Cy", seed=2),
        Group=LINES["Item"].map({"Bread": "Bakery", "Jam": "Shelf", "Tea": "Shelf"}),
        Weather=np.where(LINES["Date"].dt.day % 5, "Dry", "Wet"),
        **{"Customer type": drawn("Member", "Guest", p=[0.7, 0.3], seed=3)},
    )
    sales = built(lines)
    assert (asked(sales), sorted(sales.names), sales.account.own_warnings) == ([], list(PRICES), {})
    assert list(sales.account.kinds_by_column()) == ["Zahlung", "Served", "Customer type"]
    assert sales.other_columns == {"Weather=Wet": "Weather"}


def test_a_negative_amount_is_a_return_for_every_fit():
    lines = LINES.assign(Amount=PRICED["Price"] * LINES["Qty"] * np.where(RARE, -1, 1))
    for options in ({}, {"revenue": "Amount"}):
        assert built(lines, units="Qty", by="Item", **options).account.table.units == 2 * REST - TOTAL


def test_a_date_on_an_orders_first_line_is_that_of_the_others():
    lines = LINES.assign(Date=LINES["Date"].dt.strftime("%Y-%m-%d"))
    sparse = lines.assign(Date=lines["Date"].mask(lines["Date"].duplicated(), ""))
    pd.testing.assert_frame_equal(built(sparse).frame(), built(lines).frame())


def test_the_product_is_the_column_with_a_price_of_its_own():
    lines = pd.DataFrame(
        {
            "a": LINES["Date"],
            "b": drawn(*(f"Buyer {i}" for i in range(30))),
            "c": LINES["Item"].map({"Bread": "Bakery", "Jam": "Shelf", "Tea": "Shelf"}),
            "d": LINES["Item"].map({"Bread": 1, "Jam": 2, "Tea": 2}),
            "e": LINES["Item"],
            "f": LINES["Qty"],
            "g": LINES["Qty"] * PRICED["Price"],
        }
    )
    sales = built(lines)
    assert (sales.choices["by"], sales.columns["units"], sales.columns["takings"], asked(sales)) == (
        ["e"],
        "f",
        "g",
        [],
    )
    assert asked(built(lines[["a", "b", "e", "f"]])) == [("product", "b")]
    counted = built(lines[["a", "c", "d", "e"]])
    assert (counted.choices["by"], counted.choices["count"]) == (["e"], True)


@pytest.mark.parametrize(("column", "factor"), [("koko", 1.4), ("Valuta", 11), ("Branch", 1.15)])
def test_what_splits_the_price_gets_rows_of_its_own(column, factor):
    values = drawn("p", "q", p=[0.75, 0.25])
    lines = PRICED.assign(**{column: values}, Price=PRICED["Price"] * np.where(values == "q", factor, 1))
    sales = built(lines)
    assert (len(sales), asked(sales), sales.likely_fit) == (6, [], "demand")
    named = built(lines, units="Qty", price="Price", by="Item")
    assert by_code(named.account.about(0))["mixed_variants"]["column"] == column


def test_a_weekly_offer_under_any_name_splits_nothing():
    is_on = LINES["Date"].dt.isocalendar()["week"].to_numpy(int) % 3 == 0
    sales = built(
        PRICED.assign(Flyer=np.where(is_on, "A", "B"), Price=PRICED["Price"] * np.where(is_on, 0.8, 1))
    )
    assert (len(sales), asked(sales), sales.likely_fit) == (3, [], "price")


def test_a_discount_in_per_cent_comes_off_the_price():
    sales = built(PRICED.assign(**{"Discount %": np.where(LINES["Date"].dt.day < 8, 20, 0)}))
    assert set(by_group(sales)["Bread"].price) == {2, 2.5}


def test_dates_that_cannot_be_read_are_never_passed_over():
    lines = LINES.assign(Date=LINES["Date"].dt.strftime("%Y-%m-%d (shift A)")).rename(columns={"Date": "x"})
    assert ("date", "x") in asked(built(lines))
    with pytest.raises(InputError, match="“x” looks like dates"):
        built(lines, count=True)


def test_a_bar_that_writes_its_own_trading_day_is_not_moved_again():
    night = LINES["Date"] + pd.Timedelta(hours=11)
    written = LINES.assign(Date=LINES["Date"].dt.strftime("%Y-%m-%d"), Time=night.dt.strftime("%H:%M"))
    for lines in (written, LINES.assign(Date=night)):
        pd.testing.assert_frame_equal(built(lines).frame(), built(LINES).frame())
    assert by_group(built(LINES.assign(Date=night), day_ends="00:00"))["Bread"].size > 60


@pytest.mark.parametrize("is_closing", [True, False])
def test_a_column_of_stock_is_known_by_falling_with_the_sales(is_closing):
    days, stock, before = panel({"A": 20}, 120), 0, []
    for at, wanted in enumerate(days["Units"]):
        before.append(stock := 150 if at % 10 == 0 else stock)
        days.loc[at, "Units"] = sold = min(wanted, stock)
        stock -= sold
    after = before - days["Units"]
    assert (
        built(days.assign(x=after if is_closing else before)).stored.sold_out.tolist()
        == (after == 0).tolist()
    )


def test_zeros_to_the_end_may_mean_that_it_is_no_longer_sold():
    days = panel({"A": 20, "Slow": 0.05})
    days.loc[days["Date"] > "2024-03-01", "Units"] = 0
    assert [name for name, x in by_group(built(days)).items() if x.warnings] == ["A"]


def test_a_list_of_stock_movements_gives_its_sales():
    lines = LINES.assign(Qty=np.where(RARE, 40, -LINES["Qty"]))
    assert built(lines).account.table.units == REST


def test_a_column_of_refunded_units_is_subtracted_unless_the_units_are_net():
    lines = PRICED.assign(**{"Qty refunded": LINES["Qty"] * RARE})
    for each in (lines, lines.assign(Qty=LINES["Qty"] * ~RARE)):
        assert built(each).account.table.units == REST


def test_numbers_like_those_of_credit_notes_are_asked_about():
    lines = LINES.assign(No=np.where(RARE, "CN-", "INV-") + LINES.index.astype(str))
    assert asked(built(lines)) == [("kind", "No prefix")]
    assert built(lines, returns="No prefix=CN").account.table.units == 2 * REST - TOTAL
    assert asked(built(lines.assign(Qty=np.where(RARE, -1, 1) * LINES["Qty"]))) == []


def test_an_orders_total_on_each_of_its_lines_is_no_price():
    lines = LINES.assign(Date=LINES["Date"].dt.floor("2h"))
    totals = (PRICED["Price"] * LINES["Qty"]).groupby(lines["Date"]).transform("sum")
    assert "price" not in built(lines.assign(Total=totals)).columns


def test_a_named_list_price_is_doubted_beside_lower_takings():
    paid = PRICED["Price"] * LINES["Qty"] * np.where(LINES["Date"].dt.day < 8, 0.8, 1)
    sales = built(PRICED.assign(Subtotal=paid), units="Qty", price="Price", by="Item")
    assert by_code(sales.account.about(0)) == {"price_not_paid": {"column": "Subtotal", "price": "Price"}}


def test_a_price_in_logarithms_is_doubted_where_it_is_guessed_and_not_looked_for_otherwise():
    weeks = panel({"A": 50}, 40, "7D").assign(LPRICE=np.log(np.linspace(0.7, 3, 40)))
    assert by_code(built(weeks).account.warnings) == {"logarithms": {"column": "LPRICE"}}
    assert "price" not in built(weeks, units="Units").columns


@pytest.mark.parametrize("odd", ["SHELF", "Shelf.", "Other"])
def test_one_odd_line_does_not_cost_the_file_its_categories(odd):
    lines = LINES.assign(Category=LINES["Item"].map({"Bread": "Bakery", "Jam": "Shelf", "Tea": "Shelf"}))
    lines.loc[(lines["Item"] == "Jam").idxmax(), "Category"] = odd
    sales = built(lines)
    found = dict(zip(sales.names, sales.attributes["category"], strict=True))
    assert found == {"Bread": "Bakery", "Jam": "Shelf", "Tea": "Shelf"}


def test_a_name_in_other_capitals_on_a_few_lines_is_the_same_product():
    sales = built(LINES.assign(Item=LINES["Item"].mask(RARE & (LINES["Item"] == "Jam"), "JAM")))
    pd.testing.assert_frame_equal(sales.frame(), built(LINES).frame())
    assert by_code(sales.account.remarks) == {"respelt": {"names": {"JAM": "Jam"}}}
    assert "JAM" in built(LINES.assign(Item=LINES["Item"].replace("Tea", "JAM"))).names


@pytest.mark.parametrize(
    ("column", "usual", "other"),
    [
        ("Customer type", "New", "Return"),
        ("Fare", "Single", "Return"),
        ("Journey", "Return", "One-way"),
        ("Visit", "First time", "Return"),
    ],
)
def test_a_return_ticket_and_a_return_customer_are_sales(column, usual, other):
    sales = built(PRICED.assign(**{column: drawn(usual, other, p=[0.6, 0.4])}))
    assert (sales.account.table.units, asked(sales)) == (TOTAL, [])


@pytest.mark.parametrize(
    ("column", "usual", "rare"),
    [
        ("Asiakas", "Uusi", "Return"),
        ("Tender", "Card", "Return"),
        ("Warranty", "Accepted", "Declined"),
        ("Membership status", "Active", "Cancelled"),
        ("Email status", "Delivered", "Failed"),
        ("Status", "Returned", "On hire"),
        ("Return date", LINES["Date"].astype(str), ""),
    ],
)
def test_a_word_that_may_not_undo_the_sale_is_asked_about(column, usual, rare):
    sales = built(PRICED.assign(**{column: np.where(RARE, rare, usual)}))
    assert (sales.account.table.units, asked(sales)) == (TOTAL, [("kind", column)])


@pytest.mark.parametrize(
    ("column", "usual", "rare", "sign"),
    [
        ("Kind", "Sale", "Return", 1),
        ("Status", "New", "Return", 1),
        ("Tender", "Card", "Refund", 1),
        ("Kind", "Normal", "Return", -1),
    ],
)
def test_a_return_is_certain_under_a_status_beside_a_sale_or_with_a_minus_sign(column, usual, rare, sign):
    sales = built(
        PRICED.assign(**{column: np.where(RARE, rare, usual)}, Qty=LINES["Qty"] * np.where(RARE, sign, 1))
    )
    assert (sales.account.table.units, asked(sales)) == (2 * REST - TOTAL, [])


@pytest.mark.parametrize(
    ("column", "cells", "prices"),
    [
        ("Discount %", ("0.4", "20"), {2.49, 2}),
        ("Discount %", ("0.4%", "20"), {2.49, 2}),
        ("Discount rate", ("0", "0.2"), {2.5, 2}),
        ("Discount rate", ("0", "20"), {2.5, 2}),
        ("Discount", ("", "20%"), {2.5, 2}),
        ("Discount %", ("0", "0.5"), None),
        ("Discount %", ("0.2", "1"), None),
    ],
)
def test_a_tills_discount_is_a_share_or_a_per_cent_as_in_a_list(column, cells, prices):
    sales = built(PRICED.assign(**{column: np.where(LINES["Date"].dt.day < 8, *cells)}))
    assert set(by_group(sales)["Bread"].price.round(6)) == (prices or {2.5})
    assert ("unclear_discount" in by_code(sales.account.warnings)) == (not prices)
