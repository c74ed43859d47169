"""The printed results of Gor, Shah and Gujarathi (2007)."""

from collections.abc import Mapping

from ...core.presentation import Column, Paper, PrintedTable, Row

# The paper's demand is k·price^(−n), which is a demand of k at a reference price of 1.
PAPERS_DEMAND = {"reference_price": 1, "demand_rate": 3_375_000}
_COLUMNS = (Column("markup", 0.001), Column("order_quantity", 0.004), Column("profit", 0.0005))

# By elasticity, then at each spoilage rate: α, Q and the profit.
_DECAY_RATES = (0.01, 0.02, 0.03)
_TABLE_1 = {
    1.8: ((2.299, 153.74, 23758.59), (2.303, 142.40, 23693.79), (2.307, 133.20, 23633.20)),
    2.0: ((2.082, 81.57, 7776.06), (2.087, 77.29, 7740.50), (2.091, 73.62, 7706.59)),
    2.2: ((1.961, 48.02, 2503.63), (1.967, 45.78, 2482.15), (1.974, 43.76, 2461.54)),
}
_TABLE_2 = {
    1.8: ((2.300, 151.02, 23744.53), (2.304, 140.22, 23680.72), (2.307, 131.46, 23620.97)),
    2.0: ((2.083, 81.57, 7768.53), (2.088, 76.43, 7733.35), (2.092, 72.87, 7699.77)),
    2.2: ((1.962, 47.50, 2499.18), (1.969, 45.29, 2477.90), (1.975, 43.35, 2457.47)),
}


def _rows(
    table: Mapping[float, tuple[tuple[float, ...], ...]], remarks: dict[tuple[float, float], str]
) -> tuple[Row, ...]:
    return tuple(
        Row(
            f"Elasticity {elasticity:.1f}, spoilage {rate:.0%}",
            {"price_elasticity": elasticity, "decay_rate": rate},
            printed,
            remarks.get((elasticity, rate), ""),
        )
        for elasticity, rows in table.items()
        for rate, printed in zip(_DECAY_RATES, rows, strict=True)
    )


PAPER = Paper(
    findings=(
        "Two inputs had to be inferred. The tables need a holding cost of 0.10, where the text gives 0.24, "
        "and Table 2 needs a cost of capital of 0.0025, which is not printed.",
        "The paper expands its equations in a series and Shelflab solves them whole, so the last digits differ.",
        "The paper's unit cost falls without end as the order grows, so its best plans are only local peaks. "
        "Shelflab caps the discount, here at 10%.",
    ),
    tables=(
        PrintedTable(
            title="Table 1: maximising net profit",
            about="With the inferred holding cost.",
            inputs=PAPERS_DEMAND,
            columns=_COLUMNS,
            rows=_rows(_TABLE_1, {}),
        ),
        PrintedTable(
            title="Table 2: maximising residual income",
            about="With the inferred holding cost and cost of capital.",
            inputs={**PAPERS_DEMAND, "objective": "residual_income"},
            columns=_COLUMNS,
            rows=_rows(_TABLE_2, {(2.0, 0.01): "The printed order repeats the one in Table 1."}),
        ),
    ),
    policies={"Policy I": {"objective": "net_profit"}, "Policy II": {"objective": "residual_income"}},
    compared_on=("price", "net_profit", "residual_income"),
)
