"""The dashboard, with a route that counts the uploads in its memory."""

import gc
import sys
from pathlib import Path

import streamlit as st
from starlette.responses import JSONResponse
from starlette.routing import Route
from streamlit.runtime import Runtime

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from components import navigation
from components.hosting import lifespan
from components.your_data.desk import Desk, desk_of
from components.your_data.desk_files import upload


def page():
    st.title("Uploads")
    desk = desk_of("fit")
    upload(desk, "A file")
    st.text(f"Holding {desk.name}")


def count(request):
    stored = sum(map(len, Runtime.instance().uploaded_file_mgr.file_storage.values()))
    held = sum(type(each) is Desk and each.data is not None for each in gc.get_objects())
    return JSONResponse({"stored": stored, "held": held})


def main():
    navigation.run_page(st.navigation([st.Page(page)]))


app = st.App(main, routes=[Route("/count", count)], lifespan=lifespan)
