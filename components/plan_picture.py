"""A model's own picture on a page, with its title and its data."""

from typing import Any

import numpy as np
import streamlit as st

from models.core.presentation import Line, Picture
from models.core.wording import Wording
from models.figures.pictures import picture_figure

from .bench import Bench
from .charts import chart
from .downloads import for_file
from .text import plain


def show_picture(bench: Bench, picture: Picture, *, name: str, height: int, part: str | None = None) -> None:
    wording = bench.wording
    st.markdown(f"**{plain(picture.title)}**")
    chart(
        picture_figure(picture, wording),
        key=bench.key(name),
        description=picture.title,
        height=height,
        part=part,
        table=lambda: _columns(picture, wording),
    )


def _columns(picture: Picture, wording: Wording) -> dict[str, Any]:
    if picture.bars:
        amounts = for_file(picture.y, np.array([bar.amount for bar in picture.bars]))
        return {picture.x.label: [bar.label for bar in picture.bars], wording.titled(picture.y): amounts}
    lines = list(picture.lines)
    for ribbon in picture.ribbons:
        lines += [Line(f"{ribbon.label}, at least", ribbon.x, ribbon.low)]
        lines += [Line(f"{ribbon.label}, at most", ribbon.x, ribbon.high)]
    return {
        "Line": [line.label for line in lines for _ in line.x],
        wording.titled(picture.x): for_file(picture.x, np.concatenate([line.x for line in lines])),
        wording.titled(picture.y): for_file(picture.y, np.concatenate([line.y for line in lines])),
    }
