"""Number boxes take what a file's cell may hold, and always show the value in use."""

import sys

import pytest

from components.widgets.typed_numbers import box_text, decimal_mark, read_typed
from models import InputError
from models.core.declarations import Quantity
from models.core.units import MONEY, NUMBER, PERCENT, UNITS
from tests.project.copies import ROOT, run

from .running import box, open_page, type_in


@pytest.mark.parametrize(
    ("text", "unit", "language", "read"),
    [
        ("3,50", MONEY, "en-US", (3.5, None)),
        ("3.50", MONEY, "de-DE", (3.5, None)),
        ("1.200,5", UNITS, "en-US", (1200.5, None)),
        (" €3 ", MONEY, "fr", (3, None)),
        ("1,500", UNITS, "en-GB", (1500, 1.5)),
        ("1,500", UNITS, "de-AT", (1.5, 1500)),
        ("1.500", UNITS, "pt-XX", (1500, 1.5)),
        ("1,500", UNITS, "no such language", (1500, 1.5)),
        ("5%", NUMBER, "en", (0.05, None)),
        ("−7,1 %", PERCENT, "en", (-7.1, None)),
        (" ", MONEY, "en", (None, None)),
    ],
)
def test_what_is_typed_is_read_as_in_a_file(text, unit, language, read):
    assert read_typed(text, Quantity("x", "X", unit), decimal_mark(language)) == read


@pytest.mark.parametrize("text", ["abc", "3k", "1,2,3", "nan", "inf", "1e999", "5%", "9" * 400])
def test_what_is_no_amount_is_refused(text):
    with pytest.raises(InputError):
        read_typed(text, Quantity("x", "X", MONEY), "point")


@pytest.mark.parametrize("mark", ["point", "comma"])
@pytest.mark.parametrize("value", [0, 1.234, -1234, 1234.567, 0.001, 1e9, 1.5e-20, 2.5e30])
def test_a_box_reads_back_what_it_shows(value, mark):
    assert read_typed(box_text(value, mark), Quantity("x", "X"), mark).value == value


def test_a_box_shows_the_value_in_use_and_says_when_that_is_not_what_was_typed():
    app, key = open_page("promotion"), "promotion-box-unit_cost"
    for text, shown, told in [
        ("2,10", "2.1", []),
        ("two", "2.1", ["“two” is not a number. Unit cost stays 2.1."]),
        ("", "2.1", ["Unit cost cannot be empty, so it is 2.1."]),
        ("1,500", "1500", ["Unit cost: “1,500” was read as 1500. Type 1.5 if you meant that."]),
    ]:
        app = type_in(app, key, text)
        assert box(app, key).value == shown
        assert app.session_state["bench-promotion"].scenario.inputs["unit_cost"] == float(shown)
        assert [toast.value.replace("\\", "") for toast in app.toast] == told


@pytest.mark.parametrize("text", ["", "2", "7.5"])
def test_a_count_that_is_emptied_or_out_of_range_stays_as_it_was(text):
    app = open_page("promotion", _tab="what_matters", _matters="pair", _points=5)
    app = type_in(app, "promotion-view-points", text)
    assert box(app, "promotion-view-points").value == "5"
    assert "5" in app.toast[0].value


def test_reading_a_box_loads_no_pandas():
    program = "import sys, components.widgets.controls; print(*sys.modules)"
    assert "pandas" not in run(sys.executable, "-c", program, cwd=ROOT).split()


def test_every_box_is_ours():
    files = (ROOT / "components").rglob("*.py")
    assert [file.name for file in files if "number_input(" in file.read_text(encoding="utf-8")] == []
