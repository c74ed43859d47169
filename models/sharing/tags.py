"""HTML in which every string is text, unless `tag` itself made it."""

import html
from collections.abc import Iterable, Sequence

from .rows import Row, Sections


class Html(str):
    """A string that is HTML already."""


def tag(name: str, *children: str | Iterable[str], **attributes: str) -> Html:
    """An element. Write `class_` for `class`, and `aria_label` for `aria-label`."""
    parts = [part for child in children for part in ([child] if isinstance(child, str) else child)]
    inside = "".join(part if isinstance(part, Html) else html.escape(part, quote=False) for part in parts)
    settings = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(value)}"'
        for key, value in attributes.items()
        if value
    )
    return Html(f"<{name}{settings}>{inside}</{name}>")


def table(names: Sequence[str], sections: Sections, shown: Sequence[int] | None = None) -> Html:
    """A column for each of `names`, or only for those at the positions in `shown`."""
    columns = range(len(names)) if shown is None else shown

    def line(row: Row) -> Html:
        label = tag("th", row.label, [" ", tag("small", f"({row.words})")] if row.words else "", scope="row")
        cells = (tag("td", row.cells[at].text) for at in columns)
        return tag("tr", label, cells, class_="total" if row.total else "")

    def section(heading: str, rows: list[Row]) -> Html:
        title = tag("tr", tag("th", heading, scope="rowgroup", colspan=str(len(columns) + 1)))
        return tag("tbody", title if heading else "", map(line, rows))

    head = tag("thead", tag("tr", tag("td"), (tag("th", names[at], scope="col") for at in columns)))
    return tag("table", head, map(section, sections, sections.values()), class_="shelflab-table")
