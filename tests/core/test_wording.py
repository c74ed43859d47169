"""The one rule for rounding money and counts."""

import pytest

from models import Wording
from models.core.units import MONEY, MONEY_PER_UNIT, MONEY_PER_UNIT_TIME, UNITS, UNITS_ON_BASIS


@pytest.mark.parametrize(
    ("value", "unit", "shown"),
    [
        (0.838, MONEY, "$0.84"),
        (-0.393, MONEY, "−$0.39"),
        (0.084, MONEY, "$0.08"),
        (-0.004, MONEY, "$0"),
        (16.834, MONEY, "$16.83"),
        (1433.4, MONEY, "$1,433"),
        (float("nan"), MONEY, "–"),
        (0.838, MONEY_PER_UNIT, "$0.84"),
        (0.0347, MONEY_PER_UNIT, "$0.035"),
        (129.99, MONEY_PER_UNIT, "$129.99"),
        (0.004, MONEY_PER_UNIT_TIME, "$0.004"),
        (0.108, UNITS, "0.1"),
        (0.0003, UNITS, "0"),
        (2.54, UNITS, "2.5"),
        (88.4, UNITS_ON_BASIS, "88"),
    ],
)
def test_a_figure_is_rounded_by_its_kind(value, unit, shown):
    assert Wording().bare(value, unit) == shown


def test_an_input_can_be_shown_as_it_was_typed():
    assert Wording().bare(0.838, MONEY_PER_UNIT, 4) == "$0.838"
