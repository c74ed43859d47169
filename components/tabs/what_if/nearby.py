"""The gain over today at every price and spend on promotion that is near today's."""

import streamlit as st

from models import Result
from models.analysis.plans import gain_over
from models.figures.what_if import change_figure, grid_figure
from models.product.what_ifs import nearby_changes, spend_of

from ...bench import Bench
from ...charts import chart
from ...jobs import long_job
from . import elasticity


def show(bench: Bench, today: Result | None) -> None:
    model, scenario, yours = bench.model, bench.scenario, bench.advice.yours
    if today is None:
        return
    elasticity.offer(bench)
    grid = long_job(
        "Planning again in each cell",
        lambda: nearby_changes(scenario, today, yours),
        key=bench.key("together"),
    )
    if grid is None:
        return
    change = (yours or today).value("price") / today.value("price") - 1
    if grid.spends is None:
        asked = (change, gain_over(yours, today)) if yours else None
        figure = change_figure(grid.changes, grid.gain, bench.wording, asked=asked)
    else:
        spend = spend_of(model, scenario.inputs)
        figure = grid_figure(
            spend, grid.changes, grid.spends.ravel(), grid.gain, bench.wording,
            today=today.value(spend.name), asked=(change, yours.value(spend.name)) if yours else None,
        )  # fmt: skip
    description = "Profit against today's, for each change of price and promotion spend"
    chart(figure, key=bench.key("together"), description=description, height=320)
    if not grid.plans.ok.all():
        st.caption("Where the chart is blank, no plan exists within your limits.")
