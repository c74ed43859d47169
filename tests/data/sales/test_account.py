"""The file equals the table plus what was left out, in lines, units and takings, or it is refused."""

import json

import numpy as np
import pandas as pd
import pytest

from models import InputError
from models.data import read_table, sales_table, sample_history, to_csv
from tests.data.fits.made_up import exported, panel, table, till
from tests.trials import trials

from .generated import export
from .reading import built, by_group


def check_balance(sales):
    account, frame = sales.account, sales.frame()
    assert np.sum([account.table, *account.left_out.values()], axis=0) == pytest.approx(
        account.file, abs=1e-6
    )
    assert frame["units"].sum() == pytest.approx(account.table.units)
    assert np.sum(frame.get("takings", 0)) == pytest.approx(account.table.takings)
    assert (frame["units"] >= 0).all()
    assert not frame.duplicated([c for c in ("store", "product", "period") if c in frame]).any()


def check_export(seed):
    made = export(seed)
    units = pd.to_numeric(made.lines["units"], errors="coerce")
    takings = made.lines["takings"] if made.has_takings else made.lines["price"] * units
    sales = sales_table(made.files)
    assert sales.account.file == pytest.approx((len(made.lines), units.sum(), takings.sum()))
    assert sales.account.questions == []
    check_balance(sales)
    check_balance(sales_table(made.files, **made.options))
    frame, truth = sales.frame(), made.truth
    # An export may start or end within a day, which is then left out.
    days = truth.index.get_level_values("day")
    truth = truth[(days >= frame["period"].min()) & (days <= frame["period"].max())]
    assert len(truth) > 0.9 * len(made.truth)
    found, true = frame.groupby("product")["units"].sum(), truth.groupby("item").sum()
    assert found[found > 0].to_dict() == true[true > 0].to_dict()
    assert frame[frame["units"] > 0].query("product == 'Fig jam'").set_index("period")["units"].to_dict() == {
        f"{day:%Y-%m-%d}": x for day, x in truth["Fig jam"].items() if x
    }


@pytest.mark.parametrize("seed", trials(range(20), quick=4))
def test_a_generated_export_adds_up_and_gives_its_true_sales(seed):
    check_export(seed)


@pytest.mark.thorough
@pytest.mark.parametrize("first", range(20, 80, 30))
def test_many_generated_exports(first):
    for seed in range(first, first + 30):
        check_export(seed)


def test_every_column_is_used_or_listed():
    lines = till({"Bread": 9, "Jam": 2}).assign(Clerk="A", SKU=lambda x: "S" + x["Item"], Category="Food")
    sales = sales_table(exported(lines, "Clerk", "Category"))
    assert sales.account.columns_by_role() == {
        "date": ["Date"],
        "time of day": ["Time"],
        "product": ["Item"],
        "units": ["Qty"],
        "category": ["Category"],
        "not used": ["Clerk"],
    }
    assert list(sales.frame().columns) == ["product", "period", "category", "units"]


def test_a_return_beyond_all_sales_is_in_the_account():
    days = [
        "2025-03-03 09:10",
        "2025-03-03 10:20",
        "2025-03-04 09:30",
        "2025-03-04 11:45",
        "2025-03-05 12:50",
    ]
    sales = built(pd.DataFrame({"Date": days, "Qty": [1, 2, -9, 1, 4]}))
    assert sales.stored.units.tolist() == [0, 0, 4]
    check_balance(sales)


def test_the_written_table_reads_back_as_itself():
    frame = sales_table(read_table(sample_history("till"))).frame()
    again = sales_table(read_table(to_csv(frame)))
    assert (again.account.questions, again.other_columns) == ([], {})
    columns = ["product", "period", "units", "price"]
    pd.testing.assert_frame_equal(again.frame()[columns], frame[columns])


def test_files_are_joined_and_a_shared_period_counts_once():
    days = panel({"A": 40, "B": 9})
    first, second = days[days["Date"] < "2024-02-20"], days[days["Date"] >= "2024-02-01"]
    sales = sales_table([table(first), table(second.rename(columns=str.upper).iloc[:, ::-1])])
    assert by_group(sales)["A"].units.tolist() == days["Units"][:84].tolist()
    assert [x.lines for x in sales.account.left_out.values()] == [2 * 19]


def test_files_that_meet_at_noon_keep_both_halves_of_the_day():
    lines = till({"Bread": 20}, days=30)
    is_early = lines["When"] < "2024-01-16 12:00"
    sales = sales_table([exported(lines[is_early]), exported(lines[~is_early])])
    assert (sales.account.table.units, sales.account.left_out) == (lines["Qty"].sum(), {})


def test_files_of_different_stores_are_added_or_asked_about():
    north, south = panel({"A": 40}), panel({"A": 40}, seed=1)
    named = sales_table([table(north.assign(Store="N")), table(south.assign(Store="S"))])
    assert (len(named), named.account.left_out, named.account.questions) == (2, {}, [])
    assert [x.code for x in sales_table([table(north), table(south)]).account.questions] == ["files"]
    with pytest.raises(InputError, match="“Store”"):
        sales_table([table(north), table(south.assign(Store="S"))])


def odd_table(random):
    def pick(*options):
        return options[random.integers(len(options))]

    size = pick(1, 2, 5, 30, 200)

    def among(*values):
        return random.choice(np.array(values[: random.integers(1, len(values) + 1)], dtype=object), size)

    hours = np.sort(random.integers(0, pick(1, 5, 60), size)) * pick(24, 168, 5, 1)
    times = pd.Timestamp("2024-01-20") + pd.to_timedelta(hours, "h")
    columns = {
        "Date": times.strftime(pick("%Y-%m-%d", "%Y-%m-%d %H:%M", "%d/%m/%Y", "%d-%b")),
        "Week": among(1, 2, 3, 53, ""),
        "Day": times.day,
        "Month": times.month,
        "Order no": np.arange(size) // 2,
        pick("Item", "x", "Name"): among("A", "B", "", "C"),
        "Store": among("N", "S"),
        "SKU": among("a", "b"),
        pick("Qty", "y", "Sales"): pick(
            among(1, 2, 0, -1, "", "n/a", 1e300), among(0, -1), among(-2, 3, 4, 5)
        ),
        pick("Price", "z"): pick(among(2.5, 3, 0, -2.5, "", 1e-300), among("$2", "€3", "-")),
        "Total": among(5, 7.5, 0, -5, "", 1e300),
        "Status": among("Paid", "Void", "Refund", "", "Other"),
        "Promo": among(0, 1, "", "yes"),
        "Ads": among(5, 0, "", -1),
        "Cost": among(1, 0, ""),
        "Stock": random.integers(0, 9, size),
        "Factor": among(1, 6, ""),
        "Discount %": among(0, 10, 100),
    }
    chosen = {
        name: x for name, x in columns.items() if random.random() < (0.8 if name in ("Date", "Qty") else 0.45)
    }
    options = {"period": pick(None, None, None, "week", "month"), "gaps": pick(None, None, "zero", "skip")}
    options = pick(options, options, {}, {"plain": True})
    if "Qty" in chosen and pick(True, False):
        roles = {
            "units": "Qty",
            "price": "Price",
            "by": "Item",
            "ads": "Ads",
            "control": "Promo",
            "store": "Store",
        }
        options |= {role: name for role, name in roles.items() if name in chosen}
    return pd.DataFrame(chosen or columns), options


def check_odd_table(seed):
    frame, options = odd_table(np.random.default_rng(seed))
    try:
        sales = sales_table([table(frame)] * (1 + (seed % 7 == 0)), **options)
    except InputError:
        return False
    account = sales.account
    json.dumps(account.to_dict(), allow_nan=False)
    assert np.sum([account.table, *account.left_out.values()], axis=0) == pytest.approx(
        account.file, abs=1e-6
    )
    assert to_csv(sales.frame()).count(b"\n") == 1 + sales.sizes.sum()
    assert len(sales.summaries) == len(sales) and all(sales.summaries)
    assert sales.sentence and sales.likely_fit and len(account.balance(as_text=True))
    return True


@pytest.mark.thorough
def test_odd_tables_add_up_or_are_refused():
    assert sum(map(check_odd_table, range(150))) > 60
