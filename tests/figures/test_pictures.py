"""What the figures show, apart from any page."""

import xml.etree.ElementTree as ET

import numpy as np
import pytest

from models import MODELS
from models.analysis.why import waterfall
from models.core.declarations import PROFIT
from models.core.presentation import Bar
from models.core.units import UNITS
from models.core.wording import Wording
from models.figures.pictures import bars_figure, picture_figure, thumbnail
from models.figures.style import BLUE, gain_colours, round_ticks


def cents(figure):
    texts = figure["data"][1]["text"]
    return [round(100 * float(x.replace("−", "-").replace("$", "").replace(",", ""))) for x in texts]


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_waterfalls_labels_are_its_amounts_rounded(model):
    for example in model.examples:
        best = model.solve(**example.inputs)
        amounts = [100 * x for x in (*filter(None, best.breakdown.values()), best.profit)]
        assert cents(picture_figure(waterfall(model, best), Wording())) == pytest.approx(amounts, abs=50)


def test_equal_amounts_look_equal():
    steps = [Bar("a", 30000), Bar("b", -774.597), Bar("c", -774.597), Bar("all", 28450.806, total=True)]
    assert cents(bars_figure(steps, PROFIT, Wording())) == [3000000, -77500, -77500, 2845100]


def test_stock_is_counted_in_whole_units_unless_there_are_few_or_more_digits_are_asked_for():
    shown = [
        Wording().amount(*each) for each in ((88.4, UNITS), (1652.3, UNITS), (2.46, UNITS), (88.4, UNITS, 5))
    ]
    assert shown == ["88 units", "1,652 units", "2.5 units", "88.4 units"]


def test_a_small_gain_beside_large_losses_gets_the_full_colour():
    colours = gain_colours(np.array([-900, -500, -100, 1, 12, np.nan]))
    assert (colours["zmax"], colours["colorscale"][-1][1]) == (12, BLUE)
    assert np.interp(colours["colorscale"][1][0], (0, 1), (colours["zmin"], 12)) == pytest.approx(0, abs=1e-9)


def test_ticks_keep_clear_of_the_corners():
    assert round_ticks(PROFIT, 0, 1000)["ticktext"] == ["200", "400", "600", "800"]


def test_each_model_has_a_thumbnail_of_its_own():
    drawn = [thumbnail(m.presentation.pictures(m.solve(**m.examples[0].inputs))[0]) for m in MODELS.values()]
    assert len(set(drawn)) == len(MODELS)
    assert all(len(ET.fromstring(svg)) and "nan" not in svg for svg in drawn)
