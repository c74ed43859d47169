"""The printed results of Sharma (2018)."""

from ...core.declarations import Inputs
from ...core.presentation import Column, Paper, PrintedFigure, PrintedTable, Row
from ...core.wording import number
from .inputs import INPUTS

_COLUMNS = tuple(Column(name, 0.005) for name in ("markdown_price", "order_quantity", "profit"))

# By input, then its value: P_d, q and the profit.
_TABLE_1: dict[str, dict[float, tuple[float, ...]]] = {
    "decay_scale": {
        0.000010: (44.88, 2111, 463100),
        0.000011: (46.88, 2117, 462970),
        0.000012: (48.55, 2118, 462870),
        0.000013: (49.96, 2122, 462800),
        0.000014: (51.17, 2125, 462740),
    },
    "decay_shape": {6: (982, 1923, 302220), 7: (305.54, 1972, 303110), 8: (44.88, 2111, 463100)},
    "promotion": {
        1: (44.88, 2111, 463100),
        1.1: (59.88, 2129, 492940),
        1.2: (72.37, 2146, 523310),
        1.3: (82.94, 2164, 554070),
        1.4: (92.01, 2182, 585730),
    },
    "price_response": {
        35: (35.29, 2101, 462800),
        40: (39.29, 2104, 462870),
        45: (42.40, 2108, 462970),
        50: (44.88, 2111, 463100),
        55: (46.92, 2115, 463240),
    },
}


def _row(label: str, inputs: Inputs, printed: tuple[float, ...]) -> Row:
    _, order, profit = printed
    price = float(INPUTS["price"].default or 0)
    too_much = (
        f"The printed profit is {number(profit / order)} a unit, on goods that sell for {number(price)}."
    )
    return Row(label, inputs, printed, too_much if profit / order > price else "")


PAPER = Paper(
    findings=(
        "The regular price and the cost of promotion are not printed. Shelflab infers a price of 100 from "
        "Example 2.2, and chooses 50 for the cost of promotion.",
        "Example 2.2 comes close. Example 2.3 and Table 1 cannot be reproduced: their profits exceed what "
        "the whole order would sell for at that price, and two of the “discount” prices are far above it.",
        "The paper's results come from series expansions that do not match its own equations. Shelflab "
        "integrates the equations themselves.",
    ),
    tables=(
        PrintedTable(
            title="Examples 2.2 and 2.3",
            about="The paper takes promotion as given, so it is held at the printed value. Its “α = 50” is read "
            "as the response to a markdown, and its “T = 3tₚ = 2” as a season of 3 with a peak at 2.",
            inputs={"promotion": 1},
            columns=_COLUMNS,
            rows=(
                _row("Example 2.2", {"late_holding_cost": 0, "decay_shape": 1}, (68.908, 3544.5, 188601)),
                _row("Example 2.3", {"promotion": 1.1}, (59.88, 2129, 492940)),
            ),
        ),
        PrintedTable(
            title="Table 1: one input at a time",
            about="The inputs of Example 2.3, with no promotion unless a row sets it.",
            inputs={"promotion": 1},
            columns=_COLUMNS,
            rows=tuple(
                _row(
                    f"{INPUTS[name].label if name in INPUTS else 'Promotion'} {number(x)}", {name: x}, printed
                )
                for name, rows in _TABLE_1.items()
                for x, printed in rows.items()
            ),
        ),
    ),
    figures=(
        PrintedFigure(
            "Figure 1: demand that rises and falls", "picture", {"markdown_price": 100, "promotion": 1}
        ),
        PrintedFigure("Figure 2: demand with a markdown and promotion", "picture"),
    ),
)
