"""The printed results of Tripathy, Pattnaik and Tripathy (2012)."""

from ...core.presentation import Column, Paper, PrintedFigure, PrintedTable, Row

_DIGITS = 2e-6
_PLAN = ("order_quantity", "cycle_length", "spoiled_per_cycle", "promotion", "promotion_spend")

# By per cent that spoils: the plan as above, the profit, and its change from Table 2.
_TABLE_3 = {
    1: (37999.08, 2.583740, 488.7848, 12.09819, 295607.6, 134951.2, 53.1739),
    2: (27641.50, 2.170604, 595.6463, 10.38338, 211314.9, 118011.0, 33.9462),
    4: (16497.64, 1.633933, 533.2484, 8.142110, 122423.4, 95784.55, 8.7185),
    10: (5813.670, 0.9098461, 260.4672, 5.086211, 40073.08, 65381.28, -25.7902),
    15: (3234.813, 0.6475371, 154.5568, 3.964066, 21085.66, 54225.73, -38.4521),
    30: (1034.632, 0.3225573, 49.25201, 2.545750, 5734.420, 40160.36, -54.4167),
}

PAPER = Paper(
    findings=(
        "The tables come out of the equations when profit over time is maximised, although the paper's "
        "equation 12 names the profit of one cycle.",
        "Promotion is paid once an order, however long the order lasts. That is what makes such large "
        "orders and lifts pay. For a real product, set “Promotion is paid” to “All the time”.",
    ),
    tables=(
        PrintedTable(
            title="Table 2: with and without promotion",
            about="The tolerance allows for the second row's rounded order. Two further printed rows are "
            "only ratios of these three.",
            columns=(*(Column(name, 0.006) for name in (*_PLAN, "profit_per_cycle")), Column("profit", 2e-5)),
            rows=(
                Row(
                    "Promotion and spoilage",
                    {},
                    (13297.8, 1.450, 476.1831, 7.36939, 97365.9, 127738.98, 88103.26),
                ),
                Row(
                    "No promotion",
                    {"max_promotion": 1},
                    (220, 0.183, 1.002213, None, None, 5074.5683, 27806.128),
                    "The printed order is rounded, and the printed profit is a little above what any order earns.",
                ),
                Row(
                    "No promotion or spoilage",
                    {"max_promotion": 1, "decay_rate": 0},
                    (309.839, 0.258, None, None, None, 7345.9678, 28450.81),
                    "This is the classic economic order quantity.",
                ),
            ),
        ),
        PrintedTable(
            title="Table 3: as spoilage changes",
            about="The change in profit is from the first row of Table 2.",
            columns=(
                *(Column(name, _DIGITS) for name in (*_PLAN, "profit")),
                Column("profit", 0.0002, change=True),
            ),
            rows=tuple(
                Row(f"Spoilage {rate}%", {"decay_rate": rate / 100}, printed)
                for rate, printed in _TABLE_3.items()
            ),
        ),
    ),
    figures=(
        PrintedFigure("Figure 1: profit over the order and the promotion", "surface"),
        PrintedFigure("Figure 2: profit against the spoilage rate", "decay_rate"),
    ),
)
