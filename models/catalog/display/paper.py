"""The printed results of Bhunia and Shaikh (2011)."""

from ...core.presentation import Column, Paper, PrintedFigure, PrintedTable, Row
from .inputs import INPUTS

_TIMES = ("time_to_display_max", "time_to_display_min", "time_in_stock", "cycle_length")
_UNIT_COST = 25

# By markup: A, S, R, t₀, t₁, t₂, T and the profit.
_TABLE_1 = {
    1.25: (6, 456.4945, -43.50552, 0.35878, 0.7576, 0.87126, 0.97848, 1130.15),
    1.27: (7, 549.9608, -50.03919, 0.49543, 0.8770, 0.9855, 1.1042, 1379.82),
    1.30: (10, 644.1450, -55.85497, 0.5852, 0.9292, 1.0269, 1.1461, 1792.35),
    1.32: (12, 738.0510, -61.94902, 0.6843, 1.0106, 1.1032, 1.2290, 2086.19),
    1.35: (15, 833.6037, -66.39628, 0.76455, 1.0704, 1.1571, 1.2833, 2562.71),
}

# At each step: the change in profit, A, and the changes in S, R, t₀, t₁, t₂ and T.
_STEPS = (-20, -10, 10, 20)
_TABLE_2 = {
    "holding_cost": (
        (3.07, 10, 0.57, -6.59, 0.91, 0.57, 0.52, -0.27),
        (1.53, 10, 0.29, -3.29, 0.44, 0.28, 0.25, -0.14),
        (-1.74, 9, -14.4, -13.01, -20.69, -11.87, -10.44, -10.49),
        (-3.04, 9, -14.64, -10.2, -21.1, -12.12, -10.66, -10.37),
    ),
    "backlog_cost": (
        (0.73, 10, -1.31, 15.11, -2.08, -1.31, -1.19, 0.66),
        (0.34, 10, -0.61, 7.02, -0.97, -0.61, -0.56, 0.31),
        (-0.3, 10, 0.53, -6.16, 0.84, 0.54, 0.48, -0.25),
        (-0.56, 10, 1.01, -11.6, 1.59, 1, 0.91, -0.48),
    ),
    "order_cost": (
        (0.97, 10, 0.04, -0.43, 0.05, 0.03, 0.04, -0.02),
        (0.49, 10, 0.02, -0.21, 0.02, 0.01, 0.02, -0.01),
        (-0.49, 10, -0.02, 0.21, -0.03, -0.01, -0.02, 0.01),
        (-0.97, 10, -0.04, 0.43, -0.07, -0.04, -0.03, 0.02),
    ),
    "ad_cost": (
        (11.08, 13, 0.13, -1.49, -6.92, -7.09, -7.14, -7.39),
        (5.17, 11, 0.09, -1.05, -2.51, -2.59, -2.61, -2.77),
        (-4.53, 9, -0.06, 0.68, 2.90, 2.98, 3.00, 3.14),
        (-8.42, 7, -14.21, -15.14, -14.56, -5.1, -3.54, -3.80),
    ),
    "base_demand": (
        (-55.62, 30, 69.01, 99.38, 78.67, 44.97, 39.69, 45),
        (-13.28, 8, -13.95, -18.2, -10.61, -0.46, 1.33, 0.86),
        (13.54, 10, -0.1, 1.18, -7.06, -7.38, -7.52, -7.62),
        (27.55, 11, 13.91, 18.58, 3.47, -4.12, -5.5, -5.34),
    ),
    "price_response": (
        (1.06, 10, -0.01, 0.1, -0.6, -0.62, -0.63, -0.64),
        (0.53, 10, 0, 0.05, -0.29, -0.31, -0.32, -0.31),
        (-0.53, 10, 0, -0.05, 0.29, 0.31, 0.32, 0.32),
        (-1.06, 10, 0.01, -0.1, 0.58, 0.62, 0.63, 0.65),
    ),
    "display_response": (
        (-6.08, 9, -14.82, -8.18, -17.7, -8.82, -7.57, -7.24),
        (-3.25, 9, -14.48, -12.04, -19.02, -10.25, -8.91, -8.95),
        (3.08, 10, 0.35, -4.06, -1.64, -1.56, -1.47, -1.83),
        (6.15, 10, 0.7, -8.07, -3.2, -3.06, -2.88, -3.6),
    ),
    "decay_scale": (
        (8.86, 11, 15.85, -3.76, 23.44, 13.93, 12.34, 10.33),
        (4.18, 10, 0.75, -8.68, 1.86, 1.27, 1.15, 0.06),
        (-3.98, 9, -14.8, -8.41, -21.84, -12.68, -11.18, -10.63),
        (-7.43, 8, -15.3, -2.57, -20.57, -10.65, -9.01, -7.59),
    ),
    "ad_elasticity": (
        (-17.07, 6, -28.34, -31.22, -30.49, -8.51, -4.9, -5.85),
        (-9.61, 8, -14.19, -15.43, -12.71, -3.03, -1.44, -1.71),
        (12.28, 12, 14.23, 14.97, 8.54, 0.98, -0.26, -0.11),
        (28.19, 16, 42.54, 46.48, 25, 6.13, 3.05, 3.6),
    ),
    "impatience": (
        (0.22, 10, -0.44, 5.13, -0.7, -0.44, -0.41, -0.03),
        (0.11, 10, -0.22, 2.5, -0.34, -0.22, -0.19, 0.02),
        (-0.1, 10, 0.21, -2.38, 0.32, 0.2, 0.19, -0.02),
        (-0.2, 10, 0.4, -4.65, 0.63, 0.4, 0.36, -0.03),
    ),
}
# A plan (S, R) in each of the nine scenarios. The paper's figures are sketches with no numbers.
_PATTERNS = (
    (45, 10),
    (45, -20),
    (220, 100),
    (220, 20),
    (220, -30),
    (500, 120),
    (500, 20),
    (600, 300),
    (640, -60),
)
_REMARKS = {
    ("ad_elasticity", -20): "Two digits appear to be swapped.",
    ("impatience", -20): "The minus sign may be a flaw in the scan.",
}


def _stepped(name: str, step: int, printed: tuple[float, ...]) -> Row:
    field = INPUTS[name]
    value = round(float(field.default or 0) * (100 + step) / 100, 10)
    return Row(
        f"{field.label} {step:+}%".replace("-", "−"), {name: value}, printed, _REMARKS.get((name, step), "")
    )


PAPER = Paper(
    findings=(
        "The equations and most of the results hold.",
        "Profit has a ridge at every full truck and for every number of ads, and neighbouring ridges are "
        "almost level. In the rows marked “improved on”, the paper's local search stopped on a lower one.",
        "The paper proposes that profit never falls as the markup rises. That holds over its table, but not "
        "once the price drives most demand away.",
    ),
    tables=(
        PrintedTable(
            title="Table 1: the best plan at five markups",
            about="The paper prints the backlog without its minus sign. The scan that we checked has lost "
            "the hundreds of each profit, so they come from the printed plan. The last four digits are as printed.",
            columns=(
                Column("ads", 0),
                *(Column(name, 1e-4) for name in ("start_stock", "reorder_level")),
                *(Column(name, 5e-4) for name in _TIMES),
                Column("profit", 1e-5),
            ),
            rows=tuple(
                Row(f"Markup {markup:.2f}", {"price": round(markup * _UNIT_COST, 10)}, printed)
                for markup, printed in _TABLE_1.items()
            ),
        ),
        PrintedTable(
            title="Table 2: each input moved by 10 and 20%",
            about="All but the ads are per cent changes from the best plan at a markup of 1.30.",
            columns=(
                Column("profit", 0.02, change=True),
                Column("ads", 0),
                *(Column(name, 0.05, change=True) for name in ("start_stock", "reorder_level", *_TIMES)),
            ),
            rows=tuple(
                _stepped(name, step, printed)
                for name, rows in _TABLE_2.items()
                for step, printed in zip(_STEPS, rows, strict=True)
            ),
        ),
    ),
    figures=tuple(
        PrintedFigure(
            f"Figure {at}: stock in scenario {at}", "picture", {"start_stock": start, "reorder_level": end}
        )
        for at, (start, end) in enumerate(_PATTERNS, start=1)
    ),
)
