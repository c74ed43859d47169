"""`shelflab sales` writes the table and its account, and `fit` makes the same guesses."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from models.cli import main
from models.data import fit_price, read_table
from tests.data.fits.made_up import till

LINES = till({"Bread": 9, "=Jam": 3}, days=60).drop(columns="Day")
IS_LOST = np.arange(len(LINES)) % 9 == 8


@pytest.fixture
def saved(tmp_path):
    def save(frame, name="till.csv"):
        frame.to_csv(tmp_path / name, index=False)
        return str(tmp_path / name)

    return save


def test_the_table_goes_to_standard_output_and_the_account_beside_it(saved, capsys):
    assert main(["sales", saved(LINES)]) == 0
    out, err = capsys.readouterr()
    totals = pd.read_csv(io.StringIO(out)).groupby("product")["units"].sum().to_dict()
    assert totals == LINES.groupby("Item")["Qty"].sum().rename({"=Jam": "'=Jam"}).to_dict()
    assert all(words in err for words in ("“Qty”", "“When”", f"{LINES['Qty'].sum():,}"))


@pytest.mark.parametrize("fault", ["no price", "refunds"])
def test_the_written_table_gives_the_fit_of_the_export(saved, tmp_path, fault):
    random = np.random.default_rng(0)
    prices = random.choice([2, 2.4, 2.8, 3.2], 60).repeat(3)
    dates = pd.date_range("2024-01-01", periods=60, freq="7D").repeat(3)
    lines = pd.DataFrame(
        {"Date": dates, "Qty": random.poisson(300 / prices**2), "Price": prices.astype(object)}
    )
    if fault == "refunds":
        lines.loc[::10, ["Qty", "Price"]] = -15, 3.2
    else:  # All of one week's lines, and one of the next week's.
        lines.loc[30:33, "Price"] = ["", "n/a", "", "n/a"]
    out = tmp_path / "table.csv"
    assert main(["sales", saved(lines), "-o", str(out)]) == 0
    table = pd.read_csv(out)
    takings = (lines["Qty"] * pd.to_numeric(lines["Price"], errors="coerce")).to_numpy().reshape(60, 3)
    assert table["takings"].tolist() == pytest.approx(takings.sum(axis=1), nan_ok=True)
    assert table.index[table["price"].isna()].tolist() == [10] * (fault == "no price")
    (first,), (again,) = (fit_price(read_table(x)) for x in (tmp_path / "till.csv", out))
    for name in ("elasticity", "elasticity_se", "demand", "price"):
        assert again.to_dict()[name] == pytest.approx(first.to_dict()[name])


def test_several_files_are_joined_into_a_workbook(saved, tmp_path, capsys):
    files = saved(LINES[:400], "a.csv"), saved(LINES[300:], "b.csv")
    assert main(["sales", *files, "-o", str(tmp_path / "out.xlsx"), "--json"]) == 0
    account = json.loads(capsys.readouterr().out)
    assert (account["file"]["lines"], account["table"]["lines"]) == (len(LINES) + 100, len(LINES))
    assert pd.read_excel(tmp_path / "out.xlsx")["units"].sum() == LINES["Qty"].sum()
    assert main(["sales", *files, "-o", files[1]]) == 2


@pytest.mark.parametrize("command", [["sales"], ["fit", "demand"]])
def test_a_question_stops_a_guess_and_names_the_column_and_the_flag(command, saved, capsys):
    path = saved(LINES.assign(tila=np.where(IS_LOST, "peruttu", "valmis")))
    assert main([*command, path]) == 2
    out, err = capsys.readouterr()
    assert (out, '--where "tila!=VALUE"' in err) == ("", True)
    assert main([*command, path, "--keep", "tila"]) == 0


def test_with_a_column_named_a_question_is_a_doubt(saved, capsys):
    path = saved(LINES.assign(tila=np.where(IS_LOST, "peruttu", "valmis")))

    def fitted(*flags):
        assert main(["fit", "demand", path, "--json", *flags]) == 0
        return next(fit for fit in json.loads(capsys.readouterr().out) if fit["group"] == "Bread")

    assert fitted("--units", "Qty", "--by", "Item")["doubtful"]
    bread, net = fitted("--returns", "tila=peruttu"), (LINES["Qty"] * np.where(IS_LOST, -1, 1))
    assert not bread["doubtful"]
    assert bread["mean"] * bread["rows_used"] == pytest.approx(net[LINES["Item"] == "Bread"].sum())


def test_unreadable_lines_give_status_1_and_the_rest_is_written(saved, capsys):
    assert main(["sales", saved(LINES.assign(Qty=LINES["Qty"].astype(str).mask(IS_LOST, "many")))]) == 1
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["units"].sum() == LINES["Qty"][~IS_LOST].sum()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["fit", "price"], "--price"),
        (["fit", "ads"], "--ads"),
        (["sales", "--day-ends", "4am"], "HH:MM"),
        (["sales", "--returns", "Item"], "COLUMN=VALUE"),
        (["sales", "--control", "Wether"], "no column “Wether”"),
        (["sales", "--store", "Item", "--control", "Item"], "chosen twice"),
    ],
)
def test_what_cannot_be_done_is_named(words, cause, saved, capsys):
    assert main([*words, saved(LINES)]) == 2
    assert cause in capsys.readouterr().err
