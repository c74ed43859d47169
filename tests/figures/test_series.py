import numpy as np
import pytest

from models import MODELS
from models.core.declarations import PROFIT
from models.core.presentation import Bar
from models.figures.pictures import bars_figure
from models.figures.series import figure_rows
from models.figures.style import axis, figure, hover, hovers, literal
from models.product.scenario import example_scenario

MODEL = MODELS["offer"]
WORDING = example_scenario(MODEL, MODEL.examples[0]).wording
DISCOUNT = MODEL.decisions["discount"]


def test_a_waterfall_gives_its_signed_amounts():
    bars = [Bar("Sales", 10.25), Bar("R&D <1>", -12.5), Bar("Profit", -2.25, total=True)]
    rows = figure_rows(bars_figure(bars, PROFIT, WORDING))
    assert [(row["Item"], row[WORDING.unit(PROFIT.unit)]) for row in rows] == [
        (x.label, x.amount) for x in bars
    ]


@pytest.mark.parametrize("kind", ["surface", "contour"])
def test_a_grid_gives_each_height_beside_its_own_coordinates_in_the_axes_units(kind):
    x, y = np.array([0.07, 0.2, 0.3]), np.array([1.0, 2.0])
    axes = {"xaxis": axis(DISCOUNT, WORDING), "yaxis": {"title": {"text": "Order"}}}
    grid = {"type": kind, "name": literal("<Tea>"), "x": x, "y": y, "z": 1000 * y[:, None] + 100 * x}
    grid["hovertemplate"] = hovers(hover(PROFIT, WORDING, "z", grid["z"]))
    rows = figure_rows(figure([grid], **({"scene": axes} if kind == "surface" else axes)))
    assert [tuple(row.values()) for row in rows] == [
        ("<Tea>", across, along, 1000 * along + across) for along in (1, 2) for across in (7, 20, 30)
    ]
    assert list(rows[0])[1:] == [WORDING.titled(DISCOUNT), "Order", WORDING.titled(PROFIT)]
