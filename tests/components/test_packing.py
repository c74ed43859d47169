"""What the browser keeps of a file and its choices comes back the same, or not at all."""

import datetime as dt
import random

import pytest

from components.shop.packing import MOST_CHARACTERS, pack, pack_values, unpack, unpack_values
from models.core.estimate import Estimate


def test_choices_come_back_as_they_were():
    estimate = Estimate(kind="ads", values={"elasticity": 0.25}, doubts=("Few rows.",))
    choices = {
        "by": ("a", None),
        "rows": {2: estimate},
        "from": dt.date(2024, 3, 1),
        "list": [0.1, True, {"ä"}],
    }
    assert unpack_values(pack_values(choices)) == choices


def test_a_file_too_large_for_a_browser_is_not_packed():
    assert pack(random.Random(1).randbytes(MOST_CHARACTERS)) is None


@pytest.mark.parametrize("text", [None, "", "ä", "not base 64", pack(b"1" * 999)[:-8]])
def test_a_damaged_file_is_not_taken_for_a_shorter_one(text):
    assert unpack(text) is None


@pytest.mark.parametrize("data", [b"[]", b'{"dict": 3}', b'{"other": []}', b'{"estimate": "{}"}', b"\xff"])
def test_damaged_choices_are_left_out(data):
    assert unpack_values(pack(data)) is None
