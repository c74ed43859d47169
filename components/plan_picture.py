"""A model's own picture on a page, with its title and its data."""

import numpy as np
import streamlit as st

from models.core.picture import Picture
from models.figures.pictures import picture_figure

from .bench import Bench
from .charts import chart
from .downloads import download_table, for_file
from .text import plain


def show_picture(bench: Bench, picture: Picture, *, name: str, height: int) -> None:
    wording, lines = bench.wording, picture.lines
    st.markdown(f"**{plain(picture.title)}**")
    chart(picture_figure(picture, wording), key=bench.key(name), description=picture.title, height=height)
    download_table(
        lambda: {
            "Line": [line.label for line in lines for _ in line.x],
            wording.titled(picture.x): for_file(picture.x, np.concatenate([line.x for line in lines])),
            wording.titled(picture.y): for_file(picture.y, np.concatenate([line.y for line in lines])),
        },
        name=bench.key(name),
    )
