"""Made-up files in the shapes of real exports give their known values, with no column named."""

from pathlib import Path

import pytest

from models.data import fit_ads, fit_demand, fit_price, read_table, sales_table

from .reading import by_group
from .test_account import check_balance


def sales_of(name, **options):
    sales = sales_table(read_table(Path(__file__).with_name("exports") / f"{name}.csv"), **options)
    check_balance(sales)
    return sales


@pytest.mark.parametrize(
    ("name", "means"),
    {
        "day_month": {"scone": 9.87, "muffin": 4.86, "bagel": 14.63},
        "buyer_as_product": {"Garam": 43.02, "Kopi": 46.76, "Teh": 44.07},
        "paid_at_first_line": {"Mug": 3.57, "Coaster": 3.73},
        "weekday_after_date": {"薄荷糖": 8.23, "棉签": 3.95},
        "boxes_and_pieces": {"Fuse 5A": 20.58},
        "failed_orders": {"Wax candle": 6.89},
        "void_on_first_line": {"Clay mug": 4.15, "Tea towel": 4.15},
        "refund_word": {"Boots": 6.81},
        "credit_note": {"Boots": 6.92},
        "stock_in_at_zero": {"Lantern": 17.66},
        "past_midnight": {"Lime punch": 27.02},
    }.items(),
)
def test_the_mean_of_a_day(name, means):
    found = by_group(sales_of(name))
    assert {product: round(x.units.mean(), 2) for product, x in found.items()} == means
    assert not any(x.warnings for x in found.values())


def test_a_market_keeps_its_short_weeks():
    pie = by_group(sales_of("market_weeks", period="week"))["Pie"]
    assert (pie.size, round(pie.units.mean(), 1)) == (52, 17.8)


def test_a_renamed_listing_is_one_product():
    by_name, by_code = by_group(sales_of("renamed")), by_group(sales_of("renamed", by="Listing ID"))
    assert len(by_name) == 3
    assert by_name["Fox badge, enamel"].units.tolist() == by_code["7001"].units.tolist()


def test_a_day_book_is_asked_about_and_can_be_answered():
    assert {x.code: x.column for x in sales_of("day_book").account.questions}["kind"] == "Vch Type"
    sales = sales_of("day_book", guess=True, units="Credit Amount", where="Vch Type=Delivery Note")
    assert (sorted(sales.names), sales.account.questions) == (["Relay 0", "Relay 1", "Relay 2"], [])
    assert by_group(sales)["Relay 0"].units.mean() == pytest.approx(2.04, abs=0.02)


@pytest.mark.parametrize(
    ("name", "product", "elasticity"),
    [
        ("line_discount", "Candle", 2.5),
        ("sizes", "Oat latte / Large", 2.47),
        ("two_currencies", "Scarf / EUR", 2),
    ],
)
def test_the_elasticity(name, product, elasticity):
    fit = next(x for x in fit_price(sales_of(name)) if x.group == product)
    low, high = fit.intervals["elasticity"]
    assert elasticity / 1.5 < low < elasticity < high < elasticity * 1.5


def test_two_currency_signs_are_kept_apart_or_doubted():
    assert by_group(sales_of("two_signs"))["Scarf / £"].price[-1] == 16
    (warning,) = sales_of("two_signs", units="Quantity", price="Price", by="Product").account.about(0)
    assert (warning.code, warning.figures["price"]) == ("mixed_currencies", "Price")
    assert len(sales_of("two_signs", units="Quantity", price="Price", by=["Product", "currency sign"])) == 2


def test_a_rivals_sales_are_no_units():
    (fit,) = fit_ads(sales_of("rival_sales"))
    assert fit.figures["elasticity"] == pytest.approx(0.1, abs=0.02)


def test_an_empty_shelf_is_no_low_demand():
    (fit,) = fit_demand(sales_of("empty_shelf"))
    assert fit.figures["mean"] == pytest.approx(20.1, rel=0.03)


def test_a_product_that_is_no_longer_sold_is_doubted():
    assert [name for name, x in by_group(sales_of("discontinued")).items() if x.warnings] == ["Old scent"]
