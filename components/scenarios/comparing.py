"""The ticked scenarios side by side, and the ways to pass them on."""

import streamlit as st

from models.figures.comparison import comparison_panels
from models.sharing.comparison import Comparison
from models.sharing.findings import findings
from models.sharing.report import asset, report_of
from models.sharing.rows import comparison_columns, comparison_rows
from models.sharing.tags import table, tag

from ..charts import chart
from ..downloads import download_table
from ..text import plain


def show_downloads(comparison: Comparison) -> None:
    st.download_button(
        "Download the report",
        lambda: report_of([comparison]).encode(),
        file_name=f"{comparison.model.id}-report.html",
        mime="text/html",
        on_click="ignore",
        icon=":material/description:",
    )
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
    with st.grid(2, min_column_width=380):
        for at, panel in enumerate(comparison_panels(comparison)):
            with st.container(gap=None):
                st.markdown(f"**{plain(panel.title)}**")
                chart(panel.figure, key=f"comparison-{at}", description=panel.title, height=panel.height)
    figures = table([each.name for each in comparison.solved], comparison_rows(comparison))
    st.html(f"<style>{asset('table.css')}</style>")
    st.html(
        tag("div", figures, style="overflow-x: auto", tabindex="0", role="region", aria_label="Comparison")
    )
    notes = [f"{each.name}: {note}" for each in comparison.solved for note in each.notes]
    if notes:
        st.caption("  \n".join(map(plain, notes)))
