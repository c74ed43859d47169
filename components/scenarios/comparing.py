"""The ticked scenarios side by side, and the ways to pass them on."""

import streamlit as st

from models.figures.comparison import comparison_panels
from models.product.comparison import Across, Comparison
from models.sharing.report import findings, report_of
from models.sharing.tables import ACROSS, across_rows, comparison_columns, comparison_rows, table_html

from ..charts import chart
from ..downloads import download_report, download_table
from ..text import plain


def show_downloads(comparison: Comparison) -> None:
    download_report(comparison.model.id, lambda: report_of([comparison]))
    if comparison.solved:
        name = f"{comparison.model.id}-comparison"
        download_table(lambda: comparison_columns(comparison), name=name, label="Download as CSV")


def show(comparison: Comparison) -> None:
    found = findings(comparison)
    with st.container(key="sentence"):
        st.markdown(plain(found.headline))
    if found.cautions:
        st.warning("\n\n".join(map(plain, found.cautions)))
    if not comparison.solved:
        return
    about = [each.scenario for each in comparison.solved]
    with st.grid(2, min_column_width=380):
        for at, panel in enumerate(comparison_panels(comparison)):
            with st.container(gap=None):
                st.markdown(f"**{plain(panel.title)}**")
                chart(
                    panel.figure,
                    key=f"comparison-{at}",
                    description=panel.title,
                    height=panel.height,
                    about=about,
                )
    st.html(table_html([each.name for each in comparison.solved], comparison_rows(comparison), "Comparison"))
    notes = [f"{each.name}: {note}" for each in comparison.solved for note in each.notes]
    if notes:
        st.caption("  \n".join(map(plain, notes)))


def show_across(across: Across) -> None:
    title = f"“{across.product}” in each model"
    st.header(plain(title), anchor=False)
    st.html(table_html([each.name for each in across.solved], across_rows(across), title))
    st.caption(ACROSS)
