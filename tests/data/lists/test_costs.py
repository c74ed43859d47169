import itertools

import pytest

from models import MODELS, InputError
from models.data import (
    as_product_list,
    fit_price,
    plan_products,
    read_table,
    sales_table,
    sample_history,
    to_csv,
)
from models.data.lists.costs import join_costs, likely_pairs, with_typed
from tests.data.lists.planned import values_in
from tests.notes import by_code

MODEL = MODELS["promotion"]
REST = {"order_cost": 50, "holding_cost": 0.04}
PRODUCTS = "Item,price,demand_rate\nOat milk,2.29,900\nEspresso,15.77,300\nSyrup,8,50\n"


def joined(costs, products=PRODUCTS, model=MODEL, **options):
    return join_costs(model, read_table(products.encode()), read_table(costs.encode()), **options)


def costs_in(table, shared=REST):
    plans = plan_products(MODEL, table, shared)
    return [
        None if status == "error" else values_in(plans, row)["unit_cost"]
        for row, status in plans.frame["plan_status"].items()
    ]


def test_each_product_gets_its_own_cost_and_those_without_a_partner_are_named():
    table = joined("Supplier;Name;Cost\nA;ESPRESSO;10,39\nA;oat  milk;1,26\nB;Tea;0,80\n")
    assert costs_in(table) == [1.26, 10.39, None]
    assert costs_in(table, {**REST, "unit_cost": 5}) == [1.26, 10.39, 5]
    notes = by_code(table.notes)
    assert (notes["not_in_costs"], notes["only_in_costs"]) == ({"products": ["Syrup"]}, {"products": ["Tea"]})


def test_a_cost_list_is_read_by_its_own_decimal_mark():
    table = joined("Item;Cost;order_cost\nOat milk;1,26;1.200\nEspresso;10,39;50\nSyrup;4;50\n")
    assert values_in(plan_products(MODEL, table, {"holding_cost": 0.04}), 2)["order_cost"] == 1200


def test_codes_match_whatever_a_spreadsheet_did_to_their_zeros():
    table = joined("Code,Cost\n123,1\n456.0,2\n", "SKU,price,demand_rate\n00123,3,100\n0456,3,100\n")
    assert costs_in(table) == [1, 2]


def test_a_list_of_fits_has_the_codes_by_which_a_cost_list_names_its_products():
    sales = read_table(sample_history("price")).cells
    sales["SKU"] = sales["Product"].map(
        dict(zip(sales["Product"].unique(), ("007", "012", "300"), strict=True))
    )
    fitted = as_product_list(fit_price(sales_table(read_table(sales), guess=True)))
    assert fitted.iloc[0, :2].to_dict() == {"Product": "Oat biscuits", "SKU": "007"}
    assert costs_in(joined("Code,Cost\n300,0.9\n7,1.2\n12,3.1", to_csv(fitted).decode())) == [1.2, 3.1, 0.9]


def test_a_product_with_two_costs_gets_neither_unless_its_store_tells_them_apart():
    table = joined("Item,Cost\nOat milk,1\nOat milk,1.2\nSyrup,4\nSyrup,4\nEspresso,9\n")
    assert costs_in(table) == [None, 9, 4]
    assert by_code(table.notes)["twice_in_costs"] == {"products": ["Oat milk"]}
    stores = "Store,Item,price,demand_rate\nN,Tea,3,90\nS,Tea,3,90\nS,Jam,3,90\n"
    assert costs_in(joined("Shop,Item,Cost\nS,Tea,2\nN,Tea,1\nS,Jam,1.5\n", stores)) == [1, 2, 1.5]
    assert costs_in(joined("Item,Cost\nTea,2\nJam,1.5\n", stores)) == [2, 2, 1.5]


def test_a_cost_list_replaces_costs_and_never_the_selling_price():
    products = "Item,price,unit_cost,demand_rate\nTea,3,1,90\nJam,4,2,90\n"
    table = joined("Item,Price,Buying price\nTea,1.4,1.5\n", products)
    assert costs_in(table) == [1.5, 2]
    assert list(table.cells["price"]) == ["3", "4"]


def test_files_with_no_product_in_common_are_refused_unless_the_columns_are_named():
    with pytest.raises(InputError, match="No product in the cost list"):
        joined("Item,Cost\nTea,1\n")
    assert costs_in(joined("Old,New,Cost\nSyrup,Espresso,9\n", on=("Item", "New"))) == [None, 9, None]


@pytest.mark.parametrize("column", ["Cost", "Cost (€)", "Buying price", "unit cost"])
def test_a_shopkeepers_name_for_the_cost_is_matched_in_any_model(column):
    table = read_table(f"Price,{column},demand_rate,price_elasticity\n3,1.5,900,2.5\n".encode())
    assert (
        values_in(plan_products(MODELS["markup"], table, {"order_cost": 5, "holding_rate": 0.01}), 2)[
            "list_cost"
        ]
        == 1.5
    )
    assert costs_in(table) == [1.5]


def test_a_column_that_may_be_the_cost_is_suggested():
    with pytest.raises(InputError, match=r"Not used: “Cost to us”\. Did you mean `unit_cost`"):
        costs_in(read_table(b"price,Cost to us,demand_rate\n3,1.5,900\n"))


def test_typed_costs_fill_their_rows_only():
    assert costs_in(with_typed(read_table(PRODUCTS.encode()), {"unit_cost": {2: 1.26, 4: "dear"}})) == [
        1.26,
        None,
        None,
    ]


def test_a_dash_is_no_cost_of_zero():
    assert costs_in(joined("Item,Cost\nOat milk,-\nEspresso,9\nSyrup,4\n")) == [None, 9, 4]


def test_figures_by_the_case_are_put_into_units():
    table = read_table(
        b"Item,price,Cost (per case),Demand (cases),pack_size,current_order_quantity (cases)\n"
        b"Jam,3,24,50,12,5\nHam,30,24,50,,5"
    )
    plans = plan_products(MODEL, table, REST)
    names = ("price", "unit_cost", "demand_rate", "current_order_quantity")
    assert [[values_in(plans, row)[x] for x in names] for row in (2, 3)] == [[3, 2, 600, 60], [30, 24, 50, 5]]
    assert ("no_case_size", {"column": "Demand (cases)"}) in [(x.code, x.figures) for x in plans.notes]


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ("Colour", "Cost (per case)", [2, None]),
        ("unit_cost", "Cost (per case)", [2, None]),
        ("Unit cost (per case)", "Cost (per case)", [2, 0.5]),
        ("Unit cost (per case)", "Cost", [24, None]),
    ],
)
def test_a_cost_of_a_case_is_never_taken_for_that_of_a_unit(ours, theirs, expected):
    products = f"Item,price,demand_rate,pack_size,{ours}\nJam,30,900,12,6\nHam,30,900,12,6"
    assert costs_in(joined(f"Item,{theirs}\nJam,24", products)) == expected


@pytest.mark.parametrize("heading", ["Case cost", "Cost"])
def test_the_cost_of_a_suppliers_case_is_divided_by_the_suppliers_case_size(heading):
    products = "Item,price,demand_rate,pack_size\nJam,3,900,6\nHam,3,900,6\nTea,3,900,"
    table = joined(f"Item,{heading},Units per case\nJam,24,12\nHam,12,\nTea,20,10", products)
    assert costs_in(table) == [2, 2, 2]


def listing(*names):
    return "Item,price,demand_rate\n" + "".join(f"{name},9,90\n" for name in names)


def test_accents_and_spaces_do_not_part_a_product_from_its_cost_but_figures_do():
    products = listing("Crème fraîche", "Milk 2L", "Cola 1.5L", "Tea A+")
    table = joined("Item,Cost\nCreme Fraiche,1\nMILK 2 L,2\nCola 15L,3\nTea A,4", products)
    assert costs_in(table) == [1, 2, None, None]
    assert by_code(table.notes)["respelt"]["names"]["Creme Fraiche"] == "Crème fraîche"


def test_an_accent_that_tells_two_products_apart_is_kept():
    assert costs_in(joined("Item,Cost\nPâté,2\nJam,1", listing("Pâte", "Pâté", "Jam"))) == [None, 2, 1]
    assert costs_in(joined("Item,Cost\nPate,2\nJam,1", listing("Pâte", "Pâté", "Jam"))) == [None, None, 1]


def test_a_name_that_only_looks_alike_waits_to_be_confirmed():
    products = listing("Jam", "Milk chocolate", "Ground coffee 227g", "Rice 1kg")
    costs = "Item,Cost\nJam,1\nChocolate milk,2\nGround cofee 227g,3\nRice 5kg,4"
    assert likely_pairs(MODEL, read_table(products.encode()), read_table(costs.encode())) == {
        "Chocolate milk": "Milk chocolate",
        "Ground cofee 227g": "Ground coffee 227g",
    }
    assert costs_in(joined(costs, products)) == [1, None, None, None]
    same = {"Ground cofee 227g": "Ground coffee 227g"}
    assert costs_in(joined(costs, products, same=same)) == [1, None, 3, None]


@pytest.mark.parametrize(
    ("header", "jam", "figs"),
    [
        ("Cost,Discount %,Net price", "4.00,35,2.60", "9.20,40,5.52"),
        ("List price,Discount,Cost", "4.00,35,2.60", "9.20,40,5.52"),
        ("Cost,Rabatt,Preis", "4.00,35,2.60", "9.20,40,"),
        ("Cost,Discount %", "4.00,35", "5.52,"),
        ("Trade price,Disc.", "4.00,35%", "9.20,40%"),
        ("List price,Discount", "4.00,35", "9.20,40"),
        ("Price,RRP,Discount ($)", "4.00,5,1.40", "9.20,10,3.68"),
        ("List price,Your price", "4.00,2.60", "9.20,5.52"),
        ("Net cost,Discount %", "2.60,35", "5.52,40"),
        ("Cost,Net price", "2.60,3.75", "5.52,7.50"),
        ("Pack size,Cost", "6,15.60", "12,66.24"),
        ("Pack size,Cost", "6,2.60", "12,5.52"),
        ("Units per case,Case cost", "6,15.60", "12,66.24"),
        ("Pack size,Cost,Discount %", "6,24,35", "12,110.4,40"),
    ],
)
def test_a_suppliers_figures_become_the_net_cost_of_a_unit(header, jam, figs):
    table = joined(f"Item,{header}\nJam,{jam}\nFigs,{figs}", "Item,Price,demand_rate\nJam,4.5,30\nFigs,9,12")
    assert costs_in(table) == pytest.approx([2.6, 5.52])


@pytest.mark.parametrize(
    ("costs", "column"),
    [
        ("Cost,Discount\nJam,4,0.2\nTea,5,0.3", "Discount"),
        ("Cost,Pack size\nJam,60,12\nTea,5,12", "Cost"),
    ],
)
def test_a_cost_that_has_two_readings_is_asked_about(costs, column):
    with pytest.raises(InputError, match=f"^“{column}”"):
        joined(f"Item,{costs}", listing("Jam", "Tea"))


@pytest.mark.parametrize(
    "costs",
    [
        "Min qty,Cost\nJam,1,0.80\nJam,240,0.70\nJam,960,0.60\nTea,1,5",
        "Quantity,Cost\nJam,960+,0.60\nTea,,5\nJam,1-239,0.80\nJam,240-959,0.70",
        "min_order,Cost,Discount\nJam,0,0.8,\nJam,240,0.8,12.5%\nJam,960,0.8,25%\nTea,0,5,",
        "Cost 1+,Cost 240+,Cost 960+\nJam,0.8,0.7,0.6\nTea,5,,",
    ],
)
def test_quantity_breaks_become_bulk_discounts(costs):
    plans = plan_products(MODEL, joined(f"Item,{costs}", listing("Jam", "Tea")), REST)
    names = ("unit_cost", "bulk_quantity", "bulk_discount", "bulk_quantity_2", "bulk_discount_2", "min_order")
    jam, tea = ([plans.scenario(row).inputs[name] for name in names] for row in (2, 3))
    assert (jam, tea) == (pytest.approx([0.8, 240, 0.125, 960, 0.25, 0]), [5, 0, 0, 0, 0, 0])


def test_of_two_costs_the_latest_that_has_begun_is_used_and_an_empty_one_is_none():
    dated = "Item,Valid from,Cost\nJam,2021-01-01,2\nJam,2020-01-01,1\nJam,2199-01-01,3\nTea,2020-01-01,4"
    assert costs_in(joined(dated, listing("Jam", "Tea"))) == [2, 4]
    assert costs_in(joined("Item,Cost\nJam,\nJam,2\nTea,4", listing("Jam", "Tea"))) == [2, 4]


def test_two_costs_refuse_the_product_even_if_it_has_an_older_one():
    table = joined(
        "Item,Cost\nTea,1\nTEA,1.2\nJam,2", "Item,price,unit_cost,demand_rate\nTea,3,0.5,90\nJam,3,1,90"
    )
    assert costs_in(table) == costs_in(table, {**REST, "unit_cost": 1}) == [None, 2]
    assert "1.0 or 1.2 in the cost list" in plan_products(MODEL, table, REST).frame["plan_message"][2]


def test_case_tells_two_products_apart_where_both_files_have_both():
    assert costs_in(joined("Item,Cost\nTEA,2\nTea,1\n07,3\n7,4", listing("Tea", "TEA", "7", "07"))) == [
        1,
        2,
        4,
        3,
    ]


def test_pairs_are_suggested_from_a_whole_catalogue():
    words = ["".join(each) for each in itertools.product("bdgkmprst", "aeiou", "lnxz", "aeiou", "fhjvwcq")]
    costs = "Item,Cost\nJam,1\nGround cofee,2\n" + "".join(f"{word} sauce,1\n" for word in words)
    products = listing("Jam", "Ground coffee", *(f"Toy {word}" for word in words[:50]))
    found = likely_pairs(MODEL, read_table(products.encode()), read_table(costs.encode()))
    assert found == {"Ground cofee": "Ground coffee"}


@pytest.mark.parametrize(
    ("columns", "cells", "cost"),
    [
        ("Cost increase", "0.08", 1),
        ("Cost next month", "8%", 1),
        ("Shipping cost", "0.1", 1),
        ("Old cost,New cost", "1,1.1", 1.1),
        ("Delivered cost", "1.2", 1.2),
    ],
)
def test_only_what_a_unit_costs_today_replaces_its_cost(columns, cells, cost):
    table = joined(f"Item,{columns}\nTea,{cells}\n", "Item,price,demand_rate,unit_cost\nTea,3,100,1\n")
    assert costs_in(table) == [cost]


@pytest.mark.parametrize(
    ("name", "group"),
    [("Item", x) for x in ("Category", "Supplier", "Brand", "Store", "Size", "Hylly")] + [("Tuote", "Ryhmä")],
)
def test_a_product_never_takes_the_cost_of_another_in_its_group(name, group):
    products = f"{name},{group},price,demand_rate\nGreen tea,A,4,90\nBlack tea,A,4,90\nPlum jam,B,5,90"
    costs = f"{name},{group},Cost\nGreen tea,A,2\nApricot jam,B,4.5"
    assert costs_in(joined(costs, products)) == [2, None, None]
    with pytest.raises(InputError, match=f"“{group}” is in both"):
        joined(costs.replace("Green", "White"), products)


@pytest.mark.parametrize(
    ("column", "cells"), [("#", "123"), ("Line", "123"), ("RRP", "456"), ("Weight", "789")]
)
def test_row_numbers_and_figures_that_both_files_have_pair_no_products(column, cells):
    products = f"{column},Item,price,demand_rate\n" + "{},Tea,4,90\n{},Jam,4,90\n{},Ham,4,90".format(*cells)
    costs = f"{column},Item,Cost\n" + "{},Figs,1\n{},Tea,2\n{},Rice,3".format(*cells)
    assert costs_in(joined(costs, products)) == [2, None, None]


@pytest.mark.parametrize("code", ["SKU", "ID", "Nr"])
def test_codes_from_one_upwards_still_pair_products(code):
    products = f"{code},Item,price,demand_rate\n1,Tea,4,90\n2,Jam,4,90"
    assert costs_in(joined(f"{code},Cost\n2,3\n1,2", products)) == [2, 3]


def test_a_list_that_names_no_products_gives_each_supplier_its_terms():
    products = "Item,Supplier,price,unit_cost,demand_rate\nTea,A,4,2,90\nJam,B,4,2,90\nHam,A,4,2,90"
    table = joined("Supplier,Contact,order_cost\nA,Sales desk,10\nB,Depot,20", products)
    assert table.numbers("order_cost").tolist() == [10, 20, 10]


def test_many_stores_with_few_products_are_paired_on_both():
    products = "Store,Item,price,demand_rate\n" + "".join(f"{x},Tea,9,90\n{x},Jam,9,90\n" for x in "NSW")
    assert costs_in(joined("Store,Item,Cost\nN,Tea,1\nS,Tea,2\nW,Tea,3", products)) == [
        1,
        None,
        2,
        None,
        3,
        None,
    ]


@pytest.mark.parametrize(
    "header",
    [
        "Cost 2023-24,Cost 2024-25", "Cost 2023-2024,Cost 2024-2025", "Cost 23-24,Cost 24-25", "Cost FY23,Cost FY24",
        "Cost 2023/24,Cost 2024/25", "Cost 2023,Cost 2024", "Price 2023+,Price 2024+", "Cost 2024-25,Cost 2023-24",
        "Cost 2049-50,Cost 2024-25",
    ],
)  # fmt: skip
def test_of_costs_by_year_the_latest_that_has_begun_is_used(header):
    table = joined(f"Item,{header}\nTea,2,2.2\nJam,3,2.9", listing("Tea", "Jam"))
    assert costs_in(table) == ([2, 3] if header.startswith("Cost 2024") else [2.2, 2.9])
    assert "min_order" not in table.columns


@pytest.mark.parametrize(
    "header",
    [
        "Cost 2025-01,Cost 2025-02", "Cost 01-2025,Cost 02-2025", "Cost 11-25,Cost 12-25", "Cost Jan,Cost Feb",
        "Cost week 1-26,Cost week 27-52",
    ],
)  # fmt: skip
def test_costs_for_other_periods_are_named_and_none_is_taken(header):
    table = joined(f"Item,{header}\nTea,2,1.9", listing("Tea"))
    assert by_code(table.notes)["several_costs"] == {"columns": header.split(",")}
    assert not {"unit_cost", "min_order"} & {*table.columns}


@pytest.mark.parametrize(
    ("header", "terms"),
    [
        ("1-2,Cost 3-5", [0, 3]),
        ("1000-1999,Cost 2000+", [1000, 2000]),
        ("12-23,Cost 24-47", [12, 24]),
        ("1+,Cost 2016+", [0, 2016]),
    ],
)
def test_breaks_that_resemble_years_are_breaks(header, terms):
    inputs = (
        plan_products(MODEL, joined(f"Item,Cost {header}\nTea,2,1.5", listing("Tea")), REST)
        .scenario(2)
        .inputs
    )
    assert [inputs[x] for x in ("unit_cost", "bulk_discount", "min_order", "bulk_quantity")] == [
        2,
        0.25,
        *terms,
    ]


def test_dates_years_and_ages_are_no_quantities():
    assert costs_in(joined("Item,From,Cost\nTea,2023-04-01,2\nTea,2024-04-01,1.9", listing("Tea"))) == [1.9]
    assert "twice_in_costs" in by_code(
        joined("Item,From,Cost\nTea,2023,2\nTea,2024,1.9", listing("Tea")).notes
    )
    assert costs_in(joined("Item,Cost,Age 3+,Age 8+\nTea,2,1,0", listing("Tea"))) == [2]


@pytest.mark.parametrize(
    ("heading", "cells", "costs"),
    [
        ("Discount %", ("0.5%", "0.75%"), [1.99, 3.97]),
        ("Discount %", ("0.5", "2"), [1.99, 3.92]),
        ("Discount %", ("0.5", "1"), [1.99, 3.96]),
        ("Discount %", ("0.5%", "2"), [1.99, 3.92]),
        ("Discount %,Net price", ("0.5,1.99", "0.75,3.97"), [1.99, 3.97]),
        ("Discount %,Net price", ("0.5,1", "0.75,1"), [1, 1]),
        ("Discount %", ("0.5", "0.75"), None),
        ("Discount pct", ("0.5", ""), None),
        ("Discount %", ("10%", "0.5"), None),
        ("Discount", ("1", "1"), None),
    ],
)
def test_a_small_discount_is_taken_only_where_it_is_clear(heading, cells, costs):
    text = f"Item,Cost,{heading}\nTea,2,{cells[0]}\nJam,4,{cells[1]}"
    if costs:
        assert costs_in(joined(text, listing("Tea", "Jam"))) == pytest.approx(costs)
    else:
        with pytest.raises(InputError, match=f"^“{heading}”"):
            joined(text, listing("Tea", "Jam"))


def test_a_suppliers_code_pairs_products_only_if_each_has_its_own():
    products = "Item,Supplier code,price,demand_rate\nTea,A1,9,90\nJam,A2,9,90\nHam,{},9,90"
    costs = "Code,Description,Cost\nA1,TEA 80 BAGS,1\nA2,Jam,2"
    assert costs_in(joined(costs, products.format("A3"))) == [1, 2, None]
    assert costs_in(joined(costs, products.format("A1"))) == [None, 2, None]


@pytest.mark.parametrize("column", ["SKU", "Size", "Supplier"])
def test_a_variant_never_takes_the_cost_of_another_with_its_name(column):
    products = f"Item,{column},price,demand_rate\nShirt,S,9,90\nShirt,L,9,90\nHat,M,9,90"
    assert costs_in(joined(f"Item,{column},Cost\nShirt,S,2\nHat,XL,3", products)) == [2, None, None]
    assert costs_in(joined("Item,Cost\nShirt,2\nHat,3", products)) == [2, 2, 3]
