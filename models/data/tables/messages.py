"""Notes as data. Each has a code and figures, and its text is written once, in its package's `messages.py`."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from string import Formatter
from typing import Any

from ...core.errors import joined
from ...core.wording import count, number, percent
from .cells import quoted, row_list, some

STYLES: dict[str, Callable[[Any], str]] = {
    "": str,
    ",": "{:,}".format,
    "n": number,
    "%": percent,
    "all": joined,
    "rows": row_list,
    "quoted": quoted,
    "some": lambda names: some([quoted(name) for name in names], 10),
    "pairs": lambda pairs: some([f"{quoted(a)} as {quoted(b)}" for a, b in pairs.items()]),
}
"""How a text writes a figure, as in `{column:quoted}`. Any other style is a noun to count, as in `{lines:row}`."""


class Message(str):
    r"""A note's text, which also has its `code` and its `figures`.

    >>> from shelflab.models.data import read_table
    >>> (note,) = read_table(b"Sales report\n\nItem,Price,Units\nTea,3,20").notes
    >>> note.code, note.figures
    ('title_skipped', {'row': 3})
    """

    code: str
    figures: dict[str, Any]

    @classmethod
    def of(cls, code: str, text: str, /, **figures: Any) -> "Message":
        note = cls(text)
        note.code, note.figures = code, figures
        return note


@cache
def _pieces(text: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(Formatter().parse(text))


def written(
    text: str, figures: Mapping[str, Any], styles: Mapping[str, Callable[[Any], str]] = STYLES
) -> str:
    """The text with its figures filled in. A noun to count may itself be a figure, as in `{days:{unit}}`."""

    def fill(value: Any, style: str) -> str:
        return styles[style](value) if style in styles else count(value, style.format_map(figures))

    return "".join(
        words + (fill(figures[x], style or "") if x else "") for words, x, style, _ in _pieces(text)
    )


def message_from(texts: Mapping[str, str], code: str, /, **figures: Any) -> Message:
    return Message.of(code, written(texts[code], figures), **figures)


_NOTES = {
    "encoding_guessed": "The text was read as {encoding}. If names look wrong, choose another encoding.",
    "sheet_chosen": "Sheet {sheet:quoted} was read, not {others:some}.",
    "hidden_rows": "Hidden in the sheet, and used all the same: {rows:rows}. Delete what should not count.",
    "uncalculated": "A formula was never calculated in {rows:rows}. Open the file in a spreadsheet, recalculate it "
    "and save it.",
    "no_header": "No header was found, so the columns are called 1, 2 and so on. The data start in row {row}.",
    "title_skipped": "The header is in row {row}. What stands above it was skipped.",
    "rows_skipped": "Skipped as {content}: {rows:rows}.",
    "pivot_labels": "As in a pivot table, an empty cell of {columns:some} takes the label above it.",
    "ditto_marks": "A ditto mark in {column:quoted} stands for the cell above it.",
    "group_headings": "Each heading, in {rows:rows}, was taken as the first cell of the rows beneath it.",
    "dash_is_zero": "A dash among the figures of {columns:some} stands for 0, as in accounts.",
    "column_renamed": "Column {number} is also called {heading:quoted}. Here it is {column:quoted}.",
}
message = partial(message_from, _NOTES)
