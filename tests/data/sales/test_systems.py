"""However a system lays out the same sales, they are read rightly, or the doubt is named."""

import pytest

from models import InputError
from models.data import read_table, sales_table

from . import systems
from .systems import ITEM, PRICES, SKU, WHEN


def sales_of(layout):
    return sales_table(read_table(layout()))


@pytest.mark.parametrize("layout", systems.CLEAR)
def test_the_units_and_prices_are_right_without_a_question(layout):
    units, data = layout()
    sales, names = sales_table(read_table(data)), dict(zip(SKU, ITEM, strict=True))
    frame = sales.frame().replace({"product": names})
    assert (sales.account.questions, sales.warnings(), sales.period) == ([], [], "day")
    assert frame.groupby("product")["units"].sum().to_dict() == units
    if "price" in frame:
        assert frame["price"].tolist() == pytest.approx(frame["product"].map(PRICES).tolist())
        assert frame["takings"].sum() == pytest.approx(sum(PRICES[name] * x for name, x in units.items()))


@pytest.mark.parametrize(
    ("layout", "code", "column"),
    [
        (systems.japanese_till, "unknown_kind", "取消区分"),
        (systems.rows_for_sales_lines_and_payments, "unknown_kind", "Line Type"),
        (systems.product_on_its_first_row, "nameless", "Product"),
        (systems.a_column_for_each_weekday, "unknown_units", "Mon"),
        (systems.only_a_running_total, "running_total", "Units sold"),
        (systems.baked_and_left, "unknown_units", "Baked"),
    ],
)
def test_a_doubt_names_its_column(layout, code, column):
    sales = sales_of(layout)
    (figures, *_) = (x.figures for at in range(len(sales)) for x in sales.account.about(at) if x.code == code)
    assert column in figures.get("columns", [figures.get("column")])


def test_exports_that_overlap_and_were_pasted_together_are_a_warning():
    sales = sales_of(systems.pasted_twice)
    found = {name: sales.account.about(at)[0].figures["rows"] for at, name in enumerate(sales.names)}
    assert found == ITEM[WHEN.between("2025-03-20", "2025-04-01")].value_counts().to_dict()


def test_units_that_are_written_with_a_word_are_not_counted_as_one_each():
    with pytest.raises(InputError, match="“Qty”"):
        sales_of(systems.units_with_their_word)
